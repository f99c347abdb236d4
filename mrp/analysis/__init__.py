"""A finished plan, and the questions that can be put to it."""
