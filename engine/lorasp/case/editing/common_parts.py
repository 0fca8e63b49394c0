"""Editing a common part once for all its positions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lorasp.case.tables import Component

# These say how a part is used in one place. All other fields describe the part itself.
# The name is listed because a duplicated row gets its new name before its new part number.
OF_POSITION = (
    *("id", "name", "parent", "quantity", "part_number", "note", "mode"),
    *("replace_hours", "required", "standby", "duty", "variance_to_mean", "criticality"),
)
# It is an error if the positions of a part differ in these.
MUST_AGREE = ("price", "holding_cost_per_year", "owned", "order_quantity")


def common_parts(components: Sequence[Component]) -> dict[str, list[int]]:
    """Return the rows of each part number that has several."""
    positions = defaultdict(list)
    for index, component in enumerate(components):
        if component.part_number:
            positions[component.part_number].append(index)
    return {number: rows for number, rows in positions.items() if len(rows) > 1}


def other_positions(
    parts: Mapping[str, list[int]], edited: Mapping[int, str], attribute: str, held: Callable[[int], Any]
) -> dict[int, int]:
    """Return the further rows that an entry in the `edited` ones goes to, each with the edited row that it follows.

    `edited` gives their part numbers. A position that holds another value is taken to differ on purpose and is left
    alone, unless the positions must agree.
    """
    leaders: dict[str, dict[Any, int]] = defaultdict(dict)
    for index, number in edited.items():
        leaders[number].setdefault(held(index), index)
    following = {}
    for number, by_value in leaders.items():
        entered = (index for value, index in by_value.items() if value is not None and attribute in MUST_AGREE)
        otherwise = next(entered, None)
        for index in parts[number]:
            if index not in edited and (leader := by_value.get(held(index), otherwise)) is not None:
                following[index] = leader
    return following
