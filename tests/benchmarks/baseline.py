"""What a capable programmer would write in an hour: lot for lot in plain Python, and nothing else."""

from collections import Counter, defaultdict, deque

import pandas as pd

COLUMNS = ["item", "quantity", "release_period", "due_period"]


def plan_by_script(items, bom, mps):
    parts, waiting_for = defaultdict(list), Counter(bom["component"])
    for parent, part, use in zip(
        bom["parent"].tolist(), bom["component"].tolist(), bom["qty_per"].tolist(), strict=True
    ):
        parts[parent].append((part, use))
    needs = defaultdict(lambda: defaultdict(int))
    for item, week, quantity in mps.to_numpy().tolist():
        needs[item][week] += quantity
    facts = {item: (lead_time, on_hand) for item, lead_time, on_hand in items.to_numpy().tolist()}
    ready, orders = deque(item for item in facts if not waiting_for[item]), []
    while ready:
        item = ready.popleft()
        own = list(_orders(item, needs[item], *facts[item]))
        orders += own
        for part, use in parts[item]:
            its_needs = needs[part]
            for _, quantity, release, _ in own:
                its_needs[release] += quantity * use
            waiting_for[part] -= 1
            if not waiting_for[part]:
                ready.append(part)
    return pd.DataFrame(orders, columns=COLUMNS)


def _orders(item, needs, lead_time, stock):
    for week in sorted(needs):
        short = needs[week] - stock
        stock = max(-short, 0)
        if short > 0:
            yield item, short, week - lead_time, week


def same_orders(first, second):
    first, second = (orders[COLUMNS].astype({"item": "str", "quantity": float}) for orders in (first, second))
    return first.sort_values(COLUMNS, ignore_index=True).equals(
        second.sort_values(COLUMNS, ignore_index=True)
    )
