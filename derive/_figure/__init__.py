"""Scenes of a few primitives, and their back ends."""
