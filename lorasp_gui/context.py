"""The context through which a page reaches the document, the engine and the window."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from lorasp.case.fields import Tables
from lorasp.case.problems import InputError, Problem
from lorasp.case.tables import Case
from lorasp.results.request import Request
from lorasp.results.result import Progress, Result
from lorasp.results.transcript import Transcript
from lorasp.studies.dossier import Dossier
from lorasp_gui import engine_calls
from lorasp_gui.document import Document
from lorasp_gui.worker import Engine, Job, under_way


class Context(QObject):
    """What the pages of one open document share. It works without a window, which listens to the last group of signals.

    `work` is the one state from which Run, Stop and the status bar follow. They read it when they are attached and at
    each `work_changed`, so it does not matter whether a job began before they listened.
    """

    work_changed = Signal()

    # It carries the Transcript, which takes in each Progress before `run_progress` is sent.
    run_started = Signal(object)
    run_progress = Signal(object)
    run_ended = Signal()  # It comes after `document.set_result`, if the run gave a plan.

    pooling_requested = Signal()  # Run was pressed for a pooling study, whose runner listens.

    run_requested = Signal()
    page_requested = Signal(str)
    study_requested = Signal(str, bool)  # It carries the study's key, and whether to start it.
    problem_requested = Signal(object)
    open_requested = Signal(object)
    window_requested = Signal(object)
    notified = Signal(str)
    error_raised = Signal(str, object)

    def __init__(self, document: Document, engine: Engine) -> None:
        super().__init__()
        self.document, self.engine = document, engine
        self.take_in_question: Callable[[], None] = lambda: None  # The toolbar sets this. It may raise InputError.
        self.transcript: Transcript | None = None  # It is set while a run lasts.
        self._titles: dict[Job, str] = {}
        self._run_job: Job | None = None
        self._run_began = 0.0

    @property
    def work(self) -> dict[Job, str]:
        """Return the jobs that run or wait, in order, with their titles."""
        return {job: title for job, title in self._titles.items() if under_way(job)}

    @property
    def is_busy(self) -> bool:
        return bool(self.work)

    def start(self, title: str, function: Callable[..., object], /, *args: Any, **kwargs: Any) -> Job:
        """Submit a job to the engine, with progress in the status bar, the Stop button, and a message if it fails.

        The status bar shows reports that are text, a fraction, or have a `message` or a `fraction`.
        """
        job = self.engine.submit(function, *args, **kwargs)
        self._titles[job] = title
        for outcome in (job.finished, job.failed, job.killed):  # `ended` will not do, as it may wait for a dialog.
            outcome.connect(self._take_stock)
        job.failed.connect(lambda error: self.show_error(title, error))
        self._take_stock()
        return job

    def stop(self) -> None:
        for job in self.work:
            job.stop()

    def close(self) -> None:
        """Stop all jobs; nobody hears of them again."""
        self.stop()
        for job in self._titles:
            job.blockSignals(True)
        self._titles.clear()

    def asked(self, title: str) -> Dossier | None:
        """Return the dossier, with the question as the toolbar shows it.

        If the question is incomplete, show a message and return None.
        """
        try:
            self.take_in_question()
        except InputError as error:
            self.show_error(title, error)
            return None
        return self.document.dossier

    def run(self, question: Request | None = None, *, is_what_if: bool = False) -> None:
        """Solve the document, as the Run button does. A run under way is dropped for the new one.

        Only a what-if starts from the latest plan, so that Run's answer never depends on what was run before.
        """
        self.run_requested.emit()  # The window takes in a cell being edited, and shows the results page.
        if question is not None:
            self.document.ask(question)
        if (dossier := self.asked("Starting the run")) is None:
            return
        if not isinstance(case := dossier.content, Case):
            self.pooling_requested.emit()
            return
        if self._run_job is not None:
            self._run_job.stop()
        self.transcript, self._run_began = Transcript(case, dossier.request), time.perf_counter()
        start = {"start": dossier.latest.plan} if is_what_if and dossier.latest else {}
        job = self._run_job = self.start("Solving", engine_calls.solve, case, dossier.request, **start)
        job.progress.connect(lambda progress: self._follow_run(job, progress))
        job.finished.connect(lambda result: self._end_run(job, replace(result, case=case)))
        job.ended.connect(lambda: self._end_run(job, None))
        self.run_started.emit(self.transcript)

    def show_page(self, name: str) -> None:
        self.page_requested.emit(name)

    def show_study(self, key: str) -> None:
        """Go to the study "simulation", "confidence" or "back-test"."""
        self.show_page("Studies")
        self.study_requested.emit(key, False)

    def start_study(self, key: str) -> None:
        """Go to a study, and start it on the latest run or say what it lacks."""
        self.show_page("Studies")
        self.study_requested.emit(key, True)

    def reveal(self, problem: Problem) -> None:
        """Go to the cell that has this problem."""
        self.problem_requested.emit(problem)

    def open_document(self, content: Tables | Dossier) -> None:
        """Open this as a new, unsaved document, after the usual prompt."""
        self.open_requested.emit(content)

    def open_beside(self, dossier: Dossier) -> None:
        """Open this as a new, unsaved document in a window of its own."""
        self.window_requested.emit(dossier)

    def notify(self, text: str) -> None:
        """Show a passing line in the status bar."""
        self.notified.emit(text)

    def show_error(self, title: str, error: BaseException) -> None:
        """Show a message that does not block. `title` names what failed, such as "Exporting"."""
        if isinstance(error, InputError):  # Rows and columns are named as the editors name them.
            schema = self.document.content.schema
            error = InputError(Problem(message=problem.in_words(schema), remedy="") for problem in error.problems)
        self.error_raised.emit(title, error)

    def _take_stock(self) -> None:
        self._titles = self.work
        self.work_changed.emit()

    def _follow_run(self, job: Job, progress: Progress) -> None:
        if job is self._run_job and self.transcript is not None:
            self.transcript.add(progress)
            self.run_progress.emit(progress)

    def _end_run(self, job: Job, result: Result | None) -> None:
        if job is not self._run_job or self.transcript is None:
            return
        transcript, self.transcript, self._run_job = self.transcript, None, None
        try:
            if result is None:  # The engine was killed or crashed, but what it reported is still good.
                result = transcript.result("stopped", time.perf_counter() - self._run_began)
            if result is not None:
                self.document.set_result(self.document.up_to_date(result, transcript.case))
        finally:
            self.run_ended.emit()
