"""Take the pictures in docs/images from the real window: all of them, or those that are named.

    xvfb-run --server-args="-screen 0 1920x1200x24" .venv/bin/python packaging/screenshots.py [NAME ...]

The picture of the report also needs pdftoppm, from Poppler.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication, QDialog, QWidget

import lorasp
from lorasp import Case
from lorasp.case.editing.cells import set_cells
from lorasp.case.editing.lending import start_lending
from lorasp.case.editing.network import split_location
from lorasp.case.problems import Problem
from lorasp.files.dossier_file import load_dossier
from lorasp.studies.findings import appraised, findings_of
from lorasp.studies.today import evaluated_today
from lorasp_gui import application, theme
from lorasp_gui.document import Document
from lorasp_gui.importing.assistant import run_import
from lorasp_gui.studies.field_data import FieldDataDialog
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Engine
from lorasp_resources import example_path
from places import ROOT

IMAGES = ROOT / "docs" / "images"
IDLE_SECONDS = 0.7  # This is longer than any pause that the window makes before it checks or draws.
BILL_OF_MATERIALS = """\
Level,Part no.,Description,Qty,MTBF,Unit price,Repair cost,TAT (days),Lead time (weeks),Drawing
1,P-100,Pump unit,2,18000,24000,2600,20,26,D-4410
2,P-110,Motor,1,60000,7800,1400,15,16,D-4411
2,P-120,Impeller,1,90000,2100,500,10,12,D-4412
2,P-130,Shaft seal,2,75000,340,120,5,4,D-4413
1,C-200,Control cabinet,1,26000,15500,1200,12,20,D-5120
2,C-210,Controller board,1,70000,4200,650,10,14,D-5121
2,C-220,Power supply,2,110000,900,280,8,8,D-5122
1,V-300,Control valve,3,52000,3900,800,14,10,D-6030
"""


def settle(window: MainWindow) -> None:
    """Let the window work until it and its engine have nothing left to do."""
    idle_since = time.monotonic()
    while time.monotonic() - idle_since < IDLE_SECONDS:
        QApplication.processEvents()
        time.sleep(0.01)
        if window.context.engine.jobs:
            idle_since = time.monotonic()


def page_of(window: MainWindow) -> Any:
    return window.workspace and window.workspace.page


def run(window: MainWindow) -> None:
    window.run()
    settle(window)


def with_gaps(case: Case) -> Case:
    return set_cells(case, "components", {0: {"repair_cost": None}, 1: {"mtbf_hours": None}})


def with_loans(case: Case) -> Case:
    """Give the wind farms' case three farms by name, which lend to each other."""
    case = split_location(set_cells(case, "locations", {2: {"count": 3}}), 2)
    return start_lending(case, [2, 3, 4], days=1, cost=400)


def with_doubt(case: Case) -> Case:
    return replace(case, settings=replace(case.settings, mtbf_error_factor=2))


def open_problems(window: MainWindow) -> None:
    window.commands.problems.setChecked(True)


def show_loan_columns(window: MainWindow) -> None:
    window.context.reveal(Problem(message="", remedy="", table="locations", row=3, field="lending_cost"))


def expand_tree(window: MainWindow) -> None:
    page_of(window).editor.commands["Expand all"].trigger()


def ask_why(window: MainWindow) -> None:
    run(window)
    decisions = page_of(window).tabs.decisions
    decisions.setCurrentIndex(decisions.lines.index(0, 0))
    page_of(window).commands.why.trigger()


def enlarge_plot(window: MainWindow) -> None:
    run(window)
    page_of(window).run_view.parentWidget().setSizes([6400, 3600])


def show_view(title: str, window: MainWindow) -> QWidget:
    """Run, and return the lower half of Results with this view in front."""
    run(window)
    page_of(window).run_view.hide()
    page_of(window).tabs.show_view(title)
    return page_of(window).tabs


def compare_with_today(window: MainWindow) -> None:
    """The plan of the usual practice stands in for today's."""
    document = window.context.document
    plan = lorasp.solve(document.content, method="sequential").plan
    today = evaluated_today(document.content, plan, document.dossier.request.evaluation)
    document.record(document.dossier.with_today(today))
    enlarge_plot(window)
    page_of(window).tabs.show_view("Against today")


def start_study(name: str, window: MainWindow) -> QWidget:
    run(window)
    window.context.show_page("Studies")
    tab = getattr(page_of(window), name)
    page_of(window).tabs.setCurrentWidget(tab)
    tab.start()
    return page_of(window)


def import_parts(window: MainWindow) -> QWidget:
    path = Path(os.environ["LORASP_HOME"], "parts.csv")
    path.write_text(BILL_OF_MATERIALS, encoding="utf-8")
    return open_over(window, run_import(window.context, window, path, None))


def fit_history(window: MainWindow) -> QWidget:
    return open_over(window, FieldDataDialog(window, window.context, example_path("city-trams").with_suffix(".csv")))


def open_over(window: MainWindow, dialog: QWidget) -> QWidget:
    dialog.show()
    dialog.activateWindow()
    dialog.resize(window.size())
    settle(window)
    return dialog


def back_test(window: MainWindow) -> QWidget:
    dialog: Any = fit_history(window)
    dialog.accept()
    return start_study("back_test", window)


