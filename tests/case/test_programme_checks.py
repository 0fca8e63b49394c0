from dataclasses import replace

import pytest

from lorasp import Component, Configuration, Deployment, Location, Need, Pin, Settings, SystemType, check
from lorasp.case import effort
from tests import reference
from tests.case.test_checks import CASE, DATA, added, edited, option, places, twin

USAGE = "operating_hours_per_year"
TYPED = added(SystemType(id="Mk2"), Deployment(location="depot", system_type="Mk2", systems=1))
FAN = Component(id="fan", mtbf_hours=5000, **DATA)


def with_settings(case=CASE, **values):
    return replace(case, settings=Settings(**values))


def fitted(component="pump", case=TYPED, **values):
    return added(Configuration(component=component, system_type="Mk2", **values), case=case)


def bench(hours, case=CASE, hours_per_year=1825):
    """Five working hours a day."""
    case = edited(case, bench={"hours_per_year": hours_per_year})
    return replace(case, needs=[Need(component="pump", resource="bench", hours=hours)])


def pinned(case, **values):
    return added(Pin(resource="bench", location="depot", **values), case=case)


def fans(first, second):
    return added(replace(FAN, part_number="F", **first), replace(FAN, id="other fan", part_number="F", **second))


ERRORS = {
    "more required than fitted": (edited(pump={"required": 2}), "components", 1, "required"),
    "none required": (edited(pump={"required": 0}), "components", 1, "required"),
    "more required than a type has": (fitted(quantity=2, required=3), "configurations", 1, "required"),
    "more required than a type inherits": (fitted(required=2), "configurations", 1, "required"),
    "never a fault found": (edited(pump={"no_fault_found": 1}), "components", 1, "no_fault_found"),
    "no duty": (edited(pump={"duty": 0}), "components", 1, "duty"),
    "no time between overhauls": (
        edited(pump={"overhaul_interval_hours": 0}),
        *("components", 1, "overhaul_interval_hours"),
    ),
    "always in maintenance": (with_settings(planned_downtime=1), "settings", None, "planned_downtime"),
    "usage in furlongs": (with_settings(usage_unit="furlongs"), "settings", None, "usage_unit"),
    "unknown type": (added(Deployment(location="site", system_type="X", systems=1)), "deployments", 1, "system_type"),
    "deployment without systems": (
        added(Deployment(location="site", system_type="Mk2"), case=TYPED),
        *("deployments", 2, "systems"),
    ),
    "configured child": (fitted("seal"), "configurations", 1, "component"),
    "redundant child": (edited(seal={"required": 1}), "components", 2, "required"),
    "child with a replacement time": (edited(seal={"replace_hours": 1}), "components", 2, "replace_hours"),
    "no LRU in any system": (fitted(quantity=0), "components", 1, "id"),
    "km without a usage": (with_settings(usage_unit="km"), "locations", 2, USAGE),
    "km without a deployment's usage": (
        with_settings(edited(TYPED, site={USAGE: 2e5}), usage_unit="km"),
        *("deployments", 1, USAGE),
    ),
    "deployed systems that never run": (
        edited(TYPED, site={"systems": None}, depot={USAGE: 0}),
        *("locations", 1, USAGE),
    ),
    "positions that own different numbers": (fans({"owned": 1}, {"owned": 2}), "components", 4, "owned"),
    "tester that is always busy": (edited(bench={"max_utilisation": 1}), "resources", 1, "max_utilisation"),
    "hours for a discard": (
        added(Need(component="pump", resource="bench", action="discard", hours=1)),
        *("needs", 2, "hours"),
    ),
    "two of an unlimited resource": (pinned(CASE, quantity=2), "pins", 1, "quantity"),
    "two testers that are not installed": (pinned(bench(1), quantity=2, installed=False), "pins", 1, "quantity"),
    "testers pinned twice": (pinned(pinned(bench(1), quantity=2)), "pins", 2, "location"),
    "error factor below 1": (edited(pump={"mtbf_error_factor": 0.5}), "components", 1, "mtbf_error_factor"),
}
WARNINGS = {
    "type that is nowhere": (added(SystemType(id="Mk2")), "system_types", 1, "id"),
    "LRU in no system": (fitted("fan", added(FAN, case=TYPED), quantity=0), "components", 3, "id"),
    "standby without a unit to spare": (edited(pump={"standby": True}), "components", 1, "standby"),
    "duty typed as a percentage": (edited(pump={"duty": 50}), "components", 1, "duty"),
    "overhaul without an interval": (edited(pump={"overhaul_cost": 9}), "components", 1, "overhaul_interval_hours"),
    "overhaul of what never fails": (
        added(Component(id="wheel", never_fails=True, overhaul_interval_hours=9)),
        *("components", 3, "overhaul_interval_hours"),
    ),
    "common part with two test times": (fans({"test_days": 1}, {}), "components", 4, "test_days"),
    "blank hours on a tester": (bench(None), "needs", 1, "hours"),
    "hours on an unlimited resource": (bench(1, hours_per_year=None), "resources", 1, "hours_per_year"),
    "job longer than the repair": (bench(51), "needs", 1, "hours"),
    "job longer than an option's repair": (bench(10, added(option("pump site repair", days=1))), "needs", 1, "hours"),
    "job longer than the test": (
        bench(10, edited(pump={"no_fault_found": 0.1, "test_days": 1, "test_cost": 5})),
        "needs",
        1,
        "hours",
    ),
    "life too short to pay for a spare": (with_settings(life_years=4.9), "settings", None, "life_years"),
    "life too short after discounting": (
        with_settings(life_years=7, discount_rate=0.1),
        "settings",
        None,
        "life_years",
    ),
    "discount rate without a life": (with_settings(discount_rate=0.1), "settings", None, "life_years"),
}
FINE = {
    "systems by deployment only": edited(TYPED, site={"systems": None}, depot={"min_availability": 0.9}),
    "required that a smaller type inherits": fitted(
        case=edited(TYPED, pump={"quantity": 3, "required": 2}), quantity=1
    ),
    "standby in one type": fitted(case=edited(TYPED, pump={"standby": True}), quantity=2, required=1),
    "more km than a year has hours": with_settings(
        edited(TYPED, site={USAGE: 2e5}, depot={USAGE: 1e4}), usage_unit="km"
    ),
    "child with the defaults": edited(seal={"standby": False, "duty": 1, "no_fault_found": 0}),
    "owned at one position": twin(owned=3),
    "job as long as the repair": bench(50),
    "pinned testers": pinned(bench(1), quantity=3),
    "pinned to no testers": pinned(bench(1), quantity=0),
    "life that just pays for a spare": with_settings(life_years=5),
    "programme-tiny": reference.case("programme-tiny"),
    "testers-tiny": reference.case("testers-tiny"),
}


