import base64
import tracemalloc
import zlib
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import lorasp
from lorasp.case.editing.cells import set_cells
from lorasp.files.dossier_file import SAVED_WORK, as_stored, dossier_in, has_unreadable, load_dossier, save_dossier
from lorasp.files.packed_text import packed, unpacked
from lorasp.files.saved_runs import SAVED_RUNS
from lorasp.pooling.analysis import with_comparison, with_curves
from lorasp.pooling.result import PoolSettings
from lorasp.pooling.solving import solve_study
from lorasp.results.request import Request
from lorasp.results.result import SavedRun
from lorasp.simulation.batches import simulate_plan
from lorasp.studies.dossier import Dossier, SimulationSettings
from lorasp.studies.renames import renames_between
from lorasp.studies.sensitivity.factors import Variation
from lorasp.studies.sensitivity.sweep import sweep_case
from lorasp.studies.sensitivity.sweep_result import SweepSettings
from lorasp.studies.today import evaluated_today, today_against
from tests import reference
from tests.pooling.studies import line_of

TINY = reference.case("tiny")
TRAM = Path(__file__).parents[1] / "data" / "released" / "tram-1.lorasp"


def renamed(document, table, **new_ids):
    changes = {number: {"id": new_ids[row.id]} for number, row in enumerate(document.rows(table)) if row.id in new_ids}
    return set_cells(document, table, changes)


def without_times(value):
    return replace(value, seconds=0.0)


@cache
def studied(case, component):
    """Everything that a user can make, for a budget."""
    plain = without_times(lorasp.solve(case, compare=True, frontier=True))
    question = Request(method="sequential", budget=round(0.9 * plain.cost.total), gap=0.01)
    latest = without_times(lorasp.solve(case, "sequential", budget=question.budget))
    variations = (Variation("prices", (component,)), Variation("resource-costs"))
    sweep = sweep_case(case, question, variations, (0.1, 10), answer=latest, bisections=0, workers=1)
    return Dossier(
        content=case,
        question=question,
        latest=latest,
        previous=plain,
        runs=(SavedRun("Offer", plain),),
        today=evaluated_today(case, latest.plan),
        sweep_settings=SweepSettings(variations=variations, lowest=0.1),
        sweep=without_times(sweep),
        simulation_settings=SimulationSettings(run="Offer", seed=7),
        simulation=without_times(simulate_plan(case, plain.plan, precision=0.5)),
    )


def pooled(study, central):
    result = with_comparison(with_curves(solve_study(study)), central)
    return Dossier(content=study, pool_settings=PoolSettings(central=central), pool_result=without_times(result))


@pytest.mark.parametrize("ending", [".lorasp", ".xlsx"])
def test_saving_and_opening_gives_back_everything(tmp_path, ending):
    for dossier in (studied(TINY, "C0"), pooled(line_of(2), "W1")):
        save_dossier(dossier, tmp_path / f"all{ending}")
        assert load_dossier(tmp_path / f"all{ending}") == dossier


def test_a_case_with_nothing_made_is_stored_as_it_is():
    assert as_stored(Dossier(content=TINY)) == TINY


def test_renaming_gives_what_the_same_work_under_the_new_ids_gives():
    case = renamed(renamed(TINY, "locations", site="tram stop", depot="works"), "components", C0="pump", C8="seal")
    case = renamed(case, "resources", **{TINY.resources[0].id: "bench"})

    followed = studied(TINY, "C0").with_content(case)

    assert followed == studied(case, "pump")
    assert followed.sweep.flips()
    assert followed.current is followed.latest


def test_a_pooling_result_follows_renames():
    study = renamed(line_of(2), "warehouses", W1="hub")
    study = renamed(study, "items", **{study.items[0].id: "fan"})
    assert pooled(line_of(2), "W1").with_content(study) == pooled(study, "hub")


def test_rows_that_move_or_are_replaced_are_not_renamed():
    first, second, *rest = TINY.components
    twin = replace(first, id="twin")
    twins = replace(TINY, components=(first, twin, *rest))

    assert not renames_between(TINY, replace(TINY, components=(second, first, *rest)))
    assert not renames_between(twins, replace(twins, components=(twin, first, *rest)))
    assert not renames_between(TINY, replace(TINY, components=(replace(twin, price=1), second, *rest)))
    swapped = renamed(TINY, "locations", site="depot", depot="site")
    assert renames_between(TINY, swapped) == {"locations": {"site": "depot", "depot": "site"}}


