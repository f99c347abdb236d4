"""Stock that an advance has projected. A count replaces it, and until then new tables correct it.

The table `assumed` holds the projected stock, and each receipt, shipment and part that went into it.
"""

from dataclasses import replace

import numpy as np

from mrp.building import build_plant
from mrp.building.receipts import has_order_of
from mrp.editing.applying import Delete, Update, apply
from mrp.editing.patch import is_matched, item_edits
from mrp.editing.tables import names_of, nodes_of, rows_of
from mrp.editing.undone import flows_to_come_again, progress_of
from mrp.model.arrays import Flags, Floats, each_row, first_served, pair_up, sum_by, take_or
from mrp.model.findings import Findings
from mrp.model.inputs import Inputs
from mrp.model.ledger import MovementKind
from mrp.model.plant import Plant
from mrp.model.rows import Rows, common_keys
from mrp.model.wording import amount, listed
from mrp.planning import run

# For each kind of row in `assumed`: the table that it came from, and the column there that says what is done.
DONE_IN = {
    "receipt": ("receipts", "received"),
    "shipment": ("mps", "shipped"),
    "reservation": ("reservations", "issued"),
}
_COUNT_IT = "Count the stock of these items, and give it in the next replan."


def without_recounted_stock(inputs: Inputs, given: Inputs, findings: Findings) -> Inputs:
    """Forget the projected stock of what is counted in `given`, also if it stands in the other table."""
    for name, other in (("items", "inventory"), ("inventory", "items")):
        counts, assumed = given[name].take(given[name].given("on_hand")), inputs["assumed"]
        if not (len(counts) and len(assumed)):
            continue
        is_counted = is_matched(assumed, counts)
        replaced = assumed.take(is_counted & assumed.says("kind", "stock"))
        inputs = apply(inputs, [Delete("assumed", is_counted)])
        if given[other].given("on_hand").any() or not (len(replaced) and len(inputs[other])):
            continue
        is_stale = is_matched(inputs[other], replaced)
        if name == "items" and is_stale.any():
            message = "The on_hand in items is taken as a new count, and replaces the projected stock."
            findings.warn(message, "If it is none, leave out that column.", counts.place(0), notable=True)
            inputs = replace(inputs, warnings=(*inputs.warnings, findings.warnings[-1]))
        blanks = Rows.of(other, on_hand=np.full(is_stale.sum(), np.nan))
        cleared = Update(np.flatnonzero(is_stale), blanks, cleared=("on_hand",), keeps_origin=True)
        inputs = apply(inputs, [cleared if other == "items" else Delete(other, is_stale)])
    return inputs


def _stock_of(plant: Plant) -> Floats:
    """Return the stock of each node that is free or in inspection."""
    waiting = plant.stock.of_kind(MovementKind.INSPECTED)
    return plant.nodes.on_hand + sum_by(waiting.node, waiting.quantity, len(plant.nodes))


def uncounted(assumed: Rows, plant: Plant) -> Rows:
    """Return the rows of `assumed` for the nodes whose stock is still the projected one."""
    if not len(assumed):
        return assumed
    node, is_stock = nodes_of(plant, assumed), assumed.says("kind", "stock")
    is_same = np.isclose(take_or(_stock_of(plant), node, np.nan), assumed.numbers("quantity"), rtol=1e-12)
    # A count that leaves an item out says that there is none, even if none was projected.
    tables = (plant.inputs[name] for name in ("items", "inventory"))
    stated = np.concatenate([nodes_of(plant, rows.take(rows.given("on_hand"))) for rows in tables])
    return assumed.take(np.isin(node, node[is_stock & is_same]) & np.isin(node, stated))


