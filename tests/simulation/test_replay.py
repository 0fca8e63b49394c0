import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, InputError, Location, Stock
from lorasp.case.history import History, Period, Removal
from lorasp.cli.main import main
from lorasp.files.plain_values import plain, restored
from lorasp.simulation.replay import replay
from lorasp.simulation.replayed import Replay, replay_headline, replay_tables
from tests.simulation.test_simulation import DEPOT, MOVED, PUMP, SITE, plan_of

FIRST = date(2020, 1, 1)
STORE = Location(id="store", systems=10)
BOLT = Component(id="bolt", mtbf_hours=87_600, price=1, purchase_days=40, repair_cost=1, repair_days=1)


def history_of(*removals, periods=100, days=1, components=None):
    starts = [FIRST + timedelta(number * days) for number in range(periods)]
    return History(
        source="issues.csv",
        periods=tuple(Period(start, start + timedelta(days)) for start in starts),
        components=components or tuple(dict.fromkeys(row[0] for row in removals)),
        removals=tuple(Removal(*row) for row in removals),
    )


def at_the_store(history, stock, part=BOLT, **settings):
    plan = plan_of("bolt store discard", stock=[Stock("bolt", "store", stock)])
    return replay(Case(locations=(STORE,), components=(part,)), plan, history, **settings)


def test_a_lump_empties_the_shelf_until_its_replacements_arrive():
    found = at_the_store(history_of(("bolt", 0, 6), ("bolt", 20, 1), ("bolt", 70, 3)), stock=4)

    assert (found.demanded, found.short, found.fill_rate.replayed) == (10, 3, 0.7)
    assert [(row.demanded, row.short) for row in found.periods if row.demanded] == [(6, 2), (1, 1), (3, 0)]
    # Two systems wait for 40 days, and one for some 20, of 10 systems in 100 days.
    assert found.availability.replayed == pytest.approx(0.9, abs=0.001)
    assert found.fill_rate.promised == pytest.approx(1, abs=1e-4)
    assert "meets 70.0% of 10 units at once" in replay_headline(found)
    (table,) = replay_tables(Case(components=(BOLT,)), found)
    assert table.rows == [("bolt", 4, 10, 3, found.fill_rate.promised, 0.7)]
    assert restored(Replay, plain(found)) == found


def test_earlier_periods_only_fill_the_pipelines():
    history = history_of(("bolt", 0, 4), ("bolt", 20, 3))

    warm = at_the_store(history, 4, start=FIRST + timedelta(10))
    cold = at_the_store(history.between(FIRST + timedelta(10), None), 4)

    assert (warm.demanded, warm.short, warm.days, warm.warm_up_days) == (3, 3, 90, 10)
    assert (cold.demanded, cold.short) == (3, 0)
    assert "start full" in cold.notes[0]


def test_a_gap_gives_the_shelf_no_rest():
    history = history_of(("bolt", 0, 4), ("bolt", 1, 4), periods=2)
    late = Period(date(2021, 1, 1), date(2021, 1, 2))

    found = at_the_store(replace(history, periods=(history.periods[0], late)), 4)

    assert (found.short, found.days) == (4, 2)
    assert any("365 days" in note for note in found.notes)


def test_fractions_add_up():
    history = history_of(*(("bolt", day, 0.25, "store" if day < 50 else None) for day in range(100)))

    assert at_the_store(history, 50).demanded == 25


@pytest.mark.parametrize("required", [1, 2])
def test_removals_from_systems_that_are_already_short_still_count(required):
    pair = replace(BOLT, quantity=2, required=required)

    found = at_the_store(history_of(("bolt", 0, 100), ("bolt", 1, 100), periods=10), 10, pair)

    assert (found.demanded, found.short) == (200, 190)


@pytest.mark.parametrize("criticality", [0, 1])
def test_huge_lumps_go_through_the_network_together(criticality):
    history = history_of(("pump", 0, 400_000_000), ("pump", 5, 300_000_000), ("pump", 60, 500_000_000))
    case = Case(locations=(DEPOT, SITE), components=(replace(PUMP, criticality=criticality),))
    stock = [Stock("pump", "site", 450_000_000), Stock("pump", "depot", 100_000_000)]

    found = replay(case, plan_of(*MOVED, stock=stock), history)

    # By day 5 the site has its last 50 million and the depot's 100. By day 60 it has all its stock again.
    assert found.short == 150_000_000 + 50_000_000
    # The system waits from day 5 until the first lump is back on day 15, and for the depot's shipment after day 60.
    assert found.availability.replayed == pytest.approx(1 - criticality * (10 + 2) / 100, abs=0.01)


