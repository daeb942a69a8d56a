"""Printing and reading maths."""
