from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QTextDocument

from lorasp.case.editing.cells import set_cells, set_column
from lorasp.case.editing.guesses import guesses
from lorasp.case.editing.network import with_manufacturer
from lorasp.case.problems import Problem
from lorasp.case.tables import SCHEMA, Component
from lorasp.files.numbers import NumberError
from lorasp_gui.editors import values
from lorasp_gui.editors.exclusions import ExclusionsPage
from lorasp_gui.editors.product import ProductPage
from lorasp_gui.editors.resources import ResourcesPage
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import (
    by_id,
    cell,
    click,
    click_button,
    dialog_of,
    enter,
    fill,
    highlighted,
    ids,
    look,
    message,
    paste,
    press,
    prices,
    select,
    submit,
    tick,
    write,
)

SEAL = replace(PUMPS.components[2], part_number="S-1")
COMMON = replace(
    PUMPS, components=(*PUMPS.components[:2], SEAL, PUMPS.components[3], replace(SEAL, id="Seal 2", parent="Fan"))
)


@pytest.fixture
def page(open_page):
    return open_page(ProductPage)


def bar(editor):
    editor.selection_bar.refresh()
    return editor.selection_bar


def parsed(attribute, text):
    return values.parsed(SCHEMA.table("components").field(attribute), text, values.decimal_mark())


def test_a_formula_is_worked_out_in_the_users_locale():
    sums = {"=65000*2": 130_000, "= (1,250 + 0.5) / 2": 625.25, "=700*110%": 770, "=2^10 - -1": 1025, "=1e3+007": 1007}
    assert {text: parsed("price", text) for text in sums} == sums
    assert (parsed("scrap_rate", "=2*3.5"), parsed("scrap_rate", "=2*3.5%")) == (0.07, 0.07)
    assert parsed("name", "=2*3") == "=2*3"
    QLocale.setDefault(QLocale("de_DE"))
    assert parsed("price", "=1.250*1,5") == 1875


def test_other_formulas_are_refused():
    for text in ("=", "=A1*2", "=1/0", "=9^9^9", "=(-8)^0.5", "=abs(1)", "=1 2", "=True", "=5%%2", "=" + "(" * 5000):
        with pytest.raises(NumberError, match="cannot be worked out"):
            parsed("price", text)


def test_plus_five_percent_raises_the_highlighted_numbers_and_freezes_no_derived_one(page):
    select(page.editor, "Pump", "MTBF", to=("Seal", "Holding cost"))
    write("+5%\n")

    assert prices(page) == [5250, 945, 42, 700]
    assert [(row.mtbf_hours, row.holding_cost_per_year) for row in page.document.content.components[:2]] == [
        (None, None),
        (3150, None),
    ]
    assert page.document.undo_stack.count() == 1
    enter(page.editor, "Fan", "Scrap rate", "+5%")
    assert "points" in message(page.editor)


def test_a_cost_typed_as_a_share_follows_the_price_and_is_copied_as_a_share(page):
    editor = page.editor
    enter(editor, "Pump", "Repair cost", "12.5%")
    enter(editor, "Pump", "Price", "=4000*2")
    assert look(editor, "Pump", "Repair cost").text == "12.5% = 1,000"

    select(editor, "Pump", "Repair cost")
    press("Ctrl+C", "Down", "Ctrl+V", "Shift+Down", "Ctrl+D")
    assert [row.filled("repair_cost") for row in page.document.content.components] == [1000, 112.5, 5, 100]
    select(editor, "Pump", "Price", to=("Pump", "Repair cost"))
    write("*2\n")
    assert look(editor, "Pump", "Repair cost").text == "12.5% = 2,000"


def test_the_selection_is_added_up_unless_units_differ(page):
    select(page.editor, "Pump", "Price", to=("Fan", "Price"))
    assert bar(page.editor).totals.text() == "Sum 6,640 EUR   Average 1,660 EUR   Count 4"

    select(page.editor, "Pump", "MTBF", to=("Fan", "Price"))
    assert bar(page.editor).totals.text() == "4 rows"


def test_replace_all_reaches_closed_branches_and_whole_numbers_only(open_page):
    page = open_page(ProductPage, set_column(PUMPS, "components", [3], "name", "Cools the PUMP"))
    editor, replacing = page.editor, page.editor.replace_bar
    editor.commands["Collapse all"].trigger()
    press("Ctrl+H")
    write("10\t21")
    click(replacing.buttons["Replace all"])
    assert {(row.repair_days, row.repair_cost) for row in page.document.content.components} == {(21, 100)}

    fill(replacing.find_box, "pump")
    fill(replacing.with_box, r"P\1")
    click(replacing.buttons["Replace all"])
    assert highlighted(editor) == {(r"P\1", "Id"), ("Fan", "Name")}
    assert (page.document.content.components[1].parent, page.document.content.pins[0].component) == (r"P\1", r"P\1")


def test_replace_takes_the_highlighted_cell_and_goes_on(page):
    press("Ctrl+H")
    write("60\n")
    submit(page.editor.replace_bar.with_box, "9 weeks")

    assert [row.purchase_days for row in page.document.content.components] == [63, 60, 60, 60]
    assert highlighted(page.editor) == {("Motor", "Purchase time")}


