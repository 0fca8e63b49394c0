"""The tables of a pooling study, each field described once."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import ClassVar

from lorasp.case.fields import MONEY, SHARE, Row, Schema, Table, Tables, described
from lorasp.case.tables import HOURS_PER_YEAR, NUMBER, TEXT, WHOLE


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class StudySettings(Row):
    currency: str | None = described("Currency", TEXT, "This is shown beside every amount, for example EUR.")
    target_availability: float | None = described(
        "Target availability", NUMBER,
        "Each item must meet this: about the share of time that no unit in the whole fleet waits for a spare of it.",
        unit=SHARE, default=0.95, above=0, below=1, spellings=("target", "availability"))
    holding_rate: float | None = described(
        "Holding rate", NUMBER, "The yearly cost of owning a spare, as a share of its price.",
        unit=SHARE, default=0.2, above=0, spellings=("carrying rate",))
    order_ship_hours: float | None = described(
        "Order and ship time", NUMBER, "The time that an emergency takes on top of the item's repair time.",
        unit="h", default=0, at_least=0)
    emergency_cost: float | None = described(
        "Emergency cost", NUMBER, "The cost of one shipment from the supplier when every warehouse is empty.",
        unit=MONEY, default=0, at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Warehouse(Row):
    id: str = described(
        "Id", TEXT, "The short name by which other tables refer to the warehouse.",
        required=True, spellings=("warehouse",))


@dataclass(frozen=True, slots=True, kw_only=True)
class Lane(Row):
    from_: str = described("From", TEXT, "The warehouse that lends.", required=True, refers_to="warehouses")
    to: str = described("To", TEXT, "The warehouse that asks.", required=True, refers_to="warehouses")
    hours: float | None = described(
        "Time", NUMBER, "The time of one lateral shipment. It holds the other way too, unless that has its own row.",
        unit="h", required=True, at_least=0)
    cost: float | None = described(
        "Cost", NUMBER, "The cost of one lateral shipment. It holds the other way too, unless that has its own row.",
        unit=MONEY, default=0, at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Site(Row):
    id: str = described(
        "Id", TEXT, "The short name by which other tables refer to the site.", required=True, spellings=("site",))
    warehouse: str = described(
        "Warehouse", TEXT, "The warehouse that the site asks first.", required=True, refers_to="warehouses")
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "The hours that each unit installed here runs in a year.",
        unit="h/year", default=HOURS_PER_YEAR, at_least=0, at_most=8784)


@dataclass(frozen=True, slots=True, kw_only=True)
class Item(Row):
    id: str = described(
        "Id", TEXT, "The short name by which other tables refer to the item.", required=True, spellings=("item",))
    price: float | None = described(
        "Price", NUMBER, "The price of one spare.",
        unit=MONEY, required=True, above=0, spellings=("unit price", "unit cost"))
    mtbf_hours: float | None = described(
        "MTBF", NUMBER, "The mean operating time between failures of one unit.", unit="h", at_least=1e-6)
    repair_hours: float | None = described(
        "Repair time", NUMBER,
        "The time from a failure until the unit is back in the warehouse that supplied the spare.",
        unit="h", required=True, above=0, spellings=("tat", "turnaround", "replenishment time"))
    target_availability: float | None = described(
        "Target availability", NUMBER, "This item's own target for the whole fleet, in place of the study's.",
        unit=SHARE, derived="the study's", above=0, below=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Installed(Row):
    item: str = described("Item", TEXT, "The item that is installed.", required=True, refers_to="items")
    site: str = described("Site", TEXT, "The site at which it is installed.", required=True, refers_to="sites")
    units: int | None = described(
        "Units", WHOLE, "The number of units in service at the site.",
        required=True, at_least=0, spellings=("quantity", "qty"))
    mtbf_hours: float | None = described(
        "MTBF", NUMBER, "The MTBF of one unit at this site.",
        unit="h", derived="the item's", at_least=1e-6)


SCHEMA = Schema(
    format="lorasp-pool", version=1, noun="pooling study",
    settings=Table(name="settings", label="Settings", row_type=StudySettings, help="What holds for the whole study."),
    tables=(
        Table(name="warehouses", label="Warehouses", row_type=Warehouse, key=("id",),
              help="The places that may hold spares. Each lends to all the others."),
        Table(name="lanes", label="Lanes", row_type=Lane, key=("from_", "to"),
              help="One row for each pair of warehouses. A lane holds both ways unless the reverse is listed."),
        Table(name="sites", label="Sites", row_type=Site, key=("id",),
              help="Where equipment runs, and the warehouse of its region."),
        Table(name="items", label="Items", row_type=Item, key=("id",),
              help="The repairable items. Each is stocked to its own target."),
        Table(name="installed", label="Installed", row_type=Installed, key=("item", "site"),
              help="How many units of each item run at each site."),
    ),
)
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Study(Tables):
    """Items, and warehouses that lend them to each other. It may have problems; only solving refuses those."""

    schema: ClassVar[Schema] = SCHEMA
    settings: StudySettings = field(default_factory=StudySettings)
    warehouses: tuple[Warehouse, ...] = ()
    lanes: tuple[Lane, ...] = ()
    sites: tuple[Site, ...] = ()
    items: tuple[Item, ...] = ()
    installed: tuple[Installed, ...] = ()

    @property
    def target(self) -> float:
        return float(self.settings.filled("target_availability"))

    def with_target(self, availability: float) -> Study:
        return replace(self, settings=replace(self.settings, target_availability=availability))
