"""What the report says of the case itself."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from lorasp.case.editing.cells import GUESSED
from lorasp.case.editing.fleet import fleet_size, with_all_systems
from lorasp.case.editing.guesses import guesses
from lorasp.case.fields import SHARE, Field
from lorasp.case.phrases import with_name
from lorasp.case.subjects import subjects_used
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case, Component, Option, Resource
from lorasp.case.trees import copies_of, failing_rows, tree_of, with_modes_apart
from lorasp.model.screening import is_price_rule, screened_by_price
from lorasp.results.columns import IDENTICAL, LOCATION, NAME, RESOURCE
from lorasp.results.data_tables import Column, DataTable, money
from lorasp.results.number_formats import Digits, counted
from lorasp.results.wording import shortened


def case_in_words(case: Case, digits: Digits) -> str:
    tree, network = tree_of(case.components), tree_of(case.locations)
    failing, apart = failing_rows(case.components, tree), with_modes_apart(case.components, tree)
    depths = [apart.depth[row] for row in failing if not case.components[row].mode]
    modes = len(failing) - len(depths)
    locations, systems = sum(copies_of(case.locations).values()), fleet_size(case)
    count = partial(counted, digits=digits)
    holding = _number(100 * case.settings.filled("holding_rate"), digits)
    resources = f"The analysis weighs {count(len(case.resources), 'resource')}. "
    of_modes = f"The LRUs have {count(modes, 'mode')} of failure or removal. " * bool(modes)
    return (
        f"The product has {count(len(depths), 'component that fails', 'components that fail')}, "
        f"on {count(max(depths, default=0) + 1, 'indenture level')}, with {count(depths.count(0), 'LRU')} "
        f"(line replaceable units). {of_modes}"
        f"The network has {count(locations, 'location')} "
        f"on {count(max(network.depth) + 1, 'echelon')}, and supports {count(systems, 'system')}. "
        f"{resources * bool(case.resources)}Holding a spare costs {holding}% of its price a year, "
        "unless the component has a holding cost of its own."
    )


def network_table(case: Case) -> DataTable:
    columns = (
        *(LOCATION, NAME, Column("Supplied by"), IDENTICAL, _systems_column(case)),
        _usage_column(case),
        *(Column(label, "number", "days", places=1) for label in ("Ship time", "Return time")),
        Column("Logistic delay", "number", "h", places=1),
        Column("Minimum availability", "availability"),
        *(Column("Loan time", "number", "days", places=2), money("Loan cost", case.settings.currency)),
    )
    places = map(with_all_systems(case).__getitem__, tree_of(case.locations).order)
    usage = {group.location: group.usage for group in groups_of(case) if not case.deployments}
    rows = [
        (
            *(place.id, place.name, place.parent, place.filled("count"), place.systems or None),
            usage.get(place.id),
            *(place.ship_days, place.return_days, place.logistic_delay_hours, place.min_availability),
            *(place.lending_days, place.lending_cost),
        )
        for place in places
    ]
    return DataTable("Network", columns, rows)


def fleet_table(case: Case) -> DataTable:
    """The systems of each type at each location. The table has no rows unless the case has system types."""
    systems, planned = _systems_column(case), Column("Planned downtime", "share")
    groups = groups_of(case) if case.deployments else []
    rows = [(place, kind or "standard", count, usage, down or None) for place, kind, count, usage, down in groups]
    return DataTable("Fleet", (LOCATION, Column("System type"), systems, _usage_column(case), planned), rows)


def guesses_table(case: Case, digits: Digits) -> DataTable:
    """The values that are marked as guesses, with one row for all that are alike."""
    alike = defaultdict(list)
    for guess in guesses(case):
        alike[_column(guess.field, case).header, guess.value].append(shortened(guess.id))
    rows = [(label, _number(value, digits), ", ".join(ids)) for (label, value), ids in alike.items()]
    return DataTable("Guessed values", (Column("Input"), Column("Guess", "number"), Column("For")), rows)


def settings_table(case: Case, digits: Digits) -> DataTable:
    """The settings that are entered, and the defaults of the subjects in use."""
    settings, subjects = case.settings, ("", *subjects_used(case))
    rows = [
        (_column(field, case).header, _entered(field, settings.filled(field.attribute), digits))
        for field in case.schema.settings.fields
        if field.subject in subjects and field.attribute not in ("name", "note")
    ]
    return DataTable("Settings", (Column("Setting"), Column("Value")), [row for row in rows if row[1]])


def input_tables(case: Case, digits: Digits) -> Iterator[DataTable]:
    """The case's tables as entered, with the user's own columns last.

    Exclusions and pins are left out, since they have their own section, and so are the marks of guesses.
    """
    for table in case.schema.tables:
        rows = case.rows(table.name)
        if table.name == "needs":
            yield _needs_table(case, digits)
        elif table.name != "pins":
            fields = [field for field in table.fields if field.attribute != GUESSED]
            kept = _allowed_options(case) if table.name == "options" else rows
            columns = (_column(field, case) for field in fields)
            entered = [[_entered(field, getattr(row, field.attribute), digits) for field in fields] for row in kept]
            own = list(dict.fromkeys(name for row in kept for name in row.extra))
            lines = [(*line, *map(row.extra.get, own)) for line, row in zip(entered, kept, strict=True)]
            yield DataTable(table.label, (*columns, *map(Column, own)), lines)


def _allowed_options(case: Case) -> list[Option]:
    """The options that are not exclusions, with one row for all locations at which a component's are alike."""
    places = defaultdict(list)
    for option in case.options:
        if option.allowed is not False:
            places[replace(option, location="")].append(option.location)
    return [replace(option, location=", ".join(found)) for option, found in places.items()]


