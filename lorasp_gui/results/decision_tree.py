"""The decisions and the stock of a plan on the indenture tree, with a column for each location."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QSize, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QTreeView

from lorasp.case.tables import Case, Component
from lorasp.case.trees import failing_rows
from lorasp.results.columns import locations_upwards
from lorasp.results.data_tables import DataTable
from lorasp.results.decision_words import DecisionWords
from lorasp.results.evaluation import Evaluation, Spare
from lorasp.results.tables import decisions_table
from lorasp.results.wording import mode_in_words
from lorasp_gui import formats, theme
from lorasp_gui.editors.grid.tree_model import MODE_ICONS
from lorasp_gui.widgets.data_model import BACKGROUND, DISPLAY, FOREGROUND, NO_TABLE, TOOLTIP, TOP, Index
from lorasp_gui.widgets.data_view import WIDEST_COLUMN, add_table_actions, copy_rows, export_csv, say_if_empty, widest

TITLES = ("Component", "Name", "Decision")
FILLS: dict[str | None, theme.Role] = {"repair": "good_fill", "discard": "warning_fill"}
DECORATION, SIZE_HINT = Qt.ItemDataRole.DecorationRole.value, Qt.ItemDataRole.SizeHintRole.value
MOST_EXPANDED = 500  # Laying out more rows than this at once would be felt.
ROOT = -1
LOCATION_HELP = (
    "What is done here with a failed unit, and the spares held at each such location. "
    "Shared spares are one stock for all positions of a common part."
)


def _held(spare: Spare) -> str:
    """Describe a stock. A common part's one stock shows at each of its positions, so it is marked as shared."""
    held = formats.count(spare.quantity, "spare") if len(spare.used_in) == 1 else f"{spare.quantity} shared"
    return held if spare.order_quantity == 1 else f"{held}, orders of {formats.number(spare.order_quantity)}"


def _mark_of_mode(mode: Component, role: int) -> Any:
    """Return the icon, the colour or the tooltip that marks a mode, as in the Product tree."""
    if role == TOOLTIP:
        return formats.tooltip(f"{mode.id}: {mode_in_words(mode)}")
    return theme.colour("accent") if role == FOREGROUND else theme.icon(MODE_ICONS[mode.mode or ""], "accent")


class DecisionModel(QAbstractItemModel):
    """The model of the tree. An index holds its component's row in the case."""

    def __init__(self) -> None:
        super().__init__()
        self.components: tuple[Component, ...] = ()
        self.locations: list[str] = []
        self.row_size = QSize()
        self.children_of: dict[int, list[int]] = {ROOT: []}
        self._parents: list[int] = []
        self._places: dict[int, int] = {}
        self._actions: dict[tuple[str, str], str] = {}
        self._stock: dict[tuple[str, str], Spare] = {}
        self.decisions: dict[str, str] = {}  # The decision of each component, in words.
        self._routed: set[str] = set()
        self._case = Case()
        self._words = DecisionWords(self._case)
        self._pinned: set[tuple[str | None, str]] = set()

    @property
    def size(self) -> int:
        return len(self._places)

    def set_tree(self, case: Case, text: str) -> None:
        """Build the tree of the components that have `text` in their id, name, part number or decision.

        The assemblies above them stay too.
        The case is that of `set_plan`.
        """
        self.beginResetModel()
        self.components = case.components
        self.locations, tree = locations_upwards(case), self._words.tree
        rows = failing_rows(case.components, tree)
        kept: set[int] = set()
        for row in reversed(rows):
            item = case.components[row]
            texts = (item.id, item.name, item.part_number, self.decisions[item.id])
            if row in kept or not text or any(text in each.casefold() for each in texts if each):
                kept.update((row, tree.parent[row]))
        self._parents, self._places, self.children_of = tree.parent, {}, {ROOT: []}
        for row in filter(kept.__contains__, rows):
            siblings = self.children_of.setdefault(tree.parent[row], [])
            self._places[row] = len(siblings)
            siblings.append(row)
        self.endResetModel()

    def set_plan(self, case: Case, evaluation: Evaluation) -> None:
        self._actions = {(component, location): action for component, location, action in evaluation.plan.decisions}
        self._stock = {(used, spare.location): spare for spare in evaluation.spares for used in spare.used_in}
        if case is not self._case:
            self._case, self._words = case, DecisionWords(case)
        self.decisions = self._words.of_plan(evaluation.plan)
        self._routed = {component for component, _ in self._actions}
        self._pinned = {(pin.component, pin.location) for pin in case.pins}

    def index(self, row: int, column: int, parent: Index = TOP) -> QModelIndex:
        siblings = self.children_of.get(parent.internalId() if parent.isValid() else ROOT, ())
        return self.createIndex(row, column, siblings[row]) if 0 <= row < len(siblings) else TOP

    def parent(self, child: Index = TOP) -> QModelIndex:  # type: ignore[override]
        above = self._parents[child.internalId()] if child.isValid() else ROOT
        return TOP if above == ROOT else self.createIndex(self._places[above], 0, above)

    def rowCount(self, parent: Index = TOP) -> int:
        if not parent.isValid():
            return len(self.children_of[ROOT])
        return 0 if parent.column() else len(self.children_of.get(parent.internalId(), ()))

    def columnCount(self, parent: Index = TOP) -> int:
        return len(TITLES) + len(self.locations) if self.components else 0

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == SIZE_HINT:
            return self.row_size
        item, column = self.components[index.internalId()], index.column()
        if column < len(TITLES):
            return self._about_item(item, column, role)
        return self._at_location(item, self.locations[column - len(TITLES)], role)

    def _about_item(self, item: Component, column: int, role: int) -> Any:
        if item.mode and column == 0 and role in (DECORATION, FOREGROUND, TOOLTIP):
            return _mark_of_mode(item, role)
        if role in (DISPLAY, TOOLTIP):
            text = (item.id, item.name, self.decisions.get(item.id))[column] or ""
            return " ".join(text.split()) if role == DISPLAY else formats.tooltip(text)
        return theme.colour("muted") if role == FOREGROUND and column == 2 and item.id not in self._routed else None

    def _at_location(self, item: Component, location: str, role: int) -> Any:
        cell = (item.id, location)
        action = self._actions.get(cell)
        if role == DISPLAY:
            spares = _held(self._stock[cell]) if cell in self._stock else None
            return " · ".join(filter(None, (self._words.action(item.id, action), spares)))
        if role == BACKGROUND and action in FILLS:
            return theme.colour(FILLS[action])
        if role == FOREGROUND and action == "move" and cell not in self._stock:
            return theme.colour("muted")
        if role == TOOLTIP:
            return formats.tooltip(self._at_location(item, location, DISPLAY) + " (pinned)" * (cell in self._pinned))
        return theme.icon("pin", "accent") if role == DECORATION and cell in self._pinned else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role == TOOLTIP and section >= len(TITLES):
            return formats.tooltip(LOCATION_HELP)
        if role != DISPLAY:
            return None
        return TITLES[section] if section < len(TITLES) else f"At {self.locations[section - len(TITLES)]}"


