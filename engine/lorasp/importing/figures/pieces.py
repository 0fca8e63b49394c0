"""Converts figures that are given for a pack, a batch, a fleet or several rows at once to those of one piece."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from lorasp.case.phrases import figure, more_like_it, quoted
from lorasp.files import units
from lorasp.importing.choices import flag
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.column_roles import says_one
from lorasp.importing.layout.columns import CODE, Column, filled_down
from lorasp.importing.layout.item_rows import mode_column
from lorasp.importing.layout.neighbours import pack_sizes
from lorasp.importing.layout.spellings import ATTRIBUTES, words
from lorasp.importing.roles import RELIABILITY, ROLES
from lorasp.importing.trees.nodes import Node, sibling_lists

_ByRow: TypeAlias = dict[int | None, float | None]
_TRADE_SIGNS = {"E": 1, "C": 100, "M": 1000}
_RUNNING = words("utilisation utilization operating operation running run runtime on active usage use betriebsanteil")
_OF_RUNNING = words("% percent time share ratio fraction rate of in hours h hrs per year day annual")
_BATCHES = words("lot batch base basis losgröße per yield output makes qty quantity menge aantal")
_POPULATION = words("fleet population installed systems service flotte vloot parc")


def scale_rows(figures: Figures) -> None:
    """Make the conversions that need nothing but the row itself."""
    _spread_merged(figures)
    if "price" in figures.values:
        _price_of_one(figures)
    counts = figures.roles.first("quantity", "stock", "owned")
    if counts and ("quantity" in figures.roles or figures.is_stock_list):
        _count_pieces(figures, counts)
    if figures.mtbfs and "duty" not in (*figures.roles, *figures.choices.columns):
        _tell_running(figures)
    if "failure_rate" in figures.values:
        _failures_of_one(figures, figures.roles["failure_rate"][0])


def quantities_per_parent(systems: Sequence[Node], lrus: list[Node], figures: Figures, form: str) -> None:
    """Turn the quantities of a bill that is written for a batch into quantities per parent.

    `systems` are the top rows that are no components. Their rows may say how many systems the bill is written for.
    """
    if "quantity" not in figures.values:
        return
    below = [node for siblings in sibling_lists(lrus) for node in siblings if node.children]
    assemblies = [*(systems or [Node(None, children=lrus)]), *below]
    if "base_quantity" in figures.roles:
        _divide(figures, "quantity", _base_quantities(figures.roles["base_quantity"][0], assemblies, figures, form))
        return
    if "base_quantity" not in figures.choices.columns:
        _ask_about_batches(assemblies, figures, form)
    for system in systems:
        _divide_by_top_row(system, below, figures)


def _divide_by_top_row(system: Node, assemblies: Sequence[Node], figures: Figures) -> None:
    """Ask what a quantity above 1 on the system's own row means for the quantities below it."""
    counts, totals = figures.roles["quantity"][0], figures.values["quantity"]
    if (row := system.row) is None or (batch := figures.number(counts, row) or 0) <= 1:
        return
    message = f"The top row has a quantity of {figure(batch)}. What do the quantities below it count?"
    answers = {
        "one": "Each is for one of its parent",
        "lrus": f"Those of the LRUs are for {figure(batch)} systems",
        "all": f"All are totals for {figure(batch)} systems",
    }
    # Quantities for a batch are its multiples. And a top row with an MTBF may be an LRU that has lost its level.
    is_for_one = any((totals[node.row] or 1) % batch for node in system.children if node.row is not None)
    is_for_one &= not any(column.labels[row] for column in figures.roles.of(*RELIABILITY))
    answer = figures.findings.choose(
        "batch", counts.place(row), message, answers, presumed="one" if is_for_one else None
    )
    divisors: _ByRow = {child.row: batch for child in system.children if answer in ("lrus", "all")}
    for node in assemblies if answer == "all" else ():
        divisors |= dict.fromkeys((child.row for child in node.children), 1 if node.row is None else totals[node.row])
    _divide(figures, "quantity", divisors)


