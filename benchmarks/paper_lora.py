"""Table 11 of Basten, Schutten and van der Heijden (2009): LORA solving times by number of components.

`lora` is set against the paper's formulation (7)-(13) handed to HiGHS as sparse arrays, with the same gap. Both
start from the checked model, and they must agree on the optimum.
"""

from __future__ import annotations

import argparse
import math
import time
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from lorasp.generators.lora_sets import Sizes, lora_instance
from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR
from lorasp.model.checks import checked_model
from lorasp.optimise.lora.program import LoraProgram
from lorasp.optimise.lora.solver import SOLVER
from lorasp.optimise.run import Clock
from lorasp.runtime.running import never

PUBLISHED_SECONDS = {
    "general": {500: 2.433, 1_000: 4.061, 2_000: 12.42, 5_000: 117.6},
    "barros": {500: 0.101, 1_000: 0.314, 2_000: 1.025, 5_000: 5.033, 10_000: 16.36, 20_000: 55.34},
    "sdk": {500: 0.031, 1_000: 0.078, 2_000: 0.205, 5_000: 0.741, 10_000: 2.088, 20_000: 6.122},
}
SECONDS_PER_COMPONENT = 0.12  # The paper's time limit.


class Run(NamedTuple):
    optimum: float | None  # None if the time ran out.
    seconds: float


def ours(model: Model, limit: float) -> float | None:
    solution = LoraProgram(model).solve(stop=Clock(never, limit))
    return solution.objective if solution.proven else None


def as_published(model: Model, limit: float, *, per_component: bool) -> float | None:
    """With fixed costs per component, the paper folds them into the variable costs and solves an LP."""
    flows = np.arange(model.cost.size).reshape(model.cost.shape)
    cells = flows[:, :, 0] // 3
    children = np.flatnonzero(model.product.parent >= 0)

    def ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
        return sparse.csr_array((np.ones(rows.size), (rows.ravel(), columns.ravel())), shape=shape)

    shape = cells.size, flows.size
    balance = (
        ones(flows // 3, flows, shape)
        - ones(cells[:, :-1], flows[:, 1:, MOVE], shape)
        - ones(cells[children], flows[model.product.parent[children], :, REPAIR], shape)
    )
    supply = np.zeros(model.shape)
    supply[model.product.lrus, -1] = 1
    costs = (np.nan_to_num(model.cost) * model.fleet_removals[:, None, None]).ravel()

    component, action, resource = model.resources.needs.T
    stands = np.arange(model.installation_cost.size).reshape(model.installation_cost.shape)
    open_to = model.usable[component, :, action]
    links = np.arange(open_to.sum())
    users = ones(links, flows[component, :, action][open_to], (len(links), flows.size))
    used = ones(links, stands[resource][open_to], (len(links), stands.size))
    lower, upper, most = supply.ravel(), supply.ravel(), model.usable.ravel().astype(float)
    if per_component:
        matrix, costs = balance, costs + users.T @ (used @ model.installation_cost.ravel())
    else:
        matrix = sparse.block_array([[balance, None], [users, -used]], format="csr")
        costs, most = np.append(costs, model.installation_cost), np.append(most, np.ones(stands.size))
        lower, upper = np.append(lower, np.full(len(links), -np.inf)), np.append(upper, np.zeros(len(links)))

    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("mip_rel_gap", SOLVER.gap), ("time_limit", limit)):
        highs.setOptionValue(option, value)
    highs.addVars(len(costs), np.zeros(len(costs)), most)
    highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    integers = np.arange(flows.size, len(costs))
    highs.changeColsIntegrality(len(integers), integers, np.full(len(integers), highspy.HighsVarType.kInteger))
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def timed(solve: Callable[[], float | None]) -> Run:
    start = time.process_time()
    return Run(solve(), time.process_time() - start)


def compare(fixed_costs: str, components: int, seed: int) -> tuple[Run, Run]:
    model, _ = checked_model(lora_instance(fixed_costs, Sizes(components=components), seed), costs_only=True)
    limit = SECONDS_PER_COMPONENT * components
    first = timed(lambda: ours(model, limit))
    second = timed(lambda: as_published(model, limit, per_component=fixed_costs == "sdk"))
    if first.optimum and second.optimum and not math.isclose(first.optimum, second.optimum, rel_tol=1e-6):
        raise SystemExit(
            f"{fixed_costs} {components}, seed {seed}: optima {first.optimum} and {second.optimum} differ."
        )
    return first, second


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=1, help="of each size (the paper: 1,000)")
    parser.add_argument("--fixed-costs", nargs="+", choices=PUBLISHED_SECONDS, default=PUBLISHED_SECONDS)
    parser.add_argument("--components", nargs="+", type=int, help="only these sizes")
    arguments = parser.parse_args()
    compare("general", 100, 1)  # Loads the solver and the kernels, which must not count for the first row.
    print("| Fixed costs | Components | Paper, s | Its formulation in HiGHS, s | `lora`, s | Ratio | Proven |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for fixed_costs in arguments.fixed_costs:
        for components, published in PUBLISHED_SECONDS[fixed_costs].items():
            if arguments.components and components not in arguments.components:
                continue
            runs = [compare(fixed_costs, components, seed + 1) for seed in range(arguments.instances)]
            own, arrays = np.mean([[run.seconds for run in pair] for pair in runs], axis=0)
            proven = sum(run.optimum is not None for run, _ in runs)
            print(
                f"| {fixed_costs} | {components:,} | {published} | {arrays:.2f} | {own:.2f} | {own / arrays:.2f} "
                f"| {proven} of {len(runs)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
