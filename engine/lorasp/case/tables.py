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
MOST_RATIO = 10**7  # The highest variance-to-mean ratio. Real histories reach some 300,000.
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
    help = f"The {label.lower()} as a share of the price. It is used where the cost itself is blank."
    return described(f"{label} share", NUMBER, help, unit=SHARE, at_least=0, subject=Subject.PRICE_SHARES)


def _guessed() -> Any:
    help = "The names of the fields in this row whose values are still to be confirmed, separated by commas."
    return described("Guessed", TEXT, help, subject=Subject.GUESSES)


def _max_units(help: str, derived: str) -> Any:
    return described("At most", WHOLE, help, derived=derived, at_least=0, at_most=MOST_SPARES)


def _error_factor(label: str, help: str, **details: Any) -> Any:
    # Beyond 100 the percentiles lie four powers of ten apart, and the entered MTBF says nothing.
    return described(label, NUMBER, help, at_least=1, at_most=100, subject=Subject.UNCERTAINTY, **details)


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Settings(Row):
    currency: str | None = described("Currency", TEXT, "The currency that is shown beside every amount, such as EUR.")
    target_availability: float | None = described(
        "Target availability", NUMBER,
        "The share of time that systems are to be available, as a mean over the fleet.",
        unit=SHARE, default=0.95, above=0, below=1, spellings=("target", "availability"))
    holding_rate: float | None = described(
        "Holding rate", NUMBER, "The yearly cost of owning a spare, as a share of its price.",
        unit=SHARE, default=0.2, above=0, spellings=("carrying rate",))
    target_measure: str | None = described(
        "Target measure", CHOICE,
        "The kind of availability that the targets and the frontier refer to. Supply availability counts only the wait "
        "for spares.",
        default="operational", choices=("operational", "supply"), subject=Subject.OPERATIONAL)
    planned_downtime: float | None = described(
        "Planned downtime", NUMBER, "The share of the time that a system is in planned maintenance.",
        unit=SHARE, default=0, at_least=0, below=1, subject=Subject.OPERATIONAL)
    usage_unit: str | None = described(
        "Usage unit", CHOICE, "The unit in which MTBFs, overhaul intervals and yearly usage are counted.",
        default="hours", choices=USAGE_UNITS, subject=Subject.USAGE)
    life_years: float | None = described(
        "Life", NUMBER, "The number of years over which the life-cycle cost is added up.",
        unit="years", above=0, subject=Subject.LIFE_CYCLE)
    discount_rate: float | None = described(
        "Discount rate", NUMBER, "The yearly rate at which future costs are discounted in the life-cycle cost.",
        unit=SHARE, default=0, at_least=0, subject=Subject.LIFE_CYCLE)
    mtbf_error_factor: float | None = _error_factor(
        "MTBF error factor",
        "The error factor of the components that have neither a factor nor an MTBF source of their own.")
    guess_error_factor: float | None = _error_factor(
        "Error factor of a guess", "The error factor of the MTBFs that are an engineer's judgement.", default=5)
    prediction_error_factor: float | None = _error_factor(
        "Error factor of a prediction",
        "The error factor of the MTBFs that are worked out from a reliability handbook.",
        default=3)
    supplier_error_factor: float | None = _error_factor(
        "Error factor of a supplier's figure",
        "The error factor of the MTBFs that the manufacturer or supplier states.",
        default=2)
    field_error_factor: float | None = _error_factor(
        "Error factor of field data",
        "The error factor of the MTBFs that are measured in service. About 17 observed failures give a factor of 1.5.",
        default=1.5)
    common_error_factor: float | None = _error_factor(
        "Common error factor",
        "How far all MTBFs may be off together, as when a prediction method is too optimistic throughout. It comes on "
        "top of each part's own error factor.")
    min_fill_rate: float | None = described(
        "Least fill rate", NUMBER,
        "The share of an LRU's demand that the stock must meet at once. It holds for the LRUs that have no least fill "
        "rate of their own.",
        unit=SHARE, at_least=0, below=1, subject=Subject.FILL_RATES)


