"""The results workbook: which tables answer which question."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lorasp.case.phrases import first_lines
from lorasp.files.disk import FilePath
from lorasp.files.workbook import plans, studies
from lorasp.files.workbook.charts import Chart
from lorasp.files.workbook.indexed_book import write_topics
from lorasp.files.workbook.layout import Block, Topic, Words
from lorasp.results import programme_tables, provisioning, tables
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp.results.lending_tables import LENT, lent_parts_table, site_loans_table
from lorasp.results.life_cycle import cash_in_words, life_cycle_table
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.result import Result
from lorasp.results.smr_codes import smr_table
from lorasp.studies.comparison_tables import figures_table, frontier_changes_table
from lorasp.studies.decisions import item_tables
from lorasp.studies.decisions.feedback import NOTE, feedback_table
from lorasp.studies.dossier import TODAY
from lorasp.studies.findings import Findings
from lorasp.studies.steps import THIS_PLAN, methods_table
from lorasp.studies.summary import Summary, summary_of
from lorasp.studies.today import verdict

MOST_FEEDBACK_ROWS = 5_000
MOST_WARNINGS = 10  # So many stand on the front page, and the others with the solver's details.
EDITABLE = "The columns with a green header are read back as the plan, so you can edit them."


def write_result_workbook(findings: Findings, path: FilePath) -> None:
    """Writes the answer, the plan, the studies and the solver's details, and the case so that the file opens again."""
    summary = summary_of(findings)
    topics = (
        _front_page(findings, summary),
        *_plan(findings),
        _costs(findings, summary),
        _availability(findings),
        _frontier(findings.result),
        _today(findings),
        *_studies(findings, summary),
        _solver(findings.result, summary),
    )
    write_topics(path, [topic for topic in topics if topic.blocks], findings.result.case)


def _topic(name: str, question: str, *items: Block | Words | None) -> Topic:
    """A topic with only those of its tables that have rows in this case."""
    return Topic(name, question, [item for item in items if item and (isinstance(item, Words) or item.table.rows)])


def _front_page(findings: Findings, summary: Summary) -> Topic:
    figures = [(figure.label, figure.text, figure.remark) for figure in summary.figures]
    checks = [(f"{check.name}: {check.question}", check.verdict, check.explanation) for check in summary.checks]
    items: list[Block | Words] = [
        Words(summary.headline, "answer"),
        Words(summary.aim),
        *(Words(warning, "caution") for warning in first_lines(summary.warnings, MOST_WARNINGS, "on the sheet Solver")),
        Block(
            DataTable("Key figures", (Column("Figure"), Column("Value"), Column("Remark")), figures),
            tones=[figure.tone for figure in summary.figures],
        ),
        Block(
            DataTable("How sure is this?", (Column("Check"), Column("Verdict"), Column("Reason")), checks),
            tones=[check.tone for check in summary.checks],
        ),
        Words("Notes", "heading"),
        *map(Words, summary.notes),
        Block(replace(summary.table, title="All figures"), is_upright=True),
    ]
    question = "What does the plan cost, does it meet the target, and how sure is that?"
    return Topic("Summary", question, items, title=findings.title, widths=(36, 26, 66))


