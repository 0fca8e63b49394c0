"""The settings of a run that few users change."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QWidget

from lorasp.case.fields import SHARE, Field, Kind
from lorasp.files.numbers import NumberError
from lorasp.results.request import DEFAULT_GAP, Request
from lorasp_gui import formats
from lorasp_gui.editors.forms import ValueEdit

# fmt: off
GAP = Field(label="Gap", kind=Kind.NUMBER, unit=SHARE, default=DEFAULT_GAP, at_least=0, below=1,
            help="The joint method ends once its lower bound is within this share of the cost.")
TIME_LIMIT = Field(label="Time limit", kind=Kind.NUMBER, unit="s", derived="none", above=0,
                   help="The run then ends with the best plan found.")
SMOOTHING = Field(label="Smoothing", kind=Kind.NUMBER, default=1, above=0, at_most=1,
                  help="For the iterative method: the weight of a new holding cost against the estimate before it.")
# fmt: on
EVALUATIONS = {"vari-metric": "VARI-METRIC", "metric": "METRIC", "exact": "Exact"}


class RunOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.gap, self.time_limit, self.smoothing = self.edits = tuple(map(ValueEdit, (GAP, TIME_LIMIT, SMOOTHING)))
        self.evaluation = QComboBox()
        for name, label in EVALUATIONS.items():
            self.evaluation.addItem(label, name)
        self.evaluation.setToolTip(
            formats.tooltip(
                "How backorders are worked out. METRIC is simpler and too hopeful. "
                "Exact is slower; a run goes on to it by itself if its plan would otherwise miss the target."
            )
        )
        self.compare = QCheckBox("Compare with sequential and iterative")
        self.frontier = QCheckBox("Trace the frontier after the plan")

        form = QFormLayout(self)
        form.setContentsMargins(14, 12, 14, 12)
        for edit in self.edits:
            row = QHBoxLayout()
            row.addWidget(edit)
            row.addWidget(formats.plain_label(edit.field.unit), 1)
            form.addRow(edit.field.label, row)
            edit.entered.connect(self.changed)
        form.addRow("Evaluation", self.evaluation)
        self.evaluation.currentIndexChanged.connect(self.changed)
        for box in (self.compare, self.frontier):
            box.toggled.connect(self.changed)
            form.addRow(box)

    def show_question(self, question: Request) -> None:
        for edit, value in zip(self.edits, (question.gap, question.time_limit, question.smoothing), strict=True):
            edit.set_value(None if value == edit.field.default else value, edit.field.derived or None)
        self.evaluation.setCurrentIndex(self.evaluation.findData(question.evaluation))
        self.compare.setChecked(bool(question.compare))
        self.frontier.setChecked(question.frontier)

    def applied_to(self, request: Request) -> Request:
        """Raises NumberError."""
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
    """Raises NumberError, naming the field, for what is no number or out of range."""
    field = edit.field
    try:
        value = edit.value()
    except NumberError as error:
        raise NumberError(f"{field.label}: {error.message}", error.remedy) from error
    if value is not None and not field.in_range(value):
        raise NumberError(f"{field.label} is out of range.", f"It must be {field.range_in_words}.")
    return value
