"""Rewrites the sections of docs/reference/case-format.md that follow from the field descriptions and the limits.

Run it with the project's Python after changing either: `python packaging/case_format.py`.
"""

from __future__ import annotations

import json
import re
from pathlib import Path

from lorasp.case import limits
from lorasp.case.fields import LARGEST_NUMBER, SHARE, Field, Kind, Schema, Table
from lorasp.case.tables import MOST_SPARES, Case
from lorasp.pooling.tables import Study

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference" / "case-format.md"


def current(page: str) -> str:
    sections = {
        "Tables of a case": _tables(Case.schema),
        "Tables of a pooling study": _tables(Study.schema),
        "Limits": _limits(),
    }
    parts = re.split(r"^(?=## )", page, flags=re.MULTILINE)
    titles = [part.partition("\n")[0][3:] for part in parts]
    if missing := sections.keys() - titles:
        raise ValueError(f"{PAGE.name} lacks the headings {sorted(missing)}")
    fresh = (f"## {t}\n\n{sections[t]}\n\n" if t in sections else part for t, part in zip(titles, parts, strict=True))
    return "".join(fresh).rstrip() + "\n"


def _tables(schema: Schema) -> str:
    start = f'The file has `"format": "{schema.format}"` and `"version": {schema.version}`.'
    return "\n\n".join([start, *map(_table, (schema.settings, *schema.tables))])


def _table(table: Table) -> str:
    key = ", ".join(f"`{table.field(attribute).name}`" for attribute in table.key)
    lines = [
        f"### {table.name}\n",
        f"{table.help}{f' No two rows have the same {key}.' if key else ''}{_subject(table)}\n",
        "| Field | Value | If blank | Meaning |",
        "| --- | --- | --- | --- |",
    ]
    own = (field for field in table.fields if field.name not in ("name", "note"))
    return "\n".join(lines + [f"| `{f.name}` | {_value(f)} | {_if_blank(f)} | {f.help}{_subject(f)} |" for f in own])


def _subject(item: Field | Table) -> str:
    return f" *Subject: {item.subject}.*" if item.subject else ""


def _value(field: Field) -> str:
    if field.choices:
        return ", ".join(f"`{choice}`" for choice in field.choices)
    if field.refers_to:
        return f"id in {field.refers_to}"
    unit = "share" if field.unit == SHARE else field.unit_in("money")
    kind = unit if unit and field.kind is Kind.NUMBER else field.kind.value
    return ", ".join(part for part in (kind, field.range_in_words) if part)


def _if_blank(field: Field) -> str:
    if field.required:
        return "required"
    return field.derived or ("-" if field.default is None else json.dumps(field.default).strip('"'))


def _limits() -> str:
    rows = {
        "Components": limits.MOST_COMPONENTS,
        "Indenture levels": limits.MOST_INDENTURES,
        "Location rows": limits.MOST_LOCATION_ROWS,
        "Echelons": limits.MOST_ECHELONS,
        "Failing components (or resources) times location rows": limits.MOST_COMPONENT_LOCATIONS,
        "Units of one component under way at once": limits.LARGEST_PIPELINE,
        "Spares of one part at one location": MOST_SPARES,
        "Units of one resource at one location": limits.MOST_TESTERS,
        "LRUs times deployments": limits.MOST_COMPONENT_LOCATIONS,
        "LRUs times system types": limits.MOST_PAIRS,
        "Minimum availabilities times deployments": limits.MOST_PAIRS,
        "Needs times location rows": limits.MOST_PAIRS,
        "Any number": LARGEST_NUMBER,
        "Brackets within each other, in JSON": limits.DEEPEST_NESTING,
        "Size of a file, unpacked, in MB": limits.MOST_UNPACKED_BYTES >> 20,
    }
    lines = ["Beyond these an input is refused with a message.\n", "| What | At most |", "| --- | --- |"]
    return "\n".join(lines + [f"| {what} | {most:,.0f} |" for what, most in rows.items()])


if __name__ == "__main__":
    PAGE.write_text(current(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
