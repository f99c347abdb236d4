"""Lower bounds for parts that are too large to solve outright."""
