import json
from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

import lorasp
from example_sources import city_trams
from lorasp.case.editing.cells import set_cells
from lorasp.case.plan import Plan, Stock
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier, save_dossier
from lorasp.files.workbook.results import write_result_workbook
from lorasp.results.request import Request
from lorasp.studies.dossier import Dossier
from lorasp.studies.findings import findings_of
from lorasp.studies.history.back_test import back_test
from lorasp.studies.history.history_fit import fitted
from lorasp.studies.plan_checks import back_test_check
from lorasp.studies.today import evaluated_today, proposed_today, with_todays_stock
from lorasp_resources import example_history, example_path, manual_folder
from tests.studies.history.test_history_fit import case_of, history_of, lru, lumpy_fleet

MANUAL = manual_folder() / "reference" / "studies.md"
TRAMS = [str(example_path("city-trams")), str(example_history("City trams"))]


def tried(case, history, *arguments):
    fit = fitted(case, history)
    return back_test(fit.case, fit.kept, Request(), *arguments)


@pytest.mark.parametrize("drift", [0, 0.08])
def test_the_fitted_plan_keeps_its_promise_and_one_that_ignores_lumps_does_not(drift):
    fit, naive = tried(*lumpy_fleet(1, parts=1000, drift=drift)).plans

    assert min(fit.fill_rate.promised, naive.fill_rate.promised) >= 0.95
    assert fit.fill_rate.replayed == pytest.approx(fit.fill_rate.promised, abs=0.03)
    assert naive.fill_rate.replayed < 0.7


def test_nothing_of_the_later_part_reaches_the_plan():
    case, history = lumpy_fleet(2, parts=20)
    case = set_cells(case, "components", {0: {"mtbf_hours": 2000}})
    grown = (row._replace(quantity=row.quantity * 9) if row.period >= 36 else row for row in history.removals)

    tests = [tried(case, own) for own in (history, replace(history, removals=tuple(grown)))]

    usual, surprised = (test.plans[0] for test in tests)
    alone = lorasp.solve(fitted(case, history.between(None, history.periods[36].start)).case)
    assert usual.cost == surprised.cost == pytest.approx(alone.cost.total)
    assert surprised.fill_rate.replayed < usual.fill_rate.replayed - 0.2
    assert "fit from a later date" in " ".join(tests[1].warnings)


def test_todays_stock_and_the_parts_that_fell_shortest():
    case = case_of(lru("pump", name="Pump", repair_days=1, min_fill_rate=0.9))
    history = history_of({"pump": [1, 0, 1, 0, 1, 0, 1, 0, 0, 10]})
    today = replace(lorasp.solve(fitted(case, history).case).plan, stock=(Stock("pump", "store", 4),))

    test = tried(case, history, history.periods[6].start, today)

    assert [(plan.name, plan.fill_rate.replayed) for plan in test.plans] == [
        ("Fitted plan", pytest.approx(2 / 11)),
        ("Today's stock", pytest.approx(5 / 11)),
    ]
    (pump,) = test.parts
    assert (pump.name, pump.stock, pump.expected, pump.demanded, pump.short) == ("Pump", 1, pytest.approx(2), 11, 9)
    with pytest.raises(lorasp.InputError, match="nothing to fit, or nothing to replay"):
        tried(case, history, history.periods[-1].end)