@dataclass(frozen=True, slots=True, kw_only=True)
class Location(Row):
    id: str = described(
        "Id", TEXT, "The short, unique name by which other tables refer to this location.",
        required=True, spellings=("location",))
    parent: str | None = described(
        "Supplied by", TEXT,
        "The location that resupplies this one: its supplier. Leave it blank for the top of the network.",
        refers_to="locations")
    count: int | None = described(
        "Count", WHOLE,
        "How many identical locations this row stands for, under each location that supplies them. They all get the "
        "same decisions and stock.",
        default=1, at_least=1, at_most=1_000_000)
    systems: int | None = described(
        "Systems", WHOLE,
        "How many systems run at this location. If the row has a count, this is the number at each location.",
        default=0, at_least=0)
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "How much each system at this location runs in a year.",
        unit="h/year", default=HOURS_PER_YEAR, at_least=0, at_most=8784)
    ship_days: float | None = described(
        "Ship time", NUMBER, "The time that a working unit takes to come here from the supplying location.",
        unit="days", at_least=0, spellings=("order and ship time",))
    return_days: float | None = described(
        "Return time", NUMBER, "The time that a failed unit takes to get from here to the supplying location.",
        unit="days", default=0, at_least=0)
    move_cost: float | None = described(
        "Transport cost", NUMBER,
        "The cost of sending one failed unit to the supplying location. It is added to the component's own transport "
        "cost.",
        unit=MONEY, default=0, at_least=0, former_label="Move cost")
    stocks_spares: bool | None = described(
        "Stocks spares", FLAG, "Whether spares may be held here. A manufacturer usually holds none for you.",
        default=True)
    outsourced: bool | None = described(
        "Outsourced", FLAG,
        "Whether this location is a vendor. Its repairs take the vendor repair cost and time, which include "
        "everything, and need no resources.",
        default=False)
    discards: bool | None = described("Discards", FLAG, "Whether failed units may be discarded here.", default=True)
    buys: bool | None = described(
        "Buys", FLAG,
        "Whether newly bought units are delivered straight to this location. The top of the network always buys.",
        derived="yes if no location above stocks spares")
    repair_cost_factor: float | None = described(
        "Repair cost factor", NUMBER,
        "Each component's repair cost is multiplied by this factor here. It does not apply to outsourced repairs.",
        default=1, at_least=0)
    extra_repair_days: float | None = described(
        "Extra repair time", NUMBER,
        "This time is added to each component's repair time here. It does not apply to outsourced repairs.",
        unit="days", default=0, at_least=0)
    min_availability: float | None = described(
        "Minimum availability", NUMBER,
        "The availability that every optimised plan must give the systems at this location.",
        unit=SHARE, at_least=0, below=1)
    logistic_delay_hours: float | None = described(
        "Logistic delay", NUMBER,
        "The time that a system waits at each unplanned removal for a technician, or for a spare to be fetched from "
        "the shelf.",
        unit="h", default=0, at_least=0, subject=Subject.OPERATIONAL)
    lending_days: float | None = described(
        "Loan time", NUMBER,
        "The time that a spare takes to arrive here when it is borrowed from a site with the same supplier. A location "
        "without a loan time neither lends nor borrows.",
        unit="days", at_least=0, subject=Subject.LENDING)
    lending_cost: float | None = described(
        "Loan cost", NUMBER, "The cost of borrowing one spare for this location.",
        unit=MONEY, default=0, at_least=0, subject=Subject.LENDING)
    guessed: str | None = _guessed()


