"""The Network page: the diagram of the locations, and their table."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QSplitter, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from lorasp.case.editing.blanks import unquoted
from lorasp.case.editing.cells import Values
from lorasp.case.editing.fleet import fleet_size, with_all_systems
from lorasp.case.editing.lending import stop_lending
from lorasp.case.editing.network import TEMPLATES, remove_locations, split_location, with_manufacturer, with_template
from lorasp.case.fields import Tables
from lorasp.case.problems import InputError
from lorasp.case.subjects import Subject
from lorasp.case.systems import systems_by_type
from lorasp.case.tables import Location
from lorasp_gui import formats, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.dialogs.lending_dialog import LEND, LendingDialog
from lorasp_gui.editors.editable_diagram import EditableDiagram
from lorasp_gui.editors.editor_page import EditorPage
from lorasp_gui.editors.forms import heading, hint
from lorasp_gui.editors.grid.columns import Column, Look
from lorasp_gui.editors.grid.tree_model import TreeModel
from lorasp_gui.editors.tables.tree_editor import TreeEditor

SPLIT = "Split into individual locations"
MANUFACTURER = "Add a manufacturer"
LENDING = (f"{LEND}…", "Stop lending")


class NetworkModel(TreeModel):
    def not_for(self, index: int, column: Column) -> str:
        """Close the Systems column once there are types, since a number here would count beside theirs."""
        is_by_type = column.name == "systems" and self.content.system_types
        return "The systems are entered for each type, on the Fleet page." if is_by_type else ""

    def look(self, position: int, number: int) -> Look:
        if not self.closed_at(position, number):
            return super().look(position, number)
        systems = systems_by_type(self.content)[self.rows[self.shown[position]].id]
        return Look(formats.number(systems) if systems else "", "muted", "window", to_the_right=True)

    def new_row(self) -> Values:
        """Put a new row under the last one, or beside it if that runs systems, since a network has one top."""
        if not self.tree.order:
            return {}
        last = self.rows[self.tree.order[-1]]
        return {"parent": last.parent if last.systems and last.parent else last.id}


class NetworkEditor(TreeEditor):
    def add(self) -> None:
        current = self.view.current_row()
        if current is not None and not self.grid.rows[current].parent:
            self.add_child()
        else:
            super().add()

    def without(self, rows: list[int]) -> Tables:
        return remove_locations(self.grid.content, rows)


class NetworkPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.editor = editor = NetworkEditor(NetworkModel(self.document, "locations"))
        editor.view.empty_text = ""
        about = "Give each of the locations that this row stands for a row of its own, so that they may differ"
        editor.command(SPLIT, "call-split", self._split, tip=about).setIconText("Split")
        about = "Put a manufacturer on top: it holds no stock, and repairs at the vendor's price"
        editor.command(MANUFACTURER, "factory", self._add_manufacturer, tip=about).setIconText("Manufacturer")
        templates = QMenu("Templates", self, icon=theme.icon("sitemap-outline"))
        for name in TEMPLATES:
            templates.addAction(editor.command(name, "", partial(self._apply_template, name)))
        editor.add_menu_button(templates, "Replace the network with a usual one")
        about = "Let the selected sites borrow a spare from each other when they are out"
        editor.command(LENDING[0], "swap-horizontal", self._lend, tip=about, needs_rows=True)
        editor.command(LENDING[1], "", self._stop_lending, tip="Take the selected sites out of their lending group")
        editor.add_buttons(MANUFACTURER, SPLIT)
        editor.add_subject_button("Lending", "swap-horizontal", Subject.LENDING, LENDING)
        editor.add_buttons(None)
        editor.add_table_buttons()
        editor.menu += [SPLIT, None, *LENDING]
        self.page_commands = [editor.commands[name] for name in (SPLIT, MANUFACTURER, *LENDING)]

        self.diagram = diagram = EditableDiagram()
        diagram.location_clicked.connect(self._select)
        diagram.toggle_requested.connect(self._toggle)
        diagram.add_requested.connect(self._add_under)
        diagram.edit_requested.connect(editor.commands["Edit rows…"].trigger)
        diagram.move_requested.connect(self._move)
        diagram.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        diagram.customContextMenuRequested.connect(self._show_menu)
        diagram.setFocusProxy(editor.view)  # So the keys do the same on a box as on its row.
        self._drawing = QStackedWidget()
        self._drawing.addWidget(diagram)
        self._drawing.addWidget(self._starter())
        self._drawn: tuple[Location, ...] | None = None

        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=6)
        splitter.addWidget(self._drawing)
        splitter.addWidget(editor.view)
        splitter.setSizes([1000, 1000])
        editor.surround_view(splitter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.addWidget(editor)
        editor.grid.refreshed.connect(self._refresh)
        editor.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self._refresh()

    def _starter(self) -> QWidget:
        panel = QFrame(frameShape=QFrame.Shape.StyledPanel)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for name, echelons in TEMPLATES.items():
            button = QToolButton()
            button.setText(f"{name}\n{' → '.join(echelon for echelon, _ in echelons)}")
            button.setIcon(theme.icon(f"numeric-{len(echelons)}-circle-outline", "accent"))
            button.setIconSize(QSize(32, 32))
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setMinimumSize(self.fontMetrics().horizontalAdvance("0") * 30, self.fontMetrics().height() * 6)
            button.clicked.connect(self.editor.commands[name].trigger)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = QVBoxLayout(panel)
        layout.addStretch()
        about = "Choose a network to start from and adjust its figures, or type your own in the table below."
        for label in (heading("Where do the systems run, and who supplies them?"), hint(about, wrap=False)):
            layout.addWidget(label, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addLayout(buttons)
        layout.addStretch()
        return panel

    def _refresh(self) -> None:
        locations = with_all_systems(self.editor.grid.content)
        if locations != self._drawn:
            self._drawn = locations
            self.diagram.show_locations(locations)
            self._drawing.setCurrentIndex(0 if locations else 1)
            self.editor.commands[MANUFACTURER].setEnabled(bool(locations))
            self.editor.note.setText(
                f"{formats.count(fleet_size(self.editor.grid.content), 'system')} in the fleet. "
                "Click + on a box to add a location, double-click to edit it, or drag it onto another supplier. "
                "Ctrl selects several."
                if locations
                else ""
            )
        self.diagram.faulty = {p.id for p in self.document.problems if p.table == "locations" and p.is_error}
        self._follow_selection()

    def _follow_selection(self) -> None:
        places = [self.editor.grid.rows[index] for index in self.editor.view.selected_rows()]
        self.diagram.select({place.id for place in places})
        self.editor.commands[SPLIT].setEnabled(len(places) == 1 and places[0].filled("count") > 1)
        self.editor.commands[LENDING[1]].setEnabled(any(place.lending_days is not None for place in places))
        self.editor.state_changed.emit()

    def _select(self, name: str) -> None:
        if self.editor.view.finish_typing() and name in self.editor.grid.tree.index:
            self.editor.view.select_rows([self.editor.grid.tree.index[name]])

    def _toggle(self, row: int) -> None:
        if self.editor.view.finish_typing():
            self.editor.view.select_rows(sorted({row}.symmetric_difference(self.editor.view.selected_rows())))

    def _add_under(self, row: int) -> None:
        self.editor.view.select_rows([row])
        self.editor.commands["Add child"].trigger()

    def _move(self, row: int, supplier: int) -> None:
        self.editor.view.select_rows([row])
        self.editor.move_to(supplier, None)

    def _show_menu(self, point: QPoint) -> None:
        on_box = ["Edit rows…", "Add child", "Duplicate", SPLIT, "Delete", None, *LENDING]
        names = [*TEMPLATES, None, MANUFACTURER] if self.diagram.row_at(point) is None else on_box
        self.editor.popup(names, self.diagram.viewport().mapToGlobal(point))

    def _split(self) -> None:
        row = self.editor.view.selected_rows()[0]
        self.editor.view.attempt(lambda: split_location(self.document.content, row), SPLIT)

    def _lend(self) -> None:
        try:
            LendingDialog(self, self.document, self.editor.view.selected_rows()).open()
        except InputError as error:
            self.editor.refuse(str(error))

    def _stop_lending(self) -> None:
        self.document.edit(stop_lending(self.document.content, self.editor.view.selected_rows()), LENDING[1])

    def _add_manufacturer(self) -> None:
        self.document.edit(with_manufacturer(self.document.content), MANUFACTURER)
        self.editor.view.select_rows([0])
        if rows := unquoted(self.document.content):
            without = formats.count(len(rows), "component has", "components have")
            self.context.notify(f"It repairs only what has a vendor repair cost; {without} none. See Fill blanks.")

    def _apply_template(self, name: str) -> None:
        self.document.edit(with_template(self.document.content, name), f"Use template: {name.lower()}")
        self.editor.view.select_rows([len(self.editor.grid.rows) - 1])
        self.context.notify("The template's counts and times are only a start: overwrite them with your own.")
