"""Exam variants: drawing, rosters, keys and export."""
