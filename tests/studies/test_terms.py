"""The models buy on the terms that a plan would, and count the stock that it would."""

import pytest

from mrp.cli import main
from tests.simulation.plants import table
from tests.studies.support import refusal, rows, run


def test_a_price_for_a_thousand_in_dollars_is_brought_to_one_unit_in_the_plans_money():
    """A bolt costs 650 x 0.8 / 1000 = 0.52, or 0.005 a week to hold: sqrt(2 x 100 x 25 / 0.005) = 1000."""
    items = "item,demand,order_cost,holding_rate,unit_cost,price_per,currency\nBOLT,100,25,0.5,650,1000,USD"
    policy = rows(run("eoq", items=items, currencies="currency,rate\nEUR,1\nUSD,0.8"))
    assert policy.loc["BOLT", "order_quantity"] == pytest.approx(1000)


def test_the_usual_supplier_gives_the_price_the_breaks_and_the_lead_time():
    """NEAR has the first priority. Its break at 100 saves 1 on each of 10 units a week, and so is taken."""
    policy = rows(
        run(
            "eoq",
            items="item,demand,order_cost,holding_cost,unit_cost,lead_time\nA,10,5,0.1,9,1\nB,10,5,0.1,3,2",
            item_suppliers="item,supplier,priority,lead_time,unit_cost\nA,FAR,2,8,2\nA,NEAR,1,3,6",
            prices="item,supplier,min_quantity,unit_cost\nA,NEAR,100,5\nA,FAR,50,1",
        )
    )
    assert policy.loc["A", ["order_quantity", "unit_cost", "reorder_point"]].tolist() == [100, 5, 30]
    assert policy.loc["B", "reorder_point"] == 20


def test_each_site_has_its_own_usual_supplier():
    policy = run(
        "eoq",
        items="item,site,demand,order_cost,holding_cost\nA,NORTH,10,5,1\nA,SOUTH,10,5,1\nB,,10,5,1",
        item_suppliers="item,supplier,site,lead_time\nA,X,,2\nA,X,SOUTH,4\nB,X,,1\nB,X,NORTH,7",
    )["policy"]
    assert policy["reorder_point"].tolist() == [20, 40, 10]


def test_a_currency_without_a_rate_is_refused():
    items = "item,demand,order_cost,holding_rate,unit_cost,currency\nA,1,1,0.2,5,USD\nB,1,1,0.2,5,GBP"
    assert "USD has no exchange rate" in refusal("eoq", items=items)


def test_blocked_and_expired_stock_has_no_value(tmp_path):
    table("item,demand,unit_cost,price_per;A,1,200,100").to_csv(tmp_path / "items.csv", index=False)
    stock = "item,on_hand,status,expiry;A,10,,;A,20,blocked,;A,40,,2001-01-01;A,5,inspection,"
    table(stock).to_csv(tmp_path / "inventory.csv", index=False)
    with pytest.raises(SystemExit) as end:
        main(["policy", "abc", str(tmp_path), "-o", str(tmp_path / "out"), "--format", "csv"])
    assert not end.value.code
    policy = table((tmp_path / "out" / "policy.csv").read_text(encoding="utf-8-sig"))
    assert float(policy["stock_value"][0]) == (10 + 5) * 2
