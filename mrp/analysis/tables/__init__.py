"""The tables of a plan, each built from the arrays of a result when it is asked for."""
