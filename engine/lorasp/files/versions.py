"""The formats and their versions: which of them a file is, and which tables and columns that version had.

An older file is read by its own version's names. Whatever else it holds is the user's own, also under a name that
a later version has given to a field.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from lorasp._version import __version__
from lorasp.case.fields import Field, Schema, Table, Tables
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files.kinds import KINDS

# The tables and fields of the first version. Every table also had a name and a note.
_CASE_1 = {
    "settings": "currency target_availability holding_rate",
    "locations": "id parent count systems operating_hours_per_year ship_days return_days move_cost stocks_spares "
    "outsourced discards buys repair_cost_factor extra_repair_days min_availability",
    "components": "id parent quantity part_number mtbf_hours never_fails price holding_cost_per_year repair_cost "
    "repair_days vendor_repair_cost vendor_repair_days scrap_rate discard_cost purchase_days move_cost",
    "resources": "id cost_per_year",
    "needs": "component resource action",
    "resource_sites": "resource location allowed cost_per_year",
    "options": "component location action allowed cost days success reason",
    "pins": "location component action quantity resource installed",
    "cost_factors": "resource component purchase_price life_years residual_value residual_share cost_of_capital "
    "risk_rate storage_rate operating_cost_per_year maintenance_cost_per_year labour_hours labour_rate materials_cost",
}
# The fields that each version after the second brought, by table.
_ADDED_IN_CASE = {
    3: {
        "settings": "min_fill_rate",
        "locations": "lending_days lending_cost",
        "components": "variance_to_mean order_quantity criticality min_fill_rate mode",
        "resources": "max_units",
        "resource_sites": "max_units",
    },
}


def kind_of(format_name: Any, version: Any, source: str) -> type[Tables]:
    """The class of document that a file's format and version announce. A newer version is refused by name."""
    for kind in KINDS:
        if format_name == kind.schema.format:
            break
    else:
        names = " or ".join(f'"{kind.schema.format}"' for kind in KINDS)
        remedy = f'A LORASP file has "format": {names}. Bring in other files with Import.'
        raise refusal("This is not a LORASP file.", remedy, source=source)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        remedy = f'Add "version": {kind.schema.version}.'
        raise refusal("The format version is missing or no number.", remedy, source=source)
    if version > kind.schema.version:
        raise refusal(
            f"This is a {kind.schema.format} file of version {version}, from a newer LORASP; "
            f"LORASP {__version__} reads up to version {kind.schema.version}.",
            "Update LORASP to open it.",
            source=source,
        )
    return kind


def schema_of(kind: type[Tables], version: float) -> Schema:
    """The tables and fields that this kind of document had in this version of its format."""
    if kind is not Case or version >= kind.schema.version:
        return kind.schema
    if version >= 2:
        return replace(kind.schema, version=int(version)).with_fields(partial(_fields_in, int(version)))
    first = replace(kind.schema, version=1, tables=tuple(item for item in kind.schema.tables if item.name in _CASE_1))
    return first.with_fields(lambda table: first_fields(first, table))


def field_names(schema: Schema) -> set[tuple[str, str]]:
    """The table's name and the field's name, for each field of the schema."""
    return {(table.name, field.name) for table in (schema.settings, *schema.tables) for field in table.fields}


def _fields_in(version: int, table: Table) -> tuple[Field, ...]:
    later = " ".join(added.get(table.name, "") for since, added in _ADDED_IN_CASE.items() if since > version).split()
    return tuple(field for field in table.fields if field.name not in later)


def first_fields(schema: Schema, table: Table) -> tuple[Field, ...]:
    """The fields that a table had in the version that brought it."""
    if schema.format != Case.schema.format or table.name not in _CASE_1:
        return table.fields
    names = {"name", "note", *_CASE_1[table.name].split()}
    return tuple(field for field in table.fields if field.name in names)
