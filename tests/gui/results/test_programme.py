from dataclasses import replace

import pytest

from lorasp.case import effort
from lorasp.case.tables import Pin
from lorasp.studies.dossier import Dossier
from lorasp_gui.document import Document
from lorasp_gui.results.pin_dialog import PinDialog
from lorasp_gui.results.today_dialog import TodayDialog
from tests import reference
from tests.gui.results.driving import click_row, column, offered_views, shown
from tests.report.test_content import written
from tests.results.test_tables_and_wording import planned


def test_a_simple_case_has_only_the_views_that_every_case_has(page):
    assert offered_views(page) == {
        *("Decisions", "On the network", "SMR codes", "Resources", "By location", "Recommended spares", "To buy"),
        *("By kind", "By component", "Against the usual practice", "By site", "Checks"),
    }


def test_a_programme_shows_its_downtime_types_and_owned_spares(window, qtbot):
    result = planned("programme")
    window.show_document(Document(Dossier(content=result.case, latest=result)))
    window.workspace.show_page("Results")
    page = window.workspace.page
    qtbot.waitUntil(lambda: page.tabs.plan is not None)

    assert window.toolbar.aim.itemText(0) == "Target operational availability"
    assert page.plot.plotItem.getAxis("left").labelText == "Operational availability"
    assert sum(column(shown(page, "To buy"), "Owned")) == sum(row.owned for row in result.evaluation.purchases)
    assert len(shown(page, "By type").table.rows) == len(result.case.system_types)
    shown(page, "Downtime by site")
    assert sum(page.tabs.front.chart.bars[0].parts) == pytest.approx(1 - min(s[2] for s in result.evaluation.sites))
    text = written(result)
    assert all(words in text for words in ("Downtime by site", "Availability by type", "To buy", "twice too high"))


def test_the_bottleneck_comes_first_and_its_number_can_be_pinned(open_page):
    result = planned("testers")
    page, worst = open_page(result), max(result.resources, key=lambda row: row.wait_days)
    testers = shown(page, "Workload")
    first = page.tabs.front.chart.bars[0]
    assert (first.label, first.parts) == (f"{worst.quantity} × {worst[0]} at {worst[1]}", (worst.utilisation,))

    click_row(testers, 0)
    page.commands.pin.trigger()
    dialog = page.findChild(PinDialog)
    dialog.units.stepUp()
    assert dialog.pins == [Pin(resource=worst[0], location=worst[1], installed=True, quantity=worst.quantity + 1)]


def test_todays_plan_has_its_own_number_of_testers(open_page, settle):
    result = planned("testers-tiny")
    page, (name, place, _) = open_page(result), result.plan.resources[0]
    page.commands.today.trigger()
    dialog = page.findChild(TodayDialog)
    dialog.testers.paste(f"{name}\t{place}\t9\n")
    dialog.confirm_button.click()
    settle(page.context)
    assert (name, place, 9) in page.today.today.plan.resources


def test_the_window_says_beforehand_that_a_case_will_take_long(window, monkeypatch):
    monkeypatch.setattr(effort, "LONG_SECONDS", 0)
    window.show_document(Document(replace(reference.case("tiny"))))
    window.workspace.show_page("Results")
    assert "may take about" in window.workspace.page.invitation.effort.text
