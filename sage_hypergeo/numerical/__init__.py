"""Values at real and complex points: certified balls, and floats."""