class DecisionTree(QTreeView):
    def __init__(self) -> None:
        super().__init__()
        self.lines = DecisionModel()
        self.lines.setParent(self)
        self.lines.row_size = QSize(0, self.fontMetrics().height() + 4)
        self._shown: tuple[Case, Evaluation] | None = None
        self.filter_text = ""
        self.setModel(self.lines)
        self.setUniformRowHeights(True)
        self.setIconSize(QSize(1, 1) * round(0.7 * self.fontMetrics().height()))
        self.setAllColumnsShowFocus(True)
        self.setAlternatingRowColors(True)
        self.header().setStretchLastSection(False)
        add_table_actions(self, self._copy, self._export)
        self.addAction("Expand all", self.expandAll)
        self.addAction("Collapse all", self.collapseAll)

    def show_plan(self, case: Case, evaluation: Evaluation) -> None:
        """Show a plan. Another plan for the same tree keeps what is expanded and selected."""
        old, self._shown = self._shown, (case, evaluation)
        self.lines.set_plan(case, evaluation)
        is_same_tree = old is not None and (old[0].components, old[0].locations) == (case.components, case.locations)
        if self.filter_text or not is_same_tree:
            self._rebuild()
        self._fit_columns(evaluation)
        self.viewport().update()

    def set_filter(self, text: str) -> None:
        self.filter_text = text
        self._rebuild()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        say_if_empty(self, "", self.filter_text)

    @property
    def selected(self) -> tuple[str, str | None] | None:
        """Return the selected component, and the location if the current cell is in a location's column."""
        index = self.currentIndex()
        if not index.isValid() or not self.selectionModel().hasSelection():
            return None
        place = index.column() - len(TITLES)
        return self.lines.components[index.internalId()].id, self.lines.locations[place] if place >= 0 else None

    def _rebuild(self) -> None:
        if self._shown is None:
            return
        self.lines.set_tree(self._shown[0], self.filter_text.strip().casefold())
        if self.lines.size <= MOST_EXPANDED:
            self.expandAll()

    def _fit_columns(self, evaluation: Evaluation) -> None:
        metrics, components = self.fontMetrics(), self.lines.components

        def width(texts: list[str]) -> int:
            return widest(metrics, (text[:WIDEST_COLUMN] for text in texts[:MOST_EXPANDED])) + metrics.height()

        ordering = {spare.location for spare in evaluation.spares if spare.order_quantity > 1}
        widths = [
            width([TITLES[0], *(item.id for item in components)]) + 4 * self.indentation(),
            width([TITLES[1], *(item.name or "" for item in components)]),
            width([TITLES[2], *self.lines.decisions.values()]),
            *(
                width([f"At {place}", "discard · 20 spares" + ", orders of 10" * (place in ordering)])
                for place in self.lines.locations
            ),
        ]
        for column, size in enumerate(widths):
            self.setColumnWidth(column, size)
        self.setColumnHidden(1, not any(item.name for item in components))

    def _table(self) -> DataTable:
        return NO_TABLE if self._shown is None else decisions_table(*self._shown)

    def _copy(self) -> None:
        copy_rows(self._table().with_header())

    def _export(self) -> None:
        export_csv(self, self._table())
