"""Nothing that the user made is lost by saving, undoing or renaming, and every view answers the same question."""

import random
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from lorasp.case.editing.cells import set_cells
from lorasp.case.tables import Pin
from lorasp.files.dossier_file import load_dossier
from lorasp.results.request import Request
from lorasp.results.result import SavedRun
from lorasp.studies.dossier import Dossier
from lorasp.studies.pins import with_pins
from lorasp.studies.today import evaluated_today
from lorasp_gui.document import Document
from lorasp_gui.pooling.start_dialog import StartDialog
from lorasp_gui.results.pin_dialog import pin_and_run
from lorasp_gui.results.runs_dialog import RunsDialog
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.widgets import save_dialog
from tests import reference
from tests.gui.dialog_driving import errors_shown
from tests.gui.results.driving import click_row, column, shown, solved
from tests.pooling.studies import line_of

TINY = reference.case("tiny")
TRAM = Path(__file__).parents[1] / "data" / "released" / "tram-1.lorasp"
PIN = Pin(component="C0", location="site", quantity=7)


@pytest.fixture
def page(window, qtbot, monkeypatch):
    """The Results page of a window with a solved case. A run is kept as "Kept"."""
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("Kept", True))
    window.show_document(Document(Dossier(content=solved().case, question=Request(), latest=solved())))
    qtbot.waitUntil(lambda: window.workspace.page.tabs.plan is not None)
    return window.workspace.page


@pytest.fixture
def reopen(window, tmp_path):
    def save_and_open():
        window.document.path = path = tmp_path / "work.lorasp"
        assert window.filing.save() and window.filing.open(path)

    return save_and_open


def set_budget(window, qtbot, text):
    window.toolbar.aim.setCurrentIndex(1)
    window.toolbar.budget.setText(text)
    qtbot.keyClick(window.toolbar.budget, Qt.Key.Key_Return)


def rename(document, table, old, new):
    number = [row.id for row in document.content.rows(table)].index(old)
    document.edit(set_cells(document.content, table, {number: {"id": new}}), "Rename")


def test_a_budget_is_the_question_for_the_plot_the_studies_and_the_file(page, window, qtbot, settle, reopen):
    budget = round(0.9 * solved().cost.total)
    set_budget(window, qtbot, str(budget))
    assert page.header.warning.text == "Since this run the aim has changed."
    window.run()
    settle(window.context)
    result = window.document.result
    assert page.plot.budget_line.isVisible() and page.plot.budget_line.value() == budget
    assert not page.plot.target_line.isVisible()

    studies = window.workspace.build_page("Studies")
    for name, tick in studies.sensitivity.form.ticks.items():
        tick.setChecked(name == "prices")
    studies.sensitivity.form.bisections.setValue(0)
    studies.simulation.precision.setValue(20)
    for tab in (studies.sensitivity, studies.simulation):
        tab.start_button.click()
    studies.pooling_button.click()
    assert f"The case's {result.availability:.1%} is" in window.findChild(StartDialog).explanation.text()
    window.findChild(StartDialog).reject()
    settle(window.context)
    before = window.document.dossier
    assert before.sweep.base.cost == result.cost.total

    reopen()
    studies = window.workspace.build_page("Studies")
    assert window.document.dossier == before and not window.document.is_modified
    assert (window.toolbar.aim.currentIndex(), window.toolbar.budget.value()) == (1, budget)
    assert not window.document.result_is_stale
    assert studies.sensitivity.form.settings == before.sweep_settings and studies.sensitivity.swings.table.rows
    assert studies.simulation.precision.value() == 20 and studies.simulation.views[1].table.rows


def test_no_study_falls_back_on_the_hidden_target_while_the_budget_is_blank(page, window):
    window.toolbar.aim.setCurrentIndex(1)
    window.workspace.build_page("Studies").sensitivity.start_button.click()
    assert "budget is blank" in errors_shown(window)[0].text and not window.context.is_busy


def test_undo_takes_the_toolbar_back_to_the_question_before(page, window, qtbot):
    set_budget(window, qtbot, "90000")
    window.toolbar.method.setCurrentText("Improve in rounds")
    for _ in range(2):
        window.commands.undo.trigger()
    assert (window.toolbar.aim.currentIndex(), window.toolbar.method.currentText()) == (0, "Optimise together")
    assert window.document.dossier.question == Request() and window.document.undo_stack.count() == 2


