import dataclasses
from dataclasses import replace

import pytest

import lorasp
from lorasp.model.compiler import build_model
from lorasp.model.features import Feature, features_of, obstacles
from lorasp.optimise import solving
from tests import reference

# Every array that a solver reads. A new one must come with a Feature, unless all optimisers allow for it.
KNOWN = {
    "Network": "ids rows parent depth count copies systems hours return_years stocks outsourced buys min_availability "
    "lends lending_years lending_cost ship_years",
    "Product": "ids rows parent depth quantity share scrap_rate part part_numbers price holding owned rate_variance "
    "owner is_in_place rate variance_to_mean order_quantity",
    "Resources": "ids rows cost allowed pinned pinned_away needs job_years is_limited max_utilisation pinned_units "
    "max_units",
    "Fleet": "location system_type systems usage planned_downtime delay_years quantity required removals unplanned "
    "standby replace_years criticality min_fill_rate type_ids type_minimum is_operational",
    "Model": "network product resources fleet allowed unpinned cost years success pinned_stock "
    "in_place in_place_cost works life_years discount_rate case",
}


def test_the_model_has_no_array_that_the_features_do_not_account_for():
    model = build_model(reference.case("tiny"))
    tables = (model, model.network, model.product, model.resources, model.fleet)

    assert {type(table).__name__: {field.name for field in dataclasses.fields(table)} for table in tables} == {
        name: set(fields.split()) for name, fields in KNOWN.items()
    }


def test_a_case_lists_the_features_that_it_uses():
    assert features_of(build_model(reference.case("sensor-210"))) == {}
    used = (features_of(build_model(reference.case(name))) for name in ("testers", "everything"))
    assert set().union(*used) == set(Feature) - {Feature.UNCERTAIN_RATES}


def test_the_reason_is_in_the_users_words():
    case = reference.case("uneven-tiny")
    model = build_model(replace(case, components=[replace(row, owned=1) for row in case.components[:2]], options=()))

    assert obstacles(model, ()) == "the sites differ and 2 parts have owned spares"
    assert obstacles(model, set(Feature)) == ""


def test_a_feature_that_no_optimiser_declares_is_refused_and_not_ignored(monkeypatch):
    monkeypatch.setattr(solving, "SUPPORTED", solving.SUPPORTED - {Feature.QUEUES})

    with pytest.raises(lorasp.InputError, match="1 resource has a queue"):
        lorasp.solve(reference.case("testers-tiny"))
