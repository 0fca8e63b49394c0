"""Checks of the indenture tree, the network, the common parts and the options."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from lorasp.case import limits
from lorasp.case.causes import CAUSES, COST_FIELDS, DAYS_FIELDS, INTERVAL_FIELDS
from lorasp.case.field_checks import problem_at
from lorasp.case.phrases import WORKED_OUT, figure
from lorasp.case.pins import check_pins
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import Case
from lorasp.case.trees import (
    RATE_ROUNDING,
    Tree,
    failing_rows,
    failures_left,
    failures_per_hour,
    rate_of_children,
    tree_of,
)

CHECK_IT = "Check that this is meant."
REPAIR_DATA = (
    *("repair_cost", "repair_days", "vendor_repair_cost", "vendor_repair_days"),
    *("scrap_rate", "discard_cost", "purchase_days"),
)
REPAIR_DATA_OF_LRUS = (*INTERVAL_FIELDS, *COST_FIELDS, *DAYS_FIELDS)


def check_structure(case: Case) -> Iterator[Problem]:
    network, product = tree_of(case.locations), tree_of(case.components)
    yield from _shape(case, "locations", network, limits.MOST_ECHELONS, "echelons")
    yield from _shape(case, "components", product, limits.MOST_INDENTURES, "indenture levels")
    yield from _product(case, product)
    yield from _reliability(case, product)
    yield from _network(case, network)
    yield from _common_parts(case, product)
    yield from _options(case)
    yield from check_pins(case)


def _shape(case: Case, table: str, tree: Tree, most_levels: int, levels: str) -> Iterator[Problem]:
    at = partial(problem_at, case, table)
    seen = set(tree.order)
    for start in tree.index.values():
        path, row = {}, start
        while row >= 0 and row not in seen:
            seen.add(row)
            path[row] = case.rows(table)[row].id
            row = tree.parent[row]
        if row in path:
            loop = list(path.values())[list(path).index(row) :]
            names = " → ".join([*loop[:8], *["…"] * (len(loop) > 8), loop[0]])
            yield at(row, "parent", f"The parents form a loop: {names}.", "Give one of them another parent.")
    for row in tree.order:
        if tree.depth[row] == most_levels:
            yield at(row, "parent", f"This lies deeper than {most_levels} {levels}.", "Take out a level above.")
            break


def _network(case: Case, tree: Tree) -> Iterator[Problem]:
    at = partial(problem_at, case, "locations")
    if not case.locations:
        remedy = "Say where the systems run and who supplies them."
        yield Problem(table="locations", message="There is no network yet.", remedy=remedy, step="enter the network")
        return
    tops = [row for row in tree.order if tree.parent[row] < 0]
    for row in tops[1:]:
        first = case.locations[tops[0]].id
        yield at(row, "parent", f"The network has one top, and '{first}' is it.", "Say what supplies this one.")
    for row, place in enumerate(case.locations):
        if place.buys is False and not place.parent:
            yield at(
                row, "buys", "The top always buys, so this is ignored.", "Clear it.", "warning", fixes=(Fix.CLEAR,)
            )


def _product(case: Case, tree: Tree) -> Iterator[Problem]:
    if not (components := case.components):
        remedy = "List the LRUs of one system, each with its MTBF, price and repair figures."
        yield Problem(table="components", message="There is no product yet.", remedy=remedy, step="enter the product")
    elif all(component.never_fails for component in components) or (tree.order and not failing_rows(components, tree)):
        yield Problem(table="components", message="No component fails.", remedy="Add an LRU with an MTBF.")


def _reliability(case: Case, tree: Tree) -> Iterator[Problem]:
    at = partial(problem_at, case, "components")
    components, unit = case.components, case.schema.table("components").field("mtbf_hours").unit
    failing, rates = set(failing_rows(components, tree)), failures_per_hour(components, tree)
    with_rate = {row for row in failing if components[row].mode not in CAUSES}
    for row in tree.order:
        component = components[row]
        if row not in failing:
            if component.mtbf_hours is not None and not component.never_fails:
                message = "It has an MTBF but lies under a component that never fails."
                yield at(
                    row, "mtbf_hours", message, "Clear the MTBF, or unmark the assembly above.", fixes=(Fix.CLEAR,)
                )
            continue
        if component.mtbf_hours is None and row in with_rate and not with_rate.intersection(tree.children[row]):
            blank = partial(at, row, "mtbf_hours", "The MTBF is blank and no child fails.")
            if component.mode:
                yield blank("Enter the MTBF, or its share of the LRU's failures.")
            else:
                yield blank("Enter the MTBF, or mark it as never failing.", fixes=(Fix.NEVER_FAILS,))
        if tree.parent[row] < 0 and component.filled("quantity") % 1 > 0:
            yield at(row, "quantity", "An LRU that fails comes in whole units.", "Enter a whole number.")
        of_children = rate_of_children(components, tree, rates, row)
        if of_children > rates[row] * (1 + RATE_ROUNDING) and failures_left(components, tree, rates, row):
            below = "children and modes" if any(components[child].mode for child in tree.children[row]) else "children"
            theirs = figure(1 / of_children, component.mtbf_hours, figures=WORKED_OUT)
            message = f"Its {below} together fail more often (MTBF {theirs} {unit}) than it does."
            yield at(row, "mtbf_hours", message, "Lower this MTBF, or clear it to take theirs.", "warning")


def _common_parts(case: Case, tree: Tree) -> Iterator[Problem]:
    at = partial(problem_at, case, "components")
    components, failing = case.components, failing_rows(case.components, tree)
    positions = defaultdict(list)
    for row in failing:
        if (number := components[row].part_number) and not components[row].mode:
            positions[number].append(row)
    common = {number: rows for number, rows in positions.items() if len(rows) > 1}
    if not common:
        return
    fails = set(failing)
    needs, options = defaultdict(set), defaultdict(set)
    for need in case.needs:
        needs[need.component].add((need.resource, need.filled("action"), need.hours))
    for item in case.options:
        options[item.component].add((item.location, item.action, item.allowed, item.cost, item.days, item.success))

    def children(row: int) -> Counter[tuple[str | None, float]]:
        """Count the row's children by part number and quantity, with those under its modes, which may repeat one."""
        below = [child for child in tree.children[row] if child in fails]
        parts = (components[child] for child in below if not components[child].mode)
        found = Counter((child.part_number or None, child.filled("quantity")) for child in parts)
        for mode in (child for child in below if components[child].mode):
            found |= children(mode)
        return found

    def holding(row: int) -> float | None:
        component = components[row]
        usual = component.price and component.price * case.settings.filled("holding_rate")
        return component.holding_cost_per_year or usual

    for number, (first, *others) in common.items():
        model = components[first]
        for row in others:
            other = components[row]
            start = f"Part '{number}' is also at '{model.id}', with"
            remedy = "Make them agree, or give one another part number."
            if not _same(model.price, other.price):
                yield at(row, "price", f"{start} another price.", remedy)
            elif not _same(holding(first), holding(row)):
                yield at(row, "holding_cost_per_year", f"{start} another holding cost.", remedy)
            if children(first) != children(row):
                yield at(row, "part_number", f"{start} other children.", remedy)
            for name in REPAIR_DATA:
                if not _same(model.filled(name), other.filled(name)):
                    yield at(row, name, f"{start} another value here.", CHECK_IT, "warning")
            for what, rows in (("other resources ticked", needs), ("other exclusions or local figures", options)):
                if rows[model.id] != rows[other.id]:
                    yield at(row, "part_number", f"{start} {what}.", CHECK_IT, "warning")
    for number, its_rows in common.items():
        yield from _programme_data_of_part(case, number, its_rows)
    yield from _parts_within_themselves(case, tree, failing, common)


