"""The columns of a grid: where their values come from, where entries go, and how a cell looks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from lorasp.case.editing.cells import OWN, Values, guessed_columns, value_of
from lorasp.case.editing.common_parts import OF_POSITION
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.fields import Field, Kind
from lorasp.case.modes import FAILURE, FIELDS_OF_MODE, from_lru
from lorasp.case.tables import PRICE_SHARES, Case, Component
from lorasp.case.trees import Tree, buying_rows, failures_per_hour, tree_of
from lorasp.files.units import tidy
from lorasp_gui import theme
from lorasp_gui.editors import values

GUESS = "A guess. Type the real value over it, or select it and press Confirm."


@dataclass(slots=True)
class Look:
    text: str = ""
    role: theme.Role = "text"
    fill: theme.Role | None = None
    to_the_right: bool = False
    bold: bool = False
    italic: bool = False
    tick: bool | None = None  # A check box.
    icon: str = ""  # In place of the check box, or before the text.
    icon_role: theme.Role = "muted"
    corner: theme.Role | None = None  # A mark that the tooltip has more to say.
    depth: int | None = None  # In the first column of a tree.
    is_open: bool | None = None  # None if it has no children.


class Column:
    """A field of the grid's own table, or a column of the user's own."""

    is_stored = True  # In the grid's own rows, through `cells`; otherwise entries go through `write`.
    is_editable = True
    group = ""  # A heading that neighbouring columns share.
    characters = 0  # The width, if it does not depend on the contents.

    def __init__(self, field: Field, fallback: Callable[[int], Any] | None = None) -> None:
        self.field = field
        self.name = field.attribute  # What the edits of `lorasp.case.editing` call it.
        self._fallback = fallback

    @property
    def key(self) -> str:
        """What tells it from the grid's other columns."""
        return f"{self.group}/{self.name or self.field.label}"

    @property
    def is_of_part(self) -> bool:
        """In a grid of components: whether the positions of a common part share it."""
        return self.is_editable and self.name not in OF_POSITION

    def shows(self, field_name: str) -> bool:
        """Tell whether a problem in this field belongs to this column."""
        return self.is_stored and field_name in (self.field.name, PRICE_SHARES.get(self.name))

    def is_guess(self, row: Any) -> bool:
        return self.is_stored and self.name in guessed_columns(row)

    def parsed(self, text: str, decimal: str | None) -> Any:
        """Read a typed text as the column's value, or raise NumberError."""
        return values.parsed(self.field, text, decimal)

    def scaled(self, value: Any, factor: float) -> Any:
        return round(value * factor) if self.field.kind is Kind.WHOLE else tidy(value * factor)

    def value(self, row: Any, index: int) -> Any:
        """Return what the user entered."""
        return value_of(row, self.name)

    def fallback(self, index: int) -> Any:
        """Return what holds while the cell is blank."""
        return self._fallback(index) if self._fallback else self.field.default

    def filled(self, row: Any, index: int) -> Any:
        value = self.value(row, index)
        return self.fallback(index) if value is None else value

    def exported(self, row: Any, index: int) -> Any:
        return self.value(row, index)

    def cells(self, value: Any) -> Values:
        return {self.name: value}

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        """Enter values, by row index, that belong in another table or depend on other rows."""
        return content

    def ticked(self, index: int, tick: bool) -> bool | None:
        """Return what a click on a check box enters: a blank where that says the same."""
        return None if tick == self.fallback(index) else tick

    def look(self, row: Any, index: int) -> Look:
        entered = self.value(row, index)
        value = self.fallback(index) if entered is None else entered
        role: theme.Role = "muted" if entered is None else "text"
        if self.field.kind is Kind.FLAG:
            return Look(tick=bool(value), role=role)
        return Look(values.shown(self.field, value), role, to_the_right=self.field.is_numeric)

    def tip(self, row: Any, index: int) -> str:
        value = self.value(row, index)
        if value is None:
            return values.explained(self.field)
        text = values.editable(self.field, value)
        return text if len(text) > (values.SHOWN_FIGURES if self.field.is_numeric else 20) else ""


