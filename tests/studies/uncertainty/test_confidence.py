import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import lorasp
from benchmarks.confidence import cost_by_raising, single_site
from lorasp import Case, Component, Decision, InputError, Location, Pin, Plan, Settings, Stock, UnreachableTargetError
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier, save_dossier
from lorasp.optimise.questions import judge
from lorasp.optimise.solving import solve_case
from lorasp.results.request import Request
from lorasp.studies.dossier import Dossier
from lorasp.studies.findings import Findings
from lorasp.studies.plan_checks import confidence_check
from lorasp.studies.summary import summary_of
from lorasp.studies.uncertainty.confidence import study_confidence
from tests import reference
from tests.model.test_sampler import uncertain

# Ten systems and a failure a year in each, away for 73 days: 2 units in repair.
PUMP = Component(id="pump", mtbf_hours=8760, price=100, repair_cost=10, repair_days=73, purchase_days=400)
ONE = Case(
    settings=Settings(mtbf_error_factor=2, target_availability=0.98),
    locations=(Location(id="site", systems=10),),
    components=(PUMP,),
)
SHAPE = optimize.brentq(lambda k: stats.gamma.ppf(0.95, k) / stats.gamma.ppf(0.05, k) - 4, 1, 100)


def stocking(spares):
    return Plan(decisions=(Decision("pump", "site", "repair"),), stock=(Stock("pump", "site", spares),))


def availability_of_one(spares, multiple):
    return 1 - stats.poisson.sf(np.arange(spares, 200), 2 * multiple).sum() / 10


def chance_of_one(spares):
    highest = optimize.brentq(lambda multiple: availability_of_one(spares, multiple) - 0.98, 1e-6, 20)
    return stats.gamma.cdf(highest, SHAPE, scale=1 / SHAPE)


def test_one_items_chance_and_spread_match_numerical_integration():
    study = study_confidence(ONE, stocking(4), draws=40_000)

    rate = stats.gamma(SHAPE, scale=1 / SHAPE)
    assert study.chance == pytest.approx(chance_of_one(4), abs=study.sampling_error)
    assert 0.003 < study.sampling_error < 0.005
    assert study.availability.mean == pytest.approx(rate.expect(lambda m: availability_of_one(4, m), ub=9), abs=3e-4)
    assert study.availability.low == pytest.approx(availability_of_one(4, rate.ppf(0.95)), abs=1e-3)
    assert study.cost.high == pytest.approx(80 + 100 * rate.ppf(0.95), rel=0.01)
    (item,) = study.items
    assert item.availability_lost == pytest.approx(availability_of_one(4, 1) - availability_of_one(4, rate.ppf(0.95)))


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.98])
def test_one_item_gets_the_fewest_spares_that_have_the_confidence(confidence):
    result = lorasp.solve(ONE, confidence=confidence)

    least = lorasp.solve(ONE).stock[0].quantity
    assert result.stock[0].quantity == next(n for n in range(least, 20) if chance_of_one(n) >= confidence)
    assert result.chance == pytest.approx(chance_of_one(result.stock[0].quantity), abs=1.5 * result.chance_error)


@pytest.mark.usefixtures("short_walks")
def test_a_plan_that_falls_short_on_fresh_draws_is_made_again(monkeypatch):
    monkeypatch.setattr(judge.Judge, "__init__", with_a_low_bar(judge.Judge.__init__))

    result = lorasp.solve(single_site(1, 2, 20), confidence=0.9)

    assert result.chance >= 0.9 and not result.warnings


def with_a_low_bar(begin):
    """As if the search's own draws were far too kind."""

    def lowered(self, *arguments):
        begin(self, *arguments)
        self._margin = -6.0

    return lowered


def test_without_uncertainty_the_plan_is_the_ordinary_one():
    case = uncertain("uneven-tiny", 1)

    result = lorasp.solve(case, confidence=0.9)

    assert result.plan == lorasp.solve(case).plan
    assert "The plan has a confidence of 90% at no extra cost." in summary_of(Findings(result)).notes
    assert study_confidence(case, result.plan, draws=100).chance == 1


