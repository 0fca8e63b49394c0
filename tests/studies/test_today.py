"""Today's plan has figures only once the user has confirmed it."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import lorasp
from lorasp.case.editing.cells import set_cells
from lorasp.case.plan import Plan, Stock
from lorasp.cli.main import main
from lorasp.files.dossier_file import as_stored, dossier_in, has_unreadable, load_dossier, save_dossier
from lorasp.files.plan_files import load_plan
from lorasp.studies.dossier import TODAY, Dossier
from lorasp.studies.today import evaluated_today, proposed_today, with_todays_stock
from tests import reference

TINY = reference.case("tiny")
HELI = Path(__file__).parents[1] / "data" / "window" / "heli.lorasp"
STOCK = (Stock("C0", "site", 2),)


@cache
def solved():
    return Dossier(content=TINY, latest=lorasp.solve(TINY))


def confirmed():
    return solved().with_today(evaluated_today(TINY, solved().latest.plan))


def test_imported_stock_is_a_draft_that_is_saved_and_follows_renames():
    dossier = solved().with_today(with_todays_stock(solved(), STOCK))

    assert dossier.today is None and TODAY not in dossier.plans
    assert dossier.today_draft == Plan(stock=STOCK)
    assert dossier_in(as_stored(dossier)).today_draft == dossier.today_draft
    assert dossier.with_content(set_cells(TINY, "components", {0: {"id": "X"}})).today_draft.stock[0].component == "X"


def test_a_case_with_errors_keeps_the_stock_and_a_later_run_suggests_the_policy():
    draft = with_todays_stock(Dossier(content=set_cells(TINY, "components", {0: {"price": -1}})), STOCK)

    assert proposed_today(solved().with_today(draft)) == Plan(decisions=solved().latest.decisions, stock=STOCK)


def test_new_stock_leaves_a_plan_confirmed_unless_a_decision_would_have_to_be_made_up():
    assert confirmed().with_today(with_todays_stock(confirmed(), STOCK)).today.stock == STOCK

    grown = replace(TINY, components=(*TINY.components, replace(TINY.components[0], id="New", part_number=None)))
    assert isinstance(with_todays_stock(replace(confirmed(), content=grown), STOCK), Plan)


def test_undo_never_gives_a_draft_beside_a_confirmed_plan():
    start = solved().with_today(Plan(stock=STOCK))

    undone = confirmed().after_step(solved(), start)  # The draft was discarded, and a plan entered afresh.

    assert undone.today and undone.today_draft is None


def test_a_released_plan_under_a_borrowed_policy_opens_as_a_draft_with_the_pinned_bench():
    dossier = load_dossier(HELI)

    assert dossier.today is None and dossier.today_draft.stock and not has_unreadable(dossier)
    assert evaluated_today(dossier.content, proposed_today(dossier)).plan.resources == (("ATE", "Depot", 1),)


def test_the_command_shows_confirms_corrects_withdraws_and_discards(tmp_path, capsys):
    case, edited = str(tmp_path / "case.lorasp"), tmp_path / "plan.json"
    bare = Dossier(content=TINY)
    save_dossier(bare.with_today(with_todays_stock(bare, STOCK)), case)

    def after(*flags):
        assert main(["today", case, *flags]) == 0
        return load_dossier(case), capsys.readouterr().out

    assert load_plan(case).stock == STOCK
    assert "is a draft" in (shown := after()[1]) and "Repair policy" in shown and "a year" not in shown
    dossier, said = after("--confirm", "-o", case)
    assert (dossier.today.stock, dossier.today_draft) == (STOCK, None) and "Today: " in said
    edited.write_text(json.dumps(json.loads(after("--json")[1]) | {"stock": []}))
    assert after("--confirm", str(edited), "-o", case)[0].today.stock == ()
    dossier, _ = after("--withdraw", "-o", case)
    assert dossier.today is None and dossier.today_draft.decisions
    assert after("--discard", "-o", case)[0] == bare


@pytest.mark.parametrize(("flags", "message"), [(["--confirm"], "-o goes with"), ([], "no plan of today")])
def test_the_command_says_what_it_lacks(tmp_path, capsys, flags, message):
    save_dossier(Dossier(content=TINY), case := tmp_path / "case.lorasp")

    assert main(["today", str(case), *flags]) == 2 and message in capsys.readouterr().err


def test_testers_without_a_number_keep_to_at_most_and_an_entered_number_stands():
    dossier = load_dossier(HELI)
    case = set_cells(replace(dossier.content, pins=()), "resources", {0: {"max_utilisation": 0.2}})
    limited, plan = set_cells(case, "resources", {0: {"max_units": 1}}), proposed_today(replace(dossier, content=case))

    (fewest,) = (unlimited := evaluated_today(case, plan)).plan.resources
    assert fewest.quantity > 1
    assert evaluated_today(limited, plan).plan.resources == (fewest._replace(quantity=1),)
    assert "'At most' is 1" in evaluated_today(limited, unlimited.plan).evaluation.breaches[0]
