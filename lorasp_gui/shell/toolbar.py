"""The toolbar: the commonest commands, what to aim for, the method, Run and Stop."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget, QWidgetAction

from lorasp.case.fields import MONEY, MONEY_PER_YEAR, SHARE, Field, Kind
from lorasp.case.problems import InputError, refusal
from lorasp.case.subjects import Subject
from lorasp.case.tables import SCHEMA, Case
from lorasp.files.numbers import NumberError
from lorasp.results.glossary import meaning
from lorasp.results.request import LEAST_CONFIDENCE, METHOD_NAMES, MOST_CONFIDENCE, Request
from lorasp.results.wording import has_other_downtime, measure_of
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import ValueEdit
from lorasp_gui.editors.subjects import shown_subjects
from lorasp_gui.shell.commands import Commands
from lorasp_gui.shell.run_options import RunOptions, value_in

TARGET = SCHEMA.settings.field("target_availability")
BUDGET = Field(
    label="Yearly budget",
    kind=Kind.NUMBER,
    unit=MONEY_PER_YEAR,
    above=0,
    help="Find the best availability for this yearly cost of repairs, resources and spares.",
)
SPARES_BUDGET = Field(
    label="Spares budget",
    kind=Kind.NUMBER,
    unit=MONEY,
    at_least=0,
    help="The cash for buying spares, beyond those that you own.",
)
AIMS = (TARGET, BUDGET, SPARES_BUDGET, SPARES_BUDGET)  # The field that each aim in the list asks for.
TARGET_AND_CASH = 3
CONFIDENCE = Field(
    label="Confidence",
    kind=Kind.NUMBER,
    unit=SHARE,
    at_least=LEAST_CONFIDENCE,
    at_most=MOST_CONFIDENCE,
    help=f"{meaning('confidence', 'safety margin')} A blank takes the MTBFs as facts, and adds no margin.",
)
BLANK_BUDGET = "Enter one, or aim for a target availability."
METHOD_HELP = {
    "joint": "Chooses the repair decisions, the equipment and the spares together, and gives the cheapest plans. "
    "This is the joint method.",
    "iterative": "Chooses the repair decisions and then the spares, and repeats that with what the spares turned out "
    "to cost. This is the published iterative method.",
    "sequential": meaning("usual practice"),
    "integrated": "Goes through every way to place the equipment, which is slow where many components share it. "
    "This is the published integrated method.",
    "lora": f"Leaves out the spares and the availability. {meaning('LORA')}",
}
BAR_STYLE = (
    "QToolBar { background: $window; border: none; border-bottom: 1px solid $line; padding: 4px; spacing: 2px; }"
)
RUN_STYLE = """
QToolButton { background: $accent; color: $on_accent; border: 1px solid $accent; border-radius: 5px;
              padding: 3px 14px 3px 8px; font-weight: 600; }
