"""Keeping the rows of a FMECA as the failure modes of their LRUs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lorasp.case.modes import FAILURE, FIELDS_OF_MODE
from lorasp.case.phrases import more_like_it
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import Column
from lorasp.importing.layout.spellings import MODE_SHARES
from lorasp.importing.roles import RELIABILITY
from lorasp.importing.trees.nodes import Mode, Node

ROUNDING = 0.02  # Shares that are rounded to whole percents can add up to this much more than the whole.


def share_columns(figures: Figures) -> list[Column]:
    """Those that may give each mode's share of its part's failures, the likeliest first."""
    found = (column for column in figures.columns if column.role is None and column.says(MODE_SHARES))
    return sorted((c for c in found if c.is_numeric), key=lambda c: c.says({"probability", "effect", "beta", "β"}))


def offer_modes(lrus: Sequence[list[Node]], parts: int, names: Column, figures: Figures, *, are_shares: bool) -> None:
    """`lrus` holds the rows of each LRU, of so many `parts` with modes in all. Call it before the rows are folded."""
    findings = figures.findings
    lrus = [nodes for nodes in lrus if not any(node.children for node in nodes)]
    if not lrus and "fmeca" not in findings.answers:
        return
    message = "Each failure mode of an LRU can get a repair decision of its own."
    answers = {"fold": "The modes are folded into their part", "modes": "They are kept as failure modes"}
    if findings.choose("fmeca", names.name, message, answers, "fold") != "modes":
        return
    if parts > len(lrus):
        message = (
            f"Only an LRU without children keeps its modes. Those of other parts are folded ({parts - len(lrus):,})."
        )
        findings.warn(names.name, message, "Add such modes in the Product tree, with their children.")
    unknown = []
    for nodes in lrus:
        rows = defaultdict[str, list[int]](list)  # A mode can have a row for each of its causes or effects.
        for row in (node.row or 0 for node in nodes):
            rows[names.labels[row]].append(row)
        rows.pop("", None)
        first = nodes[0].row or 0
        mtbfs = (
            _by_share(rows, _mtbf([n.row or 0 for n in nodes], figures), figures)
            if are_shares
            else {name: _mtbf(own[:1], figures) for name, own in rows.items()}
        )
        nodes[0].modes = [
            Mode(name, rows[name], _differences(rows[name][0], first, figures) | {"mtbf_hours": mtbf})
            for name, mtbf in mtbfs.items()
            if mtbf
        ]
        unknown += [own[0] for name, own in rows.items() if not mtbfs.get(name)]
    if unknown:
        message = f"This mode has no rate or share of its own, so it is folded into its LRU.{more_like_it(unknown)}"
        remedy = (
            "Give each mode its rate, or a share under a header such as 'Mode ratio'. Shares add up to at most 100%."
        )
        findings.warn(names.place(unknown[0]), message, remedy)


def _mtbf(rows: Sequence[int], figures: Figures) -> float | None:
    """Both roles hold MTBFs by now."""
    return next(
        filter(None, (figures.values[role][row] for role in RELIABILITY if role in figures.values for row in rows)),
        None,
    )


def _by_share(rows: Mapping[str, list[int]], whole: float | None, figures: Figures) -> dict[str, float | None]:
    """By the first column whose shares fit into the whole."""
    for column in share_columns(figures) if whole else ():
        largest = max(filter(None, column.numbers), default=0)
        scale = 100 if largest > 1 or any("%" in label for label in column.sample) else 1
        shares = {name: max(0, figures.number(column, own[0]) or 0) / scale for name, own in rows.items()}
        if whole and 0 < (total := math.fsum(shares.values())) <= 1 + ROUNDING:
            return {name: whole * max(1, total) / share for name, share in shares.items() if share}
    return {}


def _differences(row: int, lru_row: int, figures: Figures) -> dict[str, float]:
    """The LRU has the figures of its first row, and a mode's blank stands for those."""
    given = ((name, values) for name, values in figures.values.items() if name in FIELDS_OF_MODE[FAILURE])
    return {name: values[row] for name, values in given if values[row] not in (None, values[lru_row])}
