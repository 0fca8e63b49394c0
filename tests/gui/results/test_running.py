from dataclasses import replace

import pytest
from PySide6.QtWidgets import QFileDialog, QPushButton

import lorasp
from lorasp.case.tables import Case, Component, Location, Option
from lorasp.results.request import Request
from lorasp_gui import theme
from lorasp_gui.document import Document
from lorasp_gui.results import curves, feedback
from lorasp_gui.results.bar_charts import BarChart
from lorasp_gui.results.plan_tabs import TableView
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.widgets import save_dialog
from lorasp_resources import example_path
from tests import reference
from tests.gui.results.driving import LEFT, click_row, column, offered_views, shown, shown_tabs, solved, tile


def test_rows_and_curves_arrive_before_the_run_ends(window, qtbot, settle):
    window.show_document(Document(reference.case("tiny")))
    page, context, seen = window.workspace.build_page("Results"), window.context, []

    live_costs = []

    def look(_progress):
        if page.run_timer.isActive():
            page.run_timer.timeout.emit()  # On so small a case the run would end before the next refresh is due.
        assert context.document.result is None
        drawn = {name for name, line in page.plot.lines.items() if line.xData is not None and len(line.xData)}
        live_costs.append(tile(page, "cost").text)
        seen.append((len(page.run_view.steps.table.rows), drawn))

    context.run_progress.connect(look)
    qtbot.mouseClick(window.toolbar.run_button, LEFT)
    settle(context)

    result = context.document.result
    assert page.isVisible()
    assert {rows for rows, _ in seen} >= set(range(1, len(result.iterations) + 2))
    first_seen = {name: next(n for n, (_, drawn) in enumerate(seen) if name in drawn) for name in seen[-1][1]}
    assert first_seen[curves.SEQUENTIAL] < first_seen[curves.ITERATIONS] < first_seen[curves.FRONTIER]
    steps = column(page.run_view.steps, "Step")
    assert (steps[0], steps[-1]) == ("Usual practice", "Optimise together")
    assert column(page.run_view.steps, "Saving")[-1] == pytest.approx(result.saving_over("sequential"))
    assert tile(page, "cost").text == f"{result.cost.total:,.0f}"
    assert tile(page, "availability").remark == "Meets the target of 95%"
    assert any(cost[0].isdigit() for cost in live_costs)


@pytest.mark.parametrize("is_large", [False, True])
def test_selecting_an_iteration_shows_table_1_of_the_paper(open_page, settle, monkeypatch, is_large):
    monkeypatch.setattr(feedback, "MOST_PAIRS_AT_ONCE", 0 if is_large else 100)
    page = open_page(lorasp.solve(lorasp.load(example_path("radar")), "iterative"))
    click_row(page.run_view.steps, 0)
    assert page.context.is_busy == is_large
    settle(page.context)

    view = page.panel.front
    lines = list(zip(*(column(view, label) for label in ("Component", "Total", "Choice")), strict=True))
    assert sorted(cost for _, cost, choice in lines if choice) == pytest.approx([22_000, 30_000])
    assert set(column(view, "Spares, as assumed")) == {0}
    fed_back = zip(column(view, "Spares, for the next round"), column(view, "Choice"), strict=True)
    assert sum(cost for cost, choice in fed_back if choice) == pytest.approx(page.run.iterations[0].actual_holding)


def test_a_tab_is_filled_when_it_comes_to_the_front(page):
    assert not page.findChildren(BarChart) and not page.findChildren(TableView)
    assert sum(column(shown(page, "By location"), "Holding cost")) == pytest.approx(solved().cost.holding)


def test_every_tab_shows_a_lora_and_survives_a_change_of_theme(open_page, qtbot):
    page = open_page(lorasp.solve(reference.case("tiny"), "lora"))
    assert shown_tabs(page) == ["Where to repair", "What to install", "What it costs", "How sure is this?"]
    for title in offered_views(page):
        shown(page, title)
    try:
        theme.apply("dark")
        qtbot.waitUntil(lambda: page.plot.backgroundBrush().color().lightness() < 50)
        page.grab()
    finally:
        theme.apply("light")
    assert tile(page, "cost").remark == "Without spares"
    assert "Holding spares" not in column(shown(page, "By kind"), "Kind")
    assert not page.plot.target_line.isVisible()


def test_the_filter_keeps_a_component_with_those_above_it(page, qtbot):
    qtbot.keyClicks(page.tabs.filter, "c8")
    tree = page.tabs.decisions.lines
    assert (tree.size, tree.index(0, 0).data(), tree.index(0, 0, tree.index(0, 0)).data()) == (2, "C1", "C8")


def test_an_edit_marks_the_result_out_of_date_until_it_is_undone(page):
    page.document.edit(page.document.content.with_target(0.9), "Change target")
    assert page.header.run_button.isVisible()
    page.document.undo_stack.undo()
    assert not page.header.run_button.isVisible()


def test_warnings_take_one_line_and_can_be_read_whole(open_page):
    warnings = ["<b>Mind this</b>.", "And this. " * 40]
    page = open_page(replace(solved(), warnings=tuple(warnings)))
    assert page.header.warning.text.startswith("<b>Mind this</b>. And this.") and len(page.header.warning.text) < 200
    page.header.more_button.click()
    assert column(page.panel.front, "Warning") == warnings


def test_a_run_that_fails_brings_back_the_result_before_it(page, settle):
    page.context.run(Request(budget=1.0))
    settle(page.context)
    assert page.context.errors
    assert page.run is solved()
    assert column(page.run_view.steps, "Step")[-1] == "Optimise together"


def test_one_click_brings_an_abandoned_site_up_to_the_target(open_page, qtbot, settle):
    sites = {"parent": "depot", "return_days": 0, "discards": False}
    case = Case(
        locations=(
            Location(id="depot"),
            Location(id="home", systems=60, ship_days=1, **sites),
            Location(id="island", systems=1, ship_days=100, **sites),
        ),
        components=(Component(id="pump", mtbf_hours=8760, price=1e5, repair_cost=10, repair_days=5, purchase_days=90),),
        options=tuple(Option(component="pump", location=s, action="repair", allowed=False) for s in ("home", "island")),
    )
    page = open_page(lorasp.solve(case))
    assert "Far below the target: island" in page.header.warning.text
    page.document.ask(Request())
    qtbot.mouseClick(page.header.raise_button, LEFT)
    settle(page.context)

    assert [row.min_availability for row in page.document.content.locations] == [None, None, 0.95]
    assert {site.location: site.availability for site in page.run.evaluation.sites}["island"] >= 0.95
    assert not page.header.raise_button.isVisible()


def test_the_exported_workbook_holds_the_case_and_reads_back_as_todays_plan(page, settle, monkeypatch, tmp_path):
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "plan.xlsx")
    page.commands.excel.trigger()
    settle(page.context)
    assert lorasp.load(tmp_path / "plan.xlsx").components == solved().case.components

    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "plan.xlsx"), ""))
    page.commands.today.trigger()
    dialog = page.findChild(TodayDialog)
    next(button for button in dialog.findChildren(QPushButton) if button.text().startswith("Read")).click()
    settle(page.context)
    dialog.confirm_button.click()
    settle(page.context)
    assert page.today.today.plan == solved().plan


def test_the_notes_count_the_inputs_that_are_guesses(open_page):
    first, *others = solved().case.components
    case = replace(solved().case, components=(replace(first, guessed="price, repair_days"), *others))
    assert "2 guessed inputs" in shown(open_page(replace(solved(), case=case)), "Checks").notes.text()
