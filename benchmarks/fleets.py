"""Realistic fleets, and the last release beside them: `python -m benchmarks.fleets [PART ...]`.

The parts are release, sizes, subjects, exact and stop. Each takes a few minutes at most.
Every solve runs in a process of its own, after a small solve that loads the kernels, so that its memory is its own.
"""

from __future__ import annotations

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import lorasp
from benchmarks.measuring import DATA, RELEASE, case_named, engine_of, row, run_parts
from benchmarks.realistic import fleet
from lorasp import Case, Configuration, Deployment, SystemType
from lorasp.model.compiler import build_model
from lorasp.simulation.batches import simulate_plan
from lorasp_resources import example_path

BEST_KNOWN = {name: row["best_known"] for name, row in json.loads((DATA / "fleets/expected.json").read_text()).items()}
REFERENCE = ("flat-100", "sensor-210", "default-350", "busy", "large-3500", "uneven-fleet", "common-parts")
SOLVE = """
import json, resource, sys, lorasp
for warming in sys.argv[3:]:
    lorasp.solve(lorasp.load(warming), compare=True)
case, options, results = lorasp.load(sys.argv[1]), json.loads(sys.argv[2]), []
while len(results) < 3 and sum(result.seconds for result in results) < 8:
    results.append(lorasp.solve(case, **options))
seconds, memory = min(result.seconds for result in results), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
megabytes = memory / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([seconds, results[0].cost.total, results[0].gap, megabytes]))
"""


class Measured(NamedTuple):
    seconds: float  # The least of up to three runs.
    cost: float
    gap: float | None
    megabytes: float


def measured(case: Case, engine: Path | None = None, **options: Any) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.lorasp"
        lorasp.save(case, path)
        if engine:  # These cases use nothing that its format lacks.
            path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 2}))
        elif "compare" not in options:  # Which is what that release does by itself.
            options["no_compare"] = True
        warming = [str(DATA / "cases" / f"{name}.lorasp") for name in ("tiny", "uneven-tiny")]
        command = [sys.executable, "-c", SOLVE, str(path), json.dumps(options), *warming]
        environment = os.environ | ({"PYTHONPATH": str(engine)} if engine else {})
        return Measured(*json.loads(subprocess.check_output(command, env=environment, cwd=folder)))


def release() -> None:
    released = engine_of(RELEASE, Path(tempfile.gettempdir()) / f"lorasp-{RELEASE}")
    runs: list[tuple[str, Case, dict[str, Any]]] = [(name, case_named(name), {}) for name in REFERENCE]
    runs += [("Regional trains", lorasp.load(example_path("regional-trains")), {"compare": True, "frontier": True})]
    runs += [(f"300 x 10, seed {seed}", fleet(300, 10, seed), {}) for seed in range(1, 11)]
    row("Case", "Now, s", f"{RELEASE}, s", "Times as fast", "Cost against it")
    ratios = []
    for name, case, options in runs:
        now, then = (measured(case, engine, **options) for engine in (None, released))
        ratios.append(then.seconds / now.seconds)
        row(name, f"{now.seconds:.2f}", f"{then.seconds:.2f}", f"{ratios[-1]:.1f}", f"{now.cost / then.cost - 1:+.3%}")
    print(f"\nThe ten seeds are {statistics.median(ratios[-10:]):.2f} times as fast at the median.")


def sizes() -> None:
    row("Case", "Options", "Seconds", "Times fleet-300x10", "MB", "Cost against best known", "Gap")
    runs: list[tuple[str, dict[str, Any]]] = [("fleet-300x10", {}), ("fleet-300x10", {"frontier": True})]
    runs += [("fleet-3000x10", {}), ("fleet-300x100", {}), ("fleet-60x3", {"frontier": True})]
    runs += [("metric-500", {"frontier": True, "evaluation": "metric"}), ("slow-plain", {})]
    first = None
    for name, options in runs:
        found = measured(case_named(name), **options)
        first = first or found.seconds
        against = f"{found.cost / BEST_KNOWN[name] - 1:+.3%}" if name in BEST_KNOWN else ""
        figures = f"{found.seconds:.2f}", f"{found.seconds / first:.1f}", f"{found.megabytes:.0f}"
        row(name, " ".join(options), *figures, against, "" if found.gap is None else f"{found.gap:.3%}")


