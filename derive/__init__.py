"""Worked solutions, step checks and answer keys for engineering statics."""
