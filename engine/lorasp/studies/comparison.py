"""Two plans side by side: where each component ends, which resources stand where, and the stock."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from lorasp.case.plan import Plan
from lorasp.case.tables import Case
from lorasp.results.evaluation import InstalledResource


class Ending(NamedTuple):
    action: str
    location: str


Endings: TypeAlias = tuple[Ending, ...]


class DecisionPair(NamedTuple):
    component: str
    first: Endings
    second: Endings


def endings_of(plan: Plan) -> dict[str, Endings]:
    """Return where each component is repaired or discarded. Its moves follow from that and from where it is removed."""
    found = defaultdict(list)
    for component, location, action in plan.decisions:
        if action != "move":
            found[component].append(Ending(action, location))
    return {component: tuple(sorted(endings)) for component, endings in found.items()}


def changed_decisions(first: Plan, second: Plan) -> list[DecisionPair]:
    """List the components that the two plans repair or discard differently.

    One that is only removed elsewhere does not count.
    """
    touched = {row.component for row in set(first.decisions) ^ set(second.decisions)}
    one, other = (
        endings_of(Plan(decisions=tuple(row for row in plan.decisions if row.component in touched)))
        for plan in (first, second)
    )
    pairs = (DecisionPair(component, one.get(component, ()), other.get(component, ())) for component in one | other)
    return [pair for pair in pairs if pair.first != pair.second]


def places_of(resources: Iterable[InstalledResource]) -> dict[str, Endings]:
    """Return where each resource stands.

    In place of an action there is "at", or "2 at" where its number is a choice.
    """
    found = defaultdict(list)
    for item in sorted(resources):
        found[item.resource].append(Ending("at" if item.utilisation is None else f"{item.quantity} at", item.location))
    return {resource: tuple(places) for resource, places in found.items()}


def levels_of(case: Case, plan: Plan) -> Counter[tuple[str, str]]:
    """Return the stock at each copy, by part and location.

    Positions that share a part number in `case` are one part.
    """
    parts = {component.id: component.part_number for component in case.components}
    levels: Counter[tuple[str, str]] = Counter()
    for component, location, quantity in plan.stock:
        levels[parts.get(component) or component, location] += quantity
    return levels


def places_in_words(places: Endings) -> str:
    if any(place.action != "at" for place in places):
        return ", ".join(" ".join(place) for place in places)
    return f"at {', '.join(place.location for place in places)}" if places else "not installed"


def resource_changes(first: Sequence[InstalledResource], second: Sequence[InstalledResource]) -> list[str]:
    """Say which resources are installed, moved or removed, and which testers change in number."""
    if [(*item[:2], item.quantity) for item in first] == [(*item[:2], item.quantity) for item in second]:
        return []  # This is the quick way out for most neighbours on a frontier, which is redrawn as it grows.
    one, other, changes = places_of(first), places_of(second), []
    for resource in one | other:
        before, after = ([place.location for place in side.get(resource, ())] for side in (one, other))
        gone = ", ".join(place for place in before if place not in after)
        come = ", ".join(place for place in after if place not in before)
        if gone and come:
            changes.append(f"{resource} moves from {gone} to {come}")
        elif gone or come:
            changes.append(f"{resource} is installed at {come}" if come else f"{resource} is removed from {gone}")
    numbers = {item[:2]: item.quantity for item in first}
    for item in second:
        if (number := numbers.get(item[:2], item.quantity)) != item.quantity:
            changes.append(f"{item.resource} at {item.location} goes from {number} to {item.quantity}")
    return changes
