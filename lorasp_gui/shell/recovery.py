"""Recovery copies of unsaved work. Each has a lock file, so a copy without a living owner stems from a crash."""

from __future__ import annotations

import contextlib
import logging
import time
import uuid
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from lorasp.case.fields import Tables
from lorasp.files import json_text
from lorasp.files.disk import write_bytes
from lorasp.files.documents import load_document
from lorasp.files.dossier_file import as_stored, dossier_in
from lorasp.files.mappings import to_mapping
from lorasp.runtime import folders
from lorasp.studies.dossier import Dossier
from lorasp_gui.document import Document

DELAY_MS = 1000
# An edit may take this long to show. Writing meanwhile would double that, as both need the interpreter.
PAUSE_SECONDS = 0.1
PATIENCE_SECONDS = 2.0  # After this a write pauses no more, so that a stream of edits cannot hold the copy back.
ORIGIN, ORIGIN_TIME = "recovered_from", "recovered_from_time"  # These keys of `extra` are in the copy only.

_writer = ThreadPoolExecutor(1, thread_name_prefix="lorasp-recovery")


class Copy:
    """A recovery file, ours for as long as we hold its lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # The lock is stale only when its process has gone, however old it is.
        self._made: tuple[Dossier, Tables] | None = None  # The last dossier without its tables, and its stored form.
        self._paused_until = 0.0

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()
        self.release()

    @property
    def written(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def give_way(self) -> None:
        """Pause a write that is under way while the window shows an edit."""
        self._paused_until = time.monotonic() + PAUSE_SECONDS

    def write(self, dossier: Dossier, origin: Path | None, origin_time: int | None = None) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        content = dossier.content
        made = replace(dossier, content=type(content)(extra=content.extra))
        # Packing a large run takes a second, and most edits leave the runs alone.
        if self._made is None or self._made[0] != made:
            self._made = made, as_stored(made)
        extra = {**self._made[1].extra, ORIGIN: str(origin or ""), ORIGIN_TIME: origin_time}
        paced = partial(self._paced, time.monotonic() + PATIENCE_SECONDS)
        write_bytes(self.path, json_text.render(to_mapping(replace(content, extra=extra), paced), paced))

    def read(self) -> Document:
        stored = load_document(self.path)
        extra = dict(stored.extra)
        origin, origin_time = extra.pop(ORIGIN, None), extra.pop(ORIGIN_TIME, None)
        document = Document(dossier_in(replace(stored, extra=extra)))
        document.path = Path(origin) if origin else None
        document.file_time = origin_time or -1  # Save asks first, unless the file is known to be unchanged.
        document.mark_unsaved()
        return document

    def _paced(self, deadline: float, rows: Iterable[Any]) -> Iterator[Any]:
        for row in rows:
            if (pause := min(self._paused_until, deadline) - time.monotonic()) > 0:
                time.sleep(pause)
            yield row


def abandoned_copies() -> list[Copy]:
    """Claim the copies that a crash has left, and return them with the newest first."""
    copies = [Copy(path) for path in folders.recovery_folder().glob("*.lorasp")]
    return sorted((copy for copy in copies if copy.claim()), key=lambda copy: copy.written, reverse=True)


class Keeper(QObject):
    """The keeper of a document's copy.

    It keeps the copy at most about a second behind, and removes it whenever nothing is unsaved.
    """

    failed = Signal(str)

    def __init__(self, document: Document, copy: Copy | None = None) -> None:
        super().__init__(document)
        self._document = document
        self.copy = copy or Copy(folders.recovery_folder() / f"{uuid.uuid4().hex}.lorasp")
        self._writing: Future[None] | None = None
        self._is_behind = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._catch_up)
        document.changing.connect(self._give_way)
        for signal in (document.dossier_changed, document.state_changed):
            signal.connect(self._note_change)
        self._note_change()

    def close(self) -> None:
        """Discard the copy for good, as the document was saved or the user chose to drop its changes."""
        self._timer.timeout.disconnect()
        self._discard()

    def _give_way(self) -> None:
        self.copy.give_way()

    def _note_change(self) -> None:
        self._is_behind = True
        if not self._timer.isActive():
            self._timer.start()

    def _catch_up(self) -> None:
        document = self._document
        if self._writing is not None:
            if not self._writing.done():
                self._timer.start()
                return
            if error := self._writing.exception():
                logging.getLogger(__name__).error("No recovery copy was written", exc_info=error)
                self.failed.emit(f"No recovery copy could be written, so save often. {error}")
            self._writing = None
        if self._is_behind and document.is_modified:
            self._writing = _writer.submit(self.copy.write, document.dossier, document.path, document.file_time)
            self._timer.start()
        elif self._is_behind:
            self._discard()
        self._is_behind = False

    def _discard(self) -> None:
        if self._writing is not None:
            wait([self._writing])
        self.copy.discard()