class OwnColumn(Column):
    is_of_part = False

    def __init__(self, name: str) -> None:
        about = "A column of your own: kept with the case, and no part of the calculation."
        super().__init__(Field(attribute=name, label=name, kind=Kind.TEXT, help=about))
        self.name = OWN + name


class ComputedColumn(Column):
    """A column that is worked out, and cannot be edited."""

    is_stored = is_editable = False

    def __init__(self, label: str, kind: Kind, about: str, compute: Callable[[int], Any]) -> None:
        super().__init__(Field(label=label, kind=kind, help=about), compute)

    def value(self, row: Any, index: int) -> Any:
        return self.fallback(index)

    def look(self, row: Any, index: int) -> Look:
        return replace(super().look(row, index), role="muted")


class CaptionColumn(Column):
    """The id or name of a row that is edited on another page."""

    is_stored = is_editable = False


def derived_values(content: Any, table: str, field: Field) -> Callable[[int], Any]:
    """Return, for each row index, what stands in for a blank. Nothing is worked out until it is asked for."""
    if not isinstance(content, Case):
        return lambda _: field.default
    usual = _derivation(content, table, field)
    if table != "components" or field.attribute not in FIELDS_OF_MODE[FAILURE] or field.derived:
        return usual
    rows = content.components

    def of_part_or_mode(index: int) -> Any:
        lru = shared_tree(rows).parent[index] if rows[index].mode else -1
        return usual(index) if lru < 0 else from_lru(rows[index], rows[lru], field.attribute)

    return of_part_or_mode


def _derivation(case: Case, table: str, field: Field) -> Callable[[int], Any]:
    if not (field.derived or field.attribute in PRICE_SHARES):
        return lambda _: field.default
    components = case.components
    tree = cache(lambda: shared_tree(components))
    buys = cache(lambda: buying_rows(case.locations, tree_of(case.locations)))
    costs = cache(lambda: {resource.id: resource.cost_per_year for resource in case.resources})
    rate = case.settings.filled("holding_rate")
    derivations: dict[tuple[str, str], Callable[[int], Any]] = {
        ("components", "mtbf_hours"): cache(lambda row: _mtbf_of_children(components, tree(), row)),
        ("components", "holding_cost_per_year"): lambda row: (price := components[row].price) and price * rate,
        ("components", "discard_cost"): lambda row: components[row].price,
        ("locations", "buys"): lambda row: buys()[row],
        ("resource_sites", "cost_per_year"): lambda row: costs().get(case.resource_sites[row].resource),
        ("components", "required"): lambda row: None if components[row].parent else components[row].filled("quantity"),
        ("components", "mtbf_error_factor"): lambda row: case.error_factor(components[row]),
        ("components", "min_fill_rate"): lambda _: case.settings.min_fill_rate,
        ("system_types", "planned_downtime"): lambda _: case.settings.filled("planned_downtime"),
    }
    if table == "components" and field.attribute in PRICE_SHARES:
        return lambda row: components[row].filled(field.attribute)
    return derivations.get((table, field.attribute), lambda _: field.default)


def _mtbf_of_children(components: tuple[Component, ...], tree: Tree, row: int) -> float | None:
    """Work out a row's MTBF from its own subtree alone, which ends at the children that have an MTBF."""
    rows, seen = [row], {row}
    for above in rows:
        if above == row or components[above].mtbf_hours is None:
            below = [child for child in tree.children[above] if child not in seen]
            seen.update(below)
            rows += below
    family = [replace(components[row], parent=None, mtbf_hours=None), *(components[below] for below in rows[1:])]
    rate = failures_per_hour(family, tree_of(family))[0]
    return 1 / rate if rate > 0 else None
