"""The open dossier, with its undo history and the problems of its case or pooling study."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from lorasp.case.fields import Tables
from lorasp.case.problems import Problem
from lorasp.files.kinds import check_document
from lorasp.results.request import Request
from lorasp.studies.dossier import Dossier, sharing_rows
from lorasp.studies.renames import following, renames_between

Finding = TypeVar("Finding")

CHECK_DELAY_MS = 150  # A check waits this long after an edit, so that quick edits share one.
POLL_MS = 15

_checker = ThreadPoolExecutor(1, thread_name_prefix="lorasp-checks")


class Document(QObject):
    """The open case or pooling study, with all the work on it.

    Opening another file makes a new Document and new pages, so the content never changes kind.
    """

    changing = Signal()  # It comes just before `changed`.
    changed = Signal()  # The content has changed.
    dossier_changed = Signal()  # Any part of the dossier has changed, the content included.
    result_changed = Signal()
    problems_changed = Signal()
    state_changed = Signal()  # `is_modified` or `path` has changed.

    def __init__(self, content: Tables | Dossier, path: Path | None = None) -> None:
        super().__init__()
        self.dossier = content if isinstance(content, Dossier) else Dossier(content=content)
        self.path = path  # Where Save writes.
        self.source = path  # The file that was read, which may be a workbook that Save must leave alone.
        self.file_time: int | None = None  # The time stamp of `path` when we last read or wrote it.
        self.problems: tuple[Problem, ...] = ()  # They lag behind an edit; see `problems_are_current`.
        self._has_unsaved_records = False
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.state_changed)

        self._checked: Tables | None = None
        self._checking: tuple[Tables, Future[list[Problem]]] | None = None
        self._check_timer = QTimer(self, singleShot=True)
        self._check_timer.timeout.connect(self._advance_check)
        self._check_timer.start(0)

    @property
    def content(self) -> Any:
        """Return the Case or the pooling Study."""
        return self.dossier.content

    @property
    def result(self) -> Any:
        return self.dossier.result

    @property
    def result_is_stale(self) -> bool:
        return self.result is not None and bool(self.dossier.outdated(self.result))

    def edit(self, content: Tables, undo_text: str) -> None:
        """Replace the content as one undo step, shown as "Undo <undo_text>". An equal content is no step."""
        if content != self.content:
            self.change(self.dossier.with_content(content), undo_text)

    def ask(self, question: Request, undo_text: str = "Change the run's options") -> None:
        if question != self.dossier.question:
            self.change(replace(self.dossier, question=question), undo_text)

    def change(self, dossier: Dossier, undo_text: str) -> None:
        """Replace the dossier as one undo step. Whatever removes something that the user made goes this way."""
        self.undo_stack.push(_Step(self, dossier, undo_text))

    def record(self, dossier: Dossier, *, is_work: bool = False) -> None:
        """Add a run, a study or its settings. That is no undo step, so undoing the edits before it leaves it in place.

        Merely running an example is worth no prompt to save, unless it `is_work`.
        """
        self._has_unsaved_records |= is_work or bool(self.path or self.source)
        self._take(dossier)
        self.state_changed.emit()

    def keep_finding(self, part: str, finding: Any, undo_text: str) -> None:
        """Put a study in this part of the dossier. Taking the place of another is an undo step."""
        if getattr(self.dossier, part) is None:
            self.record(replace(self.dossier, **{part: finding}))
        else:
            self.undo_stack.push(_Exchange(self, part, finding, undo_text))

    def up_to_date(self, finding: Finding, made_for: Tables) -> Finding:
        """Bring a run or study that has come from the engine under the ids that rows were given while it worked."""
        return following(sharing_rows(finding, made_for), renames_between(made_for, self.content))

    def set_result(self, result: Any) -> None:
        """Take in the result of a run.

        Undoing the change that called for this run brings back the one that it displaces.
        Where there was no such change, as when a run is stopped, dropping the run before is an undo step itself.
        """
        before, after = self.dossier, self.dossier.with_result(result)
        if before.current and before.previous and after.previous is not before.previous:
            self.change(after, "Replace the run")
        else:
            self.record(after)

    @property
    def is_modified(self) -> bool:
        return self._has_unsaved_records or not self.undo_stack.isClean()

    @property
    def title(self) -> str:
        file = self.path or self.source
        return file.name if file else self.content.settings.name or f"New {self.content.schema.noun}"

    def mark_saved(self, path: Path) -> None:
        self.path, self._has_unsaved_records = path, False
        self.undo_stack.setClean()
        self.state_changed.emit()

    def mark_unsaved(self) -> None:
        """Mark content that is in no file yet, such as an import or recovered work, as modified."""
        self.undo_stack.resetClean()

    @property
    def problems_are_current(self) -> bool:
        return self._checked is self.content

    def _take(self, dossier: Dossier) -> None:
        content, result, self.dossier = self.content, self.result, dossier
        if self.content is not content:
            self._check_timer.start(CHECK_DELAY_MS)
            self.changing.emit()
            self.changed.emit()
        if self.result is not result:
            self.result_changed.emit()
        self.dossier_changed.emit()

    def _advance_check(self) -> None:
        """Take in a finished check, and start the next if one is due.

        This is polled rather than signalled, so that the checking thread never touches a document that has closed.
        """
        if self._checking is not None and self._checking[1].done():
            (content, future), self._checking = self._checking, None
            if content is self.content:
                self._checked, self.problems = content, tuple(future.result())
                self.problems_changed.emit()
        if not self.problems_are_current or self._checking is not None:
            self._checking = self._checking or (self.content, _checker.submit(check_document, self.content))
            self._check_timer.start(POLL_MS)


class _Step(QUndoCommand):
    """An undo step from one dossier to another.

    Frozen values share their unchanged parts, so one command serves a cell edit and a large paste.
    """

    def __init__(self, document: Document, after: Dossier, text: str) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.dossier, after
        # The dossiers that the last undo or redo left and reached. The next goes the other way.
        self._left, self._reached = after, self._before

    def redo(self) -> None:
        self._go(self._before, self._after)

    def undo(self) -> None:
        self._go(self._after, self._before)

    def _go(self, start: Dossier, end: Dossier) -> None:
        now, back = self._document.dossier, self._left
        if now is not self._reached:  # Something was run, kept or studied meanwhile.
            back = now.after_step(start, end).answered_by(back.result)
        self._left, self._reached = now, back
        self._document._take(back)


class _Exchange(QUndoCommand):
    """An undo step that swaps one part of the dossier.

    It swaps whatever the part has grown to since, as a study keeps arriving after it has taken its place.
    """

    def __init__(self, document: Document, part: str, value: Any, text: str) -> None:
        super().__init__(text)
        self._document, self._part, self._aside = document, part, value

    def redo(self) -> None:
        now = self._document.dossier
        value, self._aside = self._aside, getattr(now, self._part)
        self._document._take(replace(now, **{self._part: value}))

    def undo(self) -> None:
        self.redo()