def test_the_example_goes_from_its_history_to_a_back_test_in_the_results_workbook(tmp_path, capsys):
    assert example_history("City trams").read_text() == city_trams.history()
    early, whole, book = (str(tmp_path / name) for name in ("early.lorasp", "whole.lorasp", "results.xlsx"))
    assert main(["history", *TRAMS, "--until", "2023-12", "-o", early]) == 0
    assert "Ratio to plan with" in capsys.readouterr().out

    assert main(["history", early, TRAMS[1], "--back-test", "--until", "2023-12", "--json", "-o", whole]) == 0

    found = json.loads(capsys.readouterr().out)
    assert [key for key in found if f"`{key}`" not in MANUAL.read_text(encoding="utf-8")] == []
    assert found["split"] == "2024-01-01"
    assert found["cost"] == pytest.approx(lorasp.solve(lorasp.load(early)).cost.total)
    assert found["fill_rate"]["replayed"] > found["plans"][1]["fill_rate"]["replayed"] + 0.1
    dossier = load_dossier(whole)
    assert len(dossier.history.periods) == 60
    write_result_workbook(findings_of(dossier, lorasp.solve(dossier.content), None), book)
    assert "Fitted plan" in [row[0] for row in openpyxl.load_workbook(book)["Checks"].values]


def test_the_trams_give_what_the_manual_says_at_each_step(tmp_path):
    page = " ".join((manual_folder() / "history.md").read_text(encoding="utf-8").split())
    assert main(["history", *TRAMS, "--back-test", "-o", str(tmp_path / "trams.lorasp")]) == 0

    dossier = load_dossier(tmp_path / "trams.lorasp")

    before, after = ({row.name: row for row in case.components} for case in (lorasp.load(TRAMS[0]), dossier.content))
    entered, seen = (round(rows["Brake disc"].mtbf_hours, -3) for rows in (before, after))
    assert f"lasts about {seen:,.0f} hours and not the {entered:,.0f}" in page
    assert after["Brake pad"].variance_to_mean > 50
    assert after["Traction inverter"].filled("variance_to_mean") == 1
    test = dossier.back_test
    assert f"**Plan with data until** at {test.split - timedelta(1)}" in page
    assert f"Read the verdict, **{back_test_check(test).verdict}**" in page
    (fit, naive), worst = test.plans, test.parts[0]
    assert 0 < fit.fill_rate.replayed - fit.fill_rate.promised < 0.05
    assert all(part.fill_rate.replayed < part.fill_rate.promised for part in test.parts)
    assert naive.cost < fit.cost
    assert naive.fill_rate.promised > 0.9
    assert naive.fill_rate.replayed == pytest.approx(1 / 4, abs=0.05)
    assert (worst.name, worst.demanded / worst.expected) == ("Ticket validator", pytest.approx(2, abs=0.25))


def test_a_back_test_is_out_of_date_once_todays_stock_changes(tmp_path):
    history = history_of({"pump": [1, 0, 1, 0, 1, 0, 1, 0, 0, 10]})
    fit = fitted(case_of(lru("pump", repair_days=1, min_fill_rate=0.9)), history)
    dossier = Dossier(content=fit.case, history=fit.kept, today_draft=Plan(stock=(Stock("pump", "store", 4),)))
    dossier = dossier.with_today(evaluated_today(fit.case, proposed_today(dossier)))
    test = back_test(fit.case, fit.kept, dossier.request, None, dossier.today.plan)
    save_dossier(replace(dossier, back_test=test), tmp_path / "case.lorasp")

    dossier = load_dossier(tmp_path / "case.lorasp")

    assert not dossier.outdated(dossier.back_test)
    for changed in (with_todays_stock(dossier, [Stock("pump", "store", 5)]), dossier.today.plan):
        assert "today's plan" in dossier.with_today(changed).outdated(dossier.back_test)


@pytest.mark.parametrize(("since", "is_told"), [("2023-12", True), ("2024-01", False)])
def test_a_replay_of_months_that_were_fitted_says_so(tmp_path, capsys, since, is_told):
    early, plan = str(tmp_path / "early.lorasp"), str(tmp_path / "plan.json")
    assert main(["history", *TRAMS, "--until", "2023-12", "-o", early]) == 0
    assert main(["solve", early, "--method", "sequential", "-o", plan]) == 0

    assert main(["simulate", early, plan, "--history", TRAMS[1], "--from", since]) == 0

    assert ("For a fair test, replay from 2024-01-01" in capsys.readouterr().out) == is_told
