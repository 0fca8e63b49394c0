"""The sections on the plan: what is done where, with what, and at what cost."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from lorasp.case.editing.fleet import with_all_systems
from lorasp.results import programme_tables as programme
from lorasp.results import provisioning
from lorasp.results import tables as result_tables
from lorasp.results.lending_tables import lent_parts_table, site_loans_table
from lorasp.results.life_cycle import cash_in_words
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.smr_codes import smr_table
from lorasp.results.wording import lending_in_words
from lorasp.studies import item_tables
from lorasp.studies.comparison_tables import frontier_changes_table
from lorasp.studies.findings import Findings
from lorasp.studies.today import breaches_table
from lorasp_gui import formats
from lorasp_gui.editors.diagram import NetworkDiagram
from lorasp_gui.report.blocks import LINE, LONG_TABLE, Steps, bars, chart, excerpt, listed, titled
from lorasp_gui.report.page_writer import WIDTH, Paper
from lorasp_gui.report.tables import room_for, write_table
from lorasp_gui.results import curves
from lorasp_gui.results.bar_charts import BarChart
from lorasp_gui.results.frontier_plot import FrontierPlot
from lorasp_gui.results.plan_diagram import location_notes

TALLEST_DIAGRAM = 4500
FRONTIER_LINES = 23


def decisions(paper: Paper, findings: Findings) -> Steps:
    assert findings.appraisal is not None
    result = findings.result
    yield from listed(paper, item_tables.policy_table(result, findings.appraisal))
    yield from titled(paper, modes_table(result.case, result.evaluation))
    table = item_tables.runners_up_table(result, findings.appraisal)
    yield from titled(paper, table)
    if len(table.rows) > LONG_TABLE and table.columns[-1].kind == "money":
        stakes = sorted((row for row in table.rows if row[-1] is not None), key=lambda row: -row[-1])
        weightiest = excerpt(replace(table, rows=stakes))
        paper.subheading("The decisions with most at stake", room_for(weightiest))
        yield from write_table(paper, weightiest)
    if findings.today:
        yield from titled(paper, replace(breaches_table(findings.today.evaluation), title="Today's policy"))


def equipment(paper: Paper, findings: Findings) -> Steps:
    assert findings.appraisal is not None
    case, evaluation = findings.result.case, findings.result.evaluation
    if (table := result_tables.resources_table(case, evaluation)).rows:
        yield from listed(paper, table)
    else:
        paper.paragraph("This plan needs no support equipment.")
    if (testers := programme.testers_table(case, evaluation)).rows:
        yield from titled(paper, testers, is_ranked=True)
        yield from bars(paper, len(testers.rows), BarChart.show_testers, evaluation)
    yield from titled(paper, item_tables.workload_table(findings.appraisal))
    _diagram(paper, findings)


def _diagram(paper: Paper, findings: Findings) -> None:
    """Left out where it would be too small to read."""
    case, diagram = findings.result.case, NetworkDiagram()
    diagram.show_locations(with_all_systems(case), location_notes(case, findings.result.evaluation))
    extent, line = diagram.extent.adjusted(12, 12, -12, -12), diagram.fontMetrics().height()
    scale = min(0.85 * LINE / line, WIDTH / extent.width(), TALLEST_DIAGRAM / extent.height())

    def paint(painter: QPainter, area: QRectF) -> None:
        painter.translate(area.center())
        painter.scale(scale, scale)
        painter.translate(-extent.center())
        diagram.draw(painter, extent)

    if scale * line > 0.55 * LINE:
        paper.subheading("The plan on the network", extent.height() * scale)
        paper.picture(extent.height() * scale, paint)
    diagram.deleteLater()


def spares(paper: Paper, findings: Findings) -> Steps:
    case, evaluation = findings.result.case, findings.result.evaluation
    paper.paragraph(cash_in_words(case, evaluation, formats.number))
    purchases = provisioning.purchases_table(case, evaluation, longest_first=findings.settings.longest_first)
    yield from titled(paper, purchases, is_ranked=True)
    if findings.today:
        yield from titled(paper, provisioning.moves_table(case, evaluation, findings.today.evaluation))
    yield from titled(paper, provisioning.recommended_table(case, evaluation))
    yield from titled(paper, programme.underfilled_table(case, evaluation), is_ranked=True)
    if findings.today:
        short = programme.underfilled_table(case, findings.today.evaluation)
        yield from titled(paper, replace(short, title="Today's shelves under the least fill rate"), is_ranked=True)
    if lending := lending_in_words(findings.result, formats.number):
        paper.subheading("Lending between sites", 4 * LINE)
        paper.paragraph(lending)
        yield from titled(paper, site_loans_table(case, evaluation))
        yield from titled(paper, lent_parts_table(case, evaluation), is_ranked=True)


def life_cycle(paper: Paper, findings: Findings) -> Steps:
    yield from listed(paper, findings.life_cycle())
    if findings.has_spares:
        paper.paragraph(cash_in_words(findings.result.case, findings.result.evaluation, formats.number))


def frontier(paper: Paper, findings: Findings) -> Steps:
    result = findings.result

    def show(plot: FrontierPlot) -> None:
        plot.set_case(result.case)
        plot.set_target(None if result.has_budget else result.target)
        plot.show_series(
            curves.run_series(result) | curves.frontier_series(result.frontier) | curves.today_series(findings.today)
        )
        plot.set_budget(result.budget, result.spares_budget)

    yield from chart(paper, FRONTIER_LINES, lambda: FrontierPlot(for_paper=True), show)
    if result.frontier:
        yield from listed(paper, frontier_changes_table(result.case, result.frontier))
    else:
        paper.paragraph("The frontier was not traced. The curves vary the stock only.")


def drivers(paper: Paper, findings: Findings) -> Steps:
    case, evaluation = findings.result.case, findings.result.evaluation
    yield from bars(paper, len(evaluation.drivers), BarChart.show_cost_drivers, case, evaluation)
    yield from titled(paper, causes_table(case, evaluation))
    if not findings.has_spares:
        return
    lrus = sum(not row.parent for row in case.components)
    yield from bars(paper, lrus, BarChart.show_downtime_drivers, case, evaluation)
    yield from titled(paper, replace(result_tables.sites_table(case, evaluation), title="Availability by site"))
    yield from titled(paper, programme.types_table(case, evaluation))
    yield from titled(paper, programme.site_downtime_table(evaluation), is_ranked=True)
    yield from titled(paper, programme.lru_downtime_table(case, evaluation), is_ranked=True)


def reliability(paper: Paper, findings: Findings) -> Steps:
    assert findings.appraisal is not None
    return listed(paper, excerpt(item_tables.reliability_table(findings.result, findings.appraisal)))


def smr(paper: Paper, findings: Findings) -> Steps:
    return listed(paper, smr_table(findings.result.case, findings.result.plan))
