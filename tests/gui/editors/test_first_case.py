"""What a new user meets while entering a case."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from lorasp.case.editing.cells import set_column
from lorasp.case.editing.fleet import fleet_size
from lorasp.case.problems import Fix
from lorasp.case.tables import Case, ResourceSite
from lorasp_gui.document import Document
from lorasp_gui.editors.fleet import FleetPage
from lorasp_gui.editors.network import NetworkPage
from lorasp_gui.editors.product import ProductPage
from lorasp_gui.editors.resources import ResourcesPage
from lorasp_gui.editors.subjects import SWITCHED, shown_subjects
from tests.case.editing.sample import FLEET, PUMPS
from tests.gui.editors.driving import (
    LEFT,
    cell,
    click,
    enter,
    highlighted,
    look,
    message,
    paste,
    press,
    select,
    write,
)

UNREPAIRED = set_column(
    set_column(PUMPS, "components", [1, 2, 3], "repair_cost", None), "components", [3], "repair_days", None
)


def choose(widget, text):
    menu = next(menu for menu in widget.findChildren(QMenu) if menu.isVisible())
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())


def test_a_new_case_names_the_next_step_and_no_error(window, settle):
    window.show_document(Document(Case()))
    settle(window.context)
    assert (window.status.problems.text(), window.workspace.problems.isVisible()) == ("Next: enter the product", False)


def test_a_problems_button_mends_one_row_or_all_like_it(window, settle):
    window.show_document(document := Document(UNREPAIRED))
    panel = window.workspace.problems
    settle(window.context)
    for answer, left in (("For 'Motor'", ["Seal", "Fan"]), ("For all 2 like it", [])):
        box = panel.buttons.boxes(panel.view.model().index(0, 1))[Fix.NOT_REPAIRABLE]
        QTest.mouseClick(panel.view.viewport(), LEFT, pos=box.center())
        choose(panel, answer)
        settle(window.context)
        assert [problem.id for problem in document.problems] == left
    assert document.undo_stack.undoText() == "Not repairable (2 rows)"


def test_the_cells_of_one_problem_are_all_marked_and_offer_its_fixes(open_page, settle):
    page = open_page(ProductPage, UNREPAIRED)
    settle(page.context)
    assert [look(page.editor, "Fan", name).fill for name in ("Repair cost", "Repair time")] == ["error_fill"] * 2

    select(page.editor, "Seal", "Repair cost", to=("Fan", "Repair time"))
    page.editor.view.customContextMenuRequested.emit(QPoint())
    choose(page, "Not repairable")
    settle(page.context)
    assert [problem.id for problem in page.document.problems] == ["Motor"]
    assert [look(page.editor, name, "Repair cost").text for name in ("Motor", "Seal")] == ["", "excluded"]


@pytest.mark.parametrize(
    ("page_type", "last"), [(ProductPage, "Purchase time"), (NetworkPage, "Return time"), (ResourcesPage, "At most")]
)
def test_the_needed_columns_fit_a_small_screen_whatever_is_switched_on(open_page, page_type, last):
    wordy = tuple(replace(row, name="A long description " * 5) for row in PUMPS.components)
    page = open_page(page_type, replace(PUMPS, components=wordy))
    for subject in SWITCHED:
        shown_subjects(page.document).switch(subject, True)
    view = page.editor.view
    view.horizontalScrollBar().setValue(0)
    assert view.visualRect(cell(page.editor, 0, last)).right() < view.viewport().width()


def test_ids_and_names_stay_in_view_and_take_clicks_there(open_page):
    editor = open_page(ProductPage).editor
    view, name = editor.view, cell(editor, "Seal", "Name")
    before = view.visualRect(name)
    view.horizontalScrollBar().setValue(300)

    assert view.horizontalOffset() == 300
    assert (view.visualRect(name), view.indexAt(before.center())) == (before, name)


def test_tab_goes_on_in_the_next_row_and_never_leaves_the_grid(open_page):
    editor = open_page(ProductPage).editor
    select(editor, "Pump", "Supplier")
    write("Bolt\t")
    assert highlighted(editor) == {("Motor", "Id")}
    press("Shift+Backtab")
    assert highlighted(editor) == {("Pump", "Supplier")}
    select(editor, 4, "Supplier")
    press("Tab")
    assert editor.view.hasFocus()


def test_delete_on_an_id_asks_and_the_command_says_what_else_went(open_page):
    page = open_page(ProductPage)
    lost = "'Pump', with 2 rows under it, 1 row of Needs, 1 row of Options, 1 row of Pins and 1 row of Cost factors"
    select(page.editor, "Pump", "Id")
    press("Del")
    assert message(page.editor).startswith(f"Delete {lost}?") and page.document.content is PUMPS

    press("Ctrl+-")
    assert (message(page.editor), len(page.document.content.components)) == (f"Deleted {lost}.", 1)
    click(page.editor.banner.buttons[0])
    assert page.document.content is PUMPS


def test_the_average_passes_over_blanks(open_page):
    case = set_column(PUMPS, "components", [0], "scrap_rate", 0.1)
    editor = open_page(ProductPage, set_column(case, "components", [0], "criticality", 0.5)).editor
    for name, totals in (("Scrap rate", "Average 10 %   Count 1"), ("Criticality", "Average 75 %   Count 2")):
        select(editor, "Pump", name, to=("Fan", name))
        editor.selection_bar.refresh()
        assert editor.selection_bar.totals.text().endswith(totals)


def test_systems_entered_by_type_are_not_counted_again(open_page):
    page = open_page(FleetPage, replace(FLEET, deployments=(), configurations=()))
    assert page.types.view.hasFocus()
    enter(page.deployments, "Ship", "A Systems", "1")
    assert "counts 2 systems" in page.question.text
    click(page.question.buttons[0])
    assert (fleet_size(page.document.content), page.question.isVisible()) == (6, False)

    network = open_page(NetworkPage, page.document.content)
    enter(network.editor, "Ship", "Systems", "1")
    assert "Fleet page" in message(network.editor) and look(network.editor, "Ship", "Systems").text == "1"
    assert fleet_size(network.document.content) == 6


def test_a_resource_is_limited_in_all_and_for_one_location(open_page):
    page = open_page(ResourcesPage)
    enter(page.editor, "Bench", "At most", "0")
    page.details.setCurrentIndex(1)
    enter(page.sites, "Depot", "At most", "1")
    case = page.document.content
    assert (case.resources[0].max_units, look(page.sites, "Ship", "At most").text) == (0, "0")
    assert case.resource_sites[1] == ResourceSite(resource="Bench", location="Depot", max_units=1)


def test_a_block_with_a_former_heading_still_finds_its_column(open_page):
    page = open_page(ProductPage)
    paste(page.editor, "Pump", "Id", "Id\tMove cost (EUR)\nFan\t12\n")
    assert page.document.content.components[3].move_cost == 12
