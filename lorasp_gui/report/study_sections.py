"""The sections on how far the plan can be trusted. Each is written only if its study is of this plan."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from lorasp.simulation.tables import simulation_headline, simulation_tables
from lorasp.studies.back_test_result import back_test_headline, back_test_tables
from lorasp.studies.confidence_tables import confidence_headline, confidence_tables
from lorasp.studies.findings import Findings
from lorasp.studies.sweep_tables import sweep_headline, sweep_tables
from lorasp_gui import formats
from lorasp_gui.report.blocks import LONG_TABLE, Steps, chart, excerpt, listed, titled
from lorasp_gui.report.page_writer import Paper, Style
from lorasp_gui.studies.charts import MOST_SITES, IntervalChart, PromiseChart, TornadoChart
from lorasp_gui.studies.confidence_charts import SpreadChart

MOST_LINES = 48  # Of a chart that fits a page.


def sensitivity(paper: Paper, findings: Findings) -> Steps:
    assert findings.sweep is not None
    tornado, flips, _ = sweep_tables(sweep := findings.sweep)
    paper.paragraph(sweep_headline(sweep, formats.number))
    lines = min(MOST_LINES, 4 + 1.6 * max(3, len(tornado.rows)))
    yield from chart(paper, lines, TornadoChart, TornadoChart.show_sweep, sweep)
    yield from listed(paper, tornado, is_ranked=True)
    yield from titled(paper, excerpt(replace(flips, title="Where decisions flip"), LONG_TABLE))


def confidence(paper: Paper, findings: Findings) -> Steps:
    assert findings.confidence is not None
    paper.paragraph(confidence_headline(study := findings.confidence, formats.number))
    for warning in study.warnings:
        paper.paragraph(warning, Style(9, "warning"), bullet=True)
    yield from chart(paper, 16, SpreadChart, SpreadChart.show_study, study)
    parts, *others = confidence_tables(study)
    for table in (excerpt(parts), *others):
        yield from titled(paper, table)


def simulation(paper: Paper, findings: Findings) -> Steps:
    assert findings.simulation is not None
    paper.paragraph(simulation_headline(study := findings.simulation, formats.number))
    lines = 8 + 2 * max(3, 1 + min(MOST_SITES, len(study.sites)))
    yield from chart(paper, lines, IntervalChart, IntervalChart.show_simulation, study)
    availability, _, *others = simulation_tables(study)
    for table in (availability, *map(excerpt, others)):
        yield from titled(paper, table)


def back_test(paper: Paper, findings: Findings) -> Steps:
    assert findings.back_test is not None
    paper.paragraph(back_test_headline(test := findings.back_test, formats.number))
    paper.paragraph(
        f"The history is {test.source}, from {test.start}. The fitted plan was made as this report's plan was, "
        "but without the later part, so it is a test of the method and not of the same stock."
    )
    for note in test.warnings:
        paper.paragraph(note, Style(9, "warning"), bullet=True)
    for figure in ("fill_rate", "availability") if test.has_downtime else ("fill_rate",):
        make = partial(PromiseChart, figure)
        yield from chart(paper, 6 + 4 * len(test.plans), make, PromiseChart.show_test, test)
    plans, parts = back_test_tables(test)
    yield from listed(paper, plans)
    yield from titled(paper, excerpt(parts))