@dataclass(frozen=True, slots=True, kw_only=True)
class Component(Row):
    id: str = described(
        "Id", TEXT, "The short, unique name of this position in the indenture tree.",
        required=True, spellings=("component", "component id"))
    parent: str | None = described(
        "Parent", TEXT, "The next higher assembly. Leave it blank for a line replaceable unit (LRU).",
        refers_to="components", spellings=("parent id", "nha", "next higher assembly"))
    quantity: float | None = described(
        "Quantity", NUMBER,
        "The number of units in one parent. For an LRU it is the number in one system, and must be whole if the LRU "
        "fails.",
        default=1, above=0, spellings=("qty", "qty per", "qpa", "aantal", "menge", "anzahl", "quantité"))
    part_number: str | None = described(
        "Part number", TEXT, "Positions with the same part number share one stock of spares.",
        spellings=("pn", "p/n", "part no", "artnr", "artikelnummer", "teilenummer", "référence"))
    mtbf_hours: float | None = described(
        "MTBF", NUMBER,
        "The mean operating time between failures of one unit. It includes the failures that its children cause.",
        unit="h", derived="from the children", at_least=1e-6, spellings=("specified mtbf",))
    never_fails: bool | None = described(
        "Never fails", FLAG,
        "Marks casings, fasteners and bulk material. The component and all below it are left out of the calculation.",
        default=False)
    price: float | None = described(
        "Price", NUMBER, "The price of one spare.",
        unit=MONEY, above=0,
        spellings=("unit price", "unit cost", "cost each", "prijs", "preis", "prix", "prix unitaire"))
    holding_cost_per_year: float | None = described(
        "Holding cost", NUMBER, "The yearly cost of owning one spare.",
        unit=MONEY_PER_YEAR, derived="price × holding rate", above=0)
    repair_cost: float | None = described(
        "Repair cost", NUMBER, "The cost of one repair in your own network, without the child that is replaced.",
        unit=MONEY, at_least=0, spellings=("reparatiekosten", "reparaturkosten", "coût de réparation"))
    repair_days: float | None = described(
        "Repair time", NUMBER, "The turnaround time of a repair in your own network, including waiting and diagnosis.",
        unit="days", at_least=0,
        spellings=("tat", "turnaround", "reparatietijd", "reparaturzeit", "délai de réparation"))
    vendor_repair_cost: float | None = described(
        "Vendor repair cost", NUMBER,
        "The vendor's price for one repair. Without this price, an outsourced location does not repair the component.",
        unit=MONEY, at_least=0)
    vendor_repair_days: float | None = described(
        "Vendor repair time", NUMBER, "The turnaround time of a repair at an outsourced location.",
        unit="days", at_least=0, spellings=("vendor tat",))
    scrap_rate: float | None = described(
        "Scrap rate", NUMBER, "The share of the units taken into repair that turn out to be beyond repair.",
        unit=SHARE, default=0, at_least=0, at_most=1, spellings=("condemnation rate",))
    discard_cost: float | None = described(
        "Discard cost", NUMBER, "The cost of scrapping one unit and buying a new one with all its children.",
        unit=MONEY, derived="the price", at_least=0)
    purchase_days: float | None = described(
        "Purchase time", NUMBER, "The time from ordering a new unit to its delivery.",
        unit="days", at_least=0,
        spellings=("lead time", "procurement lead time", "levertijd", "lieferzeit", "délai de livraison"))
    move_cost: float | None = described(
        "Transport cost", NUMBER, "The cost of sending one failed unit one echelon up.",
        unit=MONEY, default=0, at_least=0, former_label="Move cost")
    replace_hours: float | None = described(
        "Replacement time", NUMBER,
        "The time to find the fault and fit a spare that is at hand. It is the LRU's MTTR on the system.",
        unit="h", default=0, at_least=0, subject=Subject.OPERATIONAL)
    required: int | None = described(
        "Required", WHOLE, "How many units of this LRU a system needs in order to work.",
        derived="the quantity", at_least=1, subject=Subject.REDUNDANCY)
    standby: bool | None = described(
        "Standby", FLAG,
        "Whether only the required units of the LRU run. The other units stand by, and cannot fail meanwhile.",
        default=False, subject=Subject.REDUNDANCY)
    duty: float | None = described(
        "Duty", NUMBER, "The share of the system's usage during which the LRU runs.",
        unit=SHARE, default=1, above=0, subject=Subject.DUTY)
    no_fault_found: float | None = described(
        "No fault found", NUMBER,
        "The share of the LRU's unplanned removals in which no fault is found. Leave it blank if the MTBF that you "
        "entered counts all unplanned removals (an MTBUR).",
        unit=SHARE, default=0, at_least=0, below=1, subject=Subject.DUTY)
    test_cost: float | None = described(
        "Test cost", NUMBER, "The cost of testing one LRU in which no fault is found.",
        unit=MONEY, derived="as for a repair", at_least=0, subject=Subject.DUTY)
    test_days: float | None = described(
        "Test time", NUMBER, "The turnaround time of an LRU in which no fault is found.",
        unit="days", derived="as for a repair", at_least=0, subject=Subject.DUTY)
    overhaul_interval_hours: float | None = described(
        "Overhaul interval", NUMBER,
        "How long the LRU runs between scheduled removals. A repair does not restart the interval.",
        unit="h", at_least=1e-6, subject=Subject.OVERHAULS)
    overhaul_cost: float | None = described(
        "Overhaul cost", NUMBER, "The cost of one overhaul of the LRU.",
        unit=MONEY, derived="as for a repair", at_least=0, subject=Subject.OVERHAULS)
    overhaul_days: float | None = described(
        "Overhaul time", NUMBER, "The turnaround time of one overhaul of the LRU.",
        unit="days", derived="as for a repair", at_least=0, subject=Subject.OVERHAULS)
    owned: int | None = described(
        "Owned spares", WHOLE, "How many spares of this part the whole network already has.",
        default=0, at_least=0, at_most=MOST_SPARES, subject=Subject.OWNED)
    mtbf_source: str | None = described(
        "MTBF source", CHOICE, "Where the MTBF comes from. The settings give each source an error factor.",
        choices=MTBF_SOURCES, subject=Subject.UNCERTAINTY)
    mtbf_error_factor: float | None = _error_factor(
        "MTBF error factor",
        "How far this MTBF may be off. The 95th percentile of the failure rate is the 5th percentile times the square "
        "of this factor. An ordinary run does not use it.",
        derived="the factor of its MTBF source, or else the one in the settings")
    variance_to_mean: float | None = described(
        "Variance-to-mean ratio", NUMBER,
        "The variance of the LRU's removals in a period, divided by their mean. It is 1 if units come off one at a "
        "time, and more if they come off several at a time.",
        default=1, at_least=1, at_most=MOST_RATIO, subject=Subject.LUMPS, spellings=("vmr", "vtmr"))
    order_quantity: int | None = described(
        "Order quantity", WHOLE, "New units are bought in multiples of this number.",
        default=1, at_least=1, at_most=MOST_ORDERED, subject=Subject.ORDER_QUANTITIES,
        spellings=("moq", "minimum order quantity", "order multiple"))
    criticality: float | None = described(
        "Criticality", NUMBER, "The share of the LRU's shortages and replacements that stop the system.",
        unit=SHARE, default=1, at_least=0, at_most=1, subject=Subject.CRITICALITY)
    min_fill_rate: float | None = described(
        "Least fill rate", NUMBER,
        "The share of the LRU's demand that the stock must meet at once, also called the protection level. It holds "
        "wherever the LRU is removed and spares may be held.",
        unit=SHARE, derived="as in the settings", at_least=0, below=1, subject=Subject.FILL_RATES,
        spellings=("protection level",))
    mode: str | None = described(
        "Mode", CHOICE,
        "Turns this row from a part into a mode: one way in which its LRU fails or is removed, with repair decisions "
        "of its own.",
        choices=MODES, subject=Subject.MODES)
    repair_cost_share: float | None = _price_share("Repair cost")
    vendor_repair_cost_share: float | None = _price_share("Vendor repair cost")
    guessed: str | None = _guessed()

    def filled(self, attribute: str) -> Any:
        """Return the entered value or the default, or the amount of a cost that is given as a share of the price."""
        if (value := getattr(self, attribute)) is not None:
            return value
        if attribute in PRICE_SHARES and (share := getattr(self, PRICE_SHARES[attribute])) is not None:
            return None if self.price is None else share * self.price
        return _DEFAULTS[attribute]


