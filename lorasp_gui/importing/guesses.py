"""The guesses about the file as a whole, each in a control that corrects it."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QLabel, QLineEdit, QSpinBox, QWidget

from lorasp.files.grids.sheet import MOST_ROWS
from lorasp.importing.choices import FORMS
from lorasp.importing.preview import Preview
from lorasp.importing.roles import PERIOD
from lorasp.importing.trees.system_types import TYPES
from lorasp_gui import formats
from lorasp_gui.importing.choice_box import ChoiceBox

AUTOMATIC = ("As the file shows", None)
ENCODINGS = (
    *(("UTF-8", "utf-8"), ("UTF-16", "utf-16"), ("Western (Windows)", "cp1252"), ("Western (DOS)", "cp850")),
    *(("Western (Mac)", "mac_roman"), ("Central European", "cp1250"), ("Cyrillic", "cp1251"), ("Greek", "cp1253")),
    *(("Turkish", "cp1254"), ("Japanese", "cp932"), ("Chinese", "gb18030"), ("Korean", "cp949")),
)
MOST_TOPS = 500
AS_TYPES = ("answers:products", TYPES)


class Guesses(QWidget):
    changed = Signal(str, object)  # An attribute of Choices, and its value.

    def __init__(self, *, has_tree: bool = True) -> None:
        super().__init__()
        self._has_tree = has_tree
        self.boxes = {
            "sheet": ChoiceBox(),
            "form": ChoiceBox([(label, form) for form, label in FORMS.items()]),
            "top": ChoiceBox(),
            "decimal": ChoiceBox([AUTOMATIC, ("Point: 1,000.50", "."), ("Comma: 1.000,50", ",")]),
            "encoding": ChoiceBox([AUTOMATIC, *ENCODINGS]),
        }
        self.ticks = {
            "add_unmatched": QCheckBox("&Add rows that match no component"),
            "remove_gone": QCheckBox(),
            "join": QCheckBox("&Join columns from other sheets"),
            "mark_bulk": QCheckBox(),
            "smr_exclusions": QCheckBox("Turn SMR codes into e&xclusions"),
            "blank_unreadable": QCheckBox("Import &unreadable cells as blank"),
        }
        self.header_row = QSpinBox()
        self.header_row.setRange(0, MOST_ROWS)
        self.header_row.setSpecialValueText("None")
        self.header_row.setKeyboardTracking(False)
        self.header_row.valueChanged.connect(partial(self.changed.emit, "header_row"))
        self.span = {"since": QLineEdit(placeholderText="The start"), "until": QLineEdit(placeholderText="The end")}
        self._of_a_history: list[QWidget] = []
        for name, edit in self.span.items():
            edit.setToolTip("A day, month or year, such as 2024-12, or a period as the file names it. It counts too.")
            edit.editingFinished.connect(partial(self._report_span, name))

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        sheet, form, top, *others = self.boxes.values()
        own = {"&Tree is written as": form, "T&op rows": top}
        controls: dict[str, QWidget] = {
            **{"&Sheet": sheet, "&Header row": self.header_row},
            **(own if has_tree else dict(zip(("&From", "&Until"), self.span.values(), strict=True))),
            **dict(zip(("&Decimal mark", "&Encoding"), others, strict=True)),
        }
        for column, (text, control) in enumerate(controls.items()):
            label = QLabel(text)
            label.setBuddy(control)
            grid.addWidget(label, 0, column)
            grid.addWidget(control, 1, column)
            grid.setColumnStretch(column, (3, 1, 3, 3, 2, 2)[column])
            if control in self.span.values():
                self._of_a_history += [label, control]
                grid.setColumnStretch(column, 0)
        for name, box in self.boxes.items():
            box.chosen.connect(partial(self._report, name))
        line = QHBoxLayout()
        line.setContentsMargins(0, 4, 0, 0)
        for name, tick in self.ticks.items():
            tick.toggled.connect(partial(self.changed.emit, name))
            line.addWidget(tick)
            tick.hide()
        line.addStretch()
        grid.addLayout(line, 2, 0, 1, len(controls))

    def _report(self, name: str, value: object) -> None:
        self.changed.emit(*(AS_TYPES if value == AS_TYPES else (name, value)))

    def _report_span(self, name: str) -> None:
        if (edit := self.span[name]).isModified():
            edit.setModified(False)
            self.changed.emit(name, edit.text().strip() or None)

    def show_preview(self, preview: Preview, *, merging: bool) -> None:
        choices, imported = preview.choices, preview.imported
        tops = imported.tops[:MOST_TOPS] if imported else (choices.top,) if choices.top else ()
        self.blockSignals(True)
        self.boxes["sheet"].offer([(name, name) for name in preview.sheets])
        self.boxes["sheet"].select(preview.sheet or choices.sheet)
        self.boxes["form"].select(imported.form if imported else choices.form or "flat")
        types = [("Are system types", AS_TYPES)] * (len(tops) > 1)
        self.boxes["top"].offer([("Are the LRUs", ""), *types, *((f"The system is {top}", top) for top in tops)])
        are_types = choices.answers.get("products") == TYPES
        self.boxes["top"].select(AS_TYPES if are_types else imported.system if imported else choices.top)
        self.boxes["decimal"].select(choices.decimal)
        self.boxes["encoding"].select(choices.encoding)
        self.boxes["encoding"].setEnabled(preview.is_text)
        for name, edit in self.span.items():
            if not edit.isModified():
                edit.setText(getattr(choices, name) or "")
        for widget in self._of_a_history:
            widget.setVisible(bool(choices.since or choices.until or {"date", PERIOD} & set(preview.roles.values())))
        found = preview.header_rows.stop
        self.header_row.setValue(found if choices.header_row is None else choices.header_row)
        self._show_ticks(preview, merging)
        self.blockSignals(False)
        self.setEnabled(preview.whole is None)

    def _show_ticks(self, preview: Preview, merging: bool) -> None:
        choices, imported = preview.choices, preview.imported
        bulk, gone = (imported.bulk, imported.gone) if imported else (0, 0)
        self.ticks["mark_bulk"].setText(f"Mark &bulk material as never failing ({formats.count(bulk, 'component')})")
        self.ticks["remove_gone"].setText(f"Remo&ve what the file no longer has ({formats.count(gone, 'component')})")
        states = {
            "remove_gone": (gone > 0, choices.remove_gone),
            "add_unmatched": (merging, imported.adds if imported else bool(choices.add_unmatched)),
            "join": (len(preview.sheets) > 1, choices.join),
            "mark_bulk": (bulk > 0, choices.mark_bulk),
            "smr_exclusions": ("smr" in preview.roles.values(), choices.smr_exclusions),
            "blank_unreadable": (choices.blank_unreadable, choices.blank_unreadable),
        }
        for name, (applies, is_on) in states.items():
            self.ticks[name].setVisible(applies and self._has_tree)
            self.ticks[name].setChecked(is_on)
