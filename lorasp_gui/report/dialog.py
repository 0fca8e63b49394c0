"""The dialog in which the user chooses the report's sections, title, number, signers and logo."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from lorasp.case.problems import InputError
from lorasp.studies.dossier import REPORT_TEXTS, ReportSettings
from lorasp.studies.findings import SECTIONS, Findings
from lorasp_gui import formats, preferences
from lorasp_gui.editors.forms import hint
from lorasp_gui.report.logo import logo_from, logo_image

PICTURES = "Pictures (*.png *.jpg *.jpeg *.svg *.bmp *.gif)"
KINDS = {"pdf": "PDF file", "docx": "Word file"}


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, findings: Findings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._before = before = findings.settings
        self.ending = "pdf"  # The button that closes the dialog chooses the kind of file.
        self.texts = {name: QLineEdit(getattr(before, name)) for name in REPORT_TEXTS}
        self.texts["title"].setPlaceholderText(findings.result.case.settings.name or "")
        self.texts["author"].setPlaceholderText("Your company or department")
        self.choose, self.remove = QPushButton(autoDefault=False), QPushButton("Remove", autoDefault=False)
        self.choose.setIconSize(QSize(4, 1) * self.fontMetrics().height())
        self.choose.clicked.connect(self._choose_logo)
        self.remove.clicked.connect(lambda: self._set_logo(""))
        self.remark = hint("Page one is always the summary. These choices are saved with the case.")
        self.longest_first = QCheckBox("Longest lead time first")
        self.longest_first.setChecked(before.longest_first)
        self.boxes = {key: QCheckBox(title) for key, title in SECTIONS.items()}
        sections, missing, half = QGridLayout(), findings.missing, (len(SECTIONS) + 1) // 2
        for number, (key, box) in enumerate(self.boxes.items()):
            box.setChecked(key in findings.sections)
            box.setEnabled(key not in missing)
            box.setToolTip(formats.tooltip(f"Not available: {missing[key]}." if key in missing else ""))
            sections.addWidget(box, number % half, number // half)

        logo, form = QHBoxLayout(), QFormLayout(self)
        logo.addWidget(self.choose)
        logo.addWidget(self.remove)
        logo.addStretch()
        for name, edit in self.texts.items():
            form.addRow(REPORT_TEXTS[name], edit)
        form.addRow("Logo", logo)
        form.addRow("Sections", sections)
        form.addRow("Purchase list", self.longest_first)
        form.setRowVisible(self.longest_first, findings.has_spares)
        form.addRow(self.remark)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.write = {ending: QPushButton(f"Write {kind}…") for ending, kind in KINDS.items()}
        for ending, button in self.write.items():
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)
            button.clicked.connect(lambda _=False, ending=ending: self._accept_as(ending))
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self.write[self.ending].setDefault(True)
        self._set_logo(before.logo)

    @property
    def settings(self) -> ReportSettings:
        """The settings as they now stand. A section that is not available at present keeps its earlier choice."""
        boxes, before = self.boxes.items(), self._before.left_out
        return ReportSettings(
            **{name: edit.text().strip() for name, edit in self.texts.items()},
            logo=self._logo,
            left_out=tuple(key for key, box in boxes if (not box.isChecked() if box.isEnabled() else key in before)),
            longest_first=self.longest_first.isChecked(),
        )

    def _accept_as(self, ending: str) -> None:
        self.ending = ending
        self.accept()

    def _choose_logo(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Choose a logo", str(preferences.last_folder()), PICTURES)
        try:
            if name:
                self._set_logo(logo_from(Path(name)))
        except InputError as error:
            self.remark.setText(str(error))

    def _set_logo(self, logo: str) -> None:
        self._logo = logo
        self.choose.setIcon(QIcon(QPixmap.fromImage(logo_image(logo))))
        self.choose.setText("Change…" if logo else "Choose…")
        self.remove.setVisible(bool(logo))
