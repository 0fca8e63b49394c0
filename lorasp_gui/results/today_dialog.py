"""The dialog in which today's repair policy and stock are entered."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QUndoStack
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QTabWidget, QVBoxLayout, QWidget

from lorasp.case.lending import lending_groups
from lorasp.case.modes import IN_PLACE
from lorasp.case.phrases import first_lines
from lorasp.case.plan import Decision, NotLent, Plan, ResourceUnits, Stock
from lorasp.case.problems import InputError
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.results.columns import locations_upwards
from lorasp.results.provisioning import positions_by_part
from lorasp.results.result import Result
from lorasp.studies.today import evaluated_today, proposed_today
from lorasp_gui import formats, preferences
from lorasp_gui.context import Context
from lorasp_gui.results import engine_calls
from lorasp_gui.results.today_grid import LENT, Axes, Cell, Cells, Grid, read_action, read_lent, read_quantity
from lorasp_gui.widgets.notice import Notice
from lorasp_gui.worker import Job, under_way

MOST_PROBLEMS = 4
UNCONFIRMED = (
    "What you have not entered is only a suggestion, to save typing. Check each tab, and change whatever you do "
    "otherwise today: once you confirm it, results and reports quote this as what you do."
)
TESTERS = " Testers that are left blank are the fewest that carry the load, up to the resource's At most."
LENDING = " Under Lending, clear the LRUs that the sites do not lend today."
GUIDE = (
    "Type repair, discard or move (r, d or m will do), and under Stock the spares held at each location. "
    "Where a location stands for identical sites, the stock is for each of them. "
    "A blank decision moves the unit up. From Excel, paste a block, or a list of component, location and value."
)


def _tabs_of(case: Case) -> Iterator[tuple[str, Axes, Callable[[str], Any]]]:
    places, groups = locations_upwards(case), lending_groups(case)
    rows = [case.components[row] for row in failing_rows(case.components, tree_of(case.components))]
    yield "Repair policy", Axes([row for row in rows if row.mode != IN_PLACE], places), read_action
    yield "Stock", Axes([row for row in rows if not row.mode], places), read_quantity
    yield "Testers", Axes([row for row in case.resources if row.hours_per_year], places, "Resource"), read_quantity
    lrus = [first for first, *others in positions_by_part(case).values() if not any(r.parent for r in (first, *others))]
    yield "Lending", Axes(lrus if groups else [], list(groups), "LRU", "Among the sites of {}"), read_lent


class TodayDialog(QDialog):
    """The dialog, which closes once the engine has evaluated the plan, and otherwise says what is missing."""

    entered = Signal(object)  # The Result that the user confirms, or the Plan that is kept as a draft.

    def __init__(self, parent: QWidget, context: Context) -> None:
        super().__init__(parent)
        self.setWindowTitle("Today's plan")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dossier = context.document.dossier
        self._context, self._case, run = context, dossier.content, dossier.latest
        self._formula = run.evaluation.formula if run else dossier.request.evaluation
        self._job: Job | None = None
        self.origin = Notice("information-outline", "accent", "selection")
        self._undo_stack = QUndoStack(self)
        for action, keys in (
            (self._undo_stack.createUndoAction(self), QKeySequence.StandardKey.Undo),
            (self._undo_stack.createRedoAction(self), QKeySequence.StandardKey.Redo),
        ):
            action.setShortcuts(keys)
            self.addAction(action)
        self._grids = {
            title: Grid(self._case, axes, read, self._undo_stack) for title, axes, read in _tabs_of(self._case)
        }
        self.policy, self.stock, self.testers, self.loans = self._grids.values()
        self.problems = Notice("alert-circle-outline", "error", "error_fill")
        self._tabs = QTabWidget()
        for title, grid in self._grids.items():
            self._tabs.setTabVisible(self._tabs.addTab(grid, title), bool(grid.lines.items))
            grid.lines.refused.connect(self.problems.say)

        buttons, roles = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel), QDialogButtonBox.ButtonRole
        self.confirm_button = buttons.addButton("Confirm", roles.AcceptRole)
        self.draft_button = buttons.addButton("Keep as a draft", roles.ActionRole)
        self.draft_button.clicked.connect(lambda: self._receive(self.plan))
        buttons.addButton("Read a plan file…", roles.ResetRole).clicked.connect(self._read_file)
        buttons.addButton("Import a stock list…", roles.ResetRole).clicked.connect(self._import_stock)
        buttons.addButton("Clear this tab", roles.ResetRole).clicked.connect(self._clear)
        buttons.accepted.connect(self._evaluate)
        buttons.rejected.connect(self.reject)
        guide = GUIDE + TESTERS * bool(self.testers.lines.items) + LENDING * bool(self.loans.lines.items)
        layout = QVBoxLayout(self)
        for widget in (formats.plain_label(guide, wrap=True), self.origin, self._tabs, self.problems, buttons):
            layout.addWidget(widget)
        line = self.fontMetrics().height()
        width = min(max(50 * line, self.policy.horizontalHeader().length() + 4 * line), parent.width() - 4 * line)
        self.resize(width, 34 * line)
        self._take(proposed := proposed_today(dossier))
        self.origin.add_button("Start blank", self._start_blank)
        self.origin.say(UNCONFIRMED if proposed.decisions and not dossier.today else "")
        self._undo_stack.clear()
        self.policy.setFocus()

    @property
    def plan(self) -> Plan:
        grid = self.policy.lines
        below_top = [row.id for row in self._case.locations if row.parent]
        moves = {(item.id, location): "move" for item in grid.items for location in below_top}
        return Plan(
            decisions=tuple(Decision(*cell, action) for cell, action in {**moves, **grid.cells}.items()),
            stock=tuple(Stock(*cell, quantity) for cell, quantity in self.stock.lines.cells.items()),
            resources=tuple(ResourceUnits(*cell, quantity) for cell, quantity in self.testers.lines.cells.items()),
            not_lent=tuple(NotLent(*cell) for cell in self._loan_cells() if cell not in self.loans.lines.cells),
        )

    def reject(self) -> None:
        answers = QMessageBox.StandardButton
        if self._undo_stack.isClean() or answers.Discard == QMessageBox.question(
            self, self.windowTitle(), "Discard what you have entered?", answers.Discard | answers.Cancel
        ):
            super().reject()

    def _loan_cells(self) -> list[Cell]:
        return [(item.id, supplier) for item in self.loans.lines.items for supplier in self.loans.lines.locations]

    def _lent_in(self, plan: Plan) -> Cells:
        """Return the cells of the parts that the plan lends.

        A plan may name a part by any of its positions and modes.
        """
        parts = {row.id: row.part_number or row.id for row in self._case.components}
        parts |= {row.id: parts.get(row.parent or "", "") for row in self._case.components if row.mode}
        kept = {(parts.get(component), supplier) for component, supplier in plan.not_lent}
        return {(lru, supplier): LENT for lru, supplier in self._loan_cells() if (parts[lru], supplier) not in kept}

    def _take(self, plan: Plan) -> None:
        stock: dict[tuple[str, str], int] = {}
        lrus = {row.id: row.parent for row in self._case.components if row.mode}
        for component, location, quantity in plan.stock:
            shelf = lrus.get(component) or component, location
            stock[shelf] = stock.get(shelf, 0) + quantity
        left_out = set()
        self._undo_stack.beginMacro("")
        contents: tuple[Cells, ...] = ({row[:2]: row.action for row in plan.decisions}, stock)
        contents += ({row[:2]: row.quantity for row in plan.resources}, self._lent_in(plan))
        for grid, cells in zip(self._grids.values(), contents, strict=True):
            ids, locations = {item.id for item in grid.lines.items}, grid.lines.locations
            left_out |= {cell for cell in cells if cell[0] not in ids or cell[1] not in locations}
            grid.lines.replace({cell: value for cell, value in cells.items() if cell not in left_out})
        self._undo_stack.endMacro()
        if left_out:
            entries, (component, location) = formats.count(len(left_out), "entry", "entries"), min(left_out)
            self.problems.say(f"Left out: {entries} that this case has no cell for, such as {component} at {location}.")

    def _read_file(self) -> None:
        folder = str(preferences.last_folder())
        if path := QFileDialog.getOpenFileName(self, "Read a plan file", folder, "Results (*.xlsx *.json *.lorasp)")[0]:
            self.problems.say("")
            self._context.start("Reading the plan", engine_calls.read_plan, Path(path)).finished.connect(self._take)

    def _import_stock(self) -> None:
        """Open the import assistant in this dialog's place, since it changes the case and today's plan."""
        from lorasp_gui.importing.assistant import run_import

        folder, window = str(preferences.last_folder()), self.parentWidget()
        path = QFileDialog.getOpenFileName(self, "Import a stock list", folder, "Lists (*.xls* *.ods *.csv *.tsv)")[0]
        if path and self.close():
            run_import(self._context, window, Path(path), self._case)

    def _start_blank(self) -> None:
        self.policy.lines.replace({})
        self.origin.say("")

    def _clear(self) -> None:
        list(self._grids.values())[self._tabs.currentIndex()].lines.replace({})

    def _evaluate(self) -> None:
        self._job = self._context.start(
            "Evaluating today's plan", engine_calls.outcome_of, evaluated_today, self._case, self.plan, self._formula
        )
        self._job.finished.connect(self._receive)
        self._job.ended.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        # What is typed during the evaluation would be lost.
        for control in (self._tabs, self.confirm_button, self.draft_button):
            control.setEnabled(not under_way(self._job))

    def _receive(self, outcome: Result | Plan | InputError) -> None:
        if isinstance(outcome, InputError):
            lines = [problem.in_words(self._case.schema) for problem in outcome.problems]
            self.problems.say("\n".join(first_lines(lines, MOST_PROBLEMS)))
        else:
            self.entered.emit(outcome)
            self.accept()
