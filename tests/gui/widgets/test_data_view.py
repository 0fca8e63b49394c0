from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from lorasp.results.data_tables import Column, DataTable
from lorasp_gui.widgets import save_dialog
from lorasp_gui.widgets.data_view import DataView

PARTS = DataTable(
    "Parts",
    (Column("Part"), Column("Cost", "money", "EUR", summed=True)),
    [("pump", 900.0), ("=Valve", 12000.0), ("<b>Seal</b> of the main pump", 1000.0)],
)


def shown(view, column):
    return [view.lines.text(line, column) for line in range(view.lines.rowCount())]


def parts_view(qtbot):
    view = DataView()
    qtbot.addWidget(view)
    view.show_table(PARTS)
    return view


def test_numbers_sort_by_value_and_the_total_stays_last(qtbot):
    view = parts_view(qtbot)
    view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert shown(view, 1) == ["12,000", "1,000", "900", "13,900"]


def test_a_selected_row_is_known_by_its_number_in_the_table(qtbot):
    view = parts_view(qtbot)
    view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    with qtbot.waitSignal(view.row_selected) as signal:
        view.selectRow(0)
    assert signal.args == [1]


def test_the_total_is_of_the_rows_that_pass_the_filter(qtbot):
    view = parts_view(qtbot)
    view.set_filter("PUMP")
    assert shown(view, 1) == ["900", "1,000", "1,900"]


def test_copied_and_exported_text_is_no_formula(qtbot, monkeypatch, tmp_path):
    view = parts_view(qtbot)
    view.select_row(1)
    view.copy()
    assert QGuiApplication.clipboard().text() == "Part\tCost (EUR)\n'=Valve\t12000\n"
    QGuiApplication.clipboard().clear()
    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "parts.csv")
    view.export()
    assert (tmp_path / "parts.csv").read_text("utf-8-sig").splitlines()[1:3] == ["pump,900", "'=Valve,12000"]


def test_a_tooltip_shows_markup_as_text(qtbot):
    view = parts_view(qtbot)
    assert "&lt;b&gt;Seal" in view.lines.index(2, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_a_rounding_error_shows_as_zero_without_a_sign(qtbot):
    view = parts_view(qtbot)
    view.show_table(DataTable("Extra", (Column("Extra", "money"),), [(-1e-9,)]))
    assert shown(view, 0) == [view.table.columns[0].shown(-1e-9)] == ["0"]


def test_a_column_that_is_mostly_blank_has_room_for_its_entries(qtbot):
    view, remark = parts_view(qtbot), "The bench at the depot, with 4 others"
    rows = [(remark if number == 2 else None, "x") for number in range(400)]
    view.show_table(DataTable("Sparse", (Column("Shared"), Column("Part")), rows))
    assert view.columnWidth(0) > view.fontMetrics().horizontalAdvance(remark)


def test_a_column_fits_its_widest_text_and_not_only_its_longest(qtbot):
    texts = [*(letter * 14 for letter in "iljt"), "W" * 12]
    qtbot.addWidget(view := DataView())
    view.resize(100, 200)
    view.show_table(DataTable("", (Column("A"), Column("B")), [(text, "") for text in texts]))
    assert view.columnWidth(0) > view.fontMetrics().horizontalAdvance(texts[-1])