def test_hedging_keeps_its_confidence_and_costs_a_tenth_less_than_raising_the_target():
    case = single_site(1, 2)

    ordinary, hedged = lorasp.solve(case), lorasp.solve(case, confidence=0.9)

    assert study_confidence(case, ordinary.plan, draws=500).chance < 0.02
    assert study_confidence(case, hedged.plan, draws=10_000, seed=7).chance == pytest.approx(0.9, abs=0.02)
    assert hedged.cost.total < 0.9 * cost_by_raising(ordinary)[0]
    assert hedged.ordinary_cost == ordinary.cost.total
    assert hedged.lower_bound is None
    assert hedged.availability == lorasp.evaluate(case, hedged).availability


def with_minimum(case):
    site = next(row for row in case.locations if row.systems)
    return replace(case, locations=tuple(replace(r, min_availability=0.99) if r is site else r for r in case.locations))


@pytest.mark.parametrize(
    ("case", "method"),
    [
        (with_minimum(uncertain("uneven-tiny")), "joint"),
        (replace(single_site(2, 1.5, 20), settings=Settings(common_error_factor=2)), "sequential"),
    ],
    ids=["minimum", "common factor"],
)
@pytest.mark.usefixtures("short_walks")
def test_the_confidence_covers_minima_and_a_common_factor(case, method):
    result = lorasp.solve(case, method, confidence=0.9)

    assert result.cost.total > result.ordinary_cost
    assert 0.88 < study_confidence(case, result.plan).chance < 0.95


def test_a_second_tester_is_bought_if_one_is_overloaded_too_often():
    bench = lorasp.Resource(id="bench", cost_per_year=50_000, hours_per_year=1000)
    need = lorasp.Need(component="pump", resource="bench", hours=80)
    case = replace(ONE, components=(replace(PUMP, discard_cost=1e6),), resources=(bench,), needs=(need,))

    ordinary, hedged = lorasp.solve(case), lorasp.solve(case, confidence=0.9)

    overloaded = stats.gamma.sf(1 / 0.8, SHAPE, scale=1 / SHAPE)
    assert study_confidence(case, ordinary.plan).overload_chance == pytest.approx(overloaded, abs=0.02)
    assert [result.resources[0].quantity for result in (ordinary, hedged)] == [1, 2]
    assert study_confidence(case, hedged.plan).chance > 0.88


@pytest.mark.usefixtures("short_walks")
def test_work_leaves_a_pinned_tester_that_is_overloaded_too_often():
    bench = lorasp.Resource(id="bench", cost_per_year=0, hours_per_year=1000)
    case = replace(
        ONE,
        components=(PUMP, replace(PUMP, id="fan")),
        resources=(bench,),
        needs=tuple(lorasp.Need(component=name, resource="bench", hours=40) for name in ("pump", "fan")),
        pins=(Pin(location="site", resource="bench", quantity=1),),
    )

    ordinary, hedged = lorasp.solve(case), lorasp.solve(case, confidence=0.95)

    assert [sum(row.action == "repair" for row in result.decisions) for result in (ordinary, hedged)] == [2, 1]
    assert hedged.chance >= 0.95


def test_a_chance_that_the_fitted_backorders_overstate_is_told_of_or_made_up_for():
    case = uncertain("tiny", 1.2)
    quick = Request(confidence=0.9, evaluation="metric")

    told, made_up = (solve_case(case, replace(quick, make_exact=wanted)) for wanted in (False, True))

    assert study_confidence(case, told.plan, formula="exact", draws=1000).chance < 0.88
    assert any("points lower" in warning for warning in told.warnings)
    assert study_confidence(case, made_up.plan, formula="exact", draws=1000).chance > 0.88


def test_decisions_are_hedged_too():
    # Buying takes a day and costs a little more, which pays only once the repair pipeline needs many more spares.
    case = replace(ONE, components=(replace(PUMP, discard_cost=19, purchase_days=1, mtbf_error_factor=5),))

    assert lorasp.solve(case).decisions[0].action == "repair"
    assert lorasp.solve(case, confidence=0.95).decisions[0].action == "discard"


def test_a_case_without_factors_is_told_what_to_enter():
    case = replace(ONE, settings=Settings())

    for attempt in (lambda: lorasp.solve(case, confidence=0.9), lambda: study_confidence(case, stocking(4))):
        with pytest.raises(InputError, match="Give it an MTBF error factor"):
            attempt()


