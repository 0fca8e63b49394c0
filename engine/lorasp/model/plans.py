"""Turning a plan's rows into arrays, and naming every breach of the case's rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from lorasp.case.limits import MOST_TESTERS
from lorasp.case.phrases import WORKED_OUT, percentage
from lorasp.case.plan import Decision, NotLent, Plan, Stock
from lorasp.case.problems import InputError, Problem
from lorasp.case.tables import ACTIONS, MOST_SPARES, Case
from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import MOVE, UNDECIDED, Actions, Flags, Ints
from lorasp.model.compiler import ACTION_NUMBERS
from lorasp.model.solution import Solution

CORRECT_THE_ID = "Correct the id, or delete the row."


def solution_of_plan(case: Case, model: Model, plan: Plan, *, lenient: bool = False) -> tuple[Solution, list[Problem]]:
    """Return the plan as arrays, and the rules that it breaks.

    Raises InputError for any fault. With `lenient`, exclusions, barred resources and stock where none is held
    are returned instead, since such a plan can still be calculated.
    """
    faults: list[Problem] = []
    actions, rows = _actions(case, model, plan, faults)
    breaches: list[Problem] = []
    stock = _stock(case, model, plan, faults, breaches)
    units = _units(model, plan, faults, breaches)
    not_lent = _not_lent(case, model, plan, faults)
    chosen = as_choices(actions)
    arrives, possible_outcomes = model.reach(chosen)

    def at(component: int, here: int, message: str, remedy: str) -> Problem:
        name = f"{model.product.ids[component]} / {model.network.ids[here]}"
        row = rows.get((component, here))
        return Problem(table="decisions", row=row, id=name, field="action", message=message, remedy=remedy)

    for component, here in np.argwhere(arrives & (actions == UNDECIDED)).tolist():
        faults.append(at(component, here, "Failed units arrive here but the decision is missing.", "Add one."))
    for component, here, action in np.argwhere(chosen & arrives[:, :, None] & ~model.allowed).tolist():
        if action == MOVE and model.network.parent[here] < 0:
            faults.append(at(component, here, "Nothing can move up from the top.", "Repair or discard it."))
        else:
            message = f"The action '{ACTIONS[action]}' is excluded here."
            breaches.append(at(component, here, message, "Choose another, or allow it in the case."))
    for component, here, resource in _barred_resources(model, possible_outcomes):
        message = f"This needs resource '{resource}', which may not stand here."
        breaches.append(at(component, here, message, "Choose another action, or allow the resource here."))
    solution = Solution(model, actions, stock, units=units, not_lent=not_lent)
    faults += [] if faults else _overloads(solution, plan)
    if faults or (breaches and not lenient):
        raise InputError(faults + breaches)
    return solution, breaches


def as_start(case: Case, model: Model, plan: Plan) -> Solution:
    """Turn the plan of a similar case into arrays, without the rows that this case lacks. It need not be legal."""
    actions, stock = _actions(case, model, plan, [])[0], _stock(case, model, plan, [], [])
    return Solution(model, actions, stock, not_lent=_not_lent(case, model, plan, []))


def _not_lent(case: Case, model: Model, plan: Plan, faults: list[Problem]) -> Flags:
    """Mark the parts that are not lent. A row for a location that supplies no group is true, and so is no fault."""
    not_lent, network = np.zeros(model.pinned_stock.shape, dtype=bool), model.network
    for _, component, here, at in _placed(case, model, "not_lent", plan.not_lent, faults):
        if network.lends[here]:
            remedy = f"Name '{network.ids[network.parent[here]]}', which supplies the group."
            faults.append(at(field="location", message="A part is lent by a whole group or not at all.", remedy=remedy))
        elif component is not None:
            not_lent[model.product.part[component], here] = True
    return not_lent


def _units(model: Model, plan: Plan, faults: list[Problem], breaches: list[Problem]) -> Ints:
    resources, network = model.resources, model.network
    units = np.zeros(resources.cost.shape, dtype=np.int64)
    for row, (name, location, quantity) in enumerate(plan.resources, start=1):
        at = partial(Problem, table="resources", row=row, id=f"{name} / {location}")
        if name not in resources.ids or location not in network.index:
            field = "location" if name in resources.ids else "resource"
            faults.append(at(field=field, message=f"The case has no such {field}.", remedy=CORRECT_THE_ID))
        elif not 0 <= quantity <= MOST_TESTERS or quantity != int(quantity):
            remedy = f"Enter a whole number from 0 to {MOST_TESTERS:,}."
            faults.append(at(field="quantity", message=f"{quantity} is no number of units.", remedy=remedy))
        elif quantity:
            pair = resources.ids.index(name), network.index[location]
            units[pair] += int(quantity)
            if np.isnan(resources.cost[pair]):
                faults.append(at(field="resource", message="It has no yearly cost.", remedy="Enter one in the case."))
            if not resources.allowed[pair]:
                breaches.append(at(field="location", message="It may not stand here.", remedy="Delete the row."))
    return units


def _overloads(solution: Solution, plan: Plan) -> Iterator[Problem]:
    """Yield a problem for testers that cannot keep up with their jobs, and for needed resources set to none."""
    model, testers = solution.model, solution.testers
    rows = {(name, location): row for row, (name, location, _) in enumerate(plan.resources, start=1)}
    for resource, here in np.argwhere(testers.units).tolist():
        names, load = (model.resources.ids[resource], model.network.ids[here]), testers.load[resource, here]
        has = (
            solution.units[resource, here]
            if solution.units is not None and names in rows
            else testers.units[resource, here]
        )
        if load >= has:
            busy = "the plan has none there"
            if has:
                busy = f"its {has:,} would be busy {percentage(load / has, figures=WORKED_OUT)} of the time"
            yield Problem(
                table="resources",
                row=rows.get(names),
                id=" / ".join(names),
                field="quantity",
                message=f"'{names[0]}' at '{names[1]}' is overloaded: {busy}.",
                remedy=f"Give it at least {int(load) + 1:,}, or repair less there.",
            )


def beyond_max_units(solution: Solution) -> Iterator[Problem]:
    """Yield a breach for each 'At most' that is exceeded. It never keeps a plan from being evaluated."""
    resources, units = solution.model.resources, solution.testers.units
    for resource, here in np.argwhere(units > resources.max_units).tolist():
        most = resources.max_units[resource, here]
        yield Problem(
            table="resources",
            id=f"{resources.ids[resource]} / {solution.model.network.ids[here]}",
            message=f"The plan has {units[resource, here]:,} here, and 'At most' is {most:,}.",
            remedy="Raise that limit, or do less of the work here.",
        )


def _barred_resources(model: Model, possible_outcomes: Flags) -> Iterator[tuple[int, int, str]]:
    component, action, resource = model.resources.needs.T
    barred = possible_outcomes[component, :, action] & ~(model.resources.allowed | model.network.outsourced)[resource]
    for need, here in np.argwhere(barred).tolist():
        yield int(component[need]), here, model.resources.ids[resource[need]]


def _placed(
    case: Case, model: Model, table: str, entries: Sequence[Decision | Stock | NotLent], faults: list[Problem]
) -> Iterator[tuple[int, int | None, int, partial[Problem]]]:
    """Yield for each entry with known ids its row, its component, its location and a maker of problems.

    The component is None if it never fails.
    """
    known = {component.id for component in case.components}
    for row, (component, location, *_) in enumerate(entries, start=1):
        at = partial(Problem, table=table, row=row, id=f"{component} / {location}")
        if component not in known:
            faults.append(at(field="component", message="The case has no such component.", remedy=CORRECT_THE_ID))
        elif location not in model.network.index:
            faults.append(at(field="location", message="The case has no such location.", remedy=CORRECT_THE_ID))
        else:
            yield row, model.product.index.get(component), model.network.index[location], at


def _actions(case: Case, model: Model, plan: Plan, faults: list[Problem]) -> tuple[Actions, dict[tuple[int, int], int]]:
    actions = np.full(model.shape, UNDECIDED, dtype=np.int8)
    rows: dict[tuple[int, int], int] = {}
    for row, component, here, at in _placed(case, model, "decisions", plan.decisions, faults):
        name = plan.decisions[row - 1].action
        if name not in ACTION_NUMBERS:
            faults.append(at(field="action", message=f"'{name}' is no action.", remedy="Use repair, discard or move."))
        elif component is not None:
            first = rows.setdefault((component, here), row)
            if first != row and actions[component, here] != ACTION_NUMBERS[name]:
                faults.append(at(field="action", message=f"Row {first} decides otherwise.", remedy="Delete one."))
            actions[component, here] = ACTION_NUMBERS[name]
    return actions, rows


def _stock(case: Case, model: Model, plan: Plan, faults: list[Problem], breaches: list[Problem]) -> Ints:
    stock = np.zeros(model.pinned_stock.shape, dtype=np.int64)
    for row, component, here, problem in _placed(case, model, "stock", plan.stock, faults):
        quantity, at = plan.stock[row - 1].quantity, partial(problem, field="quantity")
        if not 0 <= quantity <= MOST_SPARES or quantity != int(quantity):
            remedy = f"Enter a whole number from 0 to {MOST_SPARES:,}."
            faults.append(at(message=f"{quantity} is no number of spares.", remedy=remedy))
        elif not quantity:
            continue
        elif component is None:
            faults.append(at(message="This component never fails, so it is not stocked.", remedy="Delete the row."))
        elif np.isnan(model.product.holding[model.product.part[component]]):
            faults.append(at(message="This component has no price to stock it at.", remedy="Enter one in the case."))
        else:
            if not model.network.stocks[here]:
                breaches.append(at(message="This location holds no stock.", remedy="Put the spares elsewhere."))
            stock[model.product.part[component], here] += int(quantity)
    return stock
