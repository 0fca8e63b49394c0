"""The About box."""

from __future__ import annotations

import html
import platform

from PySide6.QtCore import QSize, Qt, qVersion
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMessageBox, QWidget

from lorasp import __version__
from lorasp_resources import icon_path


def versions() -> str:
    return f"LORASP {__version__}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform(terse=True)}"


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About LORASP")
    box.setIconPixmap(QIcon(str(icon_path())).pixmap(QSize(1, 1) * 5 * parent.fontMetrics().height()))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(
        f"<h2>LORASP {__version__}</h2>"
        "<p>Level of repair analysis and spare parts stocking, optimised together.</p>"
        "<p>It builds on the work of Basten, van der Heijden and Schutten, and on Sherbrooke's VARI-METRIC.</p>"
        "<p>Made with Qt for Python (LGPL 3), HiGHS, PuLP, Numba, NumPy, SciPy, pyqtgraph, XlsxWriter and Material "
        "Design Icons. The desktop bundle holds their licences in its folder <i>licences</i>.</p>"
        f"<p><small>{html.escape(versions())}</small></p>"
    )
    box.open()