def _plan(findings: Findings) -> Iterator[Topic]:
    """The topics that describe the plan. A table that is read back as the plan must be the last on its sheet."""
    case, evaluation, appraisal = findings.result.case, findings.result.evaluation, findings.appraisal
    decisions = _decisions(findings)
    places = [column.label for column in decisions.columns if plans.is_place(column.label)]
    yield Topic(plans.DECISIONS, "Where is each item repaired or discarded?", [_editable(decisions, *places)])
    testers = _editable(programme_tables.testers_table(case, evaluation), plans.NUMBER)
    yield _topic(
        "Resources",
        "Which test equipment goes where, and how busy are the workshops?",
        Block(tables.resources_table(case, evaluation)),
        Block(item_tables.workload_table(appraisal), question="How busy are the workshops?") if appraisal else None,
        replace(testers, chart=Chart("bar", (5, 6), "Utilisation, the longest queue first")),
    )
    spares = _editable(tables.spares_table(case, evaluation), plans.QUANTITY)
    yield Topic(plans.SPARES, "How many spares of each part are held at each location?", [spares])
    lent = _editable(lent_parts_table(case, evaluation), LENT)
    yield _topic("Lending", "What do the sites lend each other?", Block(site_loans_table(case, evaluation)), lent)
    if findings.has_spares:
        purchases = provisioning.purchases_table(case, evaluation, longest_first=findings.settings.longest_first)
        yield _topic(
            "Provisioning",
            "What is to be bought, and what does each part's stock give?",
            Block(purchases, question="What is to be bought, and for how much?"),
            Block(provisioning.recommended_table(case, evaluation), question="What does each part's stock give?"),
        )
    yield _topic("SMR codes", "Which codes go in the logistics database?", Block(smr_table(case, evaluation.plan)))


def _editable(table: DataTable, *labels: str) -> Block:
    return Block(replace(table, note=f"{table.note} {EDITABLE}"), read_back=labels)


def _decisions(findings: Findings) -> DataTable:
    """The table of decisions, with the columns of the runners-up put in before those of the locations."""
    result = findings.result
    table = tables.decisions_table(result.case, result.evaluation)
    if findings.appraisal is None:
        return table
    other, labels = item_tables.runners_up_table(result, findings.appraisal), [c.label for c in table.columns]
    new = [at for at, column in enumerate(other.columns) if column.label not in labels]
    cells, blank = {row[0]: [row[at] for at in new] for row in other.rows}, [None] * len(new)
    cut = next((at for at, label in enumerate(labels) if plans.is_place(label)), len(labels))
    added = [replace(other.columns[at], help=f"{other.columns[at].help} {other.note}") for at in new]
    columns = (*table.columns[:cut], *added, *table.columns[cut:])
    rows = [(*row[:cut], *cells.get(row[0], blank), *row[cut:]) for row in table.rows]
    cheaper = item_tables.cheaper_runners_up(result, findings.appraisal)
    return DataTable(table.title, columns, rows, f"{table.note} {cheaper}".strip())


def _costs(findings: Findings, summary: Summary) -> Topic:
    case, evaluation = findings.result.case, findings.result.evaluation
    side_by_side = tables.plans_table(case, summary.plans if len(summary.plans) > 1 else ())
    life_cycle = life_cycle_table(case, summary.plans)
    life_cycle = replace(life_cycle, note=f"{life_cycle.note} {cash_in_words(case, evaluation) * findings.has_spares}")
    reliability = item_tables.reliability_table(findings.result, findings.appraisal) if findings.appraisal else None
    return _topic(
        "Costs",
        "What is the money spent on?",
        Block(tables.cost_table(case, evaluation), Chart("bar", (1,), "Yearly cost")),
        Block(side_by_side, Chart("stacked", (1, 2, 3), "Yearly cost by plan")),
        Block(life_cycle, Chart("stacked", (1, 2, 3), "Life-cycle cost at present value")),
        Block(causes_table(case, evaluation), Chart("stacked", (2, 3, 4), "Yearly cost by cause")),
        Block(modes_table(case, evaluation), question="What does each mode cost, and where is it dealt with?"),
        Block(
            tables.drivers_table(case, evaluation),
            Chart("stacked", (3, 4), "The dearest components"),
            "Which components cost most?",
        ),
        Block(reliability, question="Where would better reliability pay?") if reliability else None,
    )


