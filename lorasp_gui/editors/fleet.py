"""The Fleet page: the system types, where they run, and what each contains."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from lorasp.case.editing import fleet
from lorasp.case.fields import Tables
from lorasp.case.fleet_checks import maybe_counted_twice
from lorasp.case.phrases import more_like_it
from lorasp.case.problems import Problem
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.editors.editor_page import EditorPage, titled
from lorasp_gui.editors.fix_menu import make_fix
from lorasp_gui.editors.page_grids.fleet_grids import ConfigurationsModel, DeploymentsModel
from lorasp_gui.editors.tables.grid_editor import GridEditor
from lorasp_gui.editors.tables.table_editor import TableEditor
from lorasp_gui.widgets.notice import Notice

NAME_STANDARD = "Give those systems a type"


class TypesEditor(TableEditor):
    def fill_tool_bar(self) -> None:
        self.add_buttons("Add", "Duplicate", "Delete")

    def without(self, rows: list[int]) -> Tables:
        return fleet.remove_system_types(self.grid.content, rows)


class ConfigurationsEditor(GridEditor):
    def refuse(self, text: str) -> None:
        self.banner.refuse(text, {NAME_STANDARD: self._name_standard} if fleet.STANDARD_LOSES in text else None)

    def _name_standard(self) -> None:
        self.document.edit(fleet.name_standard_type(self.document.content), NAME_STANDARD)


class FleetPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.types = TypesEditor(self.document, "system_types")
        self.types.view.empty_text = "Type an id for each variant of the system, such as Mk1 and Mk2."
        self.deployments = GridEditor(DeploymentsModel(self.document, "locations"))
        self.deployments.view.empty_text = "Add locations on the Network page first."
        self.configurations = ConfigurationsEditor(ConfigurationsModel(self.document, "components"))
        self.configurations.view.empty_text = "Add LRUs on the Product page first."
        self.configurations.note.setText("Untick what a type does not have. Grey numbers are the Product page's.")

        left = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        left.addWidget(titled(self.types, "System types"))
        left.addWidget(titled(self.deployments, "Where they run"))
        left.setSizes([900, 1100])
        splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
        splitter.addWidget(left)
        splitter.addWidget(titled(self.configurations, "What they contain"))
        splitter.setSizes([950, 1050])
        self.tabs = self.set_tabs(splitter, "Fleet", "deployments", "configurations")
        self.question = Notice()
        self.deployments.column.insertWidget(self.deployments.column.indexOf(self.deployments.banner), self.question)
        self._asked: list[Problem] = []
        self.deployments.grid.refreshed.connect(self._count_systems)
        self._count_systems()

    def _count_systems(self) -> None:
        """Show the size of the fleet, and ask about systems that are entered both with a type and without one."""
        case = self.document.content
        self.deployments.note.setText(f"{formats.count(fleet.fleet_size(case), 'system')} in the fleet.")
        if (mixed := maybe_counted_twice(case)) == self._asked:
            return
        self._asked = mixed
        if mixed:
            answers = {fix.label: partial(make_fix, self.document, fix, mixed) for fix in mixed[0].fixes}
            self.question.ask(f"{mixed[0].message}{more_like_it(mixed)} Are those the same systems?", answers)
        else:
            self.question.say("")
