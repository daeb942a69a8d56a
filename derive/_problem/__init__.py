"""The problem file: its schema, its loading and the catalogue."""
