import random

import pytest
from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtWidgets import QApplication

import lorasp
from lorasp.case.editing.cells import set_cells
from lorasp.case.tables import Case, Component
from lorasp_gui.editors.grid.exchange import EXCEL_FORMAT, Block, lines_of
from lorasp_gui.editors.product import ProductPage
from tests import reference
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import click, message, paste, press, prices, select


@pytest.fixture
def page(open_page):
    return open_page(ProductPage)


def test_a_block_past_the_last_row_adds_rows_in_one_undo_step(page):
    paste(page.editor, "Fan", "Id", 'Blower\tBig\r\nA\t"Two\nlines"\tBlower\t2\r\n\r\nB\t5" screw\tA\r\n')

    *_, blower, first, second = page.document.content.components
    assert (blower.id, blower.name, blower.price) == ("Blower", "Big", 700)
    assert first == Component(id="A", name="Two\nlines", parent="Blower", quantity=2)
    assert second == Component(id="B", name='5" screw', parent="A")
    page.document.undo_stack.undo()
    assert page.document.content is PUMPS


def test_one_number_in_a_block_shows_the_decimal_mark_of_all(page):
    paste(page.editor, "Pump", "Price", "1.000\n2,5\n1,250\n€ 3.000,50\n")

    assert prices(page) == [1000, 2.5, 1.25, 3000.5]


@pytest.mark.parametrize(("answer", "price"), [(0, 1250), (1, 1.25)])
def test_an_ambiguous_number_is_asked_about(page, answer, price):
    paste(page.editor, "Pump", "Price", "1,250\n")
    assert "two ways" in message(page.editor)
    assert page.document.content is PUMPS

    click(page.editor.banner.buttons[answer])
    assert prices(page)[0] == price


def test_a_bad_cell_is_named_and_nothing_is_pasted_until_the_user_says_so(page):
    paste(page.editor, "Pump", "Price", "1\nN/A\n3\n")
    assert "Line 2, Price: 'N/A' is not a number" in message(page.editor)
    assert page.document.content is PUMPS

    click(page.editor.banner.buttons[0])
    assert prices(page) == [1, 900, 3, 700]


def test_one_cell_fills_the_selection(page):
    paste(page.editor, "Motor", "Price", "5\n", to=("Fan", "Price"))

    assert prices(page) == [5000, 5, 5, 5]


def test_a_block_that_is_too_wide_is_refused(page):
    paste(page.editor, "Pump", "Supplier", "a\tb\n")

    assert "does not fit" in message(page.editor)
    assert page.document.content is PUMPS


def test_headings_send_cells_to_their_columns_and_ids_to_their_rows(page):
    page.editor.commands["Collapse all"].trigger()
    paste(page.editor, "Pump", "Name", "Price (EUR)\tid\tMTBF\n12\tNew\t3000\n1\tFan\n2\tMotor\n")

    assert prices(page) == [5000, 2, 40, 1, 12]
    assert page.document.content.components[4:] == (Component(id="New", price=12, mtbf_hours=3000),)


@pytest.mark.parametrize(("locale", "as_text"), [("en_GB", False), ("en_GB", True), ("de_DE", True)])
def test_a_whole_product_survives_copy_and_paste_digit_for_digit(open_page, locale, as_text):
    QLocale.setDefault(QLocale(locale))
    odd = {0: {"name": '=1+1\t"x"', "scrap_rate": 0.07, "never_fails": True, "part_number": "007"}}
    case = set_cells(reference.case("tiny"), "components", odd)
    source = open_page(ProductPage, case)
    press("Ctrl+A", "Ctrl+C")
    if as_text:
        QApplication.clipboard().setText(QApplication.clipboard().text())

    target = open_page(ProductPage, Case())
    press("Ctrl+V")
    assert target.document.content.components == tuple(case.components[row] for row in source.editor.grid.shown)


def test_cut_clears_all_but_the_ids(page):
    select(page.editor, "Motor", "Id", to=("Motor", "Price"))
    press("Ctrl+X")

    assert QApplication.clipboard().text() == "Motor\t\tPump\t\t3000\t900\n"
    assert (page.document.content.components[1].id, prices(page)[1]) == ("Motor", None)


