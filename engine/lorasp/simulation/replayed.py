"""What a replay found beside what the plan promised, in figures, words and tables."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from lorasp.case.tables import Case
from lorasp.results.columns import (
    PART,
    part_cells,
)
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.number_formats import Digits, counted, percent, plain_digits


class Outcome(NamedTuple):
    promised: float
    replayed: float


class ReplayedPart(NamedTuple):
    part: str  # The part number, or else the component's id.
    stock: int  # In the whole network.
    demanded: int
    short: int  # Not met at once from the shelf where they came off.
    promised: float  # The fill rate.

    @property
    def fill_rate(self) -> float | None:
        return 1 - self.short / self.demanded if self.demanded else None


class ReplayedPeriod(NamedTuple):
    start: date
    demanded: int
    short: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Replay:
    source: str  # The name of the history's file.
    seed: int
    start: date
    end: date  # The first day after it.
    days: int  # Without the gaps.
    warm_up_days: int  # Of the history before the start.
    measure: str  # Of the availability: "supply" or "operational".
    demanded: int
    short: int
    fill_rate: Outcome  # The promise weighs the parts and sites by the removals that the case expects.
    availability: Outcome
    parts: tuple[ReplayedPart, ...]  # All that the history covers; the most units short first.
    periods: tuple[ReplayedPeriod, ...]
    notes: tuple[str, ...]


def replay_headline(replay: Replay, digits: Digits = plain_digits) -> str:
    promised, met = (percent(share, digits) for share in replay.fill_rate)
    words = (
        f"From {replay.start} to {replay.end - timedelta(days=1)}, the plan meets {met} of "
        f"{counted(replay.demanded, 'unit', digits=digits)} at once, against {promised} promised."
    )
    if replay.availability == (1, 1):  # No LRU stops a system.
        return words
    promised, reached = (percent(share, digits) for share in replay.availability)
    return f"{words} The {replay.measure} availability is {reached}, against {promised} promised."


def replay_tables(case: Case, replay: Replay) -> list[DataTable]:
    parts, counts = part_cells(case), (Column(label, "count") for label in ("Spares", "Removals", "Had to wait"))
    columns = (*PART[:2], *counts, Column("Fill rate promised", "share"), Column("Fill rate achieved", "share"))
    rows = [(*parts[row.part][:2], *row[1:], row.fill_rate) for row in replay.parts if row.short]
    note = "A removal has to wait if no spare is at hand on the spot. The parts with most of those come first."
    return [without_blank_columns(DataTable("Parts that fell short", columns, rows, note))] if rows else []
