"""Purchases, moves, life-cycle cost and SMR codes, against sums that can be done by hand."""

from dataclasses import replace

import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Plan, Settings, Stock
from lorasp.cli.main import main
from lorasp.results import provisioning
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.result import Stage
from lorasp.results.smr_codes import smr_codes
from tests import reference

PUMP = Component(
    id="pump",
    mtbf_hours=8760,
    price=1000,
    repair_cost=100,
    repair_days=30,
    purchase_days=60,
    owned=3,
    extra={"NSN": "007"},
)
SEAL = Component(id="seal", parent="pump", mtbf_hours=17520, price=10, repair_cost=9, repair_days=1, purchase_days=200)
CASE = Case(
    settings=Settings(life_years=2, discount_rate=0.1),
    locations=(
        Location(id="depot"),
        Location(id="hub", parent="depot", ship_days=0),
        Location(id="ship", parent="hub", count=2, systems=5, ship_days=4, return_days=6),
    ),
    components=(PUMP, SEAL),
)
DECISIONS = tuple(
    Decision(*row.split()) for row in ("pump ship move", "pump hub move", "pump depot repair", "seal depot discard")
)


def evaluated(*stock):
    return lorasp.evaluate(CASE, Plan(decisions=DECISIONS, stock=tuple(Stock(*row) for row in stock)))


def test_the_purchase_list_buys_what_is_not_owned():
    plan = evaluated(("pump", "ship", 2), ("pump", "depot", 1), ("seal", "depot", 4))
    table = provisioning.purchases_table(CASE, plan)

    assert table.rows == [("pump", 5, 3, 2, 1000, 2000, 60), ("seal", 4, 0, 4, 10, 40, 200)]
    assert table.totals[-2] == 2040
    assert [row[0] for row in provisioning.purchases_table(CASE, plan, longest_first=True).rows] == ["seal", "pump"]


def test_a_short_shelf_takes_from_the_nearest_then_from_unplaced_spares_and_then_buys():
    def moves(plan, today):
        return [row[1:] for row in provisioning.moves_table(CASE, evaluated(*plan), evaluated(*today)).rows]

    assert moves([("pump", "ship", 1)], [("pump", "depot", 1), ("pump", "hub", 2)]) == [
        ("hub", "ship", 2),
        ("depot", provisioning.SURPLUS, 1),
    ]
    assert moves([("pump", "ship", 3)], [("pump", "depot", 1)]) == [
        ("depot", "ship", 1),
        (provisioning.UNPLACED, "ship", 2),
        (provisioning.BOUGHT, "ship", 3),
    ]
    unbooked = provisioning.moves_table(CASE, evaluated(), evaluated(("seal", "depot", 1)))
    assert "For 1 part, today's stock is more" in unbooked.note


def test_the_recommended_list_has_demand_turnaround_fill_rate_and_own_columns():
    table = provisioning.recommended_table(CASE, evaluated(("pump", "depot", 1), ("seal", "depot", 60)))
    pump = dict(zip((column.label for column in table.columns), table.rows[0], strict=True))

    # Ten pumps a year are 6 + 4 days under way and 30 in repair. No ship has a spare at hand.
    assert pump == {
        **{"Component": "pump", "Used in": "the system", "Price": 1000, "Demand": 10, "NSN": "007"},
        **{"Turnaround": pytest.approx(40), "Fill rate": 0},
        **{"Total quantity": 1, "At depot": 1},
    }


def test_life_cycle_cost_is_each_categorys_present_value():
    plan, today = evaluated(("pump", "ship", 2)), evaluated(("pump", "ship", 4))
    plans = [Stage("Today", today.cost, None), Stage("Plan", plan.cost, None)]
    factor = 1 / 1.1 + 1 / 1.1**2

    # Ten repairs and five seals; one spare is held beyond those owned, against five today.
    _, row = life_cycle_table(CASE, plans).rows
    assert row[1:] == pytest.approx([factor * amount for amount in (1050, 0, 200, 1250, 800)])
    assert row[4] == pytest.approx(plan.life_cycle_cost)
    assert not life_cycle_table(replace(CASE, settings=Settings()), plans).rows


def test_a_code_names_the_lowest_levels_that_remove_repair_and_condemn():
    at_hub = Plan(decisions=(DECISIONS[0], Decision("pump", "hub", "repair"), Decision("seal", "hub", "discard")))
    vendor = replace(CASE, locations=(Location(id="depot", outsourced=True), *CASE.locations[1:]))

    assert smr_codes(CASE, Plan(decisions=DECISIONS)) == {"pump": "ODD", "seal": "DZZ"}
    assert smr_codes(CASE, at_hub) == {"pump": "OFF", "seal": "FZZ"}
    assert smr_codes(vendor, Plan(decisions=DECISIONS[:3])) == {"pump": "OKK"}


@pytest.mark.parametrize("name", ["uneven-fleet", "common-parts", "programme"])
def test_exported_codes_import_as_exclusions_that_allow_the_plan(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case, plan = reference.case(name), reference._path(f"{name}.plan.json")
    lorasp.save(case, "case.lorasp")

    assert main(["report", "case.lorasp", str(plan), "-o", "codes.csv"]) == 0
    assert main(["import", "codes.csv", "--into", "case.lorasp", "--smr", "-o", "coded.lorasp"]) == 0
    coded = lorasp.load("coded.lorasp")
    assert sum((row.reason or "").startswith("SMR code") for row in coded.options) > 10
    assert lorasp.evaluate(coded, plan).cost == lorasp.evaluate(case, plan).cost
