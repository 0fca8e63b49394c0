"""The tabs that show one plan. Only the view in front is built and filled, so that no plan stalls the window."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSplitter, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from lorasp.results.data_tables import without_blank_columns
from lorasp_gui import formats
from lorasp_gui.editors.forms import hint
from lorasp_gui.results.bar_charts import BarChart
from lorasp_gui.results.commands import flat_buttons
from lorasp_gui.results.decision_tree import DecisionTree
from lorasp_gui.results.plan_diagram import PlanDiagram
from lorasp_gui.results.plan_views import DECISIONS, NETWORK, QUESTIONS, VIEWS, ShownPlan, Subject, View, views_of
from lorasp_gui.results.side_panel import SidePanel
from lorasp_gui.widgets.data_view import DataView

# So many rows leave room for the table's note. With more, the note is only the tooltip of the view's button.
FEW_ROWS = 8
SPACING = 8
HINT = "Select a row for Why and What if"


class TableView(QSplitter):
    """A view's table, and beside it the chart if it has one."""

    def __init__(self, view: View) -> None:
        super().__init__()
        self._view, self.rows = view, DataView(view.empty_text)
        self.note, column = hint(), QVBoxLayout(left := QWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.rows, 1)
        column.addWidget(self.note)
        self.addWidget(left)
        if view.chart:
            self.chart = BarChart(view.title)
            self.chart.setFrameShape(self.rows.frameShape())
            self.addWidget(self.chart)
            self.setSizes([5700, 4300])
        if view.chart and view.subject:  # Why and What if take the chart's place.
            self.rows.row_selected.connect(self._give_way)

    def _give_way(self, row: int) -> None:
        self.chart.setVisible(row < 0)

    def show_plan(self, plan: ShownPlan) -> None:
        view = self._view
        if view.table:
            self.rows.show_table(
                without_blank_columns(view.table(plan)), dict.fromkeys(view.alarms(plan), "error_fill")
            )
            self.note.setText(self.rows.table.note)
            self.note.setVisible(bool(self.note.text()) and len(self.rows.table.rows) <= FEW_ROWS)
        if view.chart:
            view.chart(self.chart, plan)


