"""Fields as a form: the settings, one row, or many rows at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from lorasp.case.editing.cells import set_column
from lorasp.case.fields import Field, Kind
from lorasp.case.problems import Problem
from lorasp.case.subjects import Subject
from lorasp.files.numbers import NumberError
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.editors import values
from lorasp_gui.editors.column_order import in_entry_order
from lorasp_gui.editors.forms import ValueEdit, field_label, hint
from lorasp_gui.editors.grid.columns import derived_values
from lorasp_gui.editors.subjects import shown_subjects
from lorasp_gui.widgets.notice import Notice

MOST_COMPARED = 500  # For more rows than this, a form does not look whether their defaults agree.


class RowForm(QWidget):
    """Edits fields of some rows. Each entry is an undo step, and goes to the rows that `reach` gives for its field."""

    def __init__(
        self, document: Document, table: str, indexes: Sequence[int], attributes: Sequence[str] = (), across: int = 1
    ) -> None:
        super().__init__()
        self.document, self.table, self._indexes = document, document.content.schema.table(table), indexes
        self._fields = [self.table.field(attribute) for attribute in attributes] or list(self.table.fields)
        self.reach: Callable[[str], Sequence[int]] = lambda _: indexes
        self.banner = Notice()
        self.boxes: dict[str, ValueEdit | QCheckBox | QComboBox] = {}
        self._labels: dict[str, QLabel] = {}
        self.grid = QGridLayout()
        self.grid.setHorizontalSpacing(8)
        down = -(-len(self._fields) // across)
        for number, field in enumerate(self._fields):
            label, box = formats.plain_label(), self._box(field)
            label.setToolTip(formats.tooltip(values.explained(field)))
            label.setIndent(12 if number >= down else 0)
            self._labels[field.attribute], self.boxes[field.attribute] = label, box
            self.grid.addWidget(label, number % down, number // down * 2)
            self.grid.addWidget(box, number % down, number // down * 2 + 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self.grid)
        layout.addWidget(self.banner)
        document.changed.connect(self._refresh)
        document.problems_changed.connect(self._mark)
        self._refresh()
        self._mark()

    def reveal(self, problem: Problem) -> bool:
        box = next((self.boxes[field.attribute] for field in self._fields if field.name == problem.field), None)
        if problem.table != self.table.name or box is None:
            return False
        box.setFocus(Qt.FocusReason.TabFocusReason)
        return True

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._mark()
        super().changeEvent(event)

    def _box(self, field: Field) -> ValueEdit | QCheckBox | QComboBox:
        if field.choices:
            choices = QComboBox()
            choices.addItems(list(field.choices) if field.default else ["", *field.choices])
            choices.setAccessibleName(field.label)
            choices.setToolTip(formats.tooltip(field.help))
            choices.textActivated.connect(
                lambda text: self._enter(field, None if text in ("", field.default) else text)
            )
            return choices
        if field.kind is Kind.FLAG:
            check = QCheckBox()
            check.setAccessibleName(field.label)
            check.setToolTip(formats.tooltip(values.explained(field)))
            check.clicked.connect(partial(self._tick, field))
            return check
        edit = ValueEdit(field)
        edit.entered.connect(partial(self._enter, field))
        edit.refused.connect(self.banner.refuse)
        return edit

    def _tick(self, field: Field) -> None:
        box = self.boxes[field.attribute]
        assert isinstance(box, QCheckBox)
        self._enter(field, None if box.isChecked() == field.default else box.isChecked())

    def _enter(self, field: Field, value: Any) -> None:
        indexes = self.reach(field.attribute)
        try:
            content = set_column(self.document.content, self.table.name, indexes, field.attribute, value)
        except values.REFUSALS as error:
            self._refresh()
            self.banner.refuse(f"{field.label} was not changed. {error}")
        else:
            self.banner.hide()
            self.document.edit(content, f"Edit {field.label}")

    def _refresh(self) -> None:
        content = self.document.content
        rows = content.rows(self.table.name)
        if max(self._indexes) >= len(rows):
            return
        for field in self._fields:
            self._labels[field.attribute].setText(field_label(field, content.settings.currency))
            held = {getattr(rows[index], field.attribute) for index in self._indexes}
            derive = derived_values(content, self.table.name, field)
            is_many = len(self._indexes) > MOST_COMPARED and field.is_numeric and field.derived
            usual = set() if is_many else {derive(index) for index in self._indexes}
            box = self.boxes[field.attribute]
            if isinstance(box, QComboBox):
                box.setCurrentIndex(box.findText(held.pop() or field.default or "") if len(held) == 1 else -1)
            elif isinstance(box, QCheckBox):
                ticks = (held - {None}) | (usual if None in held else set())
                box.setTristate(False)
                box.setChecked(ticks == {True})
                if len(ticks) > 1:
                    box.setCheckState(Qt.CheckState.PartiallyChecked)
            elif len(held) > 1:
                box.set_value(None, "various")
            else:
                box.set_value(held.pop(), values.shown(field, usual.pop()) if len(usual) == 1 else field.derived)

    def _mark(self) -> None:
        numbers = {index + 1 for index in self._indexes}
        problems = {
            name: problem
            for problem in reversed(self.document.problems)
            if problem.table == self.table.name and (problem.row or 1) in numbers
            for name in (problem.field, *problem.other_fields)
        }
        for field in self._fields:
            if isinstance(box := self.boxes[field.attribute], ValueEdit):
                box.mark(problems.get(field.name))


class SettingsForm(RowForm):
    def __init__(self, document: Document, attributes: Sequence[str] = (), across: int = 1) -> None:
        super().__init__(document, document.content.schema.settings.name, [0], attributes, across)


class RowsDialog(QDialog):
    """The form of the selected rows."""

    def __init__(
        self, parent: QWidget, document: Document, table: str, indexes: Sequence[int], reach: Callable[[str], list[int]]
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        described, many = document.content.schema.table(table), len(indexes) > 1
        shown = shown_subjects(document)
        fields = [
            field for field in described.fields if field.subject in shown or field.subject == Subject.PRICE_SHARES
        ]
        attributes = [field.attribute for field in in_entry_order(described, fields) if reach(field.attribute)]
        if many and "id" in attributes:
            attributes.remove("id")
        self.setWindowTitle(f"Edit {formats.count(len(indexes), 'row')}" if many else "Edit row")
        self.form = RowForm(
            document, table, indexes, attributes, across=1 + (len(attributes) > 8) + (len(attributes) > 28)
        )
        self.form.reach = reach
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        buttons.rejected.connect(self._close_unless_refused)
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        others = len({index for attribute in attributes for index in reach(attribute)}) - len(indexes)
        also = f" The part's data also go to {formats.count(others, 'other position')}." * bool(others)
        layout.addWidget(
            hint(f"An entry takes effect at once{', in all these rows' * many}; Undo takes it back.{also}")
        )
        layout.addWidget(buttons)
        for box in self.form.boxes.values():
            box.setMinimumWidth(self.fontMetrics().averageCharWidth() * 20)

    def _close_unless_refused(self) -> None:
        for box in self.form.boxes.values():
            if isinstance(box, ValueEdit):
                box.editingFinished.emit()
                try:
                    box.value()
                except NumberError:
                    box.setFocus()
                    return
        self.accept()
