"""The panel beside the matrix: what the selected options are, and their reason, cost, time and success."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from lorasp.case.editing.options import Choice, set_options
from lorasp.case.tables import SCHEMA
from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.model.options_left import usual_values
from lorasp_gui import formats
from lorasp_gui.editors import values
from lorasp_gui.editors.forms import ValueEdit, field_label, heading, hint
from lorasp_gui.editors.grid.cell_painter import glyph_rect, paint_cell
from lorasp_gui.editors.grid.columns import Look
from lorasp_gui.editors.page_grids.option_matrix import STATES, OptionColumn, OptionsModel
from lorasp_gui.editors.row_forms import MOST_COMPARED
from lorasp_gui.editors.tables.grid_editor import GridEditor

TIMES = {REPAIR: "Repair time", DISCARD: "Purchase time", MOVE: "Ship time"}


class OptionPanel(QWidget):
    def __init__(self, editor: GridEditor, grid: OptionsModel) -> None:
        super().__init__()
        self._editor, self._grid = editor, grid
        self.title, self.explanation = heading(), hint()
        self.title.setWordWrap(True)
        self.boxes = {
            name: ValueEdit(SCHEMA.table("options").field(name)) for name in ("reason", "cost", "days", "success")
        }
        self._labels = {name: formats.plain_label() for name in self.boxes}
        self._form = QWidget()
        form = QFormLayout(self._form)
        form.setContentsMargins(0, 4, 0, 0)
        for name, box in self.boxes.items():
            box.entered.connect(partial(self._enter, name))
            box.refused.connect(editor.banner.refuse)
            form.addRow(self._labels[name], box) if box.field.is_numeric else form.addRow(box)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 0)
        for widget in (self.title, self._form, self.explanation):
            layout.addWidget(widget)
        layout.addStretch()
        self._legend = Legend()
        layout.addWidget(self._legend)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 30)
        editor.view.selectionModel().selectionChanged.connect(self.refresh)
        editor.view.typed_on_tick.connect(self._start_reason)
        grid.refreshed.connect(self.refresh)

    def cells(self, *, reached: bool = True) -> list[tuple[int, OptionColumn]]:
        """Return the selected options as a row and a column, and with `reached` all that an entry goes to."""
        grid = self._grid
        found = []
        for number, indexes in self._editor.view.rows_by_column().items():
            if isinstance(column := grid.columns[number], OptionColumn):
                rows = (row for at in grid.reach(indexes, column) for row in grid.reached(at)) if reached else indexes
                found += [(row, column) for row in dict.fromkeys(rows) if column.applies_to(row)]
        return found

    def choices(self) -> list[Choice]:
        return [column.choice(row) for row, column in self.cells()]

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        size = sum(len(positions) * len(numbers) for positions, numbers in self._editor.view.blocks())
        is_large = size > MOST_COMPARED
        cells = [] if is_large else self.cells(reached=False)
        self._form.setVisible(is_large or bool(cells))
        self._legend.setVisible(self._form.isHidden() or self.height() > 24 * self.fontMetrics().height())
        if len(cells) == 1:
            row, column = cells[0]
            self.title.setText(f"{self._grid.rows[row].id[:60]}\n{column.field.help[:80].removesuffix('.')}")
            self.explanation.setText(column.explanation(row)[:300])
        elif cells or is_large:
            self.title.setText("Many options" if is_large else formats.count(len(cells), "option"))
            self.explanation.setText("What you enter here goes to all of them.")
        else:
            self.title.setText("What may be done where?")
            self.explanation.setText(
                "Click a mark to exclude that option or to allow it again, and then type the reason. "
                "Select cells to give them a cost or time of their own."
            )
        self._fill_boxes(cells)

    def _start_reason(self, text: str) -> None:
        box = self.boxes["reason"]
        box.setFocus()
        box.selectAll()
        box.insert(text)

    def _fill_boxes(self, cells: list[tuple[int, OptionColumn]]) -> None:
        actions = {column.action for _, column in cells}
        choices = [column.choice(row) for row, column in cells]
        options, stand_ins = list(map(self._grid.option, choices)), self._stand_ins(choices)
        for name, box in self.boxes.items():
            label = field_label(box.field, self._grid.content.settings.currency)
            if name == "days" and len(actions) == 1:
                label = label.replace(box.field.label, TIMES[min(actions)])
            self._labels[name].setText(label)
            if box.is_being_typed:  # The check of the last edit may end meanwhile.
                continue
            held = {getattr(option, name, None) for option in options}
            if len(held) == 1:
                box.set_value(held.pop(), stand_ins.get(name))
            else:
                box.set_value(None, "Reason" if name == "reason" else "various")
        self.boxes["success"].setEnabled(not cells or any(map(self._can_pass_on, (column for _, column in cells))))

    def _stand_ins(self, choices: list[Choice]) -> dict[str, str]:
        """Return what the empty boxes show."""
        stand_ins, usual = {"reason": "Reason", "cost": "", "days": ""}, usual_values(self._grid.content, choices)
        for name, column in zip(("cost", "days"), zip(*usual, strict=True), strict=False):
            if len(set(column)) == 1 and not math.isnan(column[0]):
                stand_ins[name] = values.shown(self.boxes[name].field, column[0])
        return stand_ins

    def _can_pass_on(self, column: OptionColumn) -> bool:
        locations = self._grid.content.locations
        return column.action == REPAIR and any(place.id == column.group and place.parent for place in locations)

    def _enter(self, name: str, value: Any) -> None:
        cells = self.cells()
        if name == "success":
            able = set(filter(self._can_pass_on, {column for _, column in cells}))
            cells = [(row, column) for row, column in cells if column in able]
        content = set_options(self._grid.content, {column.choice(row): {name: value} for row, column in cells})
        self._grid.document.edit(content, f"Edit {self.boxes[name].field.label}")


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._looks = [Look(text, "muted", icon=icon, icon_role=role) for text, (icon, role) in STATES.items()]
        self._line = self.fontMetrics().height() + 6
        self.setMinimumHeight(self._line * (len(self._looks) + 1))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            own = Look("Own cost, time or success", "muted", icon="square-outline", icon_role="line")
            for number, look in enumerate((*self._looks, own)):
                cell = QRect(-5, number * self._line, self.width() + 10, self._line)
                paint_cell(painter, cell, look, self.font(), False)
            paint_cell(painter, glyph_rect(cell, own).adjusted(2, 2, -2, -2), Look(corner="accent"), self.font(), False)
