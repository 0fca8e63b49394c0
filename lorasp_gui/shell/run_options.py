"""The settings of a run that few users change."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QWidget

from lorasp.case.fields import SHARE, Field, Kind
from lorasp.files.numbers import NumberError
from lorasp.results.glossary import meaning
from lorasp.results.request import DEFAULT_GAP, Request
from lorasp_gui import formats
from lorasp_gui.editors.forms import ValueEdit

# fmt: off
GAP = Field(label="Cost tolerance", kind=Kind.NUMBER, unit=SHARE, default=DEFAULT_GAP, at_least=0, below=1,
            help="The search ends once it has proved that no plan is cheaper by more than this share.")
TIME_LIMIT = Field(label="Time limit", kind=Kind.NUMBER, unit="seconds", derived="none", above=0,
                   help="The run then ends with the best plan found.")
SMOOTHING = Field(label="Weight of the last round", kind=Kind.NUMBER, default=1, above=0, at_most=1,
                  help="How far each round goes by the cost of spares in the round before, against earlier rounds. "
                       "Lower it if the decisions flip to and fro.")
# fmt: on
EVALUATIONS = {
    "vari-metric": ("Standard estimate", f"{meaning('VARI-METRIC')} If its plan falls short, the run goes on exactly."),
    "exact": ("Exact figure (slower)", meaning("exact figure")),
    "metric": ("Rough estimate", meaning("METRIC")),
}


class RunOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.gap, self.time_limit, self.smoothing = self.edits = tuple(map(ValueEdit, (GAP, TIME_LIMIT, SMOOTHING)))
        self.evaluation = QComboBox()
        for number, (name, (words, tip)) in enumerate(EVALUATIONS.items()):
            self.evaluation.addItem(words, name)
            self.evaluation.setItemData(number, formats.tooltip(tip), Qt.ItemDataRole.ToolTipRole)
        self.evaluation.setToolTip(formats.tooltip(meaning("VARI-METRIC", "exact figure")))
        self.compare = QCheckBox("Compare with the usual practice")
        self.compare.setToolTip(formats.tooltip(meaning("usual practice")))
        self.frontier = QCheckBox("Trace the cost of other availabilities")
        self.frontier.setToolTip(formats.tooltip(meaning("frontier")))

        form = self._form = QFormLayout(self)
        form.setContentsMargins(14, 12, 14, 12)
        for edit in self.edits:
            row = QHBoxLayout()
            row.addWidget(edit)
            row.addWidget(formats.plain_label(edit.field.unit), 1)
            form.addRow(label := formats.plain_label(edit.field.label), row)
            label.setToolTip(edit.toolTip())
            edit.entered.connect(self.changed)
        form.addRow("Availability by", self.evaluation)
        self.evaluation.currentIndexChanged.connect(self.changed)
        for box in (self.compare, self.frontier):
            box.toggled.connect(self.changed)
            form.addRow(box)

    def offer_for(self, method: str) -> None:
        """Show the settings that this method uses.

        A filled one stays in sight under any method, since it may be what keeps a run from starting.
        """
        self._form.setRowVisible(self.edits.index(self.smoothing), method == "iterative" or bool(self.smoothing.text()))

    def show_question(self, question: Request) -> None:
        for edit, value in zip(self.edits, (question.gap, question.time_limit, question.smoothing), strict=True):
            edit.set_value(None if value == edit.field.default else value, edit.field.derived or None)
        self.evaluation.setCurrentIndex(self.evaluation.findData(question.evaluation))
        self.compare.setChecked(bool(question.compare))
        self.frontier.setChecked(question.frontier)

    def applied_to(self, request: Request) -> Request:
        """Return the request with these settings. Raises NumberError for an entry that cannot be used."""
        gap = value_in(self.gap)
        return replace(
            request,
            gap=DEFAULT_GAP if gap is None else gap,
            time_limit=value_in(self.time_limit),
            smoothing=value_in(self.smoothing) or SMOOTHING.default,
            evaluation=self.evaluation.currentData(),
            compare=self.compare.isChecked(),
            frontier=self.frontier.isChecked(),
        )


def value_in(edit: ValueEdit) -> float | None:
    """Return the number in a box. Raises NumberError, naming the field, for what is no number or out of range."""
    field = edit.field
    try:
        value = edit.value()
    except NumberError as error:
        raise NumberError(f"{field.label}: {error.message}", error.remedy) from error
    if value is not None and not field.in_range(value):
        raise NumberError(f"{field.label} is out of range.", f"It must be {field.range_in_words}.")
    return value
