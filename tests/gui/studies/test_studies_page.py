import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt

import lorasp
from lorasp.results.result import SavedRun
from lorasp.studies.findings import findings_of
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.summary import summary_of
from lorasp_gui.document import Document
from lorasp_gui.studies.page import StudiesPage
from lorasp_gui.studies.row_picker import RowPicker
from lorasp_gui.widgets import save_dialog
from tests import reference

TINY = reference.case("tiny")


@pytest.fixture
def page(make_context, qtbot):
    page = StudiesPage(make_context(TINY))
    qtbot.addWidget(page)
    page.resize(1270, 620)
    page.show()
    return page


@pytest.fixture
def exported(tmp_path, monkeypatch, settle):
    def export(tab):
        monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "study.xlsx")
        tab.export_button.click()
        settle(tab.context)
        return {row[0] for sheet in openpyxl.load_workbook(tmp_path / "study.xlsx") for row in sheet.values}

    return export


def vary(tab, *factors):
    for name, tick in tab.form.ticks.items():
        tick.setChecked(name in factors)


def test_start_draws_the_tornado_and_lists_the_flips(page, settle, qtbot, exported):
    tab = page.sensitivity
    vary(tab, "prices", "resource-costs")
    tab.form.bisections.setValue(2)

    tab.start_button.click()
    settle(page.context)

    assert [row[0] for row in tab.swings.table.rows] == ["Prices", "Resource costs"]
    assert len(tab.flips.table.rows) == len(tab.sweep.flips()) > 0
    assert page.document.dossier.sweep is tab.sweep
    second_line = tab.tornado.plotItem.vb.mapViewToScene(QPointF(tab.sweep.base.cost, 1))
    qtbot.mouseClick(tab.tornado.viewport(), Qt.MouseButton.LeftButton, pos=tab.tornado.mapFromScene(second_line))
    assert tab.response.variation == Variation("resource-costs")
    assert exported(tab) > {"Sensitivity", "Effect on cost", "Values tried"}

    page.document.edit(TINY.with_target(0.9), "Edit")
    assert "has changed" in tab.notice.text


def test_stop_keeps_the_solves_that_were_done(page, settle):
    tab = page.sensitivity
    vary(tab, "resource-costs", "prices")
    tab.form.highest.setValue(10_000)
    tab.form.bisections.setValue(9999)
    tab.start_button.click()
    tab.job.progress.connect(lambda report: report.sweep and tab.stop_button.click())

    settle(page.context)

    assert "incomplete" in tab.verdict.reason.text()
    assert tab.start_button.isEnabled() and not tab.stop_button.isEnabled()
    assert page.context.errors == []


def test_rows_are_picked_by_searching(page, qtbot):
    form = page.sensitivity.form
    vary(page.sensitivity)
    assert not page.sensitivity.start_button.isEnabled()

    form.row_buttons["repair-times"].click()
    picker = form.findChild(RowPicker)
    qtbot.keyClicks(picker.search, "c4")
    picker.tick_button.click()
    picker.accept()

    assert page.document.dossier.sweep_settings.variations == (Variation("repair-times", ("C4",)),)
    assert form.row_buttons["repair-times"].text() == "1 component…"
    assert form.settings.scales == [0.5, 0.75, 1.25, 1.5]


def test_simulate_needs_a_plan_and_shows_it_beside_the_calculation(page, settle, exported):
    tab, result = page.simulation, lorasp.solve(TINY, "sequential")
    assert not tab.start_button.isEnabled()

    tab.keep(runs=(SavedRun("<b>Offer</b>", result),))
    tab.start_button.click()
    settle(page.context)

    _, _, simulated, _, calculated, _ = tab.views[1].table.rows[0]
    assert calculated == result.backorders == pytest.approx(simulated, rel=0.03)
    assert tab.notice.text == ""
    assert exported(tab) > {"Simulation", "Simulated supply availability", "Simulated backorders"}

    tab.keep(runs=(SavedRun("Other", lorasp.solve(TINY, "sequential", target=0.8)),))
    assert "another plan" in tab.notice.text


def test_a_simulation_can_be_stopped(page, settle):
    tab = page.simulation
    page.document.set_result(lorasp.solve(TINY, "sequential", target=0.9999))
    tab.precision.setValue(0.1)
    tab.start_button.click()
    tab.job.progress.connect(lambda report: report.fraction > 0.01 and tab.stop_button.click())

    settle(page.context)

    assert tab.simulation.status == "stopped"
    assert "stopped before" in tab.verdict.reason.text()


def test_a_study_started_from_outside_opens_with_the_summarys_verdict(window, settle):
    window.show_document(Document(TINY))
    context, result = window.context, lorasp.solve(TINY, "sequential")
    context.document.set_result(result)

    context.start_study("simulation")
    settle(context)

    tab = window.workspace.pages["Studies"].simulation
    (check,) = (
        c for c in summary_of(findings_of(context.document.dossier, result, None)).checks if c.key == "simulation"
    )
    assert check.has_run and (tab.verdict.answer.text(), tab.verdict.reason.text()) == (
        check.verdict,
        check.explanation,
    )

    context.start_study("confidence")
    tab = window.workspace.page.tabs.currentWidget()
    assert not context.is_busy and "enter an error factor" in tab.invitation.text()