def test_a_pooling_result_and_its_settings_are_saved(window, settle, reopen):
    window.show_document(Document(line_of(2)))
    window.workspace.build_page("Results").method.setCurrentText("Plain enumeration")
    window.run()
    settle(window.context)
    headline = window.workspace.page.headline.text()

    reopen()
    page = window.workspace.page
    assert (page.headline.text(), page.method.currentData()) == (headline, "enumerate")
    assert window.document.result.comparison.items


def test_a_what_if_shows_its_pin_and_its_difference_and_stays_kept_when_the_pin_is_undone(page, window, settle):
    pin_and_run(window.context, [PIN])
    settle(window.context)
    pinned = window.document.result
    assert page.commands.pins.text() == "1 pin"
    assert f"{pinned.cost.total - solved().cost.total:,.0f} a year more" in page.header.difference.text

    page.commands.keep.trigger()
    window.commands.undo.trigger()
    assert not window.document.content.pins
    assert window.document.dossier.runs == (SavedRun("Kept", pinned),)
    assert window.document.is_modified


def test_undoing_the_change_that_called_for_a_run_brings_back_the_run_before_it(qapp):
    document, targets = Document(TINY), (0.9, 0.95, 0.99)
    for target in targets:
        document.edit(TINY.with_target(target), "Set target")
        document.set_result(solved(target))
    for step, target in (("undo", 0.95), ("undo", 0.9), ("redo", 0.95), ("redo", 0.99)):
        getattr(document.undo_stack, step)()
        assert document.result is solved(target) and not document.result_is_stale


def test_redo_brings_back_a_run_that_is_out_of_date_wherever_it_stands(qapp):
    document = Document(Dossier(content=solved().case, latest=solved()))
    document.edit(TINY.with_target(0.8), "Set target")
    document.set_result(solved(0.99))
    made = document.dossier
    document.undo_stack.undo()
    assert document.result is solved()
    document.undo_stack.redo()
    assert document.dossier == made


def test_runs_that_are_stopped_drop_the_finished_one_only_by_an_undo_step(qapp):
    document = Document(Dossier(content=solved().case, latest=solved()))
    for other in (0.9, 0.99):
        document.set_result(replace(solved(), status="stopped", evaluation=solved(other).evaluation))
    assert document.undo_stack.undoText() == "Replace the run"
    document.undo_stack.undo()
    assert document.dossier.previous is solved()


def test_a_study_takes_the_place_of_another_in_one_undo_step(page, window, settle):
    tab, document, found = window.workspace.build_page("Studies").sensitivity, window.document, []
    tab.form.bisections.setValue(0)
    for factor in ("prices", "resource-costs"):
        for name, tick in tab.form.ticks.items():
            tick.setChecked(name == factor)
        tab.start_button.click()
        settle(window.context)
        found.append(document.dossier.sweep)
    assert (document.undo_stack.count(), document.undo_stack.undoText()) == (1, "Replace the sensitivity study")
    window.commands.undo.trigger()
    assert tab.sweep is found[0] != found[1]
    window.commands.redo.trigger()
    assert tab.sweep is found[1]


def test_the_answers_to_why_are_saved_and_follow_renames(page, window, qtbot, settle, reopen):
    for title in ("Resources", "Decisions"):
        click_row(shown(page, title), 0)
        page.commands.why.trigger()
        settle(window.context)
    labels, costs = column(page.why.view, "Alternative"), column(page.why.view, "Extra cost")
    rename(window.document, "locations", "site", "stop")
    reopen()
    page = window.workspace.page
    qtbot.waitUntil(lambda: page.tabs.plan is not None)
    click_row(shown(page, "Decisions"), 0)
    assert page.panel.title.text() == "C0"
    assert column(page.why.view, "Alternative") == [label.replace("site", "stop") for label in labels] != labels
    assert column(page.why.view, "Extra cost") == costs

    click_row(shown(page, "Resources"), 0)
    assert "Only at stop" in column(page.why.view, "Alternative") and not window.context.is_busy


def test_undoing_an_adoption_brings_back_the_run_with_its_iterations(page, window, qtbot, settle):
    page.browser.select(3)
    settle(window.context)
    page.adopt_button.click()
    settle(window.context)
    assert not page.run.iterations
    window.commands.undo.trigger()
    assert page.run is solved() and not window.document.result_is_stale


def test_todays_plan_follows_a_renamed_location(page, window, settle):
    document = window.document
    document.record(replace(document.dossier, today=evaluated_today(TINY, solved().plan)))
    rename(document, "locations", "site", "stop")
    page.commands.today.trigger()
    dialog = window.findChild(TodayDialog)

    moved = {(part, "stop" if place == "site" else place): n for part, place, n in solved().stock}
    assert dialog.stock.lines.cells == moved and not dialog.problems.text and not dialog.origin.text
    assert not document.result_is_stale


