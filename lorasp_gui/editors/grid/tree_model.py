"""A table whose rows name a parent, as a grid with an indented first column.

A QTreeView asks the model about every row whenever its layout changes, which takes seconds on a large product.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from lorasp.case.editing.shapes import shared_tree
from lorasp.case.trees import tree_of
from lorasp_gui.document import Document
from lorasp_gui.editors.grid.columns import Look
from lorasp_gui.editors.grid.model import GridModel

MODE_ICONS = {"failure": "flash", "in_place": "tools", "no_fault": "check-circle-outline", "overhaul": "backup-restore"}


class TreeModel(GridModel):
    tree = tree_of(())

    def __init__(self, document: Document, table: str) -> None:
        self.closed: set[str] = set()  # The ids whose children are hidden.
        super().__init__(document, table)

    def icon(self, index: int) -> str:
        if self.table.name == "locations":
            place = self.rows[index]
            return location_icon(place, any(row.location == place.id for row in self.content.deployments))
        if self.rows[index].mode:
            return MODE_ICONS.get(self.rows[index].mode, "flash")
        return "cube-outline" if self.tree.parent[index] < 0 else "chip"

    def order(self) -> list[int]:
        """Return the rows depth first, and then those that have no place in the tree, so that they can be put right."""
        order = self.tree.order
        return order if len(order) == len(self.rows) else [*order, *sorted(set(range(len(self.rows))) - set(order))]

    def toggle(self, position: int) -> None:
        self.closed ^= {self.rows[self.shown[position]].id}
        self.rearrange()

    def set_all_open(self, is_open: bool) -> None:
        self.closed = set() if is_open else {row.parent for row in self.rows if row.parent}
        self.rearrange()

    def uncover(self, indexes: Collection[int]) -> list[int]:
        above = set()
        for index in indexes:
            for _ in range(self.tree.depth[index]):
                index = self.tree.parent[index]
                above.add(self.rows[index].id)
        if above & self.closed:
            self.closed -= above
            self.rearrange()
        return super().uncover(indexes)

    def look(self, position: int, number: int) -> Look:
        look = super().look(position, number)
        if number == 0 and position < len(self.shown):
            index = self.shown[position]
            look.depth, look.icon = self.tree.depth[index], self.icon(index)
            look.bold = self.table.name == "components" and not self.rows[index].parent
            if getattr(self.rows[index], "mode", None):
                look.icon_role = "accent"
                look.role = "accent" if look.role == "text" else look.role
            if getattr(self.rows[index], "never_fails", False):
                look.role = "muted"
            if self.tree.children[index] and not self.is_filtered:
                look.is_open = self.rows[index].id not in self.closed
        return look

    def _is_reshaped(self, before: tuple[Any, ...]) -> bool:
        tree, self.tree = self.tree, shared_tree(self.rows)
        return self.tree is not tree

    def _arrange(self) -> None:
        tree, order, self.context = self.tree, self.order(), set()
        if self.is_filtered:
            kept = set(passing := self._passing())
            for index in passing:
                while (index := tree.parent[index]) >= 0 and index not in kept:
                    kept.add(index)
                    self.context.add(index)
            self.shown = [index for index in order if index in kept]
            return
        hidden = set()
        for index in tree.order if self.closed else ():
            if (above := tree.parent[index]) >= 0 and (above in hidden or self.rows[above].id in self.closed):
                hidden.add(index)
        self.shown = [index for index in order if index not in hidden] if hidden else order


def location_icon(location: Any, has_deployments: bool = False) -> str:
    if location.outsourced:
        return "factory"
    return "map-marker-outline" if location.systems or has_deployments else "warehouse"
