"""Solving a sample of the generated test sets with every method, for `paper_tables`."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import lorasp
from lorasp.case.tables import Case
from lorasp.cli import terminal
from lorasp.generators.joint_sets import SETS, Setting, joint_instance
from lorasp.optimise.rehearsals import warm_up
from lorasp.results.result import Result
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies.parallel import executor_for, map_tasks

METHODS = ("sequential", "iterative", "integrated", "joint")
EXACT_METHODS = ("sequential exact", "integrated exact")
ECHELONS = ("site", "base", "depot")


class Instance(NamedTuple):
    family: str
    number: int  # Of the setting, from 1.
    seed: int

    @property
    def setting(self) -> Setting:
        return SETS[self.family][self.number - 1]

    def __str__(self) -> str:
        return f"{self.family} --setting {self.number} --seed {self.seed}"


class Outcome(NamedTuple):
    cost: float
    availability: float
    gap: float | None
    seconds: float  # Of processor time.
    repaired: tuple[float, ...]  # The share of LRU failures repaired at each of ECHELONS.
    stocked: tuple[float, ...]  # The share of spare LRUs held there.


class Solved(NamedTuple):
    instance: Instance
    by: dict[str, Outcome]  # A method that refused the instance is missing.


def sample(families: Sequence[str], per_setting: int, first_seed: int, *, shared_seeds: bool) -> list[Instance]:
    """With `shared_seeds` all settings have the same draws, as in the paper; without, the sample says more."""
    return [
        Instance(family, number + 1, first_seed + (turn if shared_seeds else turn * len(SETS[family]) + number))
        for family in families
        for turn in range(per_setting)
        for number in range(len(SETS[family]))
    ]


def solve_all(instances: Sequence[Instance], workers: int | None) -> list[Solved]:
    with executor_for(workers) as executor, terminal.watching("Solving") as watch:
        return list(map_tasks(executor, solve_one, instances, stop=watch.stop, on_progress=watch.on_progress).values())


def solve_one(instance: Instance, *, stop: Stop = never) -> Solved:
    _warm()
    case, by = joint_instance(instance.setting, instance.seed), {}
    for name in METHODS + EXACT_METHODS * (instance.family == "two-echelon"):
        method, _, evaluation = name.partition(" ")
        start = time.process_time()
        try:
            result = lorasp.solve(case, method, evaluation=evaluation or "vari-metric", stop=stop)
        except lorasp.InputError:
            if method != "integrated":
                raise
            continue
        seconds = time.process_time() - start
        by[name] = Outcome(result.cost.total, result.availability or 0, result.gap, seconds, *_strategy(case, result))
    return Solved(instance, by)


@cache
def _warm() -> None:
    warm_up(stop=never, on_progress=ignore)


def _strategy(case: Case, result: Result) -> tuple[tuple[float, ...], tuple[float, ...]]:
    demand = {c.id: 1 / c.mtbf_hours for c in case.components if c.parent is None and c.mtbf_hours}
    repaired, stocked = dict.fromkeys(ECHELONS, 0.0), dict.fromkeys(ECHELONS, 0.0)
    for component, location, action in result.decisions:
        if action == "repair":
            repaired[location] += demand.get(component, 0) / sum(demand.values())
    for spare in result.evaluation.spares:
        if spare.part in demand:
            stocked[spare.location] += spare.quantity * spare.copies
    return tuple(repaired.values()), tuple(units / max(sum(stocked.values()), 1) for units in stocked.values())
