"""The columns that many tables share, so that an item has one name and a figure one explanation everywhere."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, tree_of
from lorasp.results.data_tables import Column, money, yearly
from lorasp.results.glossary import meaning
from lorasp.results.wording import REDUNDANCY_NOTE, availability_note, has_redundancy

COST_KINDS = ("Repairs, discards and transport", "Resources", "Holding spares")
SUM_OF_KINDS = "+".join(f"{{{kind}}}" for kind in COST_KINDS)
_HELP_OF_KINDS = (
    "What removed units cost: their repair, test or overhaul, new units for those that are scrapped, and transport.",
    meaning("resource"),
    meaning("holding cost"),
)
THE_SYSTEM = "the system"

COMPONENT, NAME, LOCATION, RESOURCE = Column("Component"), Column("Name"), Column("Location"), Column("Resource")
PART_NUMBER = Column("Part number")
PART = (  # Their cells come from `part_cells`.
    Column("Component", help="A part that is fitted in several places has one stock, and stands under the first."),
    NAME,
    PART_NUMBER,
)
USED_IN = Column("Used in", help="The next higher assemblies.", usual=THE_SYSTEM, is_detail=True)
INDENTURE = Column("Indenture", "count", help=meaning("indenture", "LRU"), usual=1, is_detail=True)
MODE = Column("Mode", help=meaning("mode"))
IDENTICAL = Column("Identical sites", "count", help="The row stands for this many locations that are alike.", usual=1)
NUMBER = Column("Number", "count", help="The units of the resource at the location.")
REORDER_POINT = Column("Reorder point", "count", help=meaning("reorder point"), is_detail=True)
ORDER_QUANTITY = Column("Order quantity", "count", help="New units are bought in multiples of this.")
FILL_RATE = Column("Fill rate", "share", help=meaning("fill rate"))


def part_cells(case: Case) -> dict[str, tuple[str, str | None, str | None]]:
    """Return the cells under PART for each part, by the part number or id that an evaluation knows the part by."""
    items = (case.components[row] for row in reversed(failing_rows(case.components, tree_of(case.components))))
    return {item.part_number or item.id: (item.id, item.name, item.part_number) for item in items}


def component_names(case: Case) -> dict[str, str | None]:
    return {component.id: component.name for component in case.components}


def locations_upwards(case: Case) -> list[str]:
    """Return the ids of the locations from the sites up to the top, which is the order of their columns."""
    network = tree_of(case.locations)
    return [case.locations[row].id for row in sorted(network.order, key=lambda row: -network.depth[row])]


def assemblies_in_words(parents: Iterable[str | None]) -> str:
    return ", ".join(dict.fromkeys(parent or THE_SYSTEM for parent in parents))


def availability_column(measure: str, suffix: str = "") -> Column:
    label = f"{measure.capitalize()} availability{suffix}"
    return Column(label, "availability", help=availability_note(measure))


def cost_columns(currency: str | None, **details: Any) -> list[Column]:
    """Return a column for each of COST_KINDS."""
    return [yearly(kind, currency, help=help, **details) for kind, help in zip(COST_KINDS, _HELP_OF_KINDS, strict=True)]


def cash_column(case: Case) -> Column:
    return money("Cash for spares", case.settings.currency, help="The price of the spares to buy, beyond those owned.")


def backorders_column(case: Case) -> Column:
    help = with_redundancy_note(case, "The number of LRUs that systems are waiting for at an average moment.")
    return Column("Backorders", "number", summed=True, help=help)


def with_redundancy_note(case: Case, note: str) -> str:
    """Add the warning about redundant LRUs to a note on backorders, if the case has such LRUs."""
    return f"{note} {REDUNDANCY_NOTE}" if has_redundancy(case) else note


def identical_note(counts: Iterable[int], each: str = "Quantities") -> str:
    """Return a sentence on identical sites to follow a table's note, or "" if no row stands for several locations."""
    words = f" {each} are for each of the identical sites, and money for all of them together."
    return words if any(count > 1 for count in counts) else ""


def reorder_cell(point: int | None) -> int | str | None:
    """Return the cell for a reorder point. A point under 0 means that nothing is ordered until a unit is needed."""
    return "on demand" if point is not None and point < 0 else point