def test_a_confidence_out_of_reach_names_the_chance_that_is_not():
    case = replace(ONE, pins=(Pin(location="site", component="pump", quantity=4),))

    with pytest.raises(UnreachableTargetError, match=r"90% is out of reach.*Lower the confidence") as caught:
        lorasp.solve(case, confidence=0.9)

    assert caught.value.reachable == pytest.approx(chance_of_one(4), abs=0.06)


@pytest.mark.parametrize(
    "arguments", [{"confidence": 1}, {"confidence": 90}, {"confidence": 0}, {"budget": 500}, {"method": "lora"}]
)
def test_a_confidence_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(InputError, match="confidence"):
        lorasp.solve(ONE, **{"confidence": 0.9} | arguments)


def test_a_run_that_is_stopped_before_hedging_says_that_it_lacks_the_confidence():
    seen = []

    result = lorasp.solve(
        ONE,
        confidence=0.99,
        stop=lambda: "Drawing failure rates" in seen,
        on_progress=lambda news: seen.append(news.message),
    )

    assert result.status == "stopped"
    assert "under the 99% that was asked" in summary_of(Findings(result)).paragraph


def test_the_seed_decides_the_figures_and_the_workers_do_not():
    one, three, other = (
        study_confidence(ONE, stocking(4), draws=1000, seed=seed, workers=workers)
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )

    assert one == three
    assert one.cost != other.cost


def test_a_stopped_study_keeps_its_draws():
    news = []

    study = study_confidence(
        ONE, stocking(4), draws=10**6, workers=1, stop=lambda: len(news) > 2, on_progress=news.append
    )

    assert 0 < study.draws < 10**6
    assert study.stopped
    assert "stopped early" in confidence_check(study).explanation


def test_the_part_with_the_widest_factor_matters_most_and_the_band_encloses_the_frontier():
    twins = tuple(replace(PUMP, id=name, mtbf_error_factor=factor) for name, factor in (("a", 1.5), ("b", 4), ("c", 1)))
    case = replace(ONE, components=twins)
    result = lorasp.solve(case, frontier=True)

    study = study_confidence(case, result.plan, frontier=[point.plan for point in result.frontier], draws=200)

    assert [item.part for item in study.items] == ["b", "a"]
    assert study.band[0].cost.entered == pytest.approx(result.frontier[0].cost)
    assert all(low < entered < high for entered, _, low, _, high in (point.availability for point in study.band))


def test_a_hedged_run_and_its_study_are_saved_and_follow_a_rename(tmp_path):
    result = lorasp.solve(ONE, confidence=0.9)
    dossier = Dossier(content=ONE, confidence=study_confidence(ONE, result.plan, draws=200))
    dossier = dossier.with_result(result).asking_for(result)

    save_dossier(dossier, tmp_path / "one.lorasp")
    renamed = load_dossier(tmp_path / "one.lorasp").with_content(replace(ONE, components=(replace(PUMP, id="fan"),)))

    assert load_dossier(tmp_path / "one.lorasp") == dossier
    assert renamed.confidence_of(renamed.current).items[0].part == "fan"
    asked_again = replace(dossier, question=replace(dossier.question, confidence=0.8))
    assert asked_again.outdated(result) == "the confidence has changed"


def test_the_commands_give_the_chance(tmp_path, capsys):
    case, plan = str(tmp_path / "case.lorasp"), str(tmp_path / "plan.json")
    lorasp.save(ONE, case)

    assert main(["solve", case, "--confidence", "90%", "-o", plan, "--json"]) == 0
    solved = json.loads(capsys.readouterr().out)
    assert main(["confidence", case, plan, "--json"]) == 0
    studied = json.loads(capsys.readouterr().out)
    assert main(["confidence", case, plan, "--frontier", "-o", str(tmp_path / "study.xlsx")]) == 0

    expected = chance_of_one(solved["stock"][0]["quantity"])
    assert (solved["chance"], studied["chance"]) == pytest.approx((expected, expected), abs=0.015)
    assert "Risk along the frontier" in capsys.readouterr().out
    assert main(["confidence", case, plan, "--draws", "3"]) == 2
    assert main(["confidence", str(reference.CASES / "tiny.lorasp"), str(reference.CASES / "tiny.plan.json")]) == 2


def test_a_dask_scheduler_draws_what_this_computer_draws():
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        shared = study_confidence(ONE, stocking(4), draws=400, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 0
    assert shared == study_confidence(ONE, stocking(4), draws=400)
