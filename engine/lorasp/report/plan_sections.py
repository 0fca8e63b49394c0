"""The sections on the plan: what is done where, with what, and at what cost."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from lorasp.case.tables import Case
from lorasp.case.trees import tree_of
from lorasp.report.blocks import Blocks, Chart, Heading, Paragraph
from lorasp.report.material import EXCERPT, Material, listed, titled
from lorasp.results import programme_tables as programme
from lorasp.results import provisioning
from lorasp.results import tables as result_tables
from lorasp.results.data_tables import DataTable
from lorasp.results.lending_tables import lent_parts_table, site_loans_table
from lorasp.results.life_cycle import life_cycle_table
from lorasp.results.mode_tables import causes_table, modes_table
from lorasp.results.result import FrontierPoint
from lorasp.results.smr_codes import smr_table
from lorasp.results.wording import lending_in_words
from lorasp.studies.decisions import item_tables
from lorasp.studies.summary import target_of
from lorasp.studies.today import breaches_table

INDENT = "\N{NO-BREAK SPACE}" * 3


def decisions(material: Material) -> Blocks:
    result, today = material.result, material.findings.today
    yield from listed(item_tables.policy_table(result, material.appraisal))
    yield from titled(_as_a_tree(item_tables.runners_up_table(result, material.appraisal), material.case), whole=True)
    if today:
        yield from titled(replace(breaches_table(today.evaluation), title="Today's policy"))


def _as_a_tree(table: DataTable, case: Case) -> DataTable:
    """The table with each component's id indented under that of its assembly."""
    tree = tree_of(case.components)
    return replace(table, rows=[(INDENT * tree.depth[tree.index[item]] + item, *cells) for item, *cells in table.rows])


def equipment(material: Material) -> Blocks:
    case, evaluation = material.case, material.evaluation
    yield Paragraph("" if evaluation.resources else "This plan needs no support equipment.")
    yield from listed(result_tables.resources_table(case, evaluation))
    yield from titled(programme.testers_table(case, evaluation))
    yield from titled(item_tables.workload_table(material.appraisal))
    yield Chart("network", "The plan on the network", (case, evaluation))


def spares(material: Material) -> Blocks:
    case, evaluation, today = material.case, material.evaluation, material.findings.today
    yield Paragraph("" if evaluation.spares else "This plan holds no spares.")
    yield from titled(provisioning.recommended_table(case, evaluation))
    purchases = provisioning.purchases_table(case, evaluation, longest_first=material.findings.settings.longest_first)
    for_the_buyer = tuple(replace(column, is_detail=False) for column in purchases.columns)
    yield from titled(replace(purchases, columns=for_the_buyer))
    yield from titled(material.excerpt(programme.underfilled_table(case, evaluation)))
    if today:
        moves = provisioning.moves_table(case, evaluation, today.evaluation)
        rows = [row for row in moves.rows if provisioning.BOUGHT not in row]
        yield from titled(replace(moves, rows=rows, note=f"{moves.note} The purchases come on top of this."))
        short = programme.underfilled_table(case, today.evaluation)
        yield from titled(material.excerpt(replace(short, title="Today's stocks under the least fill rate")))
    if lending := lending_in_words(material.result, material.digits):
        yield Heading("Lending between sites")
        yield Paragraph(lending)
        yield from titled(site_loans_table(case, evaluation))
        yield from titled(lent_parts_table(case, evaluation))


def cost(material: Material) -> Blocks:
    yield from listed(result_tables.cost_table(material.case, material.evaluation))
    yield from titled(causes_table(material.case, material.evaluation))
    yield from titled(modes_table(material.case, material.evaluation))
    if len(plans := material.summary.plans) > 1:
        yield from titled(result_tables.plans_table(material.case, plans))


def life_cycle(material: Material) -> Blocks:
    return listed(life_cycle_table(material.case, material.summary.plans))


def frontier(material: Material) -> Blocks:
    result = material.result
    if not result.frontier:
        yield Paragraph("The frontier was not traced. The chart keeps the repair decisions, and varies the stock only.")
    yield Chart("frontier", "What each availability costs", (result, material.findings.today))
    table = result_tables.frontier_table(result.case, _around(result.frontier, result.availability, target_of(result)))
    note = table.note + " These lie around this plan and the target." * (len(table.rows) < len(result.frontier))
    yield from listed(replace(table, note=note + " They have no safety margin." * bool(result.confidence)))


def _around(frontier: Sequence[FrontierPoint], *availabilities: float | None) -> list[FrontierPoint]:
    """The first frontier point that reaches each availability, and about ten points spread around those."""
    marked = [sum(point.availability < reached for point in frontier) for reached in availabilities if reached]
    first, end = min(marked, default=0) - EXCERPT // 2, max(marked, default=0) + EXCERPT // 2
    places = {*marked, *range(first, end, math.ceil((end - first) / EXCERPT))}
    return [point for place, point in enumerate(frontier) if place in places]


def drivers(material: Material) -> Blocks:
    case, evaluation = material.case, material.evaluation
    yield Chart("cost drivers", "The items that cost most", (case, evaluation))
    if material.findings.has_spares:
        worst = "keep the systems down" if evaluation.lru_downtime else "systems wait for"
        yield Chart("downtime drivers", f"The LRUs that {worst} most", (case, evaluation))
        yield from titled(replace(result_tables.sites_table(case, evaluation), title="Availability by site"))
        yield from titled(programme.types_table(case, evaluation))
        yield from titled(material.excerpt(programme.site_downtime_table(evaluation)))


def reliability(material: Material) -> Blocks:
    return listed(material.excerpt(item_tables.reliability_table(material.result, material.appraisal)))


def smr(material: Material) -> Blocks:
    return listed(smr_table(material.case, material.result.plan))
