"""Documents from templates, and the TeX engine."""
