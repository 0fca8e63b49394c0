from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import lorasp
from lorasp import Component, Settings
from lorasp.cli.main import main
from lorasp.importing.choices import Choices
from lorasp.importing.field_data import FieldChoices, preview_field_data
from lorasp.importing.preview import preview_import
from lorasp.studies.uncertainty.field_data import Observation, updated
from tests.spreadsheets import doubts, text_file, warnings, workbook_file
from tests.studies.uncertainty.test_confidence import ONE, PUMP, SHAPE

HEADER = "Part;Name;Failures;Running hours\n"


def with_rows(*rows):
    figures = {name: getattr(PUMP, name) for name in ("price", "repair_cost", "repair_days", "purchase_days")}
    return replace(ONE, components=tuple(replace(row, **figures) for row in rows))


ASSEMBLY = with_rows(
    Component(id="top", mtbf_hours=500),
    Component(id="a", parent="top", mtbf_hours=2000, quantity=2),
    Component(id="b", parent="top", mtbf_hours=1000),
)


@pytest.fixture
def preview(tmp_path):
    def read(text, case=ONE, **choices):
        return preview_import(text_file(tmp_path, text, "field.csv"), Choices(**choices), case, as_field_data=True)

    return read


def test_the_new_mtbf_and_factor_are_those_of_bayes_rule_on_a_grid():
    (pump,) = updated(ONE, [Observation(("pump",), 12, 50_000)]).case.components

    rates = np.linspace(1e-7, 1e-3, 100_000)
    belief = stats.gamma.pdf(rates, SHAPE, scale=1 / 8760 / SHAPE) * stats.poisson.pmf(12, rates * 50_000)
    low, high = np.interp([0.05, 0.95], np.cumsum(belief) / belief.sum(), rates)
    assert pump.mtbf_hours == pytest.approx(1 / np.average(rates, weights=belief))
    assert pump.mtbf_error_factor == pytest.approx(np.sqrt(high / low), abs=1e-3)


def test_two_periods_one_after_the_other_give_what_both_give_together():
    first, second = Observation(("pump",), 0, 20_000), Observation(("pump",), 9, 30_000)

    (in_turn,) = updated(updated(ONE, [first]).case, [second]).case.components
    (at_once,) = updated(ONE, [first, second]).case.components

    assert (in_turn.mtbf_hours, in_turn.mtbf_error_factor) == pytest.approx(
        (at_once.mtbf_hours, at_once.mtbf_error_factor), rel=1e-4
    )


def test_an_assemblys_failures_update_its_children_and_they_still_add_up():
    case = updated(ASSEMBLY, [Observation(("top",), 60, 10_000)]).case

    top, a, b = case.components
    assert b.mtbf_hours == pytest.approx(1000 * (SHAPE + 10) / (SHAPE + 30))
    assert 1 / top.mtbf_hours == pytest.approx(2 / a.mtbf_hours + 1 / b.mtbf_hours)
    assert lorasp.check(case) == lorasp.check(ASSEMBLY)


def test_a_childs_failures_are_not_counted_again_in_its_assembly():
    _, a, b = updated(ASSEMBLY, [Observation(("top",), 60, 10_000), Observation(("a",), 55, 20_000)]).case.components

    assert a.mtbf_hours == pytest.approx(2000 * (SHAPE + 10) / (SHAPE + 55))
    assert b.mtbf_hours == pytest.approx(1000 * (SHAPE + 10) / (SHAPE + 5))


def test_a_part_number_updates_all_its_positions_and_other_parts_stay(preview):
    case = with_rows(*(Component(id=name, part_number=part, mtbf_hours=1000) for name, part in ("aX", "bX", "cY")))

    a, b, c = preview(HEADER + "x;Fan;20;10000\n", case).document.components

    assert a.mtbf_hours == b.mtbf_hours == pytest.approx(1000 * (SHAPE + 10) / (SHAPE + 20))
    assert c is case.components[2]


def seen(preview):
    """The failures and the running time in all."""
    return tuple(total.after for total in preview.imported.account.totals)


def test_rows_add_up_and_each_that_cannot_be_used_is_named(preview):
    rows = "pump;;5;20000\npump;;7;30000\nvalve;;1;100\npump;;;100\npump;;1.5;100\npump;;1;-4\npump;;1;8 km\nTotal;;9;9"

    found = preview(f"Field returns 2025\n\n{HEADER}{rows}")

    assert found.document == updated(ONE, [Observation(("pump",), 12, 50_000)]).case
    assert [problem.source.split("!")[1] for problem in found.imported.warnings[1:]] == ["C7", "C8", "D9", "D10"]
    assert "no part 'valve'" in warnings(found.imported)
    assert (found.imported.account.used, len(found.imported.account.read)) == ([4, 5], 10)


