"""Checks of order quantities and criticality."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lorasp.case.field_checks import problem_at
from lorasp.case.phrases import more_like_it
from lorasp.case.problems import Problem
from lorasp.case.tables import Case, Component


def check_demand(case: Case) -> Iterator[Problem]:
    at = partial(problem_at, case, "components")
    first_ordered: dict[str, Component] = {}
    unprotected = []
    for row, component in enumerate(case.components):
        if component.never_fails:
            continue
        if component.part_number and component.order_quantity is not None:
            first = first_ordered.setdefault(component.part_number, component)
            if first.order_quantity != component.order_quantity:
                message = f"Part '{component.part_number}' is also at '{first.id}', with another order quantity."
                yield at(row, "order_quantity", message, "Make them agree, or leave one blank.")
        least = case.settings.min_fill_rate if component.min_fill_rate is None else component.min_fill_rate
        if component.criticality == 0 and not component.parent and not least:
            unprotected.append(row)
    if unprotected:
        message = "It never stops a system and has no least fill rate, so it gets no spares for its own sake."
        message += more_like_it(unprotected)
        remedy = "Give it a least fill rate, if it is to be stocked."
        yield at(unprotected[0], "criticality", message, remedy, "warning")
