"""The costs that the selected iteration's LORA weighed."""

from __future__ import annotations

from lorasp.case.tables import Case
from lorasp.results.data_tables import DataTable, without_blank_columns
from lorasp.results.result import Iteration
from lorasp.studies.decisions.feedback import CHOSEN, feedback_table
from lorasp_gui.context import Context
from lorasp_gui.results import engine_calls
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.worker import Job

MOST_PAIRS_AT_ONCE = 2_000  # So many pairs of a component and a location take the window about 50 ms.


class FeedbackView(DataView):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._job: Job | None = None

    def show_iteration(self, case: Case, iteration: Iteration) -> None:
        """Show the options of an iteration.

        A large table is left to the engine, which takes it up once a run under way has ended.
        """
        if self._job is not None:
            self._job.stop()
        if len(case.components) * len(case.locations) <= MOST_PAIRS_AT_ONCE:
            self._show(feedback_table(case, iteration))
            return
        self.empty_text = "This table comes when the run has ended." if self._context.transcript else "Working it out…"
        self.show_table(None)
        self._job = job = self._context.start("Weighing the options", engine_calls.feedback, case, iteration)
        job.finished.connect(self._receive)
        job.stop_requested.connect(self._give_up)

    def _give_up(self) -> None:
        self._job, self.empty_text = None, "Stopped. Select the iteration again."
        self.viewport().update()

    def _receive(self, table: DataTable) -> None:
        if self.sender() is self._job:
            self._job = None
            self._show(table)

    def _show(self, table: DataTable) -> None:
        choice = [column.label for column in table.columns].index("Choice")
        chosen = (number for number, row in enumerate(table.rows) if row[choice] == CHOSEN)
        self.empty_text = ""
        self.show_table(without_blank_columns(table), dict.fromkeys(chosen, "good_fill"))
