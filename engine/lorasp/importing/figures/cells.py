"""Reads the numbers in the columns that have a role, converts them to our units, and asks where they are ambiguous."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from lorasp.case.fields import Kind
from lorasp.case.phrases import WORKED_OUT, figure, more_like_it
from lorasp.case.tables import COUNTED_IN_USAGE, MOST_SPARES, USAGE_UNITS
from lorasp.files import units
from lorasp.files.field_text import TIME_UNITS, parse_field
from lorasp.files.grids.sheet import Fault, is_empty, text_of
from lorasp.files.grids.values import amount_of
from lorasp.files.numbers import AmbiguousNumberError, Amount, NumberError, decimal_marks
from lorasp.importing.choices import Findings
from lorasp.importing.layout.columns import Column, number_of, unused
from lorasp.importing.layout.evidence import flag_of
from lorasp.importing.layout.headers import unit_in
from lorasp.importing.layout.spellings import K_OUT_OF_N
from lorasp.importing.layout.table import Layout
from lorasp.importing.roles import (
    AMOUNTS,
    COUNTS,
    DESCRIBED,
    FIELDS,
    FIGURES,
    OPTIONAL,
    PERIOD,
    PRICED_PIECES,
    RELIABILITY,
    ROLES,
    SHARES,
    TIMES,
    UNITS,
    likely_units,
    unit_of,
)

# An unreadable cell may be left blank in these fields, since the case's checks then report it. In the other fields a
# default would stand in unseen.
_WITHOUT_DEFAULT = ("price", "repair_cost", "repair_days", "purchase_days")
_QUANTITIES = ("quantity", "total_quantity")
_ZERO_IS_NONE = (*RELIABILITY, "overhaul_interval_hours")
_WORDS = tuple(name for name, field in FIELDS.items() if field.kind in (Kind.FLAG, Kind.CHOICE) or name == "guessed")
_DECIMAL_MARKS = (("The decimal mark is a point: 1,000.50", "."), ("The decimal mark is a comma: 1.000,50", ","))
LONGEST_REPLACEMENT = 72  # Hours. Beyond three days it is no work on the system, but a turnaround.
_HIGHEST_CLASS = 10  # A criticality of 3 is rather a class than 3%.
_UNIT_WORDS = {"unit", "units", "uom", "eenheid", "einheit", "unite", "currency", "curr", "valuta", "wahrung", "devise"}


@dataclass
class Figures:
    """The figures of a table, which are read as this is made.

    `values` has a list for each role, with an entry for each row.
    """

    layout: Layout
    rows: Sequence[int]  # The rows that are in the tree. The cells of other rows do not matter.
    ignored: Collection[int] = ()  # Rows that only serve as evidence of units and marks, since they match nothing.
    case_usage: str | None = None  # The unit of usage of the case that the table is merged into.
    is_stock_list: bool = False
    values: dict[str, list[Any]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # The unit that was used, by role.
    unit_columns: list[Column] = field(default_factory=list)
    idle: list[Column] = field(default_factory=list)  # Those that have a role, but turn out to change nothing.
    as_written: dict[str, dict[int, str]] = field(default_factory=dict)  # By role and row, unreadable cells.
    counted_in: dict[int, str] = field(default_factory=dict)  # By row, such as the "pairs" of "2 pairs".
    pieces: dict[int, int] = field(default_factory=dict)  # By row, how many pieces each one in stock stands for.
    currency: str | None = None
    usage_unit: str | None = None  # What the MTBFs and overhaul intervals count, if there are any.

    def __post_init__(self) -> None:
        self.columns, self.roles = self.layout.columns, self.layout.roles
        self.choices, self.findings = self.layout.choices, self.layout.findings
        self.main, self.source = self.columns[0], self.columns[0].sheet.name
        self.at_row = {number: row for row, number in enumerate(self.main.rows)}  # From the sheet's row to the table's.
        numeric = {role: self.roles[role][0] for role in (*COUNTS, *FIGURES) if role in self.roles}
        counted = self.roles.of(*numeric, "stock", "failures", "hours", "removed", PERIOD)
        self._marks = {c: decimal_marks({t for row in self.rows if type(t := c.cells[row]) is str}) for c in counted}
        self._usage: dict[str, Column] = {}
        self._currencies: dict[tuple[str, int], str] = {}
        self._doubts: dict[str, tuple[str, str]] = {}  # About optional columns: by role, a place and a sentence.
        for role in sorted(numeric, key=lambda role: role in OPTIONAL):
            self._read(role, numeric[role])
        self._settle_currency()
        if "mtbf_hours" in numeric and "failure_rate" in numeric:
            self._compare_reliability(numeric["failure_rate"])
        for role in (role for role in _WORDS if role in self.roles):
            self._read_words(role)
        for role in self.findings.optional.intersection(self.values):
            self._check_optional(role, self.roles[role][0])
        self._settle_usage()
        self.rows = [row for row in self.rows if row not in self.ignored]

    @property
    def free(self) -> list[Column]:
        return unused(self.columns, self.roles)

    @property
    def mtbfs(self) -> list[list[Any]]:
        """The values of the MTBF column and of the failure rate column, which is converted to MTBFs as it is read."""
        return [self.values[role] for role in RELIABILITY if role in self.values]

    def place(self, row: int) -> str:
        return self.main.sheet.place(self.main.rows[row])

    def _read(self, role: str, column: Column) -> None:
        amounts, errors = self.amounts(column, role)
        for row in self.rows if role == "required" else ():
            if group := K_OUT_OF_N.fullmatch(column.labels[row]):
                amounts[row] = Amount(int(group[1]), "")
                if self.values.get("quantity", [])[row : row + 1] != [int(group[2])]:
                    self._doubts[role] = column.place(row), f"'{group[0]}' does not go with the row's quantity."
        for row in errors if role == "criticality" and column.is_flag else ():
            amounts[row] = Amount(100 * bool(flag_of(column.labels[row])), "%")
        for row, error in (entry for entry in errors.items() if entry[0] not in amounts):
            self._unreadable(role, row, error.message, error.remedy if isinstance(column.cells[row], Fault) else "")
        read = self._counts if role in COUNTS else self._money if role in AMOUNTS else self._measures
        self.values[role] = [None] * len(column.cells)
        for row, value in read(role, column, amounts).items():
            if math.isfinite(value):
                self.values[role][row] = int(value) if value == int(value) and abs(value) < 1e15 else value
            else:
                self._unreadable(role, row, "The number is too large to calculate with.")

    def _check_optional(self, role: str, column: Column) -> None:
        """Keep an optional column as the user's own if anything about it would otherwise raise a question."""
        given = {row: value for row, value in enumerate(self.values[role]) if value is not None}
        odd = [row for row, value in given.items() if FIELDS[role].is_numeric and not FIELDS[role].in_range(value)]
        if odd:
            self._doubts.setdefault(role, (column.place(odd[0]), f"'{column.labels[odd[0]]:.40}' is out of range."))
        elif column.merged_runs() and "merged" not in self.findings.answers:
            self._doubts.setdefault(role, (column.name, "It has cells that are merged over several rows."))
        elif role == "replace_hours" and column.rank > 0 and median(given.values() or [0]) > LONGEST_REPLACEMENT:
            self._doubts.setdefault(role, (column.name, "These times are long for replacing a unit on the system."))
        if role in self._doubts:
            source, message = self._doubts[role]
            self.findings.ask_column(role, source, message, [column.header], "")
            self._usage = {unit: own for unit, own in self._usage.items() if own is not column}
            for by_role in (self.roles, self.values, self.units, self.as_written):
                by_role.pop(role, None)

    def _ask(self, role: str, source: str, message: str, *how: Any) -> None:
        if role in self.findings.optional:
            self._doubts.setdefault(role, (source, message))
        else:
            self.findings.ask(source, message, *how)

    def number(self, column: Column, row: int) -> float | None:
        """Read any cell as a number, with the decimal mark that the figures have."""
        marks = set().union(*self._marks.values(), decimal_marks([text_of(column.cells[row])]))
        decimal = self.choices.decimal or (min(marks) if len(marks) == 1 else None)
        return number_of(column.cells[row], decimal or ("," if column.sheet.separator == ";" else "."))

    def amounts(
        self, column: Column, role: str = "", rows: Sequence[int] | None = None
    ) -> tuple[dict[int, Amount], dict[int, NumberError]]:
        """Return, by row, the numbers and the errors of the other cells. An ambiguous number is asked about."""
        decimal, is_comma_separated = self._decimal_mark(column)
        amounts, errors, asked = {}, {}, False
        for row in self.rows if rows is None else rows:
            cell = column.cells[row]
            if type(cell) in (int, float) or (type(cell) is str and cell.isdecimal() and len(cell) < 16):
                amounts[row] = Amount(int(cell) if type(cell) is str else cell, "")  # This only saves time.
                continue
            by_separator = "." if is_comma_separated and "," not in text_of(cell) else None
            try:
                if amount := amount_of(None if getattr(cell, "text", "") == "#N/A" else cell, decimal or by_separator):
                    amounts[row] = amount
            except AmbiguousNumberError as error:
                if not asked and row not in self.ignored:
                    option, asked = "Name the decimal mark with --decimal point or --decimal comma.", True
                    self._ask(role, column.place(row), error.message, option, "decimal", _DECIMAL_MARKS)
            except NumberError as error:
                errors[row] = error
        return amounts, errors

    def _decimal_mark(self, column: Column) -> tuple[str | None, bool]:
        """Return the decimal mark if it is known, and whether the only evidence is that commas part the cells."""
        marks, has_commas = self._marks.get(column) or set().union(*self._marks.values()), column.sheet.separator == ","
        # Where commas part the cells, a point is the decimal mark. A comma within a cell leaves doubt, unless another
        # column of numbers shows that point.
        if not marks and has_commas and "," in "".join(column.filled):
            marks = decimal_marks({label for c in self.free if c.is_numeric for label in c.sample}) & {"."}
        return self.choices.decimal or (min(marks) if len(marks) == 1 else None), has_commas and not marks

    def _counts(self, role: str, column: Column, amounts: dict[int, Amount]) -> dict[int, float]:
        counts = {}
        for row, (value, unit) in amounts.items():
            if role == ("owned" if self.is_stock_list else "quantity") and unit and (units.pieces_in(unit) or 1) > 1:
                counts[row], self.counted_in[row] = value, unit
            elif unit and unit.lower().rstrip(".") not in units.PIECES:
                self._unreadable(role, row, f"'{column.labels[row]:.40}' is no number of pieces.")
            elif role == "owned" and ((value < 0 and not self.is_stock_list) or value % 1):
                self._unreadable(role, row, f"'{column.labels[row]:.40}' is no number of spares.")
            elif value or role != "order_quantity":  # An ERP system writes 0 where there is no least order.
                counts[row] = value
        return counts

    def _money(self, role: str, column: Column, amounts: dict[int, Amount]) -> dict[int, float]:
        usual = units.price_unit(unit_of(role, self._header_unit(role, column)) or "") or ("", 1)
        if role == "price":
            usual = usual[0], self._price_multiple(column, usual[1])
        beside = self._unit_column(role, column)
        prices = {}
        for row, (value, unit) in amounts.items():
            label = beside.labels[row] if beside else ""
            written = unit or ("" if label.lower() in units.MEASURES else label)  # An "m" is no million here.
            if (own := units.price_unit(unit_of(role, written) or "") if written else usual) is None:
                self._unreadable(role, row, f"'{column.labels[row]:.40}' is no amount of money.")
            elif value or DESCRIBED[role].above is None:  # An ERP system writes 0 for a price that it does not know.
                # A cell's "k€" repeats the header's, but does not undo its "per 100".
                scale = own[1] * usual[1] if written and own[1] > 1 > usual[1] else own[1] if own[1] != 1 else usual[1]
                prices[row] = value if scale == 1 else units.tidy(value * scale)
                if own[0] or usual[0]:
                    self._currencies[role, row] = own[0] or usual[0]
        return prices

    def _price_multiple(self, column: Column, in_header: float) -> float:
        if chosen := self.choices.units.get("price"):
            self.units["price"] = chosen
            return max(1, in_header) / PRICED_PIECES[chosen]
        counts = {"10", "100", "1000", "000", "c", "k", "m"}.intersection(unit_in("price", column.title)[1])
        if counts and "price_per" not in self.roles:
            self._ask_unit("price", column.name, f"'{column.header}' does not say clearly how many pieces it is for.")
        return in_header

    def _ask_unit(self, role: str, source: str, message: str) -> None:
        option = f"Say so with --unit {role}={UNITS[role][0]} (or {', '.join(UNITS[role][1:])})."
        ordered = sorted(UNITS[role], key=lambda unit: (*likely_units(role), unit).index(unit))
        answers = [(unit.replace("-", " "), unit) for unit in ordered]
        self._ask(role, source, message, option, f"units:{role}", answers)

    def _measures(self, role: str, column: Column, amounts: dict[int, Amount]) -> dict[int, float]:
        """Convert times, failure rates and shares to our units. A failure rate becomes an MTBF."""
        amounts = self._known_amounts(role, column, amounts)
        beside = self._unit_column(role, column)
        written = {row: unit or (beside.labels[row] if beside else "") for row, (_, unit) in amounts.items()}
        bare = [row for row, unit in written.items() if not unit and amounts[row].value]
        usual = self._usual_unit(role, column, {row: amounts[row].value for row in bare})
        self._tell_zero_times(role, column, amounts)
        measures = {}
        for row, (value, _) in amounts.items():
            is_usual = not written[row] or (written[row] == "%" and str(usual).startswith("percent-"))
            unit = usual if is_usual else unit_of(role, written[row])
            if unit or not value:
                measures[row] = _converted(role, value, unit) if unit else 0
                if role in (*COUNTED_IN_USAGE, "failure_rate"):
                    self._count_usage(role, unit if unit and unit in USAGE_UNITS else "hours", column)
            elif written[row]:
                self._unreadable(role, row, f"'{column.labels[row]:.40}' has no unit that suits {ROLES[role]}.")
        return measures

    def _usual_unit(self, role: str, column: Column, bare: dict[int, float]) -> str | None:
        """Return the unit of the `bare` values, which have none in their cell, and ask if it is not clear."""
        usual = self.choices.units.get(role) or unit_of(role, self._header_unit(role, column))
        if role in SHARES and role not in self.choices.units:
            values = list(bare.values())
            is_whole = role in ("duty", "criticality") and not usual and set(values) == {1}
            are_classes = role == "criticality" and not usual and 1 < max(values, default=0) <= _HIGHEST_CLASS
            usual = "fraction" if is_whole else None if are_classes else _share_unit(values, usual)
        if usual:
            self.units[role] = usual
        elif bare:
            message = f"'{column.header}' gives no clear unit for values such as {column.labels[min(bare)]:.30}."
            self._ask_unit(role, column.place(min(bare)), message)
        if role == "overhaul_interval_hours" and usual in ("years", "months"):
            message = f"An overhaul interval counts running time, so a year is taken as {units.HOURS['years']:,} h."
            self.findings.warn(column.name, message, "For calendar years, give the hours that the unit runs in them.")
        return usual

    def _count_usage(self, role: str, unit: str, column: Column) -> None:
        usual = next(iter(self._usage), self.case_usage or unit)
        if role in self.findings.optional and unit != usual:
            self._doubts[role] = column.name, f"'{column.header}' counts {unit}, and the MTBFs count {usual}."
        self._usage.setdefault(unit, column)

    def _header_unit(self, role: str, column: Column) -> str:
        """Return the unit that the header names, also for a column that the user chose under an unknown header."""
        return column.unit if column.role == role else unit_in(role, column.title)[0]

    def _known_amounts(self, role: str, column: Column, amounts: dict[int, Amount]) -> dict[int, Amount]:
        """Drop the zeros that stand for a blank, and warn of an MTBF that is "n/a" or 0.

        Such a part either never fails or lacks its figure, and only the user knows which.
        """
        known = {row: amount for row, amount in amounts.items() if amount.value} if role in _ZERO_IS_NONE else amounts
        others, among = self.as_written.get(role, {}), self.rows if role in RELIABILITY else ()
        if rows := [row for row in among if row not in known and row not in others and not is_empty(column.cells[row])]:
            message = f"'{text_of(column.cells[rows[0]]).strip():.30}' is read as no {ROLES[role]}.{more_like_it(rows)}"
            self.findings.warn(column.place(rows[0]), message, "Enter one, or mark the part as never failing.")
        return known

    def _tell_zero_times(self, role: str, column: Column, amounts: dict[int, Amount]) -> None:
        if role in TIMES and (zeros := [row for row, amount in amounts.items() if not amount.value]):
            message = f"{ROLES[role]} is 0 here, so it takes no time.{more_like_it(zeros)}"
            self.findings.warn(column.place(zeros[0]), message, "Clear it if it is unknown.")

    def _settle_usage(self) -> None:
        self.usage_unit = next(iter(self._usage), None)
        if len(self._usage) > 1:
            message = f"Usage is counted in {' and in '.join(self._usage)}; a case has one unit."
            remedy = "Convert them in the file, or leave a column out (--column overhaul_interval_hours=)."
            self.findings.ask(list(self._usage.values())[1].name, message, remedy)

    def _unit_column(self, role: str, column: Column) -> Column | None:
        """Return the column that gives this one's unit row by row: its neighbour, or the table's currency column."""
        for other in self.columns:
            words = set(other.words)
            is_near = other.sheet is column.sheet and (other.index == column.index + 1 or role in AMOUNTS)
            is_for_it = is_near or words > set(column.words)
            sample = other.filled[:200] if is_for_it and words & _UNIT_WORDS and other is not column else []
            known = [label.lower() for label in sample if unit_of(role, label)]
            is_of_measure = role in AMOUNTS and set(known) <= {"unit", *units.PIECES, *units.MEASURES}
            if 2 * len(known) > len(sample) and not is_of_measure:
                self.unit_columns.append(other)
                return other
        return None

    def _settle_currency(self) -> None:
        counts = Counter(self._currencies.values())
        named = [currency for currency, _ in counts.most_common() if currency != "$"]
        usual = next((c for c in named if same_currency(c, counts.most_common(1)[0][0])), None)
        self.currency = usual or ("$" if counts else None)
        for (role, row), currency in self._currencies.items():
            if self.currency and not same_currency(currency, self.currency):
                self.values[role][row] = None
                message = f"This is in {currency}, and most amounts are in {self.currency}."
                self._unreadable(role, row, message, "Convert it.", asking=True)

    def _compare_reliability(self, rates: Column) -> None:
        for row in self.rows:
            given, implied = self.values["mtbf_hours"][row], self.values["failure_rate"][row]
            if given and implied and not math.isclose(given, implied, rel_tol=0.1):
                meant, used = figure(implied, given, figures=WORKED_OUT), figure(given, implied, figures=6)
                message = f"This rate means an MTBF of {meant} h, but the row's {used} h is used."
                self.findings.warn(rates.place(row), message, "Check both units.", kind="rates unlike the MTBF")

    def _read_words(self, role: str) -> None:
        column = self.roles[role][0]
        self.values[role] = [None] * len(column.cells)
        for row in self.rows:
            try:
                self.values[role][row] = parse_field(FIELDS[role], column.labels[row])
            except NumberError as error:
                self._unreadable(role, row, error.message)

    def _unreadable(self, role: str, row: int, message: str, remedy: str = "", *, asking: bool = False) -> None:
        if row in self.ignored:
            return
        column = self.roles[role][0]
        cell = column.cells[row]
        self.as_written.setdefault(role, {})[row] = text_of(cell).strip()
        is_formula = isinstance(cell, Fault) and cell.text.startswith("=")
        is_text = type(cell) is str and not cell.startswith("#")
        is_harmless = role in (*_WITHOUT_DEFAULT, "owned") or (role in _QUANTITIES and is_text)
        if self.choices.blank_unreadable or (is_harmless and not is_formula and not asking):
            outcome = "The row counts as 1" if role in _QUANTITIES else f"{ROLES[role]} is left blank"
            kind = f"such cells in '{column.header}'"
            self.findings.warn(column.place(row), message, f"{outcome}, and the text is kept.", kind=kind)
        elif role in self.findings.optional:
            self._doubts.setdefault(role, (column.place(row), message))
        else:
            ask_unreadable(self.findings, column.place(row), message, remedy)


