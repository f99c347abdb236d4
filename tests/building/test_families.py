"""A family's forecast goes to its members, by share lines or by the history of a category."""

import random
from datetime import date

import pandas as pd
import pytest

import mrp
from tests import reference
from tests.planning.comparing import check_orders
from tests.support import lots, plan_of, plant_of, problems_of, rows, table, warnings_of

LINES = "parent,component,qty_per,kind"
BIKES = f"{LINES}; BIKES,X,0.6,share; BIKES,Y,0.4,share"
DEMAND = "item,period,quantity,kind"
FORECAST = f"{DEMAND}; BIKES,3,100,forecast"
IN_A_CATEGORY = "item,category; X,Bikes; Y,Bikes; Z,Other"
HISTORY = "item,period,quantity; X,2026-11,20; X,2026-12,10; Y,2026-01,10; Y,2025-12,900; Z,2026-12,50"


def orders(plan):
    return rows(plan.orders, "item quantity")


def test_an_order_uses_up_only_its_own_members_share():
    plan = plan_of(bom=BIKES, mps=f"{FORECAST}; X,3,70,order; Y,3,10,order")
    assert orders(plan) == [("X", 70), ("Y", 40)]
    assert set(plan.records["item"]) == {"X", "Y"}
    assert "add up" not in warnings_of(plan)


def test_a_members_own_forecast_comes_on_top():
    assert orders(plan_of(bom=BIKES, mps=f"{FORECAST}; Y,3,5,forecast")) == [("X", 60), ("Y", 45)]


def test_shares_multiply_along_a_chain_and_take_no_lead_time():
    bom = f"{BIKES}; ALL,BIKES,0.5,share; ALL,Y,0.5,share; X,WHEEL,2"
    plan = plan_of(bom=bom, mps=f"{DEMAND}; ALL,3,100,forecast", items="item,lead_time; ALL,1; BIKES,1; X,1")
    assert rows(plan.orders, "item due_period quantity") == [("X", 3, 30), ("Y", 3, 70), ("WHEEL", 2, 60)]


def test_a_share_does_not_make_its_member_fractional():
    plan = plan_of(bom=BIKES, mps=f"{DEMAND}; BIKES,1,1,forecast; BIKES,2,1,forecast; BIKES,3,1,forecast")
    assert lots(plan, "X") == [(1, 1), (2, 1)]  # 0.6, 1.2 and 1.8 so far


def test_a_share_is_converted_to_its_members_unit():
    bom = f"{LINES},uom,batch_size; TEA,X,500,share,g,2; TEA,Y,0.75,share"
    plan = plan_of(bom=bom, mps=f"{DEMAND}; TEA,1,10,forecast", items="item,uom; X,kg; Y,kg")
    assert orders(plan) == [("X", 2.5), ("Y", 7.5)]


def test_a_site_has_shares_of_its_own():
    bom = f"{LINES},site; BIKES,X,0.6,share; BIKES,Y,0.4,share; BIKES,X,1,,N; BIKES,Y,0,,N"
    plan = plan_of(bom=bom, mps=f"{DEMAND},site; BIKES,3,100,forecast,N; BIKES,3,10,forecast,S")
    assert rows(plan.orders, "item site quantity") == [("X", "N", 100), ("X", "S", 6), ("Y", "S", 4)]


def test_a_share_can_change_within_a_months_forecast():
    bom = f"{LINES},valid_from,valid_to; BIKES,X,1,share,,2027-02-12; BIKES,Y,1,share,2027-02-15"
    plan = plan_of(bom=bom, mps=f"{DEMAND}; BIKES,2027-02,400,forecast", start="2027-02-01", bucket="week")
    assert (lots(plan, "X"), lots(plan, "Y")) == ([(1, 100), (2, 100)], [(3, 100), (4, 100)])
    assert "share" not in warnings_of(plan)  # the gap is a weekend


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ("BIKES,X,60,share; BIKES,Y,40,share", "The shares of BIKES add up to 10,000% in week 3."),
        ("BIKES,X,0.5,share", "The shares of BIKES add up to 50% in week 3."),
        ("BIKES,X,1,share,2", "No member of BIKES has a share in week 3, so that forecast is left out."),
        ("BIKES,SUB,1,share; SUB,X,0.7,share", "The shares of SUB add up to 70% in week 3."),
    ],
)
def test_shares_far_from_one_get_a_warning(lines, warning):
    assert warning in warnings_of(plan_of(bom=f"{LINES},valid_to; {lines}", mps=FORECAST))


