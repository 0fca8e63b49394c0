import json
from dataclasses import replace

import openpyxl
import pytest

from lorasp.cli.main import main
from lorasp.files.documents import load_document, save_document
from lorasp.pooling.result import METHODS
from lorasp_resources import example_path
from tests import reference
from tests.pooling.studies import ANSWERS, airports, line_of


@pytest.fixture
def path(tmp_path):
    save_document(airports("2", "4"), tmp_path / "study.lorasp")
    return str(tmp_path / "study.lorasp")


@pytest.mark.parametrize("method", METHODS)
def test_json_holds_each_items_optimum(path, method, capsys):
    assert main(["pool", path, "--method", method, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)

    assert [item["id"] for item in printed["items"]] == ["2", "4"] and printed["seconds"] >= 0
    for item in printed["items"]:
        expected = ANSWERS[item["id"]]["joint"]
        assert item["stock"] == {f"W{n}": spares for n, spares in enumerate(expected["stock"])}
        assert [item["cost"], item["availability"]] == pytest.approx([expected["cost"], expected["availability"]])
        assert item["optimal"] is True and item["chain_solves"] > 0


def test_the_summary_gives_the_allocation_and_the_saving(path, capsys):
    assert main(["pool", path, "--central", "W7"]) == 0
    printed = capsys.readouterr().out

    assert printed.startswith("4,076 EUR a year for 4 spares of 2 items: all proven optimal.")
    assert (
        "1 at W2, 1 at W5, 1 at W7" in printed
        and "around W7, at the same number of units waiting, pooling saves 1,134 EUR" in printed
    )


def test_a_time_limit_is_said_to_leave_items_unproven(path, capsys):
    assert main(["pool", path, "--time-limit", "1e-9", "--target", "99.9%", "--json"]) == 0
    printed = capsys.readouterr()

    assert "2 not proven optimal" in printed.err
    assert [(i["optimal"], i["availability"] >= 0.999) for i in json.loads(printed.out)["items"]] == [(False, True)] * 2


def test_the_results_workbook_has_the_figures_and_opens_as_the_study(path, tmp_path):
    assert main(["pool", path, "-o", str(tmp_path / "out.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")

    assert {"Who supplies whom", "Items", "Cost against availability", "Saving over two echelons"} < {*book.sheetnames}
    assert [cell.value for cell in book["Allocation"][5]] == ["2", 3, *ANSWERS["2"]["joint"]["stock"]]
    assert load_document(tmp_path / "out.xlsx") == airports("2", "4")


@pytest.mark.parametrize("ending", [".lorasp", ".xlsx"])
def test_a_study_survives_a_round_trip(ending, tmp_path):
    study = line_of(2, name="=1+1", extra={"bin": "007"}, target_availability=0.9995)
    study = replace(study, lanes=[*study.lanes, replace(study.lanes[0], from_="W1", to="W0", cost=None)])
    save_document(study, tmp_path / f"study{ending}")

    assert load_document(tmp_path / f"study{ending}") == study


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--central", "Rome"], "no warehouse 'Rome'"),
        (["--target", "99"], "0.99 or"),
        (["-o", "x.pdf"], "End the name"),
    ],
)
def test_a_wrong_argument_is_bad_input(path, arguments, words, capsys):
    assert main(["pool", path, *arguments]) == 2
    assert words in capsys.readouterr().err


def test_a_case_is_no_study(capsys):
    assert main(["pool", str(reference.CASES / "tiny.lorasp")]) == 2
    assert "not a pooling study" in capsys.readouterr().err


def test_the_example_is_the_reference_study_and_says_what_is_invented():
    example = load_document(example_path("airports"))

    assert replace(example, settings=replace(example.settings, note=None)) == airports()
    assert "Table 1" in example.settings.note and "Invented" in example.settings.note