QToolButton:hover, QToolButton:focus { border-color: $text; }
QToolButton:disabled { background: $line; border-color: $line; color: $disabled; }
"""


class Toolbar(QToolBar):
    refused = Signal(str)

    def __init__(self, commands: Commands) -> None:
        super().__init__("Toolbar", movable=False)
        self._context: Context | None = None
        self.toggleViewAction().setVisible(False)
        self.setIconSize(QSize(1, 1) * round(1.35 * self.fontMetrics().height()))
        self.addActions([commands.new_case, commands.open, commands.save, commands.import_file])
        self.addSeparator()
        self.addActions([commands.undo, commands.redo])

        self.aim = QComboBox()
        self.aim.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.aim.addItems([*(aim.label for aim in AIMS[:TARGET_AND_CASH]), "Target and spares budget"])
        self.target, self.budget, self.confidence = ValueEdit(TARGET), ValueEdit(BUDGET), ValueEdit(CONFIDENCE)
        self._within = formats.plain_label("% within")
        self._confidence_row = (formats.plain_label("with"), self.confidence, formats.plain_label("% confidence"))
        for part in self._confidence_row:
            part.setToolTip(self.confidence.toolTip())
        for edit, digits in ((self.target, 8), (self.budget, 14), (self.confidence, 6)):
            edit.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits))
        self._shown_target: float | None = None
        self._shown_question: Request | None = None
        self._is_showing = False
        self._unit, self._method_label = formats.plain_label(), formats.plain_label("Method")
        self._target_label = formats.plain_label(TARGET.label)
        self.method = QComboBox()
        for row, (method, name) in enumerate(METHOD_NAMES.items()):
            self.method.addItem(name, method)
            self.method.setItemData(row, formats.tooltip(METHOD_HELP[method]), Qt.ItemDataRole.ToolTipRole)
        for box in (self.aim, self.method):  # In a narrow window these give way, or Run would go out of sight.
            box.setMinimumWidth(6 * self.fontMetrics().height())
        self.options = RunOptions()
        self.options_button = self._options_button()
        self.run_button, self.stop_button = self._button(commands.run), self._button(commands.stop)
        self._lay_out()

        self.target.entered.connect(self._set_target)
        for edit in (self.target, self.budget, self.confidence):
            edit.refused.connect(self.refused)
        for signal in (self.budget.entered, self.confidence.entered, self.options.changed):
            signal.connect(self._take_in)
        self.aim.currentIndexChanged.connect(self._change_aim)
        self.aim.activated.connect(self._offer_amount)
        self.method.currentIndexChanged.connect(self._take_in)
        commands.run.changed.connect(self._colour_run_icon, Qt.ConnectionType.QueuedConnection)
        self._colour_run_icon()
        theme.set_style(self.run_button, RUN_STYLE)
        theme.set_style(self, BAR_STYLE)

    def attach(self, context: Context | None) -> None:
        if self._context is not None:
            self._context.document.dossier_changed.disconnect(self._follow_document)
            shown_subjects(self._context.document).changed.disconnect(self._refresh)
        self._context = context
        self.setVisible(context is not None)
        if context is not None:
            self.target.field = context.document.content.schema.settings.field(TARGET.attribute)
            self.target.mark(None)
            self._show_target(context.document.content.settings.target_availability)
            self.budget.set_value(None)
            self._shown_question = None
            context.take_in_question = self._ask
            context.document.dossier_changed.connect(self._follow_document)
            shown_subjects(context.document).changed.connect(self._refresh)
            self._follow_document()

    def _ask(self) -> None:
        """Give the document what the boxes hold. Raises InputError if a run cannot start with that."""
        assert self._context is not None
        document, method, by_budget = self._context.document, self.method.currentData(), self.aim.currentIndex() > 0
        keeps_target = self.aim.currentIndex() == TARGET_AND_CASH
        try:
            budget = value_in(self.budget) if by_budget else None
            if by_budget and budget is None and method != "lora":
                raise NumberError(f"The {self.budget.field.label.lower()} is blank.", BLANK_BUDGET)
            if keeps_target or not by_budget:
                value_in(self.target)
            before = document.dossier.question
            confidence = before.confidence if self.confidence.isHidden() else value_in(self.confidence)
            question = self.options.applied_to(replace(before, method=method, confidence=confidence))
            yearly, cash = (budget, None) if self.budget.field is BUDGET else (None, budget)
            question = replace(question, budget=yearly, spares_budget=cash, keeps_target=keeps_target)
        except NumberError as error:
            raise refusal(error.message, error.remedy) from error
        aim = "Aim for the target" if budget is None else "Set budget"
        is_new_aim = (yearly, cash, keeps_target) != (before.budget, before.spares_budget, before.keeps_target)
        undo_text = aim if is_new_aim else "Set method" if method != before.method else "Set run options"
        self._shown_question = question
        document.ask(question, undo_text if confidence == before.confidence else "Set confidence")

    def _change_aim(self, index: int) -> None:
        """Follow a change of aim. The amount is cleared, since one kind of budget means nothing as the other."""
        if index and AIMS[index] is not self.budget.field:
            self.budget.field = AIMS[index]
            self.budget.set_value(None)
            self.budget.setAccessibleName(AIMS[index].label)
            self.budget.mark(None)
        self._take_in()

    def _offer_amount(self, index: int) -> None:
        box = self.budget if index else self.target
        box.setFocus()
        box.selectAll()

    def _take_in(self) -> None:
        if self._context is not None and not self._is_showing:
            with contextlib.suppress(InputError):  # Run says what is wrong.
                self._ask()
            self._refresh()

    @property
    def _is_case(self) -> bool:
        return self._context is not None and isinstance(self._context.document.content, Case)

    def _lay_out(self) -> None:
        box = self._box = QWidget()
        layout = QHBoxLayout(box)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addStretch()
        self._spacing = layout.spacing()
        groups = (
            (self.aim, self._target_label, self.target, self._within, self.budget, self._unit, *self._confidence_row),
            (self._method_label, self.method, self.options_button),
            (self.run_button, self.stop_button),
        )
        for group in groups:
            layout.addSpacing(10)
            for widget in group:
                layout.addWidget(widget)
        box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(box)

    def _button(self, action: QAction) -> QToolButton:
        button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setDefaultAction(action)
        button.setIconSize(self.iconSize())
        return button

    def _options_button(self) -> QToolButton:
        action = QAction(theme.icon("tune-variant"), "Options", self)
        action.setToolTip("How long to search, how to work out the availability, and what to show beside the plan")
        button = self._button(action)
        menu = QMenu(button)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self.options)
        menu.addAction(holder)
        menu.aboutToHide.connect(self._take_in)
        action.triggered.connect(lambda: menu.popup(button.mapToGlobal(button.rect().bottomLeft())))
        return button

    def _colour_run_icon(self) -> None:
        """Give the Run button its own icon again.

        The action's icon suits the menu, and the button takes that back at each change of the action.
        """
        self.run_button.setIcon(theme.icon("play", "on_accent"))

    def _set_target(self, target: float | None) -> None:
        if self._context is not None:
            content = self._context.document.content
            settings = replace(content.settings, target_availability=target)
            self._context.document.edit(replace(content, settings=settings), "Set target availability")

    def _follow_document(self) -> None:
        assert self._context is not None
        target = self._context.document.content.settings.target_availability
        if target != self._shown_target:
            self._show_target(target)
        if (question := self._context.document.dossier.question) != self._shown_question:
            self._show_question(question)
        self._refresh()

    def _show_question(self, question: Request) -> None:
        self._shown_question, self._is_showing = question, True
        aim = 1 if question.budget is not None else 0 if question.spares_budget is None else 2 + question.keeps_target
        self.aim.setCurrentIndex(aim)
        if aim:
            self.budget.set_value(question.budget if aim == 1 else question.spares_budget)
        self.confidence.set_value(question.confidence)
        self.method.setCurrentIndex(max(0, self.method.findData(question.method)))
        self.options.show_question(question)
        self._is_showing = False

    def _show_target(self, target: float | None) -> None:
        self._shown_target = target
        self.target.set_value(target)

    def _refresh(self) -> None:
        if self._context is None:
            return
        method, by_budget = self.method.currentData(), self.aim.currentIndex() > 0
        for widget in (self.aim, self.method, self.options_button):
            widget.setVisible(self._is_case)
        case = self._context.document.content
        says_which = self._is_case and has_other_downtime(case)
        self.aim.setItemText(0, f"Target {measure_of(case)} availability" if says_which else TARGET.label)
        measure = meaning(f"{measure_of(case)} availability") if self._is_case else ""
        self.aim.setToolTip(formats.tooltip(f"Meet a target at least cost, or get the most from a budget. {measure}"))
        self._target_label.setVisible(not self._is_case)
        self._within.setVisible(has_both := self.aim.currentIndex() == TARGET_AND_CASH)
        self.target.setVisible(has_both or not by_budget)
        self.budget.setVisible(by_budget)
        document = self._context.document
        is_uncertain = Subject.UNCERTAINTY in shown_subjects(document) or bool(document.dossier.question.confidence)
        for part in self._confidence_row:
            part.setVisible(is_uncertain and not by_budget and method != "lora")
        for goal in (self.aim, self.target, self.budget):
            goal.setEnabled(method != "lora" or not self._is_case)
        self._unit.setText(self.budget.field.unit_in(case.settings.currency) if by_budget else "%")
        self.options.offer_for(method)
        self.method.setToolTip(formats.tooltip(METHOD_HELP[method]))
        self._offer_method_label()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._offer_method_label()

    def _offer_method_label(self) -> None:
        """Leave out the word "Method" where it would make the boxes cut their own words short."""
        label = self._method_label
        needed = self._box.sizeHint().width() + label.isHidden() * (label.sizeHint().width() + self._spacing)
        label.setVisible(self._is_case and needed <= self._box.width())