_DEFAULTS = {name: item.default for name, item in fields_of(Component).items()}  # Asked for by the hundred thousand.


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource(Row):
    id: str = described(
        "Id", TEXT, "The short, unique name by which other tables refer to this resource.",
        required=True, spellings=("resource",))
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER,
        "The yearly cost of having one unit of the resource. It is paid at each location where one stands.",
        unit=MONEY_PER_YEAR, at_least=0)
    hours_per_year: float | None = described(
        "Hours per year", NUMBER,
        "The hours that one unit of the resource can work in a year. A plan then pays the yearly cost for each unit "
        "that it needs.",
        unit="h/year", derived="unlimited", above=0, subject=Subject.TESTERS)
    max_utilisation: float | None = described(
        "Maximum utilisation", NUMBER, "The share of the resource's hours that a plan may fill with work.",
        unit=SHARE, default=0.85, above=0, below=1, subject=Subject.TESTERS)
    max_units: int | None = _max_units(
        "The most units that a plan may put at each location, such as 1 for a single bench, or 0 for none. "
        "If the resource has no hours per year, one unit serves any load.", "no limit")
    guessed: str | None = _guessed()


@dataclass(frozen=True, slots=True, kw_only=True)
class Need(Row):
    component: str = described(
        "Component", TEXT, "The component that needs the resource.", required=True, refers_to="components")
    resource: str = described(
        "Resource", TEXT, "The resource that the component needs.", required=True, refers_to="resources")
    action: str | None = described(
        "Action", CHOICE, "The action for which the resource is needed.", default="repair", choices=ACTIONS)
    hours: float | None = described(
        "Hours per job", NUMBER,
        "The hours for which one repair, test or overhaul occupies the resource. The repair time includes these hours, "
        "and the wait in the queue is added to it.",
        unit="h", at_least=0, subject=Subject.TESTERS)


