from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt

from lorasp.pooling.tables import Study, Warehouse
from lorasp_gui.document import Document
from lorasp_gui.pooling.editor_pages import ItemsPage, WarehousesPage
from lorasp_gui.pooling.lanes_dialog import LanesDialog
from lorasp_gui.pooling.pages import PAGES
from lorasp_gui.pooling.results import ResultsPage
from lorasp_gui.pooling.start_dialog import StartDialog, start_from_case
from lorasp_gui.widgets import save_dialog
from tests import reference
from tests.gui.processes import PATIENCE_MS
from tests.pooling.studies import ANSWERS, airports, line_of


@pytest.fixture
def open_page(make_context, qtbot):
    def build(kind, study):
        page = kind(make_context(study))
        qtbot.addWidget(page)
        page.resize(1270, 620)
        page.show()
        return page

    return build


@pytest.fixture
def solved(open_page, settle):
    page = open_page(ResultsPage, airports("1", "2", "4"))
    page.context.run()
    settle(page.context)
    return page


def column(tab, label):
    table = tab.view.table
    return [row[[each.label for each in table.columns].index(label)] for row in table.rows]


def test_a_run_fills_every_tab(solved):
    assert solved.headline.text() == "36,698 EUR a year for 9 spares of 3 items: all proven optimal."
    for number in range(solved.tabs.count()):
        solved.tabs.setCurrentIndex(number)
        assert not solved.grab().isNull()

    assert column(solved.items, "How sure") == ["proven optimal"] * 3
    assert [list(row[2:]) for row in solved.allocation.view.table.rows] == [ANSWERS[n]["joint"]["stock"] for n in "124"]
    assert column(solved.costs, "Holding") == [32_500, 3_000, 1_000] and len(solved.costs.chart.bars) == 4
    assert column(solved.evaluation, "Cost by the simple formula")[0] == pytest.approx(ANSWERS["1"]["product"]["cost"])
    assert solved.context.errors == []


def test_the_curve_and_the_supply_follow_the_chosen_item(solved):
    solved.items.view.select_row(2)
    assert "Item 4" in solved.items.title.text() and [point.spares for point in solved.items.plot.points][:3] == [
        0,
        1,
        2,
    ]

    solved.tabs.setCurrentWidget(solved.supply)
    solved.supply.item.setCurrentText("4")
    solved.supply.item.activated.emit(3)
    assert column(solved.supply, "Region") == ["W5"]
    assert column(solved.supply, "Emergency") == [pytest.approx(ANSWERS["4"]["joint"]["blocking"])]


def test_picking_a_central_warehouse_compares_again(solved, settle):
    solved.tabs.setCurrentWidget(solved.saving)
    before = column(solved.saving, "Saving")

    solved.saving.central.setCurrentText("W16")
    solved.saving.central.activated.emit(16)
    settle(solved.context)

    assert "two echelons around W16" in solved.saving.headline.text() and column(solved.saving, "Saving") != before
    solved.saving.shows_stock.setChecked(True)
    assert solved.saving.view.table.title == "Two-echelon allocation" and not solved.document.result_is_stale


def test_an_edit_marks_the_result_out_of_date_until_it_is_undone(solved):
    solved.document.edit(solved.document.content.with_target(0.9), "Set target")
    assert solved.stale.isVisible()

    solved.document.undo_stack.undo()
    assert not solved.stale.isVisible()


def test_the_results_go_to_excel(solved, settle, tmp_path, monkeypatch):
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "out.xlsx")
    solved.export_action.trigger()
    settle(solved.context)

    assert {"Allocation", "Saving over two echelons"} < set(openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames)


def test_items_arrive_live_and_stop_keeps_the_best_of_the_rest(open_page, settle, qtbot):
    page = open_page(ResultsPage, airports("4", "5"))
    page.method.setCurrentIndex(page.method.findData("enumerate"))
    page.context.run()

    qtbot.waitUntil(lambda: len(page.items.view.table.rows) == 2, timeout=PATIENCE_MS)
    assert page.document.result is None and not page.export_action.isEnabled()
    assert column(page.items, "How sure") == ["proven optimal", "unproven: still searching"]
    page.context.stop()
    settle(page.context)

    assert [item.status for item in page.document.result.items] == ["optimal", "stopped"]
    assert "1 not proven optimal (stopped early)" in page.headline.text()


@pytest.mark.parametrize(
    ("study", "limit", "words"), [(Study(), "", "no warehouses"), (line_of(2), "soon", "Time limit")]
)
def test_a_run_that_cannot_start_says_why(open_page, settle, study, limit, words):
    page = open_page(ResultsPage, study)
    page.time_limit.setText(limit)
    page.context.run()
    settle(page.context)

    assert words in str(page.context.errors[0]) and page.headline.text() == "No results yet"


def test_missing_lanes_are_added_in_one_undo_step(open_page, settle, qtbot):
    study = line_of(2)
    page = open_page(WarehousesPage, replace(study, warehouses=[*study.warehouses, Warehouse(id="new")]))
    page.add_lanes.trigger()
    dialog = page.findChild(LanesDialog)
    assert not dialog.accept_button.isEnabled()

    qtbot.keyClicks(dialog.hours, "2 days")
    qtbot.keyClick(dialog.hours, Qt.Key.Key_Return)
    settle(page.context)

    assert [(lane.to, lane.hours) for lane in page.document.content.lanes] == [("W1", 5), ("new", 48), ("new", 48)]
    assert page.document.problems == () and page.document.undo_stack.count() == 1


def test_a_problem_leads_to_its_cell_and_blanks_show_what_stands_in(open_page, settle):
    page = open_page(ItemsPage, line_of(2, price=0))
    settle(page.context)
    editor = page.editor_of("items")
    labels = [each.field.label for each in editor.grid.columns]

    assert page.reveal(page.document.problems[0]) and labels[editor.view.currentIndex().column()] == "Price"
    assert editor.grid.index(0, labels.index("Target availability")).data().startswith("99")


def test_a_study_starts_from_a_case_in_a_window_of_its_own(window, settle, qtbot):
    window.show_document(Document(reference.case("tiny")))
    start_from_case(window.context, window)
    dialog = window.findChild(StartDialog)
    qtbot.keyClicks(dialog.hours, "12")
    dialog.target.setText("120")
    assert not dialog.accept_button.isEnabled() and "out of range" in dialog.banner.label.text()

    dialog.target.setText("90")
    dialog.accept_button.click()
    qtbot.waitUntil(lambda: len(window.windows) == 2, timeout=PATIENCE_MS)
    first, window = window.windows
    assert first.document.content is reference.case("tiny")
    study = window.document.content
    assert study.target == 0.9 and {lane.hours for lane in study.lanes} == {12}

    for entry in PAGES:
        window.workspace.show_page(entry.name)
    window.context.run()
    settle(window.context)
    assert [item.availability >= 0.9 for item in window.document.result.items] == [True] * len(study.items)
    assert window.document.result.comparison.central == "depot"

    window.show_document(None)
    with qtbot.assertNotEmitted(first.closed):
        window.close()
    assert first.windows == [first]
