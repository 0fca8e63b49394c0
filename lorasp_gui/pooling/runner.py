"""The runner, which solves a study in the engine process and gathers its items as they arrive."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from lorasp.case.problems import InputError
from lorasp.pooling.result import METHODS, ItemResult, PoolSettings, StudyProgress, StudyResult
from lorasp.pooling.tables import Study
from lorasp_gui.context import Context
from lorasp_gui.pooling import engine_calls
from lorasp_gui.worker import Job, under_way


class Runner(QObject):
    """The runner of a study. It lives as long as its context, whether or not the Results page has been built."""

    changed = Signal()  # `so_far`, `progress` or `is_analysing` has changed.

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.take_in_settings: Callable[[], None] = lambda: None  # The Results page sets this. It may raise InputError.
        self.progress: StudyProgress | None = None  # It is set while a run lasts.
        self._context = context
        self._job: Job | None = None
        self._begun = StudyResult(study=Study(), method=METHODS[0], items=())
        self._items: dict[str, ItemResult] = {}
        context.pooling_requested.connect(self.run)

    @property
    def settings(self) -> PoolSettings:
        return self._context.document.dossier.pool_settings

    def set(self, **changes: Any) -> None:
        document = self._context.document
        if (settings := replace(self.settings, **changes)) != self.settings:
            document.record(replace(document.dossier, pool_settings=settings))

    @property
    def so_far(self) -> StudyResult:
        arrived = (self._items[item.id] for item in self._begun.study.items if item.id in self._items)
        return replace(self._begun, items=tuple(arrived))

    @property
    def is_analysing(self) -> bool:
        return bool(under_way(self._job)) and self.progress is None

    def warm_up(self) -> None:
        self._context.engine.submit(engine_calls.warm_up).gives_way = True

    def run(self) -> None:
        try:
            self.take_in_settings()
        except InputError as error:
            self._context.show_error("Solving", error)
            return
        study, method, time_limit = self._context.document.content, self.settings.method, self.settings.time_limit
        self._begun, self._items = StudyResult(study=study, method=method, items=()), {}
        self.progress = StudyProgress(done=0, total=len(study.items))
        job = self._replace_job(self._context.start("Solving", engine_calls.solve, study, method, time_limit))
        job.progress.connect(partial(self._follow, job))
        job.finished.connect(partial(self._end_run, job))
        job.ended.connect(partial(self._end_run, job, None))
        job.ended.connect(self.changed)

    def analyse(self) -> None:
        """Trace the curves of the document's result, and compare it with two echelons around `central`."""
        result: StudyResult = self._context.document.result
        central = next((row.id for row in result.study.warehouses if row.id == self.settings.central), None)
        job = self._replace_job(self._context.start("Comparing", engine_calls.analyse, result, central))
        job.finished.connect(partial(self._end_analysis, job, result.study))
        job.ended.connect(self.changed)

    def _replace_job(self, job: Job) -> Job:
        if self._job is not None:
            self._job.stop()
        self._job = job
        self.changed.emit()
        return job

    def _follow(self, job: Job, progress: StudyProgress) -> None:
        if job is self._job:
            self.progress = progress
            if progress.item is not None:
                self._items[progress.item.id] = progress.item
            self.changed.emit()

    def _end_run(self, job: Job, result: StudyResult | None) -> None:
        if job is not self._job:
            return
        self._job = self.progress = None
        is_whole = result is not None and not job.is_stopping
        if result is None:  # The engine was killed or crashed, but what it reported is still good.
            items = (
                replace(item, status="stopped") if item.status == "running" else item for item in self.so_far.items
            )
            result = replace(self._begun, items=tuple(items))
        if result.items:
            self._publish(result, self._begun.study)
            if is_whole:
                self.analyse()

    def _end_analysis(self, job: Job, study: Study, result: StudyResult | None) -> None:
        if job is self._job and result is not None:
            self._publish(result, study)

    def _publish(self, result: StudyResult, study: Study) -> None:
        document = self._context.document
        document.set_result(document.up_to_date(result, study))


def runner_of(context: Context) -> Runner:
    return context.findChild(Runner) or Runner(context)