def test_any_pasted_text_is_taken_whole_or_refused_with_a_message(page, tmp_path):
    pieces = [
        *("\t", "\t", "\n", "\n", "\r\n", '"', "'", ",", ".", "-", "%", " ", "\0", "\u00a0", "e", "=", "€"),
        *("٣", "²", "😀", "Pump", "Fan", "Id", "Price", "<b>"),
        *("1", "0", "25", "000", "1,5", "1e308", "1e-320", "9" * 40, "inf", "nan", "TRUE"),
    ]  # fmt: skip
    draw, editor, outcomes = random.Random(7), page.editor, set()
    for _ in range(300):
        page.reliability_box.setCurrentIndex(draw.random() < 0.2)
        QApplication.clipboard().setText("".join(draw.choices(pieces, k=draw.randrange(1, 7))))
        editor.view.setCurrentIndex(editor.grid.index(draw.randrange(5), draw.randrange(editor.grid.columnCount())))
        editor.banner.hide()
        editor.commands["Paste"].trigger()

        case = page.document.content
        outcomes.add((bool(message(editor)), case is PUMPS))
        if case is not PUMPS:
            assert page.document.undo_stack.index() == 1
            lorasp.check(case)
            for position in range(len(editor.grid.shown)):
                for number in range(editor.grid.columnCount()):
                    editor.grid.look(position, number)
            lorasp.save(case, tmp_path / "fuzzed.lorasp")
            assert lorasp.load(tmp_path / "fuzzed.lorasp") == case
            page.document.undo_stack.undo()

    assert {(True, True), (False, False)} <= outcomes
    assert (True, False) not in outcomes


def test_a_heading_with_another_unit_is_named_rather_than_misread(page):
    paste(page.editor, 4, "Id", "Id\tName\tMTBF (years)\nNew\tThing\t3\n")

    assert "'MTBF (years)' is none of this table's" in message(page.editor)
    assert page.document.content is PUMPS


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ('"\r\n"\r\n', [['"'], ['"']]),
        ('a\t"\r\nb\t"\r\n', [["a", '"'], ["b", '"']]),
        ('"X" band\t"two\nlines"\r\n', [['"X" band', "two\nlines"]]),
        ('"X"\t5" screw\r\n', [['"X"', '5" screw']]),
        ('a\t"\nlate start"\r\nb\tc\r\n', [["a", "\nlate start"], ["b", "c"]]),
        ('"5"" screw"\n""\n', [['5" screw'], [""]]),
    ],
)
def test_quotes_count_only_where_a_spreadsheet_would_have_added_them(text, lines):
    assert lines_of(text) == lines


def test_excels_values_are_taken_in_place_of_their_rounded_display(page):
    def number(value, index=""):
        return f'<Cell {index}><Data ss:Type="Number">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = (number(7) + number(64.123) + number(1249.6, 'ss:Index="4"'), number(8) + "<Cell/><Cell/>" + number(65000))
    xml = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet><Table ss:ExpandedRowCount="3">'
        f'<Row>{rows[0]}</Row><Row ss:Index="3">{rows[1]}</Row></Table></Worksheet></Workbook>\0'
    )
    data = QMimeData()
    data.setText("007\t64\t\t€ 1,250\r\n\t\t\t\r\n008\t\t\t€ 65k\r\n")
    data.setData(EXCEL_FORMAT, xml.encode())
    QApplication.clipboard().setMimeData(data)
    page.editor.grid.set_hidden(["/vendor_repair_days"], True)
    select(page.editor, "Pump", "Part number")
    press("Ctrl+V")

    rows = page.document.content.components[:3]
    assert [(row.part_number, row.vendor_repair_cost, row.holding_cost_per_year) for row in rows] == [
        ("007", 64.123, 1249.6),
        (None, None, None),
        ("008", None, 65000),
    ]


def test_libreoffices_values_are_taken_too():
    data = QMimeData()
    data.setText("x\t12%\n")
    data.setHtml('<table><tr><td align="left">x</td><td align="right" sdval="0.1234" sdnum="1033;0;0%">12%</td></tr>')

    assert Block.of(data).unrounded == {(0, 1): "12.34 %"}
