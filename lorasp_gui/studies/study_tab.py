"""What the studies have in common: settings on the left, a job with progress and Stop, findings on the right."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QStackedWidget, QVBoxLayout, QWidget

from lorasp.case.tables import Case
from lorasp_gui import theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.studies.verdict import Verdict
from lorasp_gui.widgets import save_dialog
from lorasp_gui.widgets.notice import Notice
from lorasp_gui.worker import Job, under_way

CLUSTER_HELP = "Leave it blank, unless you have a Dask cluster: then give its scheduler's address as tcp://HOST:PORT."


class StudyTab(QWidget):
    """The tab of one study. A subclass calls `lay_out`, and provides `start`, `workbook_writer` and `refresh`."""

    def __init__(self, context: Context, name: str, verb: str) -> None:
        super().__init__()
        self.context, self.document, self._name = context, context.document, name
        self._job: Job | None = None
        self._has_reported = False
        self.start_button = QPushButton(theme.icon("play", "accent"), verb)
        self.start_button.clicked.connect(lambda: self.start())
        self.stop_button = QPushButton(theme.icon("stop", "error"), "Stop")
        self.stop_button.clicked.connect(self._stop)
        self.export_action = QAction(theme.icon("file-excel-outline"), f"{name} Workbook…", self)
        self.export_action.triggered.connect(self._export)
        self.export_button = QPushButton(self.export_action.icon(), "Export…")
        self.export_button.clicked.connect(self._export)
        self.verdict = Verdict()
        self.notice = Notice()
        self.invitation = hint()
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.invitation.setMargin(5 * self.fontMetrics().height())
        self._stack = QStackedWidget()

    @property
    def job(self) -> Job | None:
        return under_way(self._job)

    def lay_out(self, form: QWidget, findings: QWidget) -> None:
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(form)
        buttons, left = QHBoxLayout(), QWidget()
        for button in (self.start_button, self.stop_button):
            buttons.addWidget(button)
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        column.addWidget(scroller, 1)
        left.setFixedWidth(max(19 * self.fontMetrics().height(), form.minimumSizeHint().width() + 20))

        right, top = QWidget(), QHBoxLayout()
        top.addWidget(self.verdict, 1)
        top.addWidget(self.export_button, 0, Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.notice)
        column.addWidget(findings, 1)
        self._stack.addWidget(self.invitation)
        self._stack.addWidget(right)
        row = QHBoxLayout(self)
        row.setSpacing(12)
        row.addWidget(left)
        row.addWidget(self._stack, 1)
        self.document.dossier_changed.connect(self.refresh)
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def start(self) -> None:
        raise NotImplementedError

    def start_on_latest(self) -> None:
        """Start the study on the latest run, unless something is missing, which the tab then names."""
        self.refresh()
        if self.start_button.isEnabled():
            self.start()

    def workbook_writer(self) -> Callable[[Path], None]:
        """Return the function that writes the study's workbook. It must pickle, as it runs in the engine process."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Show what the dossier holds."""
        raise NotImplementedError

    def show_state(self, *, can_start: bool, has_findings: bool) -> None:
        self.start_button.setEnabled(can_start and self.job is None)
        self.stop_button.setEnabled(self.job is not None)
        for control in (self.export_action, self.export_button):
            control.setEnabled(has_findings and self.job is None)
        self._stack.setCurrentIndex(has_findings)

    def launch(self, function: Callable[..., object], /, *args: Any, **kwargs: Any) -> Job:
        job = self._job = self.context.start(self._name, function, *args, **kwargs)
        job.ended.connect(self.refresh)
        self._has_reported = False
        self.refresh()
        return job

    def keep(self, **parts: Any) -> None:
        """Put settings in the dossier."""
        self.document.record(replace(self.document.dossier, **parts))

    def keep_finding(self, part: str, finding: Any, made_for: Case) -> None:
        """Put a finding in the dossier. All that one job reports is one undo step."""
        finding = self.document.up_to_date(finding, made_for)
        if self._has_reported:
            self.keep(**{part: finding})
        else:
            self.document.keep_finding(part, finding, f"Replace the {self._name.lower()} study")
        self._has_reported = True

    def _stop(self) -> None:
        if self.job is not None:
            self.job.stop()

    def _export(self) -> None:
        name = f"{Path(self.document.title).stem} {self._name.lower()}"
        if path := save_dialog.ask_save_path(self, f"Export {self._name.lower()}", name, {"xlsx": "Excel workbook"}):
            job = self.context.start("Exporting", _write, self.workbook_writer(), path)
            job.finished.connect(partial(_announce, self.context, path))


def _write(writer: Callable[[Path], None], path: Path, **_unused: object) -> None:
    writer(path)


def _announce(context: Context, path: Path, _value: object) -> None:
    context.notify(f"Wrote {path.name}")
