"""Seeded cases of two LRUs with each subject of a programme, and their cheapest plans by trying them all."""

import itertools
import random
from dataclasses import replace

import numpy as np

from lorasp import (
    Case,
    Component,
    Configuration,
    Deployment,
    Location,
    Need,
    Pin,
    Resource,
    ResourceSite,
    Settings,
    SystemType,
)
from lorasp.model.compiler import build_model
from lorasp.model.solution import Solution
from tests.optimise.enumeration import _decisions


def _lrus(case, values):
    return replace(case, components=[replace(lru, **values(lru)) for lru in case.components])


def _operational(case, draw):
    case = replace(case, settings=replace(case.settings, planned_downtime=0.01))
    case = replace(
        case, locations=[replace(place, logistic_delay_hours=draw.uniform(0, 9)) for place in case.locations]
    )
    return _lrus(case, lambda _: {"replace_hours": draw.uniform(1, 8)})


def _types(case, draw):
    return replace(
        case,
        system_types=[SystemType(id="Mk2", min_availability=draw.choice((None, 0.96)))],
        deployments=[Deployment(location="far", system_type="Mk2", systems=2, operating_hours_per_year=3_000)],
        configurations=[Configuration(component="B", system_type="Mk2", quantity=draw.randint(1, 2))],
    )


def _testers(case, draw):
    bench = Resource(id="bench", cost_per_year=draw.uniform(300, 3_000), hours_per_year=1_600)
    return replace(case, resources=[bench], needs=[replace(need, hours=draw.uniform(80, 300)) for need in case.needs])


def _most_testers(case, draw):
    """Busy and cheap enough for a plan without a limit to have several."""
    case = _testers(case, draw)
    bench = replace(case.resources[0], cost_per_year=draw.uniform(100, 1_000), max_units=draw.choice((0, 1, 1)))
    return replace(
        case,
        resources=[bench],
        needs=[replace(need, hours=3 * need.hours) for need in case.needs],
        resource_sites=[ResourceSite(resource="bench", location="depot", max_units=draw.choice((None, 1, 2)))],
    )


def _pinned(case, draw):
    cells = draw.sample(list(itertools.product("AB", ("depot", "near", "far"))), 4)
    return replace(case, pins=[Pin(component=c, location=at, quantity=draw.choice((0, 0, 1, 2))) for c, at in cells])


SUBJECTS = {
    "operational": _operational,
    "types": _types,
    "redundancy": lambda case, draw: _lrus(
        case, lambda _: {"quantity": 2, "required": 1, "standby": draw.random() < 0.5}
    ),
    "duty": lambda case, draw: _lrus(
        case, lambda _: {"duty": 0.7, "no_fault_found": draw.uniform(0, 0.4), "test_days": 2}
    ),
    "overhauls": lambda case, draw: _lrus(case, lambda _: {"overhaul_interval_hours": 40_000, "overhaul_cost": 2_500}),
    "owned": lambda case, draw: _lrus(case, lambda _: {"owned": draw.randint(0, 5)}),
    "testers": _testers,
    "most testers": _most_testers,
    "pins": _pinned,
    "lumps": lambda case, draw: _lrus(case, lambda _: {"variance_to_mean": draw.uniform(1.1, 2)}),
    "batches": lambda case, draw: _lrus(
        case, lambda lru: {"order_quantity": draw.randint(2, 4), "scrap_rate": 0, "discard_cost": lru.price / 8}
    ),
    "criticality": lambda case, draw: _lrus(case, lambda _: {"criticality": draw.choice((0, 0.3, 0.7, 1))}),
    "fill rates": lambda case, draw: _lrus(
        case, lambda _: {"min_fill_rate": draw.uniform(0.6, 0.95), "criticality": draw.choice((0, 1))}
    ),
}


