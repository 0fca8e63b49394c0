"""Writing the report with progress and Stop.

Painting needs the window's own thread, so the work is cut into short steps between which the window runs.
"""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QWidget

from lorasp.case.problems import InputError
from lorasp.studies.findings import Findings
from lorasp_gui import theme
from lorasp_gui.context import Context
from lorasp_gui.report.report_file import report_file

TITLE = "Writing the report"


class ReportWriter(QProgressDialog):
    """A progress dialog that starts to write the report as soon as it is made."""

    def __init__(self, parent: QWidget, context: Context, findings: Findings, path: Path) -> None:
        super().__init__(f"{TITLE}…", "Stop", 0, 100, parent)
        self.setWindowTitle(TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._context, self._path, self._steps = context, path, report_file(findings, path)
        self._has_ended = False
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._advance)
        self.canceled.connect(self._end)
        self.open()
        self._timer.start()

    def _advance(self) -> None:
        try:
            with theme.on_paper():
                done = next(self._steps)
        except StopIteration as end:
            self._end()
            self._context.notify(f"Wrote the report to {self._path}")
            for warning in end.value:
                self._warn(warning)
        except InputError as error:
            self._end()
            self._context.show_error(TITLE, error)
        else:
            self.setValue(int(99 * done))
            if not self._has_ended:  # Setting the value handles events, Stop among them.
                self._timer.start()

    def _warn(self, text: str) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, TITLE, text, parent=self.parentWidget())
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def _end(self) -> None:
        self._has_ended = True
        self._timer.stop()
        self._steps.close()
        self.done(0)
