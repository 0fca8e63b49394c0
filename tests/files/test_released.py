"""Files as released versions wrote them. They are never written again: every later release must open them whole."""

import json
from pathlib import Path

import pytest

import lorasp
from lorasp.files.documents import load_document
from lorasp.files.kinds import check_document
from lorasp.files.mappings import to_mapping
from lorasp.files.result_json import split_runs

RELEASED = Path(__file__).parents[1] / "data" / "released"


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
@pytest.mark.parametrize("name", ["case-1", "study-1"])
def test_a_released_file_opens_with_every_value(name, ending):
    stored = json.loads((RELEASED / f"{name}.lorasp").read_bytes())

    document = load_document(RELEASED / f"{name}.{ending}")

    assert to_mapping(document) | {"version": 1} == stored
    assert all(document.rows(table) for table in stored.keys() - {"format", "version", "saved_runs"})
    assert [problem for problem in check_document(document) if problem.is_error] == []


@pytest.mark.parametrize("ending", ["lorasp", "xlsx"])
def test_a_released_saved_run_still_holds_its_plan(ending):
    case, (run,) = split_runs(lorasp.load(RELEASED / f"case-1.{ending}"))

    assert run.name == "Baseline"
    assert lorasp.evaluate(case, run.result).cost.total == pytest.approx(run.result.cost.total)
