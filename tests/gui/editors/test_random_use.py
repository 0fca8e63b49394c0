"""The real window under seeded random keys, clicks, pastes, filters, renames, runs, undo and redo."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit

import lorasp
from lorasp.case.editing.rows import with_descendants
from lorasp.case.lending import check_lending
from lorasp.case.subjects import Subject
from lorasp.case.tables import Component
from lorasp_gui.document import Document
from lorasp_gui.editors.network import LENDING
from lorasp_gui.editors.page_grids.option_matrix import OptionsModel
from lorasp_gui.editors.page_grids.product_tree import MODE_COMMANDS
from lorasp_gui.editors.page_grids.resource_grids import NeedsModel
from lorasp_gui.editors.subjects import shown_subjects
from lorasp_gui.editors.tables.grid_editor import GridEditor
from lorasp_gui.widgets import save_dialog
from tests.case.editing.sample import FLEET, PUMPS
from tests.gui.editors.driving import LEFT, PLAIN, SHIFT, fill, focus, press, submit, write

SEEDS = range(int(os.environ.get("LORASP_TEST_SEEDS", 1)))
STEPS = 400
SEAL = replace(PUMPS.components[2], part_number="S-1", name="Seal card", guessed="price")
FAN = replace(PUMPS.components[3], mtbf_hours=4000, extra={"criticality": 0.5})
LEAK = Component(id="Leak", parent="Fan", mode="failure", mtbf_hours=20000)
START = replace(
    PUMPS,
    components=(*PUMPS.components[:2], SEAL, FAN, LEAK, replace(SEAL, id="Seal 2", parent="Fan")),
    system_types=FLEET.system_types,
    pins=(),
)
PAGES = ("Product", "Product", "Product", "Network", "Fleet", "Resources", "Exclusions")
MOVES = [
    *(f"{held}{key}" for held in ("", "Shift+", "Ctrl+", "Ctrl+Shift+") for key in ("Up", "Down", "Left", "Right")),
    *("Ctrl+Home", "Ctrl+End", "Shift+End", "Home", "PgDown", "Shift+PgUp", "Return", "Shift+Space", "Ctrl+Space"),
    *("Ctrl+A", "Ctrl+C", "Ctrl+0"),
]
ROW_KEYS = ["Ins", "Alt+Ins", "Ctrl+Shift+D", "Alt+Shift+Right", "Alt+Shift+Left"]
TEXTS = ["1", "2", "40", "900", "=6*7", "+5%", "*2", "20%", "Fan", "Base", "card", "TRUE", "x y"]
BLOCKS = [*TEXTS, "3\n4\n", "5\t6\n", "7\t8\n9\t10\n11\t12\n", "FALSE\nTRUE\n", '"\n"\n', "\n"]


def spot(grid, column):
    """The cells of one type, and a need's tick and hours, are one entry seen from several sides."""
    if isinstance(grid, NeedsModel) and column.name == "hours":
        return "/Repair"
    return column.group if hasattr(column, "by_id") else column.key


def cells_of(grid):
    columns = [column for column in grid.all_columns if column.is_editable]
    return {
        (index, column.key): (column, column.value(row, index))
        for index, row in enumerate(grid.rows)
        for column in columns
    }


def lit(editor):
    """The row indexes and columns that are painted as highlighted, or counted under the table as other positions."""
    grid, view = editor.grid, editor.view
    others = {(index, spot(grid, grid.columns[n])) for n, indexes in view.following().items() for index in indexes}
    return others | {
        (index, spot(grid, column))
        for position, index in enumerate(grid.shown)
        for number, column in enumerate(grid.columns)
        if view.is_highlighted(grid.index(position, number))
    }


