"""The Resources page: the list, and beside it who needs the current one and where it may stand."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cache
from operator import attrgetter, itemgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSplitter, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from lorasp.case.cost_factors import RESOURCE_COST
from lorasp.case.fields import Kind
from lorasp_gui.context import Context
from lorasp_gui.editors.dialogs.calculator import CalculatorDialog
from lorasp_gui.editors.editor_page import EditorPage, with_margins
from lorasp_gui.editors.forms import heading, hint
from lorasp_gui.editors.grid.columns import Column, ComputedColumn
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.page_grids.resource_grids import NeedsModel, SitesModel
from lorasp_gui.editors.tables.grid_editor import GridEditor
from lorasp_gui.editors.tables.table_editor import TableEditor

EMPTY = (
    "Resources are the test equipment, tools and adapters without which a repair cannot be done. "
    "List the expensive ones; a case may also have none.\n\nType an id in the first row, or paste cells from Excel."
)


class ResourcesModel(GridModel):
    def build_columns(self) -> list[Column]:
        case = self.content

        @cache
        def users() -> Counter[str]:
            return Counter(map(itemgetter(0), set(map(attrgetter("resource", "component"), case.needs))))

        columns = super().build_columns()
        limit = next(column for column in columns if column.name == "max_units")
        limit.field = replace(limit.field, unit="per location")
        about = "How many components need it."
        columns.insert(
            [column.name for column in columns].index("note"),
            ComputedColumn("Needed by", Kind.WHOLE, about, lambda row: users()[case.resources[row].id]),
        )
        return columns


class ResourcesPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.editor = editor = TableEditor(self.document, "resources", ResourcesModel(self.document, "resources"))
        editor.view.empty_text = EMPTY
        editor.note.setText("Only one in all? Enter At most 0 here, and 1 under Where it may stand.")
        about = "Work out the yearly cost from purchase price, life, cost of capital and running costs"
        editor.command("Yearly cost…", "calculator", self._calculate, tip=about, needs_rows=True)
        self.page_commands = [editor.commands["Yearly cost…"]]
        editor.tool_bar.clear()  # A narrow tool bar hides its last buttons.
        editor.add_buttons("Add", "Duplicate", "Delete", "Yearly cost…", None)
        editor.add_table_buttons()
        editor.menu.append("Yearly cost…")

        self._needs, self._sites = NeedsModel(self.document, "components"), SitesModel(self.document, "locations")
        self.needs, self.sites = GridEditor(self._needs), GridEditor(self._sites)
        self.needs.view.empty_text = "Add components on the Product page first."
        self.sites.view.empty_text = "Add locations on the Network page first."
        self.only_ticked = QCheckBox("Only those that need it")
        self.only_ticked.clicked.connect(self._filter_needs)
        self.needs.tool_bar.addWidget(self.only_ticked)
        self.sites.tool_bar.addWidget(hint("Untick where it may not stand, or limit its number.", wrap=False))
        self._title = heading()
        self.details = QTabWidget(documentMode=True)
        self.details.addTab(with_margins(self.needs, 0), "Needed by")
        self.details.addTab(with_margins(self.sites, 0), "Where it may stand")
        panel = QWidget()
        column = QVBoxLayout(panel)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(self._title)
        column.addWidget(self.details)
        nothing = hint("Select a resource to say which components need it,\nand where it may stand.")
        nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._right = QStackedWidget()
        self._right.addWidget(panel)
        self._right.addWidget(nothing)

        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(editor)
        splitter.addWidget(self._right)
        splitter.setSizes([1080, 920])
        self.tabs = self.set_tabs(splitter, "Resources", "needs", "resource_sites", "cost_factors")
        editor.view.selectionModel().currentRowChanged.connect(self._follow)
        editor.grid.refreshed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        row = self.editor.view.current_row()
        if row is None:
            # After typing a new resource the cursor is on the empty row, and that resource is still the one meant.
            row = self.editor.grid.shown[-1] if self.editor.grid.shown else None
        self._right.setCurrentIndex(row is None)
        if row is None or (resource := self.editor.grid.rows[row]) is self._needs.resource:
            return
        self._title.setText(" · ".join(filter(None, (resource.id, resource.name)))[:60])
        self._needs.show_resource(resource)
        self._sites.show_resource(resource)
        if self.only_ticked.isChecked():
            self._filter_needs()

    def _filter_needs(self) -> None:
        self._needs.set_filter(self._needs.filter_text, self._needs.needs_it if self.only_ticked.isChecked() else None)

    def _calculate(self) -> None:
        CalculatorDialog(self, self.document, RESOURCE_COST, self.editor.view.selected_rows()).open()
