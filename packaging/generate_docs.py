"""Rewrites the sections of the docs that follow from the code: `python packaging/generate_docs.py`.

A page marks such a section with the lines `<!-- generated: NAME -->` and `<!-- end -->`. SECTIONS holds the function
that writes each NAME. A test fails while any page is out of date.
"""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from lorasp.case import limits
from lorasp.case.fields import LARGEST_NUMBER, SHARE, Field, Kind, Schema, Table
from lorasp.case.gamma_shapes import HIGH, high_rate, shape_of
from lorasp.case.tables import COUNTED_IN_USAGE, MOST_SPARES, MTBF_SOURCES, USAGE_UNITS, Case
from lorasp.cli.main import build_parser
from lorasp.files import units
from lorasp.files.grids.sheet import MOST_CELLS
from lorasp.importing import roles
from lorasp.importing.choices import FORMS, MOST_SYSTEMS
from lorasp.importing.layout.headers import WEAK_RANK, guess_role
from lorasp.importing.layout.sheets import MOST_ROWS
from lorasp.importing.layout.spellings import SPELLINGS
from lorasp.pooling.tables import Study
from lorasp.results.glossary import GLOSSARY, heading
from lorasp.results.request import METHOD_NAMES
from lorasp.studies.findings import APPENDICES
from lorasp.studies.findings import SECTIONS as REPORT_SECTIONS
from lorasp.studies.sensitivity.factors import FACTORS
from lorasp_gui.launch import window_parser
from lorasp_gui.shell import run_options
from lorasp_gui.shell.toolbar import METHOD_HELP

DOCS = Path(__file__).resolve().parent.parent / "docs"
MARKED = re.compile(r"^<!-- generated: (?P<name>[\w-]+) -->\n.*?^<!-- end -->$", re.MULTILINE | re.DOTALL)
FORM_EXAMPLES = {
    "level": "Each row has a level, such as `0`, `1`, `..2`, `> >`, the codes `A`, `B`, `C`, or `LRU` and `SRU`. "
    "The order of the rows gives the parents.",
    "outline": "Rows are numbered `22`, `22.1`, `22.10`. If a number repeats, its children are those that follow it.",
    "parent": "Each row names a parent and a child, in any order. A shared subassembly is copied under each parent.",
    "parent-once": "The parent is named once, and is blank on the rows below. Merged cells need no such form.",
    "columns": "Each level has a column, which holds names, marks or whole paths.",
    "headings": "A row with only a text, or a text and a subtotal, stands above its items. The subtotal is ignored.",
    "indent": "The cell's indent, leading spaces or dots give the level.",
    "groups": "Excel's grouping of the rows gives the level.",
    "lcn": "Each row has an LSA control number, with or without an indenture code.",
    "grouped": "One column, such as System or Subsystem, names the assembly of each row.",
    "flat": "There is no tree. All rows are LRUs, or the file is a list to merge into a case.",
}


def refreshed(page: str) -> str:
    """Returns the text of a page with each marked section written anew."""
    return MARKED.sub(lambda m: f"<!-- generated: {m['name']} -->\n\n{SECTIONS[m['name']]()}\n\n<!-- end -->", page)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _tables(schema: Schema) -> str:
    start = f'The file has `"format": "{schema.format}"` and `"version": {schema.version}`.'
    return "\n\n".join([start, *map(_table, (schema.settings, *schema.tables))])


def _table(table: Table) -> str:
    key = _codes(table.field(attribute).name for attribute in table.key)
    about = f"{table.help}{f' No two rows have the same {key}.' if key else ''}{_feature(table)}"
    rows = (
        (f"`{field.name}`", field.label, _value(field), _if_blank(field), field.help + _feature(field))
        for field in table.fields
        if field.name not in ("name", "note")
    )
    header = ("Field", "Heading", "Value", "If blank", "Meaning")
    return f"### {table.name}\n\n{about}\n\n{markdown_table(header, rows)}"


