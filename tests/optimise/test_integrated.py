import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import lorasp
from lorasp.case.tables import Case, Component, Location, Need, Pin, Resource
from lorasp.generators.joint_sets import Setting, joint_instance
from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.model.checks import checked_model
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.curves import FamilyCurveBuilder
from lorasp.optimise.decomposition.exact_curves import site_backorders
from lorasp.optimise.decomposition.pruning import TooManyMasksError
from lorasp.optimise.published import integrated_curves
from lorasp.optimise.published.integrated import scenarios_of
from lorasp.optimise.published.integrated_graph import decompose
from lorasp.optimise.published.integrated_scenarios import IntegratedParams
from tests import reference


def with_needs(lrus, users):
    """Three echelons, and the LRUs (numbered from 1) that need each resource."""
    return replace(
        joint_instance(Setting(lrus=lrus, indentures=1), 1),
        resources=tuple(Resource(id=f"r{number}", cost_per_year=300) for number in range(len(users))),
        needs=tuple(Need(component=f"C{c}", resource=f"r{number}") for number, own in enumerate(users) for c in own),
    )


def test_the_papers_example_needs_128_scenarios_in_place_of_512():
    case = with_needs(6, [(1, 4), (4, 5), (5, 6)])
    assert scenarios_of(checked_model(case)[0])[1].count == 128
    assert decompose(dict.fromkeys((1, 2, 3), 8), [(1, 2), (2, 3)]) == [(128, (2, 1, 3))]
    assert decompose(dict.fromkeys((1, 2, 3), 8), [(1, 2, 3)]) == [(512, (1, 2, 3))]


def test_the_run_says_how_many_scenarios_it_tries():
    reports = []
    lorasp.solve(with_needs(6, [(1, 4), (4, 5), (5, 6)]), "integrated", on_progress=reports.append)
    assert "Trying 128 resource scenarios" in [report.message for report in reports]


@pytest.mark.parametrize("resources", [12, 400])
def test_too_many_scenarios_are_refused_before_any_work(resources):
    reports = []
    with pytest.raises(lorasp.InputError, match=r"would have to try \S+ scenarios.*Use the method 'Optimise together'"):
        lorasp.solve(with_needs(2, [(1, 2)] * resources), "integrated", on_progress=reports.append)
    assert not reports


def test_a_family_that_is_split_by_scenario_gives_the_same_plan(monkeypatch):
    case = reference.case("tiny")
    expected = [lorasp.solve(case, "integrated", target=target).plan for target in (0.8, 0.99)]
    whole = FamilyCurveBuilder.curve

    def with_one_installation_at_most(builder, family, precision):
        if len((curve := whole(builder, family, precision)).installations) > 1:
            raise TooManyMasksError
        return curve

    monkeypatch.setattr(FamilyCurveBuilder, "curve", with_one_installation_at_most)
    assert [lorasp.solve(case, "integrated", target=target).plan for target in (0.8, 0.99)] == expected
    monkeypatch.setattr(integrated_curves, "INTEGRATED", IntegratedParams(most_splits=0))
    with pytest.raises(lorasp.InputError, match="scenarios"):
        lorasp.solve(case, "integrated")


def two_echelons(seed):
    draw = random.Random(seed)
    pins = (Pin(location=draw.choice(["depot", "site"]), component="x", quantity=draw.choice([0, 3])),)
    return Case(
        locations=(
            Location(id="depot"),
            Location(id="site", parent="depot", count=3, systems=2, ship_days=4, return_days=draw.choice([0, 6])),
        ),
        components=tuple(
            Component(
                id=name,
                mtbf_hours=draw.uniform(8_000, 30_000),
                price=draw.uniform(1_000, 4_000),
                repair_cost=draw.uniform(200, 900),
                repair_days=draw.uniform(10, 40),
                purchase_days=draw.uniform(30, 90),
                scrap_rate=draw.choice([0, 0.2]),
                move_cost=20,
            )
            for name in "xyz"
        ),
        resources=tuple(Resource(id=name, cost_per_year=draw.uniform(100, 2_000)) for name in "rst"),
        needs=(
            *(Need(component=c, resource=r) for c, r in ("xr", "yr", "ys", "zs")),
            Need(component="z", resource="t", action=draw.choice(["repair", "discard", "move"])),
        ),
        pins=pins * (seed % 3 == 0 and pins[0].location == "depot"),
    )


