"""The pages on which a study is edited."""

from __future__ import annotations

from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from lorasp.pooling.checks import MOST_WAREHOUSES
from lorasp_gui.context import Context
from lorasp_gui.editors.editor_page import EditorPage
from lorasp_gui.editors.forms import heading, hint
from lorasp_gui.editors.grid.columns import Column
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.row_forms import SettingsForm
from lorasp_gui.editors.tables.table_editor import TableEditor
from lorasp_gui.pooling.lanes_dialog import ask_for_missing_lanes
from lorasp_gui.pooling.runner import runner_of

LONG_NOTE = 40  # A longer note does not fit its box, and is shown in full under the form.
MOST_NOTE_SHOWN = 700


class StudyGrid(GridModel):
    """A grid with greyed defaults: the study's target for an item, and the item's MTBF for a site."""

    def build_columns(self) -> list[Column]:
        study = self.content
        mtbfs = {item.id: item.mtbf_hours for item in study.items}
        stand_ins = {
            ("items", "target_availability"): lambda _: study.target,
            ("installed", "mtbf_hours"): lambda row: mtbfs.get(study.installed[row].item),
        }
        return [
            Column(column.field, stand_in)
            if (stand_in := stand_ins.get((self.table.name, column.field.attribute)))
            else column
            for column in super().build_columns()
        ]


class StudyPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(8, 8, 8, 8)

    def add_tables(self, **shares: int) -> None:
        """Add editors side by side, each under its table's name and purpose."""
        splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
        for name in shares:
            table, panel = self.document.content.schema.table(name), QWidget()
            layout = QVBoxLayout(panel)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(2)
            layout.addWidget(heading(table.label))
            layout.addWidget(hint(table.help))
            layout.addWidget(TableEditor(self.document, name, StudyGrid(self.document, name)), 1)
            splitter.addWidget(panel)
        splitter.setSizes([1000 * share for share in shares.values()])
        self.column.addWidget(splitter, 1)


class ItemsPage(StudyPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.settings, self.note = SettingsForm(self.document, across=4), hint()
        for widget in (heading("Study"), self.settings, self.note):
            self.column.addWidget(widget)
        self.column.addSpacing(4)
        self.add_tables(items=1)
        self.document.changed.connect(self._show_note)
        self._show_note()
        runner_of(context).warm_up()  # A study opens on this page.

    def _show_note(self) -> None:
        note = " ".join((self.document.content.settings.note or "").split())
        self.note.setText(note[:MOST_NOTE_SHOWN] + "…" * (len(note) > MOST_NOTE_SHOWN))
        self.note.setVisible(len(note) > LONG_NOTE)


class WarehousesPage(StudyPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.add_tables(warehouses=9, lanes=11)
        lanes, tip = self.editor_of("lanes"), "Add a lane for each pair of warehouses that has none"
        self.add_lanes = lanes.command("Add missing lanes…", "vector-polyline-plus", self._ask_for_lanes, tip=tip)
        lanes.tool_bar.clear()  # The new button goes first, since a narrow tool bar hides its last buttons.
        lanes.add_buttons(self.add_lanes.text(), None)
        lanes.fill_tool_bar()
        self.page_commands.append(self.add_lanes)

    def _ask_for_lanes(self) -> None:
        if len(self.document.content.warehouses) > MOST_WAREHOUSES:
            self.context.notify(f"A study can have at most {MOST_WAREHOUSES} warehouses.")
        elif not ask_for_missing_lanes(self, self.document):
            self.context.notify("Every pair of warehouses has a lane.")


class SitesPage(StudyPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.add_tables(sites=1, installed=1)
