"""The cheapest lots for each item alone (Wagner and Whitin, 1958)."""

import numpy as np

from mrp.planning.needs import TIE, Needs, Proposal


def wagner_whitin(needs: Needs) -> Proposal:
    """Solved backwards: cost[t] = min over e of order cost + holding(t..e) + cost[e + 1].

    That gives the best lot from every period on, so the rule stays right when a minimum or a multiple leaves
    a surplus, and when the plan moves on a period. A period with no need costs no order.
    """
    each = needs.each_period()
    periods, items = each.shape
    held = each * needs.holding_cost
    waits = np.arange(periods)[:, None]
    cost = np.zeros((periods + 1, items))
    last = np.zeros((periods, items), dtype=np.int64)
    # A lot never reaches further than the one that would begin at the next need, so the search is short.
    reach = np.full(items, periods - 1)
    for period in reversed(range(periods)):
        cost[period] = cost[period + 1]
        rows = np.flatnonzero(each[period])
        if not len(rows):
            continue
        stop = reach[rows].max() + 1
        options = (held[period:stop, rows] * waits[: stop - period]).cumsum(axis=0)
        options += cost[period + 1 : stop + 1, rows]
        best = options.min(axis=0)
        cost[period, rows] = best + needs.order_cost[rows]
        reach[rows] = period + (options <= best * (1 + TIE)).argmax(axis=0)  # the shortest on a tie
        last[period] = reach
    return needs.covering(np.maximum(last, waits))
