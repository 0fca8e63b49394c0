"""Checks of the modes: where they lie, what they have, and their shares of the LRU's failures."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from lorasp.case.causes import CAUSES
from lorasp.case.field_checks import problem_at
from lorasp.case.fields import fields_of
from lorasp.case.modes import CAUSE_NAMES, FAILURE, FIELDS_OF_MODE, IN_PLACE
from lorasp.case.phrases import WORKED_OUT, percentage
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import Case, Component
from lorasp.case.trees import RATE_ROUNDING, Tree, failing_rows, failures_left, failures_per_hour, tree_of


def check_modes(case: Case) -> Iterator[Problem]:
    components = case.components
    if not any(component.mode for component in components):
        return
    tree, at = tree_of(components), partial(problem_at, case, "components")
    failing, rates = set(failing_rows(components, tree)), failures_per_hour(components, tree)
    for row in tree.order:
        component, above = components[row], components[tree.parent[row]]
        if tree.depth[row] and above.mode in FIELDS_OF_MODE and above.mode != FAILURE and not component.mode:
            message = f"Only a failure mode has parts under it, and '{above.id}' is of the kind '{above.mode}'."
            yield at(row, "parent", message, "Put this under the LRU, or under a failure mode.")
        if component.mode not in FIELDS_OF_MODE:
            continue
        if tree.depth[row] == 0:
            yield at(row, "mode", "A mode belongs to an LRU, and this has no parent.", "Name its LRU, or clear this.")
        elif tree.depth[row] > 1:
            message = f"A mode lies right under an LRU, and '{above.id}' is {'a mode' if above.mode else 'a child'}."
            yield at(row, "parent", message, "Put it under the LRU, or clear its mode to make it a part.")
        else:
            yield from _fields(case, row, above)
    for lru in (row for row in tree.order if tree.depth[row] == 0 and row in failing):
        if modes := [row for row in tree.children[lru] if components[row].mode and row in failing]:
            yield from _shares(case, tree, rates, lru, modes)
            yield from _causes(case, lru, modes)
    yield from _other_tables(case)


def _fields(case: Case, row: int, lru: Component) -> Iterator[Problem]:
    mode, at = case.components[row], partial(problem_at, case, "components", row)
    own, cause = FIELDS_OF_MODE[mode.mode or ""], CAUSES.get(mode.mode or "")
    for name, field in fields_of(Component).items():
        if name in own or getattr(mode, name) in (None, "", field.default):
            continue
        if name not in FIELDS_OF_MODE[FAILURE]:
            message = f"A mode is no part and has no '{field.label}' of its own: its units are those of '{lru.id}'."
            yield at(name, message, "Clear it, or enter it for the LRU.", fixes=(Fix.CLEAR,))
        elif cause and name == "mtbf_hours":
            label = fields_of(Component)[cause.amount_field].label
            message = f"This mode's rate follows from '{label}' of '{lru.id}'."
            yield at(name, message, "Clear it, and enter that.", fixes=(Fix.CLEAR,))
        else:
            message = f"{CAUSE_NAMES[mode.mode or '']} have no '{field.label}', so it is ignored."
            yield at(name, message, "Clear it.", "warning", fixes=(Fix.CLEAR,))


def _shares(case: Case, tree: Tree, rates: list[float], lru: int, modes: list[int]) -> Iterator[Problem]:
    at, whole = partial(problem_at, case, "components", lru, "mtbf_hours"), rates[lru]
    taken = sum(rates[row] for row in modes)
    if taken > whole * (1 + RATE_ROUNDING):
        message = f"The shares of its modes add up to {percentage(taken / whole, figures=WORKED_OUT)} of its failures."
        yield at(message, "Lower a mode's share by raising its MTBF, or clear this MTBF to take theirs.")
    elif not failures_left(case.components, tree, rates, lru):
        parts = [row for row in tree.children[lru] if rates[row] and row not in modes]
        if parts:
            message = f"Its modes take all its failures, and leave none for its child '{case.components[parts[0]].id}'."
            yield at(message, "Put the child under a failure mode, or clear this MTBF to take the sum.")


def _causes(case: Case, lru_row: int, modes: list[int]) -> Iterator[Problem]:
    at, lru, fields = partial(problem_at, case, "components"), case.components[lru_row], fields_of(Component)
    for name, cause in CAUSES.items():
        first, *others = [row for row in modes if case.components[row].mode == name] or [-1]
        if first < 0:
            continue
        mode = case.components[first]
        for row in others:
            message = f"'{mode.id}' already routes the {cause.work}s of '{lru.id}'."
            yield at(row, "mode", message, "Delete one of the two.")
        costs = {mode.repair_cost, mode.repair_cost_share, getattr(lru, cause.cost_field)}
        if not getattr(lru, cause.amount_field):
            message = f"'{lru.id}' has no '{fields[cause.amount_field].label}', so no unit takes this mode."
            yield at(first, "mode", message, "Enter that for the LRU, or delete the mode.", "warning")
        elif cause.is_found_by_test and costs == {None}:
            message = "Every unplanned removal is tested to find these units, and the cost of a test is blank."
            remedy = f"Enter it here, or as '{fields[cause.cost_field].label}' of the LRU."
            yield at(first, "repair_cost", message, remedy)


def _other_tables(case: Case) -> Iterator[Problem]:
    modes = {row.id: row for row in case.components if row.mode and row.parent}
    for table in ("needs", "options", "pins"):
        for row, entry in enumerate(case.rows(table)):
            if (mode := modes.get(entry.component)) is None:
                continue
            if table == "pins" and entry.quantity is not None:
                message = f"A mode has no stock of its own: it uses the spares of '{mode.parent}'."
                yield problem_at(case, table, row, "component", message, "Pin the LRU's stock.")
            elif mode.mode == IN_PLACE:
                message = "A repair in place takes no unit off, so this is ignored."
                yield problem_at(
                    case, table, row, "component", message, "Delete the row.", "warning", fixes=(Fix.DELETE,)
                )
