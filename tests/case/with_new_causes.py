"""Run by test_causes.py, on a copy of the engine that has accidents and calibrations. Prints what it finds as JSON."""

import json
import sys
from dataclasses import replace

import numpy as np

import lorasp
from lorasp import Case, Component, Location, Need, Resource
from lorasp.model.compiler import build_model
from lorasp.model.plans import solution_of_plan
from lorasp.model.sampler import Sampler
from lorasp.model.uncertainty import uncertainty_of
from lorasp.results.tables import drivers_table
from lorasp.simulation.batches import simulate_plan
from lorasp.studies.sensitivity.factors import Variation, scaled

# Ten failures a year at 100 each.
PUMP = Component(
    id="pump", mtbf_hours=876, price=5000, repair_cost=100, repair_days=7.3, purchase_days=90, mtbf_error_factor=2
)
ACCIDENTS = {"accidents_per_failure": 0.5, "accident_cost": 400, "accident_days": 36.5}
CALIBRATIONS = {"calibration_interval_hours": 2190, "calibration_cost": 50, "calibration_days": 18.25}
PLAN = lorasp.Plan(decisions=(lorasp.Decision("pump", "site", "repair"),))


def case_with(**fields):
    return Case(locations=[Location(id="site", systems=1)], components=[replace(PUMP, **fields)])


def figures(case):
    evaluation = lorasp.evaluate(case, PLAN)
    return [evaluation.cost.variable, evaluation.backorders]


def cost_at_twice_the_failures(case):
    model = build_model(case)
    sampler = Sampler(solution_of_plan(case, model, PLAN)[0], uncertainty_of(case, model))
    return float(sampler.outcomes(np.array([[2.0, 1.0]])).cost[0])


def fields_at_fault(case):
    return [problem.field for problem in lorasp.check(case)]


def reopened(case, ending):
    lorasp.save(case, sys.argv[1] + ending)
    return lorasp.load(sys.argv[1] + ending)


if __name__ == "__main__":
    crashed, both = case_with(**ACCIDENTS), case_with(**ACCIDENTS, **CALIBRATIONS)
    every = case_with(**ACCIDENTS, **CALIBRATIONS, no_fault_found=0.5, test_cost=10, overhaul_interval_hours=8760)
    simulation = simulate_plan(every, PLAN, precision=0.005)
    seal = replace(PUMP, id="seal", parent="pump", accident_cost=1)
    bench = {
        "resources": [Resource(id="bench", cost_per_year=1, hours_per_year=8760)],
        "needs": [Need(component="pump", resource="bench", hours=48)],
    }
    found = {
        "engine": lorasp.__file__,
        "figures": figures(both),
        "solved": lorasp.solve(both).cost.variable,
        **{
            factor: figures(scaled(both, Variation(factor), 2))
            for factor in ("repair-costs", "repair-times", "accidents", "calibration-intervals")
        },
        "twice the failures": cost_at_twice_the_failures(both),
        "simulated": [simulation.variable_cost.simulated, simulation.backorders.simulated],
        "column": drivers_table(crashed, lorasp.evaluate(crashed, PLAN)).columns[2].label,
        "reopened": [reopened(both, ending) == both for ending in (".lorasp", ".xlsx")],
        "faults": [
            fields_at_fault(both),
            fields_at_fault(case_with(accident_cost=400)),
            fields_at_fault(replace(crashed, components=[PUMP, seal])),
            fields_at_fault(replace(case_with(accidents_per_failure=1, accident_days=1), **bench)),
        ],
    }
    print(json.dumps(found))
