"""Items that are used up and replaced."""

from tests.support import lots, plan_of, schedule

BOM = "parent,component,qty_per; P,OLD,1"


def test_needs_pass_along_a_chain_as_each_stock_runs_out():
    plan = plan_of(
        items="item,on_hand,replaced_by; OLD,12,MID; MID,10,NEW; NEW,0,",
        bom=BOM,
        mps=schedule(P=[10, 10, 10]),
    )
    assert (lots(plan, "OLD"), lots(plan, "MID"), lots(plan, "NEW")) == ([], [], [(3, 8)])


def test_open_orders_of_the_old_item_are_used_up_too():
    plan = plan_of(
        items="item,on_hand,replaced_by; OLD,5,NEW; NEW,0,",
        receipts="item,period,quantity; OLD,2,8",
        bom=BOM,
        mps=schedule(P=[10, 10]),
        open_orders="as-dated",
    )
    assert lots(plan, "NEW") == [(1, 5), (2, 2)]


def test_its_own_demand_has_first_call_and_is_still_ordered():
    """Spares want 15 in week 3, so the parent gets none of the 12."""
    items = "item,on_hand,replaced_by; OLD,12,NEW; NEW,0,"
    plan = plan_of(items=items, bom=BOM, mps=schedule(P=[10], OLD=[0, 0, 15]))
    assert (lots(plan, "OLD"), lots(plan, "NEW")) == ([(3, 3)], [(1, 10)])


def test_safety_stock_is_kept_only_for_demand_of_its_own():
    items = "item,on_hand,safety_stock,replaced_by; OLD,12,5,NEW; NEW,0,0,"
    used_up = plan_of(items=items, bom=BOM, mps=schedule(P=[20]))
    with_spares = plan_of(items=items, bom=BOM, mps=schedule(P=[20], OLD=[1]))
    reserved = plan_of(items=items, bom=BOM, mps=schedule(P=[20]), reservations="item,quantity; OLD,1")
    assert (lots(used_up, "OLD"), lots(used_up, "NEW")) == ([], [(1, 8)])
    assert lots(with_spares, "NEW") == lots(reserved, "NEW") == [(1, 20 - (12 - 5 - 1))]


def test_parents_use_what_would_expire_before_its_own_demand():
    """The spares of week 4 cannot have the lot, so week 1 does. Week 3 comes too late for the rest."""
    plan = plan_of(
        items="item,replaced_by; OLD,NEW; NEW,",
        inventory="item,on_hand,expiry; OLD,12,2",
        bom=BOM,
        mps=schedule(P=[10, 0, 10], OLD=[0, 0, 0, 6]),
    )
    assert (lots(plan, "OLD"), lots(plan, "NEW")) == ([(4, 6)], [(3, 10)])


def test_a_need_is_converted_to_the_successors_unit():
    items = "item,uom,on_hand,replaced_by; OLD,kg,1,NEW; NEW,g,0,"
    assert lots(plan_of(items=items, bom=BOM, mps=schedule(P=[3])), "NEW") == [(1, 2000)]
