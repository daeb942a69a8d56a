"""Bodies and contacts, each stating its own equations."""
