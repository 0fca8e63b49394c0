"""The roles that a column can have, such as Price or Level, and the units of each."""

from __future__ import annotations

from lorasp.case.fields import MONEY, SHARE, fields_of
from lorasp.case.tables import COUNTED_IN_USAGE, USAGE_UNITS, Component, Need, Resource
from lorasp.files import units
from lorasp.files.field_text import TIME_UNITS

FIELDS = fields_of(Component)
RESOURCE_FIELDS = {
    "resource_cost": fields_of(Resource)["cost_per_year"],
    **{name: fields_of(Resource)[name] for name in ("hours_per_year", "max_utilisation", "max_units")},
}
DESCRIBED = {**FIELDS, "resource_hours": fields_of(Need)["hours"], **RESOURCE_FIELDS}
ROLES = {
    "level": "Level",
    "outline": "Outline number",
    "lcn": "LSA control number",
    "group": "Group or product",
    **{name: field.label for name, field in FIELDS.items()},
    "failure_rate": "Failure rate",
    "total_quantity": "Quantity per system",
    "base_quantity": "Base quantity",
    "fitted": "Fitted in this type",
    "price_per": "Pieces the price is for",
    "unit_of_measure": "Unit of measure",
    "smr": "SMR code",
    "valid_from": "Valid from",
    "valid_to": "Valid until",
    "location": "Stock location",
    "stock": "Stock here",
    "serial": "Serial number",
    "resource": "Resource",
    **{role: field.label for role, field in DESCRIBED.items() if role not in FIELDS},
}
PERIOD = "period"  # A column with the removals of one month or week.
HISTORY_ROLES = {"part": "Part", "date": "Date", "removed": "Quantity", "location": "Location", PERIOD: "Period"}
FIELD_DATA_ROLES = {**HISTORY_ROLES, "failures": "Failures", "hours": "Running time", "units": "Number of units"}
# These switch on a part of the model. A case is whole without them, so a doubtful column stays the user's own.
OPTIONAL = frozenset(name for name, field in FIELDS.items() if field.subject)
# A table with at least this many of our fields was exported by LORASP, so its headers mean what ours do.
FIELDS_OF_AN_EXPORT = 16
# The cells under a header with this role have to tell what they are.
VAGUE = "vague"
IDENTITY = ("id", "part_number", "name")
TREE_ROLES = frozenset(("parent", "level", "outline", "lcn"))
SEVERAL = ("level", "fitted", "stock", "date", PERIOD)  # Only these can have more than one column.
STOCK_ROLES = ("owned", "stock", "location", "serial")
RELIABILITY = ("mtbf_hours", "failure_rate")
TIMES = tuple(name for name, field in DESCRIBED.items() if field.unit in TIME_UNITS)
AMOUNTS = tuple(name for name, field in DESCRIBED.items() if field.unit.startswith(MONEY))
SHARES = tuple(name for name, field in DESCRIBED.items() if field.unit == SHARE)
FIGURES = (*TIMES, *AMOUNTS, *SHARES, "failure_rate")
COUNTS = (
    *(name for name, field in DESCRIBED.items() if field.is_numeric and name not in FIGURES),
    *("total_quantity", "base_quantity"),
)
PRICED_PIECES = {"each": 1, "per-10": 10, "per-100": 100, "per-1000": 1000}
UNITS = {
    **{role: (*units.HOURS, *(USAGE_UNITS[1:] if role in COUNTED_IN_USAGE else ())) for role in TIMES},
    **dict.fromkeys(SHARES, ("percent", "fraction")),
    "failure_rate": tuple(units.RATE_HOURS),
    "price": tuple(PRICED_PIECES),
    "hours": (*units.HOURS, *USAGE_UNITS[1:], "miles"),
}


def likely_units(role: str) -> tuple[str, ...]:
    """Return the units that lists mostly have for this role."""
    if role in COUNTED_IN_USAGE:
        return "hours", "years", "thousand-hours"
    if role in TIMES:
        return ("days", "weeks", "months") if DESCRIBED[role].unit == "days" else ("hours", "minutes", "days")
    return ("per-million-hours", "fit", "per-year", "per-hour") if role == "failure_rate" else UNITS[role]


def unit_of(role: str, text: str) -> str | None:
    """Return the role's unit that the text names, or None. For an amount of money, that is the text itself."""
    if role in TIMES:
        return units.time_unit(text) or (units.usage_unit(text) if role in COUNTED_IN_USAGE else None)
    if role == "failure_rate":
        return units.rate_unit(text)
    if role in SHARES:
        is_percent = units.words_of(text) in (("%",), ("percent",), ("pct",), ("percentage",), ("in", "%"))
        return "percent" if is_percent else None
    if role not in AMOUNTS:
        return None
    if DESCRIBED[role].unit != MONEY:  # It is yearly.
        text = " ".join(word for word in units.words_of(text) if word not in ("per", "year", "yr"))
    return text if units.price_unit(text) else None
