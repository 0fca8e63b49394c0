"""What an import gives: the tree, the changes of a merge, and the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QLocale, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTreeView, QWidget

from lorasp.case.fields import SHARE
from lorasp.case.systems import configurations_of, units_in
from lorasp.case.tables import Case, Component
from lorasp.case.trees import tree_of
from lorasp.files.workbook.headers import header_of
from lorasp.importing.account import NO_TABLE
from lorasp.importing.choices import without_options
from lorasp.importing.preview import Preview
from lorasp.importing.roles import FIELDS
from lorasp_gui import formats
from lorasp_gui.importing.account_view import Behind
from lorasp_gui.importing.history_plots import ChangesView

MOST_EXPANDED = 1000
TOP = QModelIndex()


class TreeModel(QAbstractItemModel):
    """The imported components as a tree. An index's internal id is the component's row."""

    def __init__(self, case: Case, parent: QWidget) -> None:
        super().__init__(parent)
        self.components: Sequence[Component] = case.components
        self._currency, self._tree = case.settings.currency, tree_of(case.components)
        self._tops = [row for row in self._tree.order if self._tree.parent[row] < 0]
        self._place = {row: at for rows in (self._tops, *self._tree.children) for at, row in enumerate(rows)}
        self._fields = [
            field
            for field in case.schema.table("components").fields
            if field.attribute == "id"
            or (field.attribute != "parent" and any(self._tells(row, field.attribute) for row in case.components))
        ]

        self._types = [row.id for row in case.system_types]
        self._configurations = configurations_of(case)

    @staticmethod
    def _tells(component: Component, name: str) -> bool:
        return getattr(component, name) not in (None, component.id)

    def _units_in(self, component: Component, system_type: str) -> float | None:
        own = self._configurations.get(component.id)
        return None if component.parent else units_in(component, own, system_type)[0]

    def _under(self, parent: Any) -> list[int]:
        return self._tree.children[parent.internalId()] if parent.isValid() else self._tops

    def index(self, row: int, column: int, parent: Any = TOP) -> QModelIndex:
        rows = self._under(parent)
        return self.createIndex(row, column, rows[row]) if 0 <= row < len(rows) else TOP

    def parent(self, index: Any = TOP) -> Any:
        above = self._tree.parent[index.internalId()] if index.isValid() else -1
        return TOP if above < 0 else self.createIndex(self._place[above], 0, above)

    def rowCount(self, parent: Any = TOP) -> int:
        return 0 if parent.column() > 0 else len(self._under(parent))

    def columnCount(self, _parent: Any = TOP) -> int:
        return len(self._fields) + len(self._types)

    def headerData(self, section: int, _orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        headers = [*(header_of(field, self._currency) for field in self._fields), *self._types]
        return headers[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        component, system_type = self.components[index.internalId()], index.column() - len(self._fields)
        field = FIELDS["quantity"] if system_type >= 0 else self._fields[index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole and field.is_numeric:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        value = (
            self._units_in(component, self._types[system_type])
            if system_type >= 0
            else getattr(component, field.attribute)
        )
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, bool):
            return "yes" if value else "no"
        if field.unit == SHARE:
            return formats.percent(value, 1)
        return QLocale().toString(float(value), "g", 10)


class OutcomeView(QTabWidget):
    figure_selected = Signal(object)  # A Behind.

    def __init__(self, *, has_tree: bool = True) -> None:
        super().__init__()
        self.tree = QTreeView()
        self.tree.setUniformRowHeights(True)
        self.tree.setAlternatingRowColors(True)
        self.tree.header().setResizeContentsPrecision(50)
        self.tree.header().setStretchLastSection(False)
        self.changes = ChangesView()
        self.warnings = QPlainTextEdit(readOnly=True)
        self.warnings.setPlaceholderText("There are no warnings.")
        self._model: TreeModel | None = None
        self._source_rows: dict[str, list[int]] = {}
        self._has_tree = has_tree
        for view, title in ((self.tree, "Tree"), (self.changes, ""), (self.warnings, "")):
            self.addTab(view, title)
        self.changes.row_selected.connect(self._follow_change)
        self.setTabVisible(0, has_tree)
        self.setTabVisible(1, False)

    def show_preview(self, preview: Preview, *, merging: bool) -> None:
        imported = preview.imported
        document = imported.case if imported else preview.whole
        self._show_tree(document if isinstance(document, Case) and self._has_tree else Case())
        self._source_rows = imported.source_rows if imported else {}
        warnings, changes = (imported.warnings, imported.changes) if imported else ((), NO_TABLE)
        self.warnings.setPlainText("\n\n".join(str(without_options(warning)) for warning in warnings))
        self.setTabText(self.indexOf(self.warnings), f"Warnings ({formats.number(len(warnings))})")
        # What was fitted to, which may go on from an earlier file.
        self.changes.show_changes(changes, imported.kept.history(imported.case) if imported and imported.kept else None)
        self.setTabText(self.indexOf(self.changes), f"Changes ({formats.number(len(changes.rows))})")
        if merging != self.isTabVisible(1):
            self.setTabVisible(1, merging)
            self.setCurrentIndex(int(merging))

    def _show_tree(self, case: Case) -> None:
        before, self._model = self._model, TreeModel(case, self)
        self.tree.setModel(self._model)
        if before is not None:
            before.deleteLater()
        self.tree.selectionModel().currentRowChanged.connect(self._follow_tree)
        if len(case.components) <= MOST_EXPANDED:
            self.tree.expandAll()
        for column in range(self._model.columnCount()):
            self.tree.resizeColumnToContents(column)
            line = self.fontMetrics().height()
            self.tree.setColumnWidth(column, min(self.tree.columnWidth(column) + line, 14 * line))

    def _follow_tree(self, index: QModelIndex) -> None:
        if self._model is not None and index.isValid():
            self._select(self._model.components[index.internalId()].id)

    def _follow_change(self, row: int) -> None:
        if row >= 0:
            self._select(self.changes.table.rows[row][0])

    def _select(self, component: str) -> None:
        self.figure_selected.emit(Behind(component, self._source_rows.get(component, [])))
