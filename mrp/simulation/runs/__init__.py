"""Living through the horizon: the planner, the shop floor, and what is kept of each run."""
