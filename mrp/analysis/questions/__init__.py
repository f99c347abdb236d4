"""Why, what if and when: `explain`, `promise` and `bom`."""
