from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

import lorasp
from lorasp import Settings
from lorasp_gui.dialogs import questions
from lorasp_gui.document import Document
from lorasp_gui.results import curves
from lorasp_gui.results.page import ResultsPage
from lorasp_gui.studies.confidence import ConfidenceTab
from lorasp_gui.studies.field_data import FieldDataDialog
from tests.gui.processes import PATIENCE_MS
from tests.studies.uncertainty.test_confidence import ONE, chance_of_one


@pytest.fixture
def make_tab(make_context, qtbot):
    def make(case):
        tab = ConfidenceTab(make_context(case))
        qtbot.addWidget(tab)
        tab.show()
        return tab

    return make


def test_a_factor_typed_after_the_run_gives_its_chance_and_a_band_round_its_frontier(make_tab, qtbot, settle):
    case = replace(ONE, settings=Settings(target_availability=0.98))
    tab = make_tab(case)
    tab.document.set_result(result := lorasp.solve(case, frontier=True))
    assert "First enter an error factor" in tab.invitation.text()

    qtbot.keyClicks(tab.factors["mtbf_error_factor"], "2")
    tab.start_button.click()
    settle(tab.context)

    assert tab.study.chance == pytest.approx(chance_of_one(result.stock[0].quantity), abs=0.02)
    assert tab.document.dossier.current is result
    qtbot.addWidget(results := ResultsPage(tab.context))
    results.show()
    assert len(results.plot.series[curves.BAND].points) == 2 * len(tab.study.band) > 0
    tab.document.edit(tab.document.content.with_target(0.9), "Edit")
    assert "has changed" in tab.notice.text


def test_field_data_is_previewed_and_applied_as_one_undo_step(make_tab, tmp_path, monkeypatch, qtbot):
    (tmp_path / "field.csv").write_text("Part;Failures;Running hours\npump;12;50,000\nvalve;1;9\n")
    monkeypatch.setattr(questions, "file_to_open", lambda *_: tmp_path / "field.csv")
    tab = make_tab(ONE)

    tab.field_button.click()
    dialog = tab.findChild(FieldDataDialog)
    qtbot.waitUntil(lambda: not dialog.is_busy, timeout=PATIENCE_MS)
    assert not dialog.import_button.isEnabled()
    dialog.questions.buttons["decimal", "."].click()
    qtbot.waitUntil(lambda: not dialog.is_busy, timeout=PATIENCE_MS)

    assert ("Left out: no such part that fails in the case", 1) in dialog.account.table.rows
    assert tab.document.content == ONE
    after = dialog.outcome.changes.table.rows[0][6]
    dialog.import_button.click()
    assert tab.document.content.components[0].mtbf_hours == pytest.approx(after)
    tab.document.undo_stack.undo()
    assert tab.document.content == ONE


def test_the_confidence_stands_beside_the_target_only_in_a_case_with_uncertainty(window, qtbot, settle):
    box = window.toolbar.confidence
    window.show_document(Document(replace(ONE, settings=Settings())))
    assert box.isHidden()
    window.document.edit(ONE, "Edit")
    assert not box.isHidden()

    qtbot.keyClicks(box, "90")
    qtbot.mouseClick(window.toolbar.run_button, Qt.MouseButton.LeftButton)
    settle(window.context)

    assert window.document.dossier.current.chance > 0.9
    window.document.undo_stack.undo()
    assert box.text() == ""
    assert window.document.dossier.outdated(window.document.result) == "the confidence has changed"


@pytest.mark.parametrize("asked", [{"spares_budget": 1e6}, {"budget": 1e6}, {"method": "integrated"}])
def test_the_button_runs_for_a_confidence_whatever_was_asked_before(make_tab, settle, asked):
    tab = make_tab(ONE)
    tab.document.ask(replace(tab.document.dossier.question, frontier=False, **asked))

    tab.hedge_button.click()
    settle(tab.context)

    assert tab.document.result.confidence == 0.9 and tab.document.result.target == ONE.target


def test_the_plan_of_a_spares_budget_is_studied_for_the_availability_that_it_bought(make_tab, settle):
    tab = make_tab(ONE)
    tab.document.set_result(result := lorasp.solve(ONE, spares_budget=3 * ONE.components[0].price))

    tab.start_button.click()
    settle(tab.context)

    assert tab.study.target == result.availability != ONE.target
    assert "has changed" not in tab.notice.text