class PlanTabs(QWidget):
    """A tab for each question, and under it a button for each of its views that the plan has."""

    subject_changed = Signal()

    def __init__(self, subject_actions: Sequence[QAction], pins: QAction, own: Mapping[str, QWidget]) -> None:
        """Build the tabs. The actions work on `subject`, and `own` has the views that fill themselves, by title."""
        super().__init__()
        self.plan: ShownPlan | None = None
        self.view = VIEWS[DECISIONS]  # The view that is in front.
        self.offered = [self.view]
        self._subject_actions = list(subject_actions)
        self._filled: set[View] = set()
        self._recent: list[View] = []  # The latest view comes first. A tab opens on the view that it was left on.
        self.decisions, self.panel = DecisionTree(), SidePanel()
        self.decisions.insertActions(self.decisions.actions()[0], self._subject_actions)
        self.decisions.selectionModel().selectionChanged.connect(self.subject_changed)
        self._widgets = {DECISIONS: self.decisions, **own}
        self._stack = QStackedWidget()
        for widget in self._widgets.values():
            self._stack.addWidget(widget)

        self.bar = QTabBar(documentMode=True, expanding=False, drawBase=False)
        for question in QUESTIONS:
            self.bar.addTab(question)
        self.bar.currentChanged.connect(self._open_tab)
        self.bar.tabBarClicked.connect(self.panel.make_room)
        self.switch, group = flat_buttons(style=Qt.ToolButtonStyle.ToolButtonTextOnly), QActionGroup(self)
        self._choices = {view: group.addAction(title) for title, view in VIEWS.items()}
        for view, choice in self._choices.items():
            choice.setCheckable(True)
            choice.triggered.connect(partial(self.show_view, view.title))
        self._hint = hint(HINT, wrap=False)
        self._hint.setMinimumWidth(1)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the rows")
        self.filter.setFixedWidth(10 * self.fontMetrics().height())
        self.filter.textChanged.connect(self._apply_filter)
        self._pins = flat_buttons(pins)
        self._lay_out()
        self._bring_forward(self.view)

    @property
    def front(self) -> QWidget:
        return self._widgets[self.view.title]

    @property
    def subject(self) -> Subject | None:
        front = self.front
        if self.plan is None:
            return None
        if front is self.decisions and (selected := self.decisions.selected):
            return Subject("decision", *selected)
        if isinstance(front, TableView) and self.view.subject and (row := front.rows.selected_row) >= 0:
            return self.view.subject(self.plan, front.rows.table, row)
        return None

    def show_plan(self, plan: ShownPlan | None) -> None:
        """Show a plan. With None the views keep what they have, greyed, until the next plan comes."""
        if plan is not None and plan == self.plan:
            return
        self.plan = plan
        self._filled.clear()
        self._stack.setEnabled(plan is not None)
        if plan is not None:
            self.offered = views_of(plan)
        self._open_tab(self.bar.currentIndex())

    def show_view(self, title: str) -> None:
        """Bring a view to the front, if the plan has it."""
        if VIEWS[title] in self.offered:
            self.panel.make_room()
            self._bring_forward(VIEWS[title])

    def clear_selection(self) -> None:
        for table in self._tables():
            table.clearSelection()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._offer_hint()

    def _offer_hint(self) -> None:
        """Show the hint for a view whose rows can be selected, unless it would push a tab out of sight."""
        needed = self.bar.sizeHint().width() + self._hint.sizeHint().width() + self.filter.width()
        has_room = needed + self._pins.sizeHint().width() + 3 * SPACING <= self.width()
        self._hint.setVisible(has_room and (self.view.title == DECISIONS or self.view.subject is not None))

    def _lay_out(self) -> None:
        top, left = QHBoxLayout(), QWidget()
        top.setSpacing(SPACING)
        top.addWidget(self.bar, 1)
        for widget in (self._hint, self._pins, self.filter):
            top.addWidget(widget)
        column, layout = QVBoxLayout(left), QVBoxLayout(self)
        for each in (column, layout):
            each.setContentsMargins(0, 0, 0, 0)
            each.setSpacing(0)
        column.addWidget(self.switch)
        column.addWidget(self._stack, 1)
        layout.addLayout(top)
        layout.addWidget(self.panel.beside(left), 1)

    def _open_tab(self, number: int) -> None:
        views = (view for view in (*self._recent, *self.offered) if view in self.offered)
        self._bring_forward(next((view for view in views if self._tab_of(view) == number), self.offered[0]))

    def _tab_of(self, view: View) -> int:
        return next(number for number, views in enumerate(QUESTIONS.values()) if view in views)

    def _bring_forward(self, view: View) -> None:
        self.view, tab = view, self._tab_of(view)
        self._recent = list(dict.fromkeys([view, *self._recent]))
        tabs = list(map(self._tab_of, self.offered))
        with QSignalBlocker(self.bar):
            for number in range(self.bar.count()):
                if self.bar.isTabVisible(number) != (number in tabs):
                    self.bar.setTabVisible(number, number in tabs)
            self.bar.setCurrentIndex(tab)
        choices = [self._choices[other] for other in self.offered if self._tab_of(other) == tab]
        if choices != self.switch.actions():
            for choice in self.switch.actions():  # `clear` would delete them.
                self.switch.removeAction(choice)
            self.switch.addActions(choices)
        self.switch.setVisible(len(choices) > 1)
        self._choices[view].setChecked(True)
        self._offer_hint()
        self._fill(view)
        self._apply_filter()

    def _fill(self, view: View) -> None:
        if view.title not in self._widgets:
            built = self._widgets[view.title] = PlanDiagram() if view.title == NETWORK else TableView(view)
            self._stack.addWidget(built)
            if isinstance(built, TableView) and view.subject:
                built.rows.insertActions(built.rows.actions()[0], self._subject_actions)
                built.rows.row_selected.connect(self.subject_changed)
        self._stack.setCurrentWidget(widget := self._widgets[view.title])
        if self.plan is None or view in self._filled:
            return
        self._filled.add(view)
        if isinstance(widget, DecisionTree | PlanDiagram):
            widget.show_plan(self.plan.case, self.plan.evaluation)
        elif isinstance(widget, TableView):
            widget.show_plan(self.plan)
            self._choices[view].setToolTip(formats.tooltip(widget.rows.table.note))

    def _tables(self) -> Sequence[DataView | DecisionTree]:
        return [self.decisions] if self.front is self.decisions else list(self.front.findChildren(DataView))

    def _apply_filter(self) -> None:
        self.filter.setVisible(bool(tables := self._tables()))
        for table in tables:
            if table.filter_text != self.filter.text():
                table.set_filter(self.filter.text())
        self.subject_changed.emit()
