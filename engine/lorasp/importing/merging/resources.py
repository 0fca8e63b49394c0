"""Testers and other resources: which a part needs and for how long, and what they cost and can work."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.editing.cells import with_values
from lorasp.case.tables import Case, Need, Resource
from lorasp.importing.choices import Findings
from lorasp.importing.figures.cells import Figures
from lorasp.importing.layout.filters import filtered_out
from lorasp.importing.layout.item_rows import item_columns, no_rows
from lorasp.importing.layout.sheets import Layout
from lorasp.importing.roles import RESOURCE_FIELDS
from lorasp.importing.trees.items import Placed


def resource_figures(layout: Layout, findings: Findings) -> Figures:
    columns, roles = item_columns(layout.table, layout.columns, layout.roles, findings)
    named = roles["resource"][0]
    reasons = {row: "no resource" for row, label in enumerate(named.labels) if not label}
    reasons |= filtered_out(columns, layout.choices, findings)
    findings.left_out |= {named.rows[row]: reason for row, reason in reasons.items()}
    if not (rows := [row for row in range(len(named.cells)) if row not in reasons]):
        raise no_rows(named.sheet.name, findings)
    return Figures(columns, roles, rows, layout.choices, findings)


def with_resources(case: Case, figures: Figures) -> Case:
    """Adds those that the rows name, and takes over their figures."""
    column, rows = figures.roles["resource"][0], {row.id: row for row in case.resources}
    given: dict[tuple[str, str], float] = {}
    for row in figures.rows:
        for name in _named(column.labels[row], tuple(rows.values())):
            values: dict[str, object] = {}
            for role in (role for role in RESOURCE_FIELDS if role in figures.values):
                if (value := figures.values[role][row]) is not None:
                    values[RESOURCE_FIELDS[role].attribute] = value
                    if given.setdefault((name, role), value) != value:
                        message = f"An earlier row gives '{name:.40}' another {RESOURCE_FIELDS[role].label}."
                        figures.findings.ask(figures.roles[role][0].place(row), message, "Make them agree.")
            rows[name] = with_values(rows.get(name, Resource(id=name)), values)
    return replace(case, resources=tuple(rows.values()))


def with_needs(case: Case, placed: Placed, figures: Figures) -> Case:
    column, hours = figures.roles["resource"][0], figures.values.get("resource_hours")
    at_row = {number: row for row, number in enumerate(figures.columns[0].rows)}
    needs = {(need.component, need.resource, need.filled("action")): need for need in case.needs}
    for item, ids in placed:
        for row in (at_row[number] for number in item.rows):
            for key in ((own, name, "repair") for own in ids for name in _named(column.labels[row], case.resources)):
                need = needs.get(key, Need(component=key[0], resource=key[1]))
                needs[key] = need if hours is None or hours[row] is None else replace(need, hours=hours[row])
    return replace(case, needs=tuple(needs.values()))


def _named(label: str, resources: Sequence[Resource]) -> list[str]:
    """A cell can list several, and name those of the case by id or name."""
    known = {text.casefold(): row.id for row in resources for text in (row.name, row.id) if text}
    names = [label] if label.casefold() in known else re.split(r"\s*[;,\n]\s*", label)
    return [known.get(name.casefold(), name) for name in names if name]