def test_a_run_keeps_an_id_that_its_own_case_has_for_another_row():
    dossier = studied(TINY, "C0")
    smaller = replace(TINY, components=TINY.components[:-1])
    followed = dossier.with_content(smaller).with_content(renamed(smaller, "components", C0=TINY.components[-1].id))
    assert followed.latest == dossier.latest


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"budget": 1e9}, "the budget has changed"),
        ({"budget": None}, "the aim has changed"),
        ({"method": "joint"}, "the method has changed"),
        ({"evaluation": "metric"}, "the evaluation has changed"),
        ({"gap": 0.5, "frontier": True}, ""),
    ],
)
def test_runs_and_studies_are_out_of_date_when_the_question_changes(change, reason):
    dossier = studied(TINY, "C0")
    asked = replace(dossier, question=replace(dossier.question, **change))
    assert asked.outdated(asked.latest) == asked.outdated(asked.sweep) == reason


def test_the_hidden_target_plays_no_part_in_a_budget():
    dossier = studied(TINY, "C0").with_content(TINY.with_target(0.5))

    assert dossier.availability_asked() == dossier.latest.availability != pytest.approx(TINY.target, abs=1e-3)
    assert dossier.sweep.base.cost == dossier.latest.cost.total
    solved = [point for points in dossier.sweep.points.values() for point in points]
    assert all(dossier.latest.availability <= point.availability for point in solved)
    assert min(point.availability for point in solved if point.scale != 1) < TINY.target
    assert dossier.sweep_of(dossier.latest) is dossier.sweep
    assert dossier.sweep_of(dossier.previous) is None
    with pytest.raises(lorasp.InputError, match="Press Run first"):
        replace(dossier, latest=None).availability_asked()


def test_a_released_file_opens_with_its_runs_and_todays_plan():
    dossier = load_dossier(TRAM)

    assert list(dossier.plans) == ["Latest run", "Base 98", "Today"]
    assert not has_unreadable(dossier)
    for run in (dossier.latest, dossier.runs[0].result):
        assert run.iterations and run.frontier
        assert lorasp.evaluate(run.case, run).cost.total == pytest.approx(run.cost.total)
    assert dossier.question.budget == dossier.latest.budget
    assert all(" row " not in line for line in today_against(dossier.today, dossier.latest).evaluation.breaches)
    assert dossier_in(as_stored(dossier)) == dossier


def test_work_that_cannot_be_read_stays_in_the_file():
    stored = as_stored(studied(TINY, "C0"))
    strange = {"sweep": "damaged", "sweep_settings": {"variations": [{"factor": "luck"}]}, "later": [1]}
    dossier = dossier_in(replace(stored, extra={**stored.extra, SAVED_WORK: stored.extra[SAVED_WORK] | strange}))

    assert has_unreadable(dossier) and dossier.sweep is None and dossier.simulation is not None
    assert strange.items() <= as_stored(dossier).extra[SAVED_WORK].items()


@pytest.mark.parametrize(("filler", "noise"), [(b"[],", 0), (b"0,", 0), (b"[],", 60_000)])
def test_a_small_run_that_unpacks_to_a_large_one_is_set_aside_in_little_memory(filler, noise):
    padding = base64.b64encode(b"".join(zlib.crc32(b"%d" % n).to_bytes(4) for n in range(noise)))
    content = b'{"noise": "%s", "case": [%s0]}' % (padding, filler * 4_000_000)
    entry = {"name": "", "packed": base64.b64encode(zlib.compress(content)).decode()}

    tracemalloc.start()
    dossier = dossier_in(replace(TINY, extra={SAVED_RUNS: [entry]}))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert has_unreadable(dossier) and peak < 35e6 - 25e6 * (not noise)


def test_what_we_pack_is_read_back_however_well_it_compresses():
    assert unpacked(packed({"name": "x" * 3_000_000})) == {"name": "x" * 3_000_000}