class User:
    def __init__(self, window, seed, settle):
        self.window, self.document, self.draw, self.settle = window, window.document, random.Random(seed), settle
        self.done, self.changes = [], Counter()
        self.go_elsewhere()

    def step(self, act=None):
        acts = {self.move: 30, self.click: 20, self.type: 16, self.key: 10, self.paste: 10, self.rename: 3}
        acts |= {self.filter: 4, self.go_elsewhere: 4, self.reshape: 3, self.undo: 5, self.redo: 2, self.scroll: 2}
        acts |= {self.add_mode: 5, self.lend: 2, self.use_field: 1}
        act = act or self.draw.choices(list(acts), list(acts.values()))[0]
        before = self.document.content
        focus(self.editor)
        self.done.append(act.__name__)
        act()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.changes[act.__name__] += self.document.content is not before
        cursor = self.editor.view.currentIndex()
        assert not any(box.isVisible() for box in self.editor.view.findChildren(QLineEdit)), self.lately
        assert not cursor.isValid() or self.editor.view.selectionModel().isSelected(cursor), self.lately

    @property
    def lately(self):
        return f"In {self.editor.grid.table.name}, after {self.done[-12:]}"

    def choose(self, options):
        self.done.append(choice := self.draw.choice(options))
        return choice

    def go_elsewhere(self, pages=PAGES):
        self.window.workspace.page_actions[self.choose(pages)].trigger()
        QApplication.processEvents()
        self.editor = self.draw.choice(
            [e for e in self.window.workspace.page.findChildren(GridEditor) if e.isVisible()]
        )
        self.editor.commands["Show hidden columns"].trigger()

    def move(self):
        before = self.document.content
        press(self.choose(MOVES))
        assert self.document.content is before, self.lately

    def scroll(self):
        bar = self.editor.view.horizontalScrollBar()
        bar.setValue(self.draw.randint(0, bar.maximum()))

    def click(self):
        """Beside the tick boxes, arrows and icons, which are buttons."""
        view = self.editor.view
        bottom = min(view.viewport().height(), view.verticalHeader().length() + 20)
        point = QPoint(self.draw.randrange(view.viewport().width()), self.draw.randrange(bottom))
        if (index := view.indexAt(point)).isValid():
            point = (view.visualRect(index) & view.viewport().rect()).bottomRight() - QPoint(2, 2)
        held, before = self.choose([PLAIN, PLAIN, SHIFT, Qt.KeyboardModifier.ControlModifier]), self.document.content
        if self.draw.random() < 0.1:
            QTest.mouseClick(view.horizontalHeader().viewport(), LEFT, held, QPoint(point.x() - 12, 8))
        elif (
            held is PLAIN
            and (index := view.indexAt(point)).isValid()
            and self.editor.grid.look(index.row(), index.column()).tick is None
        ):
            QTest.mouseClick(view.viewport(), LEFT, held, point)
            assert (view.currentIndex(), len(view.selected_columns())) == (index, 1)
        elif held is not PLAIN:
            QTest.mouseClick(view.viewport(), LEFT, held, point)
        assert self.document.content is before

    def filter(self):
        fill(self.editor.filter_box, self.choose(["", "", "card", "a", "s"]))

    def type(self):
        self.watch(lambda: self.enter(self.choose(TEXTS), self.choose(["Return", "Ctrl+Return", "Tab", "Down"])))

    def rename(self):
        press("Home")
        self.watch(lambda: self.enter(f"N{len(self.done)}", "Return"))

    def key(self):
        self.watch(lambda: press(self.choose(["Del", "Backspace", "Ctrl+D", "Ctrl+X", "Space", "Ctrl+-"]), "Esc"))

    def paste(self):
        QApplication.clipboard().setText(self.choose(BLOCKS))
        self.watch(lambda: press("Ctrl+V"), may_run_on=True)

    def reshape(self):
        press(self.choose(ROW_KEYS), "Esc")

    def add_mode(self):
        if "Add failure mode" in self.editor.commands:
            self.editor.commands[self.choose(list(MODE_COMMANDS))].trigger()
            press("Esc")

    def lend(self):
        """The sites that it is done for are left without a fault of lending."""
        if LENDING[0] not in self.editor.commands:
            self.go_elsewhere(["Network"])
            focus(self.editor)
            press("Ctrl+End")
        before, rows = self.document.content, self.editor.view.selected_rows()
        can_stop = self.editor.commands[LENDING[1]].isEnabled()
        self.editor.commands[self.choose(LENDING[: 1 + can_stop])].trigger()
        for dialog in filter(QDialog.isVisible, self.window.findChildren(QDialog)):
            submit(dialog.boxes["lending_days"], "2")
        if self.document.content is not before:
            assert not [problem for problem in check_lending(self.document.content) if problem.row - 1 in rows]
        self.go_elsewhere()

    def use_field(self):
        if (offer := getattr(self.editor, "field_offer", None)) and offer.isVisible():
            offer.buttons[0].click()

    def undo(self):
        for _ in range(self.draw.randint(1, 4)):
            press("Ctrl+Z")

    def redo(self):
        press("Ctrl+Y")

    def run(self):
        """On the last state that can be solved. The edits after it are then made again."""
        stack = self.document.undo_stack
        reached = stack.index()
        while any(problem.is_error for problem in lorasp.check(self.document.content)):
            stack.undo()
        self.settle(self.window.context)
        press("F5")
        self.settle(self.window.context)
        for dialog in self.window.findChildren(QDialog):  # The target may be out of reach.
            dialog.close()
        stack.setIndex(reached)
        self.go_elsewhere()

    def enter(self, text, key):
        write(text)
        if QApplication.focusWidget() is not self.editor.view:
            press(key)
        if self.editor.view.indexWidget(self.editor.view.currentIndex()):  # Refused.
            press("Esc")

    def watch(self, edit, *, may_run_on=False):
        """A pasted block may run on from the highlighted cells, and is then highlighted itself."""
        grid, case = self.editor.grid, self.document.content
        rows, cells, allowed = grid.rows, cells_of(grid), lit(self.editor)
        edit()
        if len(grid.rows) < len(rows):
            doomed = with_descendants(case, grid.table.name, {index for index, _ in allowed})
            assert {row.id for row in rows} - {row.id for row in grid.rows} <= {rows[at].id for at in doomed}, (
                self.lately
            )
            return
        if may_run_on and allowed & lit(self.editor):
            allowed |= lit(self.editor)
        if isinstance(grid, OptionsModel):  # A mode has its LRU's options.
            allowed |= {(mode, key) for lru, key in allowed for mode in grid.tree.children[lru] if rows[mode].mode}
        new_ids = {old.id: new.id for old, new in zip(rows, grid.rows, strict=False)}
        after = cells_of(grid)
        changed = {
            (place[0], spot(grid, column))
            for place, (column, value) in cells.items()
            if place in after
            and after[place][1] not in (value, (column.field.refers_to and new_ids.get(value, value)) or value)
        }
        assert changed <= allowed, self.lately


