"""Quick algebra on SymPy expressions: isolating, tidying and evaluating."""
