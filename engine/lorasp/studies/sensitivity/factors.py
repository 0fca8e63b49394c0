"""The inputs that a sensitivity study varies, and a case with one of them scaled."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

from lorasp.case.causes import CAUSES, COST_FIELDS, DAYS_FIELDS, Cause
from lorasp.case.editing.references import with_rows
from lorasp.case.fields import fields_of
from lorasp.case.modes import FIELDS_OF_MODE, with_modes_filled_in
from lorasp.case.problems import InputError, Problem, refusal
from lorasp.case.subjects import Subject, subjects_used
from lorasp.case.systems import Group, groups_of
from lorasp.case.tables import HOURS_PER_YEAR, PRICE_SHARES, Case, Component, Option
from lorasp.case.trees import copies_of, failing_rows, failures_per_hour, rate_of_children, tree_of

Ids: TypeAlias = Collection[str]

HIGHEST_SHARE = 0.99  # A share that must stay below 1 is scaled up to this at most.


@dataclass(frozen=True, slots=True)
class Variation:
    """One factor, for the rows with these ids or else for all."""

    factor: str
    rows: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        chosen = ", ".join(self.rows) if len(self.rows) <= 3 else f"{len(self.rows)} rows"
        return f"{FACTORS[self.factor].label} ({chosen})" if self.rows else FACTORS[self.factor].label


class Factor(NamedTuple):
    """An input that can be varied, with the function that scales it for the selected rows."""

    label: str
    table: str  # The table whose rows can be selected.
    help: str
    apply: Callable[[Case, Ids, float], Case]
    # Where rounding or a ceiling keeps a scale from being met, this gives the amount that a group of systems
    # contributes.
    amount: Callable[[Group], float] | None = None
    subject: str = ""  # The factor has an effect only in cases that use this feature.


def check_variation(case: Case, variation: Variation) -> None:
    if variation.factor not in FACTORS:
        raise refusal(f"'{variation.factor}' cannot be varied.", f"Choose from {', '.join(FACTORS)}.")
    table = FACTORS[variation.factor].table
    known = {row.id for row in case.rows(table)}
    if unknown := [name for name in variation.rows if name not in known]:
        remedy = f"Select {variation.factor} by the ids of this table."
        raise InputError(Problem(table=table, message=f"There is no '{name}'.", remedy=remedy) for name in unknown)


def factors_for(case: Case) -> list[str]:
    used = ("", *subjects_used(case))
    return [name for name, factor in FACTORS.items() if factor.subject in used]


def scaled(case: Case, variation: Variation, scale: float) -> Case:
    factor, ids = FACTORS[variation.factor], _selected(case, variation)
    return factor.apply(_with_own_figures(case, ids) if factor.table == "components" else case, ids, scale)


def reached_scale(case: Case, variation: Variation, scale: float) -> float:
    """Return the scale that `scaled` really gives: fleets are whole, and a year has only so many hours."""
    amount, ids = FACTORS[variation.factor].amount, variation.rows or {place.id for place in case.locations}
    if amount is None:
        return scale
    before = _fleet_total(case, ids, amount)
    return _fleet_total(scaled(case, variation, scale), ids, amount) / before if before else 1.0


def _selected(case: Case, variation: Variation) -> set[str]:
    """Return the ids of the rows to vary.

    The positions of a common part change together, and so do an LRU and its modes.
    """
    table = FACTORS[variation.factor].table
    ids = set(variation.rows or (row.id for row in case.rows(table)))
    if table == "components":
        parts = {row.part_number for row in case.components if row.id in ids and row.part_number}
        ids |= {row.id for row in case.components if row.part_number in parts}
        ids |= {row.id for row in case.components if row.mode and row.parent in ids}
    return ids


def _with_own_figures(case: Case, ids: Ids) -> Case:
    """Give a mode that is varied without its LRU its own repair figures, in place of the LRU's."""
    if not (alone := {row.id for row in case.components if row.mode and row.id in ids and row.parent not in ids}):
        return case
    filled = with_modes_filled_in(case)
    components = (
        replace(row, **{name: getattr(whole, name) for name in FIELDS_OF_MODE[row.mode]})
        if row.mode and row.id in alone
        else row
        for row, whole in zip(case.components, filled.components, strict=True)
    )
    options = (
        *(row for row in case.options if row.component not in alone or row.action != "repair"),
        *(row for row in filled.options if row.component in alone and row.action == "repair"),
    )
    return replace(case, components=tuple(components), options=options)


def _fleet_total(case: Case, ids: Ids, amount: Callable[[Group], float]) -> float:
    copies = copies_of(case.locations)
    return sum(copies.get(group.location, 0) * amount(group) for group in groups_of(case) if group.location in ids)


def _times(
    rows: Iterable[Any],
    chosen: Callable[[Any], bool],
    attributes: tuple[str, ...],
    scale: float,
    most: float = math.inf,
) -> Any:
    """Return the rows, with the entered values of the chosen ones multiplied."""
    return tuple(
        replace(
            row, **{name: min(value * scale, most) for name in attributes if (value := getattr(row, name)) is not None}
        )
        if chosen(row)
        else row
        for row in rows
    )


