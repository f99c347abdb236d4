"""From a grid to the header and the rows of the table in it."""
