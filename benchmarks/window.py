"""How soon the window is up, and whether it keeps answering during a run: `python -m benchmarks.window`.

It uses the real display if there is one, and Qt's offscreen one otherwise.
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

CASES = Path(__file__).parents[1] / "tests" / "data" / "cases"
REPEATS = 5
TICK_MS = 2

# The program itself, but for a line at the first idle moment after its arguments have been opened and painted.
FIRST_PAINT = """
import sys
from lorasp_gui import application, launch

def report(window, *rest, open_first=application._open_first):
    open_first(window, *rest)
    window.repaint()
    print("painted", flush=True)
    window.close()

application._open_first = report
launch.main(sys.argv[1:])
"""


def seconds_to_window(*arguments: str) -> float:
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", FIRST_PAINT, *arguments], stdout=subprocess.PIPE) as program:
        assert program.stdout is not None and program.stdout.readline().strip() == b"painted"
        return time.perf_counter() - began


def measure_runs() -> dict[str, list[float]]:
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtWidgets import QApplication

    from lorasp_gui import application
    from lorasp_gui.shell.warm_up import Warming
    from lorasp_gui.worker import Engine

    engine = Engine()
    window = application.start(QApplication(), engine)
    warming = Warming(engine, window)
    warming.start()

    def ticks_until(is_done: Callable[[], bool], linger: float = 0.3) -> list[float]:
        """The moments at which the window was free to answer."""
        ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(timerType=Qt.TimerType.PreciseTimer)
        busy_until = ticks[0]

        def tick() -> None:
            nonlocal busy_until
            ticks.append(time.perf_counter())
            if not is_done():
                busy_until = ticks[-1]
            elif ticks[-1] - busy_until >= linger:
                loop.quit()

        timer.timeout.connect(tick)
        timer.start(TICK_MS)
        loop.exec()
        timer.stop()
        return ticks

    def is_idle() -> bool:
        return not engine.jobs

    def open_case(name: str) -> None:
        window.show_document(None)
        window.filing.open(CASES / f"{name}.lorasp")
        ticks_until(is_idle, linger=1.5)

    figures: dict[str, list[float]] = {}
    for _ in range(REPEATS):
        for method in ("iterative", "joint"):
            open_case("sensor-210")
            window.toolbar.method.setCurrentIndex(window.toolbar.method.findData(method))
            QTimer.singleShot(0, window.commands.run.trigger)
            stall = max(later - earlier for earlier, later in pairwise(ticks_until(is_idle)))
            assert window.context.document.result is not None
            figures.setdefault(f"Longest stall from Run to the result, sensor-210, {method}", []).append(stall)
    for _ in range(REPEATS):
        open_case("large-3500")
        window.commands.run.trigger()
        ticks_until(lambda: window.context.transcript is None or window.context.transcript.best is not None, 0)
        began = time.perf_counter()
        window.commands.stop.trigger()
        seconds = ticks_until(lambda: not window.context.is_busy, 0)[-1] - began
        figures.setdefault("From Stop to the best plan, large-3500", []).append(seconds)
    window.show_document(None)
    engine.shut_down()
    return figures


def main() -> None:
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as home:
        os.environ["LORASP_HOME"] = home
        seconds_to_window()  # Fills the disk cache.
        figures = {
            "Warm start to the welcome screen": [seconds_to_window() for _ in range(REPEATS)],
            "Warm start to sensor-210": [seconds_to_window(str(CASES / "sensor-210.lorasp")) for _ in range(REPEATS)],
            **measure_runs(),
        }
    print(f"| Of {REPEATS} tries | Median (ms) | Worst (ms) |\n| --- | ---: | ---: |")
    for name, values in figures.items():
        print(f"| {name} | {1000 * statistics.median(values):.0f} | {1000 * max(values):.0f} |")


if __name__ == "__main__":
    main()