def convex_curve(model, ways):
    """Cost and availability along the lower hull of every plan, each LRU evaluated exactly by `Solution`."""
    levels = list(itertools.product(range(7), range(4)))
    backorders = {}
    for way, level in itertools.product(set(itertools.chain(*ways)), levels):
        stock = np.where(model.fixed_stock < 0, level, model.fixed_stock)
        solution = Solution(model, np.full(model.shape, way, dtype=np.int8), stock, "exact")
        backorders[way, level] = np.stack([solution.holding.sum(axis=1), solution.waiting[:, 1]], axis=1)
    points = []
    for combination in itertools.product(*ways):
        lora = Solution(model, np.array(combination, dtype=np.int8), np.zeros(model.shape, dtype=np.int64)).cost.total
        each = [np.array([backorders[way, level][lru] for level in levels]) for lru, way in enumerate(combination)]
        holding, waiting = (np.stack(np.meshgrid(*(own[:, n] for own in each))).reshape(3, -1) for n in (0, 1))
        points.append([lora + holding.sum(axis=0), waiting.sum(axis=0), (1 - np.minimum(waiting / 2, 1)).prod(axis=0)])
    cost, short, availability = np.concatenate(points, axis=1)
    here = np.lexsort((short, cost))[0]
    while True:
        yield cost[here], availability[here]
        better = np.flatnonzero(short < short[here] - 1e-12)
        here = better[((cost[better] - cost[here]) / (short[here] - short[better])).argmin()]


@pytest.mark.parametrize("seed", range(4))
def test_exact_methods_give_the_first_convex_point_of_an_enumeration(seed):
    case = two_echelons(seed)
    model, _ = checked_model(case)
    every = [(REPAIR, REPAIR), (REPAIR, DISCARD), (REPAIR, MOVE), (DISCARD, MOVE)]
    chosen = {(d.component, d.location): d.action for d in lorasp.solve(case, "lora").decisions}
    numbers = {"repair": REPAIR, "discard": DISCARD, "move": MOVE}
    of_lora = [[tuple(numbers[chosen.get((c, at), "repair")] for at in ("depot", "site"))] for c in "xyz"]
    for method, ways in (("integrated", [every] * 3), ("sequential", of_lora)):
        result = lorasp.solve(case, method, evaluation="exact", target=0.97)
        expected = next(point for point in convex_curve(model, ways) if point[1] >= 0.97)
        assert (result.cost.total, result.availability) == pytest.approx(expected)


def test_a_sites_backorders_agree_with_axsaters_published_cost():
    short = 32 * site_backorders(32.0, 1 / 32, 1.0)[35, 3]
    assert round(35 + 32 * 3 - 64 + 21 * short, 2) == 84.90


@pytest.mark.parametrize("name", ["tiny", "flat-100", "default-350", "sensor-210"])
def test_integrated_lies_between_the_best_known_plan_and_sequential(name):
    result, expected = lorasp.solve(reference.case(name), "integrated"), reference.EXPECTED[name]
    assert result.availability >= 0.95 and result.lower_bound is None
    assert expected.get("best_known", expected.get("optimum")) <= result.cost.total <= expected["sequential_about"] + 1


def test_alike_lrus_are_stocked_one_at_a_time():
    case = joint_instance(Setting(lrus=1, indentures=1, echelons=2), 1)
    case = replace(case, needs=(), components=tuple(replace(case.components[0], id=f"C{n}") for n in range(40)))
    assert 0.95 <= lorasp.solve(case, "integrated").availability < 0.955


def test_a_stopped_run_still_has_a_plan_that_meets_the_target():
    result = lorasp.solve(reference.case("flat-100"), "integrated", stop=lambda: True)
    assert result.status == "stopped" and result.availability >= 0.95


@pytest.mark.parametrize(
    ("name", "method", "evaluation", "remedy"),
    [
        ("uneven-tiny", "integrated", "vari-metric", "Use the method 'Optimise together'"),
        ("uneven-tiny", "integrated", "exact", "Use the method 'Optimise together'"),
    ],
)
def test_cases_beyond_a_method_are_refused_with_a_remedy(name, method, evaluation, remedy):
    with pytest.raises(lorasp.InputError, match=remedy):
        lorasp.solve(reference.case(name), method, evaluation=evaluation)