def print_report(window: MainWindow) -> QImage:
    from lorasp_gui.report.unattended import write_report  # This would start a Qt application of its own.

    run(window)
    document, path = window.context.document, Path(os.environ["LORASP_HOME"], "report.pdf")
    write_report(appraised(findings_of(document.dossier, document.result, None)), path)
    return QImage.fromData(subprocess.check_output(["pdftoppm", "-png", "-singlefile", "-r", "90", path]))


@dataclass(frozen=True)
class Scene:
    """How to get one picture. It shows what `act` returns, or else the whole window, or with a `height` its page."""

    example: str | None
    page: str
    size: tuple[int, int]  # This is the window's size.
    act: Callable[[MainWindow], QWidget | QImage | None] = lambda window: None
    edit: Callable[[Any], Any] = lambda content: content
    height: int | None = None


SCENES = {
    "welcome": Scene(None, "", (900, 680)),
    "radar-product": Scene("radar", "Product", (1100, 520), height=250),
    "radar-network": Scene("radar", "Network", (1100, 520)),
    "radar-resources": Scene("radar", "Resources", (1180, 520), height=270),
    "radar-exclusions": Scene("radar", "Exclusions", (1100, 520), height=310),
    "radar-results": Scene("radar", "Results", (1366, 550), enlarge_plot),
    "problems": Scene("radar", "Product", (1100, 520), open_problems, with_gaps),
    "features": Scene("regional-trains", "Features", (1200, 700)),
    "fleet": Scene("regional-trains", "Fleet", (1366, 640), height=550),
    "modes": Scene("wind-farms", "Product", (1100, 620), expand_tree),
    "modes-results": Scene("wind-farms", "Results", (1200, 620), partial(show_view, "Decisions"), height=352),
    "lending": Scene("wind-farms", "Network", (1100, 660), show_loan_columns, with_loans, height=540),
    "import": Scene(None, "", (1160, 560), import_parts),
    "naval-sensor-results": Scene("naval-sensor", "Results", (1366, 768), ask_why),
    "how-sure": Scene("naval-sensor", "Results", (1240, 620), partial(show_view, "Checks"), height=330),
    "stock": Scene("naval-sensor", "Results", (1200, 620), partial(show_view, "Recommended spares"), height=318),
    "costs": Scene("naval-sensor", "Results", (1200, 620), partial(show_view, "By kind"), height=260),
    "today": Scene("naval-sensor", "Results", (1366, 700), compare_with_today, height=610),
    "sensitivity": Scene("radar", "Studies", (1300, 700), partial(start_study, "sensitivity")),
    "simulation": Scene("regional-trains", "Studies", (1366, 620), partial(start_study, "simulation"), height=440),
    "confidence": Scene("naval-sensor", "Studies", (1240, 700), partial(start_study, "confidence"), with_doubt),
    "history-fit": Scene("city-trams", "Studies", (1200, 620), fit_history),
    "back-test": Scene("city-trams", "Studies", (1200, 600), back_test),
    "report": Scene("naval-sensor", "Results", (1200, 640), print_report),
    "pooling": Scene("airports", "Results", (1200, 600), run),
}


def take(window: MainWindow, scene: Scene) -> QImage:
    window.resize(*scene.size)
    if scene.example:
        dossier = load_dossier(example_path(scene.example))
        window.show_document(Document(dossier.with_content(scene.edit(dossier.content))))
        window.context.show_page(scene.page)
    settle(window)
    subject: Any = scene.act(window) or (page_of(window) if scene.height else window)
    if scene.height:
        subject.setFixedHeight(scene.height)
    settle(window)
    window.status.notify("")
    picture = subject if isinstance(subject, QImage) else subject.grab().toImage()
    if isinstance(subject, QDialog):
        subject.reject()
    window.show_document(None)
    return picture


def framed(picture: QImage) -> QImage:
    """Put a line round the picture, to part it from a white page."""
    frame = QImage(picture.size() + QSize(2, 2), QImage.Format.Format_RGB32)
    frame.fill(theme.colour("disabled"))
    with QPainter(frame) as painter:
        painter.drawImage(1, 1, picture)
    return frame


def with_palette(picture: QImage) -> QImage:
    """Reduce the picture to 256 colours, which halves its file. Qt's own choice of colours would tint the greys."""
    colours, counts = np.unique(np.frombuffer(picture.constBits(), np.uint32), return_counts=True)
    channels = colours.view(np.uint8).reshape(-1, 4).astype(float)
    palette, error = [], np.full(len(colours), 4 * 255.0**2)
    for _ in range(min(256, len(colours))):  # Each round adds the colour whose pixels are furthest off in all.
        worst = np.argmax(counts * error)
        palette.append(int(colours[worst]))
        error = np.minimum(error, np.square(channels - channels[worst]).sum(axis=1))
    return picture.convertToFormat(QImage.Format.Format_Indexed8, palette)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SCENES))
    names = parser.parse_args().names or list(SCENES)
    if unknown := [name for name in names if name not in SCENES]:
        parser.error(f"There is no picture '{unknown[0]}'. Choose from {', '.join(SCENES)}.")
    with tempfile.TemporaryDirectory() as home:
        os.environ["LORASP_HOME"] = home
        qt, engine = QApplication([]), Engine()
        font = qt.font()
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)  # Coloured fringes spoil a scaled picture.
        qt.setFont(font)
        window = application.start(qt, engine)
        theme.apply("light")
        try:
            for name in names:
                with_palette(framed(take(window, SCENES[name]))).save(str(IMAGES / f"{name}.png"), quality=0)
                print(name, flush=True)
        finally:
            engine.shut_down()


if __name__ == "__main__":
    main()
