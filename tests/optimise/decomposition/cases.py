"""Small symmetric cases with one of a programme's features each, and master problems small enough to enumerate."""

import itertools
import random
from dataclasses import replace

import numpy as np

import lorasp
from lorasp import Configuration, Deployment, Option, Pin, SystemType
from lorasp.optimise.decomposition.curves import Curve
from lorasp.optimise.decomposition.master import Master
from lorasp.optimise.decomposition.point_sets import Trace
from tests.optimise.small_cases import plain_case


def _partial(case, draw, wanted):
    assemblies = {c.parent for c in case.components}
    chosen = [c.id for c in case.components if (c.id in assemblies) == wanted]
    cells = set(itertools.product(chosen, [place.id for place in case.locations[1:]], ["repair"]))
    kept = [o for o in case.options if (o.component, o.location, o.action) not in cells]
    added = [Option(component=c, location=at, action=a, success=draw.uniform(0.3, 0.9)) for c, at, a in sorted(cells)]
    # Repairs below must be worth having, or no plan would show the feature.
    locations = [replace(place, move_cost=3_000) for place in case.locations]
    return replace(case, options=(*kept, *added), locations=locations)


def _of_lrus(case, **figures):
    changed = [c if c.parent else replace(c, **{k: f(c) for k, f in figures.items()}) for c in case.components]
    return replace(case, components=changed)


def _downtime(case, draw):
    case = _of_lrus(case, replace_hours=lambda _: draw.uniform(1, 12))
    return replace(
        case,
        settings=replace(case.settings, planned_downtime=(1 - case.target) / 4),
        locations=[replace(p, logistic_delay_hours=draw.uniform(0, 8)) if p.systems else p for p in case.locations],
    )


def _causes(case, draw):
    return _of_lrus(
        case,
        duty=lambda _: draw.uniform(0.4, 1),
        no_fault_found=lambda _: draw.uniform(0, 0.4),
        test_days=lambda _: 2,
        overhaul_interval_hours=lambda _: draw.choice((None, 30_000)),
    )


def _owned(case, draw):
    pins = [Pin(component="A1", location="depot", quantity=1)] * (draw.random() < 0.3)
    return replace(case, components=[replace(c, owned=draw.choice((0, 1, 2, 4))) for c in case.components], pins=pins)


def _types(case, draw):
    return replace(
        case,
        system_types=[SystemType(id="Mk2", planned_downtime=(1 - case.target) / 5)],
        deployments=[Deployment(location="site", system_type="Mk2", systems=draw.randint(1, 2))],
        configurations=[Configuration(component="B", system_type="Mk2", quantity=2)],
    )


def _one_type(case, draw):
    """It lacks B, which then has no demand at all."""
    return replace(
        case,
        locations=[replace(place, systems=0) for place in case.locations],
        system_types=[SystemType(id="Mk2", min_availability=(1 + case.target) / 2), SystemType(id="Mk3")],
        deployments=[Deployment(location="site", system_type="Mk2", systems=2)],
        configurations=[
            Configuration(component="A", system_type="Mk2", quantity=3),
            Configuration(component="B", system_type="Mk3"),
        ],
    )


SEPARABLE = {
    "partial repairs": lambda case, draw: _partial(case, draw, False),
    "other downtime": _downtime,
    "causes of removal": _causes,
    "owned spares": _owned,
    "one type": _one_type,
    "criticality": lambda case, draw: _of_lrus(_downtime(case, draw), criticality=lambda _: draw.choice((0, 0.4, 1))),
}
RELAXED = {
    "partly repaired assemblies": lambda case, draw: _partial(case, draw, True),
    "system types": _types,
    "redundancy": lambda case, _: replace(
        case, components=[replace(c, quantity=3, required=2) if c.id == "B" else c for c in case.components]
    ),
}


def case_with(feature, seed):
    cases = ((SEPARABLE | RELAXED)[feature](plain_case(n), random.Random(n)) for n in itertools.count(seed, 1_000))
    return next(case for case in cases if not any(problem.is_error for problem in lorasp.check(case)))


def random_master(seed, thinned=False):
    """Four families of five plans, which share three installations; with a limit that binds."""
    rng = np.random.default_rng(seed)
    curves = []
    for _ in range(4):
        loss = rng.uniform(0.001, 0.05, 5)
        cost = rng.uniform(0.5, 1.5, 5) / loss
        curves.append(
            Curve(
                cost=cost,
                cost_lower_bound=cost * rng.uniform(0.9, 1, 5) if thinned else cost,
                backorders=loss,
                loss=loss,
                mask=rng.integers(0, 4, 5),
                installations=tuple((int(resource), 0) for resource in rng.permutation(3)[:2]),
                trace=Trace(),
                work=0,
            )
        )
    prices = rng.uniform(5, 60, (3, 1))
    return curves, prices, Master(curves, prices, 1e9), 1.001 * float(sum(np.median(curve.loss) for curve in curves))


def every_choice(curves, prices, costs="cost"):
    """The columns, installations, cost and loss of each, worked out from the curves alone."""
    for rows in itertools.product(range(5), repeat=len(curves)):
        chosen = list(zip(curves, rows, strict=True))
        needed = {each for c, row in chosen for bit, each in enumerate(c.installations) if c.mask[row] >> bit & 1}
        cost = sum(getattr(c, costs)[row] for c, row in chosen) + sum(prices[each] for each in needed)
        yield 5 * np.arange(len(rows)) + rows, needed, cost, sum(c.loss[row] for c, row in chosen)
