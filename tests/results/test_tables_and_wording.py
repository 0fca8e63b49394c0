import io
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
import pytest

import lorasp
from lorasp.cli.summary import print_result
from lorasp.files.dossier_file import load_dossier
from lorasp.files.plan_files import load_plan
from lorasp.files.result_json import result_to_mapping
from lorasp.files.workbook.results import write_result_workbook
from lorasp.results import programme_tables, tables, wording
from lorasp.results.result import FrontierPoint, Result, Stage
from lorasp.studies.comparison_tables import figures_table, frontier_changes_table
from lorasp.studies.findings import Findings
from lorasp.studies.summary import summary_of
from tests import reference

TRAM = Path(__file__).parents[1] / "data" / "released" / "tram-1.lorasp"


@cache
def planned(name, **settings):
    """A reference plan as if a run had found it."""
    case = reference.case(name)
    case = replace(case, settings=replace(case.settings, **settings))
    evaluation = lorasp.evaluate(case, reference.plan(name))
    point = FrontierPoint(evaluation.cost.total, evaluation.availability, evaluation.plan, evaluation.resources)
    found = {"evaluation": evaluation, "target": evaluation.availability, "frontier": (point,)}
    stages = (Stage("sequential", evaluation.cost, evaluation.availability),) * 2
    return Result(case=case, method="joint", status="finished", stages=stages, **found)


def column(table, label):
    return [row[[each.label for each in table.columns].index(label)] for row in table.rows]


def everything_shown(result, tmp_path, capsys):
    print_result(result)
    write_result_workbook(Findings(result), tmp_path / "plan.xlsx")
    content = io.BytesIO((tmp_path / "plan.xlsx").read_bytes())  # Windows cannot replace a file that is left open.
    book = openpyxl.load_workbook(content, read_only=True)
    sheets = [book[name] for name in book.sheetnames[: book.sheetnames.index("Input settings")] if name != "Index"]
    cells = " ".join(str(cell) for sheet in sheets for row in sheet.iter_rows(values_only=True) for cell in row if cell)
    return capsys.readouterr().out, cells


@pytest.mark.parametrize("measure", ["operational", "supply"])
def test_every_label_says_which_availability_is_meant(measure):
    result = planned("programme", target_measure=measure)
    case, evaluation, label = result.case, result.evaluation, f"{measure.capitalize()} availability"

    assert wording.measure_of(case) == evaluation.measure == measure
    assert f"{measure} availability" in summary_of(Findings(result)).headline
    for table in (tables.plans_table(case, result.stages), tables.frontier_table(case, result.frontier)):
        assert set(column(table, label)) == {getattr(evaluation, f"{measure}_availability")}
    assert column(tables.sites_table(case, evaluation), label)
    assert column(programme_tables.types_table(case, evaluation), label)
    for table in (summary_of(Findings(result)).table, figures_table({"Plan": result})):
        assert column(table, "Supply availability") == [evaluation.supply_availability]
        assert column(table, "Operational availability") == [evaluation.operational_availability]


def test_downtime_by_cause_adds_up_for_each_site_and_over_the_lrus():
    result = planned("programme")
    sites = programme_tables.site_downtime_table(result.evaluation)
    lrus = programme_tables.lru_downtime_table(result.case, result.evaluation)

    assert {row[0]: 1 - row[-1] for row in sites.rows} == pytest.approx({s[0]: s[2] for s in result.evaluation.sites})
    systems = {site.location: site.systems for site in result.evaluation.sites}
    planned_downtime = sum(row[4] * systems[row[0]] for row in sites.rows) / sum(systems.values())
    assert lrus.totals[-1] + planned_downtime == pytest.approx(1 - result.availability)


def test_a_testers_workload_is_its_jobs_times_their_hours():
    result = planned("testers")
    table = programme_tables.testers_table(result.case, result.evaluation)
    hours = {row.id: row.hours_per_year for row in result.case.resources}

    assert column(table, "Queueing time") == sorted(column(table, "Queueing time"), reverse=True)
    for name, _, _, number, workload, utilisation, *_ in table.rows:
        assert workload == pytest.approx(utilisation * number * hours[name])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("programme", ("Downtime by site", "Downtime by LRU", "Availability by type", "Surplus", "twice too high")),
        ("testers", ("Workload", "Utilisation", "Queueing time", "Testers among them")),
    ],
)
def test_the_terminal_and_the_workbook_show_a_subject_only_where_the_case_has_it(name, words, tmp_path, capsys):
    for text in everything_shown(planned("tiny"), tmp_path, capsys):
        assert [word for word in (*words, "perational") if word in text] == []
    for text in everything_shown(planned(name), tmp_path, capsys):
        assert [word for word in words if word not in text] == []
    assert lorasp.evaluate(planned(name).case, load_plan(tmp_path / "plan.xlsx")) == planned(name).evaluation


def test_a_number_of_testers_is_read_back_from_the_workbook(tmp_path):
    result = planned("testers-tiny")
    more = replace(result.plan, resources=tuple(row._replace(quantity=9) for row in result.plan.resources))
    evaluation = lorasp.evaluate(result.case, more)
    write_result_workbook(Findings(replace(result, evaluation=evaluation)), tmp_path / "plan.xlsx")
    assert set(load_plan(tmp_path / "plan.xlsx").resources) == set(more.resources) != set()

    point = FrontierPoint(evaluation.cost.total, evaluation.availability, evaluation.plan, evaluation.resources)
    assert frontier_changes_table(result.case, [*result.frontier, point]).rows[1][-1].endswith(" to 9")


@pytest.mark.parametrize(("exact", "words"), [(0.94997, ""), (0.9496, ""), (0.9494, "94.9%"), (0.936, "93.6%")])
def test_only_a_shortfall_of_over_one_percent_of_the_downtime_is_told(exact, words, tmp_path, capsys):
    result = replace(planned("tiny"), target=0.95, exact_availability=exact)
    result = replace(result, evaluation=replace(result.evaluation, availability=0.95))
    told = f"misses the target of 95% by the exact figure, {words}"
    for text in (result_to_mapping(result)["headline"], *everything_shown(result, tmp_path, capsys)):
        assert (told in text) == bool(words)


def test_warnings_name_rows_as_the_editors_do_and_none_is_of_a_trivial_shortfall():
    dossier = load_dossier(TRAM)
    saved = [text for run in dossier.plans.values() for text in run.warnings]
    for warnings in (saved, lorasp.solve(dossier.content, "sequential").warnings):
        assert any(text.startswith("Components › TR-131 (2) › Part number: ") for text in warnings)
        assert not any(" row 32" in text[:20] or "exactly" in text for text in warnings)


def test_each_line_of_the_frontier_says_what_changes():
    result = load_dossier(TRAM).runs[0].result
    changes = column(frontier_changes_table(result.case, result.frontier), "Change from the line above")
    assert all(changes[1:]) and any(": repair at" in change for change in changes[1:])


def test_used_in_names_the_assemblies():
    result = load_dossier(TRAM).runs[0].result
    table = tables.spares_table(result.case, result.evaluation)
    used_in = dict(zip(column(table, "Part number"), column(table, "Used in"), strict=True))
    assert (used_in["TR-100"], used_in["TR-110"]) == ("the system", "TR-100")
    assert used_in["PS-024"].startswith("TR-100, AX-300")
