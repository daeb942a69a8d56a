"""Reports for the terminal, the web and paper."""