def _feature(item: Field | Table) -> str:
    return f" *Feature: {item.subject}.*" if item.subject else ""


def _value(field: Field) -> str:
    if field.choices:
        return _codes(field.choices)
    if field.refers_to:
        return f"id in {field.refers_to}"
    unit = "share" if field.unit == SHARE else field.unit_in("money")
    kind = unit if unit and field.kind is Kind.NUMBER else field.kind.value
    return ", ".join(part for part in (kind, field.range_in_words) if part)


def _if_blank(field: Field) -> str:
    if field.required:
        return "required"
    return field.derived or ("-" if field.default is None else json.dumps(field.default).strip('"'))


def _limits(most: dict[str, float]) -> str:
    return markdown_table(("What", "At most"), ((what, f"{number:,.0f}") for what, number in most.items()))


def _case_limits() -> str:
    rows: dict[str, float] = {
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
    return _limits(rows)


def _import_limits() -> str:
    rows: dict[str, float] = {
        "Filled rows on one sheet": MOST_ROWS,
        "Cells on one sheet": MOST_CELLS,
        "Systems of a network of one store": MOST_SYSTEMS,
    }
    return _limits(rows)


def _tree_forms() -> str:
    rows = ((f"`{form}`", label, FORM_EXAMPLES[form]) for form, label in FORMS.items())
    return markdown_table(("Form", "In the window", "How the file looks"), rows)


def _units() -> str:
    in_usage = " or ".join(f"`{name}`" for name in COUNTED_IN_USAGE if name in roles.ROLES)
    names = {
        "Any time": units.HOURS,
        f"Also for {in_usage}": USAGE_UNITS[1:],
        "`failure_rate`": roles.UNITS["failure_rate"],
        "Any share": roles.UNITS[roles.SHARES[0]],
        "`price`": roles.UNITS["price"],
    }
    return markdown_table(("Field", "Units"), ((field, _codes(known)) for field, known in names.items()))


def _spellings(role: str) -> tuple[str, str]:
    """Returns the sure and the weak headers of a role. Each is listed only if the importer reads it so."""
    own = roles.FIELDS[role].spellings if role in roles.FIELDS else ()
    listed = (roles.ROLES.get(role, "").lower(), *own, *re.split("[,|]", SPELLINGS.get(role, "")))
    guesses = {header: guess_role(header) for header in map(str.strip, listed)}
    ranks = {header: guess.rank for header, guess in guesses.items() if guess and guess.role == role}
    sure = [header for header, rank in ranks.items() if rank < WEAK_RANK]
    return ", ".join(sure), ", ".join(header for header in ranks if header not in sure)


def _headers() -> str:
    rows = [(f"`{role}`", label, *_spellings(role)) for role, label in roles.ROLES.items()]
    rows.append(("", "Decided by the cells", *_spellings(roles.VAGUE)))
    return markdown_table(("Field", "In the window", "Headers", "Weak headers"), rows)


def _glossary() -> str:
    return "\n\n".join(f"**{heading(term)}.** {GLOSSARY[term]}" for term in sorted(GLOSSARY, key=str.casefold))


def _commands(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    """Yield the commands under a parser. A command with commands of its own gives way to those."""
    groups = (action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    nested = [command for group in groups for command in group.choices.values()]
    for command in nested:
        yield from _commands(command)
    if not nested:
        yield parser


def _with_flags_as_code(text: str) -> str:
    return re.sub(r"--[\w-]+", r"`\g<0>`", text)


def _options(command: argparse.ArgumentParser) -> Iterator[tuple[str, str]]:
    """Yield each argument as it is typed, and its help. argparse has no public way to list them."""
    formatter = command._get_formatter()
    for action in command._actions:
        if action.dest != "help" and action.help != argparse.SUPPRESS:
            value = "" if action.nargs == 0 else formatter._format_args(action, action.dest)
            typed = f"{', '.join(action.option_strings)} {value.replace(',', ', ') if action.choices else value}"
            yield f"`{typed.strip()}`", _with_flags_as_code(formatter._expand_help(action))


def _command_line() -> str:
    """Describe every command, and then once each option that several commands have in the same sense."""
    commands = {each.prog.removeprefix("lorasp "): each for each in (window_parser(), *_commands(build_parser()))}
    users: dict[tuple[str, str], list[str]] = {}
    for name, command in commands.items():
        for option in _options(command):
            users.setdefault(option, []).append(name)
    shared = {option: names for option, names in users.items() if len(names) > 1 and option[0].startswith("`-")}
    parts = []
    for name, command in commands.items():
        own = [option for option in _options(command) if option not in shared]
        flags = [re.findall(r"--[\w-]+", option[0])[0] for option in _options(command) if option in shared]
        parts += [f"### {name}", _with_flags_as_code(command.description or "")]
        parts += [markdown_table(("Argument", "Meaning"), own)] if own else []
        parts += [f"[Shared options](#shared-options): {_codes(flags)}."] if flags else []
        parts += [command.epilog] if command.epilog else []
    rows = (
        (*option, ", ".join(dict.fromkeys(name.split()[0] for name in shared[option]))) for option in sorted(shared)
    )
    return "\n\n".join([*parts, "### Shared options", markdown_table(("Option", "Meaning", "Commands"), rows)])


def _methods() -> str:
    rows = ((name, f"`{key}`", METHOD_HELP[key]) for key, name in METHOD_NAMES.items())
    return markdown_table(("Method", "Key", "What it does"), rows)


def _run_options() -> str:
    def default(field: Field) -> str:
        return f"{100 * field.default:g}%" if field.unit == SHARE else _if_blank(field)

    fields = (run_options.GAP, run_options.TIME_LIMIT, run_options.SMOOTHING)
    return markdown_table(("Option", "If blank", "Meaning"), ((row.label, default(row), row.help) for row in fields))


def _evaluations() -> str:
    rows = ((label, f"`{key}`", meaning) for key, (label, meaning) in run_options.EVALUATIONS.items())
    return markdown_table(("Availability by", "Key", "Meaning"), rows)


def _report_sections() -> str:
    rows = (("Appendix: " * (key in APPENDICES) + title, f"`{key}`") for key, title in REPORT_SECTIONS.items())
    return markdown_table(("Section", "Key"), rows)


def _sensitivity_inputs() -> str:
    rows = ((row.label, f"`{key}`", row.table.replace("_", " "), row.help) for key, row in FACTORS.items())
    return markdown_table(("Input", "Key", "Selected by", "Meaning"), rows)


def _error_factors() -> str:
    def row(source: str) -> tuple[str, ...]:
        factor = Case.schema.settings.field(f"{source}_error_factor").default
        shape = shape_of([factor])[0]
        spread = f"{high_rate(shape, 1 - HIGH):.2f} to {high_rate(shape):.2f} times the entered rate"
        return source, f"{factor:g}", spread, f"{shape:.2g} failures seen"

    header = ("MTBF source", "Error factor", "Nine true failure rates in ten are", "As certain as")
    return markdown_table(header, map(row, reversed(MTBF_SOURCES)))


SECTIONS: dict[str, Callable[[], str]] = {
    "glossary": _glossary,
    "command-line": _command_line,
    "case-tables": lambda: _tables(Case.schema),
    "pooling-tables": lambda: _tables(Study.schema),
    "case-limits": _case_limits,
    "import-limits": _import_limits,
    "tree-forms": _tree_forms,
    "import-units": _units,
    "import-headers": _headers,
    "methods": _methods,
    "run-options": _run_options,
    "evaluations": _evaluations,
    "report-sections": _report_sections,
    "sensitivity-inputs": _sensitivity_inputs,
    "error-factors": _error_factors,
}

if __name__ == "__main__":
    for path in DOCS.rglob("*.md"):
        if (fresh := refreshed(text := path.read_text(encoding="utf-8"))) != text:
            path.write_text(fresh, encoding="utf-8", newline="\n")