@pytest.mark.parametrize(
    ("tables", "words", "cell"),
    [
        ({"mps": f"{FORECAST}; BIKES,3,5,order"}, "not a customer's order", "A3"),
        ({"mps": f"{FORECAST}; BIKES,3,5"}, "not a row of the kind schedule", "A3"),
        ({"mps": f"{FORECAST}; BIKES,3,-5,forecast"}, "not a return", "A3"),
        ({"inventory": "item,on_hand; BIKES,5"}, "has on_hand 5", "B2"),
        ({"items": "item,safety_stock; BIKES,5"}, "has safety_stock 5", "B2"),
        ({"receipts": "item,period,quantity; BIKES,1,5"}, "has quantity 5", "C2"),
        ({"bom": f"{BIKES}; BIKES,BELL,1"}, "nothing would ask for its component BELL", "B4"),
        ({"bom": f"{BIKES}; KIT,BIKES,1"}, "cannot go into KIT", "B4"),
        ({"bom": f"{BIKES}; X,BIKES,1,share"}, "form a loop: BIKES -> X -> BIKES", "B4"),
        ({"bom": f"{LINES},scrap; BIKES,X,1,share,0.1"}, "cannot have scrap 0.1", "E2"),
        ({"bom": f"{LINES},site; BIKES,X,1,share,MARS", "items": "item,site; X,N"}, "the site MARS", "E2"),
    ],
)
def test_what_a_family_cannot_have_is_refused_by_cell(tables, words, cell):
    (problem,) = problems_of(**{"bom": BIKES, "mps": FORECAST} | tables)
    assert words in problem.message
    assert problem.place.cell == cell


def test_a_category_is_shared_by_the_last_twelve_months():
    plan = plan_of(items=IN_A_CATEGORY, history=HISTORY, mps=FORECAST)
    assert orders(plan) == [("X", 75), ("Y", 25)]  # 30 and 10; December 2025 is too old


def test_a_category_is_shared_by_the_history_of_the_site():
    history = "item,period,quantity,site; X,1,30,N; Y,1,10,N; Y,1,50,S"
    mps = f"{DEMAND},site; Bikes,3,100,forecast,N; Bikes,3,8,forecast,S"
    plan = plan_of(items=IN_A_CATEGORY, history=history, mps=mps)
    assert rows(plan.orders, "item site quantity") == [("X", "N", 75), ("Y", "N", 25), ("Y", "S", 8)]


def test_the_others_take_over_the_share_of_an_item_that_is_phased_out():
    items = "item,category,phase_out; X,Bikes,3; Y,Bikes"
    plan = plan_of(items=items, history=HISTORY, mps=f"{FORECAST}; BIKES,4,100,forecast")
    assert (lots(plan, "X"), lots(plan, "Y")) == ([(3, 75)], [(3, 25), (4, 100)])


def test_a_share_line_may_lead_to_a_category():
    bom = f"{LINES}; ALL,Bikes,0.8,share; ALL,Z,0.2,share"
    plan = plan_of(bom=bom, items=IN_A_CATEGORY, history=HISTORY, mps=f"{DEMAND}; ALL,3,100,forecast")
    assert orders(plan) == [("X", 60), ("Y", 20), ("Z", 20)]


