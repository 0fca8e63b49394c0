"""The Features page: the one place where further subjects are switched on, each with its settings."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from lorasp.case.editing.rows import without_subject
from lorasp.case.problems import Problem
from lorasp.case.subjects import Subject, subjects_used
from lorasp.results import glossary
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import heading, hint
from lorasp_gui.editors.row_forms import SettingsForm
from lorasp_gui.editors.subjects import SWITCHED, shown_subjects
from lorasp_gui.page import Page
from lorasp_gui.widgets.notice import Notice

ABOUT = "Tick a feature and its columns appear; a file that uses a feature shows it by itself."
PAGES = {"components": "Product", "locations": "Network", "resources": "Resources", "needs": "Resources"}
# For the subjects of which there is more to say than their columns.
ELSEWHERE = {
    Subject.SYSTEM_TYPES: "Adds the Fleet page.",
    Subject.USAGE: "The headings follow the unit. No number is converted.",
    Subject.LIFE_CYCLE: "Shown with the results once there is a life.",
    Subject.UNCERTAINTY: f"In Product: MTBF source, MTBF error factor. {glossary.meaning('error factor')}",
    Subject.MODES: "In Product: the Modes button.",
    Subject.LENDING: "In Network: the Lending button.",
}


class SubjectsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown = shown_subjects(self.document)
        self.boxes: dict[Subject, QCheckBox] = {}
        self.forms: dict[Subject, SettingsForm] = {}
        self._details: dict[Subject, QWidget] = {}
        self.banner, sheet = Notice(), QWidget()
        grid = QGridLayout(sheet)
        grid.setContentsMargins(0, 0, 8, 0)
        grid.setHorizontalSpacing(24)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 3)
        grid.setColumnStretch(2, 2)
        for number, subject in enumerate(SWITCHED):
            line = QFrame()
            line.setFixedHeight(1)
            theme.set_style(line, "background: $line")
            grid.addWidget(line, 2 * number, 0, 1, 3)
            for column, widget in enumerate(self._widgets_of(subject)):
                grid.addWidget(widget, 2 * number + 1, column, Qt.AlignmentFlag.AlignTop)
        grid.setRowStretch(grid.rowCount(), 1)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(sheet)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 10, 8, 6)
        for widget in (heading("What else does your programme have?"), hint(ABOUT), self.banner, self._scroll):
            layout.addWidget(widget)
        self._shown.changed.connect(self._refresh)
        self.document.changed.connect(self.banner.hide)
        self._refresh()

    def reveal(self, problem: Problem) -> bool:
        form = next((form for form in self.forms.values() if form.reveal(problem)), None)
        if form is not None:
            self._scroll.ensureWidgetVisible(form)
        return form is not None

    def _widgets_of(self, subject: Subject) -> list[QWidget]:
        box = self.boxes[subject] = QCheckBox(subject.capitalize())
        box.setFont(theme.heading_font(1))
        box.clicked.connect(partial(self._switch, subject))
        details = self._details[subject] = QWidget()  # Only while it is on, so that all subjects fit a small screen.
        lines = QVBoxLayout(details)
        lines.setContentsMargins(0, 2, 0, 2)
        lines.addWidget(hint(ELSEWHERE.get(subject) or self._columns_of(subject)))
        fields = self.document.content.schema.settings.fields
        if settings := [field.attribute for field in fields if field.subject == subject]:
            form = self.forms[subject] = SettingsForm(self.document, settings)
            form.grid.setColumnStretch(0, 1)
            for entry in form.boxes.values():
                entry.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 14)
            lines.addWidget(form)
        about = formats.plain_label(subject.help, wrap=True)
        about.setContentsMargins(0, 2, 0, 0)
        return [box, about, details]

    def _columns_of(self, subject: Subject) -> str:
        labels: dict[str, list[str]] = {}
        for table, page in PAGES.items():
            for field in self.document.content.schema.table(table).fields:
                if field.subject == subject:
                    labels.setdefault(page, []).append(field.label)
        return " ".join(f"In {page}: {', '.join(names)}." for page, names in labels.items())

    def _refresh(self) -> None:
        for subject, box in self.boxes.items():
            box.setChecked(subject in self._shown)
            self._details[subject].setVisible(subject in self._shown)

    def _switch(self, subject: Subject) -> None:
        """Switch a subject on or off.

        One that has values is only hidden by deleting them, or they would count unseen.
        """
        self.banner.hide()
        if subject not in self._shown or subject not in subjects_used(self.document.content):
            self._shown.switch(subject, subject not in self._shown)
            return
        self._refresh()
        text = f"The case has values for {subject}. Switching it off deletes them; Undo brings them back."
        self.banner.ask(text, {"Delete them": partial(self._remove, subject)})

    def _remove(self, subject: Subject) -> None:
        self.document.edit(without_subject(self.document.content, subject), f"Delete the values for {subject}")
        self._shown.switch(subject, False)
