"""Truncated sums modulo prime powers: at one prime, and at many at once."""
