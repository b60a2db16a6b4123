"""Valuations, Newton polygons, values and far coefficients at one prime (Section 2 of the paper)."""