def programme(subject, seed):
    draw = random.Random(seed)

    def site(name):
        times = {
            "ship_days": draw.uniform(2, 25),
            "return_days": draw.uniform(1, 20),
            "move_cost": draw.uniform(0, 300),
        }
        return Location(
            id=name, parent="depot", count=draw.randint(1, 2), systems=draw.randint(1, 3), discards=False, **times
        )

    def lru(name):
        price = draw.uniform(5_000, 40_000)
        figures = {
            "repair_cost": price * draw.uniform(0.03, 0.3),
            "repair_days": draw.uniform(15, 45),
            "purchase_days": 90,
        }
        return Component(id=name, mtbf_hours=draw.uniform(8_000, 30_000), price=price, scrap_rate=0.05, **figures)

    case = Case(
        settings=Settings(target_availability=draw.choice((0.9, 0.95, 0.97))),
        locations=[Location(id="depot"), site("near"), site("far")],
        components=[lru("A"), lru("B")],
        resources=[Resource(id="bench", cost_per_year=draw.uniform(500, 6_000))],
        needs=[Need(component=name, resource="bench") for name in "AB"],
    )
    return SUBJECTS[subject](case, draw)


def lending_programme(subject, seed):
    """The two sites lend each other spares, with loans that are sometimes not worth their cost."""
    case, draw = programme(subject, seed), random.Random(f"{subject} {seed}")
    cost = draw.choice((0, 300, 2_000))
    depot, *sites = case.locations
    sites = [replace(site, lending_days=draw.uniform(0.2, 4), lending_cost=cost) for site in sites]
    return replace(case, locations=[depot, *sites])


def _holding(plan, part):
    """The yearly cost of the part's spares and loans, or infinity if a shelf misses its least fill rate."""
    if plan.model.least_fill_rate.any() and plan.underfilled[part].any():
        return np.inf
    return plan.holding[part].sum() + plan.loan_costs[part].sum()


def _unstocked_plans(model, most_extra_testers):
    for actions in _decisions(model, np.full(model.shape, -1, dtype=np.int8)):
        fewest = Solution(model, actions, model.fixed_stock.clip(0))
        busy = np.nonzero(fewest.testers.load)
        for extra in itertools.product(range(most_extra_testers + 1), repeat=len(busy[0])):
            units = fewest.testers.units.copy()
            units[busy] += np.array(extra, dtype=int)
            if (units <= model.resources.max_units).all():
                yield replace(fewest, units=units)


def _keys(plan):
    """For each LRU, all that its figures depend on besides its stock."""
    return [(lru, own.tobytes(), (plan.testers.wait * (own == 0)).tobytes()) for lru, own in enumerate(plan.actions)]


def all_plans(case, most_spares, most_extra_testers=1):
    """For each set of decisions and testers: the costs, and the groups' availabilities, of every pair of stocks.

    The two LRUs' stocks meet only in those sums, so one evaluation serves a stock of each.
    """
    model = build_model(case)
    levels = np.array(list(itertools.product(range(most_spares + 1), repeat=len(model.network))))
    stocks = np.unique(np.where(model.fixed_stock < 0, levels[:, None], model.fixed_stock), axis=0)
    bases, known = [(base, _keys(base)) for base in _unstocked_plans(model, most_extra_testers)], {}
    # The plans that are new for both LRUs come first, since they leave few others to evaluate.
    for of_the_lrus, (base, keys) in itertools.product((all, any), bases):
        if of_the_lrus(key not in known for key in keys):
            variants = [base, replace(base, not_lent=np.ones_like(base.lends))][: 1 + model.network.lends.any()]
            plans = [variant.with_stock(stock) for variant in variants for stock in stocks]
            for lru, key in enumerate(keys):
                if key not in known:
                    known[key] = np.array([[_holding(plan, lru), *plan.losses[lru]] for plan in plans])
    for base, (first, second) in bases:
        sums = (known[first][:, None] + known[second][None]).reshape(-1, 1 + len(model.fleet))
        fixed = base.cost.variable - base.loan_costs.sum() + base.cost.resources
        yield model, fixed + sums[:, 0], np.exp(-sums[:, 1:] - model.fleet.counted_planned_loss)


def cheapest(case, most_spares=3):
    least = np.inf
    for model, costs, availability in all_plans(case, most_spares):
        meets = availability @ model.group_share >= case.target
        for minimum in model.minima:
            meets &= availability @ minimum.weights >= minimum.least
        least = min(least, costs[meets].min(initial=np.inf))
    return least
