from dataclasses import replace

import pytest

import lorasp
from lorasp import Case, Component, Decision, InputError, Location, Need, Option, Pin, Resource, ResourceSite
from lorasp.studies.decisions.alternatives import alternatives_of
from lorasp.studies.decisions.why_result import alternatives_table
from lorasp.studies.pins import with_pins
from tests import reference

# Twenty failures a year, each caused by the seal; a move costs 10.
PUMPS = Case(
    locations=[Location(id="depot"), Location(id="site", parent="depot", count=2, systems=10, move_cost=10)],
    components=[
        Component(id="pump", price=1000, repair_cost=100),
        Component(id="seal", parent="pump", mtbf_hours=8760, price=50, repair_cost=20),
    ],
    resources=[Resource(id="bench", cost_per_year=3000)],
    needs=[Need(component="pump", resource="bench")],
)


def alternatives(case=PUMPS, **subject):
    return {item.label: item for item in alternatives_of(lorasp.solve(case, "lora"), **subject)}


def totals(found):
    return {label: item.cost and round(item.cost) for label, item in found.items()}


def test_each_end_of_a_component_is_priced_and_the_cheapest_comes_first():
    found = alternatives(component="pump")

    expected = {"Repair at depot": 5600, "Repair at site": 8400, "Discard at site": 20_000, "Discard at depot": 20_200}
    assert list(totals(found).items()) == list(expected.items())
    assert [item.chosen for item in found.values()] == [True, False, False, False]
    assert (found["Repair at site"].extra_cost, found["Repair at site"].others_changed) == (pytest.approx(2800), 1)


def test_a_child_repaired_on_site_bears_the_cost_of_opening_its_parent_there():
    assert totals(alternatives(component="seal"))["Repair at site"] == 8400


def test_each_place_of_a_resource_is_priced():
    assert totals(alternatives(resource="bench")) == {"Only at depot": 5600, "Only at site": 8400, "Nowhere": 20_000}


def test_impossible_alternatives_say_why():
    case = replace(
        PUMPS,
        options=[
            Option(component="pump", location=at, action="discard", allowed=False, reason="Scarce")
            for at in ("site", "depot")
        ],
        resource_sites=[ResourceSite(resource="bench", location="site", allowed=False)],
    )

    of_pump, of_bench = alternatives(case, component="pump"), alternatives(case, resource="bench")

    assert of_pump["Discard at site"].obstacle == "Excluded: Scarce"
    assert "'bench', which may not stand here" in of_pump["Repair at site"].obstacle
    assert totals(of_bench) == {"Only at depot": 5600, "Nowhere": None, "Only at site": None}
    assert alternatives_table(case, tuple(of_bench.values())).rows[1][-1].startswith("Components › pump")


def test_a_pin_on_the_subject_is_set_aside_to_show_what_it_costs():
    found = alternatives(
        replace(PUMPS, pins=[Pin(component="pump", location="site", action="repair")]), component="pump"
    )

    assert found["Repair at site"].chosen
    assert found["Repair at depot"].extra_cost == pytest.approx(-2800)


def test_a_child_that_is_never_removed_is_compared_with_the_plan_as_it_is():
    found = alternatives(replace(PUMPS, resources=[Resource(id="bench", cost_per_year=90_000)]), component="seal")

    assert list(totals(found).items())[:2] == [("As planned", 20_000), ("Repair at depot", 92_600)]


@pytest.mark.parametrize("subject", [{"component": "C4"}, {"resource": "R2"}])
def test_no_alternative_beats_the_bound_and_its_pins_reproduce_it(subject):
    result = lorasp.solve(reference.case("tiny"))

    possible = [item for item in alternatives_of(result, **subject) if item.cost]

    assert len(possible) == 3
    for item in possible:
        assert item.availability >= 0.95
        assert item.cost >= result.lower_bound
        pinned = lorasp.solve(with_pins(result.case, item.pins))
        assert pinned.cost.total == pytest.approx(item.cost, rel=0.001)


def test_on_an_uneven_network_an_alternative_binds_its_own_branch_only():
    case = replace(PUMPS, locations=[*PUMPS.locations, Location(id="far", parent="depot", systems=1, move_cost=10)])

    found = alternatives(case, component="pump")["Discard at far"]
    pinned = lorasp.solve(with_pins(case, found.pins), "lora")

    assert found.cost == pytest.approx(pinned.cost.total)
    assert {Decision("pump", "far", "discard"), Decision("pump", "depot", "repair")} <= set(pinned.decisions)
    assert "At far, and wherever else it pays" in alternatives(case, resource="bench")


def test_a_stop_leaves_the_plan_itself_and_marks_the_rest():
    chosen, *others = alternatives_of(lorasp.solve(PUMPS, "lora"), component="pump", stop=lambda: True)

    assert chosen.extra_cost == 0
    assert {(item.cost, item.obstacle) for item in others} == {(None, "Stopped before this one.")}


def test_an_unknown_subject_is_refused():
    with pytest.raises(InputError, match="'valve' has no alternatives"):
        alternatives(component="valve")


def test_the_extra_cost_is_split_by_kind():
    assert alternatives(component="pump")["Repair at site"].extra_by_kind == pytest.approx((-200, 3000, 0))


def test_a_component_can_end_at_all_sites_at_once():
    depot, site = PUMPS.locations
    two = replace(PUMPS, locations=[depot, replace(site, id="north", count=1), replace(site, id="south", count=1)])
    found = totals(alternatives(two, component="pump"))
    assert (found["Repair at all sites"], found["Discard at all sites"]) == (8400, 20_000)


def test_one_more_and_one_fewer_tester_are_priced():
    # Twenty jobs of 100 hours need three benches of 1,000 hours within 85%, and overload two.
    bench = replace(PUMPS.resources[0], hours_per_year=1000)
    case = replace(PUMPS, resources=[bench], needs=[replace(PUMPS.needs[0], hours=100)])
    found = alternatives(case, resource="bench")
    assert found["One more at depot: 4"].extra_cost == pytest.approx(3000)
    fewer = found["One fewer at depot: 2"]
    pinned = lorasp.solve(with_pins(case, fewer.pins), "lora")
    assert fewer.extra_cost > 0 and fewer.cost == pytest.approx(pinned.cost.total)
    assert all(row.utilisation <= 0.85 for row in pinned.resources)
