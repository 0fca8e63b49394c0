"""Working a grid as a user does: with clicks and keys."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from lorasp_gui.editors.grid.cell_painter import glyph_rect

LEFT, PLAIN, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def press(*keys):
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())


def write(text):
    """Tabs and line ends are the keys of those names."""
    for character in text:
        key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(character, character)
        QTest.keyClick(QApplication.focusWidget(), key)


def fill(box, text):
    box.setFocus()
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)


def submit(box, text):
    fill(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def click(widget):
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))


def click_button(editor, command):
    button = editor.tool_bar.widgetForAction(editor.commands[command])
    assert button.isVisible() and button.isEnabled()
    click(button)


def cell(editor, row, heading):
    """`row` is an id or a position; the heading of an option is its location and action, such as "Ship Repair"."""
    grid = editor.grid
    position = row if isinstance(row, int) else [grid.rows[index].id for index in grid.shown].index(row)
    return grid.index(
        position, [f"{column.group} {column.field.label}".strip() for column in grid.columns].index(heading)
    )


def look(editor, row, heading):
    index = cell(editor, row, heading)
    return editor.grid.look(index.row(), index.column())


def ids(editor):
    return [editor.grid.rows[index].id for index in editor.grid.shown]


def rect(editor, row, heading):
    editor.view.scrollTo(cell(editor, row, heading))
    return editor.view.visualRect(cell(editor, row, heading))


def focus(editor):
    """Without a window manager no window is active once a dialog or a list of choices has closed."""
    if QApplication.activeWindow() is not editor.window():
        editor.activateWindow()
        assert QTest.qWaitForWindowActive(editor.window())
    editor.view.setFocus()


def select(editor, row, heading, to=None):
    """Click beside the mark in a cell, and with Shift in the cell `to`."""
    focus(editor)
    for place, modifier in [((row, heading), PLAIN), *([(to, SHIFT)] if to else [])]:
        QTest.mouseClick(editor.view.viewport(), LEFT, modifier, rect(editor, *place).bottomRight() - QPoint(4, 4))


def enter(editor, row, heading, text):
    select(editor, row, heading)
    write(f"{text}\n")


def tick(editor, row, heading):
    point = glyph_rect(rect(editor, row, heading), look(editor, row, heading)).center()
    QTest.mouseClick(editor.view.viewport(), LEFT, PLAIN, point)


def drag(widget, start, end):
    QTest.mousePress(widget, LEFT, PLAIN, start)
    QTest.mouseMove(widget, end)
    QTest.mouseRelease(widget, LEFT, PLAIN, end)


def paste(editor, row, heading, text, to=None):
    QApplication.clipboard().setText(text)
    select(editor, row, heading, to)
    press("Ctrl+V")


def dialog_of(page):
    return next(dialog for dialog in page.findChildren(QDialog) if dialog.isVisible())


def message(editor):
    return editor.banner.label.text() if editor.banner.isVisible() else ""


def by_id(rows):
    return {row.id: row for row in rows}


def prices(page):
    return [row.price for row in page.document.content.components]


def highlighted(editor):
    """The ids and headings of the cells that are painted as selected, or as going along with those."""
    grid, view = editor.grid, editor.view
    following = view.following() if grid.edits_parts_once else {}
    return {
        (grid.rows[index].id, f"{column.group} {column.field.label}".strip())
        for position, index in enumerate(grid.shown)
        for number, column in enumerate(grid.columns)
        if view.is_highlighted(grid.index(position, number)) or index in following.get(number, ())
    }
