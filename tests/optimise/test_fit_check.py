import re
from dataclasses import replace
from functools import partial

import numpy as np
import openpyxl
import pytest

import lorasp
from lorasp import Case, Component, Decision, Location, Need, Pin, Plan, Resource, Result, Stock
from lorasp.cli.main import main
from lorasp.files.plan_files import load_plan
from lorasp.model.compiler import build_model
from lorasp.model.plans import solution_of_plan
from lorasp.optimise import fit_check
from lorasp.optimise.fit_check import CUT_SHORT, with_fit_checked
from lorasp.results.request import Request
from lorasp.runtime.running import never
from lorasp.studies import findings
from lorasp.studies.findings import Findings
from lorasp.studies.summary import summary_of
from lorasp.studies.trials import try_solving
from tests import reference

pytestmark = pytest.mark.usefixtures("short_walks")

ANSWERS = reference.CASES.parent / "answers"
# Cases 5 and 3 of github.com/dipsav/skill-assignment, in designs/PSO_results_fullCT: the repairers, and each part's
# rate of failure, rate of repair and stock. Their authors simulated backorders of 0.517 and 0.192.
BUSY_SHOP = (
    5,
    [0.066538, 0.014716, 0.156842, 0.240673, 0.004092, 0.127341, 0.012551, 0.133980, 0.097104, 0.146162],
    [1.187334, 0.018365, 0.124079, 0.364912, 0.099591, 8.742095, 0.169845, 3.304456, 0.093995, 9.199391],
    [4, 3, 11, 17, 1, 16, 2, 7, 8, 10],
)
QUIET_SHOP = (
    10,
    [0.051307, 0.074999, 0.176113, 0.044563, 0.014857, 0.085377, 0.084546, 0.093526, 0.301316, 0.073396],
    [0.668412, 0.026171, 2.329269, 0.087552, 0.035416, 1.206539, 0.149982, 0.279036, 0.563405, 0.069972],
    [1, 7, 2, 4, 2, 1, 3, 6, 6, 3],
)


def workshop(parts, repairers, **site):
    """All repairs are on site, and their whole time is spent with one of the repairers."""
    return Case(
        locations=[Location(id="site", **site)],
        components=[replace(part, price=100, repair_cost=1, purchase_days=999) for part in parts],
        resources=[Resource(id="repairer", cost_per_year=1, hours_per_year=8760)],
        needs=[Need(component=part.id, resource="repairer", hours=24 * part.repair_days) for part in parts],
        pins=[Pin(location="site", resource="repairer", quantity=repairers)],
    )


def standby_pair(target):
    pair = Component(id="pump", quantity=2, required=1, standby=True, mtbf_hours=100, repair_days=10 / 24)
    return workshop([pair], 1, systems=1, stocks_spares=False).with_target(target)


def checked(case, plan, stop=never, **fields):
    fitted, exact = (lorasp.evaluate(case, plan, formula) for formula in ("vari-metric", "exact"))
    fields = {"status": "finished", "target": case.target, "exact_availability": exact.availability} | fields
    return with_fit_checked(Result(case=case, method="joint", evaluation=fitted, **fields), build_model(case), stop)


def site_hopeful():
    return lorasp.load(ANSWERS / "site-hopeful.lorasp"), load_plan(ANSWERS / "site-hopeful.plan.json")


def repair_shop(repairers, failure_rates, repair_rates, stock):
    systems, rates = 100, enumerate(zip(failure_rates, repair_rates, strict=True))
    parts = [Component(id=f"p{n}", mtbf_hours=24 * systems / fail, repair_days=1 / mend) for n, (fail, mend) in rates]
    return workshop(parts, repairers, systems=systems), Plan(
        decisions=tuple(Decision(part.id, "site", "repair") for part in parts),
        stock=tuple(Stock(part.id, "site", spares) for part, spares in zip(parts, stock, strict=True)),
    )


def figures_in(sentence):
    return [float(number) for number in re.search(r"only ([\d.]+)% ± ([\d.]+), not ([\d.]+)%", sentence).groups()]


def test_a_site_that_misses_its_minimum_only_in_the_simulation_is_named():
    case, plan = site_hopeful()

    (warning,) = checked(case, plan).warnings

    simulated, half_width, calculated = figures_in(warning)
    assert (simulated, calculated) == (pytest.approx(96.9, abs=half_width + 0.05), 97.58)
    assert "at 'site0'" in warning
    assert "under its minimum of 97.5%" in warning
    assert checked(case, plan).warnings == (warning,)


@pytest.mark.parametrize(("target", "is_missed"), [(0.99, False), (0.993, True)])
def test_a_standby_pair_with_one_repairer_gets_its_true_availability_told(target, is_missed):
    result = lorasp.solve(standby_pair(target))

    (warning,) = [text for text in result.warnings if "simulation" in text]
    simulated, half_width, calculated = figures_in(warning)
    # Both are down in 0.1² of 1 + 0.1 + 0.1² parts of the time.
    assert simulated == pytest.approx(100 - 1 / 1.11, abs=2 * half_width)
    assert calculated == round(100 * result.availability, 2) == 99.34
    assert ("under its target" in warning) == is_missed


