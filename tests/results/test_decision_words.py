from dataclasses import replace
from pathlib import Path

import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Plan, Stock
from lorasp.files.dossier_file import load_dossier
from lorasp.files.plan_files import load_plan
from lorasp.files.workbook.results import write_result_workbook
from lorasp.results import provisioning, tables
from lorasp.results.data_tables import in_brief
from lorasp.results.decision_words import DecisionWords
from lorasp.results.result import Result
from lorasp.studies.decisions.item_tables import screened_table
from lorasp.studies.findings import Findings

HELI = load_dossier(Path(__file__).parents[1] / "data" / "window" / "heli.lorasp").latest
SITES = [f"s{number}" for number in range(9)]
NETWORK = (
    Location(id="vendor", outsourced=True),
    Location(id="depot", parent="vendor", ship_days=5),
    *(Location(id=site, parent="depot", systems=2, ship_days=1) for site in SITES),
)
PART = {"mtbf_hours": 9000, "price": 100, "repair_cost": 10, "repair_days": 5, "purchase_days": 50}


def words_for(components, *decisions):
    plan = Plan(decisions=tuple(Decision(*row.split()) for row in decisions))
    return DecisionWords(Case(locations=NETWORK, components=components)).of_plan(plan)


def labels(table):
    return [column.label for column in table.columns]


@pytest.mark.parametrize(
    ("places", "words"),
    [
        (SITES, "all sites"),
        (SITES[1:], "all sites but s0"),
        (["depot", *SITES[2:]], "depot and all sites but s0, s1"),
        (SITES[:3], "s0, s1, s2"),
        (SITES[:5], "s0, s1, s2 and 2 more"),
    ],
)
def test_places_take_few_words(places, words):
    assert DecisionWords(Case(locations=NETWORK)).places(places) == words


@pytest.mark.parametrize(
    ("decisions", "fate"),
    [
        (["pump depot discard"], "discarded with its assembly"),
        (["pump depot move", "pump vendor repair"], "repaired by the vendor with its assembly"),
        (["pump s0 discard", "pump vendor repair"], "repaired by the vendor or discarded with its assembly"),
        (["pump depot repair"], "no removals"),
    ],
)
def test_an_item_that_stays_in_its_assembly_shares_its_fate(decisions, fate):
    items = [Component(id="pump"), Component(id="motor", parent="pump"), Component(id="coil", parent="motor")]

    words = words_for([*items, Component(id="casing", parent="pump", never_fails=True)], *decisions)

    assert (words["motor"], words["coil"], words["casing"]) == (fate, fate, "never fails")


def test_an_lrus_own_row_names_the_work_that_its_modes_leave_it():
    lru = Component(id="box", overhaul_interval_hours=500, no_fault_found=0.2, **PART)
    wear = Component(id="wear", parent="box", mode="failure", mtbf_hours=PART["mtbf_hours"])
    apart = Component(id="major", parent="box", mode="overhaul")

    assert words_for([lru], "box depot repair")["box"] == "repair and overhaul at depot"
    assert words_for([lru, apart], "box depot repair")["box"] == "repair at depot"
    assert words_for([lru, wear], "box depot repair")["box"] == "test and overhaul at depot"


def test_tests_and_overhauls_are_called_so_and_read_back_as_repairs(tmp_path):
    lru = Component(id="box", overhaul_interval_hours=5000, no_fault_found=0.2, test_cost=5, test_days=1, **PART)
    modes = [Component(id=kind, parent="box", mode=kind) for kind in ("overhaul", "no_fault")]
    case = Case(locations=[Location(id="base", systems=2)], components=[lru, *modes])
    plan = Plan(decisions=tuple(Decision(row.id, "base", "repair") for row in case.components))
    evaluation = lorasp.evaluate(case, plan)

    result = Result(case=case, method="joint", status="finished", target=0.5, evaluation=evaluation)
    write_result_workbook(Findings(result), tmp_path / "plan.xlsx")

    said = [row[-2:] for row in tables.decisions_table(case, evaluation).rows]
    assert said == [(f"{work} at base", work) for work in ("repair", "overhaul", "test")]
    assert set(load_plan(tmp_path / "plan.xlsx").decisions) == set(plan.decisions)


def test_the_helicopters_tables_have_all_parts_under_one_name():
    case, evaluation = HELI.case, HELI.evaluation
    names = {(row.id, row.name, row.part_number) for row in case.components}
    decisions, *others = (
        table(case, evaluation)
        for table in (
            *(tables.decisions_table, tables.spares_table),
            *(provisioning.purchases_table, provisioning.recommended_table),
        )
    )

    assert {row[:3] for row in decisions.rows} == names and all(row[-1] for row in in_brief(decisions).rows)
    for table in others:
        assert labels(table)[:3] == labels(decisions)[:3] and {row[:3] for row in table.rows} <= names
        assert "Identical sites" not in labels(table)
    assert [row[0] for row in screened_table(HELI).rows] == ["25-60-02", "24-10-02"]  # By the price rule.


def test_the_cost_is_split_where_the_run_has_that_and_adds_up():
    fresh = lorasp.evaluate(HELI.case, HELI.plan)
    split, whole = (tables.cost_table(HELI.case, each) for each in (fresh, replace(fresh, variable_costs=())))

    assert [row[0] for row in split.rows[:5]] == ["Repairs", "Tests", "Overhauls", "Purchases", "Transport"]
    assert [table.totals[1] for table in (split, whole)] == pytest.approx([fresh.cost.total] * 2)


def test_a_part_that_is_ordered_only_when_needed_has_no_negative_reorder_point():
    network = [Location(id="depot"), Location(id="base", parent="depot", count=3, systems=2, ship_days=1)]
    case = Case(locations=network, components=[Component(id="bolt", order_quantity=10, **PART)])
    decisions = Decision("bolt", "base", "move"), Decision("bolt", "depot", "discard")
    evaluation = lorasp.evaluate(case, Plan(decisions=decisions, stock=(Stock("bolt", "base", 1),)))

    assert "on demand at depot" in provisioning.purchases_table(case, evaluation).rows[0]
    assert "Identical sites" in labels(tables.spares_table(case, evaluation))
