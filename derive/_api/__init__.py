"""The public API: thin, stable faces over the private packages."""
