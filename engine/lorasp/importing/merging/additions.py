"""What an import can add to the components: bulk marks, values for blanks, and exclusions from SMR codes."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lorasp.case.editing.cells import with_values
from lorasp.case.smr import LEVELS, NOWHERE, SITE, maintenance_levels
from lorasp.case.tables import LRU_ONLY, Case, Location, Option
from lorasp.case.trees import failing_rows, tree_of
from lorasp.importing.choices import Findings
from lorasp.importing.roles import FIELDS
from lorasp.importing.trees.items import Placed

_SMR = re.compile("[A-Z]{2}[A-Z2-6]([A-Z2-6])([A-Z])[A-Z0-9]?")
_MAINTENANCE_PART = re.compile(f"[{''.join(LEVELS)}]([A-Z2-6])([A-Z])")  # Without the source, as we export it.
THREE_LEVELS = (
    Location(id="Depot"),
    Location(id="Intermediate", parent="Depot"),
    Location(id="Site", parent="Intermediate"),
)


def with_bulk_marked(case: Case, ids: Collection[str]) -> Case:
    """As never failing; so is an assembly without an MTBF that holds nothing else."""
    rows, tree = list(case.components), tree_of(case.components)
    marked = set()
    for at in reversed(tree.order):
        children = tree.children[at]
        only_bulk = any(child in marked for child in children) and all(rows[child].never_fails for child in children)
        if rows[at].mtbf_hours is None and (only_bulk or (rows[at].id in ids and not children)):
            marked.add(at)
            rows[at] = replace(rows[at], never_fails=True, quantity=rows[at].quantity or None)
    return replace(case, components=tuple(rows))


def with_defaults(case: Case, ids: Collection[str], defaults: Mapping[str, Any]) -> Case:
    """Fills the blanks of these components, if they fail. An assembly's MTBF stays that of its children."""
    rows, tree = list(case.components), tree_of(case.components)
    failing = set(failing_rows(rows, tree))
    for at in failing:
        blanks = {name: value for name, value in defaults.items() if getattr(rows[at], name) is None}
        if failing.intersection(tree.children[at]):
            blanks.pop("mtbf_hours", None)
        if blanks and rows[at].id in ids:
            rows[at] = replace(rows[at], **blanks)
    return replace(case, components=tuple(rows))


def with_lru_figures_on_lrus(case: Case, placed: Placed, given: Collection[str], findings: Findings) -> Case:
    """Such as an MTTR counts for an LRU only. On a part inside one it is kept as the user's own."""
    fields = [name for name in LRU_ONLY if name in given]
    ids, rows, moved = {name for _, own in placed for name in own} if fields else set(), [], set[str]()
    for row in case.components:
        values = {name: getattr(row, name) for name in fields} if row.parent and row.id in ids else {}
        own = {f"{FIELDS[name].label} (not used)": value for name, value in values.items() if value is not None}
        moved.update(own)
        rows.append(with_values(row, dict.fromkeys(values) | own) if own else row)
    for header in sorted(moved):
        findings.warn("", f"Parts inside an LRU have a figure that only counts for an LRU. It is kept as '{header}'.")
    return replace(case, components=tuple(rows)) if moved else case


def with_smr_exclusions(case: Case, codes: Sequence[tuple[str, str, str]], findings: Findings) -> Case:
    """`codes` holds a component's id, its code, and the code's place in the file.

    The fourth position is the lowest level that may repair, and the fifth the lowest that may discard.
    """
    if not case.locations:
        case = replace(case, locations=THREE_LEVELS)
        findings.warn(
            "", "SMR codes need a network, so a depot, an intermediate level and a site are added.", "Complete them."
        )
    levels = maintenance_levels(case.locations)
    options = {(option.component, option.location, option.action): option for option in case.options}
    excluded = {}
    for component, code, place in codes:
        letters = re.sub(r"[\s-]", "", code).upper()
        match = (_MAINTENANCE_PART if len(letters) == 3 else _SMR).fullmatch(letters)
        if not match or match[1] not in (*LEVELS, "Z", "B") or match[2] not in (*LEVELS, "Z", "A"):
            findings.warn(place, f"'{code:.20}' is no SMR code, so it excludes nothing.", kind="unknown SMR codes")
            continue
        lowest = {"repair": LEVELS.get(match[1], NOWHERE), "discard": LEVELS.get(match[2], SITE)}
        for location, level in levels.items():
            for action in (action for action in lowest if level < lowest[action]):
                key = (component, location, action)
                option = options.get(key, Option(component=component, location=location, action=action))
                excluded[key] = (
                    option if option.allowed is False else replace(option, allowed=False, reason=f"SMR code {code}")
                )
    kept = [excluded.pop((option.component, option.location, option.action), option) for option in case.options]
    return replace(case, options=(*kept, *excluded.values()))
