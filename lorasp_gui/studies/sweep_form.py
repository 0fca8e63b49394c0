"""What a sensitivity study varies, how far, and where it is solved."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSpinBox, QToolButton, QWidget

from lorasp.studies.sensitivity.factors import FACTORS, Variation, factors_for
from lorasp.studies.sensitivity.sweep_result import SweepSettings
from lorasp_gui import formats
from lorasp_gui.document import Document
from lorasp_gui.studies.row_picker import RowPicker
from lorasp_gui.studies.study_tab import CLUSTER_HELP


def _noun(factor: str) -> str:
    return FACTORS[factor].table.split("_")[-1]


class SweepForm(QWidget):
    changed = Signal()  # The user has changed a setting.

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._rows: dict[str, tuple[str, ...]] = dict.fromkeys(FACTORS, ())
        self.ticks: dict[str, QCheckBox] = {}
        self.row_buttons: dict[str, QToolButton] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for line, (name, factor) in enumerate(FACTORS.items()):
            tick = self.ticks[name] = QCheckBox(factor.label)
            tick.toggled.connect(self.changed)
            tick.setToolTip(formats.tooltip(factor.help))
            button = self.row_buttons[name] = QToolButton(autoRaise=True)
            button.setToolTip(f"Choose the {_noun(name)} for which this is varied")
            button.clicked.connect(partial(self._pick_rows, name))
            grid.addWidget(tick, line, 0)
            grid.addWidget(button, line, 1)
        grid.setRowMinimumHeight(len(FACTORS), 6)
        grid.addWidget(QWidget(), len(FACTORS), 0)

        self.lowest = QSpinBox(minimum=1, maximum=100, singleStep=5, suffix="%")
        self.highest = QSpinBox(minimum=100, maximum=10_000, singleStep=5, suffix="%")
        self.steps = QSpinBox(minimum=1, maximum=20)
        self.bisections = QSpinBox(minimum=0, maximum=9999, singleStep=20)
        for box in (self.lowest, self.highest, self.steps, self.bisections):
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self.changed)
        self.scheduler = QLineEdit(placeholderText="This computer")
        for label, field, tip in (
            ("&Down to", self.lowest, "The lowest value, as a share of the entered one."),
            ("&Up to", self.highest, "The highest value, as a share of the entered one."),
            ("Steps each way", self.steps, "The number of values tried on each side of the entered one."),
            ("Extra runs", self.bisections, "At most so many more runs narrow down where decisions change."),
            ("Compute on", self.scheduler, CLUSTER_HELP),
        ):
            line, caption = grid.rowCount(), formats.plain_label(label)
            caption.setBuddy(field)
            field.setToolTip(formats.tooltip(tip))
            grid.addWidget(caption, line, 0)
            grid.addWidget(field, line, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        self.show_settings(document.dossier.sweep_settings)

    @property
    def settings(self) -> SweepSettings:
        """Return the settings.

        The scheduler's address is not among them, since opening a file must not choose where its data is sent.
        """
        return SweepSettings(
            variations=tuple(
                Variation(name, self._rows[name]) for name, tick in self.ticks.items() if tick.isChecked()
            ),
            lowest=self.lowest.value() / 100,
            highest=self.highest.value() / 100,
            steps=self.steps.value(),
            bisections=self.bisections.value(),
        )

    def show_settings(self, settings: SweepSettings) -> None:
        chosen = {variation.factor: variation.rows for variation in settings.variations}
        self.blockSignals(True)
        for name, tick in self.ticks.items():
            self.select_rows(name, chosen.get(name, ()))
            tick.setChecked(name in chosen)
        values = (100 * settings.lowest, 100 * settings.highest, settings.steps, settings.bisections)
        for box, value in zip((self.lowest, self.highest, self.steps, self.bisections), values, strict=True):
            box.setValue(round(min(box.maximum(), max(box.minimum(), value))))
        self.blockSignals(False)

    def offer_factors(self) -> None:
        """Show only the factors that the case uses, or that are ticked."""
        case = self._document.content
        offered = factors_for(case)
        for name, tick in self.ticks.items():
            tick.setVisible(is_shown := name in offered or tick.isChecked())
            self.row_buttons[name].setVisible(is_shown and bool(case.rows(FACTORS[name].table)))

    def select_rows(self, factor: str, ids: tuple[str, ...]) -> None:
        self._rows[factor], table = ids, _noun(factor)
        self.row_buttons[factor].setText(f"{formats.count(len(ids), table[:-1]) if ids else f'All {table}'}…")
        if ids:
            self.ticks[factor].setChecked(True)
        self.changed.emit()

    def _pick_rows(self, factor: str, _checked: bool = False) -> None:
        rows = [row for row in self._document.content.rows(FACTORS[factor].table) if not getattr(row, "never_fails", 0)]
        picker = RowPicker(self, f"Vary {FACTORS[factor].label.lower()} for", rows, self._rows[factor])
        picker.accepted.connect(lambda: self.select_rows(factor, picker.chosen))
        picker.open()
