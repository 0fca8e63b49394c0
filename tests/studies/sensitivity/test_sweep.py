from dataclasses import replace

import pytest

import lorasp
from lorasp import Case, Component, Location, Need, Pin, Resource
from lorasp.results.request import Request
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep import sweep_case
from lorasp.studies.sensitivity.sweep_tables import sweep_headline, sweep_tables
from tests import reference

# Ten failures a year. Repairing costs 1,000 and a bench of 6,300; discarding costs 10,000.
PUMPS = Case(
    locations=[Location(id="plant", systems=10)],
    components=[Component(id="pump", mtbf_hours=8760, price=1000, repair_cost=100, repair_days=30, purchase_days=30)],
    resources=[Resource(id="bench", cost_per_year=6300)],
    needs=[Need(component="pump", resource="bench")],
)
BENCH, RATES, FLEET = Variation("resource-costs"), Variation("failure-rates"), Variation("fleet-size")
LORA = Request(method="lora")


@pytest.mark.parametrize("method", ["lora", "joint"])
@pytest.mark.parametrize(("variation", "break_even"), [(BENCH, 9000 / 6300), (Variation("prices"), 0.73)])
def test_bisection_brackets_the_break_even(method, variation, break_even):
    resource, component = sweep_case(PUMPS, Request(method=method), [variation], resolution=0.002).flips()

    assert (resource.id, resource.before, resource.after) == ("bench", "at plant", "not installed")
    assert (component.before, component.after, component.lasting) == ("repair at plant", "discard at plant", True)
    low, high = sorted((component.holds_to, component.flips_at))
    assert low <= break_even <= high <= low + 0.002


def test_a_fleet_flips_between_two_whole_sizes():
    flip = sweep_case(replace(PUMPS, resources=[Resource(id="bench", cost_per_year=6000)]), LORA, [FLEET]).flips()[0]

    assert (flip.holds_to, flip.flips_at) == pytest.approx((0.7, 0.6))


def test_the_tornado_ranks_inputs_by_their_swing():
    sweep = sweep_case(PUMPS, LORA, [Variation("repair-costs"), BENCH], [0.5, 1.5], bisections=0)

    bars = [(bar.variation.factor, bar.low.cost, bar.high.cost) for bar in sweep.tornado()]
    assert bars == [("resource-costs", pytest.approx(4150), pytest.approx(10_000)), ("repair-costs", 6800, 7800)]
    assert sweep.tornado()[0].high.kept_cost == pytest.approx(10_450)


def test_a_kept_plan_misses_the_target_that_a_new_one_meets():
    worn = replace(PUMPS, components=[replace(PUMPS.components[0], mtbf_hours=8760 / 3)])

    _, point = sweep_case(PUMPS, Request(), [RATES], [3]).points[RATES]

    assert point.cost == pytest.approx(lorasp.solve(worn).cost.total)
    assert point.kept_availability < 0.95 <= point.availability


def test_a_value_without_a_plan_says_why_and_stays_out_of_the_tornado():
    sweep = sweep_case(
        replace(PUMPS, pins=[Pin(component="pump", location="plant", quantity=1)]), Request(), [RATES], [1.1, 9]
    )

    assert sweep.points[RATES][-1].cost is None
    assert sweep_tables(sweep)[2].rows[-1][-1] == sweep.points[RATES][-1].obstacle != ""
    assert sweep.tornado()[0].high.scale == 1.1


def test_bisection_keeps_to_its_budget():
    sweep = sweep_case(PUMPS, LORA, [BENCH, RATES], resolution=1e-6, bisections=7)

    assert sum(point.refining for points in sweep.points.values() for point in points) == 7


def test_a_stopped_sweep_keeps_what_it_has():
    reports = []

    sweep = sweep_case(PUMPS, LORA, [BENCH], workers=1, on_progress=reports.append, stop=lambda: len(reports) > 2)

    assert [point.scale for point in sweep.points[BENCH]] == [0.5, 1, 1.5]
    assert "incomplete" in sweep_headline(sweep)


def test_local_processes_and_a_dask_scheduler_find_what_one_process_finds():
    from distributed import LocalCluster

    study = (reference.case("tiny"), Request(), [BENCH, RATES], [0.2, 3])
    alone = sweep_case(*study, bisections=4, workers=1)

    assert alone.flips()
    assert sweep_case(*study, bisections=4, workers=2).points == alone.points
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as cluster:
        assert sweep_case(*study, bisections=4, scheduler=cluster.scheduler_address).points == alone.points
        assert cluster.scheduler.n_tasks > 0
