"""Sizes, well above real use, past which a plant is refused before it can exhaust time or memory."""

MOST_PERIODS = 4_000
MOST_ITEM_PERIODS = 50_000_000
MOST_LEVELS = 500
MOST_ORDERS = 30_000_000
LARGEST_QUANTITY = 1e12  # of a cell
LARGEST_REQUIREMENT = 1e15  # after explosion: above this, floats no longer count single units
LONGEST_DURATION = 3_660  # in any unit of time