def _availability(findings: Findings) -> Topic:
    case, evaluation = findings.result.case, findings.result.evaluation
    blocks = [Block(tables.sites_table(case, evaluation), question="What availability does each site get?")]
    if findings.has_spares:
        by_site, by_lru = (
            programme_tables.site_downtime_table(evaluation),
            programme_tables.lru_downtime_table(case, evaluation),
        )
        blocks += [
            Block(programme_tables.types_table(case, evaluation)),
            Block(by_site, Chart("stacked", (1, 2, 3, 4), "What downtime consists of"), "Why are systems down?"),
            Block(by_lru, Chart("stacked", (2, 3, 4), "The LRUs that cause most downtime"), "Which LRUs cause it?"),
            Block(programme_tables.underfilled_table(case, evaluation), question="Which stocks are too small?"),
        ]
    return _topic("Availability", "What availability does each site get, and why are systems down?", *blocks)


def _frontier(result: Result) -> Topic:
    case = result.case
    return _topic(
        "Frontier",
        "What would more or less availability cost?",
        Block(frontier_changes_table(case, result.frontier), Chart("scatter", (1,), "Cost against availability")),
        Block(
            tables.curve_table(case, result.curve),
            Chart("scatter", (1,), "Availability as stock grows"),
            is_working=True,
        ),
    )


def _today(findings: Findings) -> Topic:
    result, today, question = findings.result, findings.today, "What changes from today's plan?"
    if today is None:
        return _topic(TODAY, question)

    def todays(table: DataTable, question: str) -> Block:
        return Block(replace(without_blank_columns(table), title=f"Today's {table.title.lower()}"), question=question)

    moves = provisioning.moves_table(result.case, result.evaluation, today.evaluation) if findings.has_spares else None
    return _topic(
        TODAY,
        question,
        Words(verdict(today, result), "answer"),
        Block(replace(figures_table({TODAY: today, THIS_PLAN: result}), title="Against today")),
        Block(moves, question="Which spares go from where to where?") if moves else None,
        todays(tables.resources_table(today.case, today.evaluation), "Which test equipment stands where today?"),
        todays(tables.spares_table(today.case, today.evaluation), "Which spares are held today?"),
        todays(tables.decisions_table(today.case, today.evaluation), "Where is each item repaired today?"),
        Words("Where today's plan breaks the case's rules", "heading") if today.evaluation.breaches else None,
        *map(Words, today.evaluation.breaches),
    )


def _studies(findings: Findings, summary: Summary) -> Iterator[Topic]:
    if findings.sweep:
        yield Topic("Sensitivity", studies.SENSITIVITY, studies.sweep_items(findings.sweep))
    if not findings.has_spares:
        return
    checks = {check.key: check for check in summary.checks}
    items = (
        *(studies.back_test_items(findings.back_test, checks["back-test"]) if findings.back_test else ()),
        *(studies.confidence_items(findings.confidence, checks["confidence"]) if findings.confidence else ()),
        *(studies.simulation_items(findings.simulation, checks["simulation"]) if findings.simulation else ()),
    )
    yield Topic("Checks", "What did the checks of the plan find in detail?", items)


def _solver(result: Result, summary: Summary) -> Topic:
    case = result.case
    return _topic(
        "Solver",
        "How was the plan found?",
        *(Words(warning, "caution") for warning in summary.warnings[MOST_WARNINGS:]),
        Block(summary.details, is_upright=True),
        Block(methods_table(result)),
        Block(tables.iterations_table(case, result.iterations), Chart("stacked", (1, 3), "Yearly cost by iteration")),
        Block(_feedback(result), is_working=True),
    )


def _feedback(result: Result) -> DataTable:
    iterations, note = result.iterations, NOTE
    if sum(len(iteration.options) for iteration in iterations) > MOST_FEEDBACK_ROWS:
        iterations = (min(iterations, key=lambda iteration: iteration.total),)
        note += " The cheapest iteration only; the window shows them all."
    each = {iteration.number: feedback_table(result.case, iteration) for iteration in iterations}
    columns = next((table.columns for table in each.values()), ())
    rows = [(number, *row) for number, table in each.items() for row in table.rows]
    return without_blank_columns(DataTable("Feedback", (Column("Iteration", "count"), *columns), rows, note))
