from collections import Counter

import pytest

import lorasp
from example_sources.__main__ import SOURCES
from lorasp.case.subjects import Subject, subjects_used
from lorasp.files.documents import load_document
from lorasp.files.kinds import check_document
from lorasp.model.checks import checked_model
from lorasp.model.features import Feature, features_of
from lorasp.optimise.decomposition.scope import is_separable
from lorasp_resources import EXAMPLES, example_path


@pytest.mark.parametrize("name", [example.name for example in EXAMPLES])
def test_an_example_has_no_problems_and_says_what_is_invented(name):
    document = load_document(example_path(name))
    assert check_document(document) == []
    assert "invented" in document.settings.note.lower()


@pytest.mark.parametrize("name", SOURCES)
def test_an_example_is_what_its_source_builds(name):
    assert lorasp.load(example_path(name)) == SOURCES[name]()


def test_the_radar_has_the_lora_optimum_of_the_paper_and_its_three_iterations():
    radar = lorasp.load(example_path("radar"))
    assert lorasp.solve(radar, "lora").cost.total == pytest.approx(52_000)
    result = lorasp.solve(radar, "iterative")
    steps = [[f"{row.action} {row.location}" for row in step.feedback() if row.chosen] for step in result.iterations]
    assert steps == [
        ["repair Depot", "discard Depot"],
        ["discard Depot", "repair Depot"],
        ["repair Ship", "repair Depot"],
    ]


def test_the_sensor_has_the_shape_of_the_case_study():
    case = lorasp.load(example_path("naval-sensor"))
    model, _ = checked_model(case)
    assert is_separable(model)
    assert (len(model.product), len(model.product.lrus), len(model.product.indentures)) == (210, 84, 3)
    assert (len(case.resources), sum(row.name.startswith("Adapter") for row in case.resources)) == (54, 34)
    assert model.network.copies.tolist() == [1, 1, 2, 12]
    # A component has at most five ends: a repair at one of four echelons, or the discard at the depot.
    ends = Counter(model.allowed[:, :, :2].sum(axis=(1, 2)).tolist())
    assert [ends[1], ends[2] + ends[3] + ends[4], ends[5]] == pytest.approx([70, 70, 70], abs=7)


def test_on_the_sensor_joint_clearly_beats_sequential_with_resources_at_two_echelons():
    result = lorasp.solve(lorasp.load(example_path("naval-sensor")), compare=True)
    assert result.saving_over("sequential") > 0.08
    assert {resource.location for resource in result.resources} >= {"Depot", "Base"}


def test_the_trains_have_an_uneven_network_partial_repairs_and_common_parts():
    model, _ = checked_model(lorasp.load(example_path("regional-trains")))
    assert not model.network.is_symmetric
    assert (model.success < 1).any()
    assert Feature.COMMON_PARTS in features_of(model)


def test_the_trains_use_every_subject_of_a_programme_and_need_a_second_tester():
    case = lorasp.load(example_path("regional-trains"))

    result = lorasp.solve(case)

    assert set(subjects_used(case)) >= set(list(Subject)[: list(Subject).index(Subject.LUMPS)])
    assert result.evaluation.measure == "operational" and result.availability >= case.target
    assert dict(result.evaluation.system_types)["Battery"] >= 0.92
    assert max(row.quantity for row in result.resources) == 2


def test_the_wind_farms_send_an_lrus_modes_to_different_places():
    result = lorasp.solve(lorasp.load(example_path("wind-farms")))

    ends = {row.component: row.location for row in result.plan.decisions if row.action == "repair"}
    assert (ends["GEARBOX"], ends["GEARBOX/overhaul"]) == ("Service centre", "Manufacturer")
    assert (ends["CONTROLLER"], ends["CONTROLLER/sound"]) == ("Service centre", "Wind farm")
    assert result.status == "optimal" and not result.warnings
