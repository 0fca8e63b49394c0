"""Writing the report with no window, for `lorasp report`. Importing this starts Qt."""

from __future__ import annotations

import sys

from PySide6.QtWidgets import QApplication

from lorasp.files.disk import FilePath
from lorasp.report.content import finished
from lorasp.studies.findings import Findings
from lorasp_gui import formats, theme
from lorasp_gui.report.logo import logo_from
from lorasp_gui.report.report_file import report_file
from lorasp_gui.report.typeface import typeface_of

__all__ = ["has_fonts", "logo_from", "write_report"]

if QApplication.instance() is None:
    # Windows and macOS need no display for hidden widgets, and there the offscreen platform finds no fonts.
    _application = QApplication(["lorasp", *["-platform", "offscreen"] * (sys.platform not in ("win32", "darwin"))])
    formats.group_thousands()
    theme.apply("light")


def has_fonts() -> bool:
    """Whether any font is installed. Qt lists three families even where there is none, so this asks for a letter."""
    return typeface_of(10).metrics.inFontUcs4(ord("A"))


def write_report(findings: Findings, path: FilePath) -> list[str]:
    """Writes a Word file if the name ends in .docx, and otherwise a PDF. Returns the warnings."""
    with theme.on_paper():
        return finished(report_file(findings, path))
