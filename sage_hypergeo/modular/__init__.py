"""Sections and algebraic equations modulo a prime (Sections 3.2 and 3.3 of the paper)."""
