from dataclasses import replace

import pytest

import lorasp
from lorasp.results.request import Request
from lorasp.studies.dossier import Dossier
from lorasp_gui.document import Document
from tests.gui.results.driving import solved, tile


@pytest.fixture
def open_checks(window, qtbot):
    """Gives the page, after a click on the tile that leads to the checks."""

    def open_with(result):
        window.show_document(
            Document(Dossier(content=result.case, question=Request(), latest=result).asking_for(result))
        )
        page = window.workspace.page
        qtbot.waitUntil(lambda: page.tabs.plan is not None)
        page.header.figures.tiles["sureness"].click()
        assert page.checks.isVisible()
        return page

    return open_with


def test_a_simulation_is_run_from_its_button_and_its_verdict_arrives_in_place(open_checks, window, settle):
    page = open_checks(solved())
    row, before = page.checks.rows["simulation"], tile(page, "sureness").remark
    assert row.verdict.text() == "Not checked"
    row.button.click()
    assert row.verdict.text() == "Checking…" and not row.button.isEnabled()
    settle(page.context)

    assert page.isVisible() and f"{page.document.dossier.simulation.availability[0]:.2%}" in row.explanation.text()
    assert tile(page, "sureness").remark != before
    row.button.click()
    assert window.workspace.page.simulation.isVisible() and not page.context.is_busy


def test_a_check_that_lacks_its_input_leads_there_and_then_runs(open_checks, window, settle):
    page = open_checks(solved())
    for key, tab in (("back-test", "back_test"), ("confidence", "confidence")):
        page.checks.rows[key].button.click()
        assert getattr(window.workspace.page, tab).isVisible() and not page.context.is_busy and not page.isVisible()
        window.workspace.show_page("Results")

    case, row = page.document.content, page.checks.rows["confidence"]
    page.document.edit(replace(case, settings=replace(case.settings, mtbf_error_factor=2)), "Set error factor")
    row.button.click()
    settle(page.context)
    assert page.isVisible() and row.verdict.text().endswith("% chance")

    page.document.edit(page.document.content.with_target(0.9), "Change target")
    page.document.record(replace(page.document.dossier, confidence=None))
    assert row.button.text() == "Run again first"


def test_a_stopped_run_gets_its_exact_figure_and_its_bound(open_checks, settle):
    page = open_checks(replace(solved(), status="stopped", lower_bound=None, exact_availability=None))
    page.checks.rows["exact"].button.click()
    settle(page.context)
    assert page.run.exact_availability == pytest.approx(solved().exact_availability)
    assert page.checks.isVisible() and not page.checks.rows["exact"].button.isVisible()

    page.checks.rows["bound"].button.click()
    settle(page.context)
    assert page.run.lower_bound is not None and not page.checks.rows["bound"].button.isVisible()


def test_another_method_offers_the_joint_one_for_its_bound(open_checks, settle):
    page = open_checks(lorasp.solve(solved().case, "sequential"))
    page.checks.rows["bound"].button.click()
    settle(page.context)
    assert page.run.method == "joint" and page.run.lower_bound is not None


def test_a_plan_that_the_exact_figure_finds_short_can_be_run_by_it(open_checks, settle):
    page = open_checks(replace(solved(), exact_availability=0.9))
    assert tile(page, "availability").remark.startswith("Misses") and tile(page, "sureness").tone == "bad"
    page.checks.rows["exact"].button.click()
    settle(page.context)
    assert page.run.evaluation.formula == "exact" and tile(page, "availability").remark.startswith("Meets")


def test_a_bound_that_cannot_exist_has_its_reason_and_no_button(open_checks):
    row = open_checks(replace(solved(), lower_bound=None, no_bound_reason="the sites differ")).checks.rows["bound"]
    assert "because the sites differ" in row.explanation.text() and not row.button.isVisible()
