"""From a document to relations: finding the maths, splitting it and parsing it."""
