from dataclasses import replace

import pytest

import lorasp
from lorasp.case.editing.blanks import fill_blanks, find_blanks, unquoted
from lorasp.case.editing.cells import OWN, set_cells, set_column
from lorasp.case.editing.guesses import confirm, guesses
from lorasp.case.editing.network import with_manufacturer
from lorasp.case.editing.options import Choice, set_options
from lorasp.model.axes import REPAIR
from lorasp.model.compiler import build_model
from lorasp.studies.sensitivity.factors import Variation, scaled
from tests.case.editing.sample import PUMPS

FAN = 3
SHARED = set_column(PUMPS, "components", [FAN], "repair_cost_share", 0.25)


def filled(case, shares=None, **values):
    found = {blanks.attribute: blanks for blanks in find_blanks(case)}
    values, shares = ({found[name]: value for name, value in given.items()} for given in (values, shares or {}))
    return fill_blanks(case, values, shares)


def guessed(case):
    return [(guess.id, guess.field.label, guess.value) for guess in guesses(case)]


def fans_repair(case):
    model = build_model(case)
    return model.cost[model.product.index["Fan"], 0, REPAIR]


def test_a_share_follows_the_price_into_the_model_and_the_sensitivity_study():
    assert fans_repair(SHARED) == 175
    assert fans_repair(set_column(SHARED, "components", [FAN], "price", 1000)) == 250
    assert fans_repair(scaled(SHARED, Variation("repair-costs"), 2)) == 350


def test_an_amount_takes_the_place_of_a_share():
    assert SHARED.components[FAN].repair_cost is None
    assert set_column(SHARED, "components", [FAN], "repair_cost", 100) == PUMPS


def test_a_guess_is_listed_until_it_is_entered_or_confirmed():
    draft = set_cells(PUMPS, "components", {0: {"repair_days": None}, FAN: {"repair_days": None, "repair_cost": None}})
    case = filled(draft, {"repair_cost": 0.1}, repair_days=14)
    assert guessed(case) == [("Pump", "Repair time", 14), ("Fan", "Repair cost", 70), ("Fan", "Repair time", 14)]

    case = set_cells(case, "components", {0: {"repair_days": 14}, FAN: {"price": 900}})
    assert guessed(case) == [("Fan", "Repair cost", 90), ("Fan", "Repair time", 14)]
    assert guessed(confirm(case, "components", {FAN: ["repair_cost"]})) == [("Fan", "Repair time", 14)]


@pytest.mark.parametrize("suffix", ["lorasp", "xlsx"])
def test_guesses_and_shares_are_saved(tmp_path, suffix):
    case = filled(with_manufacturer(SHARED), {"vendor_repair_cost": 0.4}, vendor_repair_days=45)
    lorasp.save(case, path := tmp_path / f"case.{suffix}")

    assert len(guessed(case)) == 8
    assert lorasp.load(path) == case


def test_a_vendors_time_goes_only_to_what_has_a_quote():
    case = set_column(with_manufacturer(PUMPS), "components", [FAN], "vendor_repair_cost", 300)
    case = set_options(case, {Choice("Seal", "Manufacturer", "repair"): {"cost": 9, "days": 20}})

    assert unquoted(case) == [0, 1]
    assert guessed(filled(case, vendor_repair_days=45)) == [("Fan", "Vendor repair time", 45)]


def test_an_own_column_named_like_a_field_is_edited_apart_from_it():
    case = replace(PUMPS, components=[replace(PUMPS.components[FAN], extra={"owned": "by us"})])
    (fan,) = set_cells(case, "components", {0: {f"{OWN}owned": "leased", "owned": 2}}).components

    assert (fan.owned, fan.extra) == (2, {"owned": "leased"})