def test_a_busy_published_repair_shop_is_told_to_be_worse_than_the_fit():
    case, plan = repair_shop(*BUSY_SHOP)
    fitted = lorasp.evaluate(case, plan)
    assert fitted.backorders < 0.517 / 1.3

    (warning,) = checked(case, plan).warnings
    at_the_target = checked(case.with_target(fitted.availability), plan)

    downtime = 100 - float(re.search(r"only ([\d.]+)%", warning)[1])  # In percent of 100 systems.
    assert downtime == pytest.approx(0.517, rel=0.1)
    assert "by the exact figure, 99.5" in summary_of(Findings(at_the_target)).headline
    assert at_the_target.warnings == ()  # It is said once.


def test_a_minimum_is_held_against_the_exact_evaluation_where_a_simulation_would_take_too_long(monkeypatch):
    monkeypatch.setattr(fit_check, "MOST_REMOVALS", 100)
    case, plan = repair_shop(*BUSY_SHOP)
    case = replace(case, locations=[replace(case.locations[0], min_availability=0.996)])

    (warning,) = [text for text in checked(case, plan).warnings if "at 'site'" in text]

    assert warning.startswith("By the exact evaluation")
    assert warning.endswith("under its minimum of 99.6%.")


def test_a_settled_simulation_overrules_the_exact_evaluation(monkeypatch):
    monkeypatch.setattr(fit_check, "_simulated", lambda *_: np.linspace(0.0038, 0.0040, 20)[:, None])

    assert checked(*repair_shop(*BUSY_SHOP)).warnings == ()


@pytest.mark.parametrize("days", range(2, 42, 4))
def test_chance_raises_no_alarm_where_the_formulas_are_right_and_every_minimum_is_only_just_met(days):
    """With many systems at a site and repairs on site, the pipelines are Poisson and two never hit one system."""
    unit = Component(id="unit", mtbf_hours=2e6, price=1, repair_cost=1, repair_days=days, purchase_days=1)
    sites = [Location(id=f"site {n}", parent="depot", systems=1_000, ship_days=1) for n in range(12)]
    case = Case(locations=[Location(id="depot"), *sites], components=[unit])
    plan = Plan(
        decisions=tuple(Decision("unit", site.id, "repair") for site in sites),
        stock=tuple(Stock("unit", site.id, 1) for site in sites),
    )
    reached = lorasp.evaluate(case, plan).availability
    case = replace(case, locations=[case.locations[0], *(replace(site, min_availability=reached) for site in sites)])
    downtime = fit_check._simulated(checked(case, plan), solution_of_plan(case, build_model(case), plan)[0], never)
    assert (downtime.mean(axis=0) > 1 - reached).any()  # Some site looks worse than its minimum.

    assert checked(case.with_target(reached), plan).warnings == ()


def test_a_published_shop_for_which_the_fit_errs_on_the_safe_side_gets_no_warning():
    case, plan = repair_shop(*QUIET_SHOP)

    assert lorasp.evaluate(case, plan).backorders > 0.192
    assert checked(case, plan).warnings == ()


def test_a_stop_ends_the_check_and_is_told():
    polls = iter(range(100))

    assert checked(*site_hopeful(), stop=lambda: next(polls) > 5).warnings == (CUT_SHORT,)
    assert next(polls) < 10


def test_nothing_is_simulated_for_a_plain_case_a_stopped_run_or_a_study(monkeypatch):
    monkeypatch.setattr(fit_check, "_simulated", lambda *_: pytest.fail("It simulates."))

    assert lorasp.solve(reference.case("tiny")).warnings == ()
    assert checked(*site_hopeful(), status="time_limit").warnings == ()
    assert try_solving(standby_pair(0.99), Request(), Plan(), never).evaluation


def test_the_terminal_the_json_and_the_workbook_tell_of_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(findings, "appraise", partial(findings.appraise, solved_items=0))  # Estimates are quicker.
    lorasp.save(standby_pair(0.99), tmp_path / "pair.lorasp")
    hopeful = [str(ANSWERS / f"site-hopeful.{ending}") for ending in ("lorasp", "plan.json")]

    assert main(["solve", str(tmp_path / "pair.lorasp"), "--json"]) == 0
    assert main(["report", *hopeful, "-o", str(tmp_path / "site.xlsx")]) == 0

    printed = capsys.readouterr()
    assert "In a short simulation" in printed.out
    assert "warning: In a short simulation" in printed.err
    assert "at 'site0' is only 96.9" in str(list(openpyxl.load_workbook(tmp_path / "site.xlsx")["Summary"].values))
