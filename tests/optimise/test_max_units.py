from dataclasses import replace

import pytest

import lorasp
from lorasp import Option, Pin, ResourceSite
from lorasp.model.checks import check_case
from lorasp.studies.decisions.alternatives import alternatives_of
from tests.optimise.small_programmes import all_plans, cheapest, programme

pytestmark = pytest.mark.usefixtures("short_walks")


def limited(case, most, **at_sites):
    sites = [ResourceSite(resource="bench", location=place, max_units=units) for place, units in at_sites.items()]
    return replace(case, resources=[replace(case.resources[0], max_units=most)], resource_sites=sites)


def benches(found):
    return {row.location: row.quantity for row in found.resources}


def only_repaired(case):
    return replace(case, options=[Option(component=c, location="depot", action="discard", allowed=False) for c in "AB"])


BUSY = programme("most testers", 2)
FREE = limited(BUSY, None)


@pytest.mark.parametrize(
    "question",
    [
        *({"method": method} for method in ("joint", "iterative", "sequential", "lora")),
        {"frontier": True},
        {"budget": 100_000},
        {"spares_budget": 400_000, "target": 0.9},
        {"evaluation": "exact"},
        {"confidence": 0.8},
    ],
    ids=str,
)
def test_every_method_and_question_keeps_within_the_limit(question):
    case = limited(replace(BUSY, settings=replace(BUSY.settings, mtbf_error_factor=1.2)), 0, depot=2)
    result = lorasp.solve(case, **question)

    assert max(row.quantity for found in (result, *result.frontier) for row in found.resources) == 2


def test_a_site_has_its_own_limit_and_the_plan_is_the_cheapest_within_it():
    result = lorasp.solve(limited(BUSY, 0, depot=2))

    assert benches(result) == {"depot": 2}
    assert result.cost.total == pytest.approx(cheapest(result.case, 4), rel=0.005)


def test_a_limit_of_zero_bars_a_resource_without_hours_from_every_method():
    case = programme("duty", 0)
    case = replace(case, locations=[case.locations[0], case.locations[1]])
    assert lorasp.solve(case).resources

    for method in ("joint", "iterative", "integrated", "lora"):
        assert not lorasp.solve(limited(case, 0), method).resources
    assert lorasp.solve(limited(case, 1)).cost == lorasp.solve(case).cost


def test_a_plan_beyond_the_limit_is_evaluated_and_lists_a_breach():
    plan = lorasp.solve(FREE, "lora").plan
    free = lorasp.evaluate(FREE, plan)
    place, units = max(benches(free).items(), key=lambda pair: pair[1])

    for most in (0, units - 1):
        found = lorasp.evaluate(limited(FREE, None, **{place: most}), plan)
        assert found.cost == free.cost
        assert len(found.breaches) == 1 and f"has {units} here, and 'At most' is {most}" in found.breaches[0]
    assert not lorasp.evaluate(limited(FREE, units), plan).breaches


@pytest.mark.parametrize(("most", "quantity", "errors"), [(2, 3, 1), (0, None, 1), (2, 2, 0), (0, 0, 0)])
def test_a_pin_beyond_the_limit_is_an_error(most, quantity, errors):
    case = replace(limited(BUSY, 5, depot=most), pins=[Pin(resource="bench", location="depot", quantity=quantity)])

    assert [f"'At most' is {most}" in row.message for row in check_case(case) if row.is_error] == [True] * errors


@pytest.mark.parametrize("question", [{}, {"method": "sequential"}, {"budget": 1e7}, {"spares_budget": 1e7}], ids=str)
def test_a_limit_that_no_plan_can_do_with_is_named(question):
    with pytest.raises(lorasp.UnreachableTargetError, match="the limit of 1 on 'bench' at 'depot'"):
        lorasp.solve(only_repaired(limited(BUSY, 0, depot=1)), **question)


def test_a_limit_of_zero_that_leaves_no_option_is_named():
    errors = [row.message for row in check_case(only_repaired(limited(BUSY, 0))) if row.is_error]

    assert ["'At most' is 0" in message for message in errors] == [True, True]


@pytest.mark.parametrize("most", [0, 1])
def test_a_limit_that_puts_the_target_out_of_reach_is_named(most):
    case = replace(FREE, locations=[replace(place, stocks_spares=False) for place in FREE.locations])
    with pytest.raises(lorasp.UnreachableTargetError) as refusal:
        lorasp.solve(case, target=0.99)
    target = 0.999 * refusal.value.reachable

    with pytest.raises(lorasp.UnreachableTargetError, match=f"In the way: the limit of {most} on 'bench'"):
        lorasp.solve(limited(case, most), target=target)
    with pytest.raises(lorasp.UnreachableTargetError, match="In the way: waiting for units"):
        lorasp.solve(limited(case, most), target=0.99)


def test_why_does_not_offer_one_more_than_the_limit():
    found = alternatives_of(lorasp.solve(limited(BUSY, 0, depot=2)), resource="bench", workers=1)

    obstacles = {row.words.partition(" at")[0]: row.obstacle for row in found}
    assert obstacles["One more"] == "At most 2 may stand there." and not obstacles["One fewer"]


@pytest.mark.parametrize("seed", [3, 7, 13])
def test_the_lora_takes_no_more_work_off_a_full_tester_than_it_must(seed):
    case = programme("most testers", seed)

    least = min(costs.min() for _, costs, _ in all_plans(case, 0, 0))

    assert lorasp.solve(case, "lora").cost.total == pytest.approx(least)
