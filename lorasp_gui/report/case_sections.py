"""The sections on what went into the analysis."""

from __future__ import annotations

from dataclasses import replace

from lorasp.case.trees import failing_rows, tree_of
from lorasp.results.tables import summary_table
from lorasp.studies import item_tables
from lorasp.studies.findings import Findings
from lorasp.studies.steps import stages_of, steps_table
from lorasp_gui import formats
from lorasp_gui.report import case_tables, prose
from lorasp_gui.report.blocks import Steps, listed, titled
from lorasp_gui.report.page_writer import Paper
from lorasp_gui.report.tables import room_for, upright, write_table
from lorasp_gui.results.pin_list import pins_table


def system(paper: Paper, findings: Findings) -> Steps:
    case = findings.result.case
    paper.paragraph(case.settings.note or "")
    paper.paragraph(case_tables.case_in_words(case))
    yield from listed(paper, case_tables.network_table(case))
    yield from titled(paper, case_tables.fleet_table(case))


def candidates(paper: Paper, findings: Findings) -> Steps:
    case = findings.result.case
    modes = sum(bool(case.components[row].mode) for row in failing_rows(case.components, tree_of(case.components)))
    screened, count = item_tables.screened_table(findings.result), len(case.components) - modes
    items = f"Of the {formats.count(count, 'item')} in the product tree, {formats.number(len(screened.rows))}"
    paper.paragraph(
        (f"{items} are screened out. " if screened.rows else "No item of the product tree is screened out. ")
        + f"That leaves {formats.count(count - len(screened.rows), 'candidate')} for a repair level decision"
        + (f", with {formats.count(modes, 'mode')} under the LRUs." if modes else ".")
    )
    yield from titled(paper, screened)


def exclusions(paper: Paper, findings: Findings) -> Steps:
    case = findings.result.case
    rules = case_tables.location_rules(case)
    tables = (case_tables.exclusions_table(case), case_tables.barred_resources_table(case), pins_table(case))
    has_any = rules or any(table.rows for table in tables)
    paper.paragraph("These rules hold whatever they cost." if has_any else "None: every option was decided on cost.")
    for rule in rules:
        paper.paragraph(rule, bullet=True)
    for table in tables:
        yield from titled(paper, table, whole=True)


def method(paper: Paper, findings: Findings) -> Steps:
    result = findings.result
    paper.paragraph(f"{prose.METHODS.get(result.method, '')} {prose.bound_in_words(result)}".strip())
    if len((steps := steps_table(result.case, result.iterations, stages_of(result))).rows) > 1:
        yield from listed(paper, steps)
    figures = upright(replace(summary_table(result), title="Figure"))
    paper.subheading("The run in figures", room_for(figures))
    yield from write_table(paper, figures)
    paper.subheading("Assumptions of the model")
    for assumption in prose.assumptions(result):
        paper.paragraph(assumption, bullet=True)


def inputs(paper: Paper, findings: Findings) -> Steps:
    case = findings.result.case
    guesses = case_tables.guesses_table(case)
    marks = "" if guesses.rows else " No value is marked as a guess."
    paper.paragraph(f"The data as entered, with their notes. A blank takes the model's default.{marks}")
    for table in (guesses, case_tables.settings_table(case), *case_tables.input_tables(case)):
        yield from titled(paper, table, whole=table.title in ("Guessed values", "Needs"))
