"""Reading somebody's spreadsheet for a command, and printing the account of what was read."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING, Any

from lorasp.case.fields import Tables
from lorasp.case.problems import InputError
from lorasp.case.tables import Case
from lorasp.cli import terminal
from lorasp.importing.choices import Choices, in_ranges
from lorasp.importing.roles import PERIOD

if TYPE_CHECKING:
    from lorasp.case.history import History, Period
    from lorasp.importing.importer import Imported
    from lorasp.importing.preview import Preview

MOST_CHANGES = 30  # The list of what a merge or a fit changes is cut to about a screenful.


def read(path: str, choices: Choices, into: Case | None, **how: Any) -> tuple[Preview, Tables]:
    """Reads a spreadsheet, and raises InputError while a question about it is open. `how` goes to `preview_import`."""
    from lorasp.importing.preview import preview_import

    with terminal.watching("Importing") as watch:
        preview = preview_import(path, choices, into, stop=watch.stop, on_progress=watch.on_progress, **how)
    if preview is None:
        raise KeyboardInterrupt
    if (document := preview.document) is None:
        raise InputError(preview.obstacles)
    return preview, document


def read_history(path: str, choices: Choices, case: Case) -> tuple[History, Preview]:
    """Reads a history of removals. Raises InputError while a question about the file is open."""
    preview, _ = read(path, choices, case, as_history=True)
    if not (preview.imported and preview.imported.history):
        raise InputError(preview.obstacles)
    return preview.imported.history, preview


def period_in(history: History, text: str, flag: str) -> Period:
    """The period of the history that --from or --until names."""
    from lorasp.importing.histories.calendar import named_period

    return named_period(text, history.periods, flag)


def print_reading(preview: Preview) -> None:
    """Prints where the field data or the history was found, what became of its rows, and the warnings."""
    if imported := preview.imported:
        terminal.say(whereabouts(preview))
        mapped = [(header, role, imported.units.get(role, "")) for header, role in preview.roles.items()]
        if periods := [header for header, role, _ in mapped if role == PERIOD]:
            mapped = [*(line for line in mapped if line[1] != PERIOD), (f"{periods[0]} to {periods[-1]}", PERIOD, "")]
        terminal.print_table(("Column", "Field", "Unit"), mapped)
        print_account(preview, imported)
        print_warnings(imported)


def whereabouts(preview: Preview) -> str:
    rows = [row + 1 for row in preview.header_rows]
    sheets = ", ".join(f"'{name}'" for _, name, _ in preview.origins) or f"'{preview.sheet}'"
    return f"Sheet {sheets}, {f'header in row {in_ranges(rows)}' if rows else 'no header'}."


def print_account(preview: Preview, imported: Imported) -> None:
    from lorasp.importing.account import OWN, UNUSED

    account = imported.account
    columns = " + ".join(f"{len(headers):,} {fate}" for fate, headers in account.columns.items() if headers)
    terminal.say(f"\nColumns: {columns}.")
    for fate, label in ((OWN, "Kept as your own columns"), (UNUSED, "Not used")):
        if headers := account.columns[fate]:
            terminal.say(f"{label}: {', '.join(headers)}.")
    read, used = len(account.read), len(account.used)
    terminal.say(f"Rows read: {read:,} = {used:,} used + {read - used:,} left out.")
    for reason, rows in account.left_out.items():
        sheets = itertools.groupby(map(preview.origin, rows), key=lambda origin: origin[0])
        places = (f"{sheet} row {in_ranges([row for _, row in own])}".strip() for sheet, own in sheets)
        terminal.say(f"Not imported, {reason} ({len(rows):,}): {'; '.join(places)}.")
    for label, before, after, _ in account.totals:
        figures = f"{after:,.0f}" if before is None else f"{before:,.0f} before, {after:,.0f} after"
        terminal.say(f"{label}: {figures}.")


def print_warnings(imported: Imported) -> None:
    """Prints the import's warnings, and the questions whose answer was presumed."""
    terminal.print_problems((*(question.problem for question in imported.questions), *imported.warnings))