@pytest.mark.parametrize("history", [{}, {"history": "item,period,quantity; X,2025-01,5; Z,2026-12,5"}])
def test_a_category_without_recent_history_is_refused(history):
    (problem,) = problems_of(items=IN_A_CATEGORY, mps=FORECAST, **history)
    assert "no recent history" in problem.message
    assert problem.place.cell == "A2"


def test_an_item_named_like_a_category_stays_an_item():
    assert orders(plan_of(items=f"{IN_A_CATEGORY}; BIKES,Other", mps=FORECAST)) == [("BIKES", 100)]


@pytest.mark.parametrize(
    "evidence", [{"history": "item,period,quantity; A,1,1"}, {"accuracy": "item,counting; A,whole"}]
)
def test_a_forecast_leaves_an_item_whole_if_its_history_is(evidence):
    mps = f"{DEMAND}; A,1,0.5,forecast; A,2,0.5,forecast"
    assert lots(plan_of(mps=mps, **evidence)) == [(1, 1)]
    assert lots(plan_of(mps=mps)) == [(1, 0.5), (2, 0.5)]
    assert lots(plan_of(mps=mps, history="item,period,quantity; A,1,1.5")) == [(1, 0.5), (2, 0.5)]


def random_families(seed):
    """Two levels of families over four items at two sites, with shares that change, and orders."""
    dice, dated = random.Random(seed), seed % 2 == 0
    moments = [date(2027, 2 + week // 4, 1 + 7 * (week % 4)) if dated else week + 1 for week in range(8)]
    members = {"ALL": ["F", "G", "A"], "F": ["A", "B"], "G": ["B", "C", "D"]}
    bom = [{"parent": "A", "component": "D", "qty_per": 2}]
    for family, names in members.items():
        for name in names:
            line = {"parent": family, "component": name, "qty_per": dice.choice([0.25, 0.5]), "kind": "share"}
            end = dice.choice(["valid_from", "valid_to", "site", None, None])
            bom.append(line | ({end: "N" if end == "site" else dice.choice(moments)} if end else {}))
    spans = ["2027-02", "2027-03"] if dated else moments
    mps = [
        (name, site, period, dice.randint(1, 200), "forecast")
        for name in ("ALL", "G", "B")
        for site in "NS"
        for period in dice.sample(spans, 2)
    ]
    mps += [
        (dice.choice("ABCD"), dice.choice("NS"), dice.choice(moments), dice.randint(1, 60), "order")
        for _ in range(8)
    ]
    mps = pd.DataFrame(mps, columns=["item", "site", "period", "quantity", "kind"])
    items = [(name, site, dice.randint(0, 30), "ea") for name in "ABCD" for site in "NS"]
    return {
        "bom": pd.DataFrame(bom, dtype=object),
        "mps": mps.assign(reference=[f"R{row}" for row in mps.index]),
        "items": pd.DataFrame(items, columns=["item", "site", "on_hand", "uom"]),
        "bucket": "week",
        "horizon": 9,
        "consume_backward": dice.randint(0, 1),
        "start": moments[0],
    }


@pytest.mark.parametrize("seed", range(12))
def test_random_families_agree_with_the_reference(seed):
    keywords = random_families(seed)
    check_orders(mrp.plan(mrp.load(**keywords)), reference.plan(keywords))


@pytest.mark.parametrize("seed", range(8))
def test_an_advance_leaves_the_later_orders_as_they_were(seed):
    plan = mrp.plan(mrp.load(**random_families(seed)))
    later = mrp.replan(plan, advance=2)
    columns = "item site quantity " + ("due_period" if seed % 2 else "due_date")
    assert rows(later.orders, columns) == rows(plan.orders[plan.orders["due_period"] > 2], columns)


def test_a_replan_names_the_share_or_the_forecast_that_changed():
    plan = plan_of(bom=BIKES, mps=FORECAST)
    shifted = mrp.replan(plan, bom=table(f"{LINES}; BIKES,X,0.7,share; BIKES,Y,0.3,share"))
    assert "X in week 3, 60 to 70 (share of its family 60% to 70%)" in shifted.changes["cause"][0]
    raised = mrp.replan(plan, mps=table(f"{DEMAND}; BIKES,3,200,forecast"), start=2)
    assert "forecast: X in week 3, 60 to 120" in raised.changes["cause"][0]


def test_a_patch_changes_a_familys_forecast():
    plan = mrp.replan(
        plan_of(bom=BIKES, mps=FORECAST), mps=table(f"{DEMAND}; BIKES,3,50,forecast"), patch=True
    )
    assert orders(plan) == [("X", 30), ("Y", 20)]


@pytest.mark.parametrize("tables", [{"bom": BIKES}, {"items": IN_A_CATEGORY, "history": HISTORY}])
def test_a_family_is_saved_and_stays_one_after_an_advance(tables, tmp_path):
    plan = mrp.replan(plan_of(mps=FORECAST, **tables), advance=1)
    mrp.save(plan, tmp_path / "plan.xlsx")
    opened = mrp.open_plan(tmp_path / "plan.xlsx")
    assert rows(opened.orders, "order item quantity") == rows(plan.orders, "order item quantity")
    assert set(opened.orders["item"]) == {"X", "Y"}


def test_optimize_and_simulate_take_the_members():
    items = "item,order_cost,holding_cost,demand_cv; BIKES; X,100,1,0; Y,1,1,0"
    plant = plant_of(bom=BIKES, items=items, mps=f"{FORECAST}; BIKES,4,100,forecast")
    assert orders(mrp.optimize(plant)) == [("X", 120), ("Y", 40), ("Y", 40)]
    assert rows(mrp.simulate(plant, runs=2).service, "item fill_rate") == [("X", 1), ("Y", 1)]


def test_the_questions_know_a_family():
    plan = plan_of(bom=BIKES, mps=FORECAST, items="item,unit_cost; X,10; Y,20")
    structure = mrp.bom(plan, "bikes")
    assert rows(structure.explosion, "item type qty_per") == [
        ("BIKES", "family", 1),
        ("X", "buy", 0.6),
        ("Y", "buy", 0.4),
    ]
    assert structure.rolled_up_cost == 14
    assert "goes to X (60%) and Y (40%)" in mrp.explain(plan, "bikes").title
    assert "40% of the forecast of BIKES" in mrp.explain(plan, "Y").title
    with pytest.raises(mrp.InputError, match="is a family"):
        mrp.promise(plan, "BIKES", 1)


def test_a_check_names_the_families():
    understood = mrp.check(bom=table(f"{BIKES}; CART,WHEEL,2"), mps=table(FORECAST)).understood
    assert understood[1:3] == ("Families, whose forecast is shared out: BIKES.", "1 finished good: CART.")


def saved_with(folder, plan, **inputs):
    """Open a plan as an earlier release would have saved it: with these inputs, which it took no note of."""
    mrp.save(plan, folder, "csv")
    for name, text in inputs.items():
        table(text).to_csv(folder / f"input_{name}.csv", index=False)
    return mrp.open_plan(folder)


@pytest.mark.parametrize("history", [HISTORY, "item,period,quantity; Z,1,1"])
def test_an_earlier_plan_that_bought_a_category_opens_as_it_was(history, tmp_path):
    plan = plan_of(items="item,category; X,Other; Y,Other; Z,Other", history=history, mps=FORECAST)
    opened = saved_with(tmp_path, plan, items=IN_A_CATEGORY)
    assert rows(opened.orders, "order item quantity") == [("MRP-1001", "BIKES", 100)]
    assert "buys BIKES as an item" in warnings_of(opened)


def test_an_earlier_plan_keeps_its_fractions_until_a_replan(tmp_path):
    plan = plan_of(mps=f"{DEMAND}; A,1,0.5,forecast", history="item,period,quantity; B,1,1")
    opened = saved_with(tmp_path, plan, history="item,period,quantity; A,1,1")
    assert lots(opened) == [(1, 0.5)]
    assert rows(mrp.replan(opened).changes, "change") == [("increased",)]
