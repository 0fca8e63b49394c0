"""The confidence study in the window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QLineEdit, QPushButton, QSpinBox, QWidget

from lorasp.case.error_factors import has_error_factors
from lorasp.case.problems import refusal
from lorasp.case.tables import SCHEMA, Case
from lorasp.files.numbers import NumberError
from lorasp.files.study_workbooks import write_confidence_workbook
from lorasp.results.glossary import meaning
from lorasp.results.request import WITHOUT_CONFIDENCE
from lorasp.studies.dossier import ConfidenceSettings
from lorasp.studies.plan_checks import Check, confidence_check
from lorasp.studies.uncertainty.confidence_result import LEAST_DRAWS, MOST_DRAWS, Confidence
from lorasp.studies.uncertainty.confidence_tables import TOO_SHORT, confidence_tables
from lorasp_gui import engine_calls, formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.forms import ValueEdit, hint
from lorasp_gui.shell.run_options import value_in
from lorasp_gui.studies.confidence_charts import BandChart, CostChart, SpreadChart
from lorasp_gui.studies.field_data import import_field_data
from lorasp_gui.studies.plan_study_tab import PlanStudyTab
from lorasp_gui.studies.study_tab import CLUSTER_HELP
from lorasp_gui.widgets.layouts import form_of

USUAL_CONFIDENCE = 0.9
FACTORS = {"mtbf_error_factor": "Error factor", "common_error_factor": "Common error factor"}
INVITATION = (
    "How sure is the plan, if the MTBFs are only estimates?\n\nThe study tries the plan on many sets of failure "
    "rates. It gives the chance that the plan meets its targets, and the parts for which better data pays most.\n\n"
)
NO_FACTORS = (
    "First enter an error factor on the left. Components can have their own, or an MTBF source, on the Product page."
)


class ConfidenceTab(PlanStudyTab):
    """The tab, which studies a plan in the case as it is now, so that new factors or field data need no new run."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Confidence", "Start")
        self.study: Confidence | None = None
        self.charts = (SpreadChart(), CostChart(), BandChart())
        self.factors = {name: ValueEdit(SCHEMA.settings.field(name)) for name in FACTORS}
        self._shown_factors: dict[str, float | None] = {}
        self.draws = QSpinBox(minimum=LEAST_DRAWS, maximum=MOST_DRAWS, singleStep=1000)
        self.draws.setKeyboardTracking(False)
        self.draws.setGroupSeparatorShown(True)
        self.draws.setToolTip("Each trial gives every part a random failure rate. Four times as many halve the ±")
        self.scheduler = QLineEdit(placeholderText="This computer")
        self.scheduler.setToolTip(CLUSTER_HELP)
        self.field_button = QPushButton(theme.icon("table"), "Import field data…")
        self.field_button.setToolTip("Update MTBFs and narrow their factors with the failures seen in service")
        self.hedge_button = QPushButton(f"Run for {formats.percent(USUAL_CONFIDENCE, 0)} confidence")
        self.hedge_button.setToolTip("Sets the confidence beside the target, and finds the cheapest plan that has it")
        self.lay_out(self._form(), self.over_the_tables(dict(zip(self.charts, (3, 3, 4), strict=True))))
        for signal in (self.runs.activated, self.seed.valueChanged, self.draws.valueChanged):
            signal.connect(self._keep_settings)
        for name, box in self.factors.items():
            box.entered.connect(partial(self._set_factor, name))
            box.refused.connect(context.notify)
        self.field_button.clicked.connect(lambda: import_field_data(self, context, "Import field data"))
        self.hedge_button.clicked.connect(self._hedge)

    def start(self) -> None:
        try:
            for name, box in self.factors.items():
                self._set_factor(name, value_in(box))
        except NumberError as error:
            self.context.show_error("Confidence", refusal(error.message, error.remedy))
            return
        if (result := self.result) is not None:
            job = self.launch(
                engine_calls.study_confidence,
                case := self.document.content,
                result.plan,
                target=result.target or None if result.has_budget else None,
                frontier=[point.plan for point in result.frontier],
                draws=self.draws.value(),
                seed=self.seed.value(),
                formula=result.evaluation.formula,
                lenient=True,
                scheduler=self.scheduler.text().strip() or None,
            )
            job.finished.connect(partial(self._receive, case))

    def start_on_latest(self) -> None:
        if has_error_factors(self.document.content):
            super().start_on_latest()
        else:
            self.factors["mtbf_error_factor"].setFocus()

    def workbook_writer(self) -> Callable[[Path], None]:
        assert self.study is not None
        return partial(write_confidence_workbook, self.study, self._check())

    def refresh(self) -> None:
        dossier, case = self.document.dossier, self.document.content
        self.show_choice(dossier.confidence_settings.run, dossier.confidence_settings.seed)
        with QSignalBlocker(self.draws):
            self.draws.setValue(min(max(dossier.confidence_settings.draws, 0), MOST_DRAWS))
        if (factors := {name: getattr(case.settings, name) for name in FACTORS}) != self._shown_factors:
            self._shown_factors = factors
            for name, box in self.factors.items():
                box.set_value(factors[name], "By component" if name == "mtbf_error_factor" else "None")
        if dossier.confidence is not self.study and dossier.confidence is not None:
            self._show_study(dossier.confidence)
        if self.study is not None:
            self.verdict.show_check(self._check())
        self.notice.say(self._remark() if self.job is None else "")
        is_uncertain = not self.isVisible() or has_error_factors(case)  # Typing elsewhere need not wait for this.
        step = NO_FACTORS if not is_uncertain else "Press Start." if self.result else "Press Run first, to get a plan."
        self.invitation.setText(INVITATION + step if self.job is None else "Trying the plan…")
        self.field_button.setEnabled(is_uncertain)
        self.hedge_button.setEnabled(is_uncertain)
        self.hedge_button.setVisible(dossier.request.confidence is None)
        self.show_state(can_start=self.result is not None, has_findings=self.study is not None)

    def _check(self) -> Check:
        """Judge the study against the confidence that the plan was made for, as the Results page does."""
        dossier = self.document.dossier
        run = next((run for run in dossier.plans.values() if dossier.confidence_of(run)), None)
        return confidence_check(self.study, run, formats.number)

    def _remark(self) -> str:
        study, result, dossier = self.study, self.result, self.document.dossier
        if study is None:
            return ""
        if result is None or study.evaluation.plan != result.plan:
            return "These figures are of another plan than the one selected. Press Start for that one."
        if dossier.outdated(study) or (not result.has_budget and study.target != dossier.content.target):
            return "The case has changed since. Press Start to study the plan in the case as it is now."
        return " ".join(study.warnings)

    def _receive(self, case: Case, study: Confidence | None) -> None:
        if study is None:
            self.context.notify(TOO_SHORT)
        else:
            self.keep_finding("confidence", study, case)

    def _show_study(self, study: Confidence) -> None:
        self.study = study
        for chart in self.charts:
            chart.show_study(study)
        self.charts[-1].setVisible(bool(study.band))
        self.show_tables(confidence_tables(study))

    def _keep_settings(self) -> None:
        settings = ConfidenceSettings(run=self.run_name, seed=self.seed.value(), draws=self.draws.value())
        self.keep(confidence_settings=settings)

    def _set_factor(self, name: str, factor: float | None) -> None:
        case = self.document.content
        if factor != getattr(case.settings, name):
            settings = replace(case.settings, **{name: factor})
            self.document.edit(replace(case, settings=settings), f"Set {FACTORS[name].lower()}")

    def _hedge(self) -> None:
        question = self.document.dossier.question
        method = "joint" if question.method in WITHOUT_CONFIDENCE else question.method
        for_target = replace(question, budget=None, spares_budget=None, keeps_target=False)
        self.context.run(replace(for_target, confidence=USUAL_CONFIDENCE, method=method))

    def _form(self) -> QWidget:
        return form_of(
            ("Plan", self.runs),
            *((label, self.factors[name]) for name, label in FACTORS.items()),
            hint(meaning("error factor")),
            *(("Trials", self.draws), ("Random seed", self.seed), ("Compute on", self.scheduler)),
            *(self.field_button, self.hedge_button),
        )
