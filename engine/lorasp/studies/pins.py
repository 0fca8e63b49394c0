"""What-ifs: a case with a decision, a stock level or a resource fixed. Each change returns a new case."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lorasp.case.modes import modes_by_lru
from lorasp.case.pins import pin_subjects
from lorasp.case.plan import Decision
from lorasp.case.tables import Case, Option, Pin
from lorasp.results.columns import LOCATION, NAME, component_names
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.number_formats import counted


def with_pins(case: Case, pins: Iterable[Pin]) -> Case:
    """Add pins to the case. A new pin takes the place of one that fixes the same thing."""
    subject = pin_subjects(case)
    new = {subject(pin): pin for pin in pins}
    return replace(case, pins=(*(pin for pin in case.pins if subject(pin) not in new), *new.values()))


def without_pins(case: Case, *, component: str | None = None, resource: str | None = None) -> Case:
    """Remove the pins on one component's decisions or on one resource. With neither given, all pins are removed."""

    def freed(pin: Pin) -> bool:
        if component is not None:
            return pin.component == component and pin.action is not None
        return resource is None or pin.resource == resource

    return replace(case, pins=tuple(pin for pin in case.pins if not freed(pin)))


def excluding(case: Case, decisions: Iterable[Decision]) -> Case:
    """Exclude these decisions, keeping any cost or time that the case gives them.

    An LRU's modes stay as free as they are.
    """
    allowed, modes = dict.fromkeys(decisions, False), modes_by_lru(case)
    if inherited := [each._replace(component=mode.id) for each in allowed for mode in modes.get(each.component, ())]:
        from lorasp.model.compiler import ACTION_NUMBERS, build_model  # It is slow to import.

        model = build_model(case)
        for each in inherited:
            if (row := model.product.index.get(each.component)) is not None and not model.product.is_in_place[row]:
                cell = row, model.network.index[each.location], ACTION_NUMBERS[each.action]
                allowed.setdefault(each, bool(model.allowed[cell]))
    options = {Decision(option.component, option.location, option.action): option for option in case.options}
    for decision, is_allowed in allowed.items():
        options[decision] = replace(options.get(decision) or Option(**decision._asdict()), allowed=is_allowed)
    return replace(case, options=tuple(options.values()))


def pins_table(case: Case) -> DataTable:
    def what(pin: Pin) -> str:
        if pin.resource:
            number = "" if pin.quantity is None else f"{pin.quantity:,} "
            return f"{number}installed" if pin.filled("installed") else "not installed"
        spares = None if pin.quantity is None else counted(pin.quantity, "spare")
        return ", ".join(filter(None, (pin.action, spares)))

    components, resources = component_names(case), {row.id: row.name for row in case.resources}
    rows = [
        (item, (resources if pin.resource else components).get(item), pin.location, what(pin))
        for pin in case.pins
        for item in [pin.resource or pin.component or ""]
    ]
    columns = (Column("Component or resource"), NAME, LOCATION, Column("Pinned to"))
    return without_blank_columns(DataTable("Pins", columns, rows, "These choices were fixed by hand."))
