"""The parts of the mechanism element: its fields, geometry, loads, energy and pictures."""
