from datetime import date

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Plan, Stock
from lorasp.case.history import History, Period, Removal
from lorasp.simulation.batches import simulate_plan
from lorasp.simulation.replay import replay

FIGURES = {"price": 900, "repair_cost": 90, "repair_days": 20, "purchase_days": 90}
CASE = Case(
    locations=[
        Location(id="depot"),
        Location(id="big", parent="depot", systems=3, ship_days=4, return_days=4),
        Location(id="small", parent="depot", count=2, systems=1, ship_days=4, return_days=4),
    ],
    components=[
        Component(id="unit", mtbf_hours=876, **FIGURES),
        Component(id="card", parent="unit", mtbf_hours=1_752, **FIGURES),
    ],
)
DECISIONS = (
    *(Decision("unit", "big", "repair"), Decision("unit", "small", "move"), Decision("unit", "depot", "repair")),
    *(Decision("card", "big", "move"), Decision("card", "depot", "repair")),
)
PLAN = Plan(decisions=DECISIONS, stock=(Stock("unit", "big", 4), Stock("unit", "depot", 5), Stock("card", "depot", 3)))


def test_a_part_that_only_the_depot_stocks_is_never_at_hand_for_the_systems():
    found = lorasp.evaluate(CASE, Plan(decisions=DECISIONS, stock=(Stock("unit", "depot", 5),)))

    assert found.spares[0].fill_rate > 0.8 and found.fill_rates == (("unit", 0.0),)


def test_an_lrus_fill_rate_is_the_share_of_its_removals_that_a_replay_meets_at_once():
    period = Period(date(1900, 1, 1), date(2200, 1, 1))
    history = History(source="", periods=(period,), components=("unit",), removals=(Removal("unit", 0, 1),) * 15_000)

    replayed = replay(CASE, PLAN, history).parts[0].fill_rate

    assert dict(lorasp.evaluate(CASE, PLAN).fill_rates)["unit"] == pytest.approx(replayed, abs=0.015)


def test_a_childs_fill_rate_is_what_the_repairs_of_its_assembly_meet():
    shelves = {(row.part, row.location): row.fill_rate.simulated for row in simulate_plan(CASE, PLAN).spares}

    seen = np.average([0, shelves["card", "depot"]], weights=[3, 2])

    assert dict(lorasp.evaluate(CASE, PLAN).fill_rates)["card"] == pytest.approx(seen, abs=0.01)