def _of_components(attributes: tuple[str, ...], action: str, override: str) -> Callable[[Case, Ids, float], Case]:
    def apply(case: Case, ids: Ids, scale: float) -> Case:
        return replace(
            case,
            components=_times(case.components, lambda row: row.id in ids, attributes, scale),
            options=_times(case.options, lambda row: row.component in ids and row.action == action, (override,), scale),
        )

    return apply


def _failure_rates(case: Case, ids: Ids, scale: float) -> Case:
    """Scale the failure rates.

    A selected component takes its descendants along, and its extra failures count for the assemblies above.
    """
    components, tree = list(case.components), tree_of(case.components)
    failing, before = failing_rows(components, tree), failures_per_hour(components, tree)
    inside: set[int] = set()
    for row in failing:
        if components[row].id in ids or tree.parent[row] in inside:
            inside.add(row)
    after = list(before)
    for row in reversed(failing):
        old, new = (rate_of_children(components, tree, rates, row) for rates in (before, after))
        if row in inside:
            after[row] *= scale
        elif new != old:
            modes = [child for child in tree.children[row] if components[child].mode]
            taken, more = (sum(rates[mode] for mode in modes) for rates in (before, after))
            # The share of the parts' failures that count.
            counted = min(1, (before[row] - taken) / (old - taken)) if old > taken else 1
            after[row] += (more - taken) + ((new - more) - (old - taken)) * counted
        if components[row].mtbf_hours and after[row] != before[row]:
            components[row] = replace(components[row], mtbf_hours=1 / after[row])
    return replace(case, components=tuple(components))


def _repair_times(case: Case, ids: Ids, scale: float) -> Case:
    apply = _of_components(("repair_days", "vendor_repair_days", *DAYS_FIELDS), "repair", "days")
    if len(ids) == len(case.components):
        locations = _times(case.locations, lambda _: True, ("extra_repair_days",), scale)
        return replace(apply(case, ids, scale), locations=locations)
    # A location's extra time also holds for components that are not selected, so the sum becomes an override.
    options = {(option.component, option.location, option.action): option for option in case.options}
    for place in (place for place in case.locations if place.extra_repair_days and not place.outsourced):
        for component in (row for row in case.components if row.id in ids and row.repair_days is not None):
            key = (component.id, place.id, "repair")
            option = options.get(key) or Option(component=component.id, location=place.id, action="repair")
            if option.days is None:
                options[key] = replace(option, days=component.filled("repair_days") + place.extra_repair_days)
    return apply(replace(case, options=tuple(options.values())), ids, scale)


_purchase_times = _of_components(("purchase_days",), "discard", "days")


def _transport_times(case: Case, ids: Ids, scale: float) -> Case:
    return replace(
        case,
        locations=_times(
            case.locations, lambda row: row.id in ids, ("ship_days", "return_days", "lending_days"), scale
        ),
        options=_times(case.options, lambda row: row.location in ids and row.action == "move", ("days",), scale),
    )


def _all_times(case: Case, ids: Ids, scale: float) -> Case:
    case = _purchase_times(_repair_times(case, ids, scale), ids, scale)
    everywhere = {place.id for place in case.locations}
    return _transport_times(case, everywhere, scale) if len(ids) == len(case.components) else case


def _resource_costs(case: Case, ids: Ids, scale: float) -> Case:
    return replace(
        case,
        resources=_times(case.resources, lambda row: row.id in ids, ("cost_per_year",), scale),
        resource_sites=_times(case.resource_sites, lambda row: row.resource in ids, ("cost_per_year",), scale),
    )


def _fleet_size(case: Case, ids: Ids, scale: float) -> Case:
    """Scale the fleet.

    Twelve ships with one system each become more ships; one base with twelve systems gets more systems.
    """
    suppliers = {place.parent for place in case.locations}
    systems: Counter[str] = Counter()
    for group in groups_of(case):
        systems[group.location] += group.systems
    ends = (place for place in case.locations if place.parent and place.id not in suppliers)
    by_count = {place.id for place in ends if place.filled("count") > systems[place.id] > 0}

    def resized(row: Any, place: str, name: str) -> Any:
        value = row.filled(name)
        is_varied = value and place in ids and (name == "count") == (place in by_count)
        return replace(row, **{name: max(1, int(value * scale + 0.5))}) if is_varied else row

    locations = tuple(resized(resized(row, row.id, "count"), row.id, "systems") for row in case.locations)
    deployments = tuple(resized(row, row.location, "systems") for row in case.deployments)
    return replace(case, locations=locations, deployments=deployments)


def _usage(case: Case, ids: Ids, scale: float) -> Case:
    in_hours = case.settings.filled("usage_unit") == "hours"
    operating = {group.location for group in groups_of(case) if group.location in ids}

    def used(row: Any, place: str, usual: float | None = None) -> Any:
        usage = usual if row.operating_hours_per_year is None else row.operating_hours_per_year
        if usage is None or place not in operating:
            return row
        most = max(usage, HOURS_PER_YEAR) if in_hours else math.inf
        return replace(row, operating_hours_per_year=min(usage * scale, most))

    locations = tuple(used(row, row.id, HOURS_PER_YEAR if in_hours else None) for row in case.locations)
    return replace(case, locations=locations, deployments=tuple(used(row, row.location) for row in case.deployments))


