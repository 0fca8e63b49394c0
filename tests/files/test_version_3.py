"""The files of format version 3, as LORASP 1.2.0 wrote them. They are never written again.

case-3 is a programme with every feature, its runs, today's plan and its studies. history-3 is a case in km that was
fitted to a history, with a draft of today's plan, a back-test and two studies that were stopped. The format of a
pooling study is still version 1, and solved-study-1 is one with its result.
"""

import dataclasses
import json
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import lorasp
from lorasp.case.fields import Row, Tables
from lorasp.case.problems import Problem
from lorasp.files.dossier_file import as_stored, has_unreadable, load_dossier
from lorasp.files.mappings import to_mapping
from lorasp.files.packed_text import unpacked
from lorasp.files.plan_files import load_plan
from lorasp.files.versions import schema_of
from lorasp.studies.dossier import ConfidenceSettings, Dossier, SimulationSettings
from lorasp.studies.sensitivity.factors import Variation
from tests.files.version_3 import CASE

RELEASED = Path(__file__).parents[1] / "data" / "released"
DOSSIERS = ("case-3.lorasp", "history-3.lorasp", "solved-study-1.lorasp")
# A field of a run or a study that a later release adds goes here, as "Record.field", since these files cannot have it.
ADDED_LATER = set()


@cache
def opened(name):
    return load_dossier(RELEASED / name)


@pytest.fixture(params=["lorasp", "xlsx"])
def programme(request):
    return opened(f"case-3.{request.param}")


@pytest.fixture(params=["lorasp", "xlsx"])
def fitted(request):
    return opened(f"history-3.{request.param}")


def about(figure):
    """For a figure that is written here to five digits or so."""
    return pytest.approx(figure, rel=1e-4)


STOCK = {
    *(("drive", "north", 1), ("drive", "south", 1), ("board", "yard", 1), ("pump", "yard", 1), ("pump", "north", 4)),
    *(("filter", "north", 3), ("filter", "south", 3)),
}


def assert_is_the_latest_plan(plan):
    assert set(plan.stock) == STOCK
    assert {("drive", "yard", "repair"), ("board", "maker", "repair")} < set(plan.decisions)
    assert plan.resources == (("bench", "yard", 1),)
    assert set(plan.not_lent) == {("pump", "yard"), ("filter", "yard")}


def test_the_case_opens_with_every_value(programme):
    assert programme.content == CASE


def test_the_question_the_runs_and_todays_plan_open(programme):
    question, latest, (kept,), today = programme.question, programme.latest, programme.runs, programme.today

    assert (question.gap, question.time_limit, question.frontier) == (0.002, 600, True)
    assert_is_the_latest_plan(latest.plan)
    assert (latest.cost.variable, latest.cost.resources, latest.cost.holding) == about((48259.94, 9200, 6298.4))
    assert (latest.availability, latest.without_lending.cost) == about((0.94115, 68284.36))
    assert (len(latest.frontier), latest.frontier[-1].cost) == (7, about(70411.64))
    assert programme.current is latest
    assert programme.previous.target == 0.92
    assert (kept.name, kept.result.confidence, kept.result.chance) == ("Sure enough", 0.7, 0.89075)
    assert (today.cost.total, today.availability) == about((63940.37, 0.93971))
    assert today.plan.not_lent == (("pump", "yard"),)
    assert today.evaluation.breaches[0].startswith("filter / north")
    assert programme.today_draft is None


def test_the_studies_open_with_their_settings_and_still_belong_to_the_latest_run(programme):
    latest, settings = programme.latest, programme.sweep_settings
    why, sweep = programme.why_of(latest), programme.sweep_of(latest)
    simulation, confidence = programme.simulation_of(latest), programme.confidence_of(latest)

    assert [(answer.component, answer.resource) for answer in why.answers] == [("board", None), (None, "press")]
    runner_up = why.answers[0].alternatives[1]
    assert (runner_up.label, runner_up.extra_cost) == ("Repair at south", about(5837.24))
    assert settings.variations == (Variation("prices", ("pump",)), Variation("replacement-times"))
    assert (settings.lowest, settings.highest, settings.steps, settings.bisections) == (0.1, 100, 1, 2)
    cheap_pumps = sweep.points[settings.variations[0]][0]
    assert (cheap_pumps.scale, cheap_pumps.cost, cheap_pumps.kept_cost) == about((0.1, 59633.34, 63758.34))
    assert programme.simulation_settings == SimulationSettings(seed=7, precision=0.2)
    assert (simulation.failures, simulation.loans_per_year.simulated) == (34630, about(3.9662))
    assert programme.confidence_settings == ConfidenceSettings(seed=5, draws=300)
    assert (confidence.chance, confidence.overload_chance) == about((175 / 300, 10 / 300))


def test_the_reports_settings_open(programme):
    settings = programme.report_settings

    assert (settings.title, settings.author) == ("Support of the ferries", "Fjord Lines")
    assert (settings.document_number, settings.revision) == ("FL-031", "B")
    assert (settings.prepared_by, settings.checked_by, settings.approved_by) == ("A. Berg", "K. Olsen", "T. Dahl")
    assert (settings.logo[:11], settings.left_out, settings.longest_first) == ("iVBORw0KGgo", ("smr", "terms"), True)


