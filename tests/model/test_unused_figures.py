from dataclasses import replace
from pathlib import Path

import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Need, Option, Plan, Resource

HELI = Path(__file__).parents[1] / "data" / "window" / "heli.lorasp"
PUMP = Component(
    id="pump",
    mtbf_hours=876,
    price=900,
    repair_cost=90,
    repair_days=20,
    vendor_repair_cost=200,
    vendor_repair_days=50,
    purchase_days=90,
)
VENDOR = Location(id="vendor", outsourced=True, stocks_spares=False)
SITE = Location(id="site", parent="vendor", systems=1, ship_days=4, return_days=4)
OVERHAULED = {"overhaul_interval_hours": 4380, "overhaul_cost": 500}
SEAL = replace(PUMP, id="seal", parent="pump", mtbf_hours=9_000)


def case_of(*rows, locations=(VENDOR, SITE), **pump):
    kinds = {"components": Component, "options": Option, "needs": Need, "resources": Resource}
    rows = (replace(PUMP, **pump), *rows)
    return Case(locations=locations, **{name: [r for r in rows if type(r) is kind] for name, kind in kinds.items()})


def option(place="site", action="repair", **values):
    return Option(component="pump", location=place, action=action, **values)


def overhaul(**values):
    return Component(id="overhaul", parent="pump", mode="overhaul", **values)


def notes(case, place):
    route = [("site", "repair")] if place == "site" else [("site", "move"), ("vendor", "repair")]
    return lorasp.evaluate(
        case, Plan(decisions=[Decision(row.id, *step) for row in case.components for step in route])
    ).notes


BENCH = Resource(id="bench", cost_per_year=10), Need(component="pump", resource="bench")
REPAIRS = ("repair_cost", "repair_days", "vendor_repair_cost", "vendor_repair_days")
BARRED, EXPLAINED = option(allowed=False), option(allowed=False, reason="No approval")
UNUSED = {
    "excluded": (case_of(BARRED), ["repair_cost"]),
    "sealed": (case_of(BARRED, SEAL, *BENCH), ["repair_cost", "repair_cost", "component"]),
    "explained": (case_of(EXPLAINED, SEAL, *BENCH), []),
    "merely dearer": (case_of(SEAL, *BENCH, scrap_rate=0.1, move_cost=5, **OVERHAULED), []),
    "overhaul at the vendor": (case_of(EXPLAINED, **OVERHAULED), ["overhaul_cost"]),
    "overhaul by its mode": (case_of(overhaul(repair_cost=400), **OVERHAULED), ["overhaul_cost"]),
    "read by its mode": (case_of(overhaul(), **OVERHAULED), []),
    "blank test cost": (case_of(no_fault_found=0.2), ["test_cost"]),
    "replaced by an option": (case_of(option(days=3)), ["repair_days"]),
    "time without a quote": (case_of(vendor_repair_cost=None), ["vendor_repair_days"]),
    "no vendor": (case_of(locations=(Location(id="site", systems=1),)), ["vendor_repair_cost"]),
    "scrap rate": (case_of(BARRED, scrap_rate=0.1, **dict.fromkeys(REPAIRS)), ["scrap_rate"]),
    "no discards": (case_of(locations=[replace(row, discards=False) for row in (VENDOR, SITE)]), ["purchase_days"]),
    "purchase time where nothing is bought": (
        case_of(option(action="discard", days=9), locations=(VENDOR, replace(SITE, buys=False))),
        ["days"],
    ),
    "above the top": (case_of(locations=(replace(VENDOR, ship_days=3), SITE)), ["ship_days"]),
    "factor of a vendor": (case_of(locations=(replace(VENDOR, repair_cost_factor=2), SITE)), ["repair_cost_factor"]),
    "resource that nothing needs": (case_of(BENCH[0]), ["cost_per_year"]),
}


@pytest.mark.parametrize("name", UNUSED)
def test_a_figure_that_no_plan_can_use_gets_one_warning(name):
    case, fields = UNUSED[name]

    assert [(problem.field, problem.is_error) for problem in lorasp.check(case)] == [(f, False) for f in fields]


@pytest.mark.parametrize(
    ("case", "place", "expected"),
    [
        (case_of(**OVERHAULED), "site", None),
        (case_of(**OVERHAULED), "vendor", "600 a year too little for 'pump'"),
        (case_of(option("vendor", cost=700), **OVERHAULED), "vendor", "400 a year too much for 'pump'"),
        (case_of(**OVERHAULED | {"overhaul_cost": 200, "overhaul_days": 70}), "vendor", "repair time stands in"),
        (case_of(overhaul(repair_cost=400), **OVERHAULED), "vendor", "400 a year too little for 'pump'"),
        (case_of(overhaul(vendor_repair_cost=200), **OVERHAULED), "vendor", None),
        (case_of(no_fault_found=0.2), "site", "whole repairs: 225 a year. Enter the test cost."),
        (case_of(no_fault_found=0.2), "vendor", "whole repairs: 500 a year. For those that the vendor does"),
        (case_of(no_fault_found=0.2, test_cost=90), "site", None),
    ],
)
def test_work_that_a_plan_charges_as_a_repair_gets_a_note_with_the_amount(case, place, expected):
    assert [expected in note for note in notes(case, place)] == [True] * bool(expected)


def test_the_remedy_for_the_main_gearbox_adds_the_amount_that_its_note_names():
    case = lorasp.load(HELI)
    result = lorasp.solve(case, "lora")
    rows = [replace(row, overhaul_cost=None) if row.id == "63-10" else row for row in case.components]
    mode = Component(id="overhaul", parent="63-10", mode="overhaul", vendor_repair_cost=190_000)

    mended = lorasp.solve(replace(case, components=[*rows, mode]), "lora")

    assert any("273,333 EUR a year too little for '63-10'" in text for text in result.warnings)
    assert mended.cost.total - result.cost.total == pytest.approx(273_333.33)
    assert not any("63-10" in str(text) for text in (*mended.warnings, *lorasp.check(mended.case)))
