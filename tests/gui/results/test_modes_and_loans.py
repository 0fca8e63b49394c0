from dataclasses import replace
from functools import cache

import pytest

import lorasp
from lorasp.case.plan import NotLent
from lorasp.case.tables import Component, Pin
from lorasp.report import prose
from lorasp.results.request import Request
from lorasp_gui.results.pin_dialog import PinDialog
from lorasp_gui.results.today_dialog import TodayDialog
from tests import reference
from tests.gui.results.driving import column, shown
from tests.report.test_content import written
from tests.results.test_tables_and_wording import planned

RESET = Component(id="A/reset", parent="A", mode="in_place", mtbf_hours=90000, repair_cost=20)


@cache
def with_modes():
    case = reference.case("modes-tiny")
    return lorasp.solve(replace(case, components=(*case.components, RESET)))


@cache
def with_loans():
    return lorasp.solve(reference.case("lending-tiny"))


def select_mode(page, place):
    lines = page.tabs.decisions.lines
    page.tabs.decisions.setCurrentIndex(lines.index(place, 0, lines.index(0, 0)))


def offered(box):
    return [box.itemData(number) for number in range(box.count())]


def test_each_mode_has_its_decision_under_its_lru_and_the_causes_add_up(open_page):
    page, result = open_page(with_modes()), with_modes()
    lines = page.tabs.decisions.lines
    rows = [[lines.index(row, at, lines.index(0, 0)).data() for at in range(5)] for row in range(3)]
    assert [(row[0], row[2]) for row in rows[1:]] == [("A/fuse", "repair at yard"), ("A/reset", "repair in place")]
    assert "spare" in lines.index(0, 3).data() and not any("spare" in cell for row in rows for cell in row)

    assert sum(column(shown(page, "By cause"), "Total")) == pytest.approx(result.cost.variable)
    text = written(result)
    assert all(words in text for words in ("Cost by cause", "2 LRUs", "3 modes", "A/fuse", "That leaves 2 candidates"))


def test_why_and_what_if_work_on_a_mode(open_page, settle):
    page = open_page(with_modes())
    page.document.ask(Request())
    select_mode(page, 2)
    page.commands.why.trigger()
    assert "no decision" in page.why.view.empty_text and not page.context.is_busy

    select_mode(page, 1)
    page.commands.why.trigger()
    settle(page.context)
    assert page.why.answer.component == "A/fuse" and len(page.why.answer.alternatives) == 4

    page.commands.pin.trigger()
    dialog = page.findChild(PinDialog)
    assert offered(dialog.item) == ["A", "A/sound", "A/fuse", "B"]
    assert dialog.pins == [Pin(component="A/fuse", location="yard", action="repair")]
    dialog.kind.setCurrentIndex(dialog.kind.findData("stock"))
    assert offered(dialog.item) == ["A", "B"]


def test_todays_plan_has_decisions_for_modes_and_stock_for_parts(open_page):
    page = open_page(with_modes())
    page.commands.today.trigger()
    dialog = page.findChild(TodayDialog)
    rows = [[item.id for item in grid.lines.items] for grid in (dialog.policy, dialog.stock, dialog.loans)]
    assert rows == [["A", "A/sound", "A/fuse", "B"], ["A", "B"], []]


def test_results_and_report_say_what_lending_saves_and_who_borrows(open_page):
    page, result = open_page(with_loans()), with_loans()
    boxes = shown(page, "On the network").diagram.boxes

    assert "Lending saves" in shown(page, "Checks").notes.text()
    assert sum(column(shown(page, "Loans by site"), "Loans")) == pytest.approx(result.loans_per_year)
    assert "A" in column(shown(page, "Lent parts"), "Component")
    borrowing = [box.location.id for box in boxes.values() if "Borrows" in str(box.notes)]
    assert borrowing == ["yard", "outpost"]
    text = written(result)
    assert text.count("Lending saves") == 2 and "Loans by site" in text and "Lent parts" in text


def test_todays_plan_keeps_what_is_not_lent(open_page, settle):
    page = open_page(planned("lending-tiny"))
    page.commands.today.trigger()
    dialog = page.findChild(TodayDialog)
    dialog.stock.paste("B\tyard\t1\n")
    dialog.loans.paste("A\tdepot\tno\nB\tdepot\tyes\n")
    dialog.confirm_button.click()
    settle(page.context)
    assert page.today.today.not_lent == (NotLent("A", "depot"),)
    assert {row.component for row in page.today.today.evaluation.loans} == {"B"}

    page.commands.today.trigger()
    assert page.findChildren(TodayDialog)[-1].plan.not_lent == (NotLent("A", "depot"),)


def test_shelves_under_their_least_fill_rate_are_listed(open_page):
    result = planned("demand-tiny", min_fill_rate=0.9999)
    page = open_page(result)
    assert len(shown(page, "Under the least fill rate").table.rows) == len(result.evaluation.underfilled) > 0


@pytest.mark.parametrize(
    ("name", "untrue", "true"),
    [
        ("demand", ("one at a time", "at once, one for one"), ("lumps", "reorder point", "criticality", "fill rate")),
        ("modes-tiny", ("routes all the units",), ("Each failure mode",)),
        ("lending-tiny", ("no lateral",), ("lending group",)),
    ],
)
def test_the_assumptions_are_true_of_the_case(name, untrue, true):
    plain, special = (" ".join(prose.assumptions(planned(case))) for case in ("testers-tiny", name))
    assert all(words in plain and words not in special for words in untrue)
    assert all(words in special and words not in plain for words in true)