def test_columns_filter_by_comparison_and_by_ticks_together(page):
    editor = page.editor
    select(editor, "Pump", "Price")
    press("Alt+Down")
    submit(dialog_of(page).search, ">100 <=900")
    assert (ids(editor), highlighted(editor)) == (["Pump", "Motor", "Fan"], {("Motor", "Price")})

    select(editor, "Motor", "Parent")
    click_button(editor, "Filter by this column…")
    dialog = dialog_of(page)
    dialog.listing.findItems("Pump", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Unchecked)
    dialog.accept()
    assert ids(editor) == ["Fan"]
    editor.commands["Remove all filters"].trigger()
    assert len(ids(editor)) == 4


def test_a_hidden_column_takes_no_edit_and_comes_back_for_its_problem(page):
    editor = page.editor
    select(editor, "Pump", "MTBF", to=("Pump", "Price"))
    press("Ctrl+0")
    paste(editor, "Fan", "Quantity", "2\t3\n")
    assert page.document.content == set_cells(PUMPS, "components", {3: {"quantity": 2, "repair_cost": 3}})
    paste(editor, "Fan", "Id", "Id\tMTBF\nFan\t1\n")
    assert "'MTBF' is hidden" in message(editor)

    page.reveal(Problem(table="components", row=2, field="mtbf_hours", message="", remedy=""))
    assert highlighted(editor) == {("Motor", "MTBF")}
    assert bar(editor).unhide_button.text() == "Show 1 hidden column"
    click(bar(editor).unhide_button)
    assert editor.grid.columns == editor.grid.all_columns


def test_a_common_part_is_edited_once_and_a_deliberate_difference_stays(open_page):
    page = open_page(ProductPage, COMMON)
    editor = page.editor
    select(editor, "Seal", "Price")
    assert highlighted(editor) == {("Seal", "Price"), ("Seal 2", "Price")}
    write("50\n")
    enter(editor, "Seal", "Quantity", "4")
    select(editor, "Seal", "MTBF")
    click(bar(editor).together)
    write("9000\n")
    editor.grid.edits_parts_once = True
    enter(editor, "Seal", "MTBF", "8000")
    select(editor, "Seal 2", "Name")
    click_button(editor, "Edit rows…")
    submit(dialog_of(page).form.boxes["repair_days"], "3")

    seals = [row for row in page.document.content.components if row.part_number]
    assert [(row.price, row.quantity, row.mtbf_hours, row.repair_days) for row in seals] == [
        (50, 4, 8000, 3),
        (50, 2, 12000, 3),
    ]


def test_a_row_that_becomes_another_part_leaves_the_old_one_alone(open_page):
    page = open_page(ProductPage, COMMON)
    paste(page.editor, "Seal", "Part number", "S-2\t500\t\t9\n")

    assert page.document.content.components[4] is COMMON.components[4]


def test_needs_and_exclusions_of_a_common_part_are_set_once(open_page):
    page = open_page(ResourcesPage, COMMON)
    tick(page.needs, "Seal", "Repair")
    assert [need.component for need in page.document.content.needs] == ["Motor", "Seal", "Seal 2"]

    page = open_page(ExclusionsPage, COMMON)
    select(page.editor, "Seal 2", "Base Repair")
    click_button(page.editor, "Exclude")
    assert {option.component for option in page.document.content.options} == {"Motor", "Seal", "Seal 2"}


def test_guesses_are_marked_until_typed_over_or_confirmed(open_page, settle):
    page = open_page(ProductPage, with_manufacturer(PUMPS))
    editor = page.editor
    assert "No manufacturer repair for 4 without a vendor repair cost" in editor.note.text()
    assert look(editor, "Fan", "Vendor repair cost").text == "no quote"
    click_button(editor, "Fill blanks…")
    dialog = dialog_of(page)
    fill(list(dialog.share_boxes.values())[-1], "30")
    fill(list(dialog.boxes.values())[-1], "45")
    click(dialog.accept_button)
    settle(page.context)
    assert editor.note.text().endswith("LRUs. Guesses to confirm, in italics: 8.")

    enter(editor, "Pump", "Vendor repair time", "45")
    enter(editor, "Motor", "Vendor repair time", "*2")
    select(editor, "Pump", "Vendor repair cost", to=("Fan", "Vendor repair cost"))
    click(bar(editor).confirm_button)
    assert [(guess.id, guess.value) for guess in guesses(page.document.content)] == [
        ("Motor", 90),
        ("Seal", 45),
        ("Fan", 45),
    ]
    assert [look(editor, row, "Vendor repair time").italic for row in ("Pump", "Motor")] == [False, True]


def test_a_very_long_name_gives_a_tooltip_and_a_message_that_fit_the_screen(open_page):
    name = "W" * 40_000
    page = open_page(ProductPage, replace(PUMPS, components=(*PUMPS.components, Component(id=name, note="a\n" * 999))))
    for heading in ("Id", "Note"):
        tip = QTextDocument()
        tip.setHtml(cell(page.editor, 4, heading).data(Qt.ItemDataRole.ToolTipRole))
        tip.setTextWidth(900)
        assert tip.idealWidth() <= 900 and tip.size().height() < 700

    paste(page.editor, "Fan", "Id", name)
    assert len(message(page.editor)) < 1100 and "id of its own" in message(page.editor)
    assert by_id(page.document.content.components)[name]
