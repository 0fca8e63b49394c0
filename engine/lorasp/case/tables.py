"""The tables of a case, each field described once."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, ClassVar

from lorasp.case.causes import CAUSES, INTERVAL_FIELDS
from lorasp.case.fields import (
    MONEY,
    MONEY_PER_YEAR,
    SHARE,
    Field,
    Kind,
    Row,
    Schema,
    Table,
    Tables,
    described,
    fields_of,
)
from lorasp.case.subjects import Subject

DAYS_PER_YEAR = 365
HOURS_PER_YEAR = 8760
ACTIONS = ("repair", "discard", "move")
MOST_SPARES = 10**9
MOST_RATIO = 10**7  # Of variance to mean. Real histories reach some 300,000.
MOST_ORDERED = 10**7
USAGE_UNITS = ("hours", "km", "cycles", "landings")
COUNTED_IN_USAGE = ("operating_hours_per_year", "mtbf_hours", *INTERVAL_FIELDS)
MTBF_SOURCES = ("guess", "prediction", "supplier", "field")
MODES = ("failure", "in_place", "no_fault", "overhaul")
LRU_ONLY = (
    *("replace_hours", "required", "standby", "duty", "variance_to_mean", "criticality", "min_fill_rate"),
    *(name for cause in CAUSES.values() for name in cause.fields),
)
PRICE_SHARES = {"repair_cost": "repair_cost_share", "vendor_repair_cost": "vendor_repair_cost_share"}

TEXT, NUMBER, WHOLE, FLAG, CHOICE = Kind.TEXT, Kind.NUMBER, Kind.WHOLE, Kind.FLAG, Kind.CHOICE


def _price_share(label: str) -> Any:
    help = f"Of the price. It gives the {label.lower()} where that is blank."
    return described(f"{label} share", NUMBER, help, unit=SHARE, at_least=0, subject=Subject.PRICE_SHARES)


def _guessed() -> Any:
    help = "The fields of this row whose values are still to be confirmed, by name and separated by commas."
    return described("Guessed", TEXT, help, subject=Subject.GUESSES)


def _max_units(help: str, derived: str) -> Any:
    return described("At most", WHOLE, help, derived=derived, at_least=0, at_most=MOST_SPARES)


def _error_factor(label: str, help: str, **details: Any) -> Any:
    # Beyond 100 the percentiles lie four powers of ten apart, and the entered MTBF says nothing.
    return described(label, NUMBER, help, at_least=1, at_most=100, subject=Subject.UNCERTAINTY, **details)


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Settings(Row):
    currency: str | None = described("Currency", TEXT, "Shown beside every amount, such as EUR.")
    target_availability: float | None = described(
        "Target availability", NUMBER,
        "The share of time that systems are to be available, as a mean over the fleet.",
        unit=SHARE, default=0.95, above=0, below=1, spellings=("target", "availability"))
    holding_rate: float | None = described(
        "Holding rate", NUMBER, "The yearly cost of owning a spare, as a share of its price.",
        unit=SHARE, default=0.2, above=0, spellings=("carrying rate",))
    target_measure: str | None = described(
        "Target measure", CHOICE,
        "Which availability the targets and the frontier mean. Supply availability counts only the wait for spares.",
        default="operational", choices=("operational", "supply"), subject=Subject.OPERATIONAL)
    planned_downtime: float | None = described(
        "Planned downtime", NUMBER, "Share of the time that a system is in planned maintenance.",
        unit=SHARE, default=0, at_least=0, below=1, subject=Subject.OPERATIONAL)
    usage_unit: str | None = described(
        "Usage unit", CHOICE, "What MTBFs, overhaul intervals and yearly usage are counted in.",
        default="hours", choices=USAGE_UNITS, subject=Subject.USAGE)
    life_years: float | None = described(
        "Life", NUMBER, "Of the programme, for the life-cycle cost.", unit="years", above=0, subject=Subject.LIFE_CYCLE)
    discount_rate: float | None = described(
        "Discount rate", NUMBER, "Per year, for the life-cycle cost.",
        unit=SHARE, default=0, at_least=0, subject=Subject.LIFE_CYCLE)
    mtbf_error_factor: float | None = _error_factor(
        "MTBF error factor", "For the components that have neither a factor nor an MTBF source of their own.")
    guess_error_factor: float | None = _error_factor(
        "Error factor of a guess", "For MTBFs that are an engineer's judgement.", default=5)
    prediction_error_factor: float | None = _error_factor(
        "Error factor of a prediction", "For MTBFs worked out from a reliability handbook.", default=3)
    supplier_error_factor: float | None = _error_factor(
        "Error factor of a supplier's figure", "For MTBFs that the supplier states.", default=2)
    field_error_factor: float | None = _error_factor(
        "Error factor of field data", "For MTBFs seen in service. Some 17 failures give 1.5.", default=1.5)
    common_error_factor: float | None = _error_factor(
        "Common error factor", "For all parts at once, on top of their own: a method that is off as a whole.")
    min_fill_rate: float | None = described(
        "Least fill rate", NUMBER, "The protection level of the LRUs that have none of their own.",
        unit=SHARE, at_least=0, below=1, subject=Subject.FILL_RATES)


@dataclass(frozen=True, slots=True, kw_only=True)
class Location(Row):
    id: str = described("Id", TEXT, "Identifies the location.", required=True, spellings=("location",))
    parent: str | None = described(
        "Supplied by", TEXT, "The location that resupplies this one. Blank for the top of the network.",
        refers_to="locations")
    count: int | None = described(
        "Count", WHOLE,
        "How many identical locations this row stands for, under each supplier. All get the same decisions and stock.",
        default=1, at_least=1, at_most=1_000_000)
    systems: int | None = described(
        "Systems", WHOLE, "How many run at each such location.", default=0, at_least=0)
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "Of each system here.",
        unit="h/year", default=HOURS_PER_YEAR, at_least=0, at_most=8784)
    ship_days: float | None = described(
        "Ship time", NUMBER, "For a working unit to come from the supplier.", unit="days", at_least=0,
        spellings=("order and ship time",))
    return_days: float | None = described(
        "Return time", NUMBER, "For a failed unit to reach the supplier.", unit="days", default=0, at_least=0)
    move_cost: float | None = described(
        "Transport cost", NUMBER, "Per failed unit sent to the supplier; adds to the component's own.",
        unit=MONEY, default=0, at_least=0, former_label="Move cost")
    stocks_spares: bool | None = described(
        "Stocks spares", FLAG, "Spares may be held here. Not so for a manufacturer.", default=True)
    outsourced: bool | None = described(
        "Outsourced", FLAG,
        "Repairs here are bought at the vendor's price and time, all inclusive, and need no resources.",
        default=False)
    discards: bool | None = described("Discards", FLAG, "Failed units may be scrapped here.", default=True)
    buys: bool | None = described(
        "Buys", FLAG, "New units are delivered here. The top always buys.",
        derived="yes if no location above stocks spares")
    repair_cost_factor: float | None = described(
        "Repair cost factor", NUMBER, "Multiplies each component's repair cost; not for outsourced repairs.",
        default=1, at_least=0)
    extra_repair_days: float | None = described(
        "Extra repair time", NUMBER, "Adds to each component's repair time; not for outsourced repairs.",
        unit="days", default=0, at_least=0)
    min_availability: float | None = described(
        "Minimum availability", NUMBER, "Every optimised plan gives the systems here at least this.",
        unit=SHARE, at_least=0, below=1)
    logistic_delay_hours: float | None = described(
        "Logistic delay", NUMBER, "The wait for a technician or for a spare off the shelf, per unplanned removal.",
        unit="h", default=0, at_least=0, subject=Subject.OPERATIONAL)
    lending_days: float | None = described(
        "Loan time", NUMBER,
        "For a spare borrowed from a site with the same supplier to arrive here. Blank neither lends nor borrows.",
        unit="days", at_least=0, subject=Subject.LENDING)
    lending_cost: float | None = described(
        "Loan cost", NUMBER, "Of one loan to this location.",
        unit=MONEY, default=0, at_least=0, subject=Subject.LENDING)
    guessed: str | None = _guessed()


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
        "Transport cost", NUMBER, "Of sending one failed unit one echelon up.",
        unit=MONEY, default=0, at_least=0, former_label="Move cost")
    replace_hours: float | None = described(
        "Replacement time", NUMBER, "To find the fault and fit a spare that is at hand: an LRU's MTTR on the system.",
        unit="h", default=0, at_least=0, subject=Subject.OPERATIONAL)
    required: int | None = described(
        "Required", WHOLE, "The system works while it has this many units of the LRU.",
        derived="the quantity", at_least=1, subject=Subject.REDUNDANCY)
    standby: bool | None = described(
        "Standby", FLAG, "Only the required units of the LRU run, and the others cannot fail.",
        default=False, subject=Subject.REDUNDANCY)
    duty: float | None = described(
        "Duty", NUMBER, "Share of the system's usage during which the LRU runs.",
        unit=SHARE, default=1, above=0, subject=Subject.DUTY)
    no_fault_found: float | None = described(
        "No fault found", NUMBER,
        "Share of the LRU's unplanned removals that prove sound. Leave it blank if the MTBF is an MTBUR.",
        unit=SHARE, default=0, at_least=0, below=1, subject=Subject.DUTY)
    test_cost: float | None = described(
        "Test cost", NUMBER, "Of finding no fault in the LRU.",
        unit=MONEY, derived="a repair's", at_least=0, subject=Subject.DUTY)
    test_days: float | None = described(
        "Test time", NUMBER, "Turnaround of an LRU in which no fault is found.",
        unit="days", derived="a repair's", at_least=0, subject=Subject.DUTY)
    overhaul_interval_hours: float | None = described(
        "Overhaul interval", NUMBER, "Running time between the LRU's scheduled removals. A repair does not reset it.",
        unit="h", at_least=1e-6, subject=Subject.OVERHAULS)
    overhaul_cost: float | None = described(
        "Overhaul cost", NUMBER, "Of one overhaul of the LRU.",
        unit=MONEY, derived="a repair's", at_least=0, subject=Subject.OVERHAULS)
    overhaul_days: float | None = described(
        "Overhaul time", NUMBER, "Turnaround of one overhaul of the LRU.",
        unit="days", derived="a repair's", at_least=0, subject=Subject.OVERHAULS)
    owned: int | None = described(
        "Owned spares", WHOLE, "Spares of this part that the whole network already has.",
        default=0, at_least=0, at_most=MOST_SPARES, subject=Subject.OWNED)
    mtbf_source: str | None = described(
        "MTBF source", CHOICE, "Where the MTBF comes from. The settings give each source an error factor.",
        choices=MTBF_SOURCES, subject=Subject.UNCERTAINTY)
    mtbf_error_factor: float | None = _error_factor(
        "MTBF error factor",
        "Only confidence studies read it. The true failure rate's 95th percentile is this squared times its 5th.",
        derived="its source's, or else the settings'")
    variance_to_mean: float | None = described(
        "Variance-to-mean ratio", NUMBER,
        "Of the LRU's removals in a period. It is 1 if units come off one at a time, and more if they come in lumps.",
        default=1, at_least=1, at_most=MOST_RATIO, subject=Subject.LUMPS, spellings=("vmr", "vtmr"))
    order_quantity: int | None = described(
        "Order quantity", WHOLE, "New units are bought in multiples of this.",
        default=1, at_least=1, at_most=MOST_ORDERED, subject=Subject.ORDER_QUANTITIES,
        spellings=("moq", "minimum order quantity", "order multiple"))
    criticality: float | None = described(
        "Criticality", NUMBER, "Share of the LRU's shortages and replacements that stop the system.",
        unit=SHARE, default=1, at_least=0, at_most=1, subject=Subject.CRITICALITY)
    min_fill_rate: float | None = described(
        "Least fill rate", NUMBER,
        "The protection level: wherever the LRU is removed and spares may be held, they meet this share at once.",
        unit=SHARE, derived="the settings'", at_least=0, below=1, subject=Subject.FILL_RATES,
        spellings=("protection level",))
    mode: str | None = described(
        "Mode", CHOICE, "Makes this row one way in which its LRU comes off, with decisions of its own. It is no part.",
        choices=MODES, subject=Subject.MODES)
    repair_cost_share: float | None = _price_share("Repair cost")
    vendor_repair_cost_share: float | None = _price_share("Vendor repair cost")
    guessed: str | None = _guessed()

    def filled(self, attribute: str) -> Any:
        """Also a cost that is given as a share of the price."""
        if (value := getattr(self, attribute)) is not None:
            return value
        if attribute in PRICE_SHARES and (share := getattr(self, PRICE_SHARES[attribute])) is not None:
            return None if self.price is None else share * self.price
        return _DEFAULTS[attribute]


_DEFAULTS = {name: item.default for name, item in fields_of(Component).items()}  # Asked for by the hundred thousand.


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource(Row):
    id: str = described("Id", TEXT, "Identifies the resource.", required=True, spellings=("resource",))
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER, "Of having one, at each location where it stands.", unit=MONEY_PER_YEAR, at_least=0)
    hours_per_year: float | None = described(
        "Hours per year", NUMBER, "That one unit can work. Each unit then has the yearly cost.",
        unit="h/year", derived="unlimited", above=0, subject=Subject.TESTERS)
    max_utilisation: float | None = described(
        "Maximum utilisation", NUMBER, "The share of its hours that a plan may fill.",
        unit=SHARE, default=0.85, above=0, below=1, subject=Subject.TESTERS)
    max_units: int | None = _max_units(
        "The most units that a plan may put at each location, such as 1 for a single bench. 0 allows none. "
        "Without hours per year, one unit serves any load.", "no limit")
    guessed: str | None = _guessed()


@dataclass(frozen=True, slots=True, kw_only=True)
class Need(Row):
    component: str = described("Component", TEXT, "The component.", required=True, refers_to="components")
    resource: str = described("Resource", TEXT, "The resource it needs.", required=True, refers_to="resources")
    action: str | None = described("Action", CHOICE, "What it is needed for.", default="repair", choices=ACTIONS)
    hours: float | None = described(
        "Hours per job", NUMBER,
        "That one repair, test or overhaul occupies the resource. They are part of the repair time; the queue is not.",
        unit="h", at_least=0, subject=Subject.TESTERS)


@dataclass(frozen=True, slots=True, kw_only=True)
class ResourceSite(Row):
    resource: str = described("Resource", TEXT, "The resource.", required=True, refers_to="resources")
    location: str = described("Location", TEXT, "The location.", required=True, refers_to="locations")
    allowed: bool | None = described("Allowed", FLAG, "The resource may stand here.", default=True)
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER, "Of having one here.",
        unit=MONEY_PER_YEAR, derived="the resource's own", at_least=0)
    max_units: int | None = _max_units(
        "The most units that a plan may put at each such location. 0 allows none.", "the resource's own")


@dataclass(frozen=True, slots=True, kw_only=True)
class Option(Row):
    component: str = described("Component", TEXT, "The component.", required=True, refers_to="components")
    location: str = described("Location", TEXT, "The location.", required=True, refers_to="locations")
    action: str = described("Action", CHOICE, "What is done with a failed unit.", required=True, choices=ACTIONS)
    allowed: bool | None = described(
        "Allowed", FLAG, "An option that is not allowed is a non-economic exclusion.",
        derived="from the location and the vendor's quote")
    cost: float | None = described(
        "Cost", NUMBER, "Per unit; replaces the final value worked out from the other tables.",
        unit=MONEY, derived="from the component and location", at_least=0)
    days: float | None = described(
        "Time", NUMBER,
        "Repair time; for a move the ship time into this location; for a discard the purchase time if it buys.",
        unit="days", derived="from the component and location", at_least=0)
    success: float | None = described(
        "Success", NUMBER, "Share of the repairs that this location can take on; the rest goes to its supplier.",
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
        "Quantity", WHOLE, "At each such location: spares of this part, or units of a resource with hours.",
        at_least=0, at_most=MOST_SPARES, former_label="Spares")
    resource: str | None = described("Resource", TEXT, "For a pinned resource.", refers_to="resources")
    installed: bool | None = described(
        "Installed", FLAG, "Whether it stands here. If so, it is paid for, used or not.", default=True)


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


@dataclass(frozen=True, slots=True, kw_only=True)
class SystemType(Row):
    id: str = described("Id", TEXT, "Identifies the type.", required=True, spellings=("system type",))
    planned_downtime: float | None = described(
        "Planned downtime", NUMBER, "Share of the time that a system of this type is in planned maintenance.",
        unit=SHARE, derived="the settings'", at_least=0, below=1, subject=Subject.OPERATIONAL)
    min_availability: float | None = described(
        "Minimum availability", NUMBER, "Every optimised plan gives this type's systems at least this, as a mean.",
        unit=SHARE, at_least=0, below=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Deployment(Row):
    location: str = described("Location", TEXT, "Where the systems are.", required=True, refers_to="locations")
    system_type: str = described("System type", TEXT, "Their type.", required=True, refers_to="system_types")
    systems: int | None = described(
        "Systems", WHOLE, "Of this type, at each such location.", required=True, at_least=0)
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "Of each of these systems.",
        unit="h/year", derived="the location's", at_least=0, at_most=8784)


@dataclass(frozen=True, slots=True, kw_only=True)
class Configuration(Row):
    component: str = described("Component", TEXT, "An LRU.", required=True, refers_to="components")
    system_type: str = described("System type", TEXT, "A type that has it.", required=True, refers_to="system_types")
    quantity: int | None = described(
        "Quantity", WHOLE, "Units in each system of this type; 0 is not fitted.", derived="the component's", at_least=0)
    required: int | None = described(
        "Required", WHOLE, "A system of this type works while it has this many.",
        derived="the component's if it has one, else this quantity", at_least=1, subject=Subject.REDUNDANCY)


SCHEMA = Schema(
    format="lorasp-case", version=3, noun="case",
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
              help="Where a resource may not stand, or has another cost or limit."),
        Table(name="options", label="Options", row_type=Option, key=("component", "location", "action"),
              help="Exclusions, and costs and times that differ from the usual."),
        Table(name="system_types", label="System types", row_type=SystemType, key=("id",), subject=Subject.SYSTEM_TYPES,
              help="Variants of the system. The Systems in Locations have none of these types, and count beside them."),
        Table(name="deployments", label="Deployments", row_type=Deployment, key=("location", "system_type"),
              subject=Subject.SYSTEM_TYPES, help="How many systems of each type a location has."),
        Table(name="configurations", label="Configurations", row_type=Configuration, key=("component", "system_type"),
              subject=Subject.SYSTEM_TYPES,
              help="An LRU with no row here is in every system. With rows it is in those types only."),
        Table(name="pins", label="Pins", row_type=Pin,
              help="Decisions, stock levels and resources that the optimisers must keep."),
        Table(name="cost_factors", label="Cost factors", row_type=CostFactors, key=("resource", "component"),
              help="Inputs of the cost calculators. The costs themselves stand in the other tables."),
    ),
)
# fmt: on


@cache
def _schema_in(usage_unit: str) -> Schema:
    def counted(item: Field) -> Field:
        if item.attribute == "operating_hours_per_year":
            unit = f"{usage_unit}/year"
            return replace(item, label="Usage", former_label=item.label, unit=unit, default=None, at_most=None)
        return replace(item, unit=usage_unit) if item.attribute in COUNTED_IN_USAGE else item

    return SCHEMA.with_fields(lambda table: tuple(map(counted, table.fields)))


class _SchemaOfCase:
    """A case that counts km, cycles or landings has its fields described in that unit."""

    def __get__(self, case: Case | None, owner: type) -> Schema:
        unit = case.settings.usage_unit if case else None
        return _schema_in(unit) if unit in USAGE_UNITS[1:] else SCHEMA


@dataclass(frozen=True, kw_only=True)
class Case(Tables):
    """A product, its repair network and a target. It may have problems; only solving refuses those."""

    schema: ClassVar[Schema] = _SchemaOfCase()  # type: ignore[assignment]
    settings: Settings = field(default_factory=Settings)
    locations: tuple[Location, ...] = ()
    components: tuple[Component, ...] = ()
    resources: tuple[Resource, ...] = ()
    needs: tuple[Need, ...] = ()
    resource_sites: tuple[ResourceSite, ...] = ()
    options: tuple[Option, ...] = ()
    pins: tuple[Pin, ...] = ()
    cost_factors: tuple[CostFactors, ...] = ()
    system_types: tuple[SystemType, ...] = ()
    deployments: tuple[Deployment, ...] = ()
    configurations: tuple[Configuration, ...] = ()

    @property
    def target(self) -> float:
        return float(self.settings.filled("target_availability"))

    def with_target(self, availability: float) -> Case:
        return replace(self, settings=replace(self.settings, target_availability=availability))

    def error_factor(self, component: Component) -> float | None:
        """How far its MTBF may be off: by its own factor, or else its source's, or else the case's."""
        by_source = f"{component.mtbf_source or 'mtbf'}_error_factor"
        return component.mtbf_error_factor or self.settings.filled(by_source)
