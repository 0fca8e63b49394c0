import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path

import lorasp
from lorasp.case.plan import Decision
from lorasp.case.tables import Location
from lorasp.files.dossier_file import load_dossier
from lorasp.report.blocks import Chart, Heading, Table, lines_of
from lorasp.report.case_tables import exclusions_table
from lorasp.report.content import report_of
from lorasp.report.look import PAD, WIDTH
from lorasp.report.plan_sections import INDENT
from lorasp.report.table_layout import arial_width, grids_of
from lorasp.results import glossary
from lorasp.results.columns import COMPONENT, NAME
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.number_formats import plain_digits
from lorasp.studies import findings
from lorasp.studies.decisions.appraisal import appraise
from lorasp.studies.decisions.item_tables import screened_table
from lorasp.studies.dossier import ReportSettings
from lorasp.studies.findings import Findings, appraised, findings_of
from lorasp.studies.summary import summary_of
from tests import reference

HELI = Path(__file__).parents[1] / "data" / "window"


def estimated(result, **settings):
    """Without solving any runner-up."""
    return Findings(result, ReportSettings(**settings), appraisal=appraise(result, solved_items=0))


def written(result, **settings):
    return text_of(report_of(estimated(result, **settings)).blocks)


@cache
def heli(name="heli"):
    dossier = load_dossier(HELI / f"{name}.lorasp")
    return replace(findings_of(dossier, dossier.latest, None), appraisal=appraise(dossier.latest, solved_items=0))


def section(report, title=None):
    """Its blocks. Without a title, those of page one."""
    starts = [n for n, block in enumerate(report.blocks) if isinstance(block, Heading) and block.level == 1]
    spans = pairwise([0, *starts, None])
    first, end = next(span for span in spans if getattr(report.blocks[span[0]], "title", None) == title)
    return report.blocks[first:end]


def text_of(blocks):
    """A line for each paragraph and each row."""
    lines = []
    for block in blocks:
        lines += lines_of(block)
        if isinstance(block, Table):
            rows = (*block.data.rows, *filter(None, [block.data.totals]))
            lines += (" | ".join(map(Column.shown, block.data.columns, row)) for row in rows)
    return "\n".join(lines)


def tables_in(blocks):
    return [block for block in blocks if isinstance(block, Table)]


def test_page_one_is_the_summary_and_the_solvers_details_are_in_an_appendix():
    report, summary = report_of(heli()), summary_of(heli())
    first = section(report)
    body, _, appendices = text_of(report.blocks).partition("A Appendix")

    assert "meets the target of 85%" in text_of(first)
    assert all(words in text_of(first) for words in (summary.headline, *(check.verdict for check in summary.checks)))
    assert [block.shown[0] for block in first if isinstance(block, Chart)] == [summary.plans]
    assert all(word in appendices and word not in body for word in ("Solving time", "Iteration"))
    assert "Today" not in text_of(report.blocks)


def test_a_budgets_report_names_the_contracts_target_and_what_that_costs():
    report = report_of(heli("heli-budget"))
    (frontier,) = tables_in(section(report, "Cost against availability"))

    assert "target of 85%" in text_of(section(report))
    assert {0.779, 0.85} <= {round(row[1], 3) for row in frontier.data.rows} and len(frontier.data.rows) <= 12


def test_the_decisions_and_the_spares_are_whole_in_the_body_in_one_band_each():
    report, result = report_of(heli()), heli().result
    decisions = tables_in(section(report, "Repair level decisions"))[1]
    spares, purchases = tables_in(section(report, "Spares provisioning"))

    assert [row[:2] for row in decisions.data.rows] == [
        (INDENT * bool(row.parent) + row.id, row.name) for row in result.case.components
    ]
    assert len(spares.data.rows) == len({spare.part for spare in result.evaluation.spares})
    assert [len(list(grids_of(table, plain_digits))) for table in (decisions, spares, purchases)] == [1, 1, 1]


def test_a_decision_names_every_location():
    result = heli().result
    shops = [Location(id=f"Workshop number {n}", parent="Depot") for n in range(40)]
    repairs = tuple(Decision("25-60", shop.id, "repair") for shop in shops)
    evaluation = replace(result.evaluation, plan=replace(result.plan, decisions=repairs))
    case = replace(result.case, locations=(*result.case.locations, *shops))
    report = report_of(replace(heli(), result=replace(result, case=case, evaluation=evaluation)))
    (grid,) = grids_of(tables_in(section(report, "Repair level decisions"))[1], plain_digits)

    assert grid.rows[0][2].endswith(", ".join(shop.id for shop in shops))