FOUR = with_rows(Component(id="pump", quantity=4, mtbf_hours=9000), Component(id="fan", duty=0.5, mtbf_hours=9000))
# A list, and the failures and hours that it gives without a question.
PLAIN = {
    "years": ("Item,No. of failures,Operating years\npump,3,2", (3, 17_520)),
    "months": ("Part,Month,Failures,Hours\npump,2025-01,1,900\npump,2025-02,0,700\npump,2025-03,2,800", (3, 2400)),
    "modes": ("Part,Failure mode,Failures,Hours\npump,Leak,6,9000\npump,Wear,4,9000\nfan,Hum,1,50", (11, 9050)),
    "modes named once": ("Part,Mode,Failures,Hours\npump,Leak,6,9000\n,Wear,4,\nfan,Hum,1,50", (11, 9050)),
    "running totals": (
        "Part,Month,Cumulative failures,Cumulative hours\npump,Mar,4,300\npump,Jan,1,100\npump,Feb,1,200",
        (4, 300),
    ),
    "a meter for each unit": (
        "Part,Serial,Failures,Cumulative hours\npump,A,1,100\npump,A,1,250\npump,B,0,400",
        (2, 650),
    ),
    "the unit's own noun": ("Model,Drive count,Drive days,Drive failures\npump,40,100,3", (3, 2400)),
    "unit hours": ("Part,QPA,Failures,Unit hours\npump,4,3,8000", (3, 8000)),
    "downtime beside it": ("Part,Failures,Downtime hours,Running hours\npump,3,20,8000", (3, 8000)),
}
# A list, words of its one question, an answer that it offers, and the failures and hours then.
ASKED = {
    "downtime": (
        "Part,Failures,Downtime (h),Laufd.\npump,3,20,800",
        "'Downtime (h)'",
        ("columns:hours", ("Laufd.",)),
        (3, 800),
    ),
    "hours of repair": (
        "Part,Repair count,Repair hours,Failures,Laufd. (h)\npump,3,20,3,800",
        "'Repair hours'",
        ("columns:hours", ("Laufd. (h)",)),
        (3, 800),
    ),
    "a code": (
        "Part,Failure code,Running hours\npump,12,900\npump,31,700",
        "each row",
        ("columns:failures", ()),
        (2, 1600),
    ),
    "parts under the word failure": (
        "Failure,Running hours\npump,900\nfan,700",
        "each row",
        ("columns:failures", ()),
        (2, 1600),
    ),
    "two counts": (
        "Part,Failures 2024,Failures 2025,Hours\npump,3,4,100",
        "count the failures",
        ("columns:failures", ("Failures 2025",)),
        (4, 100),
    ),
    "a thousand": (HEADER + "pump;;3;20,000", "can mean", ("decimal", "."), (3, 20_000)),
    "a scale": ("Part;Failures;Usage x 1000\npump;3;20", "'Usage x 1000'", ("columns:hours", ("Usage x 1000",)), None),
    "km": ("Part;Failures;Running (km)\npump;3;20", "is in km", ("units:hours", "days"), (3, 480)),
    "the same hours": (
        "Part,Failures,Hours\npump,6,9000\npump,4,9000",
        "the same",
        ("answers:hours", "once"),
        (10, 9000),
    ),
    "rising hours": (
        "Part,Failures,Hours\npump,1,100\npump,0,250\npump,1,300\npump,0,480",
        "like a meter",
        ("answers:hours", "highest"),
        (2, 480),
    ),
    "a fleet's hours": (
        "Part,QPA,Flight hours,Failures\npump,2,500,3",
        "'QPA'",
        ("answers:running", "each"),
        (3, 1000),
    ),
    "by the case": ("Part,Hours,Failures\npump,500,3\nfan,500,1", "quantity", ("answers:running", "each"), (4, 2250)),
    "sound units": (
        "Part,Finding,Failures,Hours\npump,Confirmed,3,900\npump,No fault found,2,",
        "'Finding'",
        ("where:Finding", ("Confirmed",)),
        (3, 900),
    ),
}


@pytest.mark.parametrize(("text", "expected"), PLAIN.values(), ids=PLAIN)
def test_what_the_list_makes_plain_is_not_asked(preview, text, expected):
    found = preview(text, FOUR)

    assert found.is_settled and seen(found) == expected


