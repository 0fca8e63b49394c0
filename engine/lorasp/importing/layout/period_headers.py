"""Headers that name the periods of a history, also as months or weeks under a row of years."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from lorasp.files.grids.periods import DAY, MONTH, WEEK, YEAR, Stamp, possible_stamp, usual_kind
from lorasp.files.grids.sheet import Cell, Sheet, text_of
from lorasp.importing.layout.columns import filled_down
from lorasp.importing.layout.headers import guess_role

FEWEST_NAMED = 3
FEWEST_NUMBERED = 12  # Fewer numbers, or such as M3, M4 and M5, may well be levels or models.
_YEAR = re.compile(r"(?<!\d)(?:19[5-9]\d|20\d\d)(?!\d)")


def period_header(sheet: Sheet, main: int) -> tuple[int, dict[int, str]]:
    """Return the row at or beside the `main` header that names periods, and a title for each of their columns."""
    for row in (row for row in (main + 2, main + 1, main, main - 1) if main >= 0 and 0 <= row < len(sheet.rows)):
        if titles := period_titles(sheet.rows[row], sheet.rows[row - 1] if row else ()):
            # Beside a header with a word of its own for each column, these are the dates of a first row or a title.
            others = (text_of(sheet.cell(other, at)) for other in range(main, max(main + 1, row)) for at in titles)
            beside = {_YEAR.sub("", text).strip() for text in others} - {""}
            if row == main or (len(beside) <= 1 and not any(map(_heads_something_else, beside))):
                return row, titles
    return main, {}


def _heads_something_else(text: str) -> bool:
    return text.isdecimal() or getattr(guess_role(text), "role", None) == "level"


def period_titles(cells: Sequence[Cell], above: Sequence[Cell] = ()) -> dict[int, str]:
    """Return the titles of the periods among these cells by their place, or nothing if they make no series."""
    texts = [" ".join(text_of(cell).split()) for cell in cells]
    stamps = {at: stamp for at, text in enumerate(texts) if (stamp := possible_stamp(text))}
    kind = usual_kind(stamps.values())
    stamps = {at: stamp for at, stamp in stamps.items() if stamp.kind == kind}
    if not kind or len(stamps) < FEWEST_NAMED:
        return {}
    titles = {at: texts[at] for at in stamps}
    if kind[1]:
        return titles if _are_dates(list(titles.values()), kind[0]) else {}
    return _with_years(titles, stamps, (*above, *[None] * len(texts)))


def _with_years(titles: dict[int, str], stamps: dict[int, Stamp], above: Sequence[Cell]) -> dict[int, str]:
    """Complete months or weeks that have no year, from the row above or by counting on."""
    years = filled_down("".join(_YEAR.findall(text_of(cell))[:1]) for cell in above)
    steps = [after.number - before.number for before, after in pairwise(stamps.values())]
    is_spelt = years[max(stamps)] or all(re.search(r"[^\W\d]{2}", title) for title in titles.values())
    if not is_spelt and len(stamps) < FEWEST_NUMBERED:
        return {}
    direction = max((1, -1), key=steps.count)
    # Under a year each, these are that year's figures.
    if 3 * steps.count(direction) < 2 * len(steps) or 2 * len({years[at] for at in stamps}) > len(stamps):
        return {}
    turns = dict(
        zip(stamps, accumulate((direction * (step * direction < 0) for step in steps), initial=0), strict=True)
    )
    return _under_years(titles, turns, years) if years[max(stamps)] else _counted_on(titles, stamps, turns)


def _are_dates(titles: Sequence[str], unit: str) -> bool:
    """Tell whether the titles are dates. Numbers such as 2019, 201903 or 43466 have to show that by their steps."""
    if not all(map(str.isdecimal, titles)) or len(titles[0]) == 8:
        return True
    steps = [abs(int(after) - int(before)) for before, after in pairwise(titles)]
    usual = (7, 28, 29, 30, 31) if unit == DAY else (1,)
    return 3 * sum(step in usual for step in steps) >= (3 if unit == YEAR else 2) * len(steps)


def _under_years(titles: dict[int, str], turns: dict[int, int], years: Sequence[str]) -> dict[int, str]:
    """Add to each title the year that stands above it.

    `turns` counts the new years up to each title, since one can fall under a single heading, as in a financial year.
    """
    first = {years[at]: turns[at] for at in sorted(titles, key=turns.__getitem__, reverse=True)}
    return {at: f"{titles[at]} {int(years[at]) + turns[at] - first[years[at]]}" for at in titles if years[at]}


def _counted_on(titles: dict[int, str], stamps: dict[int, Stamp], turns: dict[int, int]) -> dict[int, str]:
    """Number on the periods that have no year, so that the January after a December is month 13."""
    unit, first = next(iter(stamps.values())).unit, min(turns.values())
    cycle = max(12 * (unit == MONTH), 52 * (unit == WEEK), *(stamp.number for stamp in stamps.values()))
    later = {at: stamps[at].number + cycle * (turn - first) for at, turn in turns.items() if turn > first}
    return titles | {at: f"{unit.capitalize()} {number}".strip() for at, number in later.items()}
