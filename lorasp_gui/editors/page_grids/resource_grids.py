"""For one resource: which components need it, and where it may stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import set_by_key
from lorasp.case.editing.options import set_need_hours, set_needs
from lorasp.case.fields import Field, Kind
from lorasp.case.modes import IN_PLACE
from lorasp.case.tables import ACTIONS, SCHEMA, Resource
from lorasp_gui.editors.grid.columns import CaptionColumn, Column, Look
from lorasp_gui.editors.grid.tree_model import TreeModel


class ResourceGrid(TreeModel):
    owns_rows = False
    resource = Resource()

    def show_resource(self, resource: Resource) -> None:
        self.resource = resource
        self.refresh()


class NeedColumn(Column):
    is_stored = False

    def __init__(self, grid: ResourceGrid, action: str, components: set[str]) -> None:
        about = f"Tick the components that cannot take the action '{action}' where this resource does not stand."
        super().__init__(Field(label=action.capitalize(), kind=Kind.FLAG, help=about, default=False))
        self._resource, self.action, self.components = grid.resource.id, action, components

    def value(self, row: Any, index: int) -> Any:
        return row.id in self.components or None

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        needed = {content.components[index].id: tick for index, tick in entries.items()}
        return set_needs(content, self._resource, self.action, needed)


class HoursColumn(Column):
    is_stored = False

    def __init__(self, grid: ResourceGrid, field: Field) -> None:
        super().__init__(field)
        self._resource = grid.resource.id
        needs = (need for need in grid.content.needs if need.resource == self._resource)
        self._hours = {need.component: need.hours for need in needs if need.filled("action") == "repair"}

    def value(self, row: Any, index: int) -> Any:
        return self._hours.get(row.id)

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        return set_need_hours(content, self._resource, {content.components[at].id: entries[at] for at in entries})


class NeedsModel(ResourceGrid):
    def build_columns(self) -> list[Column]:
        self._needing = defaultdict(set)
        for need in self.content.needs:
            if need.resource == self.resource.id:
                self._needing[need.filled("action")].add(need.component)
        captions = [CaptionColumn(self.table.field(name)) for name in ("id", "name")]
        repair, *others = (NeedColumn(self, action, self._needing[action]) for action in ACTIONS)
        hours = SCHEMA.table("needs").field("hours")
        return [*captions, repair, *([HoursColumn(self, hours)] if hours.subject in self.subjects else []), *others]

    def not_for(self, index: int, column: Column) -> str:
        if not (mode := self.rows[index].mode) or not column.is_editable:
            return ""
        if mode == IN_PLACE:
            return "A repair in place needs no resource."
        is_the_lrus = isinstance(column, NeedColumn) and column.action != "repair"
        return "To be moved or discarded, a mode's units need what its LRU needs." * is_the_lrus

    def needs_it(self, index: int) -> bool:
        return any(self.rows[index].id in components for components in self._needing.values())


class SiteColumn(Column):
    is_stored = False

    def __init__(self, grid: ResourceGrid, field: Field, usual: Any) -> None:
        super().__init__(field, lambda _: usual)
        self._resource = grid.resource.id
        self._sites = {site.location: site for site in grid.content.resource_sites if site.resource == self._resource}

    def value(self, row: Any, index: int) -> Any:
        return getattr(self._sites.get(row.id), self.field.attribute, None)

    def look(self, row: Any, index: int) -> Look:
        look = super().look(row, index)
        if row.outsourced and self.field.is_numeric:
            return replace(look, text="not needed" * (self.name == "cost_per_year"), role="muted")
        return look if self.field.is_numeric else replace(look, role="text")

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        changes = {
            (self._resource, content.locations[index].id): {self.field.attribute: value}
            for index, value in entries.items()
        }
        return set_by_key(content, "resource_sites", changes)


class SitesModel(ResourceGrid):
    def build_columns(self) -> list[Column]:
        sites = SCHEMA.table("resource_sites")
        return [
            CaptionColumn(replace(self.table.field("id"), label="Location")),
            SiteColumn(self, sites.field("allowed"), True),
            SiteColumn(self, sites.field("cost_per_year"), self.resource.cost_per_year),
            SiteColumn(self, sites.field("max_units"), self.resource.max_units),
        ]
