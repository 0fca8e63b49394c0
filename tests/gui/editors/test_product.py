from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lorasp.case.editing.cells import set_column
from lorasp.case.tables import Case, Component
from lorasp_gui.editors.grid.cell_painter import expander_rect
from lorasp_gui.editors.product import ProductPage
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import (
    LEFT,
    by_id,
    cell,
    click,
    click_button,
    dialog_of,
    drag,
    enter,
    fill,
    ids,
    look,
    message,
    press,
    rect,
    select,
    submit,
    tick,
    write,
)


@pytest.fixture
def page(open_page):
    return open_page(ProductPage)


def components(page):
    return by_id(page.document.content.components)


def test_derived_values_are_grey_until_typed_over_and_again_when_cleared(page):
    # 1/3000 + 2/12000 per hour.
    assert (look(page.editor, "Pump", "MTBF").text, look(page.editor, "Pump", "MTBF").role) == ("2,000", "muted")
    assert look(page.editor, "Pump", "Holding cost").text == "1,000"

    enter(page.editor, "Pump", "MTBF", "1500")
    assert (look(page.editor, "Pump", "MTBF").role, components(page)["Pump"].mtbf_hours) == ("text", 1500)

    press("Up", "Del")
    assert page.document.content == PUMPS


@pytest.mark.parametrize("text", ["abc", "TBD", "1.2.3", "nan", "1e999", "5 kg"])
def test_text_that_is_no_number_stays_in_its_box_with_a_message(page, text):
    enter(page.editor, "Fan", "Price", text)

    assert "Price was not changed" in message(page.editor)
    assert QApplication.focusWidget().text() == text
    assert page.document.content is PUMPS
    write("12\n")
    assert (components(page)["Fan"].price, message(page.editor)) == (12, "")


def test_leaving_refused_text_by_a_click_still_says_so(page):
    select(page.editor, "Fan", "Price")
    write("abc")
    select(page.editor, "Pump", "Name")

    assert "'abc' is not a number" in message(page.editor)


def test_opening_and_closing_a_cell_rounds_nothing(open_page):
    case = set_column(set_column(PUMPS, "components", [3], "price", 1 / 3), "components", [3], "scrap_rate", 1 / 7)
    page = open_page(ProductPage, case)
    for heading, digits in (("Price", "0.3333333333333333"), ("Scrap rate", "14.28571428571428")):
        select(page.editor, "Fan", heading)
        press("F2")
        assert QApplication.focusWidget().text().startswith(digits)
        press("Return")

    assert page.document.content is case


def test_numbers_are_typed_and_shown_in_the_users_locale(page):
    QLocale.setDefault(QLocale("de_DE"))
    enter(page.editor, "Fan", "Price", "1.250")
    enter(page.editor, "Fan", "Scrap rate", "7,125")

    assert (components(page)["Fan"].price, components(page)["Fan"].scrap_rate) == (1250, 0.07125)
    assert (look(page.editor, "Fan", "Price").text, look(page.editor, "Fan", "Scrap rate").text) == ("1.250", "7,125")


def test_reliability_is_typed_as_a_rate_and_stored_as_an_mtbf(page):
    page.reliability_box.setCurrentIndex(1)
    assert look(page.editor, "Pump", "Failure rate").text == "500"

    enter(page.editor, "Fan", "Failure rate", "7")
    assert components(page)["Fan"].mtbf_hours == 1e6 / 7
    assert page.editor.grid.value(3, cell(page.editor, "Fan", "Failure rate").column()) == 7

    enter(page.editor, "Fan", "Failure rate", "0")
    assert "Never fails" in message(page.editor)


def test_rows_are_typed_one_after_the_other_as_in_excel(open_page):
    page = open_page(ProductPage, Case())
    write("A\tFirst\nB\tSecond\t\t2\n")

    assert page.document.content.components == (
        Component(id="A", name="First"),
        Component(id="B", name="Second", quantity=2),
    )


def test_a_rename_is_followed_and_a_taken_id_is_refused(page):
    enter(page.editor, "Motor", "Id", "Drive")
    assert page.document.content.needs[0].component == "Drive"

    enter(page.editor, "Drive", "Id", "Fan")
    assert "Two rows would have the id 'Fan'" in message(page.editor)


