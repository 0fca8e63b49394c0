"""The simulation in the window."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox

from lorasp.case.tables import Case
from lorasp.files.study_workbooks import write_simulation_workbook
from lorasp.simulation.batches import simulate_plan
from lorasp.simulation.estimates import Simulation
from lorasp.simulation.tables import TOO_SHORT, simulation_tables
from lorasp.studies.dossier import Dossier, SimulationSettings
from lorasp.studies.plan_checks import Check, simulation_check
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.studies.charts import IntervalChart
from lorasp_gui.studies.plan_study_tab import PlanStudyTab
from lorasp_gui.widgets.layouts import form_of, split

INVITATION = (
    "Does the calculation hold for this plan?\n\nThe simulation follows every failed unit through the network, and "
    "sets the availability and backorders that it finds beside the calculated ones.\n\n"
)


class SimulationTab(PlanStudyTab):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Simulation", "Simulate")
        self.simulation: Simulation | None = None
        self.chart = IntervalChart()
        self.precision = QDoubleSpinBox(decimals=1, minimum=0.1, maximum=20, singleStep=0.5, prefix="± ")
        self.precision.setSuffix("% of backorders")
        self.precision.setKeyboardTracking(False)
        self.precision.setToolTip(formats.tooltip("The simulation ends when it knows the backorders this closely."))
        form = form_of(("Plan", self.runs), ("Random seed", self.seed), ("Precision", self.precision))
        self.lay_out(form, split({self.chart: 36, self.table_panel: 64}, collapsible=False))
        for signal in (self.runs.activated, self.seed.valueChanged, self.precision.valueChanged):
            signal.connect(self._keep_settings)

    def start(self) -> None:
        if (result := self.result) is not None:
            job = self.launch(
                simulate_plan,
                result.case,
                result.plan,
                seed=self.seed.value(),
                precision=self.precision.value() / 100,
                formula=result.evaluation.formula,
                lenient=True,
            )
            job.finished.connect(partial(self._receive, result.case))

    def workbook_writer(self) -> Callable[[Path], None]:
        assert self.simulation is not None
        return partial(write_simulation_workbook, self.simulation, self._check())

    def refresh(self) -> None:
        dossier = self.document.dossier
        self._show_settings(dossier)
        if dossier.simulation is not self.simulation and dossier.simulation is not None:
            self._show_simulation(dossier.simulation)
        if self.simulation is not None:
            self.verdict.show_check(self._check())
        result, remark = self.result, ""
        if result is None or dossier.simulation_of(result) is None:
            remark = "These figures are of another plan than the one selected. Press Simulate for that one."
        elif dossier.outdated(dossier.simulation):
            remark = "This plan is simulated in the case that it was made for, which has changed since."
        self.notice.say(remark if self.job is None else "")
        step = "Press Run first, to get a plan." if result is None else "Press Simulate."
        self.invitation.setText(INVITATION + step if self.job is None else "Simulating…")
        self.show_state(can_start=result is not None, has_findings=self.simulation is not None)

    def _check(self) -> Check:
        """Judge the simulation against the target of the run whose plan was simulated, as the Results page does."""
        dossier = self.document.dossier
        run = next((run for run in dossier.plans.values() if dossier.simulation_of(run)), None)
        return simulation_check(self.simulation, None if not run or run.has_budget else run.target, formats.number)

    def _receive(self, case: Case, simulation: Simulation | None) -> None:
        if simulation is None:
            self.context.notify(TOO_SHORT)
        else:
            self.keep_finding("simulation", simulation, case)

    def _show_simulation(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.chart.show_simulation(simulation)
        self.show_tables(simulation_tables(simulation))

    def _show_settings(self, dossier: Dossier) -> None:
        settings = dossier.simulation_settings
        self.show_choice(settings.run, settings.seed)
        with QSignalBlocker(self.precision):
            self.precision.setValue(100 * settings.precision)

    def _keep_settings(self) -> None:
        run, precision = self.run_name, self.precision.value() / 100
        self.keep(simulation_settings=SimulationSettings(run=run, seed=self.seed.value(), precision=precision))
