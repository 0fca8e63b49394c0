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
from lorasp.importing.trees.nodes import Mode, Node

ROUNDING = 0.02  # Shares that are rounded to whole percents can add up to this much more than the whole.


def share_columns(figures: Figures) -> list[Column]:
    """Return the columns that may give each mode's share of its part's failures, the likeliest first."""
    found = (column for column in figures.columns if column.role is None and column.says(MODE_SHARES))
    return sorted((c for c in found if c.is_numeric), key=lambda c: c.says({"probability", "effect", "beta", "β"}))


def offer_modes(lrus: Sequence[list[Node]], parts: int, names: Column, figures: Figures, *, are_shares: bool) -> None:
    """Ask whether the LRUs keep their failure modes, and if so give them those.

    `lrus` holds the rows of each LRU, and `parts` counts all parts that have modes. Call this before the rows are
    folded.
    """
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
        nodes[0].modes, without_rate = _modes([node.row or 0 for node in nodes], names, figures, are_shares)
        unknown += without_rate
    if unknown:
        message = f"This mode has no rate or share of its own, so it is folded into its LRU.{more_like_it(unknown)}"
        remedy = (
            "Give each mode its rate, or a share under a header such as 'Mode ratio'. Shares add up to at most 100%."
        )
        findings.warn(names.place(unknown[0]), message, remedy)


def _modes(lru: list[int], names: Column, figures: Figures, are_shares: bool) -> tuple[list[Mode], list[int]]:
    """Return the modes on the rows of one LRU, and the first row of each mode that has no rate."""
    rows = defaultdict[str, list[int]](list)  # A mode can have a row for each of its causes or effects.
    for row in filter(names.labels.__getitem__, lru):
        rows[names.labels[row]].append(row)
    if are_shares:
        mtbfs = _by_share(rows, _mtbf(lru, figures), figures)
    else:
        mtbfs = {name: _mtbf(own[:1], figures) for name, own in rows.items()}
    values = {
        name: _differences(own[0], lru[0], figures) | {"mtbf_hours": mtbfs.get(name)} for name, own in rows.items()
    }
    modes = [Mode(name, own, values[name]) for name, own in rows.items() if mtbfs.get(name)]
    return modes, [own[0] for name, own in rows.items() if not mtbfs.get(name)]


def _mtbf(rows: Sequence[int], figures: Figures) -> float | None:
    return next(filter(None, (mtbfs[row] for mtbfs in figures.mtbfs for row in rows)), None)


def _by_share(rows: Mapping[str, list[int]], whole: float | None, figures: Figures) -> dict[str, float | None]:
    """Return each mode's MTBF from the LRU's, by the first column whose shares fit into the whole."""
    for column in share_columns(figures) if whole else ():
        largest = max(filter(None, column.numbers), default=0)
        scale = 100 if largest > 1 or any("%" in label for label in column.sample) else 1
        shares = {name: max(0, figures.number(column, own[0]) or 0) / scale for name, own in rows.items()}
        if whole and 0 < (total := math.fsum(shares.values())) <= 1 + ROUNDING:
            return {name: whole * max(1, total) / share for name, share in shares.items() if share}
    return {}


def _differences(row: int, lru_row: int, figures: Figures) -> dict[str, float]:
    """Return the figures in which a mode's row differs from its LRU's first row.

    A mode's blank stands for the LRU's.
    """
    given = ((name, values) for name, values in figures.values.items() if name in FIELDS_OF_MODE[FAILURE])
    return {name: values[row] for name, values in given if values[row] not in (None, values[lru_row])}
