"""The runs kept with the case, and any of them side by side."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QInputDialog,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from lorasp.files.study_workbooks import write_comparison_workbook
from lorasp.results.data_tables import without_blank_columns
from lorasp.results.result import Result, SavedRun, Stage
from lorasp.results.wording import method_name
from lorasp.studies import comparison_tables, today
from lorasp.studies.dossier import LATEST, PREVIOUS, TODAY, is_same_run
from lorasp.studies.findings import Findings
from lorasp.studies.summary import summary_of
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors.forms import hint
from lorasp_gui.results.bar_charts import BarChart
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.notice import Notice
from lorasp_gui.widgets.save_dialog import save_as

DETAILS = ("Inputs", "Decisions", "Resources", "Spares")
CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
MOST_FIGURE_ROWS = 7


def ask_name(parent: QWidget, suggestion: str) -> str:
    name, accepted = QInputDialog.getText(parent, "Name the run", "It is saved with the case as:", text=suggestion)
    return name.strip() if accepted else ""


def keep_result(parent: QWidget, document: Document, result: Result) -> str:
    """Ask for a name and keep the result under it. Return that name, or "" if the user cancels."""
    suggestion = method_name(result.method) + ("" if result.method == "lora" else f" {formats.percent(result.target)}")
    if name := ask_name(parent, suggestion + (", pinned" if result.case.pins else "")):
        dossier = document.dossier
        name = dossier.free_name(name)
        document.record(replace(dossier, runs=(*dossier.runs, SavedRun(name, result))), is_work=True)
    return name


class RunsDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, todays: Result | None, first: str = "") -> None:
        """Build the dialog.

        `todays` is today's plan on the data of the latest run, and takes the place of the one that is kept.
        """
        super().__init__(parent)
        self.setWindowTitle("Compare runs")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._todays = document, todays
        self._runs: dict[str, Result] = {}
        self.list, self._summary = QListWidget(), hint()
        self.list.setAccessibleName("The runs to compare")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.show_button, self.name_button, self.delete_button = map(QPushButton, ("Show in Results", "", "Delete"))
        self.notice = Notice("compare-horizontal", "accent", "selection")
        self.figures, self.chart = DataView(most_rows=MOST_FIGURE_ROWS), BarChart("Comparison")
        self.details = {title: DataView("The runs do not differ in this.") for title in DETAILS}
        self._tabs = QTabWidget()
        self._tabs.addTab(self.chart, "Costs")
        for title, view in self.details.items():
            self._tabs.addTab(view, title)
        self.differences_only = QCheckBox("Differences only")
        self.differences_only.setChecked(True)
        self._tabs.setCornerWidget(self.differences_only)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.export_button = buttons.addButton("Export to Excel…", QDialogButtonBox.ButtonRole.ActionRole)
        self._lay_out(buttons)
        for signal, slot in (
            (buttons.rejected, self.reject),
            (self.list.itemChanged, self._compare),
            (self.list.currentRowChanged, self._describe),
            (self.differences_only.toggled, self._compare),
            (self.show_button.clicked, self._show),
            (self.name_button.clicked, self._name),
            (self.delete_button.clicked, self._delete),
            (self.export_button.clicked, self._export),
        ):
            signal.connect(slot)
        self._list_runs({first or self._rival(), LATEST})

    @property
    def ticked(self) -> dict[str, Result]:
        items = map(self.list.item, range(self.list.count()))
        return {
            name: run
            for (name, run), item in zip(self._runs.items(), items, strict=True)
            if item.checkState() == CHECKED
        }

    @property
    def _selected(self) -> str:
        return list(self._runs)[self.list.currentRow()]

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        line, left, right = self.fontMetrics().height(), QVBoxLayout(), QVBoxLayout()
        for widget in (hint("Tick the runs to compare."), self.list, self._summary):
            widget.setFixedWidth(13 * line)
            left.addWidget(widget)
        for button in (self.show_button, self.name_button, self.delete_button):
            button.setAutoDefault(False)
            left.addWidget(button)
        self.export_button.setAutoDefault(False)
        for part in (self.notice, self.figures, self._tabs):
            right.addWidget(part, int(part is self._tabs))
        grid = QGridLayout(self)
        grid.addLayout(left, 0, 0)
        grid.addLayout(right, 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)
        self.resize(QSize(80 * line, 38 * line).boundedTo(self.screen().availableSize()))

    def _rival(self) -> str:
        """Name the newest kept run, or else any plan, that is not the latest run itself."""
        dossier = self._document.dossier
        names = [*(run.name for run in reversed(dossier.runs)), PREVIOUS, TODAY]
        plans, latest = dossier.plans, dossier.latest
        return next((name for name in names if name in plans and not (latest and is_same_run(plans[name], latest))), "")

    def _list_runs(self, ticked: set[str]) -> None:
        """List the runs from the oldest to the newest, as differences are from the first that is ticked."""
        plans = self._document.dossier.plans
        order = sorted(plans, key=lambda name: {TODAY: -1, PREVIOUS: 1, LATEST: 2}.get(name, 0))
        self._runs = {name: (self._todays if name == TODAY else None) or plans[name] for name in order}
        if not self._runs:
            self.close()
            return
        self.list.blockSignals(True)
        self.list.clear()
        for name in self._runs:
            QListWidgetItem(name, self.list).setCheckState(CHECKED if name in ticked else UNCHECKED)
        self.list.setCurrentRow(next((row for row, name in enumerate(self._runs) if name in ticked), 0))
        self.list.blockSignals(False)
        self._describe()
        self._compare()

    def _describe(self) -> None:
        name = self._selected
        run = self._runs[name]
        if name == TODAY:
            self._summary.setText(today.verdict(run, None, formats.number))
        else:
            summary = summary_of(Findings(run), formats.number)
            self._summary.setText(" ".join((summary.headline, *summary.cautions)))
        self.show_button.setEnabled(name not in (TODAY, LATEST))
        self.name_button.setText("Keep…" if name in (LATEST, PREVIOUS) else "Rename…")
        self.name_button.setEnabled(name != TODAY)
        self.delete_button.setEnabled(name != LATEST)

    def _compare(self) -> None:
        runs = self.ticked
        remedy = "Tick at least two runs." if self._rival() else "Change the case or the target and run again."
        self.notice.say("" if len(runs) > 1 else f"There is nothing to compare yet. {remedy}")
        self.export_button.setEnabled(len(runs) > 1)
        for widget in (self.figures, self._tabs):
            widget.setEnabled(bool(runs))
        if not runs:
            return
        self.figures.show_table(comparison_tables.figures_table(runs))
        stages = [
            Stage(name, run.cost, None if run.method == "lora" else run.availability) for name, run in runs.items()
        ]
        self.chart.show_costs(stages, comparison_tables.common_currency(runs))
        whole, case = not self.differences_only.isChecked(), list(runs.values())[-1].case
        inputs = comparison_tables.inputs_table(runs, formats.number)
        for table in (inputs, *comparison_tables.detail_tables(case, runs, whole=whole)):
            view = self.details[table.title]
            differing = [number for number, row in enumerate(table.rows) if len(set(row[-len(runs) :])) > 1]
            marked = differing if whole and table is not inputs else ()
            view.show_table(
                table if table is inputs else without_blank_columns(table), dict.fromkeys(marked, "warning_fill")
            )
            title = f"{table.title} ({formats.count(len(differing), 'differs', 'differ')})"
            self._tabs.setTabText(self._tabs.indexOf(view), title)

    def _show(self) -> None:
        self._document.change(self._document.dossier.with_result(self._runs[self._selected]), "Show another run")
        self.accept()

    def _name(self) -> None:
        old, ticked = self._selected, set(self.ticked)
        if old in (LATEST, PREVIOUS):
            keep_result(self, self._document, self._runs[old])
        elif (name := ask_name(self, old)) not in ("", old):
            dossier = self._document.dossier
            name = dossier.free_name(name)
            self._document.change(dossier.with_run_renamed(old, name), "Rename run")
            ticked = {name if each == old else each for each in ticked}
        self._list_runs(ticked)

    def _delete(self) -> None:
        name, ticked = self._selected, set(self.ticked)
        undo_text = "Delete today's plan" if name == TODAY else f"Delete run '{formats.menu_text(name[:40])}'"
        self._document.change(self._document.dossier.without_plan(name), undo_text)
        self._list_runs(ticked)

    def _export(self) -> None:
        write = partial(write_comparison_workbook, self.ticked, whole=not self.differences_only.isChecked())
        save_as(self, "Export the comparison", "Comparison", {"xlsx": "Excel workbook"}, write)
