"""Read series from Sage's symbolic expressions."""
