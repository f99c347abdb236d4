"""Two plans side by side: which orders are the same, which changed, and why."""