def _needs_table(case: Case, digits: Digits) -> DataTable:
    users = defaultdict(list)
    for need in case.needs:
        remarks = ", ".join(filter(None, (f"{_number(need.hours, digits)} h" if need.hours else "", need.note)))
        users[need.resource, need.filled("action")].append(shortened(need.component + f" ({remarks})" * bool(remarks)))
    rows = [(*key, ", ".join(names)) for key, names in users.items()]
    return DataTable("Needs", (Column("Resource"), Column("To"), Column("Components")), rows)


def _column(field: Field, case: Case) -> Column:
    return Column(field.label, "number" if field.is_numeric else "text", field.unit_in(case.settings.currency))


def _entered(field: Field, value: Any, digits: Digits) -> str | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or not field.is_numeric:
        return value.replace("_", " ") if value in field.choices else value or None
    return _number(100 * value if field.unit == SHARE else value, digits)


def _number(value: float, digits: Digits) -> str:
    """Writes a number with the decimals that five significant figures need, and without trailing zeros."""
    rounded = float(f"{value:.5g}")
    return digits(value, next((places for places in range(9) if round(rounded, places) == rounded), 9))


def _systems_column(case: Case) -> Column:
    return Column("Systems", "count", "at each" * any(row.filled("count") > 1 for row in case.locations))


def _usage_column(case: Case) -> Column:
    field = case.schema.table("locations").field("operating_hours_per_year")
    return Column(field.label, "count", field.unit)


def exclusions_table(case: Case) -> DataTable:
    """The exclusions for non-economic reasons. A price rule that screens a component out stands with the screening."""
    places, screened = defaultdict(list), screened_by_price(case)
    for option in case.options:
        if option.allowed is False and not (is_price_rule(option) and option.component in screened):
            places[option.component, option.action, option.reason or option.note].append(option.location)
    barred = (
        (item, f"{action} anywhere" if len(found) == len(case.locations) else f"{action} at {', '.join(found)}", reason)
        for (item, action, reason), found in places.items()
    )
    columns = (Column("Excluded"), Column("Reason"), Column("For the components"))
    return DataTable("Exclusions", columns, _grouped(barred, case.components))


def barred_resources_table(case: Case) -> DataTable:
    barred = ((site.resource, site.location, site.note) for site in case.resource_sites if site.allowed is False)
    columns = (Column("Not at"), Column("Reason"), Column("Resources"))
    return DataTable("Where resources may not stand", columns, _grouped(barred, case.resources))


def limits_table(case: Case) -> DataTable:
    """The most units of each resource. The limit at a site takes the place of the resource's own limit."""
    names = {row.id: row.name for row in case.resources}
    own = [(site.resource, site.location, site.max_units) for site in case.resource_sites if site.max_units is not None]
    with_own = {resource for resource, *_ in own}
    general = [(r.id, "any other" if r.id in with_own else "any", r.max_units) for r in case.resources]
    rows = [(item, names.get(item), place, most) for item, place, most in (*own, *general) if most is not None]
    return DataTable("Limits on resources", (RESOURCE, NAME, LOCATION, Column("At most", "count")), rows)


def location_rules(case: Case) -> list[str]:
    """The rules that hold for every component at a location, as sentences."""
    rules = {
        "No unit is discarded at": [row.id for row in case.locations if row.discards is False],
        "No spares are held at": [row.id for row in case.locations if row.stocks_spares is False],
        "Only components with a vendor's quote are repaired at": [row.id for row in case.locations if row.outsourced],
    }
    return [f"{rule} {', '.join(places)}." for rule, places in rules.items() if places]


def _grouped(
    barred: Iterable[tuple[str, str, str | None]], items: Iterable[Component | Resource]
) -> list[tuple[str, str, str]]:
    """Turns rows of an item, what is barred and why into one row for all the items that are barred alike."""
    names = {item.id: shortened(with_name(item.id, item.name)) for item in items}
    ways, alike = defaultdict(list), defaultdict(list)
    for item, way, reason in barred:
        ways[item, reason or "None given"].append(way)
    for (item, reason), found in ways.items():
        alike[", ".join(found), reason].append(names.get(item, item))
    return [(way, reason, "; ".join(group)) for (way, reason), group in alike.items()]
