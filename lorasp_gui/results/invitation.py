"""What the Results page shows before the first run."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import hint
from lorasp_gui.widgets.notice import Notice


class Invitation(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        title = formats.plain_label("No results yet")
        title.setFont(theme.heading_font(1.5))
        text = hint(
            "A run chooses what to repair or discard and where, which resources to install and which spares to stock,\n"
            "so that the target availability is met at the lowest yearly cost.",
            wrap=False,
        )
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.run_button = QPushButton(theme.icon("play", "good"), "Run")
        self.run_button.clicked.connect(lambda: context.run())
        self.effort = Notice("clock-alert-outline")
        layout = QVBoxLayout(self)
        layout.setSpacing(self.fontMetrics().height())
        layout.addStretch(2)
        for widget in (title, text, self.effort, self.run_button):
            layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addStretch(3)
