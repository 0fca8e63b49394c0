"""The tables of a case, each field described once."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import ClassVar

from lorasp.case.fields import MONEY, MONEY_PER_YEAR, SHARE, Kind, Row, Schema, Table, Tables, described

DAYS_PER_YEAR = 365
HOURS_PER_YEAR = 8760
ACTIONS = ("repair", "discard", "move")
MOST_SPARES = 10**9

TEXT, NUMBER, WHOLE, FLAG, CHOICE = Kind.TEXT, Kind.NUMBER, Kind.WHOLE, Kind.FLAG, Kind.CHOICE


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings(Row):
    currency: str | None = described("Currency", TEXT, "Shown beside every amount, such as EUR.")
    target_availability: float | None = described(
        "Target availability", NUMBER,
        "The share of time that systems are not waiting for a spare, as a mean over the fleet.",
        unit=SHARE, default=0.95, above=0, below=1, spellings=("target", "availability"),
    )  # fmt: skip
    holding_rate: float | None = described(
        "Holding rate", NUMBER, "The yearly cost of owning a spare, as a share of its price.",
        unit=SHARE, default=0.2, above=0, spellings=("carrying rate",),
    )  # fmt: skip


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Location(Row):
    id: str = described("Id", TEXT, "Identifies the location.", required=True, spellings=("location",))
    parent: str | None = described(
        "Supplied by", TEXT, "The location that resupplies this one. Blank for the top of the network.",
        refers_to="locations")
    count: int | None = described(
        "Count", WHOLE, "Identical locations under each copy of the parent; they share decisions and stock levels.",
        default=1, at_least=1, at_most=1_000_000)
    systems: int | None = described(
        "Systems", WHOLE, "Systems installed at each copy.", default=0, at_least=0)
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "Of each system here.",
        unit="h/year", default=HOURS_PER_YEAR, at_least=0, at_most=8784)
    ship_days: float | None = described(
        "Ship time", NUMBER, "For a working unit to come from the parent.", unit="days", at_least=0,
        spellings=("order and ship time",))
    return_days: float | None = described(
        "Return time", NUMBER, "For a failed unit to reach the parent.", unit="days", default=0, at_least=0)
    move_cost: float | None = described(
        "Move cost", NUMBER, "Per failed unit sent to the parent; adds to the component's own.",
        unit=MONEY, default=0, at_least=0)
    stocks_spares: bool | None = described(
        "Stocks spares", FLAG, "Spares may be held here. Not so for a manufacturer.", default=True)
    outsourced: bool | None = described(
        "Outsourced", FLAG,
        "Repairs here are bought at the vendor's price and time, all inclusive, and need no resources.",
        default=False)
    discards: bool | None = described("Discards", FLAG, "Units may be scrapped here.", default=True)
    buys: bool | None = described(
        "Buys", FLAG, "New units are delivered here. The top always buys.",
        derived="true if no location above stocks spares")
    repair_cost_factor: float | None = described(
        "Repair cost factor", NUMBER, "Multiplies each component's repair cost; not for outsourced repairs.",
        default=1, at_least=0)
    extra_repair_days: float | None = described(
        "Extra repair time", NUMBER, "Adds to each component's repair time; not for outsourced repairs.",
        unit="days", default=0, at_least=0)
    min_availability: float | None = described(
        "Minimum availability", NUMBER, "Every optimised plan gives the systems here at least this.",
        unit=SHARE, at_least=0, below=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Component(Row):
    id: str = described(
        "Id", TEXT, "Identifies this position in the indenture tree.", required=True,
        spellings=("component", "component id"))
    parent: str | None = described(
        "Parent", TEXT, "The next higher assembly. Blank for a line replaceable unit (LRU).",
        refers_to="components", spellings=("parent id", "nha", "next higher assembly"))
    quantity: float | None = described(
        "Quantity", NUMBER, "Units per parent; for an LRU that fails, a whole number per system.",
        default=1, above=0, spellings=("qty", "qty per", "qpa", "aantal", "menge", "anzahl", "quantité"))
    part_number: str | None = described(
        "Part number", TEXT, "Positions with the same number share one stock.",
        spellings=("pn", "p/n", "part no", "artnr", "artikelnummer", "teilenummer", "référence"))
    mtbf_hours: float | None = described(
        "MTBF", NUMBER, "Mean operating time between failures of one unit, those caused by its children included.",
        unit="h", derived="from the children", at_least=1e-6, spellings=("specified mtbf",))
    never_fails: bool | None = described(
        "Never fails", FLAG, "Casings, fasteners and bulk material: left out, with all below it.", default=False)
    price: float | None = described(
        "Price", NUMBER, "Of one spare.", unit=MONEY, above=0,
        spellings=("unit price", "unit cost", "cost each", "prijs", "preis", "prix", "prix unitaire"))
    holding_cost_per_year: float | None = described(
        "Holding cost", NUMBER, "Of owning one spare.", unit=MONEY_PER_YEAR, derived="price × holding rate", above=0)
    repair_cost: float | None = described(
        "Repair cost", NUMBER, "Of one repair in our own network, without the replaced child.",
        unit=MONEY, at_least=0, spellings=("reparatiekosten", "reparaturkosten", "coût de réparation"))
    repair_days: float | None = described(
        "Repair time", NUMBER, "Turnaround in our own network, waiting and diagnosis included.",
        unit="days", at_least=0,
        spellings=("tat", "turnaround", "reparatietijd", "reparaturzeit", "délai de réparation"))
    vendor_repair_cost: float | None = described(
        "Vendor repair cost", NUMBER, "The quoted price. Without one, an outsourced location does not repair it.",
        unit=MONEY, at_least=0)
    vendor_repair_days: float | None = described(
        "Vendor repair time", NUMBER, "Turnaround at an outsourced location.", unit="days", at_least=0,
        spellings=("vendor tat",))
    scrap_rate: float | None = described(
        "Scrap rate", NUMBER, "Share of the units taken into repair that prove beyond it.",
        unit=SHARE, default=0, at_least=0, at_most=1, spellings=("condemnation rate",))
    discard_cost: float | None = described(
        "Discard cost", NUMBER, "Of scrapping one unit and buying a new one with all its children.",
        unit=MONEY, derived="the price", at_least=0)
    purchase_days: float | None = described(
        "Purchase time", NUMBER, "From ordering a new unit to its delivery.", unit="days", at_least=0,
        spellings=("lead time", "procurement lead time", "levertijd", "lieferzeit", "délai de livraison"))
    move_cost: float | None = described(
        "Move cost", NUMBER, "Per failed unit and echelon moved.", unit=MONEY, default=0, at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource(Row):
    id: str = described("Id", TEXT, "Identifies the resource.", required=True, spellings=("resource",))
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER, "For each copy of a location where it stands.", unit=MONEY_PER_YEAR, at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Need(Row):
    component: str = described("Component", TEXT, "The component.", required=True, refers_to="components")
    resource: str = described("Resource", TEXT, "The resource it needs.", required=True, refers_to="resources")
    action: str | None = described("Action", CHOICE, "What it is needed for.", default="repair", choices=ACTIONS)


@dataclass(frozen=True, slots=True, kw_only=True)
class ResourceSite(Row):
    resource: str = described("Resource", TEXT, "The resource.", required=True, refers_to="resources")
    location: str = described("Location", TEXT, "The location.", required=True, refers_to="locations")
    allowed: bool | None = described("Allowed", FLAG, "The resource may stand here.", default=True)
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER, "For each copy of this location.",
        unit=MONEY_PER_YEAR, derived="the resource's own", at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Option(Row):
    component: str = described("Component", TEXT, "The component.", required=True, refers_to="components")
    location: str = described("Location", TEXT, "The location.", required=True, refers_to="locations")
    action: str = described("Action", CHOICE, "What is done with a failed unit.", required=True, choices=ACTIONS)
    allowed: bool | None = described(
        "Allowed", FLAG, "False is a non-economic exclusion.", derived="from the location and the vendor's quote")
    cost: float | None = described(
        "Cost", NUMBER, "Per unit; replaces the final value worked out from the other tables.",
        unit=MONEY, derived="from the component and location", at_least=0)
    days: float | None = described(
        "Time", NUMBER,
        "Repair time; for a move the ship time into this location; for a discard the purchase time if it buys.",
        unit="days", derived="from the component and location", at_least=0)
    success: float | None = described(
        "Success", NUMBER, "Share of the repairs that this location can take on; the rest goes to its parent.",
        unit=SHARE, default=1, at_least=0, at_most=1)
    reason: str | None = described("Reason", TEXT, "Why the option is excluded or changed.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin(Row):
    """A what-if that binds the optimisers. It holds one of a decision, a stock level and a resource."""

    location: str = described("Location", TEXT, "Where the pin holds.", required=True, refers_to="locations")
    component: str | None = described(
        "Component", TEXT, "For a pinned decision or stock level.", refers_to="components")
    action: str | None = described(
        "Action", CHOICE, "Taken for the failed units that reach this location.", choices=ACTIONS)
    quantity: int | None = described(
        "Spares", WHOLE, "Held of this component's part at each copy.", at_least=0, at_most=MOST_SPARES)
    resource: str | None = described("Resource", TEXT, "For a pinned resource.", refers_to="resources")
    installed: bool | None = described(
        "Installed", FLAG, "True: it stands here and is paid for, used or not. False: it does not.", default=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class CostFactors(Row):
    """A cost calculator's inputs: for a resource, for a component's repair, or with neither for the holding rate."""

    resource: str | None = described("Resource", TEXT, "Whose yearly cost this gives.", refers_to="resources")
    component: str | None = described("Component", TEXT, "Whose repair cost this gives.", refers_to="components")
    purchase_price: float | None = described(
        "Purchase price", NUMBER, "Of the resource.", unit=MONEY, default=0, at_least=0)
    life_years: float | None = described("Life", NUMBER, "Economic life.", unit="years", above=0)
    residual_value: float | None = described(
        "Residual value", NUMBER, "Of the resource at the end of its life.", unit=MONEY, default=0, at_least=0)
    residual_share: float | None = described(
        "Residual share", NUMBER, "Of a spare's price, at the end of its life.",
        unit=SHARE, default=0, at_least=0, at_most=1)
    cost_of_capital: float | None = described(
        "Cost of capital", NUMBER, "Yearly interest on the money tied up.", unit=SHARE, default=0, at_least=0)
    risk_rate: float | None = described(
        "Risk", NUMBER, "Insurance, damage and loss per year, as a share of the price.",
        unit=SHARE, default=0, at_least=0)
    storage_rate: float | None = described(
        "Storage", NUMBER, "Per year, as a share of a spare's price.", unit=SHARE, default=0, at_least=0)
    operating_cost_per_year: float | None = described(
        "Operating cost", NUMBER, "Floor space, power and staff.", unit=MONEY_PER_YEAR, default=0, at_least=0)
    maintenance_cost_per_year: float | None = described(
        "Maintenance cost", NUMBER, "Upkeep and calibration.", unit=MONEY_PER_YEAR, default=0, at_least=0)
    labour_hours: float | None = described(
        "Labour", NUMBER, "Worked on one repair.", unit="h", default=0, at_least=0)
    labour_rate: float | None = described(
        "Labour rate", NUMBER, "Cost of an hour's work.", unit=f"{MONEY}/h", default=0, at_least=0)
    materials_cost: float | None = described(
        "Materials", NUMBER, "Used up in one repair.", unit=MONEY, default=0, at_least=0)


SCHEMA = Schema(
    format="lorasp-case", version=1, noun="case",
    settings=Table(name="settings", label="Settings", row_type=Settings, help="What holds for the whole case."),
    tables=(
        Table(name="locations", label="Locations", row_type=Location, key=("id",),
              help="The repair network: a tree with one top."),
        Table(name="components", label="Components", row_type=Component, key=("id",),
              help="The indenture tree. Rows without a parent are the LRUs."),
        Table(name="resources", label="Resources", row_type=Resource, key=("id",),
              help="Test equipment, tools and adapters."),
        Table(name="needs", label="Needs", row_type=Need, key=("component", "resource", "action"),
              help="Which component needs which resource, and for what."),
        Table(name="resource_sites", label="Resource sites", row_type=ResourceSite, key=("resource", "location"),
              help="Where a resource may not stand, or has another cost."),
        Table(name="options", label="Options", row_type=Option, key=("component", "location", "action"),
              help="Exclusions, and costs and times that differ from the usual."),
        Table(name="pins", label="Pins", row_type=Pin,
              help="Decisions, stock levels and resources that the optimisers must keep."),
        Table(name="cost_factors", label="Cost factors", row_type=CostFactors, key=("resource", "component"),
              help="Inputs of the cost calculators. The costs themselves stand in the other tables."),
    ),
)
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Case(Tables):
    """A product, its repair network and a target. It may have problems; only solving refuses those."""

    schema: ClassVar[Schema] = SCHEMA
    settings: Settings = field(default_factory=Settings)
    locations: tuple[Location, ...] = ()
    components: tuple[Component, ...] = ()
    resources: tuple[Resource, ...] = ()
    needs: tuple[Need, ...] = ()
    resource_sites: tuple[ResourceSite, ...] = ()
    options: tuple[Option, ...] = ()
    pins: tuple[Pin, ...] = ()
    cost_factors: tuple[CostFactors, ...] = ()

    @property
    def target(self) -> float:
        return float(self.settings.filled("target_availability"))

    def with_target(self, availability: float) -> Case:
        return replace(self, settings=replace(self.settings, target_availability=availability))
