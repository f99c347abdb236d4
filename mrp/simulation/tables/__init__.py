"""From the tally of the runs to the tables of the report."""
