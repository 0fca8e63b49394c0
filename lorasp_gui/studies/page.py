"""The Studies page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QTabWidget, QVBoxLayout, QWidget

from lorasp_gui import theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.page import Page
from lorasp_gui.studies.back_test import BackTestTab
from lorasp_gui.studies.confidence import ConfidenceTab
from lorasp_gui.studies.sensitivity import SensitivityTab
from lorasp_gui.studies.simulation import SimulationTab

POOLING = (
    "Can nearby sites help each other out?\n\nA pooling study weighs stock at every site against shipments between "
    "sites and in emergencies.\nIt starts from this case's sites and LRUs, and opens in a window of its own."
)


class StudiesPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.sensitivity, self.simulation = SensitivityTab(context), SimulationTab(context)
        self.confidence, self.back_test = ConfidenceTab(context), BackTestTab(context)
        self.pooling_button = QPushButton(theme.icon("swap-horizontal"), "Start a pooling study from this case")
        self.pooling_button.clicked.connect(self._start_pooling)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.sensitivity, "Sensitivity")
        self.tabs.addTab(self.simulation, "Simulation")
        self.tabs.addTab(self.confidence, "Confidence")
        self.tabs.addTab(self.back_test, "Back-test")
        self.tabs.addTab(self._pooling_tab(), "Pooling")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.tabs)
        context.study_requested.connect(self._open_study)

    def menu_actions(self) -> Mapping[str, Sequence[QAction | None]]:
        tabs = (self.sensitivity, self.simulation, self.confidence, self.back_test)
        return {"Export": [tab.export_action for tab in tabs]}

    def _open_study(self, key: str, starts: bool) -> None:
        tab = {"simulation": self.simulation, "confidence": self.confidence, "back-test": self.back_test}[key]
        self.tabs.setCurrentWidget(tab)
        if starts:
            tab.start_on_latest()

    def _pooling_tab(self) -> QWidget:
        tab, text = QWidget(), hint(POOLING, wrap=False)
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout(tab)
        column.setSpacing(16)
        column.addStretch()
        for widget in (text, self.pooling_button):
            column.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()
        return tab

    def _start_pooling(self) -> None:
        from lorasp_gui.pooling.start_dialog import start_from_case

        start_from_case(self.context, self)
