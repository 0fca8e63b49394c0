"""The sections on what went into the analysis, and on how it was solved."""

from __future__ import annotations

from lorasp.case.trees import failing_rows, tree_of
from lorasp.report import case_tables, prose
from lorasp.report.blocks import Blocks, Heading, Paragraph
from lorasp.report.material import Material, listed, titled
from lorasp.results.data_tables import in_brief, upright
from lorasp.studies.decisions import item_tables
from lorasp.studies.pins import pins_table
from lorasp.studies.steps import stages_of, steps_table


def system(material: Material) -> Blocks:
    case = material.case
    yield Paragraph(case.settings.note or "")
    yield Paragraph(case_tables.case_in_words(case, material.digits))
    yield from listed(case_tables.network_table(case))
    yield from titled(case_tables.fleet_table(case))


def candidates(material: Material) -> Blocks:
    case, count = material.case, material.count
    modes = sum(bool(case.components[row].mode) for row in failing_rows(case.components, tree_of(case.components)))
    screened, items = item_tables.screened_table(material.result), len(case.components) - modes
    out = len(screened.rows)
    yield Paragraph(
        f"Of the {count(items, 'item')} in the product tree, {count(out, 'is', 'are') if out else 'none is'} screened "
        f"out. That leaves {count(items - out, 'candidate')} for a repair level decision"
        + (f", with {count(modes, 'mode')} under the LRUs." if modes else ".")
    )
    yield from listed(screened)


def exclusions(material: Material) -> Blocks:
    case = material.case
    rules = case_tables.location_rules(case)
    tables = [case_tables.exclusions_table(case), case_tables.barred_resources_table(case)]
    tables += [case_tables.limits_table(case), pins_table(case)]
    has_any = rules or any(table.rows for table in tables)
    yield Paragraph("These rules hold whatever they cost." if has_any else "None: every option was decided on cost.")
    yield from (Paragraph(rule, "List Bullet") for rule in rules)
    for table in tables:
        yield from titled(table, whole=True)


def method(material: Material) -> Blocks:
    result = material.result
    yield Heading("Assumptions of the model")
    yield from (Paragraph(assumption, "List Bullet") for assumption in prose.assumptions(result))
    yield Heading(material.summary.details.title)
    yield Paragraph(prose.METHODS.get(result.method, ""))
    yield from listed(upright(material.summary.details, material.digits))
    if len((steps := steps_table(result.case, result.iterations, stages_of(result))).rows) > 1:
        yield from titled(steps)


def inputs(material: Material) -> Blocks:
    case, digits = material.case, material.digits
    guesses = case_tables.guesses_table(case, digits)
    marks = "" if guesses.rows else " No value is marked as a guess."
    yield Paragraph(f"The data as entered, with their notes. A blank takes the model's default.{marks}", "Note")
    for table in (guesses, case_tables.settings_table(case, digits), *case_tables.input_tables(case, digits)):
        if len(in_brief(table).columns) > 1:
            yield from titled(table, whole=table.title in ("Guessed values", "Needs"))