def with_corrected_stock(saved: Inputs, inputs: Inputs, like: Plant, findings: Findings) -> Inputs:
    """Take back from the projected stock what `inputs` say has not happened, though `saved` assumed it."""
    restated = [kind for kind, (table, _) in DONE_IN.items() if inputs[table] is not saved[table]]
    owes_anew = bool({*restated} - {"shipment"}) or inputs.settings.issued != saved.settings.issued
    if not len(inputs["assumed"]) or not (restated or owes_anew):
        return inputs
    plant = build_plant(inputs, Findings(problems=findings.problems), like)
    assumed, notes = uncounted(inputs["assumed"], plant), Findings()
    undone, total = np.zeros(len(assumed)), assumed.numbers("total")
    for kind in restated:
        rows = assumed.says("kind", kind)
        undone[rows], total[rows] = _undone(kind, assumed, saved, plant, notes)
    if owes_anew:
        assumed, never_drawn = _following_lost_orders(assumed, saved["receipts"], plant, notes)
        undone += np.where(never_drawn, assumed.numbers("quantity"), _undone_flows(assumed, saved, plant))

    undone[undone < 1e-9] = 0
    node = nodes_of(plant, assumed)
    changes = -undone * assumed.numbers("factor", 0)
    change = sum_by(node, changes, len(plant.nodes))
    inputs = _with_changed_stock(inputs, plant, assumed.assign(quantity=changes).take(changes != 0))
    _warn_of_corrections(assumed.take(undone > 0), change, plant, notes)
    stock, is_stock = _stock_of(plant) + change, assumed.says("kind", "stock")
    quantity = np.where(is_stock, stock[node], assumed.numbers("quantity") - undone)
    assumed = assumed.assign(quantity=quantity, total=total).take(is_stock | (quantity > 1e-9))
    inputs = inputs.with_tables(assumed)
    findings.warnings += notes.warnings
    return replace(inputs, warnings=(*inputs.warnings, *notes.warnings))


def _undone(kind: str, assumed: Rows, saved: Inputs, plant: Plant, notes: Findings) -> tuple[Floats, Floats]:
    """Return what is undone of the rows of one kind, and their totals. Warn where more has been done."""
    table, done = DONE_IN[kind]
    old, new = (_moving_stock(inputs[table]) for inputs in (saved, plant.inputs))
    progress = progress_of(assumed.take(assumed.says("kind", kind)), old, new, done, plant)
    ahead = new.take(progress.ahead)
    ahead = ahead.take(np.isin(nodes_of(plant, ahead), nodes_of(plant, assumed)))
    if len(ahead):
        names = listed(names_of(ahead))
        message = (
            f"More is {done} of {names} than the advance assumed. The projected stock does not show that."
        )
        notes.warn(message, _COUNT_IT, ahead.place(0, done), notable=True)
    return progress.undone, progress.total


def _moving_stock(rows: Rows) -> Rows:
    """Leave out forecast, and the reservations that count as the parts of an order."""
    return rows.take(~rows.given("order") if rows.name == "reservations" else ~rows.says("kind", "forecast"))


def _undone_flows(assumed: Rows, saved: Inputs, plant: Plant) -> Floats:
    """Return the parts that orders owe again, and the by-products that they have to give again."""
    rows = assumed.says("kind", "part", "byproduct")
    listing = Rows.stack("receipts", [plant.inputs["receipts"], plant.inputs["reservations"]])
    rows = rows & has_order_of(assumed, listing, any_item=True)
    undone = np.zeros(len(assumed))
    if rows.any():
        undone[rows] = flows_to_come_again(
            assumed.take(rows), run(build_plant(saved, like=plant)), run(plant)
        )
    return undone


def _following_lost_orders(assumed: Rows, old: Rows, plant: Plant, notes: Findings) -> tuple[Rows, Flags]:
    """Deal with the orders that an advance has started, and that `receipts` no longer lists.

    One that is there under a new id, with its item and quantity, hands on its parts. Returns `assumed`, and
    flags the parts of those that have no successor, since they will be planned again.
    """
    new, is_part = plant.inputs["receipts"], assumed.says("kind", "part")
    has_drawn = has_order_of(old, assumed.take(is_part), any_item=True)
    lost = old.take(has_drawn & ~has_order_of(old, new, any_item=True))
    if not len(lost):
        return assumed, np.zeros(len(assumed), dtype=bool)
    known = Rows.stack("receipts", [old, assumed])
    fresh = new.take(~has_order_of(new, known, any_item=True))
    lost_node, fresh_node = nodes_of(plant, lost), nodes_of(plant, fresh)
    keys = common_keys([lost_node, lost.numbers("quantity")], [fresh_node, fresh.numbers("quantity")])
    was, now = pair_up(*keys)

    is_left = ~np.isin(np.arange(len(lost)), was)
    is_unclear = is_left & np.isin(lost_node, np.delete(fresh_node, now))
    if is_unclear.any():
        message = (
            f"The advance drew the parts of {listed(names_of(lost.take(is_unclear)))}, which receipts no "
            "longer lists. If a new order there stands for it and still owes those parts, they count twice."
        )
        notes.warn(message, "Count the stock of its parts, and give it in the next replan.", notable=True)
    never_drawn = is_part & has_order_of(assumed, lost.take(is_left & ~is_unclear), any_item=True)
    successors = dict(zip(lost.series("order").str.upper().iloc[was], fresh.texts("order")[now], strict=True))
    renamed = assumed.series("order").str.upper().map(successors).astype("str").where(is_part)
    return assumed.assign(order=renamed.fillna(assumed.series("order"))), never_drawn