def _ask_about_batches(assemblies: Sequence[Node], figures: Figures, form: str) -> None:
    """Ask about an unused column that has one number for each assembly, which divides all its quantities."""
    counts = figures.values["quantity"]
    for column in (c for c in figures.free if c.says(_BATCHES) and c.is_numeric):
        bases = _base_quantities(column, assemblies, figures, form)
        pairs = [(counts[row], base) for row, base in bases.items() if row is not None and counts[row] and base]
        is_shared = all(len({bases.get(child.row) for child in node.children}) == 1 for node in assemblies)
        if is_shared and sum(base > 1 for _, base in pairs) > 1 and all(count % base == 0 for count, base in pairs):
            message = f"The quantities are multiples of '{column.header}'. Are they for that many of the parent?"
            figures.findings.ask_column("base_quantity", column.name, message, [column.header], "They are for one")
            return


def _base_quantities(column: Column, assemblies: Sequence[Node], figures: Figures, form: str) -> _ByRow:
    """Return, by row, the number of parents that the row's quantity is for.

    That number stands on each line of a bill, on its first line, or on the row of the assembly itself.
    """
    if form == "parent-once":
        parents = figures.roles["parent"][0].labels
        starts = filled_down(str(row) if label or column.labels[row] else "" for row, label in enumerate(parents))
        return {row: figures.number(column, int(starts[row] or row)) for row in figures.rows}
    heads = {node.row for node in assemblies}
    is_on_lines = any(column.labels[row] for row in figures.rows if row not in heads)
    bases: _ByRow = {}
    for node in assemblies:
        rows = [child.row for child in node.children] if is_on_lines else [node.row]
        given = {row: figures.number(column, row) for row in rows if row is not None}
        usual = next(filter(None, given.values()), None)
        bases |= {child.row: given.get(child.row or 0) or usual for child in node.children}
    return bases


def _divide(figures: Figures, role: str, divisors: _ByRow | Mapping[int, float]) -> None:
    values = figures.values[role]
    for row, divisor in divisors.items():
        if row is not None and divisor and values[row] is not None:
            values[row] = units.tidy(values[row] / divisor)


def _spread_merged(figures: Figures) -> None:
    if not figures.main.sheet.merged or mode_column(figures.columns):
        return
    used, found = set(figures.rows), []
    for role in (role for role in figures.values if figures.roles[role][0].sheet is figures.main.sheet):
        runs = ([row for row in run if row in used] for run in figures.roles[role][0].merged_runs())
        found += [(role, rows) for rows in runs if len(rows) > 1 and figures.values[role][rows[0]] is not None]
    if found:
        role, rows = found[0]
        message = f"This {ROLES[role]} is merged over {len(rows)} rows.{more_like_it(found)}"
        answers = {"each": "It holds for each row", "shared": "The rows share it", "first": "It is the first row's"}
        if any(role not in ("quantity", "price", "owned") for role, _ in found):
            del answers["shared"]
        answer = figures.findings.choose("merged", figures.roles[role][0].place(rows[0]), message, answers)
        for role, rows in found if answer in ("each", "shared") else ():
            value = figures.values[role][rows[0]]
            for row in rows:
                figures.values[role][row] = units.tidy(value / len(rows)) if answer == "shared" else value


def _price_of_one(figures: Figures) -> None:
    price, findings = figures.roles["price"][0], figures.findings
    if "price" in figures.choices.units or any(map(str.isdecimal, price.unit.partition("per")[2].split())):
        return
    if column := figures.roles.first("price_per"):
        divisors = {}
        for row in (row for row in figures.rows if column.labels[row] and figures.values["price"][row]):
            label = column.labels[row]
            pieces = _TRADE_SIGNS.get(label) or units.pieces_in(label) or figures.number(column, row)
            if pieces is None and label.lower() not in units.MEASURES:
                message = f"'{label:.40}' does not say how many pieces the price is for."
                findings.ask(column.place(row), message, "Write a number, or leave it out (--column price_per=).")
            divisors[row] = pieces or 1
        _divide(figures, "price", divisors)
    elif "price_per" not in figures.choices.columns:
        sizes = (*pack_sizes(figures.free), *filter(_holds_powers_of_ten, figures.free))
        for column in [c for c in sizes if max(filter(None, c.numbers), default=1) > 1][:1]:
            message = f"'{column.header}' may say how many pieces '{price.header}' is for."
            if says_one(price):
                remedy = f"If so, choose it as such ({flag('column', 'price_per', column.header)})."
                findings.warn(column.name, f"{message} It is taken to be for one.", remedy)
            else:
                otherwise, presumes = "The price is for one piece", not _holds_powers_of_ten(column)
                findings.ask_column("price_per", column.name, message, [column.header], otherwise, presumes=presumes)