def _of_field(
    table: str, attribute: str, most: float = math.inf, key: str = "id"
) -> Callable[[Case, Ids, float], Case]:
    def apply(case: Case, ids: Ids, scale: float) -> Case:
        rows = _times(case.rows(table), lambda row: getattr(row, key) in ids, (attribute,), scale, most)
        return with_rows(case, table, rows)

    return apply


def _of_cause(cause: Cause) -> Factor:
    field = fields_of(Component)[cause.amount_field]
    apply = _of_field("components", field.attribute, HIGHEST_SHARE if field.below == 1 else math.inf)
    return Factor(cause.label, "components", cause.help, apply, subject=field.subject)


def _owned_spares(case: Case, ids: Ids, scale: float) -> Case:
    rows = (replace(r, owned=int(r.owned * scale + 0.5)) if r.owned and r.id in ids else r for r in case.components)
    return replace(case, components=tuple(rows))


def _planned_downtime(case: Case, ids: Ids, scale: float) -> Case:
    """Scale the planned downtime.

    A selected type that has the settings' figure gets its own; without a selection the settings' is scaled.
    """
    usual, is_all = case.settings.planned_downtime, len(ids) == len(case.system_types)
    kinds = (
        replace(row, planned_downtime=usual) if row.id in ids and row.planned_downtime is None else row
        for row in case.system_types
    )
    (settings,) = _times([case.settings], lambda _: is_all, ("planned_downtime",), scale, HIGHEST_SHARE)
    case = replace(case, settings=settings, system_types=tuple(kinds))
    return _of_field("system_types", "planned_downtime", HIGHEST_SHARE)(case, ids, scale)


# fmt: off
FACTORS = {
    "failure-rates": Factor(
        "Failure rates", "components", "Scales 1 / MTBF. A selected component takes the items inside it along.",
        _failure_rates),
    "prices": Factor(
        "Prices", "components", "Scales prices, holding and discard costs, and the costs that are a share of a price.",
        _of_components(("price", "holding_cost_per_year", "discard_cost"), "discard", "cost")),
    "repair-costs": Factor(
        "Repair costs", "components", "Scales the cost of your own and vendors' repairs, and of tests and overhauls.",
        _of_components((*PRICE_SHARES, *PRICE_SHARES.values(), *COST_FIELDS), "repair", "cost")),
    "times": Factor(
        "All times", "components", "Scales repair and purchase times. With all components, it scales transport too.",
        _all_times),
    "repair-times": Factor(
        "Repair times", "components", "Scales the time of your own and vendors' repairs, and of tests and overhauls.",
        _repair_times),
    "purchase-times": Factor(
        "Purchase times", "components", "Scales the time from ordering a new unit to its delivery.", _purchase_times),
    "transport-times": Factor(
        "Transport times", "locations", "Scales ship, return and loan times.", _transport_times),
    "resource-costs": Factor(
        "Resource costs", "resources", "Scales the yearly cost of a resource at every location.", _resource_costs),
    "fleet-size": Factor(
        "Fleet size", "locations", "Scales the systems at each site, or the number of sites where that is larger.",
        _fleet_size, lambda group: group.systems),
    "usage": Factor(
        "Usage", "locations", "Scales the yearly usage. Operating hours stop at the 8,760 of a year.",
        _usage, lambda group: group.systems * (group.usage or 0)),
    "replacement-times": Factor(
        "Replacement times", "components", "Scales the time to find the fault and fit a spare.",
        _of_field("components", "replace_hours"), subject=Subject.OPERATIONAL),
    "logistic-delays": Factor(
        "Logistic delays", "locations", "Scales the wait for a technician, or for a spare that is in stock.",
        _of_field("locations", "logistic_delay_hours"), subject=Subject.OPERATIONAL),
    "planned-downtime": Factor(
        "Planned downtime", "system_types", "Scales the share of time in planned maintenance, up to 99%.",
        _planned_downtime, subject=Subject.OPERATIONAL),
    "duty": Factor(
        "Duty", "components", "Scales the share of the usage during which an LRU runs, where one is entered.",
        _of_field("components", "duty"), subject=Subject.DUTY),
    **{cause.label.lower().replace(" ", "-"): _of_cause(cause) for cause in CAUSES.values()},
    "owned-spares": Factor(
        "Owned spares", "components", "Scales the number of owned spares, and rounds it to whole spares.",
        _owned_spares, subject=Subject.OWNED),
    "tester-hours": Factor(
        "Hours per job", "resources", "Scales the hours for which each job occupies a tester.",
        _of_field("needs", "hours", key="resource"), subject=Subject.TESTERS),
}
# fmt: on
USUAL_FACTORS = ("failure-rates", "prices", "repair-costs", "times", "resource-costs", "fleet-size", "usage")
