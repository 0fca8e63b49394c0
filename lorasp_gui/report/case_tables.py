"""What the report says of the case itself."""

from __future__ import annotations

from collections import defaultdict

from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.files.data_tables import Column, DataTable
from lorasp.files.result_tables import COMPONENT, LOCATION, NAME
from lorasp_gui import formats


def case_in_words(case: Case) -> str:
    tree, network = tree_of(case.components), tree_of(case.locations)
    depths = [tree.depth[row] for row in failing_rows(case.components, tree)]
    copies = {-1: 1}
    for row in network.order:
        copies[row] = copies[network.parent[row]] * case.locations[row].filled("count")
    systems = sum(copies[row] * case.locations[row].filled("systems") for row in network.order)
    count = formats.count
    return (
        f"The product has {count(len(depths), 'component that fails', 'components that fail')}, "
        f"on {count(max(depths, default=0) + 1, 'indenture level')}, with {count(depths.count(0), 'LRU')} "
        f"(line replaceable units). The network has {count(sum(copies.values()) - 1, 'location')} "
        f"on {count(max(network.depth) + 1, 'echelon')}, and supports {count(systems, 'system')}. "
        f"There {'is' if len(case.resources) == 1 else 'are'} {count(len(case.resources), 'resource')} to choose from. "
        f"Holding a spare costs {formats.percent(case.settings.filled('holding_rate'), 1)} of its price a year, "
        "unless the component has a holding cost of its own."
    )


def network_table(case: Case) -> DataTable:
    columns = (
        *(LOCATION, NAME, Column("Supplied by"), Column("Count", "count"), Column("Systems", "count", "each")),
        Column("Operating hours", "count", "h/year"),
        *(Column(label, "number", "days", places=1) for label in ("Ship time", "Return time")),
        Column("Minimum availability", "availability"),
    )
    places = (case.locations[row] for row in tree_of(case.locations).order)
    rows = [
        (
            *(place.id, place.name, place.parent, place.filled("count"), place.systems or None),
            place.filled("operating_hours_per_year") if place.systems else None,
            *(place.ship_days, place.return_days, place.min_availability),
        )
        for place in places
    ]
    return DataTable("Network", columns, rows)


def exclusions_table(case: Case) -> DataTable:
    """A line for each component and reason."""
    names, barred = {row.id: row.name for row in case.components}, defaultdict(list)
    for option in case.options:
        if option.allowed is False:
            barred[option.component, option.reason or option.note].append(f"{option.action} at {option.location}")
    rows = [(item, names.get(item), ", ".join(ways), reason or "None given") for (item, reason), ways in barred.items()]
    return DataTable("Exclusions", (COMPONENT, NAME, Column("Excluded"), Column("Reason")), rows)


def barred_resources_table(case: Case) -> DataTable:
    names, barred = {row.id: row.name for row in case.resources}, defaultdict(list)
    for site in case.resource_sites:
        if site.allowed is False:
            barred[site.resource, site.note].append(site.location)
    rows = [(item, names.get(item), ", ".join(places), note) for (item, note), places in barred.items()]
    return DataTable("Barred resources", (Column("Resource"), NAME, Column("May not stand at"), Column("Reason")), rows)


def location_rules(case: Case) -> list[str]:
    """What holds for every component at a location."""
    rules = {
        "No unit is discarded at": [row.id for row in case.locations if row.discards is False],
        "No spares are held at": [row.id for row in case.locations if row.stocks_spares is False],
        "Only components with a vendor's quote are repaired at": [row.id for row in case.locations if row.outsourced],
    }
    return [f"{rule} {', '.join(places)}." for rule, places in rules.items() if places]
