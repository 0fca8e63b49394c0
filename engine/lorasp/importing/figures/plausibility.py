"""Finds results that are possible but unlikely, and so more probably come from a wrong unit or a wrong column."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.phrases import WORKED_OUT, figure, more_like_it, quoted
from lorasp.case.tables import Component
from lorasp.files import units
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.columns import Column, Roles
from lorasp.importing.roles import RELIABILITY, likely_units
from lorasp.importing.trees.items import Item

# Years entered as hours fall below the first. A resistor of 0.01 FIT has the second.
SHORTEST_MTBF, LONGEST_MTBF = 50, 1e11
# A lost decimal mark makes a price a hundred or a thousand times too high.
DEAREST, PRICE_GAP = 1e9, 500
_UNLESS, _CONFIRMING = "Correct it in the file, unless it is right.", {"right": "It is right"}
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d\d", re.IGNORECASE)


def check_figures(items: Sequence[Item], figures: Figures) -> None:
    """Check the MTBFs, prices and assemblies of the items that went into the case."""
    rows = [(item.component, figures.at_row[item.row]) for item in items if item.row is not None]
    role = next((role for role in RELIABILITY if role in figures.roles), None)
    if role and role not in figures.choices.units:
        _check_mtbfs([(part.mtbf_hours, row) for part, row in rows if part.mtbf_hours], role, figures)
    if "price" in figures.roles:
        _check_prices(sorted((part.price, row) for part, row in rows if part.price), figures)
    _check_assemblies(rows, figures)


def _check_mtbfs(mtbfs: Sequence[tuple[float, int]], role: str, figures: Figures) -> None:
    if not (odd := [(mtbf, row) for mtbf, row in mtbfs if not SHORTEST_MTBF <= mtbf <= LONGEST_MTBF]):
        return
    (mtbf, row), column, usual = odd[0], figures.roles[role][0], figures.units.get(role)
    amount = f"{figure(mtbf, figures=WORKED_OUT)} {figures.usage_unit}"
    message = f"By '{column.header}' this part has an MTBF of {amount}, which is unlikely."
    message += more_like_it(odd)
    if usual and 2 * len(odd) > len(mtbfs):
        others = [unit for unit in likely_units(role) if unit != usual]
        labels = {usual: f"It is right, in {usual}", **{unit: f"The unit is {unit}" for unit in others}}
        option = f"Confirm or correct the unit with --unit {role}={usual} (or {', '.join(others)})."
        answers = [(label.replace("-", " "), unit) for unit, label in labels.items()]
        figures.findings.ask(column.place(row), message, option, f"units:{role}", answers)
    else:
        presumed = None if 2 * len(odd) > len(mtbfs) else "right"  # The other rows bear out the unit.
        figures.findings.choose("mtbf", column.place(row), f"{message} {_UNLESS}", _CONFIRMING, presumed=presumed)


def _check_prices(rising: Sequence[tuple[float, int]], figures: Figures) -> None:
    if rising and (rising[-1][0] >= DEAREST or (len(rising) > 4 and rising[-1][0] > PRICE_GAP * rising[-2][0] > 0)):
        price, source = rising[-1][0], figures.roles["price"][0].place(rising[-1][1])
        message = f"A price of {figure(price)} is unusually high. {_UNLESS}"
        figures.findings.choose("price", source, message, _CONFIRMING, presumed="right" if price < DEAREST else None)


def _check_assemblies(rows: Sequence[tuple[Component, int]], figures: Figures) -> None:
    """Warn where the tree goes against the prices, or against a column that tells LRUs from SRUs."""
    prices, warn = {part.id: part.price for part, _ in rows}, figures.findings.warn
    kinds = next((column for column in figures.free if {"LRU", "SRU"} <= set(column.sample)), None)
    for part, row in (entry for entry in rows if entry[0].parent):
        if part.price and part.price > (prices.get(part.parent or "") or part.price):
            message = f"'{part.id:.40}' costs more than '{part.parent:.40}', which holds it."
            warn(figures.place(row), message, "Check both prices.", kind="parts dearer than their parent")
        if kinds and kinds.labels[row] == "LRU":
            message = f"This is marked as an LRU, but lies under '{part.parent:.40}', and only the top rows are LRUs."
            warn(figures.place(row), message, "Move it to the top.", kind="LRUs inside an assembly")


def with_part_numbers_checked(items: list[Item], figures: Figures) -> list[Item]:
    """Ask whether rows with one part number but unlike names are the same part, since they would share a stock."""
    roles, main, findings = figures.roles, figures.main, figures.findings
    _ask_about_rounded_codes(roles, findings)
    names: defaultdict[str, dict[str, int | None]] = defaultdict(dict)
    for item in items:
        if item.component.part_number and item.component.name:
            names[item.component.part_number].setdefault(item.component.name, item.row)
    mixed = {part: own for part, own in names.items() if len(own) > 1 and not _ROUNDED.fullmatch(part)}
    mixed = {part: own for part, own in mixed.items() if _share_no_word(list(own))}
    column = roles.first("part_number", "id")
    if not mixed or column is None or ("part_number" not in roles and "parent" in roles):
        return items
    part, called = next(iter(mixed.items()))
    message = f"'{column.header}' gives the number '{part:.40}' to {quoted(called, 3)}, which would share their spares."
    message += more_like_it(mixed)
    answers = {"same": "They are the same part", "different": "They are different parts"}
    source, are_codes = main.sheet.place(list(called.values())[1] or 0), all(re.search("[1-9]", code) for code in mixed)
    if findings.choose("numbers", source, message, answers, presumed="same" if are_codes else None) != "different":
        return items
    return [_unnumbered(item, column) if item.component.part_number in mixed else item for item in items]


def _ask_about_rounded_codes(roles: Roles, findings: Findings) -> None:
    for role, (column, *_) in (pair for pair in roles.items() if pair[0] in ("part_number", "id")):
        if "+" in "".join(column.labels) and (rounded := next(filter(_ROUNDED.fullmatch, column.labels), None)):
            message = f"'{rounded}' in '{column.header}' is a code that a spreadsheet has rounded"
            message += ", so parts run together."
            remedy = f"Export it again with the column as text, or leave the column out (--column {role}=)."
            answers = [("Leave the column out", ())]
            findings.ask(column.place(column.labels.index(rounded)), message, remedy, f"columns:{role}", answers)


def _share_no_word(names: Sequence[str]) -> bool:
    first, *others = ({word[:4] for word in units.words_of(name) if not word.isdecimal()} for name in names)
    return any(first.isdisjoint(other) for other in others)


def _unnumbered(item: Item, column: Column) -> Item:
    part = item.component
    extra = {**part.extra, f"{column.header} (as written)": part.part_number}
    return item._replace(component=replace(part, part_number=None, extra=extra))