@pytest.mark.parametrize("seed", SEEDS)
def test_only_highlighted_cells_change_and_all_is_saved_and_undone(window, qtbot, settle, tmp_path, monkeypatch, seed):
    window.resize(1366, 740)
    window.show_document(document := Document(START))
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    for subject in (Subject.REDUNDANCY, Subject.TESTERS):
        shown_subjects(document).switch(subject, True)
    window.setUpdatesEnabled(False)  # Painting after every step would take most of the time.
    user = User(window, seed, settle)
    user.go_elsewhere(["Product"])
    user.step(user.lend)  # While the network is whole.
    for step in range(STEPS):
        if step in (0, STEPS // 2):
            focus(user.editor)
            user.run()
        user.step()
        if step % 50 == 0:
            window.grab()
    assert all(user.changes[act] for act in ("type", "key", "paste", "rename", "reshape", "add_mode", "lend", "undo"))

    made, stack = document.dossier, document.undo_stack
    reached = stack.index()
    stack.setIndex(0)
    assert document.content == START
    stack.setIndex(reached)
    assert made.latest is not None and document.dossier == made

    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "case.lorasp")
    window.commands.save.trigger()
    window.commands.close.trigger()
    assert window.filing.open(tmp_path / "case.lorasp")
    assert window.document.dossier == made
    QApplication.clipboard().clear()