@dataclass(frozen=True, slots=True, kw_only=True)
class ResourceSite(Row):
    resource: str = described(
        "Resource", TEXT, "The resource that this row is about.", required=True, refers_to="resources")
    location: str = described(
        "Location", TEXT, "The location at which this row holds.", required=True, refers_to="locations")
    allowed: bool | None = described("Allowed", FLAG, "Whether the resource may stand at this location.", default=True)
    cost_per_year: float | None = described(
        "Yearly cost", NUMBER, "The yearly cost of having one unit of the resource at this location.",
        unit=MONEY_PER_YEAR, derived="the resource's own", at_least=0)
    max_units: int | None = _max_units(
        "The most units that a plan may put at this location, or 0 for none.", "the resource's own")


@dataclass(frozen=True, slots=True, kw_only=True)
class Option(Row):
    component: str = described(
        "Component", TEXT, "The component that this row is about.", required=True, refers_to="components")
    location: str = described(
        "Location", TEXT, "The location at which this row holds.", required=True, refers_to="locations")
    action: str = described("Action", CHOICE, "What is done with a failed unit.", required=True, choices=ACTIONS)
    allowed: bool | None = described(
        "Allowed", FLAG,
        "Whether a plan may take this action here. An option that is not allowed is a non-economic exclusion.",
        derived="from the location and the vendor's quote")
    cost: float | None = described(
        "Cost", NUMBER,
        "The whole cost of this action for one unit. It replaces the cost that is worked out from the other tables.",
        unit=MONEY, derived="from the component and location", at_least=0)
    days: float | None = described(
        "Time", NUMBER,
        "For a repair, this is the repair time. For a move, it is the ship time of a working unit to this location. "
        "For a discard, it is the purchase time, if this location buys.",
        unit="days", derived="from the component and location", at_least=0)
    success: float | None = described(
        "Success", NUMBER,
        "The share of the repairs that this location can do itself. The other units go on to the supplying location.",
        unit=SHARE, default=1, at_least=0, at_most=1)
    reason: str | None = described("Reason", TEXT, "Why the option is excluded or changed.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin(Row):
    """A what-if that binds the optimisers. It holds one of a decision, a stock level and a resource."""

    location: str = described(
        "Location", TEXT, "The location at which the pin holds.", required=True, refers_to="locations")
    component: str | None = described(
        "Component", TEXT, "The component whose decision or stock level is pinned.", refers_to="components")
    action: str | None = described(
        "Action", CHOICE, "The action that must be taken for the failed units that reach this location.",
        choices=ACTIONS)
    quantity: int | None = described(
        "Quantity", WHOLE,
        "The pinned number of spares of the part, or of units of a resource with hours. If the location has a count, "
        "this is the number at each location.",
        at_least=0, at_most=MOST_SPARES, former_label="Spares")
    resource: str | None = described("Resource", TEXT, "The resource that is pinned.", refers_to="resources")
    installed: bool | None = described(
        "Installed", FLAG,
        "Whether the resource stands here. If it does, the plan pays for it even when it is not used.",
        default=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class CostFactors(Row):
    """A cost calculator's inputs: for a resource, for a component's repair, or with neither for the holding rate."""

    resource: str | None = described(
        "Resource", TEXT, "The resource whose yearly cost is worked out from this row.", refers_to="resources")
    component: str | None = described(
        "Component", TEXT, "The component whose repair cost is worked out from this row.", refers_to="components")
    purchase_price: float | None = described(
        "Purchase price", NUMBER, "The price of buying one unit of the resource.", unit=MONEY, default=0, at_least=0)
    life_years: float | None = described(
        "Life", NUMBER, "The number of years over which the price is written off.", unit="years", above=0)
    residual_value: float | None = described(
        "Residual value", NUMBER, "What the resource is still worth at the end of its life.",
        unit=MONEY, default=0, at_least=0)
    residual_share: float | None = described(
        "Residual share", NUMBER, "The share of its price that a spare is still worth at the end of its life.",
        unit=SHARE, default=0, at_least=0, at_most=1)
    cost_of_capital: float | None = described(
        "Cost of capital", NUMBER, "The yearly interest on the money that is tied up.",
        unit=SHARE, default=0, at_least=0)
    risk_rate: float | None = described(
        "Risk", NUMBER, "The yearly cost of insurance, damage and loss, as a share of the price.",
        unit=SHARE, default=0, at_least=0)
    storage_rate: float | None = described(
        "Storage", NUMBER, "The yearly cost of storing a spare, as a share of its price.",
        unit=SHARE, default=0, at_least=0)
    operating_cost_per_year: float | None = described(
        "Operating cost", NUMBER, "The yearly cost of the resource's floor space, power and staff.",
        unit=MONEY_PER_YEAR, default=0, at_least=0)
    maintenance_cost_per_year: float | None = described(
        "Maintenance cost", NUMBER, "The yearly cost of the resource's upkeep and calibration.",
        unit=MONEY_PER_YEAR, default=0, at_least=0)
    labour_hours: float | None = described(
        "Labour", NUMBER, "The hours of work in one repair.", unit="h", default=0, at_least=0)
    labour_rate: float | None = described(
        "Labour rate", NUMBER, "The cost of one hour of work.", unit=f"{MONEY}/h", default=0, at_least=0)
    materials_cost: float | None = described(
        "Materials", NUMBER, "The cost of the materials that one repair uses up.", unit=MONEY, default=0, at_least=0)


@dataclass(frozen=True, slots=True, kw_only=True)
class SystemType(Row):
    id: str = described(
        "Id", TEXT, "The short, unique name by which other tables refer to this system type.",
        required=True, spellings=("system type",))
    planned_downtime: float | None = described(
        "Planned downtime", NUMBER, "The share of the time that a system of this type is in planned maintenance.",
        unit=SHARE, derived="as in the settings", at_least=0, below=1, subject=Subject.OPERATIONAL)
    min_availability: float | None = described(
        "Minimum availability", NUMBER,
        "The mean availability that every optimised plan must give the systems of this type.",
        unit=SHARE, at_least=0, below=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Deployment(Row):
    location: str = described(
        "Location", TEXT, "The location at which the systems run.", required=True, refers_to="locations")
    system_type: str = described(
        "System type", TEXT, "The type of the systems.", required=True, refers_to="system_types")
    systems: int | None = described(
        "Systems", WHOLE,
        "How many systems of this type run at the location. If the location has a count, this is the number at each "
        "location.",
        required=True, at_least=0)
    operating_hours_per_year: float | None = described(
        "Operating hours", NUMBER, "How much each of these systems runs in a year.",
        unit="h/year", derived="as for the location", at_least=0, at_most=8784)


@dataclass(frozen=True, slots=True, kw_only=True)
class Configuration(Row):
    component: str = described(
        "Component", TEXT, "The LRU that this row is about.", required=True, refers_to="components")
    system_type: str = described(
        "System type", TEXT, "The system type for which this row holds.", required=True, refers_to="system_types")
    quantity: int | None = described(
        "Quantity", WHOLE, "The number of units of the LRU in each system of this type. With 0 the LRU is not fitted.",
        derived="the component's quantity", at_least=0)
    required: int | None = described(
        "Required", WHOLE, "How many units of the LRU a system of this type needs in order to work.",
        derived="as for the component, or else all that are fitted", at_least=1, subject=Subject.REDUNDANCY)


SCHEMA = Schema(
    format="lorasp-case", version=3, noun="case",
    settings=Table(name="settings", label="Settings", row_type=Settings,
                   help="The values that hold for the whole case."),
    tables=(
        Table(name="locations", label="Locations", row_type=Location, key=("id",),
              help="The repair network, which is a tree of locations with one location at the top."),
        Table(name="components", label="Components", row_type=Component, key=("id",),
              help="The indenture tree. Rows without a parent are the LRUs."),
        Table(name="resources", label="Resources", row_type=Resource, key=("id",),
              help="The test equipment, tools and adapters that a location needs for its work."),
        Table(name="needs", label="Needs", row_type=Need, key=("component", "resource", "action"),
              help="Which component needs which resource, and for which action."),
        Table(name="resource_sites", label="Resource sites", row_type=ResourceSite, key=("resource", "location"),
              help="The locations at which a resource may not stand, or has another cost or limit."),
        Table(name="options", label="Options", row_type=Option, key=("component", "location", "action"),
              help="The actions that are excluded at a location, or have another cost or time there."),
        Table(name="system_types", label="System types", row_type=SystemType, key=("id",), subject=Subject.SYSTEM_TYPES,
              help="The variants of the system. Systems that are entered in Locations have no type, and are counted "
                   "in addition to the deployments."),
        Table(name="deployments", label="Deployments", row_type=Deployment, key=("location", "system_type"),
              subject=Subject.SYSTEM_TYPES, help="How many systems of each type a location has."),
        Table(name="configurations", label="Configurations", row_type=Configuration, key=("component", "system_type"),
              subject=Subject.SYSTEM_TYPES,
              help="Which LRUs each system type has. An LRU without a row here is in every system, and an LRU with "
                   "rows is in those types only."),
        Table(name="pins", label="Pins", row_type=Pin,
              help="The decisions, stock levels and resources that every optimised plan must keep."),
        Table(name="cost_factors", label="Cost factors", row_type=CostFactors, key=("resource", "component"),
              help="The inputs of the cost calculators. The costs themselves stand in the other tables."),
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
        """Return how far the component's MTBF may be off: its own factor, or else its source's, or else the case's."""
        by_source = f"{component.mtbf_source or 'mtbf'}_error_factor"
        return component.mtbf_error_factor or self.settings.filled(by_source)
