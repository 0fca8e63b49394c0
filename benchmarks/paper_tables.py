"""Tables 6 to 9 of Basten, van der Heijden and Schutten (2011), with `joint` beside the paper's methods.

The paper's figures are in brackets, and ± is one standard error. Exits with 1 if one of the checks at the end fails.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from benchmarks.paper_runs import METHODS, Solved, sample, solve_all
from lorasp.generators.joint_sets import SETS, WEEK

FAMILIES_OF_TABLE = {6: ["two-echelon"], 7: ["set-1", "set-2", "set-3"], 8: ["set-1", "set-2"], 9: ["set-1"]}

# Published, in percent. Mean availability, then the mean and the largest saving over sequential.
TABLE_6 = {
    "sequential exact": (95.14, None, None),
    "iterative": (95.07, 3.80, 35.46),
    "integrated exact": (95.11, 5.07, 43.26),
    "integrated": (95.11, 5.07, 43.26),
    "joint": (None, None, None),
}
# As above, then the mean and largest saving over iterative, and the mean time as a multiple of iterative's.
TABLE_7 = {
    "sequential": (95.25, None, None, None, None, 0.18 / 4.50),
    "iterative": (95.11, 2.85, 34.69, None, None, 1.0),
    "integrated": (95.20, 3.40, 36.88, 0.58, 5.26, 155.81 / 4.50),
    "joint": (None,) * 6,
}
# Iterative over sequential, integrated over sequential, integrated over iterative.
TABLE_8 = (
    ("set-1", "lrus", 50, "50 LRUs", (4.35, 4.98, 0.69)),
    ("set-1", "lrus", 100, "100 LRUs", (1.10, 1.46, 0.37)),
    ("set-1", "move_time", (0.5 * WEEK, 4 * WEEK), "Move 0.5 to 4 weeks", (4.59, 5.29, 0.76)),
    ("set-1", "move_time", (2 * WEEK, 4 * WEEK), "Move 2 to 4 weeks", (0.86, 1.15, 0.30)),
    ("set-2", "demand", (0.01, 0.1), "Demand up to 0.1", (10.96, 12.06, 1.20)),
    ("set-2", "demand", (0.01, 0.25), "Demand up to 0.25", (2.47, 2.73, 0.27)),
    ("set-2", "demand", (0.01, 0.5), "Demand up to 0.5", (1.32, 2.77, 1.47)),
    ("set-2", "demand", (0.01, 1), "Demand up to 1", (3.09, 4.61, 1.56)),
)
# LRU failures repaired at echelons 1 to 3, then spare LRUs held there.
TABLE_9 = {
    ("sequential", 50): (90.4, 0.0, 3.6, 97.7, 0.7, 1.6),
    ("sequential", 100): (93.4, 0.0, 3.3, 99.0, 0.2, 0.7),
    ("integrated", 50): (80.7, 4.9, 9.0, 92.8, 3.7, 3.5),
    ("integrated", 100): (89.6, 2.8, 4.5, 97.0, 1.7, 1.3),
    ("joint", 50): (None,) * 6,
    ("joint", 100): (None,) * 6,
}
ITERATIVE_SAVING = {"two-echelon": 3.80, "set-1": (4.35 + 1.10) / 2}
LEAST_JOINT_SAVING = 1.2


def savings(runs: Sequence[Solved], method: str, other: str) -> np.ndarray:
    """Return the savings in percent of the other method's cost."""
    return np.array([100 * (1 - by[method].cost / by[other].cost) for _, by in runs if {method, other} <= by.keys()])


def beside(ours: str, published: float | None, decimals: int = 2) -> str:
    return ours if published is None else f"{ours} ({published:.{decimals}f})"


def mean_of(values: np.ndarray, published: float | None = None) -> str:
    return beside(f"{values.mean():.2f} ± {values.std(ddof=1) / len(values) ** 0.5:.2f}", published)


def saving_cells(runs: Sequence[Solved], method: str, other: str, published: Sequence[float | None]) -> list[str]:
    if METHODS.index(method.split()[0]) <= METHODS.index(other.split()[0]):
        return ["", ""]
    values = savings(runs, method, other)
    return [mean_of(values, published[0]), beside(f"{values.max():.2f}", published[1])]


def availability(runs: Sequence[Solved], method: str, published: float | None) -> str:
    return beside(f"{100 * np.mean([by[method].availability for _, by in runs if method in by]):.2f}", published)


def seconds(runs: Sequence[Solved], method: str) -> float:
    return float(np.mean([by[method].seconds for _, by in runs if method in by]))


def table_6(runs: Sequence[Solved]) -> Iterator[list[str]]:
    yield ["Method", "Availability, %", "Saving over sequential, %", "Largest"]
    for method, paper in TABLE_6.items():
        yield [method, availability(runs, method, paper[0]), *saving_cells(runs, method, "sequential exact", paper[1:])]


