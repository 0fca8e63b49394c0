"""The Results page of a pooling study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from lorasp.case.fields import Field, Kind
from lorasp.pooling import wording as pool_wording
from lorasp.pooling.result import StudyResult, default_time_limit
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.entry_dialog import checked_value
from lorasp_gui.editors.forms import ValueEdit, hint
from lorasp_gui.page import Page
from lorasp_gui.pooling import engine_calls, tabs
from lorasp_gui.pooling.runner import runner_of
from lorasp_gui.widgets import save_dialog
from lorasp_gui.widgets.notice import Notice

REFRESH_MS = 60
TIME_LIMIT = Field(
    label="Time limit",
    kind=Kind.NUMBER,
    above=0,
    help="For the whole study. Items that are not finished by then keep their best allocation, marked as unproven.",
)
METHOD_HELP = (
    "All three reach the same optimum. Branch and bound is by far the quickest; "
    "the other two are the airport pooling paper's, for comparison."
)


class ResultsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.runner = runner_of(context)
        self.headline, self.note = formats.plain_label(wrap=True), hint(pool_wording.AVAILABILITY_NOTE)
        self.headline.setFont(theme.heading_font(1.25))
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.method, self.time_limit = QComboBox(), ValueEdit(TIME_LIMIT)
        self.time_limit.setFixedWidth(4 * self.fontMetrics().height())
        self.runner.take_in_settings = self._take_settings
        self.method.setAccessibleName("Method")
        for name, label in pool_wording.METHOD_NAMES.items():
            self.method.addItem(label, name)
        self.method.setToolTip(formats.tooltip(METHOD_HELP))
        self.method.setCurrentIndex(max(0, self.method.findData(self.runner.settings.method)))
        self.time_limit.set_value(self.runner.settings.time_limit)
        self.export_action = QAction(theme.icon("microsoft-excel"), "Results to Excel…", self)
        self._export_button = QPushButton(self.export_action.icon(), "Export to Excel…")
        self.stale = Notice("clock-alert-outline")
        self.stale.add_button("Run again", context.run)

        self.items, self.allocation, self.supply = tabs.ItemsTab(), tabs.AllocationTab(), tabs.SupplyTab()
        self.costs, self.saving, self.evaluation = tabs.CostsTab(), tabs.SavingTab(self.runner), tabs.EvaluationTab()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.items, "Items")
        self.tabs.addTab(self.allocation, "Allocation")
        self.tabs.addTab(self.supply, "Who supplies whom")
        self.tabs.addTab(self.costs, "Cost split")
        self.tabs.addTab(self.saving, "Saving over two echelons")
        self.tabs.addTab(self.evaluation, "Calculation details")
        self._stack = QStackedWidget()
        self._stack.addWidget(self._invitation())
        self._stack.addWidget(self.tabs)
        self._lay_out()

        self._throttle = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._throttle.timeout.connect(self._refresh)
        self.runner.changed.connect(self._follow_runner)
        self.tabs.currentChanged.connect(self._refresh)
        self.document.result_changed.connect(self._refresh)
        self.document.changed.connect(self._follow_document)
        self.method.currentIndexChanged.connect(self._take_method)
        self.time_limit.entered.connect(lambda seconds: self.runner.set(time_limit=seconds))
        self.export_action.triggered.connect(self._export)
        self._export_button.clicked.connect(self._export)
        self._refresh()

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        return {"Export": [self.export_action]}

    def _invitation(self) -> QWidget:
        panel, run = QWidget(), QPushButton(theme.icon("play", "accent"), "Run")
        run.clicked.connect(lambda: self.context.run())
        words = "Run finds, for each item, the cheapest allocation over the warehouses that meets its target."
        layout = QVBoxLayout(panel)
        layout.addStretch(2)
        for widget in (hint(words, wrap=False), run):
            layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        return panel

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        for widget in (self.method, formats.plain_label("Time limit"), self.time_limit, formats.plain_label("s")):
            top.addWidget(widget)
        top.addSpacing(8)
        top.addWidget(self._export_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.setSpacing(4)
        top.setSpacing(6)
        layout.addLayout(top)
        layout.addWidget(self.note)
        layout.addWidget(self.stale)
        layout.addWidget(self._stack, 1)

    def _take_settings(self) -> None:
        self.runner.set(time_limit=checked_value(self.time_limit))

    def _take_method(self) -> None:
        self.runner.set(method=self.method.currentData())
        self._follow_document()

    def _follow_runner(self) -> None:
        if self.runner.progress is None:
            self._refresh()
        elif not self._throttle.isActive():
            self._throttle.start()

    def _follow_document(self) -> None:
        seconds = default_time_limit(self.runner.settings.method, len(self.document.content.items))
        self.time_limit.setPlaceholderText(formats.number(seconds))
        is_stale = self.runner.progress is None and self.document.result_is_stale
        self.stale.say("Out of date: the study has changed since this run." if is_stale else "")

    def _refresh(self) -> None:
        self._throttle.stop()
        progress = self.runner.progress
        result: StudyResult | None = self.runner.so_far if progress else self.document.result
        self._stack.setCurrentIndex(int(result is not None))
        for control in (self.export_action, self._export_button):
            control.setEnabled(result is not None and progress is None and not self.runner.is_analysing)
        self._follow_document()
        if result is None:
            self.headline.setText("No results yet")
            return
        self.headline.setText(f"{progress.message}…" if progress else pool_wording.headline(result, formats.number))
        if isinstance(tab := self.tabs.currentWidget(), tabs.Tab):
            tab.show_result(result)

    def _export(self) -> None:
        result, name = self.document.result, f"{self.document.content.settings.name or 'Pooling'} results"
        if path := save_dialog.ask_save_path(self, "Export results", name, {"xlsx": "Excel workbook"}):
            self.context.start("Exporting", engine_calls.export, result, path).finished.connect(self._exported)

    def _exported(self, path: Path) -> None:
        self.context.notify(f"Exported to {path}.")
