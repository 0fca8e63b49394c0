"""An edit goes to the highlighted cells, and to no others."""

import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QUndoStack
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lorasp.case.editing.cells import set_cells
from lorasp.case.tables import Component
from lorasp_gui import theme
from lorasp_gui.editors.product import ProductPage
from lorasp_gui.results.today_grid import Axes, Grid, read_quantity
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import (
    LEFT,
    by_id,
    cell,
    click,
    enter,
    fill,
    highlighted,
    ids,
    message,
    paste,
    press,
    prices,
    rect,
    select,
    write,
)

CONTROL = Qt.KeyboardModifier.ControlModifier
CARDS = set_cells(PUMPS, "components", {1: {"name": "CPU card"}, 3: {"name": "Fan card"}})


@pytest.fixture
def page(open_page):
    return open_page(ProductPage, CARDS)


def test_delete_and_paste_follow_the_cursor_after_ctrl_and_a_key(page):
    select(page.editor, "Seal", "Price")
    press("Ctrl+Up", "Del")
    assert prices(page) == [None, 900, 40, 700]

    QApplication.clipboard().setText("Big pump")
    press("Ctrl+End", "Ctrl+Home", "Right", "Ctrl+V")
    assert page.document.content.components[0].name == "Big pump"


def test_ctrl_and_the_arrows_go_to_the_ends_of_the_data_and_shift_selects(page):
    select(page.editor, "Pump", "Name")
    for row in ("Motor", "Fan", "Fan"):
        press("Ctrl+Down")
        assert highlighted(page.editor) == {(row, "Name")}

    select(page.editor, "Motor", "Price")
    press("Ctrl+Shift+Down", "Shift+Right", "Shift+Up")
    assert highlighted(page.editor) == {(row, at) for row in ("Motor", "Seal") for at in ("Price", "Repair cost")}


def test_parents_shown_for_context_are_passed_over(open_page):
    more = (Component(id="Rack", price=1), Component(id="IO card", parent="Rack", price=2))
    page = open_page(ProductPage, replace(CARDS, components=(*CARDS.components, *more)))
    fill(page.editor.filter_box, "card")
    select(page.editor, "IO card", "Price", to=("Pump", "Price"))
    assert highlighted(page.editor) == {("Motor", "Price"), ("Fan", "Price"), ("IO card", "Price")}
    picture, lit = page.editor.view.viewport().grab().toImage(), theme.colour("selection")
    painted = [picture.pixelColor(rect(page.editor, row, "Price").topLeft() + QPoint(4, 4)) for row in ids(page.editor)]
    assert [colour == lit for colour in painted] == [False, True, True, False, True]

    write("7")
    press("Ctrl+Return")
    assert prices(page) == [5000, 7, 40, 7, 1, 7]
    paste(page.editor, "Motor", "Price", "11\n12\n13\n")
    assert prices(page) == [5000, 11, 40, 12, 1, 13]
    enter(page.editor, "Rack", "Price", "3")
    assert prices(page)[4] == 3


def test_deleting_filtered_rows_spares_their_parents(page):
    fill(page.editor.filter_box, "card")
    select(page.editor, "Pump", "Id", to=("Fan", "Id"))
    press("Ctrl+-")

    assert list(by_id(page.document.content.components)) == ["Pump", "Seal"]


def test_a_paste_after_filtering_goes_to_the_cursor_and_adds_no_row(page):
    select(page.editor, "Pump", "Price")
    fill(page.editor.filter_box, "seal")
    QApplication.clipboard().setText("5")
    page.editor.commands["Paste"].trigger()

    assert prices(page) == [5000, 900, 5, 700]


def test_typing_goes_on_in_a_row_that_a_new_parent_has_moved(page):
    select(page.editor, 4, "Id")
    write("Shaft\t\tMotor\t3\nBelt\n")

    assert ids(page.editor) == ["Pump", "Motor", "Shaft", "Seal", "Fan", "Belt"]
    assert [row.quantity for row in page.document.content.components] == [None, None, 2, None, 3, None]


def test_a_renamed_row_stays_under_the_cursor_although_it_fails_the_filter(page):
    fill(page.editor.filter_box, "seal")
    select(page.editor, "Seal", "Id")
    write("Ring\tRubber\n")

    assert by_id(page.document.content.components)["Ring"].name == "Rubber"