def test_the_buttons_add_duplicate_indent_outdent_and_delete(page):
    editor = page.editor
    select(editor, "Fan", "Name")
    click_button(editor, "Add child")
    write("Blade\n")
    select(editor, "Fan", "Name")
    click_button(editor, "Duplicate")
    assert ids(editor)[3:] == ["Fan", "Blade", "Fan 2", "Blade 2"]

    click_button(editor, "Indent")
    assert components(page)["Fan 2"].parent == "Fan"
    click_button(editor, "Outdent")
    click_button(editor, "Delete")
    assert ids(editor)[3:] == ["Fan", "Blade"]


def test_dragging_onto_a_row_changes_the_parent_and_above_a_row_the_order(page):
    editor = page.editor
    select(editor, "Seal", "Id")
    drag(editor.view.viewport(), rect(editor, "Seal", "Id").center(), rect(editor, "Fan", "Id").center())
    assert components(page)["Seal"].parent == "Fan"

    drag(
        editor.view.viewport(),
        rect(editor, "Seal", "Id").center(),
        rect(editor, "Pump", "Id").topLeft() + QPoint(50, 2),
    )
    assert (ids(editor), components(page)["Seal"].parent) == (["Seal", "Pump", "Motor", "Fan"], None)


def test_many_rows_are_edited_by_fill_down_ctrl_enter_and_the_form(page):
    editor = page.editor
    select(editor, "Pump", "Price", to=("Seal", "Price"))
    press("Ctrl+D")
    select(editor, "Motor", "Repair time", to=("Fan", "Repair time"))
    write("3 weeks")
    press("Ctrl+Return")
    click_button(editor, "Edit rows…")
    form = dialog_of(page).form
    assert form.boxes["price"].placeholderText() == "various"
    submit(form.boxes["move_cost"], "9")

    assert [(row.price, row.repair_days, row.move_cost) for row in components(page).values()] == [
        (5000, 10, None),
        (5000, 21, 9),
        (5000, 21, 9),
        (700, 21, 9),
    ]
    assert page.document.undo_stack.count() == 3


def test_a_filter_shows_matches_with_their_parents_and_edits_skip_what_it_hides(page):
    fill(page.editor.filter_box, "a")
    assert ids(page.editor) == ["Pump", "Seal", "Fan"]

    select(page.editor, "Pump", "Price", to=("Seal", "Price"))
    press("Ctrl+D")
    assert [row.price for row in components(page).values()] == [5000, 900, 5000, 700]


def test_sorting_orders_the_children_of_each_parent(page):
    select(page.editor, "Pump", "Price")
    click_button(page.editor, "Sort ascending")

    assert ids(page.editor) == ["Fan", "Pump", "Seal", "Motor"]


def test_a_wrong_cell_is_marked_and_revealed_even_in_a_closed_branch(page, settle):
    editor = page.editor
    enter(editor, "Seal", "Purchase time", "-1")
    arrow = expander_rect(rect(editor, "Pump", "Id"), look(editor, "Pump", "Id"))
    QTest.mouseClick(editor.view.viewport(), LEFT, pos=arrow.center())
    assert ids(editor) == ["Pump", "Fan"]
    settle(page.context)

    assert page.reveal(page.document.problems[0])
    assert editor.view.currentIndex() == cell(editor, "Seal", "Purchase time")
    assert look(editor, "Seal", "Purchase time").fill == "error_fill"
    assert "out of range" in editor.view.currentIndex().data(Qt.ItemDataRole.ToolTipRole)


def test_rows_in_a_loop_or_without_their_parent_can_still_be_edited(open_page):
    strays = (Component(id="A", parent="B"), Component(id="B", parent="A"), Component(id="C", parent="Gone"))
    page = open_page(ProductPage, replace(PUMPS, components=(*strays, *PUMPS.components)))
    assert ids(page.editor)[4:] == ["A", "B", "C"]

    select(page.editor, "A", "Parent")
    press("Del")
    assert ids(page.editor)[:2] == ["A", "B"]


def test_a_check_box_goes_back_to_blank(page):
    tick(page.editor, "Fan", "Never fails")
    assert components(page)["Fan"].never_fails is True

    press("Space")
    assert page.document.content == PUMPS


def test_own_columns_are_shown_added_and_edited_as_text(page):
    assert look(page.editor, "Pump", "Supplier").text == "Acme"

    page.editor.name_column(None, "Stock number")
    enter(page.editor, "Fan", "Stock number", "007")
    enter(page.editor, "Fan", "Supplier", "=A1")
    assert components(page)["Fan"].extra == {"Stock number": "007", "Supplier": "=A1"}

    page.editor.name_column(None, "price")
    assert "already a column" in message(page.editor)


