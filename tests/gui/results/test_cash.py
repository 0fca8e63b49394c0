from dataclasses import replace

from lorasp_gui.results import curves
from tests.gui.results.driving import shown, solved


def test_the_axis_can_show_the_cash_for_spares(open_page):
    result = solved()
    plot = open_page(result).plot
    plot.cash_action.trigger()

    assert list(plot.lines[curves.FRONTIER].getData()[0]) == [point.cash for point in result.frontier]
    assert list(plot.lines[curves.PLAN].getData()[0]) == [sum(row.cash for row in result.evaluation.purchases)]
    assert "Cash for spares" in plot.plotItem.getAxis("bottom").labelText
    plot.cash_action.trigger()
    assert list(plot.lines[curves.PLAN].getData()[0]) == [result.cost.total]


def test_a_case_with_a_life_shows_each_plans_life_cycle_cost(open_page):
    case = solved().case
    page = open_page(replace(solved(), case=replace(case, settings=replace(case.settings, life_years=10))))

    usual = solved().stages[0].cost.total
    assert [row[4] for row in shown(page, "Life cycle").table.rows] == [10 * usual, 10 * solved().cost.total]


def test_a_spares_budget_is_drawn_on_the_cash_axis_only(open_page):
    page = open_page(solved())
    page.document.ask(replace(page.document.dossier.question, spares_budget=40_000))

    assert page.plot.cash_action.isChecked() and page.plot.budget_line.value() == 40_000
    page.plot.cash_action.trigger()
    assert not page.plot.budget_line.isVisible()


def test_the_toolbar_asks_for_a_spares_budget_and_undo_takes_it_back(window, qtbot):
    window.filing.open_example("radar")
    toolbar, document = window.toolbar, window.context.document
    toolbar.aim.setCurrentIndex(2)
    qtbot.keyClicks(toolbar.budget, "30000\r")
    assert (document.dossier.question.budget, document.dossier.question.spares_budget) == (None, 30_000)

    toolbar.aim.setCurrentIndex(1)
    qtbot.keyClicks(toolbar.budget, "90000\r")
    assert (document.dossier.question.budget, document.dossier.question.spares_budget) == (90_000, None)
    document.undo_stack.undo()
    assert (toolbar.aim.currentText(), toolbar.budget.value()) == ("Spares budget", 30_000)


def test_the_toolbar_asks_for_a_target_within_a_spares_budget(window, qtbot):
    window.filing.open_example("radar")
    toolbar, document = window.toolbar, window.context.document
    toolbar.aim.setCurrentIndex(2)
    qtbot.keyClicks(toolbar.budget, "30000\r")

    toolbar.aim.setCurrentText("Target and spares budget")

    assert not toolbar.target.isHidden() and not toolbar.budget.isHidden()
    assert document.dossier.request.spares_budget == 30_000 and not document.dossier.request.has_budget
    document.undo_stack.undo()
    assert toolbar.aim.currentText() == "Spares budget" and toolbar.target.isHidden()
    document.undo_stack.redo()
    assert toolbar.aim.currentText() == "Target and spares budget"