@pytest.mark.parametrize("name", ERRORS)
def test_nonsense_is_an_error_that_names_its_place(name):
    case, *place = ERRORS[name]

    assert places(case) == [tuple(place)]


@pytest.mark.parametrize("name", WARNINGS)
def test_what_is_doubtful_gets_a_warning_and_blocks_nothing(name):
    case, *place = WARNINGS[name]

    assert (places(case, "warning"), places(case)) == ([tuple(place)], [])


@pytest.mark.parametrize("name", FINE)
def test_a_sound_programme_has_no_problem(name):
    assert check(FINE[name]) == []


def test_a_case_that_will_take_long_is_told_so_beforehand(monkeypatch):
    ships = [Location(id=f"ship {n}", parent="depot", systems=1, ship_days=1, return_days=1) for n in range(200)]
    monkeypatch.setattr(effort, "LONG_SECONDS", 100 * effort.SECONDS_PER_PAIR)

    (warning,) = check(added(*ships))

    assert "may take" in warning.message and not warning.is_error
    assert check(CASE) == []


def test_an_error_factor_is_the_components_own_or_else_its_sources_or_else_the_cases():
    case = with_settings(mtbf_error_factor=1.2, guess_error_factor=7)
    rows = [{"mtbf_error_factor": 4, "mtbf_source": "guess"}, {"mtbf_source": "guess"}, {"mtbf_source": "supplier"}, {}]

    assert [case.error_factor(replace(FAN, **row)) for row in rows] == [4, 7, 2, 1.2]
    assert CASE.error_factor(FAN) is None
