"""All four pages together, in the real window."""

import random

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtWidgets import QApplication, QToolButton

import lorasp
from lorasp.case.problems import Problem
from lorasp.case.tables import SCHEMA
from lorasp_gui.document import Document
from lorasp_gui.editors.subjects import SWITCHED, shown_subjects
from lorasp_gui.editors.tables.grid_editor import GridEditor
from lorasp_gui.widgets import save_dialog
from lorasp_resources import example_path
from tests.case.editing.sample import FLEET, PUMPS
from tests.gui.editors.driving import click, enter, submit, tick, write

PAGES = ("Product", "Network", "Resources", "Exclusions")


@pytest.fixture(autouse=True)
def focused(window, qtbot):
    window.resize(1366, 740)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def click_text(parent, text):
    click(
        next(
            button
            for button in parent.findChildren(QToolButton)
            if button.text().startswith(text) and button.isVisible()
        )
    )


def go_to(window, name):
    click_text(window.workspace, name)
    return window.workspace.page


def test_the_radar_example_is_built_from_new_solved_saved_and_reopened(window, settle, tmp_path, monkeypatch):
    radar = lorasp.load(example_path("radar"))
    window.commands.new_case.trigger()
    QApplication.processEvents()
    page = window.workspace.page
    for row in radar.components:
        write(f"{row.id}\t{row.name}\t\t\t{row.mtbf_hours}\t{row.price:,}\t{row.repair_cost}\t")
        write(f"{row.repair_days}\t{row.purchase_days}\t\t\t\t\t{row.holding_cost_per_year}\n")
    for name in ("name", "currency", "note"):
        submit(page.settings.boxes[name], getattr(radar.settings, name))

    page = go_to(window, "Network")
    click_text(page, "Two echelons")
    ship = radar.locations[1]
    enter(page.editor, "Site", "Id", f"Ship\t\t\t2\t\t\t{ship.ship_days}\t{ship.return_days}")
    tick(page.editor, "Ship", "Discards")

    page = go_to(window, "Resources")
    for position, (component, text) in enumerate(
        [("A", "Transmitter test set\t10000"), ("B", "Receiver test set\t25000")]
    ):
        enter(page.editor, position, "Id", f"Tester {component}\t{text}")
        tick(page.needs, component, "Repair")

    built = window.document.content
    assert built.with_target(0.95) == radar

    click_text(window.toolbar, "Run")
    settle(window.context)
    cost = window.document.result.evaluation.cost.total
    assert window.document.result.evaluation.availability >= 0.95

    monkeypatch.setattr(save_dialog, "ask_save_path", lambda *_: tmp_path / "radar.lorasp")
    window.commands.save.trigger()
    window.commands.close.trigger()
    assert window.filing.open(tmp_path / "radar.lorasp")
    assert window.document.content == built
    assert window.document.result.evaluation.cost.total == cost
    assert not window.document.result_is_stale


@pytest.mark.parametrize("table", SCHEMA.tables, ids=lambda table: table.name)
def test_a_problem_in_any_cell_of_any_table_leads_to_that_cell(window, table):
    window.show_document(document := Document(FLEET))
    for subject in SWITCHED:
        shown_subjects(document).switch(subject, True)
    QApplication.processEvents()
    for field in table.fields:
        window.context.reveal(Problem(message="", remedy="", table=table.name, row=1, field=field.name))

        view = QApplication.focusWidget()
        assert view.isVisible()
        assert (view.grid.table, view.current_row()) == (table, 0)
        shown_in = "id" if field.name == "guessed" else field.name.replace("cost_share", "cost")
        assert view.grid.columns[view.currentIndex().column()].name == shown_in


def test_hundreds_of_random_edits_are_all_undone_and_redone(window):
    window.show_document(document := Document(PUMPS))
    QApplication.processEvents()
    pages = [window.workspace.build_page(name) for name in PAGES]
    draw, states, used = random.Random(4), [PUMPS], set()
    texts = ["1", "2", "0.5", "TRUE", "FALSE", "repair", "Pump", "Depot", "Bench", "X", "Y", "3\t4\n5\t6", ""]
    while len(states) <= 300:
        window.workspace.show_page(name := draw.choice(PAGES))
        editors = pages[PAGES.index(name)].findChildren(GridEditor)
        for _ in range(12):
            editor = draw.choice([pages[PAGES.index(name)].editor, *editors])
            grid = editor.grid
            if not grid.rowCount():
                continue
            top, first = draw.randrange(grid.rowCount()), draw.randrange(grid.columnCount())
            corner = grid.index(min(top + draw.randrange(2), grid.rowCount() - 1), first)
            editor.view.setCurrentIndex(grid.index(top, first))
            editor.view.selectionModel().select(
                QItemSelection(grid.index(top, first), corner), QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
            QApplication.clipboard().setText(draw.choice(texts))
            names = [name for name in editor.commands if not name.endswith("…") and "echelons" not in name]
            command = draw.choice([*names, "Paste", "Paste", "Paste"])
            editor.commands[command].trigger()
            editor.view.finish_typing()
            if document.content is not states[-1]:
                states.append(document.content)
                used.add(command)
                assert document.undo_stack.count() == len(states) - 1
                assert all(grid.rows is document.content.rows(grid.table.name) for grid in (e.grid for e in editors))
        if draw.random() < 0.2:
            window.repaint()
    assert used >= {"Add", "Add child", "Duplicate", "Delete", "Indent", "Outdent", "Paste", "Exclude", "Fill down"}

    for state in reversed(states[:-1]):
        window.commands.undo.trigger()
        assert document.content == state
    assert not document.is_modified
    assert [row.id for row in pages[0].editor.grid.rows] == ["Pump", "Motor", "Seal", "Fan"]
    document.undo_stack.setIndex(len(states) - 1)
    assert document.content == states[-1]
    QApplication.clipboard().clear()
