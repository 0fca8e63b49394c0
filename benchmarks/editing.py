"""Opening and editing a case of 20,000 components in the real window. Each time runs until the page is repainted."""

from __future__ import annotations

import argparse
import os
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

import lorasp
from lorasp.case.editing.network import with_manufacturer, with_template
from lorasp.case.tables import Case, Component, Need, Option, Resource
from lorasp_gui import application
from lorasp_gui.editors.tables.grid_editor import GridEditor
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine

PASTED_ROWS = 2_000
PARENTS = (0, 0, 1, 1, 0, 4, 4, 0, 7, 7)  # Within a family of ten; the first is the LRU.


def large_case(size: int) -> Case:
    """Make families of ten on three indentures and four echelons. Every second item has a need and an exclusion."""
    draw = random.Random(0)
    components = [
        Component(
            id=f"C{number}",
            name=f"Part {number}",
            parent=f"C{number // 10 * 10 + PARENTS[number % 10]}" if number % 10 else None,
            mtbf_hours=draw.randrange(10**6, 10**7) if number % 10 not in PARENTS else None,
            price=draw.randrange(100, 10**5),
            repair_cost=draw.randrange(50, 5000),
            repair_days=14,
            purchase_days=120,
            extra={"Supplier": f"Supplier {number % 40}"},
        )
        for number in range(size)
    ]
    case = Case(
        components=tuple(components),
        resources=tuple(Resource(id=f"R{number}", cost_per_year=10_000) for number in range(200)),
        needs=tuple(Need(component=row.id, resource=f"R{draw.randrange(200)}") for row in components[::2]),
        options=tuple(
            Option(component=row.id, location="Site", action="repair", allowed=False) for row in components[::2]
        ),
    )
    return with_manufacturer(with_template(case, "Three echelons"))


class Bench:
    def __init__(self, window: MainWindow, repeats: int) -> None:
        self._window, self._repeats = window, repeats

    def page(self, name: str) -> Any:
        assert self._window.workspace is not None
        self._window.workspace.show_page(name)
        return self._window.workspace.page

    def seconds(self, step: Callable[[], object]) -> tuple[float, float]:
        """Return the seconds that the work takes on the clock, and those of the window's thread alone."""
        while not self._window.context.document.problems_are_current:
            time.sleep(0.02)  # Unlike QTest.qWait, this lets the checking thread run.
            QApplication.processEvents()
        QApplication.processEvents()
        began, used = time.perf_counter(), time.thread_time()
        step()
        QApplication.processEvents()
        return time.perf_counter() - began, time.thread_time() - used

    def report(self, name: str, target: str, times: list[tuple[float, float]]) -> None:
        clock, used = (1000 * statistics.median(column) for column in zip(*times, strict=True))
        print(f"| {name} | {clock:,.0f} | {used:,.0f} | {target} |", flush=True)

    def edit(self, name: str, target: str, prepare: Callable[[], object], step: Callable[[], object]) -> None:
        stack = self._window.context.document.undo_stack
        done, undone = [], []
        for _ in range(self._repeats):
            prepare()
            done.append(self.seconds(step))
            if stack.index() != 1:
                raise RuntimeError(f"'{name}' made {stack.index()} undo steps, not one.")
            undone.append(self.seconds(stack.undo))
        self.report(name, target, done)
        self.report("… and undo", "100", undone)


def go_to(editor: GridEditor, position: int, label: str, typed: str = "") -> Callable[[], None]:
    def prepare() -> None:
        number = [column.field.label for column in editor.grid.columns].index(label)
        editor.view.setFocus()
        editor.view.setCurrentIndex(editor.grid.index(position, number))
        for character in typed:
            QTest.keyClicks(focus_of(editor), character)

    return prepare


def focus_of(editor: GridEditor) -> QWidget:
    return editor.view.indexWidget(editor.view.currentIndex()) or editor.view


def press(editor: GridEditor, key: Qt.Key) -> Callable[[], None]:
    return lambda: QTest.keyClick(focus_of(editor), key)


def measure(window: MainWindow, path: Path, size: int, repeats: int) -> None:
    bench, middle = Bench(window, repeats), size // 20 * 10
    print(f"| Step on {size:,} components | Clock (ms) | Window's thread (ms) | Target (ms) |")
    print("| --- | ---: | ---: | ---: |")
    bench.report("Open", "3,000", [bench.seconds(lambda: window.filing.open(path))])
    for name in ("Network", "Resources", "Exclusions"):
        bench.report(f"First visit to {name}", "", [bench.seconds(partial(bench.page, name))])

    editor = bench.page("Exclusions").editor
    bench.edit("Exclude an option", "100", go_to(editor, middle, "Discard"), press(editor, Qt.Key.Key_Space))
    editor = bench.page("Resources").needs
    bench.edit("Tick a need", "100", go_to(editor, middle, "Move"), press(editor, Qt.Key.Key_Space))
    editor = bench.page("Product").editor
    for name, position, label in (("Type an MTBF", middle + 9, "MTBF"), ("Rename an LRU", middle, "Id")):
        bench.edit(name, "100", go_to(editor, position, label, "12345"), press(editor, Qt.Key.Key_Return))
    for command in ("Duplicate", "Indent", "Delete"):
        bench.edit(f"{command} an LRU", "100", go_to(editor, middle, "Id"), editor.commands[command].trigger)
    price = go_to(editor, middle, "Price")

    def raise_prices() -> None:
        price()
        editor.view.select_column(editor.view.currentIndex().column())
        for character in "+5%":
            QTest.keyClicks(focus_of(editor), character)

    bench.edit("Raise all prices by 5%", "1,000", raise_prices, press(editor, Qt.Key.Key_Return))
    editor.replace_bar.find_box.setText("Part")
    bench.edit("Replace a word in all names", "1,000", price, editor.replace_bar.replace_all)

    lines = (
        f"N{n}\tNew {n}\t\t1\t{n + 9000}\t{n + 1},50\t120,25\t14\t90\tP{n}\t\t\t\t\t5\t\n" for n in range(PASTED_ROWS)
    )
    QApplication.clipboard().setText("".join(lines))
    for name, position in (("new rows", size), ("rows over others, ids too", middle)):
        bench.edit(
            f"Paste {PASTED_ROWS:,} {name}", "1,000", go_to(editor, position, "Id"), editor.commands["Paste"].trigger
        )
    QApplication.clipboard().clear()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--components", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LORASP_HOME"] = folder
        path = Path(folder) / "large.lorasp"
        lorasp.save(large_case(arguments.components), path)
        engine = Engine()
        window = application.start(QApplication([]), engine)
        window.resize(1366, 768)
        window.activateWindow()
        try:
            measure(window, path, arguments.components, arguments.repeats)
        finally:
            window.show_document(None)
            engine.shut_down()


if __name__ == "__main__":
    main()