def test_a_fitted_case_opens_with_its_history_and_its_back_test(fitted):
    case, test = fitted.content, fitted.back_test
    history, mirror = fitted.history.history(case), case.components[1]

    assert (case.settings.usage_unit, case.locations[1].operating_hours_per_year) == ("km", 60000)
    assert (mirror.mtbf_hours, mirror.mtbf_error_factor, mirror.variance_to_mean) == (30778.415, 1.9115, 11.4)
    assert ("mirror", "mtbf_hours", 50000, 30778.415) in fitted.history.changes
    assert (history.source, len(history.periods), history.periods[0].start) == ("issues.csv", 12, date(2024, 1, 1))
    removed = {(row.period, row.quantity, row.location) for row in history.removals if row.component == "mirror"}
    assert removed == {(month, units, "garage") for month, units in ((1, 6), (4, 9), (6, 1), (9, 8), (11, 4))}
    assert (test.split, test.demanded) == (date(2024, 8, 1), 17)
    assert [plan.fill_rate.replayed for plan in test.plans] == about([16 / 17, 11 / 17, 4 / 17])


def test_a_draft_of_todays_plan_stays_a_draft_beside_runs_for_budgets_and_stopped_studies(fitted):
    before, within = fitted.runs

    assert fitted.today is None
    assert fitted.today_draft.stock == (("door", "garage", 2), ("mirror", "store", 5))
    assert (fitted.question.method, fitted.question.budget, fitted.question.smoothing) == ("iterative", 20000, 0.5)
    assert (fitted.current.budget, fitted.current.availability) == (20000, about(0.99812))
    assert (before.name, before.result.lower_bound) == ("Before the fit", about(11840))
    assert before.result.case.components[1].mtbf_hours == 50000
    assert (within.name, within.result.spares_budget, within.result.keeps_target) == ("Within the cash", 60000, True)
    assert (fitted.sweep.stopped, fitted.confidence.stopped, fitted.confidence.draws) == (True, True, 2200)


def test_the_results_workbook_opens_as_its_case_and_as_its_plan():
    assert lorasp.load(RELEASED / "results-3.xlsx") == CASE
    assert_is_the_latest_plan(plan := load_plan(RELEASED / "results-3.xlsx"))
    assert set(plan.decisions) == set(opened("case-3.lorasp").latest.plan.decisions)


def test_a_pooling_study_opens_with_its_settings_and_its_result():
    dossier = opened("solved-study-1.lorasp")
    settings, result = dossier.pool_settings, dossier.pool_result

    assert (settings.method, settings.time_limit, settings.central) == ("enumerate", 50, "South")
    assert (result.items[0].stock, result.items[0].cost) == ((1, 1), about(2832.39))
    assert (result.comparison.items[0].stock, result.warnings[0].id) == ((0, 3), "Retired")


def leaves(value, path=()):
    """Every value in a file by its path, those in packed text too. A version and a headline may change on saving."""
    if isinstance(value, str) and value.startswith("eF"):  # This is how zlib's header reads in base 64.
        value = unpacked(value)
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in ("version", "headline"):
                yield from leaves(inner, (*path, key))
    else:
        yield path, value


@pytest.mark.parametrize("name", [*DOSSIERS, "case-3.xlsx", "history-3.xlsx"])
def test_every_value_in_a_file_is_still_there_when_it_is_saved_again(name):
    stored = dict(leaves(json.loads((RELEASED / name).with_suffix(".lorasp").read_bytes())))

    again = dict(leaves(to_mapping(as_stored(opened(name)))))

    assert not has_unreadable(opened(name))
    assert len(stored) > 100
    assert [path for path, value in stored.items() if path not in again or again[path] != value] == []


def is_record(kind):
    """Cases are checked through their schema, and a problem is no more than a message."""
    is_class = isinstance(kind, type) and not issubclass(kind, Tables | Row | Problem)
    return is_class and (dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"))


def fields_under(kind):
    """The fields of a record, and of all the records that it can hold."""
    if not is_record(kind):
        return set().union(*map(fields_under, get_args(kind)))
    hints = get_type_hints(kind)
    return {f"{kind.__name__}.{name}" for name in hints}.union(*map(fields_under, hints.values()))


def filled_in(value):
    """The fields of the records in this value that hold something other than a blank or their default."""
    if is_record(kind := type(value)):
        defaults = {name: field.default for name, field in getattr(kind, "__dataclass_fields__", {}).items()}
        for name in get_type_hints(kind):
            inner = getattr(value, name)
            if inner and inner == inner and inner != defaults.get(name, getattr(kind, "_field_defaults", {}).get(name)):
                yield f"{kind.__name__}.{name}"
            yield from filled_in(inner)
    elif isinstance(value, tuple | Mapping):
        for inner in value.items() if isinstance(value, Mapping) else value:
            yield from filled_in(inner)


def test_every_field_of_version_3_has_a_value_in_one_of_its_files():
    schema, case = schema_of(lorasp.Case, 3), opened("case-3.lorasp").content
    blank = [
        f"{table.name}.{field.name}"
        for table in (schema.settings, *schema.tables)
        for field in table.fields
        if all(getattr(row, field.attribute) is None for row in case.rows(table.name))
    ]
    filled = {name for file in DOSSIERS for name in filled_in(opened(file))}

    assert blank == []
    assert sorted(fields_under(Dossier) - filled - ADDED_LATER) == []
