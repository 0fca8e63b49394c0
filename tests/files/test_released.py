"""Files as released versions wrote them. They are never written again: every later release must open them whole.

Those of format version 3 have test_version_3.py.
"""

import json
from pathlib import Path

import openpyxl
import pytest

import lorasp
from lorasp.case.subjects import Subject, subjects_used
from lorasp.files.documents import load_document
from lorasp.files.dossier_file import load_dossier
from lorasp.files.kinds import check_document
from lorasp.files.mappings import to_mapping
from lorasp.files.plan_files import load_plan
from lorasp.files.saved_runs import split_runs
from tests import reference

RELEASED = Path(__file__).parents[1] / "data" / "released"


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
@pytest.mark.parametrize("name", ["case-1", "case-2", "study-1"])
def test_a_released_file_opens_with_every_value(name, ending):
    stored = json.loads((RELEASED / f"{name}.lorasp").read_bytes())

    document = load_document(RELEASED / f"{name}.{ending}")

    assert to_mapping(document) | {"version": stored["version"]} == stored
    assert all(
        document.rows(table) for table in stored.keys() - {"format", "version", "extra", "saved_runs", "saved_work"}
    )
    assert [problem for problem in check_document(document) if problem.is_error] == []


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
@pytest.mark.parametrize("name", ["case-1", "case-2"])
def test_a_released_saved_run_still_holds_its_plan(name, ending):
    case, (run,) = split_runs(lorasp.load(RELEASED / f"{name}.{ending}"))

    assert run.name == "Baseline"
    assert lorasp.evaluate(case, run.result).cost.total == pytest.approx(run.result.cost.total)


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
def test_version_2_keeps_own_columns_apart_and_holds_testers_and_a_simulation(ending):
    dossier = load_dossier(RELEASED / f"case-2.{ending}")

    case, (run,) = dossier.content, dossier.runs
    assert (case.components[0].owned, case.components[0].extra["owned"]) == (3, "by the navy")
    assert list(case.extra) == ["deployments"]
    assert ("R0", "depot", 2) in run.result.plan.resources
    assert dossier.simulation_of(run.result).system_types[0].system_type == "Mk2"


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_results_workbook_opens_as_its_case_and_as_its_plan(version):
    case, (run,) = split_runs(lorasp.load(RELEASED / f"case-{version}.lorasp"))
    path = RELEASED / f"results-{version}.xlsx"

    assert lorasp.load(path) == run.result.case
    assert lorasp.evaluate(case, load_plan(path)) == lorasp.evaluate(case, run.result.plan)
    assert load_plan(path).resources == run.result.plan.resources


NAMESAKES = {"criticality": 0.5, "order_quantity": 10, "mode": "failure", "min_fill_rate": 0.9, "Criticality": "A"}


@pytest.mark.parametrize("form", ["lorasp", "xlsx", "without the hidden sheet"])
@pytest.mark.parametrize("version", [1, 2])
def test_own_columns_with_the_names_of_version_3_stay_own_and_change_no_result(tmp_path, version, form):
    """The file of version 2 counts in km, which gives its workbook other headers."""
    path = RELEASED / f"namesakes-{version}.{'lorasp' if form == 'lorasp' else 'xlsx'}"
    if form.startswith("without"):
        path = without_hidden_sheet(path, tmp_path)

    case = again = lorasp.load(path)

    assert subjects_used(case) == ((Subject.USAGE,) if version == 2 else ())
    assert all(sorted(row.extra.values(), key=str) == sorted(NAMESAKES.values(), key=str) for row in case.components)
    assert case.components[0].extra["order_quantity"] == 10
    for name in ("a.xlsx", "b.lorasp", "c.xlsx"):
        lorasp.save(again, tmp_path / name)
        again = lorasp.load(tmp_path / name)
        assert again == case
    assert subjects_used(lorasp.load(without_hidden_sheet(tmp_path / "c.xlsx", tmp_path))) == subjects_used(case)
    own, plain = (lorasp.evaluate(item, reference.plan("tiny")) for item in (again, reference.case("tiny")))
    assert (own.cost.total, own.availability) == pytest.approx((plain.cost.total, plain.availability), rel=1e-12)


@pytest.mark.parametrize("values", [{"criticality": 0.5}, {"order_quantity": 4}, {"mode": "failure"}])
def test_a_workbook_of_version_3_keeps_its_fields_without_the_hidden_sheet(tmp_path, values):
    case = lorasp.Case(components=[lorasp.Component(id="A", **values)])
    lorasp.save(case, tmp_path / "new.xlsx")

    assert lorasp.load(without_hidden_sheet(tmp_path / "new.xlsx", tmp_path)) == case


def without_hidden_sheet(path, folder):
    workbook = openpyxl.load_workbook(path)
    workbook.remove(workbook["LORASP"])
    workbook.save(folder / "plain.xlsx")
    return folder / "plain.xlsx"
