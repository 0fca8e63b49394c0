"""The Results page. It shows the run under way, or else the document's result, and ties the views together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QStackedLayout, QVBoxLayout, QWidget

from lorasp.case.effort import effort_note
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.result import Iteration, Result, Stage
from lorasp.results.wording import deciding_fill_rates
from lorasp.studies.dossier import PREVIOUS, TODAY
from lorasp.studies.findings import Findings, findings_of
from lorasp.studies.summary import Summary, summary_of
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.page import Page
from lorasp_gui.results import curves, exports, runs_dialog, today
from lorasp_gui.results.checks import ChecksView
from lorasp_gui.results.commands import Commands, menu_button
from lorasp_gui.results.feedback import FeedbackView
from lorasp_gui.results.header import Header
from lorasp_gui.results.invitation import Invitation
from lorasp_gui.results.pin_dialog import PinDialog, pin_and_run
from lorasp_gui.results.pin_list import PinList
from lorasp_gui.results.plan_tabs import PlanTabs
from lorasp_gui.results.plan_views import AGAINST_TODAY, CHECKS, ShownPlan, Subject
from lorasp_gui.results.point_browser import PointBrowser
from lorasp_gui.results.run_view import RunView
from lorasp_gui.results.why import WhyView
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.layouts import split
from lorasp_gui.widgets.notice import Notice

REFRESH_MS = 60  # Reports that come faster than this are drawn together.


class ResultsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.run: Result | None = None  # While the engine is at work, this is its best so far.
        self.summary: Summary | None = None  # The summary of that run.
        self._findings: Findings | None = None
        self._subject: Subject | None = None
        self._is_behind = self._has_old_ids = False
        self.commands = commands = Commands(self)
        self.run_view = RunView()
        self.plot, self.browser = self.run_view.plot, PointBrowser(context, self)
        runs = menu_button("bookmark-multiple-outline", "Runs", [commands.keep, commands.compare, commands.today])
        self.header = Header(context, [runs, menu_button("tray-arrow-down", "Export", self.menu_actions()["Export"])])
        self.today, self.checks = today.TodayView(context), ChecksView(context)
        on_a_row = [commands.why, commands.pin]
        self.tabs = PlanTabs(on_a_row, commands.pins, {AGAINST_TODAY: self.today, CHECKS: self.checks})
        self.why, self.pins, self.options = WhyView(context, on_a_row), PinList(context), FeedbackView(context)
        self.changes, self.warnings = DataView("Nothing differs.", wraps=True), DataView(wraps=True)
        self.panel = self.tabs.panel
        self.panel.hold(self.why, self.pins, self.options, self.changes, self.warnings)
        self.point_bar = Notice("chart-bell-curve-cumulative", "accent", "selection")
        add = self.point_bar.add_button
        add("Changes", self._show_changes, "How this plan differs from its neighbour on the frontier.")
        self.adopt_button = add(
            "Adopt", self.browser.adopt, "Make this plan the result, and its availability the target."
        )
        self.export_point_button = add("Export…", self._export_point)
        add("Back to the run's plan", lambda: self.browser.select(-1))
        self._lay_out()

        self.run_timer = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._plan_timer = QTimer(self, singleShot=True, interval=1)  # The window paints between the two halves.
        self._connect()
        self._start_over()

    def menu_actions(self) -> Mapping[str, Sequence[QAction]]:
        return {
            "Edit": [self.commands.why, self.commands.pin, self.commands.today, self.commands.keep],
            "View": [self.commands.compare, self.plot.reset_action, self.plot.whole_action, self.plot.cash_action],
            "Export": [self.commands.excel, self.commands.report, self.plot.save_action],
        }

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._has_old_ids:
            self._start_over()
        elif self._is_behind:
            self._follow_case()

    def _lay_out(self) -> None:
        plan, content = QWidget(), QWidget()
        halves = split({self.run_view: 42, plan: 58}, stacked=True)
        for holder, top, rest, margin in ((plan, self.point_bar, self.tabs, 0), (content, self.header, halves, 8)):
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(margin, margin, margin, margin // 2)
            layout.setSpacing(4 + margin // 4)
            layout.addWidget(top)
            layout.addWidget(rest, 1)
        self.invitation = Invitation(self.context)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.invitation)
        self._stack.addWidget(content)

    def _connect(self) -> None:
        for signal, slot in (
            (self.commands.why.triggered, self._ask_why),
            (self.commands.pin.triggered, self._pin),
            (self.commands.pins.triggered, lambda: self.panel.offer(self.pins, "The pins that every run keeps to")),
            (self.commands.today.triggered, self.today.edit),
            (self.commands.keep.triggered, self._keep),
            (self.commands.compare.triggered, lambda: self._compare("")),
            (self.commands.excel.triggered, self._export),
            (self.commands.report.triggered, self._report),
            (self.context.run_started, self._start_over),
            (self.context.run_progress, self._refresh_soon),
            (self.context.run_ended, self._end_run),
            (self.document.result_changed, self._follow_result),
            (self.document.dossier_changed, self._follow_case),
            (self.header.comparison_requested, partial(self._compare, PREVIOUS)),
            (self.run_timer.timeout, self._refresh),
            (self._plan_timer.timeout, self._show_plan),
            (self.header.warnings_requested, self._show_warnings),
            (self.header.figures.view_requested, self._show_view),
            (self.run_view.iteration_selected, self._show_iteration),
            (self.plot.point_clicked, self.browser.select),
            (self.plot.stepped, self.browser.step),
            (self.plot.target_dragged, self._set_target),
            (self.browser.changed, self._show_point),
            (self.tabs.subject_changed, self._follow_subject),
            (self.panel.closed, self._deselect),
            (self.panel.widen.toggled, self.why.show_all_figures),
            (self.panel.widen.toggled, self._fill_changes),
            (self.tabs.filter.textChanged, self.options.set_filter),
            (self.tabs.filter.textChanged, self.changes.set_filter),
            (self.today.changed, self._show_today),
            (self.today.entered, partial(self._show_view, AGAINST_TODAY)),
            (self.today.comparison_requested, partial(self._compare, TODAY)),
        ):
            signal.connect(slot)

    def _start_over(self) -> None:
        self._following, self._has_old_ids = self.context.transcript, False
        self.browser.select(-1)
        self.why.drop_question()
        self.run_view.start_over()
        self.tabs.show_plan(None)
        self._refresh()
        self._follow_case()
        if self._following is None:
            self._show_today()

    def _refresh_soon(self) -> None:
        if not self.run_timer.isActive():
            self.run_timer.start()

    def _follow_result(self) -> None:
        """Show a result that comes from no run: an adopted point, a kept run, or the same run under new ids."""
        result = self.document.result
        is_renamed = self.run is not None and result is not None and result.cost == self.run.cost
        self._has_old_ids = is_renamed and self._following is None and not self.isVisible()
        if self._following is None and not self._has_old_ids:
            self._start_over()

    def _end_run(self) -> None:
        transcript, self._following = self._following, None
        if transcript is None or transcript.best is None:  # The run gave no plan, so the result before it comes back.
            self._start_over()
        else:
            self.today.refresh()
            self._refresh()
            self._show_today()

    def _refresh(self) -> None:
        self.run_timer.stop()
        transcript = self._following
        self.run = self.document.result if transcript is None else transcript.result("stopped")
        self._stack.setCurrentIndex(int(bool(transcript or self.run)))
        if run := transcript or self.run:
            self.run_view.show_run(run)
            method = transcript.request.method if transcript else self.document.result.method
            # A LORA has no availability to plot, and that of a store is the same for every plan.
            self.run_view.setVisible(method != "lora" and not deciding_fill_rates(run.case))
        self._summarise()
        self._place_target()
        self.browser.follow(self.run)
        self.point_bar.say(self.browser.description())
        self._plan_timer.start()
        self._enable()

    def _summarise(self) -> None:
        run, is_running = self.run, self._following is not None
        findings = None
        if run is not None:
            findings = Findings(run) if is_running else findings_of(self.document.dossier, run, self.today.today)
        # The first test is the quicker one.
        if run is not (self._findings and self._findings.result) or findings != self._findings:
            self._findings, self.summary = findings, summary_of(findings, formats.number) if findings else None
            self.panel.withdraw(self.warnings)
        if run and self.summary:
            self.checks.show_summary(run, self.summary)
        if is_running:
            self.header.show_run(self.summary)
        elif run and self.summary:
            self.header.show_result(run, self.summary)

    def _follow_case(self) -> None:
        if self._following is None:
            self.today.refresh()
        self._enable()
        self._is_behind = not self.isVisible()  # Typing on another page should not wait for this one.
        if self._is_behind:
            return
        self._summarise()
        self.invitation.effort.say(effort_note(self.document.content))
        self._place_target()
        self._show_band()
        self._follow_subject()
        pins = self.document.content.pins
        self.commands.pins.setText(formats.count(len(pins), "pin"))
        self.commands.pins.setVisible(bool(pins))
        if pins:
            self.pins.refresh()
        else:
            self.panel.withdraw(self.pins)

    def _place_target(self) -> None:
        """Mark the toolbar's aim on the plot, so that a new aim shows against the last run's frontier."""
        asked, target = self.document.dossier.request, self.document.content.target
        has_spares = asked.method != "lora" and (self.run is None or self.run.method != "lora")
        self.plot.set_target(target if has_spares and not asked.has_budget and 0 < target < 1 else None)
        self.plot.set_budget(asked.budget, asked.spares_budget)

    def _show_band(self) -> None:
        study = self.document.dossier.confidence_of(self.run) if self.run and self._following is None else None
        self.plot.show_series(curves.band_series(study))

    def _show_plan(self) -> None:
        run, point = self.run, self.browser.point
        evaluation = None if run is None else self.browser.evaluation if point else run.evaluation
        if run is None or evaluation is None or self.summary is None:
            self.tabs.show_plan(None)
            return
        plans = self.summary.plans + (Stage("Selected point", evaluation.cost, evaluation.availability),) * bool(point)
        target = evaluation.availability if point else None if run.method == "lora" else run.target
        is_done = self._following is None
        now = self.today.today.evaluation if self.today.today and is_done and target is not None else None
        shows_changes = self.panel.front is self.changes
        self.tabs.show_plan(ShownPlan(run.case, evaluation, target, plans, now, self.today.has_content, bool(point)))
        if shows_changes and self.panel.front is self.why:  # A point has no checks, so another tab's row came forward.
            self._show_changes()

    def _show_view(self, title: str) -> None:
        """Show a view of the run's own plan."""
        self.browser.select(-1)
        self._show_plan()
        self.tabs.show_view(title)

    def _show_point(self) -> None:
        self.run_view.mark_point(self.browser.point)
        self.point_bar.say(self.browser.description())
        if self.browser.evaluation is None:  # The point is new, or there is none.
            self._show_changes()
        self._plan_timer.start()
        self._enable()

    def _show_changes(self) -> None:
        if self.browser.point is None or len(self.browser.frontier) < 2:
            self.panel.withdraw(self.changes)
        else:
            self.panel.offer(self.changes, "What changes from the point beside it")
            self._fill_changes()

    def _fill_changes(self) -> None:
        self.changes.show_table(self.browser.changes(in_brief=not self.panel.widen.isChecked()))

    def _show_iteration(self, iteration: Iteration | None) -> None:
        run = self._following or self.run
        if iteration is None or run is None:
            self.panel.withdraw(self.options)
        else:
            self.options.show_iteration(run.case, iteration)
            self.panel.offer(self.options, f"The options that iteration {iteration.number} weighed", is_wide=True)

    def _show_warnings(self) -> None:
        if self.summary is not None:
            rows = [(warning,) for warning in self.summary.warnings]
            self.warnings.show_table(DataTable("Warnings", (Column("Warning"),), rows))
            self.panel.offer(self.warnings, "Read these before you rely on the plan")

    def _show_today(self) -> None:
        self.plot.show_series(curves.today_series(self.today.today))
        self._summarise()
        self._plan_timer.start()
        self._enable()

    def _follow_subject(self) -> None:
        """Follow the selected row.

        One that stays selected while plans come and go does not cover what the panel shows meanwhile.
        """
        self._enable()
        result, subject = self.browser.as_result() or self.run, self.tabs.subject
        if self.tabs.plan is None or result is None:
            return
        before, self._subject = self._subject, subject
        if subject is None:
            self.panel.withdraw(self.why)
            return
        self.why.show_subject(result, subject)
        if subject != before:
            self.panel.offer(self.why, self.why.title)

    def _deselect(self, closed: QWidget) -> None:
        if closed is self.why:
            self.tabs.clear_selection()
        elif closed is self.options:
            self.run_view.steps.clearSelection()

    def _enable(self) -> None:
        is_done = self.run is not None and self._following is None
        for action in (self.commands.keep, self.commands.excel, self.commands.report):
            action.setEnabled(is_done and not self.today.is_pending)
        self.plot.save_action.setEnabled(self.run is not None)
        self.commands.today.setEnabled(self._following is None)
        self.commands.compare.setEnabled(bool(self.document.dossier.plans) and self._following is None)
        self.commands.why.setEnabled(is_done and self.tabs.subject is not None)
        self.commands.pin.setEnabled(self.tabs.plan is not None)
        self.why.setEnabled(self.tabs.plan is not None)
        for button in (self.adopt_button, self.export_point_button):
            button.setEnabled(is_done and self.browser.evaluation is not None)

    def _set_target(self, target: float) -> None:
        self.document.edit(self.document.content.with_target(target), "Change target")
        self.browser.select_for(target)

    def _ask_why(self) -> None:
        self._follow_subject()
        self.panel.offer(self.why, self.why.title)
        self.why.ask()

    def _pin(self) -> None:
        if (plan := self.tabs.plan) is not None:
            dialog = PinDialog(self, plan.case, plan.evaluation, self.tabs.subject)
            dialog.accepted.connect(lambda: pin_and_run(self.context, dialog.pins))
            dialog.open()

    def _keep(self) -> None:
        if name := runs_dialog.keep_result(self, self.document, self.document.result):
            self.context.notify(f"Kept as '{name}'. Change the case, run again, and choose Runs > Compare runs.")

    def _compare(self, first: str) -> None:
        runs_dialog.RunsDialog(self, self.document, self.today.today, first).open()

    def _export(self) -> None:
        exports.export_result(self, self.context, self.today.today, self.document.result)

    def _export_point(self) -> None:
        self.browser.check_exactly(partial(exports.export_result, self, self.context, self.today.today))

    def _report(self) -> None:
        exports.export_report(self, self.context, self.today.today, self.document.result)
