"""The indenture tree's grid and editor: which cells a row can have, and the commands that add modes."""

from __future__ import annotations

from functools import cache, partial

from PySide6.QtCore import Signal

from lorasp.case.causes import CAUSES
from lorasp.case.editing.blanks import VENDOR_COST
from lorasp.case.editing.modes import add_modes
from lorasp.case.editing.options import not_repaired_by_us
from lorasp.case.modes import FAILURE, FIELDS_OF_MODE, IN_PLACE
from lorasp.case.problems import InputError
from lorasp.case.subjects import Subject
from lorasp.case.tables import LRU_ONLY, PRICE_SHARES, Component
from lorasp_gui.editors.grid.columns import Column, OwnColumn
from lorasp_gui.editors.grid.tree_model import MODE_ICONS, TreeModel
from lorasp_gui.editors.page_grids.mode_shares import ModeRateColumn
from lorasp_gui.editors.page_grids.price_shares import CostColumn
from lorasp_gui.editors.page_grids.reliability import RateColumn, rates_in
from lorasp_gui.editors.tables.tree_editor import TreeEditor

MODE_COMMANDS = {  # The mode that each adds, and its help.
    "Add failure mode": (FAILURE, "A share of the LRU's failures with a repair decision of its own"),
    "Add repair in place": (IN_PLACE, "A share of the LRU's failures that is mended on the system, without a spare"),
    "Route sound units separately": ("no_fault", "Give the units in which no fault is found their own decision"),
    "Route overhauls separately": ("overhaul", "Give the LRU's overhauls their own decision, cost and time"),
}


class ProductModel(TreeModel):
    reliability = "MTBF"

    def build_columns(self) -> list[Column]:
        usage_unit = self.content.settings.filled("usage_unit")
        has_vendor = any(place.outsourced for place in self.content.locations)
        excluded = cache(partial(not_repaired_by_us, self.content))

        def no_quote(_: Component) -> str:
            return "no quote" * has_vendor

        def no_repair(row: Component) -> str:
            return "excluded" * (row.id in excluded())

        def special(column: Column) -> Column:
            if column.name == "mtbf_hours":
                is_rate = self.reliability in rates_in(usage_unit)
                rate = RateColumn(column, self.reliability, usage_unit) if is_rate else column
                return ModeRateColumn(self, rate, column) if Subject.MODES in self.subjects else rate
            if column.name in PRICE_SHARES:
                if_blank = no_quote if column.name == VENDOR_COST else no_repair
                return CostColumn(column, self.table.field(PRICE_SHARES[column.name]), if_blank)
            return column

        return list(map(special, super().build_columns()))

    def not_for(self, index: int, column: Column) -> str:
        row, name = self.rows[index], column.name
        if not row.parent:
            return "A mode is a row under an LRU. Use Add failure mode." * (name == "mode")
        if row.mode not in FIELDS_OF_MODE:
            if name == "mode" and self.tree.depth[index] > 1:
                return "A mode stands directly under an LRU."
            return f"{column.field.label} is for LRUs only." if name in LRU_ONLY else ""
        if name in FIELDS_OF_MODE[row.mode] or isinstance(column, OwnColumn):
            return ""
        if name == "mtbf_hours":
            return f"The rate follows from the LRU's '{self.table.field(CAUSES[row.mode].amount_field).label}'."
        if name in FIELDS_OF_MODE[FAILURE]:
            return f"{column.field.label} does not apply to this kind of mode."
        return f"A mode is no part, and has no '{column.field.label}' of its own: its units are the LRU's."


class ProductEditor(TreeEditor):
    advised = Signal(str)  # What to do next.

    def __init__(self, grid: ProductModel) -> None:
        super().__init__(grid)
        self.menu += [None, *MODE_COMMANDS]

    def fill_tool_bar(self) -> None:
        super().fill_tool_bar()
        for name, (mode, about) in MODE_COMMANDS.items():
            self.command(name, MODE_ICONS[mode], partial(self._add_modes, name, mode), tip=about, needs_rows=True)
        self.add_subject_button("Modes", MODE_ICONS[FAILURE], Subject.MODES, list(MODE_COMMANDS))

    def add(self) -> None:
        """Add a row on the current level. Beside a mode, that is another failure mode."""
        if (current := self.view.current_row()) is not None and self.grid.rows[current].mode:
            self._add_modes("Add failure mode", FAILURE, [current])
        else:
            super().add()

    def add_child(self) -> None:
        if (current := self.view.current_row()) is not None and self.grid.rows[current].mode not in (None, FAILURE):
            self.refuse("Only a failure mode has parts under it. Add the child to the LRU.")
        else:
            super().add_child()

    def _add_modes(self, command: str, mode: str, rows: list[int] | None = None) -> None:
        before = self.grid.content
        try:
            content, ids = add_modes(before, rows or self.view.selected_rows(), mode)
        except InputError as error:
            self.refuse(str(error))
            return
        self.document.edit(content, command)
        added = [self.grid.tree.index[name] for name in ids]
        self.view.select_rows(added)
        self.view.widen(range(len(self.grid.columns)), self.view.selected_positions())
        if mode in CAUSES:
            advice = self._go_to_amounts(mode, added)
        else:
            advice = "Type its share of the LRU's failures, such as 30%, in place of an MTBF."
            if len(added) == 1:
                self.name_row(added[0])
        if len(content.needs) > len(before.needs):
            advice += " It has the LRU's needs; change them on the Resources page."
        self.advised.emit(advice)

    def _go_to_amounts(self, mode: str, added: list[int]) -> str:
        """Select the cells that say how many units come off for the mode's cause, and return what to do next.

        No unit takes such a mode while those cells are blank.
        """
        field = self.grid.table.field(CAUSES[mode].amount_field)
        self.grid.subjects.switch(field.subject, True)
        lrus = [self.grid.tree.parent[index] for index in added]
        blank = [lru for lru in lrus if not getattr(self.grid.rows[lru], field.attribute)]
        if not blank:
            return "Grey values are the LRU's; type over those that differ."
        self.grid.set_hidden([Column(field).key], False)
        self.view.select_rows(blank, [column.name for column in self.grid.columns].index(field.attribute))
        return f"Now enter the LRU's '{field.label}'."
