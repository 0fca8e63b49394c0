"""Tiny runs that need the kernels of real ones, so that those can be loaded or compiled ahead."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from lorasp.case.tables import Case, Component, Location, Need, Resource
from lorasp.model.checks import checked_model
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.solving import solve_case
from lorasp.results.request import Request
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never


def warm_up(*, stop: Stop = never, on_progress: Callable[[Progress], None] = ignore) -> None:
    """Solve a tiny plain case, whose kernels most runs need, and then a tiny uneven one."""
    for is_symmetric in (True, False):
        if not stop():
            on_progress(Progress(message="Preparing the engine"))
            solve_case(_tiny_case(is_symmetric), Request(compare=True), stop=stop)


def rehearse(case: Case, request: Request) -> None:
    """Solve a tiny case that needs the same kernels as this run, in the same order."""
    tiny = _tiny_case(is_separable(checked_model(case)[0]))
    solve_case(tiny, replace(request, target=None, budget=None, spares_budget=None, time_limit=None))


def _tiny_case(is_symmetric: bool) -> Case:
    repairable = Component(mtbf_hours=9_000, price=900, repair_cost=90, repair_days=20, purchase_days=90)
    site = Location(id="site", parent="depot", count=2, systems=1, ship_days=5, return_days=0)
    plain = Case(
        locations=(Location(id="depot"), site),
        components=(
            replace(repairable, id="unit", mtbf_hours=2_000),
            *(replace(repairable, id=name, parent="unit") for name in "ab"),
        ),
        resources=(Resource(id="bench", cost_per_year=100),),
        needs=tuple(Need(component=name, resource="bench") for name in "ab"),
    )
    far = replace(site, id="far", ship_days=30, min_availability=0.5)  # A minimum has the plan checked by simulation.
    uneven = replace(plain, locations=(*plain.locations, far))
    return plain if is_symmetric else uneven