def tallies(column: Column, figures: Figures, usual: Sequence[Any] = ()) -> dict[int, int]:
    """Return, by row, the counts in one column of a matrix. With `usual`, a tick stands for the row's number there."""
    amounts, errors = figures.amounts(column)
    numbers = {row: amount.value for row, amount in amounts.items()}
    for row in errors if usual else ():
        if (is_ticked := column.labels[row] in ("•", "●", "*") or flag_of(column.labels[row])) is not None:
            numbers[row] = is_ticked * (usual[row] or 1)
    counts = {row: int(number) for row, number in numbers.items() if 0 <= number <= MOST_SPARES and number % 1 == 0}
    for row in sorted({*amounts, *errors} - counts.keys()) if not figures.choices.blank_unreadable else ():
        ask_unreadable(figures.findings, column.place(row), f"'{text_of(column.cells[row]):.40}' is no count.", "")
    return counts


def ask_unreadable(findings: Findings, source: str, message: str, remedy: str) -> None:
    option = "Or import such cells as blank with --blank-unreadable."
    answers = [("Import such cells as blank", True)]
    findings.ask(source, f"{message} {remedy or 'Correct it in the file.'}", option, "blank_unreadable", answers)


def same_currency(first: str, second: str) -> bool:
    first, second = ((units.money_unit(name) or (name,))[0] for name in (first, second))
    return first == second or ("$" in (first, second) and (first + second).strip("$").endswith("D"))


def _share_unit(values: list[float], in_header: str | None) -> str | None:
    """Tell percentages from fractions, or return None if the values could be either. 20 can only be a percentage. 0.2
    is a fraction, unless the header says percent.
    """
    small, large = any(0 < value < 1 for value in values), any(value > 1 for value in values)
    if in_header:
        return "percent" if large or not small else None
    return None if small == large and values else "percent" if large else "fraction"


def _converted(role: str, value: float, unit: str) -> float:
    if role == "failure_rate":
        return units.tidy(units.RATE_HOURS[unit] / value)
    if role in SHARES:
        return units.tidy(value / 100) if unit == "percent" else value
    return units.converted(value, unit, TIME_UNITS[DESCRIBED[role].unit]) if unit in units.HOURS else value
