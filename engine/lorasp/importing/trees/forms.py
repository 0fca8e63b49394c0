"""Telling in which form a table writes its tree, and reading the tree."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lorasp.case.problems import refusal
from lorasp.importing.choices import FORMS, Findings
from lorasp.importing.layout.columns import Column, Roles, key_of, unused
from lorasp.importing.layout.evidence import kind_of, level_of
from lorasp.importing.roles import ROLES, STOCK_ROLES
from lorasp.importing.trees import groups, links, ordered_forms
from lorasp.importing.trees.nodes import Node, by_depth, sibling_lists
from lorasp.importing.trees.ordered_forms import lone_text


@dataclass(frozen=True)
class TreeReader:
    columns: Sequence[Column]  # Of the main sheet.
    roles: Roles
    findings: Findings

    @cached_property
    def child(self) -> Column | None:
        """The column whose values the parent column refers to."""
        return links.child_column(self.roles, unused(self.columns, self.roles)) if "parent" in self.roles else None

    def form(self) -> str:
        roles, levels = self.roles, self.roles.of("level")
        if not roles.keys().isdisjoint(STOCK_ROLES[1:]):
            return "flat"
        if len(levels) > 1 or (levels and _holds_names(levels[0])):
            return "columns"
        if self.child and roles["parent"][0].filled and not self._is_spelt_out():
            return "parent-once" if links.is_named_once(roles, self.child, self.findings) else "parent"
        if "lcn" in roles or "outline" in roles or levels:
            return next(role for role in ("lcn", "outline", "level") if role in roles)
        return self._form_by_looks()

    def _form_by_looks(self) -> str:
        roles = self.roles
        if found := self._indented(trusting=False):
            if ordered_forms.may_be_stray(*found):
                message = f"Some cells of '{found[0].header}' seem indented. Do those rows lie under the row above?"
                self._ask_form(found[0].name, message, "indent")
            return "indent"
        if len(set(self._groups().values())) > 1:
            return "groups"
        if "group" in roles and roles["group"][0] in self.columns:
            return "grouped"
        if (lone_text(self.columns, 0) and self._has_headings(self._lone_texts)) or self._subtotalled[1]:
            return "headings"
        if self._has_headings(self._subtotalled[0]):
            message = "This row and others have a name but no quantity. Do they head the rows below them?"
            self._ask_form(self.columns[0].sheet.place(self._rows[0]), message, "headings")
        return "grouped" if "group" in roles else "flat"

    def tops(self, form: str) -> list[Node]:
        tops = self._tops(form)
        if form != "grouped" and ("group" not in self.roles or form == "flat"):
            return tops
        column = self._column("group", form)
        if groups.lists_variants(column) and len(tops) == 1 and tops[0].children:  # The variants of one system.
            variants = groups.grouped(tops[0].children, column, self._identity, self.findings)
            return variants if sum(node.row is None for node in variants) > 1 else tops
        return groups.grouped(tops, column, self._identity, self.findings)

    def _ask_form(self, source: str, message: str, form: str) -> None:
        answers = [("Yes", form), ("No, the list is flat", "flat")]
        self.findings.ask(source, message, f"Say which with --form {form} or --form flat.", "form", answers)

    def _tops(self, form: str) -> list[Node]:
        roles, findings = self.roles, self.findings
        if form in ("parent", "parent-once"):
            parent = self._column("parent", form)
            if self.child and "name" in roles:
                links.check_names(self.child, roles["name"][0], findings)
            child = self.child or self._column("id", form)
            return links.linked(parent, child, self._keyless(parent, child), findings, named_once=form != "parent")
        if form == "level":
            return ordered_forms.by_level(self._column("level", form), findings)
        if form == "outline":
            return ordered_forms.by_outline(self._column("outline", form), findings)
        if form == "lcn":
            return ordered_forms.by_control_number(self._column("lcn", form), roles.first("level"), findings)
        if form == "columns":
            self._column("level", form)
            return ordered_forms.by_columns(roles["level"], set(self._named_rows), findings)
        if form == "headings":
            message = "Rows with nothing but a text or a subtotal are taken for assemblies that head the rows below."
            findings.warn(self.columns[0].sheet.name, message, "If they are items, choose the flat form.")
            found, is_summed = self._subtotalled
            is_plain = not is_summed and (self._has_headings(self._lone_texts) or not found)
            return ordered_forms.by_headings(self._lone_texts if is_plain else found, len(self._rows))
        if form == "indent":
            column, depths = self._indented(trusting=False) or self._indented(trusting=True) or (self.columns[0], {})
            return by_depth(depths, column.place, findings, steps=False)
        if form == "groups":
            return by_depth(self._groups(), self.columns[0].place, findings, steps=True)
        return [Node(row) for row in self._named_rows]

    @property
    def _rows(self) -> list[int]:
        return self.columns[0].rows

    @property
    def _identity(self) -> list[Column]:
        return self.roles.of("name", "id", "part_number")

    @cached_property
    def _lone_texts(self) -> dict[int, str]:
        return {row: text for row in range(len(self._rows)) if (text := lone_text(self.columns, row))}

    @cached_property
    def _subtotalled(self) -> tuple[dict[int, str], bool]:
        return ordered_forms.with_subtotals(self.columns, self.roles)

    def _keyless(self, parent: Column, child: Column) -> set[int]:
        """Return the rows that are items although their child column is blank.

        The first row of a bill, if it has no quantity, describes the bill itself.
        """
        if all(child.labels):
            return set()
        counts, seen, rows = self.roles.of("quantity"), set(child.labels), set()
        for row in self._named_rows:
            label = parent.labels[row]
            heads_a_bill = label and label not in seen
            is_item = any(column.labels[row] for column in counts) or not (heads_a_bill or row in self._lone_texts)
            rows.update([row] * (is_item and not child.labels[row]))
            seen.add(label)
        return rows

    @cached_property
    def _named_rows(self) -> list[int]:
        """The rows that name an item. Lone texts under the table, after an empty row, are footnotes."""
        identity, rows, notes = self._identity, self._rows, set[int]()
        ends = (bisect_left(rows, start) for start in self.columns[0].sheet.starts[1:])
        for last in (*ends, len(rows)) if len(self.columns) > 1 else ():
            end = last
            while end > 1 and lone_text(self.columns, end - 1):
                end -= 1
            notes.update(range(next((row for row in range(end, last) if rows[row] > rows[row - 1] + 1), last), last))
        self.findings.left_out.update({rows[row]: "a note under the table" for row in notes})
        named = (any(labels) for labels in zip(*(column.labels for column in identity), strict=True))
        return [row for row, is_named in enumerate(named) if is_named and row not in notes]

    def _has_headings(self, found: dict[int, str]) -> bool:
        """Tell whether the `found` rows are headings.

        An item that merely lacks its figures must not be taken for one, so the other rows have to be fuller.
        """
        rows = range(len(self._rows))
        if 0 not in found or len(found) > 0.6 * len(rows):
            return False
        items = [row for row in rows if row not in found]
        counts = self.roles.of("quantity")
        are_counted = any(all(column.labels[row] for row in items) for column in counts)
        first = items[:100]
        are_full = sum(bool(column.labels[row]) for column in self.columns for row in first) >= 2.5 * len(first)
        is_a_code = any(sign.isdigit() for sign in found[0]) and " " not in found[0]
        stands_apart = all(column.labels[0] != found[0] or not column.labels[items[0]] for column in self._identity)
        return stands_apart or ((are_counted or are_full) and len(found) > 1 and not is_a_code)

    def _groups(self) -> dict[int, int]:
        groups = self.columns[0].sheet.groups
        return {row: groups.get(self._rows[row], 0) for row in self._named_rows} if groups else {}

    def _indented(self, *, trusting: bool) -> tuple[Column, dict[int, int]] | None:
        for column in self._identity:
            if depths := ordered_forms.indents_in(column, trusting=trusting):
                return column, {row: depths[row] for row in self._named_rows if row in depths}
        return None

    def _is_spelt_out(self) -> bool:
        """Tell whether levels or numbers give the same tree as the parents, with every use of a subassembly written
        out.
        """
        form = next((role for role in ("lcn", "outline", "level") if role in self.roles), None)
        if form is None or self.child is None:
            return False
        parents, keys = ([key_of(label) for label in c.labels] for c in (self.roles["parent"][0], self.child))
        trial = TreeReader(self.columns, self.roles, Findings())
        pairs = ((node, child) for own in sibling_lists(trial._tops(form)) for node in own for child in node.children)
        agree = [a.row is not None and b.row is not None and parents[b.row] == keys[a.row] for a, b in pairs]
        refers = not set(parents).isdisjoint(filter(None, keys))
        return bool(agree) and not trial.findings.warnings and (all(agree) or not refers)

    def _column(self, role: str, form: str) -> Column:
        if role not in self.roles:
            message = f"The form '{FORMS[form]}' needs a column for: {ROLES[role]}."
            remedy = f"Choose that column (--column {role}=HEADER), or another form."
            raise refusal(message, remedy, source=self.columns[0].sheet.name)
        return self.roles[role][0]


def _holds_names(column: Column) -> bool:
    """Tell whether a column that the user chose as the level names assemblies instead."""
    return bool(column.sample) and all(level_of(kind_of(label, column.words)) is None for label in column.sample)
