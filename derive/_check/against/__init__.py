"""Checking a text against the engine's own solution of its problem."""
