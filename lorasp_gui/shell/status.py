"""The status bar: what is running, passing notes, and the count of problems."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from lorasp_gui import formats, theme
from lorasp_gui.document import Document
from lorasp_gui.shell.problems_panel import icon_of, tally
from lorasp_gui.worker import Job

NOTE_MS = 8000
REFRESH_MS = 80
CLOCK_FROM_SECONDS = 5
STYLE = """
QStatusBar { background: $window; border-top: 1px solid $line; }
QStatusBar::item { border: none; }
QLabel { color: $muted; padding: 0 6px; }
QProgressBar { border: none; border-radius: 3px; background: $line; max-height: 6px; margin-right: 8px; }
QProgressBar::chunk { border-radius: 3px; background: $accent; }
"""


@dataclass
class _Activity:
    title: str
    message: str = ""
    fraction: float | None = None
    began: float = field(default_factory=time.monotonic)

    def take_in(self, report: object) -> None:
        """Take in a job's report.

        A fraction is of the step that came with it, so a new step without one starts the bar afresh.
        """
        message = report if isinstance(report, str) else getattr(report, "message", "") or self.message
        fraction = report if isinstance(report, float) else getattr(report, "fraction", None)
        if fraction is not None or message != self.message:
            self.message, self.fraction = message, fraction

    def in_words(self, is_stopping: bool) -> str:
        message, seconds = "stopping" if is_stopping else self.message, int(time.monotonic() - self.began)
        clock = f" ({seconds // 60}:{seconds % 60:02})" * (seconds >= CLOCK_FROM_SECONDS)
        return (f"{self.title}: {message}" if message else f"{self.title}…") + clock


def _activity_of(job: Job, title: str) -> _Activity:
    activity = _Activity(title)
    job.progress.connect(lambda report: activity.take_in(report))
    return activity


class StatusBar(QStatusBar):
    def __init__(self, problems: QAction) -> None:
        super().__init__(sizeGripEnabled=False)
        self._activities: dict[Job, _Activity] = {}
        self._document: Document | None = None
        self._note = ""
        self.line, self.engine_note = formats.plain_label(), formats.plain_label()
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(12 * self.fontMetrics().height())
        self.problems = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.problems.setToolTip("Show or hide the problems")
        self.problems.clicked.connect(problems.trigger)
        self.setMinimumHeight(2 * self.fontMetrics().height())  # The pages stay put when the button appears.
        self.addPermanentWidget(self.line, 1)
        for widget in (self.engine_note, self.progress, self.problems):
            self.addPermanentWidget(widget)
        self._note_timer = QTimer(self, singleShot=True, interval=NOTE_MS)
        self._note_timer.timeout.connect(self.notify)
        self._refresh_timer = QTimer(self, interval=REFRESH_MS)  # Reports can come by the thousand.
        self._refresh_timer.timeout.connect(self._refresh)
        theme.set_style(self, STYLE)

    def attach(self, document: Document | None) -> None:
        self._document = document
        self._activities.clear()
        self.problems.hide()
        self.notify()
        if document is not None:
            document.problems_changed.connect(self._count_problems)

    def notify(self, text: str = "") -> None:
        self._note = " ".join(text.split())
        self._note_timer.start() if text else self._note_timer.stop()
        self._refresh()

    def show_work(self, work: Mapping[Job, str]) -> None:
        """Show the progress of the work, given all the jobs under way with their titles."""
        before = self._activities
        self._activities = {job: before.get(job) or _activity_of(job, title) for job, title in work.items()}
        if work.keys() - before.keys():
            self._refresh_timer.start()
            self.notify()
        elif not work and any(job.is_stopping for job in before):
            self.notify("Stopped.")
        else:
            self._refresh()

    def _refresh(self) -> None:
        self.progress.setVisible(bool(self._activities))
        if not self._activities:
            self._refresh_timer.stop()
            self.line.setText(self._note)
            return
        job, activity = next(iter(self._activities.items()))
        self.line.setText(self._note or activity.in_words(job.is_stopping))
        self.progress.setMaximum(0 if activity.fraction is None else 1000)
        self.progress.setValue(round(1000 * (activity.fraction or 0)))

    def _count_problems(self) -> None:
        if self._document is None:
            return
        problems = self._document.problems
        self.problems.setIcon(icon_of(problems))
        self.problems.setText(tally(problems))
        self.problems.show()
