"""The problem as a mixed-integer program, and the solving of it with HiGHS."""
