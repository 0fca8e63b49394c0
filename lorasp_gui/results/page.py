"""The Results page. It shows the run under way, or else the document's result, and ties the views together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QSplitter, QStackedLayout, QVBoxLayout, QWidget

from lorasp.case.effort import effort_note
from lorasp.case.modes import IN_PLACE
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.result import Iteration, Result, Stage
from lorasp.results.wording import further_warnings
from lorasp.studies.dossier import PREVIOUS, TODAY
from lorasp.studies.feedback import NOTE as FEEDBACK_NOTE
from lorasp.studies.steps import named_plans
from lorasp_gui import formats
from lorasp_gui.page import Context, Page
from lorasp_gui.results import curves, exporting, runs_dialog, today
from lorasp_gui.results.commands import Commands, menu_button
from lorasp_gui.results.feedback import FeedbackView
from lorasp_gui.results.header import Header
from lorasp_gui.results.invitation import Invitation
from lorasp_gui.results.pin_dialog import PinDialog, pin_and_run
from lorasp_gui.results.pin_list import PinList
from lorasp_gui.results.plan_tabs import PlanTabs, ShownPlan
from lorasp_gui.results.point_browser import PointBrowser
from lorasp_gui.results.run_view import RunView
from lorasp_gui.results.why import WhyView
from lorasp_gui.widgets.data_view import DataView
from lorasp_gui.widgets.notice import Notice

REFRESH_MS = 60  # Reports that come faster than this are drawn together.


class ResultsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.run: Result | None = None  # While the engine is at work, its best so far.
        self._is_behind = self._has_old_ids = False
        self.commands = Commands(self)
        self.header, self.run_view = Header(context), RunView()
        self.plot, self.browser = self.run_view.plot, PointBrowser(context, self)
        self.tabs = PlanTabs([self.commands.why, self.commands.pin])
        self.options, self.warnings = FeedbackView(context), DataView()
        self.changes = DataView("Nothing differs.")
        self.why, self.pins, self.today = WhyView(context), PinList(context), today.TodayView(context)
        for extra in (self.options, self.warnings, self.changes, self.why, self.pins, self.today):
            extra.setParent(self)
            extra.hide()
        self.point_bar = Notice("chart-bell-curve-cumulative", "accent", "selection")
        add = self.point_bar.add_button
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
        commands = self.commands
        for button in (
            menu_button("bookmark-multiple-outline", "Runs", [commands.keep, commands.compare, commands.today]),
            menu_button("tray-arrow-down", "Export", self.menu_actions()["Export"]),
        ):
            self.header.top_row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        plan, content = QWidget(), QWidget()
        halves = QSplitter(Qt.Orientation.Vertical)
        halves.addWidget(self.run_view)
        halves.addWidget(plan)
        halves.setSizes([1000, 1000])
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
            (self.run_view.iteration_selected, self._show_iteration),
            (self.plot.point_clicked, self.browser.select),
            (self.plot.stepped, self.browser.step),
            (self.plot.target_dragged, self._set_target),
            (self.browser.changed, self._show_point),
            (self.tabs.subject_changed, self._enable),
            (self.why.changed, self._offer_why),
            (self.today.changed, self._show_today),
            (self.today.entered, self._bring_today_forward),
            (self.today.comparison_requested, partial(self._compare, TODAY)),
        ):
            signal.connect(slot)

    def _start_over(self) -> None:
        self._following, self._has_old_ids = self.context.transcript, False
        self.browser.select(-1)
        self.why.follow(None if self._following else self.document.result)
        self.tabs.withdraw(self.warnings)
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
        """For a result that comes from no run: an adopted point, a kept run, or the same under new ids."""
        result = self.document.result
        is_renamed = self.run is not None and result is not None and result.cost == self.run.cost
        self._has_old_ids = is_renamed and self._following is None and not self.isVisible()
        if self._following is None and not self._has_old_ids:
            self._start_over()

    def _end_run(self) -> None:
        transcript, self._following = self._following, None
        if transcript is None or transcript.best is None:  # It gave no plan, so the result before it comes back.
            self._start_over()
        else:
            self._refresh()
            self.today.refresh()
            self._show_today()

    def _refresh(self) -> None:
        self.run_timer.stop()
        transcript = self._following
        self.run = self.document.result if transcript is None else transcript.result("finished")
        self._stack.setCurrentIndex(int(bool(transcript or self.run)))
        if transcript is not None:
            self.header.show_run(self.run)
            self.run_view.show_run(transcript)
        elif self.run is not None:
            self.header.show_result(self.run)
            self.run_view.show_run(self.run)
        self._place_target()
        self.browser.follow(self.run)
        self.point_bar.say(self.browser.description())
        self._plan_timer.start()
        self._enable()

    def _follow_case(self) -> None:
        if self._following is None:
            self.today.refresh()
        self._enable()
        self._is_behind = not self.isVisible()  # Typing on another page should not wait for this one.
        if self._is_behind:
            return
        self.header.mark_if_stale()
        self.invitation.effort.say(effort_note(self.document.content))
        self._place_target()
        self._show_band()
        if pins := self.document.content.pins:
            self.pins.refresh()
            self.tabs.offer(self.pins, f"Pins ({formats.number(len(pins))})")
        else:
            self.tabs.withdraw(self.pins)

    def _place_target(self) -> None:
        """The toolbar's aim, so that an aim that has changed since the run shows against its frontier."""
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
        if run is None or evaluation is None:
            self.tabs.show_plan(None)
            return
        costs = named_plans(run, self.today.today) + (
            [Stage("Selected point", evaluation.cost, evaluation.availability)] if point else []
        )
        target = evaluation.availability if point else None if run.method == "lora" else run.target
        now = self.today.today.evaluation if self.today.today and target is not None else None
        self.tabs.show_plan(ShownPlan(run.case, evaluation, target, costs, now))

    def _show_point(self) -> None:
        self.run_view.mark_point(self.browser.point)
        self.point_bar.say(self.browser.description())
        if (changes := self.browser.changes()) is None:
            self.tabs.withdraw(self.changes)
        else:
            self.changes.show_table(without_blank_columns(changes))
            is_first = self.tabs.indexOf(self.changes) < 0
            self.tabs.offer(self.changes, f"Changes ({formats.number(len(changes.rows))})", to_front=is_first)
        self._plan_timer.start()
        self._enable()

    def _show_iteration(self, iteration: Iteration | None) -> None:
        run = self._following or self.run
        if iteration is None or run is None:
            self.tabs.withdraw(self.options)
            return
        self.options.show_iteration(run.case, iteration)
        self.tabs.offer(self.options, f"Iteration {iteration.number}", to_front=True)
        self.tabs.setTabToolTip(self.tabs.indexOf(self.options), formats.tooltip(FEEDBACK_NOTE))

    def _show_warnings(self) -> None:
        if self.run is not None:
            rows = [(warning,) for warning in further_warnings(self.run)]
            self.warnings.show_table(DataTable("Warnings", (Column("Warning"),), rows))
            self.tabs.offer(self.warnings, "Warnings", to_front=True)

    def _show_today(self) -> None:
        self.plot.show_series(curves.today_series(self.today.today))
        if self.today.has_content:
            self.tabs.offer(self.today, TODAY)
        else:
            self.tabs.withdraw(self.today)
        self._plan_timer.start()
        self._enable()

    def _bring_today_forward(self) -> None:
        self.tabs.setCurrentWidget(self.today)

    def _enable(self) -> None:
        is_done = self.run is not None and self._following is None
        for action in (self.commands.keep, self.commands.excel, self.commands.report, self.commands.today):
            action.setEnabled(is_done)
        self.plot.save_action.setEnabled(self.run is not None)
        self.commands.compare.setEnabled(bool(self.document.dossier.plans) and self._following is None)
        self.commands.why.setEnabled(is_done and self.tabs.plan is not None)
        self.commands.pin.setEnabled(self.tabs.plan is not None)
        for button in (self.adopt_button, self.export_point_button):
            button.setEnabled(is_done and self.browser.evaluation is not None)

    def _set_target(self, target: float) -> None:
        self.document.edit(self.document.content.with_target(target), "Change target")
        self.browser.select_for(target)

    def _ask_why(self) -> None:
        result, subject = self.browser.as_result() or self.run, self.tabs.subject
        if subject is None:
            self.context.notify("First select a component under Decisions, or a resource under Resources.")
        elif subject.kind == "decision" and subject.id in self._repairs_in_place():
            self.context.notify("A repair in place takes no unit off, so there is no decision to explain.")
        elif result is not None:
            self.why.ask(result, subject)
            self.tabs.setCurrentWidget(self.why)

    def _repairs_in_place(self) -> set[str]:
        return {row.id for row in self.run.case.components if row.mode == IN_PLACE} if self.run else set()

    def _offer_why(self) -> None:
        if (answer := self.why.answer) is None:
            self.tabs.withdraw(self.why)
        else:
            self.tabs.offer(self.why, f"Why {answer.component or answer.resource}")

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
        exporting.export_result(self, self.context, self.today.today, self.document.result)

    def _export_point(self) -> None:
        self.browser.check_exactly(partial(exporting.export_result, self, self.context, self.today.today))

    def _report(self) -> None:
        exporting.export_report(self, self.context, self.today.today, self.document.result)
