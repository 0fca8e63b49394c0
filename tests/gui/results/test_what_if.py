from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from lorasp.case.tables import Pin
from lorasp.results.request import Request
from lorasp.studies.comparison import endings_of
from lorasp_gui.results import curves
from lorasp_gui.results.pin_dialog import PinDialog
from lorasp_gui.results.today_dialog import TodayDialog
from tests.gui.results.driving import LEFT, click_row, column, shown, solved


@pytest.fixture(autouse=True)
def plan_only(page):
    page.document.ask(Request())


def choose(box, data):
    box.setCurrentIndex(box.findData(data))


def pin_dialog(page, title):
    click_row(shown(page, title), 0)
    page.commands.pin.trigger()
    return page.findChild(PinDialog)


def test_a_pinned_decision_is_kept_by_the_next_run_until_it_is_removed(page, qtbot, settle):
    assert endings_of(solved().plan)["C0"] != (("discard", "depot"),)
    dialog = pin_dialog(page, "Decisions")
    choose(dialog.location, "depot")
    choose(dialog.choice, "discard")
    qtbot.mouseClick(dialog.pin_button, LEFT)
    settle(page.context)

    assert endings_of(page.run.plan)["C0"] == (("discard", "depot"),)
    assert page.run.cost.total > solved().cost.total
    page.commands.pins.trigger()
    assert list(page.pins.view.table.rows) == [("C0", "site", "move"), ("C0", "depot", "discard")]
    page.pins.clear_button.click()
    settle(page.context)
    assert page.run.cost.total == pytest.approx(solved().cost.total, rel=1e-3)
    assert not page.commands.pins.isVisible() and not page.pins.isVisible()


def test_a_stock_level_is_pinned_from_the_spares_list(page, qtbot, settle):
    spare, dialog = solved().evaluation.spares[0], pin_dialog(page, "By location")
    assert dialog.quantity.value() == spare.quantity
    dialog.quantity.setValue(7)
    qtbot.mouseClick(dialog.pin_button, LEFT)
    settle(page.context)
    assert (spare.part, spare.location, 7) in page.run.stock


def test_a_resource_is_pinned_away_and_that_pin_alone_is_removed(page, qtbot, settle):
    dialog = pin_dialog(page, "Resources")
    location, resource = page.tabs.front.rows.table.rows[0][:2]
    choose(dialog.choice, False)
    qtbot.mouseClick(dialog.pin_button, LEFT)
    settle(page.context)
    assert (resource, location) not in [item[:2] for item in page.run.resources]

    other = Pin(component="C0", location="site", quantity=1)
    page.document.edit(replace(page.document.content, pins=(*page.document.content.pins, other)), "Pin")
    page.commands.pins.trigger()
    page.pins.view.select_row(0)
    page.pins.remove_button.click()
    assert page.document.content.pins == (other,)


def test_why_prices_each_alternative_and_pinning_one_gives_that_price(page, qtbot, settle):
    click_row(page.tabs.decisions, 0)
    page.commands.why.trigger()
    settle(page.context)
    view = page.why.view
    assert column(view, "Extra cost")[0] == "In the plan" and page.tabs.decisions.isVisible()
    page.panel.widen.trigger()
    assert (column(view, "Remark")[0], column(view, "Extra cost")[0]) == ("In the plan", 0)

    cost = column(view, "Total cost")[1]
    click_row(view, 1)
    qtbot.mouseClick(page.why.pin_button, LEFT)
    settle(page.context)
    assert page.run.cost.total == pytest.approx(cost, rel=1e-3)


def today_dialog(page):
    page.commands.today.trigger()
    dialog = page.findChild(TodayDialog)
    dialog.policy.lines.replace({})
    return dialog


def enter_today(page, qtbot, settle):
    """C0 is scrapped on site, which the case forbids, and the other LRUs at the depot."""
    dialog = today_dialog(page)
    dialog.policy.paste("Component\tLocation\tAction\nC0\tsite\tDiscard\nC1\tdepot\td\nC2\tdepot\td\n")
    dialog.stock.paste("2\t3\n")
    qtbot.mouseClick(dialog.confirm_button, LEFT)
    settle(page.context)


def test_todays_plan_is_placed_against_the_frontier_with_its_breaches(page, qtbot, settle):
    enter_today(page, qtbot, settle)
    today = page.document.dossier.today

    assert sorted(today.stock) == [("C0", "depot", 3), ("C0", "site", 2)]
    assert page.plot.series[curves.TODAY].points.tolist() == [[today.cost.total, today.availability]]
    assert f"saves {today.cost.total - solved().cost.total:,.0f} a year" in page.today.verdict.text
    assert page.today.breaches.table.rows[0][0].startswith("C0 / site: The action 'discard' is excluded here.")


def test_todays_plan_is_evaluated_again_on_the_data_of_a_new_run(page, qtbot, settle):
    enter_today(page, qtbot, settle)
    before, case = page.today.today.cost.variable, page.document.content
    halved = tuple(replace(row, operating_hours_per_year=4380) for row in case.locations)
    page.document.edit(replace(case, locations=halved), "Halve the hours")
    page.context.run()
    settle(page.context)
    assert page.today.today.cost.variable == pytest.approx(before / 2)


def test_a_missing_decision_is_named_and_the_entries_stay(page, qtbot, settle):
    dialog = today_dialog(page)
    qtbot.keyClicks(dialog.policy, "r")
    qtbot.keyClick(dialog.policy.focusWidget(), Qt.Key.Key_Tab)
    qtbot.mouseClick(dialog.confirm_button, LEFT)
    settle(page.context)
    assert "C5 / depot: Failed units arrive here but the decision is missing." in dialog.problems.text
    assert dialog.policy.lines.cells == {("C0", "site"): "repair"}
    assert page.document.dossier.today is None


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("1\t2.5\n", "C0 at depot: '2.5' does not fit"), ("1\t2\t3\n", "past the edge"), ("C99\tsite\t1\n", "'C99'")],
)
def test_a_paste_with_a_fault_changes_nothing(page, text, complaint):
    dialog = today_dialog(page)
    dialog.stock.paste(text)
    assert complaint in dialog.problems.text
    assert not dialog.stock.lines.cells


def test_today_stays_on_the_plot_after_a_run_that_fails(page, qtbot, settle):
    enter_today(page, qtbot, settle)
    page.context.run(Request(budget=1))
    settle(page.context)
    assert page.context.errors and len(page.plot.series[curves.TODAY].points) == 1
