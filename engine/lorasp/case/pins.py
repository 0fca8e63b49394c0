"""Says when two pins fix the same thing, and checks the pins."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial

from lorasp.case import limits
from lorasp.case.field_checks import problem_at
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import Case, Pin, Resource, ResourceSite


def pin_subjects(case: Case) -> Callable[[Pin], Hashable]:
    """Return a function that says what a pin fixes. The positions of a common part share one stock, and so one pin."""
    parts = {component.id: component.part_number for component in case.components if component.part_number}

    def subject(pin: Pin) -> Hashable:
        if pin.resource is not None:
            return pin.location, pin.resource
        part = parts.get(pin.component or "") if pin.quantity is not None else None
        return pin.location, pin.quantity is None, part, None if part else pin.component

    return subject


def check_pins(case: Case) -> Iterator[Problem]:
    at, subject = partial(problem_at, case, "pins"), pin_subjects(case)
    without_stock = {place.id for place in case.locations if not place.filled("stocks_spares")}
    resources = {resource.id: resource for resource in case.resources}
    sites = {(site.resource, site.location): site for site in case.resource_sites}
    first: dict[Hashable, int] = {}
    for row, pin in enumerate(case.pins):
        held = [pin.action is not None, pin.quantity is not None and pin.resource is None, pin.resource is not None]
        if sum(held) != 1 or (pin.component is None) == (pin.resource is None):
            remedy = "Give a component with an action or with spares, or else a resource."
            yield at(row, "component", "A pin holds exactly one thing.", remedy)
            continue
        if (earlier := first.setdefault(subject(pin), row)) != row:
            message = f"Row {earlier + 1} pins the same thing."
            yield at(row, "location", message, "Delete one of the two.", fixes=(Fix.DELETE,))
        if pin.quantity and pin.component and pin.location in without_stock:
            remedy = "Delete the pin, or let it stock spares."
            yield at(row, "quantity", "This location holds no stock.", remedy, fixes=(Fix.DELETE,))
        if pin.resource:
            site = sites.get((pin.resource, pin.location), ResourceSite())
            yield from _pinned_resource(pin, resources.get(pin.resource), site, partial(at, row))


def _pinned_resource(
    pin: Pin, resource: Resource | None, site: ResourceSite, at: Callable[..., Problem]
) -> Iterator[Problem]:
    if pin.quantity is not None:
        if pin.installed is not None and pin.installed != (pin.quantity > 0):
            yield at("quantity", "The quantity and Installed contradict each other.", "Clear one of them.")
        elif pin.quantity > 1 and resource and resource.hours_per_year is None:
            message = "This resource has no hours per year, so one unit serves any load."
            yield at("quantity", message, "Give it hours, or clear the quantity.", fixes=(Fix.CLEAR,))
        elif pin.quantity > limits.MOST_TESTERS:
            yield at("quantity", "That is too many units.", f"Enter at most {limits.MOST_TESTERS:,}.")
    if pin.filled("installed") and pin.quantity != 0:
        most = resource.max_units if resource and site.max_units is None else site.max_units
        if site.allowed is False:
            remedy = "Delete the pin, or allow it here."
            yield at("resource", "The resource may not stand here.", remedy, fixes=(Fix.DELETE,))
        elif most is not None and (units := pin.quantity or 1) > most:
            message = f"This pins {units:,} of '{pin.resource}' at '{pin.location}', where 'At most' is {most:,}."
            yield at("quantity", message, "Pin fewer, or raise that limit.", fixes=(Fix.DELETE,))