def _holds_powers_of_ten(column: Column) -> bool:
    if column.role or column.says(ATTRIBUTES - {"price", "cost", "unit", "lot", "factor"}):
        return False
    return {"100", "1000"} & set(column.sample) != set() and set(column.sample) <= {"1", "10", "100", "1000"}


def _tell_running(figures: Figures) -> None:
    """Point out an unused column that may say how much a part runs, since that changes how often it fails."""
    for column in figures.free:
        is_named = column.says(_RUNNING) and set(column.words) <= _RUNNING | _OF_RUNNING
        if column.role in (None, "hours_per_year") and is_named and column.is_numeric:
            message = f"'{column.header}' may say how much of the time each part runs."
            figures.findings.ask_column("duty", column.name, message, [column.header], "")


def _holds_units(column: Column) -> bool:
    labels = (label for label in column.sample[:50] if not CODE.fullmatch(label))  # Lot X2 is no pair.
    measures = (label.lower() in units.MEASURES or bool(units.pieces_in(label)) for label in labels)
    return column.role is None and not column.is_numeric and 2 * sum(measures) > len(column.sample[:50])


def _units_counted(figures: Figures) -> dict[int, str]:
    """Return, by row, what its quantity is counted in, such as "pair" or "box of 10"."""
    column = figures.roles.first("unit_of_measure") or next(filter(_holds_units, figures.free), None)
    return {row: figures.counted_in.get(row) or (column.labels[row] if column else "") for row in figures.rows}


def _count_pieces(figures: Figures, counts: Column) -> None:
    written = _units_counted(figures)
    sizes = {label: units.pieces_in(label) for label in set(written.values())}
    multiples = {row: size for row, label in written.items() if (size := sizes[label] or 1) > 1}
    if packs := sorted(label for label, size in sizes.items() if not size and units.PACKS & set(units.words_of(label))):
        message = f"It is not said how many pieces {quoted(packs)} holds, so it counts as one."
        figures.findings.warn(counts.name, message, "Correct the number if its pieces fail one by one.")
    if not multiples:
        return
    labels = quoted(dict.fromkeys(written[row] for row in multiples), 3)
    answers = {"pieces": "Count the single pieces", "whole": "Each is one component"}
    if "price" in figures.values and "price_per" not in figures.roles:
        answers |= {"pieces": "Count the pieces; the price is for one", "priced": "Count them and divide the price"}
    message = f"Some quantities are in {labels}, which is more than one piece."
    answer = figures.findings.choose("multiples", counts.place(min(multiples)), message, answers)
    if answer in ("pieces", "priced"):
        figures.pieces = multiples
        for role in {"quantity", "owned"}.intersection(figures.values):
            _divide(figures, role, {row: 1 / size for row, size in multiples.items()})
    if answer == "priced":
        _divide(figures, "price", multiples)


def _failures_of_one(figures: Figures, column: Column) -> None:
    """Ask whether whole failures a year are those of a fleet.

    One unit that failed so often would be in no list of parts.
    """
    counts = [number for number in column.numbers if number]
    if figures.units.get("failure_rate") not in ("per-year", "per-month", "per-day") or not counts:
        return
    fleets = [c for c in figures.free if c.says(_POPULATION) and c.is_numeric]
    says_count = column.says({"failures"})
    are_whole = all(count % 1 == 0 for count in counts) and (len(counts) > 1 or says_count)
    if not are_whole and not (fleets and (says_count or max(counts) > 1)):
        return
    fleets += figures.roles.of("quantity")
    answers = {"unit": "They are those of one unit", "skip": "Leave them out"}
    answers |= {"fleet": f"They are those of all units in '{fleets[0].header}'"} if fleets else {}
    message = f"'{column.header}' looks like the failures of a whole site or fleet, not of one unit."
    answer = figures.findings.choose("failures", column.name, message, answers)
    if answer == "skip":
        figures.values["failure_rate"] = [None] * len(column.cells)
    elif answer == "fleet":
        _spread_over_fleet(figures, fleets[0])


def _spread_over_fleet(figures: Figures, fleet: Column) -> None:
    """Multiply each MTBF by the number of units whose failures were counted."""
    sizes = {row: figures.number(fleet, row) for row in figures.rows}
    for row in (row for row, size in sizes.items() if not size and figures.values["failure_rate"][row]):
        figures.findings.ask(fleet.place(row), "The number of units is missing.", "Enter it in the file.")
    _divide(figures, "failure_rate", {row: 1 / size for row, size in sizes.items() if size})
