"""Take the pictures in docs/images from the real window: `xvfb-run .venv/bin/python packaging/screenshots.py`."""

from __future__ import annotations

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from lorasp_gui import application, theme
from lorasp_gui.results.page import ResultsPage
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine

IMAGES = Path(__file__).parent.parent / "docs" / "images"
WITH_WHY = "naval-sensor"
# Example, size of the window, and the pages to show.
SCENES = (
    ("radar", (1180, 520), ("Product", "Network", "Resources", "Exclusions")),
    ("radar", (1366, 640), ("Results",)),
    (WITH_WHY, (1366, 768), ("Results",)),
)


def wait(window: MainWindow, seconds: float = 0.7) -> None:
    """Until the window has been idle for so long."""
    idle_since = time.monotonic()
    while time.monotonic() - idle_since < seconds:
        QApplication.processEvents()
        time.sleep(0.01)
        if window.context.is_busy:
            idle_since = time.monotonic()


def ask_why(window: MainWindow) -> None:
    page = window.workspace and window.workspace.page
    assert isinstance(page, ResultsPage)
    page.tabs.decisions.setCurrentIndex(page.tabs.decisions.lines.index(0, 0))
    page.commands.why.trigger()
    wait(window)


def take(window: MainWindow) -> None:
    IMAGES.mkdir(exist_ok=True)
    for example, size, pages in SCENES:
        window.show_document(None)
        window.resize(*size)
        window.filing.open_example(example)
        wait(window)
        for page in pages:
            window.context.show_page(page)
            if page == "Results":
                window.run()
            wait(window)
            if example == WITH_WHY:
                ask_why(window)
            window.status.notify("")
            window.grab().save(str(IMAGES / f"{example}-{page.lower()}.png"))
    window.show_document(None)


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["LORASP_HOME"] = home
        qt, engine = QApplication([]), Engine()
        window = application.start(qt, engine)
        theme.apply("light")
        try:
            take(window)
        finally:
            engine.shut_down()


if __name__ == "__main__":
    main()