def test_settings_take_percentages_and_refuse_other_text(page):
    submit(page.settings.boxes["holding_rate"], "25")
    assert look(page.editor, "Pump", "Holding cost").text == "1,250"

    submit(page.settings.boxes["holding_rate"], "much")
    assert "'much' is not a number" in message(page.settings)
    assert page.document.content.settings.holding_rate == 0.25


def test_the_calculators_enter_their_outcome_and_remember_their_inputs(page):
    click(page.holding_button)
    dialog = dialog_of(page)
    fill(dialog.boxes["cost_of_capital"], "8")
    fill(dialog.boxes["storage_rate"], "x")
    assert not dialog.accept_button.isEnabled()
    fill(dialog.boxes["storage_rate"], "4")
    click(dialog.accept_button)
    assert page.document.content.settings.holding_rate == 0.12

    select(page.editor, "Motor", "Name")
    click_button(page.editor, "Repair cost…")
    dialog = dialog_of(page)
    assert dialog.total.text() == "100 EUR"
    fill(dialog.boxes["materials_cost"], "30")
    click(dialog.accept_button)
    assert components(page)["Motor"].repair_cost == 130


def test_fill_blanks_is_one_undo_step(open_page):
    page = open_page(ProductPage, replace(PUMPS, components=(*PUMPS.components, Component(id="New", price=200))))
    click_button(page.editor, "Fill blanks…")
    dialog = dialog_of(page)
    for blanks, box in dialog.boxes.items():
        fill(box, "" if "repair_cost" in blanks.attribute else "30")
    fill(next(iter(dialog.share_boxes.values())), "25")
    click(dialog.accept_button)

    new = Component(id="New", price=200, mtbf_hours=30, repair_cost_share=0.25, repair_days=30, purchase_days=30)
    new = replace(new, guessed="repair_cost, mtbf_hours, repair_days, purchase_days")
    assert page.document.content.components == (*PUMPS.components, new)
    assert page.document.undo_stack.count() == 1


def test_the_id_stays_under_the_mouse_when_the_grid_is_scrolled_sideways(page):
    select(page.editor, "Fan", "Supplier")
    assert page.editor.view.horizontalScrollBar().value() > 0

    assert page.editor.view.indexAt(QPoint(60, rect(page.editor, "Fan", "Supplier").center().y())) == cell(
        page.editor, "Fan", "Id"
    )


def test_undoing_an_add_closes_its_box_so_that_no_other_row_is_renamed(page):
    select(page.editor, "Motor", "Name")
    click_button(page.editor, "Add")
    write("Typo")
    page.document.undo_stack.undo()
    press("Return")

    assert page.document.content is PUMPS


def test_a_command_waits_while_typed_text_is_refused(page):
    select(page.editor, "Fan", "Price")
    write("abc")
    click_button(page.editor, "Duplicate")

    assert (page.document.content, QApplication.focusWidget().text()) == (PUMPS, "abc")


def test_enter_takes_a_typed_parent_while_its_choices_are_listed(page, qtbot):
    select(page.editor, "Fan", "Parent")
    write("Pump")
    qtbot.waitUntil(lambda: QApplication.activePopupWidget() is not None)
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Return)

    assert components(page)["Fan"].parent == "Pump"


def test_an_own_column_is_renamed_and_deleted_with_undo(page):
    editor = page.editor
    select(editor, "Pump", "Supplier")
    editor.commands["Rename column…"].trigger()
    dialog_of(page).setTextValue("Maker")
    dialog_of(page).accept()
    assert (editor.grid.own, components(page)["Pump"].extra) == (["Maker"], {"Maker": "Acme"})

    editor.commands["Delete column"].trigger()
    assert (editor.grid.own, components(page)["Pump"].extra) == ([], {})
    page.document.undo_stack.setIndex(0)
    assert editor.grid.own == ["Supplier"]


def test_a_column_widens_for_numbers_that_were_not_typed(page, qtbot):
    view, number = page.editor.view, cell(page.editor, "Fan", "Price").column()
    dearer = tuple(replace(row, price=1e12) for row in PUMPS.components)
    page.document.edit(replace(PUMPS, components=dearer), "Import")
    qtbot.waitUntil(lambda: view.columnWidth(number) > view.fontMetrics().horizontalAdvance("1,000,000,000,000"))
