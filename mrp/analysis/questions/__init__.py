"""Questions to a finished plan: why, by when, and what of."""
