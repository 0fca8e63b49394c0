"""The history of removals in the window, and its back-test."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QFormLayout, QPushButton, QWidget

from lorasp.case.tables import Case
from lorasp.files.study_workbooks import write_back_test_workbook
from lorasp.results.wording import shortened
from lorasp.studies.history.back_test_result import BackTest, back_test_tables, usual_split
from lorasp.studies.history.kept_history import KeptHistory
from lorasp.studies.plan_checks import back_test_check
from lorasp_gui import engine_calls, formats, theme
from lorasp_gui.context import Context
from lorasp_gui.studies.charts import PromiseChart
from lorasp_gui.studies.field_data import import_field_data
from lorasp_gui.studies.plan_study_tab import TabledStudyTab

INVITATION = (
    "Would the plan have held on your own removals?\n\nThe back-test fits the case to the earlier period of a history, "
    "plans, and replays the later period. It sets what was promised beside what would have happened.\n\n"
)
NO_HISTORY = "Press Import history, and choose a list with a column for each month or week, or a row for each removal."
DAY = timedelta(1)


class BackTestTab(TabledStudyTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Back-test", "Back-test")
        self.test: BackTest | None = None
        self._history: KeptHistory | None = None
        self.import_button = QPushButton(theme.icon("microsoft-excel"), "Import history…")
        self.import_button.clicked.connect(lambda: import_field_data(self, context, "Import history"))
        self.source = formats.plain_label(wrap=True)
        self.until = QDateEdit()
        self.until.setCalendarPopup(True)
        self.until.setDisplayFormat("yyyy-MM-dd")
        self.until.setToolTip("The last day that the plans may know of. The periods after it are replayed")
        self.charts = PromiseChart("fill_rate"), PromiseChart("availability")
        self._lines = QFormLayout(form := QWidget())
        self._lines.setContentsMargins(0, 0, 0, 0)
        self._lines.addRow(self.import_button)
        self._lines.addRow(self.source)
        self._lines.addRow("Plan with data until", self.until)
        self.lay_out(form, self.over_the_tables(dict.fromkeys(self.charts, 1)))

    def start(self) -> None:
        dossier = self.document.dossier
        split, today = cast(date, self.until.date().toPython()) + DAY, dossier.today and dossier.today.plan
        job = self.launch(engine_calls.back_test, dossier.content, dossier.history, dossier.request, split, today)
        job.finished.connect(partial(self._receive, dossier.content))

    def workbook_writer(self) -> Callable[[Path], None]:
        assert self.test is not None
        return partial(write_back_test_workbook, self.test)

    def refresh(self) -> None:
        dossier = self.document.dossier
        history, test = dossier.history, dossier.back_test
        if history is not None and history is not self._history:
            self._show_history(history, test)
        if test is not None and test is not self.test:
            self._show_test(test)
        for row in (self.source, self.until):
            self._lines.setRowVisible(row, history is not None)
        reason = test and dossier.outdated(test)
        remark = f"Since this back-test {reason}." if reason else " ".join(test.warnings if test else ())
        self.notice.say(remark if self.job is None else "")
        step = NO_HISTORY if history is None else "Press Back-test."
        self.invitation.setText(INVITATION + step if self.job is None else "Back-testing…")
        self.show_state(can_start=history is not None, has_findings=test is not None)

    def _receive(self, case: Case, test: BackTest | None) -> None:
        if test is not None:
            self.keep_finding("back_test", test, case)

    def _show_history(self, history: KeptHistory, test: BackTest | None) -> None:
        self._history, periods = history, history.periods
        first, last = periods[0].start, periods[-1].end - DAY
        self.source.setText(f"The case is fitted to {shortened(history.source, 60)}, from {first} to {last}.")
        split = test.split if test and first < test.split <= last else usual_split(periods)
        self.until.setDateRange(_on_calendar(first), _on_calendar(last))
        self.until.setDate(_on_calendar(split - DAY))

    def _show_test(self, test: BackTest) -> None:
        self.test = test
        self.verdict.show_check(back_test_check(test, formats.number))
        for chart in self.charts:
            chart.show_test(test)
        self.charts[1].setVisible(test.has_downtime)
        self.show_tables(back_test_tables(test))


def _on_calendar(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)
