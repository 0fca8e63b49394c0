"""What several studies have in common: tables with their notes, and the choice of a plan and a seed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QTabWidget, QVBoxLayout, QWidget

from lorasp.results.data_tables import DataTable
from lorasp.results.result import Result
from lorasp.studies.dossier import LATEST
from lorasp.studies.uncertainty.confidence_result import MOST_SEED
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.studies.study_tab import StudyTab
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.layouts import split

MOST_TABLES = 5  # A simulation of a plan with testers and loans has so many tables.


class TabledStudyTab(StudyTab):
    """A study with a tab for each of its tables. A subclass places `table_panel`."""

    def __init__(self, context: Context, name: str, verb: str) -> None:
        super().__init__(context, name, verb)
        self.tables, self.views = QTabWidget(documentMode=True), [DataView() for _ in range(MOST_TABLES)]
        self.note, self.table_panel = hint(), QWidget()
        column = QVBoxLayout(self.table_panel)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.tables, 1)
        column.addWidget(self.note)
        for view in self.views:
            self.tables.addTab(view, "")
        self.tables.currentChanged.connect(self._show_note)

    def over_the_tables(self, charts: Mapping[QWidget, int]) -> QWidget:
        """Put charts in a row above the tables, each with its share of the width."""
        row = QHBoxLayout(top := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        for chart, share in charts.items():
            row.addWidget(chart, share)
        return split({top: 52, self.table_panel: 48}, stacked=True, collapsible=False)

    def show_tables(self, tables: Sequence[DataTable]) -> None:
        for number, view in enumerate(self.views):
            self.tables.setTabVisible(number, number < len(tables))
            if number < len(tables):
                view.show_table(tables[number])
                self.tables.setTabText(number, tables[number].title)
        self._show_note()

    def _show_note(self) -> None:
        self.note.setText(self.views[self.tables.currentIndex()].table.note)


class PlanStudyTab(TabledStudyTab):
    """A study of a plan that the user picks, with a random seed. A subclass also places `runs` and `seed`."""

    def __init__(self, context: Context, name: str, verb: str) -> None:
        super().__init__(context, name, verb)
        self.runs = QComboBox(minimumContentsLength=8)
        self.runs.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.seed = QSpinBox(maximum=MOST_SEED)
        self.seed.setKeyboardTracking(False)
        self.seed.setToolTip("Starts the random numbers. The same seed gives the same figures")

    @property
    def run_name(self) -> str:
        return self.runs.currentText() or LATEST

    @property
    def result(self) -> Result | None:
        """Return the run whose plan is studied."""
        return self.document.dossier.plans.get(self.run_name)

    def start_on_latest(self) -> None:
        if (latest := self.runs.findText(LATEST)) not in (-1, self.runs.currentIndex()):
            self.runs.setCurrentIndex(latest)
            self.runs.activated.emit(latest)
        super().start_on_latest()

    def show_choice(self, run: str, seed: int) -> None:
        self.runs.clear()
        self.runs.addItems(list(self.document.dossier.plans))
        self.runs.setCurrentIndex(max(0, self.runs.findText(run)))
        with QSignalBlocker(self.seed):
            self.seed.setValue(min(max(seed, 0), MOST_SEED))