def table_7(runs: Sequence[Solved]) -> Iterator[list[str]]:
    yield ["Method", "Availability, %", "Over sequential, %", "Largest", "Over iterative, %", "Largest", "Time"]
    for method, paper in TABLE_7.items():
        yield [
            method,
            availability(runs, method, paper[0]),
            *saving_cells(runs, method, "sequential", paper[1:3]),
            *saving_cells(runs, method, "iterative", paper[3:5]),
            beside(f"{seconds(runs, method) / seconds(runs, 'iterative'):.2f}", paper[5]),
        ]


def table_8(runs: Sequence[Solved]) -> Iterator[list[str]]:
    pairs = [("iterative", "sequential"), ("integrated", "sequential"), ("integrated", "iterative")]
    pairs += [("joint", "sequential"), ("joint", "iterative")]
    yield ["Set", "Setting", *(f"{method} over {other}, %" for method, other in pairs)]
    for family, parameter, value, label, paper in TABLE_8:
        some = [r for r in runs if r.instance.family == family and getattr(r.instance.setting, parameter) == value]
        figures = zip(pairs, (*paper, None, None), strict=True)
        yield [family, label, *(mean_of(savings(some, *pair), published) for pair, published in figures)]


def table_9(runs: Sequence[Solved]) -> Iterator[list[str]]:
    yield ["Method", "LRUs", "Repaired at sites, %", "Bases", "Depot", "Spares at sites, %", "Bases", "Depot"]
    for (method, lrus), paper in TABLE_9.items():
        some = [by[method] for instance, by in runs if instance.setting.lrus == lrus and method in by]
        shares = 100 * np.mean([outcome.repaired + outcome.stocked for outcome in some], axis=0)
        yield [method, str(lrus), *(beside(f"{s:.1f}", p, 1) for s, p in zip(shares, paper, strict=True))]


def checks(runs: Sequence[Solved]) -> Iterator[tuple[str, str, bool]]:
    """What is claimed, what was measured, and whether the claim holds."""
    for family, published in ITERATIVE_SAVING.items():
        if some := [run for run in runs if run.instance.family == family]:
            iterative, joint = savings(some, "iterative", "sequential"), savings(some, "joint", "iterative")
            claim = f"{family}: iterative's saving is within a point of the paper's"
            yield claim, mean_of(iterative, published), abs(iterative.mean() - published) <= 1
            claim = f"{family}: joint is at least {LEAST_JOINT_SAVING}% below iterative"
            yield claim, mean_of(joint), joint.mean() >= LEAST_JOINT_SAVING
    beaten = [
        f"{method} on {instance}"
        for instance, by in runs
        for method in by.keys() & set(METHODS)
        if by["joint"].cost * (1 - (by["joint"].gap or 0) - 1e-9) > by[method].cost
    ]
    yield "No method beats joint by more than its gap", "; ".join(beaten) or f"{len(runs)} instances", not beaten


def remarks(runs: Sequence[Solved]) -> Iterator[str]:
    gaps = [np.inf if (gap := by["joint"].gap) is None else gap for _, by in runs]
    yield f"joint's widest gap: {max(gaps):.3%} ({runs[int(np.argmax(gaps))].instance})."
    for method in METHODS:
        times = {instance: by[method].seconds for instance, by in runs if method in by}
        slowest = max(times, key=lambda instance: times[instance])
        refused = f" It refused {len(runs) - len(times)} instances." if len(times) < len(runs) else ""
        yield f"{method}: {seconds(runs, method):.2f} s on average, {times[slowest]:.2f} s on {slowest}.{refused}"


def print_table(title: str, rows: Iterable[Sequence[str]]) -> None:
    header, *body = rows
    print(f"{title}\n", *(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body)), "", sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=int, metavar="TABLE", help="any of 6, 7, 8 and 9 (default: all)")
    parser.add_argument("--per-setting", type=int, default=2, help="instances of each setting (the paper: 10)")
    parser.add_argument("--seed", type=int, default=1, help="the first one")
    parser.add_argument("--shared-seeds", action="store_true", help="the same draws for all settings, as in the paper")
    parser.add_argument("--workers", type=int, help="default: one for each core")
    arguments = parser.parse_args()
    tables = {6: table_6, 7: table_7, 8: table_8, 9: table_9}
    numbers = arguments.tables or list(tables)
    if not set(numbers) <= tables.keys():
        parser.error("the tables are 6, 7, 8 and 9")

    families = [family for family in SETS if any(family in FAMILIES_OF_TABLE[number] for number in numbers)]
    instances = sample(families, arguments.per_setting, arguments.seed, shared_seeds=arguments.shared_seeds)
    runs = solve_all(instances, arguments.workers)
    if len(runs) < len(instances):
        raise SystemExit("Stopped.")
    for number in numbers:
        some = [run for run in runs if run.instance.family in FAMILIES_OF_TABLE[number]]
        print_table(f"Table {number}: {len(some):,} instances", tables[number](some))
    verdicts = list(checks(runs))
    print_table("Checks", [("Claim", "Measured", "Holds"), *((c, m, "yes" if ok else "NO") for c, m, ok in verdicts)])
    print(*remarks(runs), sep="\n")
    return 0 if all(holds for _, _, holds in verdicts) else 1


if __name__ == "__main__":
    raise SystemExit(main())