def test_a_selection_in_pieces_takes_one_cell_and_refuses_a_block(page):
    select(page.editor, "Pump", "Price")
    QTest.mouseClick(page.editor.view.viewport(), LEFT, CONTROL, rect(page.editor, "Seal", "MTBF").center())
    QApplication.clipboard().setText("1\n2\n3\n")
    press("Ctrl+V")
    assert "does not fit" in message(page.editor)

    QApplication.clipboard().setText("9")
    press("Ctrl+V")
    assert page.document.content == set_cells(CARDS, "components", {0: {"price": 9}, 2: {"mtbf_hours": 9}})


def test_the_cursor_leaves_a_cell_that_is_taken_out_of_the_selection(page):
    select(page.editor, "Pump", "Price", to=("Motor", "Price"))
    QTest.mouseClick(page.editor.view.viewport(), LEFT, CONTROL, rect(page.editor, "Motor", "Price").center())
    write("1\n")

    assert prices(page) == [1, 900, 40, 700]


def test_a_question_about_a_paste_lapses_with_the_selection(page):
    paste(page.editor, "Pump", "Price", "1,250\n")
    select(page.editor, "Fan", "MTBF")
    click(page.editor.banner.buttons[0])

    assert page.document.content is CARDS


def test_the_frozen_column_and_its_heading_select_what_they_show(page):
    editor = page.editor
    select(editor, "Fan", "Parent")
    select(editor, "Fan", "Name", to=("Fan", "Supplier"))
    assert editor.view.selected_columns() == list(range(1, len(editor.grid.columns)))

    QTest.mouseClick(editor.view.horizontalHeader().viewport(), LEFT, pos=QPoint(60, 10))
    assert editor.view.selected_columns() == [0]


def test_typing_on_a_tick_box_does_not_move_the_cursor(page):
    editor = page.editor
    page.document.edit(set_cells(CARDS, "components", {3: {"never_fails": True}}), "Edit")
    select(editor, "Pump", "Never fails")
    write("t")

    assert editor.view.currentIndex() == cell(editor, "Pump", "Never fails")


def test_backspace_clears_cells_but_opens_an_id(page):
    select(page.editor, "Pump", "Price", to=("Motor", "Price"))
    press("Backspace")
    select(page.editor, "Fan", "Id")
    press("Backspace")
    write("Blower\n")

    assert (prices(page), ids(page.editor)[3]) == ([None, None, 40, 700], "Blower")


def test_a_mac_deletes_and_adds_rows_with_the_keys_that_it_has(open_page, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        page = open_page(ProductPage)
    assert not any("Ins" in key.toString() for action in page.editor.commands.values() for key in action.shortcuts())

    select(page.editor, "Seal", "Id")
    press("Backspace")
    page.editor.banner.buttons[0].click()
    press("Ctrl+=")
    write("Valve\n")
    press("Ctrl+Shift+N")
    write("Stem")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    select(page.editor, "Stem", "Name")
    write("Brass")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Right, Qt.KeyboardModifier.KeypadModifier)
    assert ids(page.editor) == ["Pump", "Motor", "Fan", "Valve", "Stem"]
    assert by_id(page.document.content.components)["Stem"] == Component(id="Stem", parent="Valve", name="Brass")


def test_todays_plan_has_the_same_rule(qtbot):
    grid = Grid(PUMPS, Axes(PUMPS.components, ["Ship", "Base", "Depot"]), read_quantity, stack := QUndoStack())
    qtbot.addWidget(grid)
    grid.setCurrentIndex(grid.lines.index(3, 2))
    QTest.keyClick(grid, Qt.Key.Key_Up, Qt.KeyboardModifier.ShiftModifier | CONTROL)
    QTest.keyClick(grid, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(grid, Qt.Key.Key_Down)
    QTest.keyClick(grid, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    grid.paste("1\n2\n")
    assert grid.lines.cells == {("Seal", "Ship"): 1, ("Fan", "Ship"): 2}

    QTest.keyClick(grid, Qt.Key.Key_Down, CONTROL)
    QTest.keyClick(grid, Qt.Key.Key_Delete)
    assert (grid.lines.cells, stack.count()) == ({("Seal", "Ship"): 1}, 2)


def test_the_cursor_stays_in_view_when_a_panel_takes_the_room_under_it(open_page):
    page = open_page(ProductPage, replace(PUMPS, components=tuple(Component(id=f"P{n}") for n in range(40))))
    view = page.editor.view
    select(page.editor, "P15", "Price")
    page.resize(1270, 320)
    assert view.viewport().rect().contains(view.visualRect(view.currentIndex()))
