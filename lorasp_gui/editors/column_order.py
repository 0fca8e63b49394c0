"""The order of a table's fields on screen: what every case needs comes first, where a small screen shows it."""

from __future__ import annotations

from collections.abc import Iterable

from lorasp.case.fields import Field, Table

LEADING = {
    "components": (
        *("id", "name", "parent", "quantity", "mtbf_hours", "price", "repair_cost", "repair_days", "purchase_days"),
        *("part_number", "vendor_repair_cost", "vendor_repair_days"),
    ),
    "locations": ("id", "name", "parent", "count", "systems", "operating_hours_per_year", "ship_days", "return_days"),
    "resources": ("id", "name", "cost_per_year", "max_units"),
}


def in_entry_order(table: Table, fields: Iterable[Field]) -> list[Field]:
    """Sort the leading fields first, then those of the subjects that the user switched on, and then the rest."""
    if (leading := LEADING.get(table.name)) is None:
        return list(fields)
    places = {name: place for place, name in enumerate(leading)}
    return sorted(fields, key=lambda field: places.get(field.attribute, len(leading) + (not field.subject)))