@pytest.mark.parametrize(("text", "words", "answer", "expected"), ASKED.values(), ids=ASKED)
def test_what_the_list_leaves_open_gets_one_question(preview, tmp_path, text, words, answer, expected):
    found = preview(text, FOUR)
    (question,) = found.imported.questions
    offered = [*((question.topic, value) for _, value in question.answers), *(entry[1:] for entry in question.filters)]

    answered = preview_import(tmp_path / "field.csv", Choices().answered(*answer), FOUR, as_field_data=True)

    assert found.document is None and words in doubts(found.imported) and answer in offered
    assert (seen(answered) if answered.document else None) == expected


def test_miles_become_km_and_a_bare_mileage_is_asked_about(preview):
    site = replace(ONE.locations[0], operating_hours_per_year=50_000)
    case = replace(ONE, settings=replace(ONE.settings, usage_unit="km"), locations=(site,))

    assert seen(preview("Part,Failures,Mileage (miles)\npump,3,1000", case)) == pytest.approx((3, 1609.344))
    assert "--unit hours=km" in doubts(preview("Part,Failures,Mileage\npump,3,1000", case).imported)


@pytest.mark.parametrize(("header", "columns"), [("Laufd.", {"hours": ("Laufd.",)}), ("Usage", {})])
def test_a_running_time_without_a_unit_is_presumed_to_be_in_the_cases_and_that_is_told(preview, header, columns):
    text = f"Part,Failures,{header}\npump,3,20"

    bare, in_days = preview(text, columns=columns), preview(text, columns=columns, units={"hours": "days"})

    assert bare.document and not bare.is_settled and seen(bare) == (3, 20)
    assert all(words in doubts(bare.imported) for words in (f"'{header}'", "taken: It is in hours", "--unit hours="))
    assert in_days.is_settled and seen(in_days) == (3, 480)
    assert preview(f"{text} h", columns=columns).is_settled


def test_the_released_function_gives_the_new_mtbfs_or_the_open_question(tmp_path):
    path = text_file(tmp_path, "Part,Failures,Laufd. (h)\npump,3,8000")
    update = updated(ONE, [Observation(("pump",), 3, 8000)])

    unsure = preview_field_data(ONE, path, FieldChoices())
    named = preview_field_data(ONE, path, FieldChoices(columns={"hours": "Laufd. (h)"}))

    assert not unsure.table.rows and unsure.case is None and "--column hours=" in str(unsure.obstacles[0])
    assert named.case == update.case and list(named.table.rows) == list(update.table.rows)


def test_sheets_of_like_headers_are_asked_about_and_others_are_named(tmp_path):
    header = ("Part", "Failures", "Hours")
    path = workbook_file(tmp_path, header, ("pump", 1, 50), Later=[header, ("pump", 2, 30)], Notes=[("Read me",)])

    together = preview_import(path, Choices(answers={"sheets": "together"}), ONE, as_field_data=True)

    assert preview_import(path, Choices(), ONE, as_field_data=True).document is None
    assert seen(together) == (3, 80) and "Notes: This sheet is not used" in warnings(together.imported)


@pytest.mark.parametrize(
    ("rows", "told"), [("valve;;1;100", "no column names a part"), ("pump;;1.5;100", "no whole number of failures (1)")]
)
def test_a_list_of_which_no_row_can_be_used_is_an_error(preview, rows, told):
    assert told in str(preview(HEADER + rows).errors[0])


def test_a_case_without_factors_has_nothing_to_update(preview):
    assert "error factor" in str(preview(HEADER + "pump;;3;20000\n", replace(ONE, settings=Settings())).errors[0])


def test_the_command_writes_the_case_only_once_no_question_is_open(tmp_path, capsys):
    lorasp.save(FOUR, case := tmp_path / "case.lorasp")
    path, output = text_file(tmp_path, "Part,Fleet hours,Failures\npump,500,3\nvalve,9,9"), tmp_path / "out.lorasp"
    command = ["history", str(case), str(path), "-o", str(output)]

    assert main(command) == 2 and not output.exists() and "--answer running=each" in capsys.readouterr().err
    assert main([*command, "--answer", "running=each"]) == 0

    printed = capsys.readouterr().out
    assert lorasp.load(output) == updated(FOUR, [Observation(("pump",), 3, 2000)]).case
    assert "Rows read: 2 = 1 used + 1 left out." in printed and "Running time (hours): 2,000." in printed