def test_a_first_entry_of_todays_plan_says_that_it_starts_from_the_run(page, window):
    page.commands.today.trigger()
    dialog = window.findChild(TodayDialog)
    assert "only a suggestion" in dialog.origin.text
    assert dialog.policy.horizontalScrollBar().value() == 0


def test_a_run_follows_a_rename_that_was_made_while_it_ran(page, window, settle):
    window.run()
    rename(window.document, "locations", "site", "stop")
    settle(window.context)
    assert [site.location for site in window.document.result.evaluation.sites] == ["stop"]
    assert not window.document.result_is_stale


def test_compare_never_opens_a_run_against_itself(page, window):
    page.commands.keep.trigger()
    page.commands.compare.trigger()
    dialog = page.findChild(RunsDialog)
    assert list(dialog.ticked) == ["Latest run"] and "nothing to compare" in dialog.notice.text


def test_three_runs_are_compared_with_their_inputs_and_exported(page, window, monkeypatch, tmp_path):
    page.commands.keep.trigger()
    dearer = set_cells(with_pins(TINY, [PIN]), "components", {0: {"price": 1234.5}})
    for result in (solved(0.99), replace(solved(), case=dearer)):
        window.document.set_result(result)
    page.commands.compare.trigger()
    dialog = page.findChild(RunsDialog)
    dialog.list.item(1).setCheckState(Qt.CheckState.Checked)

    assert column(dialog.figures, "Run")[:3] == ["Kept", "Run before", "Latest run"]
    question, price, pin = dialog.details["Inputs"].table.rows
    assert question[2:] == ("Aim", "target of 95%", "target of 99%", "target of 95%")
    assert (*price[:3], price[-1]) == ("Components", "C0", "Price", "1,234.5")
    assert pin == ("Pins", "site / C0", "Quantity", None, None, "7")
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "runs.xlsx")
    dialog.export_button.click()
    assert {row[0] for row in openpyxl.load_workbook(tmp_path / "runs.xlsx").active.values} > {
        "Run",
        "Inputs",
        "Spares",
    }


def test_the_cost_chart_gives_todays_availability_beside_its_cost(window, qtbot, settle):
    window.show_document(Document(load_dossier(TRAM)))
    window.workspace.show_page("Results")
    page = window.workspace.page
    settle(window.context)
    qtbot.waitUntil(lambda: page.tabs.plan is not None and page.tabs.plan.plans[0].method == "Today")
    shown(page, "Against the usual practice")
    assert page.tabs.front.chart.bars[0].caption.endswith(f" at {page.today.today.availability:.1%}")


@pytest.mark.parametrize("seed", range(5))
def test_no_order_of_edits_renames_undos_and_redos_loses_a_kept_run(qapp, seed):
    draw, document, kept = random.Random(seed), Document(TINY), 0
    for step in range(60):
        act, dossier = draw.choice(["edit", "rename", "keep", "undo", "undo", "redo"]), document.dossier
        if act == "edit":
            document.edit(document.content.with_target(draw.uniform(0.5, 0.9)), "Edit")
        elif act == "rename":
            rename(document, "locations", document.content.locations[-1].id, f"site {step}")
        elif act == "keep":
            kept += 1
            run = SavedRun(f"run {kept}", document.up_to_date(solved(0.99), TINY))
            document.record(replace(dossier, runs=(*dossier.runs, run)))
        else:
            getattr(document.undo_stack, act)()
        runs = document.dossier.runs
        assert sorted(run.name for run in runs) == sorted(f"run {n + 1}" for n in range(kept))
        assert {run.result.evaluation.sites[0].location for run in runs} <= {document.content.locations[-1].id}


def test_a_refusal_from_the_engine_names_the_place_as_the_editors_do(make_context, settle):
    context = make_context(set_cells(TINY, "locations", {1: {"ship_days": -1}}))
    context.run()
    settle(context)
    assert str(context.errors[0]).startswith("Locations › site › Ship time: ")


def test_a_hidden_results_page_shows_the_new_ids_when_it_comes_back(page, window, qtbot):
    window.workspace.show_page("Network")
    rename(window.document, "locations", "site", "stop")
    window.workspace.show_page("Results")
    qtbot.waitUntil(lambda: "stop" in page.tabs.decisions.lines.locations)
