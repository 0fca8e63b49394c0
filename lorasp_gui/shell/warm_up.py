"""The warm-up that keeps the engine process ready, so that Run starts at once, and says so when it has to compile."""

from __future__ import annotations

import logging

from PySide6.QtCore import QObject, QTimer, Signal

from lorasp_gui import engine_calls
from lorasp_gui.worker import Engine

COMPILING = "Compiling the solver for this computer, only once. You can go on working."
LINGER_MS = 1500  # The note stays this long, to bridge the pauses between kernels.


class Warming(QObject):
    noted = Signal(str)  # It carries the note for the status bar.

    def __init__(self, engine: Engine, parent: QObject) -> None:
        super().__init__(parent)
        self.is_under_way = False
        self._engine = engine
        self._has_failed = False
        self._linger = QTimer(self, singleShot=True, interval=LINGER_MS)
        self._linger.timeout.connect(lambda: self.noted.emit(""))
        engine.compiling.connect(self._note_compiling)
        engine.process_ended.connect(self.start)

    def start(self) -> None:
        self._linger.start()
        if not self.is_under_way and not self._has_failed:
            self._submit()

    def _submit(self) -> None:
        self.is_under_way = True
        job = self._engine.submit(engine_calls.warm_up)
        job.gives_way = True
        job.finished.connect(self._finish)
        job.failed.connect(self._give_up)

    def _finish(self, is_complete: bool) -> None:
        self.is_under_way = False
        if not is_complete:
            self._submit()

    def _give_up(self, error: Exception) -> None:
        """Log the fault and stop warming up.

        A run will meet the same fault and show it, and trying again here could go on for ever.
        """
        logging.getLogger(__name__).error("The engine did not warm up: %s", error)
        self.is_under_way, self._has_failed = False, True

    def _note_compiling(self, is_compiling: bool) -> None:
        if is_compiling:
            self._linger.stop()
            self.noted.emit(COMPILING)
        else:
            self._linger.start()
