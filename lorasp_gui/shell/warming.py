"""Keeping the engine process ready, so that Run starts at once."""

from __future__ import annotations

import logging

from PySide6.QtCore import QObject, QTimer, Signal

from lorasp_gui import engine_calls
from lorasp_gui.worker import Engine

LOADING_MS = 6000  # Loading compiled kernels takes less than this, even on a slow machine.
COMPILING = "Preparing the solver. The first start compiles it, which can take a minute; you can carry on."


class Warming(QObject):
    noted = Signal(str)  # For the status bar; "" once the engine is ready.

    def __init__(self, engine: Engine, parent: QObject) -> None:
        super().__init__(parent)
        self.is_under_way = False
        self._engine = engine
        self._has_failed = False
        self._slow = QTimer(self, singleShot=True, interval=LOADING_MS)
        self._slow.timeout.connect(lambda: self.noted.emit(COMPILING))
        engine.process_ended.connect(self.start)

    def start(self) -> None:
        if not self.is_under_way and not self._has_failed:
            self.is_under_way = True
            self.noted.emit("Preparing the solver…")
            self._slow.start()
            self._submit()

    def _submit(self) -> None:
        job = self._engine.submit(engine_calls.warm_up)
        job.gives_way = True
        job.finished.connect(lambda is_complete: self._end() if is_complete else self._submit())
        job.failed.connect(self._give_up)

    def _give_up(self, error: Exception) -> None:
        """A run will meet the same fault and show it; trying again here could go on for ever."""
        logging.getLogger(__name__).error("The engine did not warm up: %s", error)
        self._has_failed = True
        self._end()

    def _end(self) -> None:
        self.is_under_way = False
        self._slow.stop()
        self.noted.emit("")
