"""Quantities, units and significant figures."""
