import json

import pytest
from PySide6.QtCore import Qt

import lorasp
from lorasp_gui.results import curves
from lorasp_gui.results.frontier_plot import FrontierPlot
from lorasp_gui.results.point_browser import target_met_by
from lorasp_gui.widgets import save_dialog
from tests.gui.processes import PATIENCE_MS
from tests.gui.results.driving import LEFT, click, click_row, column, drag, move, pixel, shown, solved


def point_near(availability):
    return min(solved().frontier, key=lambda point: abs(point.availability - availability))


def click_point(page, qtbot, point):
    click(page.plot, pixel(page.plot, point.cost, point.availability))
    wait_for(page, qtbot, point)


def wait_for(page, qtbot, point):
    assert page.browser.point == point
    qtbot.waitUntil(lambda: bool(page.tabs.plan and page.tabs.plan.evaluation.plan == point.plan), timeout=PATIENCE_MS)


def test_clicking_a_point_shows_its_whole_plan(page, qtbot):
    point = point_near(0.87)
    view = page.plot.viewRange()
    click_point(page, qtbot, point)

    assert page.plot.viewRange() == view
    assert page.panel.front is page.changes
    assert page.changes.table.rows
    assert sum(column(shown(page, "By kind"), "Cost")) == pytest.approx(point.cost)
    assert sum(column(shown(page, "By location"), "Quantity")) == sum(stock.quantity for stock in point.plan.stock)


@pytest.mark.parametrize("view", ["Decisions", "Checks"])
def test_a_point_shows_its_changes_although_a_row_was_selected_for_why(page, qtbot, view):
    click_row(page.tabs.decisions, 0)
    assert page.panel.front is page.why
    page.tabs.show_view(view)
    click_point(page, qtbot, point_near(0.87))
    assert page.panel.front is page.changes


def test_arrow_keys_step_along_the_frontier_and_escape_goes_back(page, qtbot):
    cheaper = [point for point in solved().frontier if point.cost < solved().cost.total - 1e-3]
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Right):
        qtbot.keyClick(page.plot, key)
    wait_for(page, qtbot, cheaper[-2])
    qtbot.keyClick(page.plot, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: page.tabs.plan.evaluation is solved().evaluation)
    assert not page.point_bar.isVisible()


def test_pointing_reads_out_cost_and_availability(page):
    point = point_near(0.87)
    move(page.plot, pixel(page.plot, point.cost, point.availability))
    assert page.plot.read_out.isVisible()
    assert f"{point.cost:,.0f} a year at {point.availability:.2%}" in page.plot.read_out.toPlainText()


def test_a_click_in_the_legend_hides_the_curve(page):
    label = next(label for _, label in page.plot.legend.items if label.text == curves.SEQUENTIAL)
    click(page.plot, page.plot.mapFromScene(label.sceneBoundingRect().center()))
    assert not page.plot.lines[curves.SEQUENTIAL].isVisible()


def test_dragging_the_target_changes_the_case_and_selects_the_cheapest_point_that_meets_it(page, qtbot):
    left, right = page.plot.viewRange()[0]
    cost = left + 0.04 * (right - left)
    drag(page.plot, pixel(page.plot, cost, 0.95), pixel(page.plot, cost, 0.85))

    target = page.document.content.target
    assert target == pytest.approx(0.85, abs=0.004)
    assert page.browser.point == next(point for point in solved().frontier if point.availability >= target)
    assert page.header.run_button.isVisible()
    page.document.undo_stack.undo()
    assert page.plot.target_line.value() == 0.95


def test_an_adopted_point_is_the_result_and_claims_no_bound(page, qtbot, settle):
    point = point_near(0.87)
    click_point(page, qtbot, point)
    qtbot.mouseClick(page.adopt_button, LEFT)
    settle(page.context)

    result = page.document.result
    assert result.exact_availability == lorasp.evaluate(result.case, result, "exact").availability
    assert (result.plan, result.lower_bound, result.saving_over("sequential")) == (point.plan, None, None)
    assert point.availability - 1e-4 <= page.document.content.target <= point.availability
    assert not page.document.result_is_stale
    assert "bound" not in [check.key for check in page.summary.checks if check.tone == "good"]
    assert shown(page, "Checks").rows["bound"].button.text() == "Run to the end"


def test_an_exported_point_is_a_plan_with_its_coordinates(page, qtbot, settle, monkeypatch, tmp_path):
    point, path = point_near(0.87), tmp_path / "point.json"
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: path)
    click_point(page, qtbot, point)
    qtbot.mouseClick(page.export_point_button, LEFT)
    settle(page.context)
    assert json.loads(path.read_text())["cost"]["total"] == pytest.approx(point.cost)
    assert lorasp.evaluate(solved().case, path).availability == pytest.approx(point.availability)


@pytest.mark.parametrize(("availability", "target"), [(0.87279, 0.8727), (0.99951239, 0.999512), (0.0012349, 0.00123)])
def test_the_target_of_an_adopted_point_is_rounded_down(availability, target):
    assert target_met_by(availability) == target


def test_the_legend_lies_above_the_plot_however_narrow_that_is(qtbot):
    qtbot.addWidget(plot := FrontierPlot())
    plot.show_series(curves.run_series(solved()) | curves.frontier_series(solved().frontier))
    plot.resize(260, 300)
    plot.image()
    labels = [label.sceneBoundingRect() for _, label in plot.legend.items]

    assert len({label.top() for label in labels}) > 1
    assert all(label.left() >= 0 and label.right() <= plot.width() for label in labels)
    assert max(label.bottom() for label in labels) <= plot.plotItem.vb.sceneBoundingRect().top() + 1