def _with_changed_stock(inputs: Inputs, plant: Plant, changes: Rows) -> Inputs:
    """Add the quantities of these rows of `assumed` to the table that holds the projected stock."""
    inventory, node = inputs["inventory"], nodes_of(plant, changes)
    change = sum_by(node, changes.numbers("quantity"), len(plant.nodes))
    if len(inventory):
        inputs = inputs.with_tables(_with_changed_lots(inventory, plant, changes))
    others = np.setdiff1d(np.flatnonzero(change), nodes_of(plant, inventory))
    if not len(others):
        return inputs
    cells = rows_of(plant, "items", others, on_hand=(plant.nodes.on_hand + change)[others])
    return apply(inputs, item_edits(inputs["items"], cells))


def _with_changed_lots(inventory: Rows, plant: Plant, changes: Rows) -> Rows:
    """Change the rows of `inventory`, for the nodes that have any. Blocked stock stays as it is.

    A receipt that has not come is taken out of its own lot, and then out of the freshest. What was not drawn
    goes back to the free lot that expires first, or else to a row of its own.
    """
    nodes, node, changed = len(plant.nodes), nodes_of(plant, inventory), nodes_of(plant, changes)
    on_hand, quantity = inventory.numbers("on_hand"), changes.numbers("quantity")
    counts, expiry = ~inventory.says("status", "blocked"), inventory.numbers("expiry", np.inf)
    lot, order = common_keys([node, inventory.texts("lot")], [changed, changes.texts("order")])
    not_come = sum_by(order, np.maximum(-quantity, 0), len(lot) + len(order))
    taken = first_served(lot, lot, np.maximum(on_hand, 0) * (counts & inventory.given("lot")), not_come)
    left = sum_by(changed, quantity, nodes) + sum_by(node, taken, nodes)
    freshest_first = np.argsort(np.argsort(-expiry, kind="stable"))
    more = first_served(node, freshest_first, np.maximum(on_hand - taken, 0) * counts, -left)
    on_hand, left = on_hand - taken - more, left + sum_by(node, more, nodes)
    left[np.abs(left) < 1e-9] = 0

    free = np.flatnonzero(counts & ~inventory.says("status", "inspection"))
    free = free[np.argsort(expiry[free], kind="stable")]
    served, first = np.unique(node[free], return_index=True)
    on_hand[free[first]] += left[served]
    others = np.setdiff1d(np.intersect1d(np.flatnonzero(left), node), served)
    added = rows_of(plant, "inventory", others, on_hand=left[others])
    return Rows.stack("inventory", [inventory.assign(on_hand=on_hand), added])


def _warn_of_corrections(undone: Rows, change: Floats, plant: Plant, notes: Findings) -> None:
    if not len(undone):
        return
    verbs = {
        "received": "receipt",
        "shipped": "shipment",
        "drew the parts of": "part",
        "drew": "reservation",
        "counted the by-products of": "byproduct",
    }
    steps = [
        f"{verb} {listed(names_of(rows))}"
        for verb, kind in verbs.items()
        if len(rows := undone.take(undone.says("kind", kind)))
    ]
    node = np.unique(nodes_of(plant, undone))
    before = _stock_of(plant)[node]
    figures = [
        f"{plant.nodes.label(one)} from {amount(was)} to {amount(now)}"
        for one, was, now in each_row(node, before, before + change[node])
    ]
    message = (
        f"The advance {'; '.join(steps)}, but the new tables say that this has not all happened. "
        f"The projected stock is corrected: {listed(figures)}."
    )
    notes.warn(message, _COUNT_IT, notable=True)