def with_all_subjects(case: Case) -> Case:
    """Two types at every other site; of the LRUs, about a fifth each are redundant, overhauled or owned already."""
    draw, rates = (
        random.Random(1),
        dict(zip((model := build_model(case)).product.ids, model.fleet_removals, strict=True)),
    )

    def lru(old: lorasp.Component) -> lorasp.Component:
        values: dict[str, Any] = {"replace_hours": 0.02, "duty": draw.uniform(0.6, 1), "no_fault_found": 0.1}
        if old.filled("quantity") > 1 and draw.random() < 0.5:
            values |= {"required": old.filled("quantity") - 1, "standby": draw.random() < 0.5}
        if draw.random() < 0.2:
            values["overhaul_interval_hours"] = 2 * old.filled("mtbf_hours")
        if draw.random() < 0.2 and not old.part_number:
            values["owned"] = round(rates[old.id] * draw.uniform(0.05, 0.4))
        return replace(old, **values)

    sites = [place for place in case.locations if place.systems][::2]
    lrus = [component for component in case.components if not component.parent]
    return replace(
        case,
        settings=replace(case.settings, planned_downtime=0.005),
        components=tuple(old if old.parent else lru(old) for old in case.components),
        system_types=(SystemType(id="Mk2", min_availability=0.93),),
        deployments=tuple(Deployment(location=site.id, system_type="Mk2", systems=2) for site in sites),
        configurations=tuple(Configuration(component=only.id, system_type="Mk2") for only in lrus[::10]),
    )


def with_testers(case: Case) -> Case:
    """Every resource works one shift, and a job takes it up to a day."""
    draw = random.Random(2)
    return replace(
        case,
        resources=tuple(replace(resource, hours_per_year=1_700) for resource in case.resources),
        needs=tuple(
            replace(need, hours=draw.uniform(4, 24)) if need.filled("action") == "repair" else need
            for need in case.needs
        ),
    )


def subjects() -> None:
    case = case_named("fleet-300x10")
    usual, programme, loaded = map(measured, (case, with_all_subjects(case), with_testers(case)))
    row("fleet-300x10", "Seconds", "Times as long")
    for name, found in (("As it is", usual), ("With all subjects", programme), ("With testers' hours", loaded)):
        row(name, f"{found.seconds:.2f}", f"{found.seconds / usual.seconds:.1f}")
    print("\nSaved over deciding without hours, and adding spares and testers afterwards:")
    row("Case", "The fewest testers", "The best number")
    for name in ("fleet-300x10", "uneven-fleet", "sensor-210"):
        case = case_named(name)
        pins = tuple(lorasp.Pin(**decision._asdict()) for decision in lorasp.solve(case).decisions)
        cost, afterwards = lorasp.solve(with_testers(case)).cost.total, replace(with_testers(case), pins=pins)
        row(
            name,
            *(f"{1 - cost / lorasp.solve(afterwards, method).cost.total:.2%}" for method in ("sequential", "joint")),
        )


def exact() -> None:
    row("Case", "Plan", "Cost", "Exact", "Simulated", "Seconds")
    for name in ("too-hopeful", "fleet-3000x10"):
        case = case_named(name)
        fitted, tuned = (
            lorasp.solve(case, evaluation=formula, no_compare=True) for formula in ("vari-metric", "exact")
        )
        raised = fitted
        while (raised.exact_availability or 1) < case.target - 1e-4:  # Which errs in favour of raising.
            shortfall = (1 - case.target) / (1 - (raised.exact_availability or 0))
            raised = lorasp.solve(case, target=1 - (1 - raised.target) * shortfall, no_compare=True)
        for label, result in (("VARI-METRIC", fitted), ("Target raised", raised), ("Exact", tuned)):
            simulation = None if result is raised else simulate_plan(case, result.plan, precision=0.03)
            simulated = "{:.2%} ± {:.2%}".format(*simulation.availability) if simulation else ""
            figures = f"{result.cost.total / fitted.cost.total - 1:+.2%}", f"{result.exact_availability:.2%}"
            row(name, label, *figures, simulated, f"{result.seconds:.1f}")


def stop() -> None:
    row("Case", "First news, s", "First plan, s", "Asked to stop after, s", "Stopped within, s")
    for components, sites, pauses in ((3_000, 10, (0, 2, 6)), (3_300, 1_330, (0, 10))):
        case = fleet(components, sites, common_parts=False)
        for pause in pauses:
            row(f"{components:,} x {len(case.locations):,}", *(f"{seconds:.1f}" for seconds in _stopped(case, pause)))


def _stopped(case: Case, pause: float) -> tuple[float, ...]:
    began, news, plans = time.perf_counter(), list[float](), list[float]()

    def note(progress: lorasp.Progress) -> None:
        (news if progress.best is None else plans).append(time.perf_counter() - began)

    lorasp.solve(case, on_progress=note, stop=lambda: bool(plans) and time.perf_counter() - began > plans[0] + pause)
    return news[0], plans[0], plans[0] + pause, time.perf_counter() - began - plans[0] - pause


if __name__ == "__main__":
    run_parts(release, sizes, subjects, exact, stop)
