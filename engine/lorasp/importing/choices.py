"""The user's choices for an import, and the questions and warnings that the import has for the user."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lorasp.case.phrases import and_more
from lorasp.case.problems import Problem
from lorasp.importing.roles import IDENTITY, OPTIONAL, ROLES, SEVERAL, TREE_ROLES

FORMS = {
    "level": "Level numbers",
    "outline": "Outline numbers",
    "parent": "Parent and child columns",
    "parent-once": "Parent named once, then blank",
    "columns": "One column per level",
    "headings": "Heading rows",
    "indent": "Indented text",
    "groups": "Row grouping",
    "lcn": "LSA control numbers",
    "grouped": "A column of groups",
    "flat": "Flat list",
}
DAY_ORDERS = {"dmy": "Day first", "mdy": "Month first"}
MOST_LIKE_FINDINGS = 10  # Further questions or warnings of the same kind are only counted.
MOST_RANGES = 200  # One line of an account lists so many ranges of rows.
MOST_SYSTEMS = 1_000_000  # The limit for `Choices.store`.


@dataclass(frozen=True, slots=True, kw_only=True)
class Choices:
    """Holds what the user has said about an import. Whatever is None or left out is worked out from the file."""

    sheet: str | None = None
    header_row: int | None = None  # Counted from 1; 0 if the table has no header.
    encoding: str | None = None
    decimal: str | None = None
    form: str | None = None  # A key of FORMS.
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # By role, headers; none to leave it out.
    units: Mapping[str, str] = field(default_factory=dict)  # By role.
    top: str | None = None  # The top row that is the system; "" if all top rows are LRUs.
    join: bool = True  # Take columns from other sheets that list the same items.
    blank_unreadable: bool = False
    mark_bulk: bool = False
    smr_exclusions: bool = False
    add_unmatched: bool | None = None  # A merge adds the rows that match no component.
    remove_gone: bool = False  # A merged tree removes the components that the file no longer has.
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # By header, the values whose rows count.
    subtract: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # By header, the values whose rows go off.
    latest: str | None = None  # The header by which only the latest of a part's rows counts.
    answers: Mapping[str, str] = field(default_factory=dict)  # By topic; see `Findings.choose`.
    defaults: Mapping[str, Any] = field(default_factory=dict)  # By field, the value for its blanks.
    store: int | None = None  # The systems of a network of one store, for a case that has no network.
    no_repair: bool = False
    since: str | None = None  # The first day or period of a history that counts.
    until: str | None = None  # The last one that counts.

    def answered(self, topic: str, answer: Any) -> Choices:
        """Return the choices with this answer.

        The topic names an attribute, or one entry of a mapping as "attribute:key". The answer None removes such an
        entry.
        """
        name, _, key = topic.partition(":")
        if key:
            answer = {at: value for at, value in {**getattr(self, name), key: answer}.items() if value is not None}
        return replace(self, **{name: answer})

    def with_role(self, header: str, role: str, roles: Mapping[str, str], headers: Sequence[str]) -> Choices:
        """Give this column the role, or no role for "". `roles` are the present roles, by header."""
        before, columns = roles.get(header, ""), dict(self.columns)
        if before:
            columns[before] = tuple(other for other in headers if roles.get(other) == before and other != header)
        if role in SEVERAL:
            columns[role] = tuple(other for other in headers if roles.get(other) == role or other == header)
        elif role:
            columns[role] = (header,)
        units = {name: unit for name, unit in self.units.items() if name not in (before, role)}
        if {before, role} & {*TREE_ROLES, *IDENTITY, "group"}:
            return replace(self, columns=columns, units=units, form=None, top=None)
        return replace(self, columns=columns, units=units)


@dataclass(frozen=True, slots=True)
class Question:
    """A point that the file leaves open. The window imports nothing until it is settled."""

    source: str
    message: str
    option: str  # How to settle it on the command line.
    topic: str = ""
    answers: tuple[tuple[str, Any], ...] = ()  # A label, and the value for `Choices.answered`.
    chosen: str | None = None  # The answer, once the question is settled.
    presumed: str = ""  # The label of the answer that is probably right. The command line goes on with it.
    filters: tuple[tuple[str, str, Any], ...] = ()  # Further answers: a label, a topic and a value.
    header: str = ""  # The column whose values can be ticked in answer.

    @property
    def problem(self) -> Problem:
        if self.presumed:
            message = f"{self.message} This answer is taken: {self.presumed}."
            return Problem(source=self.source, message=message, remedy=self.option, severity="warning")
        return Problem(source=self.source, message=self.message, remedy=self.option)


@dataclass(slots=True)
class Findings:
    """Collects the questions, the warnings and the rows left out while an import runs."""

    answers: Mapping[str, str] = field(default_factory=dict)  # The user's answers, by topic.
    questions: list[Question] = field(default_factory=list)
    settled: list[Question] = field(default_factory=list)  # Kept so that their answers can be changed.
    warnings: list[Problem] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)  # By the sheet's row from 0, the reason.
    optional: set[str] = field(default_factory=lambda: set(OPTIONAL))  # The roles that raise no question.
    _counts: dict[str, int] = field(default_factory=dict)

    def ask(
        self, source: str, message: str, option: str, topic: str = "", answers: Iterable[Any] = (), presumed: str = ""
    ) -> None:
        if sum(question.option == option for question in self.questions) < MOST_LIKE_FINDINGS:
            self.questions.append(Question(source, message, option, topic, tuple(answers), presumed=presumed))

    def choose(
        self, topic: str, source: str, message: str, answers: Mapping[str, str], evident: str | None = None, **more: Any
    ) -> str | None:
        """Return the user's answer out of `answers`, which gives each answer a label, or ask for one.

        An `evident` answer is taken without asking, and a warning says so. In `more`, `presumed` names the answer to go
        on with while the question is open, `option` lists further flags, and the rest goes to the Question.
        """
        given, presumed = self.answers.get(topic, evident), more.pop("presumed", None)
        chosen = given if given in answers else None
        flags = {answer: flag("answer", topic, answer) for answer in answers}
        listed = [*more.pop("option", ()), *(f"{flags[answer]} ({label})" for answer, label in answers.items())]
        option = f"Say which: {'; '.join(listed[:MOST_LIKE_FINDINGS])}."
        labelled = tuple((label, answer) for answer, label in answers.items())
        taken = answers[presumed] if presumed and given is None else ""
        question = Question(source, message, option, f"answers:{topic}", labelled, chosen, taken, **more)
        (self.settled if chosen else self.questions).append(question)
        if chosen and topic not in self.answers:
            others = " or ".join(option for answer, option in flags.items() if answer != chosen)
            self.warn(source, f"{message} {answers[chosen]}.", f"If that is wrong, change the answer ({others}).")
        return chosen or presumed

    def ask_column(
        self, role: str, source: str, message: str, headers: Sequence[str], otherwise: str, *, presumes: bool = False
    ) -> None:
        """Ask which of these columns has the role.

        `otherwise` is the label of the answer that none has. With `presumes`, the command line goes on with that
        answer. For an optional role there is only a warning.
        """
        using = flag("column", role, headers[0])
        if role in self.optional:
            remedy = f"To use it, choose it as {ROLES[role]} ({using})."
            self.warn(source, f"{message} It stays your own column.", remedy)
            return
        answers = [*column_answers(headers), (otherwise, ())]
        option = f"Say which with {using}, or --column {role}= for none."
        self.ask(source, message, option, f"columns:{role}", answers, otherwise if presumes else "")

    def warn(self, source: str, message: str, remedy: str = "", *, kind: str = "") -> None:
        """Add a warning. Only the first few of one `kind` are kept in full, and `told` counts the others."""
        self._counts[kind] = self._counts.get(kind, 0) + 1
        if not kind or self._counts[kind] <= MOST_LIKE_FINDINGS:
            self.warnings.append(Problem(source=source, message=message, remedy=remedy, severity="warning"))

    def told(self) -> tuple[Problem, ...]:
        more = (
            Problem(message=and_more(count - MOST_LIKE_FINDINGS, kind), remedy="", severity="warning")
            for kind, count in self._counts.items()
            if kind and count > MOST_LIKE_FINDINGS
        )
        return (*self.warnings, *more)


def column_answers(headers: Iterable[str]) -> list[tuple[str, tuple[str, ...]]]:
    """Return the answers to the question which of these columns has a role."""
    return [(f"Use '{header:.40}'", (header,)) for header in headers]


def flag(name: str, *parts: str) -> str:
    """Write an option of the command line, such as `--column "price=Unit cost"`."""
    text = "=".join(parts)
    return f"--{name} {text}" if re.fullmatch(r"[\w=:.-]*", text) else f'--{name} "{text}"'


def without_options(problem: Problem) -> Problem:
    """Return the problem as the window shows it, without the command's options that its remedy names in brackets."""
    return replace(problem, remedy=re.sub(r" \(--.*\)", "", problem.remedy))


def in_ranges(rows: Sequence[int]) -> str:
    """Write rising row numbers as "3, 7-9"."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs[:MOST_RANGES])
    return listed + (f" and more, up to {rows[-1]}" if runs[MOST_RANGES:] else "")