def test_a_run_of_an_earlier_release_gets_its_cost_split_fill_rates_and_warnings(monkeypatch):
    monkeypatch.setattr(findings, "appraise", lambda *_, **__: heli().appraisal)
    report = report_of(appraised(heli()))
    split, spares = (tables_in(section(report, title))[0].data for title in ("Yearly cost", "Spares provisioning"))

    assert not heli().result.evaluation.variable_costs and "273,333" in text_of(section(report))
    assert {"Repairs", "Tests", "Overhauls", "Purchases", "Transport"} <= {row[0] for row in split.rows}
    assert round(split.totals[1]) == 6_236_648 and "Fill rate" in [column.label for column in spares.columns]


def test_no_row_of_the_body_takes_over_two_lines():
    report = report_of(heli())
    body = report.blocks[: report.blocks.index(section(report, "Appendix: SMR codes")[0])]
    tables = (table for table in tables_in(body) if table.data.title != "Exclusions")
    for grid in (grid for table in tables for grid in grids_of(table, plain_digits)):
        for cells, width in zip(zip(*grid.rows, strict=True), grid.widths, strict=True):
            assert max(arial_width(cell, False) for cell in cells) * grid.points <= 1.8 * (width - 2 * PAD)


def test_a_table_too_wide_for_the_page_names_its_rows_in_every_band():
    columns = (COMPONENT, NAME, *(Column(f"At base {n}", "count") for n in range(30)))
    rows = [("P1", "Fuel pump", *range(1000, 1030)), ("P2", "Valve", 7, *[None] * 29)]
    first, *others = grids = list(grids_of(Table(DataTable("", columns, rows)), plain_digits))

    assert others and all(grid.rows[0][:2] == ["P1", "Fuel pump"] for grid in grids)
    assert [cell for grid in grids for cell in grid.rows[0][2:]] == [f"{n:,}" for n in range(1000, 1030)]
    assert len(first.rows) == 2 and all(len(grid.rows) == 1 for grid in others)
    assert all(round(sum(grid.widths)) == round(WIDTH) for grid in grids)


def test_a_price_rule_is_screening_and_no_non_economic_reason():
    report = report_of(heli())
    screening, reasons = (text_of(section(report, t)) for t in ("Candidates and screening", "Non-economic reasons"))

    assert "2 are screened out" in screening and "Not worth repairing" in screening
    assert "No approval" in reasons and "Not worth" not in reasons


def test_an_item_that_may_be_repaired_again_is_no_longer_screened_out_by_its_price():
    case = heli().result.case
    options = tuple(row for row in case.options if (row.component, row.location) != ("25-60-02", "Depot"))
    result = replace(heli().result, case=replace(case, options=options))

    assert [row[0] for row in screened_table(result).rows] == ["24-10-02"]
    assert [row[1] for row in exclusions_table(result.case).rows if "25-60-02" in row[2]] == [
        "Not worth repairing: price below 4000 EUR"
    ]


def test_a_limit_on_a_resource_is_a_non_economic_reason():
    result = heli().result
    case = replace(result.case, resources=(replace(result.case.resources[0], max_units=1),))
    report = report_of(replace(heli(), result=replace(result, case=case)))

    assert "ATE | Avionics bench | any | 1" in text_of(section(report, "Non-economic reasons"))


def test_the_terms_are_those_that_the_report_uses():
    terms = text_of(section(report_of(heli()), "Appendix: Terms"))

    assert all(glossary.meaning(term) in terms for term in ("safety margin", "fill rate", "error factor", "LRU"))
    assert glossary.meaning("pooling") not in terms


def test_the_report_of_a_lora_claims_no_availability():
    text = written(lorasp.solve(reference.case("tiny"), "lora"))
    assert "a LORA alone chooses no spares" in text
    assert "Supply availability" not in text


def test_the_inputs_have_the_guesses_and_the_users_own_columns():
    case = reference.case("tiny")
    first = replace(case.components[0], repair_days=17, guessed="repair_days", extra={"NSN": "5820-01-234"})
    text = written(lorasp.solve(replace(case, components=(first, *case.components[1:])), "sequential"))

    assert re.search(rf"Repair time \(days\) \| 17 \| {first.id}", text) and "5820-01-234" in text
