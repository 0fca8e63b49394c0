import pytest
from PySide6.QtWidgets import QTabBar

from lorasp.files.dossier_file import load_dossier
from lorasp.studies.today import evaluated_today
from lorasp_gui.document import Document
from lorasp_gui.results.runs_dialog import RunsDialog
from tests.gui.results.driving import click_row, column, offered_views, shown
from tests.reference import CASES


@pytest.fixture
def heli(window, qtbot, settle):
    dossier = load_dossier(CASES.parent / "window" / "heli.lorasp")
    window.resize(1366, 768)
    window.show_document(Document(dossier.with_today(evaluated_today(dossier.latest.case, dossier.latest.plan))))
    settle(window.context)
    qtbot.waitUntil(lambda: "Rebalancing" in offered_views(window.workspace.page))
    return window.workspace.page


def test_a_whole_study_has_six_tabs_whatever_is_open_and_fits_a_small_screen(heli, window, qtbot):
    for title in offered_views(heli):
        shown(heli, title)
        assert heli.minimumSizeHint().boundedTo(heli.size()) == heli.minimumSizeHint(), title
    tree = shown(heli, "Decisions")
    heli.commands.pins.trigger()
    click_row(tree, 0)
    qtbot.wait(1)
    assert tree.viewport().height() >= 10 * tree.sizeHintForRow(0) and window.height() == 768
    heli.run_view.steps.select_row(0)

    bars = [bar for bar in heli.findChildren(QTabBar) if bar.isVisible()]
    assert sum(bar.isTabVisible(number) for bar in bars for number in range(bar.count())) == 6
    for front in (heli.options, heli.why, heli.pins):
        assert heli.panel.front is front and tree.isVisible() == (front is not heli.options)
        heli.panel.close_action.trigger()
    assert not heli.panel.isVisible() and heli.run_view.iteration is None and heli.tabs.subject is None


def test_compare_shows_its_rows_without_scroll_bars(heli, qtbot):
    heli.commands.compare.trigger()
    figures = heli.findChild(RunsDialog).figures
    figures.window().resize(1100, 540)  # The screen of these tests is smaller than any real one.
    qtbot.waitUntil(lambda: not (figures.verticalScrollBar().isVisible() or figures.horizontalScrollBar().isVisible()))
    assert figures.isVisible() and len(figures.table.rows) == 3


def test_the_cash_tile_leads_to_the_list_that_adds_up_to_it(page):
    page.browser.select(0)
    (tile := page.header.figures.tiles["cash"]).click()
    assert page.browser.point is None
    assert f"{sum(column(page.tabs.front.rows, 'Cash')):,.0f}" == tile.figure.text


def test_the_filter_finds_a_decision(heli, qtbot):
    qtbot.keyClicks(heli.tabs.filter, "Discard at")
    lines = heli.tabs.decisions.lines
    discarded = {row.component for row in heli.run.decisions if row.action == "discard"}
    found = {lines.components[row].id for rows in lines.children_of.values() for row in rows}
    assert discarded and found == discarded | {row.parent for row in lines.components if row.id in discarded} - {None}


def test_the_filter_leaves_the_answer_to_why_alone(page, qtbot, settle):
    qtbot.keyClicks(page.tabs.filter, "C0")
    click_row(page.tabs.decisions, 0)
    page.commands.why.trigger()
    settle(page.context)
    assert page.why.view.model().rowCount() == len(page.why.answer.alternatives) > 1


def test_sorting_the_alternatives_drops_the_one_to_pin(page, settle):
    click_row(shown(page, "Recommended spares"), 0)
    page.commands.why.trigger()
    settle(page.context)
    page.why.view.select_row(1)
    assert page.why.pin_button.isEnabled()
    page.why.view.model().sort(1)
    assert not page.why.pin_button.isEnabled()