def _programme_data_of_part(case: Case, number: str, rows: list[int]) -> Iterator[Problem]:
    """Check that a part's positions agree on its owned spares, error factor and figures of an LRU.

    The first two may be blank at some positions, and only positions that are LRUs have the others.
    """
    for name in ("owned", "mtbf_error_factor", *REPAIR_DATA_OF_LRUS):
        values = {row: getattr(case.components[row], name) for row in rows}
        if name in REPAIR_DATA_OF_LRUS:
            compared = [row for row in rows if not case.components[row].parent]
        else:
            compared = [row for row in rows if values[row] is not None]
        for row in compared[1:]:
            if not _same(values[compared[0]], values[row]):
                message = f"Part '{number}' is also at '{case.components[compared[0]].id}', with another value here."
                at = partial(problem_at, case, "components", row, name, message)
                yield at("Enter the network's total at one position.") if name == "owned" else at(CHECK_IT, "warning")


def _parts_within_themselves(
    case: Case, tree: Tree, failing: list[int], common: dict[str, list[int]]
) -> Iterator[Problem]:
    def key(row: int) -> str | int:
        return row if case.components[row].mode else case.components[row].part_number or row

    sorter: TopologicalSorter[str | int] = TopologicalSorter()
    for row in failing:
        if (above := tree.parent[row]) >= 0:
            sorter.add(key(row), key(above))
    try:
        sorter.prepare()
    except CycleError as error:
        number = next(key for key in error.args[1] if key in common)
        message = f"Part '{number}' contains itself."
        yield problem_at(case, "components", common[number][-1], "part_number", message, "Correct the number.")


def _same(first: Any, second: Any) -> bool:
    return first == second or (None not in (first, second) and math.isclose(first, second, rel_tol=1e-9))


def _options(case: Case) -> Iterator[Problem]:
    at = partial(problem_at, case, "options")
    tops = {location.id for location in case.locations if not location.parent}
    for row, option in enumerate(case.options):
        if option.filled("success") != 1:
            if option.action != "repair":
                yield at(row, "success", "Only a repair has a success share.", "Clear it.", fixes=(Fix.CLEAR,))
            elif option.location in tops:
                remedy = "Clear it, and use the scrap rate."
                yield at(row, "success", "The top cannot pass units on.", remedy, fixes=(Fix.CLEAR,))
        if option.action == "move" and option.allowed and option.location in tops:
            yield at(
                row, "allowed", "Nothing can move up from the top.", "Delete the row.", "warning", fixes=(Fix.DELETE,)
            )
