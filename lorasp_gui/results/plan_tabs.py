"""The tabs that show one plan. Only the tab in front is filled, so that a large plan never stalls the window."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSplitter, QTabWidget, QToolButton, QWidget

from lorasp.case.tables import Case
from lorasp.results import programme_tables as programme
from lorasp.results import tables as result_tables
from lorasp.results import wording
from lorasp.results.data_tables import DataTable, without_blank_columns
from lorasp.results.evaluation import Evaluation
from lorasp.results.lending_tables import lent_parts_table, site_loans_table
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.result import Stage
from lorasp_gui import formats, theme
from lorasp_gui.results.bar_charts import BarChart
from lorasp_gui.results.decision_tree import DecisionTree
from lorasp_gui.results.plan_diagram import PlanDiagram
from lorasp_gui.results.provisioning_tabs import ProvisioningTabs
from lorasp_gui.results.sub_tabs import SubTabs
from lorasp_gui.widgets.data_model import NO_TABLE
from lorasp_gui.widgets.data_view import DataView

UNDERFILLED = "Under the least fill rate"


@dataclass(frozen=True, slots=True)
class ShownPlan:
    case: Case
    evaluation: Evaluation
    target: float | None  # None for a LORA, which has no spares and so no availability.
    costs: Sequence[Stage]  # The named plans to stack side by side, this one among them.
    today: Evaluation | None = None


class Subject(NamedTuple):
    """What the user has selected, to ask why or to pin."""

    kind: str  # "decision", "stock" or "resource".
    id: str
    location: str | None = None


def side_by_side(left: QWidget, right: QWidget, shares: tuple[int, int]) -> QSplitter:
    splitter = QSplitter()
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([1000 * share for share in shares])
    return splitter


def _fill(view: DataView, table: DataTable) -> None:
    view.show_table(without_blank_columns(table))


class PlanTabs(QTabWidget):
    subject_changed = Signal()

    def __init__(self, subject_actions: Sequence[QAction]) -> None:
        """The actions work on `subject`; they go beside the tabs and into the tables' menus."""
        super().__init__()
        self.plan: ShownPlan | None = None
        self._fillers: dict[QWidget, Callable[[ShownPlan], None]] = {}
        self._filled: set[QWidget] = set()
        self.decisions = DecisionTree()
        self.resources = DataView("This plan needs no resources.")
        self.spares = DataView("This plan holds no spares.")
        self.diagram = PlanDiagram()
        self.costs, self.cost_chart = DataView(), BarChart("Costs per method")
        self.drivers, self.driver_chart = DataView(), BarChart("Cost drivers")
        self.sites, self.downtime_chart = DataView("A LORA alone gives no availability."), BarChart("Downtime drivers")
        self.types, self.life_cycle, self.provisioning = DataView(), DataView(), ProvisioningTabs()
        self.testers, self.tester_chart = DataView(), BarChart("Testers")
        self.site_downtime, self.lru_downtime, self.site_chart = DataView(), DataView(), BarChart("Downtime by site")
        self.site_loans, self.lent_parts, self.underfilled = DataView(), DataView(), DataView()
        self._downtime = SubTabs("By site", self.site_downtime, {"By LRU": self.lru_downtime})
        self._groups = SubTabs("By site", self.sites, {"By type": self.types, UNDERFILLED: self.underfilled})
        loans = {"Loans by site": self.site_loans, "Lent parts": self.lent_parts}
        self._network = SubTabs("Diagram", self.diagram, loans)
        self.causes, self.modes = DataView(), DataView()
        kinds = side_by_side(self.cost_chart, self.costs, (3, 2))
        self._costs = SubTabs("By kind", kinds, {"By cause": self.causes, "By mode": self.modes})
        self._testers_tab = side_by_side(self.tester_chart, self.testers, (2, 3))
        self._downtime_tab = side_by_side(self.site_chart, self._downtime, (4, 5))
        self._drivers_tab = side_by_side(self.driver_chart, self.drivers, (2, 3))
        for widget, title, fill in (
            (self.decisions, "Decisions", lambda plan: self.decisions.show_plan(plan.case, plan.evaluation)),
            (self.resources, "Resources", self._fill_resources),
            (self._testers_tab, "Testers", self._fill_testers),
            (self.spares, "Spares list", self._fill_spares),
            (self.provisioning, "Provisioning", self._fill_provisioning),
            (self._network, "Network", self._fill_network),
            (self._costs, "Costs", self._fill_costs),
            (self.life_cycle, "Life cycle", self._fill_life_cycle),
            (self._drivers_tab, "Cost drivers", self._fill_drivers),
            (side_by_side(self.downtime_chart, self._groups, (1, 1)), "Availability", self._fill_sites),
            (self._downtime_tab, "Downtime", self._fill_downtime),
        ):
            self._fillers[widget] = fill
            self.addTab(widget, title)
        self._offer_subjects(None)

        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the rows")
        self.filter.setFixedWidth(8 * self.fontMetrics().height())
        self.filter.textChanged.connect(self._apply_filter)
        self.setCornerWidget(self._corner(subject_actions))
        self.setDocumentMode(True)
        for view in (self.decisions, self.resources, self.testers, self.spares, self.drivers):
            view.insertActions(view.actions()[0], list(subject_actions))
            view.selectionModel().selectionChanged.connect(self.subject_changed)
        self.currentChanged.connect(self._fill_front)

    def show_plan(self, plan: ShownPlan | None) -> None:
        """With None the tabs keep what they have, greyed, until the next plan comes."""
        if plan is not None and plan == self.plan:
            return
        self.plan = plan
        self._filled.clear()
        for widget in self._fillers:
            widget.setEnabled(plan is not None)
        if plan is not None:
            self._offer_subjects(plan)
        self._fill_front()

    def offer(self, widget: QWidget, title: str, *, to_front: bool = False) -> None:
        """Add or retitle a tab that is there only while it has something to say."""
        if self.indexOf(widget) < 0:
            self.addTab(widget, "")
        short = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, 8 * self.fontMetrics().height())
        self.setTabText(self.indexOf(widget), formats.menu_text(short))
        if to_front:
            self.setCurrentWidget(widget)

    def withdraw(self, widget: QWidget) -> None:
        if self.currentWidget() is widget:
            self.setCurrentIndex(0)
        self.removeTab(self.indexOf(widget))

    @property
    def subject(self) -> Subject | None:
        front = self.currentWidget()
        if self.plan is None:
            return None
        if front is self.decisions and (selected := self.decisions.selected):
            return Subject("decision", *selected)
        if front is self.resources and (row := self.resources.selected_row) >= 0:
            location, resource = self.resources.table.rows[row][:2]
            return Subject("resource", resource, location)
        if front is self._testers_tab and (row := self.testers.selected_row) >= 0:
            return Subject("resource", *programme.testers_of(self.plan.evaluation)[row][:2])
        if front is self.spares and (row := self.spares.selected_row) >= 0:
            spare = self.plan.evaluation.spares[row]
            return Subject("stock", spare.used_in[0], spare.location)
        if front is self._drivers_tab and (row := self.drivers.selected_row) >= 0:
            return Subject("decision", self.drivers.table.rows[row][0])
        return None

    def _offer_subjects(self, plan: ShownPlan | None) -> None:
        """A case that has no testers' hours, life or other downtime sees nothing of them."""
        stocked = plan.evaluation if plan and plan.target is not None else None
        for widget, has_rows in (
            (self._testers_tab, plan and plan.evaluation.plan.resources),
            (self.life_cycle, plan and plan.case.settings.life_years),
            (self._downtime_tab, stocked and stocked.site_downtime),
        ):
            if self.isTabVisible(self.indexOf(widget)) != bool(has_rows):
                self.setTabVisible(self.indexOf(widget), bool(has_rows))

    def _corner(self, actions: Sequence[QAction]) -> QWidget:
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 0, 1)
        row.setSpacing(2)
        for action in actions:
            button = QToolButton(autoRaise=True)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(action)
            row.addWidget(button)
        row.addWidget(self.filter)
        return corner

    def _fill_front(self) -> None:
        front = self.currentWidget()
        if self.plan is not None and front in self._fillers and front not in self._filled:
            self._filled.add(front)
            self._fillers[front](self.plan)
        self._apply_filter()
        self.subject_changed.emit()

    def _apply_filter(self) -> None:
        front = self.currentWidget()
        views = [front] if isinstance(front, DataView | DecisionTree) else front.findChildren(DataView)
        self.filter.setEnabled(bool(views))
        for view in views:
            if view.filter_text != self.filter.text():
                view.set_filter(self.filter.text())

    def _fill_testers(self, plan: ShownPlan) -> None:
        _fill(self.testers, programme.testers_table(plan.case, plan.evaluation))
        self.tester_chart.show_testers(plan.evaluation)

    def _fill_downtime(self, plan: ShownPlan) -> None:
        _fill(self.site_downtime, programme.site_downtime_table(plan.evaluation))
        self._downtime.show_further(programme.lru_downtime_table(plan.case, plan.evaluation))
        self.site_chart.show_site_downtime(plan.evaluation)

    def _fill_resources(self, plan: ShownPlan) -> None:
        _fill(self.resources, result_tables.resources_table(plan.case, plan.evaluation))

    def _fill_spares(self, plan: ShownPlan) -> None:
        _fill(self.spares, result_tables.spares_table(plan.case, plan.evaluation))

    def _fill_provisioning(self, plan: ShownPlan) -> None:
        self.provisioning.show_plan(plan.case, plan.evaluation, plan.today)

    def _fill_network(self, plan: ShownPlan) -> None:
        self.diagram.show_plan(plan.case, plan.evaluation)
        self._network.show_further(
            *(table(plan.case, plan.evaluation) for table in (site_loans_table, lent_parts_table))
        )

    def _fill_life_cycle(self, plan: ShownPlan) -> None:
        table = life_cycle_table(plan.case, plan.costs, plan.today.cost if plan.today else None)
        self.life_cycle.show_table(table)
        self.setTabToolTip(self.indexOf(self.life_cycle), formats.tooltip(table.note))

    def _fill_costs(self, plan: ShownPlan) -> None:
        self.costs.show_table(result_tables.cost_table(plan.case, plan.evaluation))
        self.cost_chart.show_costs(plan.costs, plan.case.settings.currency)
        self._costs.show_further(causes_table(plan.case, plan.evaluation), modes_table(plan.case, plan.evaluation))

    def _fill_drivers(self, plan: ShownPlan) -> None:
        _fill(self.drivers, result_tables.drivers_table(plan.case, plan.evaluation))
        self.driver_chart.show_cost_drivers(plan.case, plan.evaluation)

    def _fill_sites(self, plan: ShownPlan) -> None:
        self.downtime_chart.setVisible(plan.target is not None)
        further = (table(plan.case, plan.evaluation) for table in (programme.types_table, programme.underfilled_table))
        self._groups.show_further(*(NO_TABLE if plan.target is None else table for table in further))
        if plan.target is None:
            self.sites.show_table(None)
            return
        lagging = wording.lagging_sites(plan.evaluation, plan.target)
        fills: dict[int, theme.Role] = {n: "error_fill" for n, s in enumerate(plan.evaluation.sites) if s in lagging}
        self.sites.show_table(result_tables.sites_table(plan.case, plan.evaluation), fills)
        self.downtime_chart.show_downtime_drivers(plan.case, plan.evaluation)
