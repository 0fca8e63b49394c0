"""The two matrices of the system types: where they run, and what they contain."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from lorasp.case.editing import fleet
from lorasp.case.fields import Field, Kind
from lorasp.case.systems import configurations_of, units_in
from lorasp_gui.editors.grid.columns import CaptionColumn, Column
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.grid.tree_model import TreeModel

STANDARD = "No type"
FITTED = Field(label="Fitted", kind=Kind.FLAG, help="The systems of this type have this LRU.", default=True)


class TypeColumn(Column):
    """A column of one system type. Its entries go to another table than the grid's own."""

    is_stored = is_of_part = False

    def __init__(self, grid: GridModel, system_type: str, field: Field) -> None:
        super().__init__(field)
        self.group, self._rows = system_type, grid.rows

    def by_id(self, entries: Mapping[int, Any]) -> dict[str, Any]:
        return {self._rows[index].id: value for index, value in entries.items()}


class DeploymentColumn(TypeColumn):
    def __init__(self, grid: GridModel, system_type: str, field: Field) -> None:
        super().__init__(grid, system_type, replace(field, label=field.unit or field.label))
        self._deployed = {row.location: row for row in grid.content.deployments if row.system_type == system_type}
        self._usual = grid.table.field(self.name).default

    def value(self, row: Any, index: int) -> Any:
        return getattr(self._deployed.get(row.id), self.name, None)

    def fallback(self, index: int) -> Any:
        place = self._rows[index]
        if self.name == "systems" or place.id not in self._deployed:
            return None
        return self._usual if place.operating_hours_per_year is None else place.operating_hours_per_year

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        return fleet.set_deployments(content, self.group, self.name, self.by_id(entries))


class DeploymentsModel(TreeModel):
    owns_rows = False

    def build_columns(self) -> list[Column]:
        deployments = self.content.schema.table("deployments")
        about = "Systems of none of these types, which count beside them. They have the LRUs that all types share."
        standard = Column(replace(self.table.field("systems"), help=about, default=None))
        standard.group = STANDARD
        systems, usage = (
            [DeploymentColumn(self, row.id, deployments.field(name)) for row in self.content.system_types]
            for name in ("systems", "operating_hours_per_year")
        )
        count = CaptionColumn(self.table.field("count"))
        caption = CaptionColumn(replace(self.table.field("id"), label="Location"))
        return [caption, count, *systems, standard, *usage]


class FittedColumn(TypeColumn):
    def __init__(self, grid: ConfigurationsModel, system_type: str, field: Field = FITTED) -> None:
        super().__init__(grid, system_type, field)
        self._fittings = grid.fittings

    def is_fitted(self, lru: str) -> bool:
        return fleet.is_fitted(self._fittings.get(lru), self.group)

    def value(self, row: Any, index: int) -> Any:
        return self.is_fitted(row.id)

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        ticks = {lru: tick is not False for lru, tick in self.by_id(entries).items()}
        quantities = {lru: None if tick else 0 for lru, tick in ticks.items() if tick != self.is_fitted(lru)}
        return fleet.set_fittings(content, self.group, "quantity", quantities)


class UnitsColumn(FittedColumn):
    """A column with an LRU's quantity in one type, or the number that is required."""

    def value(self, row: Any, index: int) -> Any:
        return getattr(self._fittings.get(row.id, {}).get(self.group), self.name, None) or None

    def fallback(self, index: int) -> Any:
        lru = self._rows[index]
        quantity, required = units_in(lru, self._fittings.get(lru.id), self.group)
        return (quantity if self.name == "quantity" else required) or None

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        """Enter the numbers. Clearing the cell of an LRU that is not fitted leaves it not fitted."""
        now = configurations_of(content)
        given = self.by_id(entries).items()
        units = {lru: value for lru, value in given if value is not None or fleet.is_fitted(now.get(lru), self.group)}
        return fleet.set_fittings(content, self.group, self.name, units)


class StandardColumn(FittedColumn):
    def is_fitted(self, lru: str) -> bool:
        return lru not in self._fittings

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        ticks = {lru: tick is not False for lru, tick in self.by_id(entries).items()}
        return fleet.set_in_standard_type(content, {lru: t for lru, t in ticks.items() if t != self.is_fitted(lru)})


class ConfigurationsModel(GridModel):
    owns_rows = False

    def order(self) -> list[int]:
        return [index for index, row in enumerate(self.rows) if not (row.parent or row.never_fails)]

    def build_columns(self) -> list[Column]:
        self.fittings = configurations_of(self.content)
        return list(self._columns())

    def _columns(self) -> Iterator[Column]:
        yield CaptionColumn(replace(self.table.field("id"), label="LRU"))
        yield CaptionColumn(self.table.field("name"))
        units = [
            field for field in self.subjects.fields(self.content.schema.table("configurations")) if field.is_numeric
        ]
        for row in self.content.system_types:
            yield FittedColumn(self, row.id)
            yield from (UnitsColumn(self, row.id, field) for field in units)
        if self.content.system_types and fleet.has_standard_systems(self.content):
            yield StandardColumn(self, STANDARD)

    def _is_reshaped(self, before: tuple[Any, ...]) -> bool:
        return True  # Any edit of the product may make or unmake an LRU.