TWO_SITES = Case(locations=(DEPOT, SITE, replace(SITE, id="busy", count=3)), components=(replace(PUMP, repair_days=0),))
ONLY_AT_BUSY = plan_of("pump site repair", "pump busy repair", stock=[Stock("pump", "busy", 1)])


@pytest.mark.parametrize(("location", "met"), [(None, 0.75), ("depot", 0.75), ("busy", 1), ("site", 0)])
def test_removals_go_to_their_location_or_else_by_usage(location, met):
    history = history_of(*(("pump", day, 1, location) for day in range(2000)), periods=2000)

    assert replay(TWO_SITES, ONLY_AT_BUSY, history).fill_rate.replayed == pytest.approx(met, abs=0.03)


def test_a_common_part_comes_off_each_of_its_positions():
    quick, slow = replace(BOLT, part_number="B"), replace(BOLT, id="other", part_number="B", quantity=3, criticality=0)
    case, plan = Case(locations=(STORE,), components=(quick, slow)), plan_of("bolt store repair", "other store repair")

    found = replay(case, plan, history_of(*(("bolt", day, 1) for day in range(2000)), periods=2000))

    # A quarter of the units stop one of ten systems for a day.
    assert [(row.part, row.demanded) for row in found.parts] == [("B", 2000)]
    assert 1 - found.availability.replayed == pytest.approx(0.025, rel=0.12)


def test_other_lrus_fail_at_random_and_a_history_has_its_own_overhauls():
    overhauled = replace(BOLT, overhaul_interval_hours=100, criticality=0)
    case = Case(locations=(STORE,), components=(overhauled, replace(PUMP, mtbf_hours=2400)))
    plan = plan_of("bolt store discard", "pump store repair", stock=[Stock("bolt", "store", 1)])

    found = replay(case, plan, history_of(("bolt", 50, 1), periods=100, days=200))

    assert (found.demanded, found.short, len(found.parts)) == (1, 0, 1)
    assert found.availability.replayed == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("ratio", [1, 4])
def test_monthly_totals_of_a_steady_demand_keep_the_promise(ratio):
    draw = np.random.default_rng(1)
    totals = draw.poisson(30, 400) if ratio == 1 else draw.negative_binomial(30 / (ratio - 1), 1 / ratio, 400)
    steady = replace(BOLT, mtbf_hours=240, purchase_days=10, variance_to_mean=ratio)

    found = at_the_store(history_of(*(("bolt", *row) for row in enumerate(totals)), periods=400, days=30), 16, steady)

    assert found.demanded == totals.sum()
    assert found.fill_rate.replayed == pytest.approx(found.fill_rate.promised, abs=0.03)


def test_what_cannot_be_replayed_is_named():
    case = Case(locations=(STORE,), components=(BOLT, Component(id="shim", never_fails=True)))
    plan = plan_of("bolt store discard")

    found = replay(case, plan, history_of(("bolt", 0, 1), ("shim", 1, 7)))

    assert found.demanded == 1
    assert any("7 units" in note and "'shim'" in note for note in found.notes)
    with pytest.raises(InputError, match="no removal"):
        replay(case, plan, history_of(("shim", 1, 7)))
    with pytest.raises(InputError, match="no period"):
        replay(case, plan, history_of(("bolt", 1, 7)), start=date(2030, 1, 1))
    assert replay(case, plan, history_of(("bolt", 1, 7)), stop=lambda: True) is None


def test_the_command_replays_a_file_between_two_dates(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lorasp.save(Case(locations=(STORE,), components=(BOLT,)), "case.lorasp")
    Path("plan.json").write_text(json.dumps(plain(plan_of("bolt store discard", stock=[Stock("bolt", "store", 4)]))))
    lines = ["Date,Part,Quantity", "2020-01-25,bolt,3", "2020-02-10,bolt,5", "2020-06-01,bolt,2", "2020-09-01,bolt,9"]
    Path("issues.csv").write_text("\n".join(lines))

    def run(*options):
        return main(["simulate", "case.lorasp", "plan.json", *options]), *capsys.readouterr()

    assert "meets 52.6% of 19 units at once" in run("--history", "issues.csv")[1]
    found = json.loads(run("--history", "issues.csv", "--from", "2020-02", "--until", "2020-07", "--json")[1])
    assert (found["start"], found["demanded"], found["short"]) == ("2020-02-01", 7, 4)
    assert "--history" in run("--from", "2020-02")[2]
    assert "--time-limit" in run("--history", "issues.csv", "--time-limit", "5")[2]
