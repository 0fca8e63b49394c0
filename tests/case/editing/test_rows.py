from dataclasses import replace

import pytest

from lorasp.case.editing.blanks import fill_blanks, find_blanks
from lorasp.case.editing.cells import rename_column, set_cells, set_column
from lorasp.case.editing.rows import add_rows, delete_rows, duplicate_rows, sort_rows
from lorasp.case.editing.tree_moves import indent_rows, move_rows, outdent_rows
from lorasp.case.problems import InputError
from lorasp.case.tables import Case, Component
from lorasp.case.trees import tree_of
from lorasp.model.checks import check_case
from lorasp.pooling.tables import Lane, Site, Study, Warehouse
from tests.case.editing.sample import PUMPS


def outline(case):
    tree = tree_of(case.components)
    return " ".join("." * tree.depth[row] + case.components[row].id for row in tree.order)


@pytest.mark.parametrize("table", ["components", "locations", "resources"])
def test_every_reference_follows_a_rename_and_comes_back(table):
    for index, row in enumerate(PUMPS.rows(table)):
        renamed = set_column(PUMPS, table, [index], "id", "New")

        assert f"'{row.id}'" not in repr(renamed)
        assert check_case(renamed) == []
        assert set_column(renamed, table, [index], "id", row.id) == PUMPS


def test_two_ids_can_be_swapped_in_one_edit():
    swapped = set_cells(PUMPS, "components", {0: {"id": "Motor"}, 1: {"id": "Pump"}})

    assert outline(swapped) == "Motor .Pump .Seal Fan"
    assert (swapped.needs[0].component, swapped.pins[0].component) == ("Pump", "Motor")


@pytest.mark.parametrize("name", ["Fan", "", None])
def test_a_repeated_or_blank_id_is_refused(name):
    with pytest.raises(InputError):
        set_column(PUMPS, "components", [0], "id", name)


def test_renaming_or_deleting_one_of_two_rows_with_one_id_leaves_the_references():
    twice = replace(PUMPS, components=(*PUMPS.components, Component(id="Motor")))

    assert set_column(twice, "components", [4], "id", "Other").needs == PUMPS.needs
    assert delete_rows(twice, "components", [4]) == PUMPS


def test_an_edit_shares_what_it_leaves_alone():
    edited = set_column(PUMPS, "components", [1], "price", 1)

    assert edited.options is PUMPS.options
    assert edited.components[0] is PUMPS.components[0]
    assert set_column(PUMPS, "components", [1], "price", 900) is PUMPS


def test_deleting_takes_the_descendants_and_all_that_names_them():
    left = delete_rows(PUMPS, "components", [0])

    assert outline(left) == "Fan"
    assert left.needs == left.options == left.pins == left.cost_factors == ()
    assert left.resource_sites == PUMPS.resource_sites


def test_deleting_a_warehouse_drops_its_lanes_but_keeps_its_sites():
    study = Study(
        warehouses=(Warehouse(id="A"), Warehouse(id="B")),
        lanes=(Lane(from_="A", to="B", hours=1),),
        sites=(Site(id="S", warehouse="A"),),
    )

    assert delete_rows(study, "warehouses", [0]) == Study(warehouses=(Warehouse(id="B"),), sites=(Site(id="S"),))


def test_a_duplicate_has_its_own_children_needs_and_options():
    doubled, copies = duplicate_rows(PUMPS, "components", [0])

    assert outline(doubled) == "Pump .Motor .Seal Pump 2 .Motor 2 .Seal 2 Fan"
    assert [need.component for need in doubled.needs] == ["Motor", "Motor 2"]
    assert [option.component for option in doubled.options] == ["Motor", "Motor 2"]
    assert check_case(doubled) == []
    assert delete_rows(doubled, "components", copies) == PUMPS


def test_new_rows_get_ids_that_nobody_has():
    case = add_rows(Case(), "components", [{}, {"id": "Component 1"}, {}])

    assert outline(case) == "Component 2 Component 1 Component 3"


def test_indenting_outdenting_and_moving_keep_the_order_on_screen():
    assert outline(indent_rows(PUMPS, "components", [3])) == "Pump .Motor .Seal .Fan"
    assert outline(indent_rows(PUMPS, "components", [2, 3])) == "Pump .Motor ..Seal .Fan"
    assert outline(outdent_rows(PUMPS, "components", [1, 2])) == "Pump Motor Seal Fan"
    assert outline(move_rows(PUMPS, "components", [0, 1], 3)) == "Fan .Pump ..Motor ..Seal"
    assert outline(move_rows(PUMPS, "components", [3], 0, before=2)) == "Pump .Motor .Fan .Seal"


def test_a_row_cannot_go_under_its_own_child():
    with pytest.raises(InputError, match="under itself"):
        move_rows(PUMPS, "components", [0], 1)


def test_sorting_puts_c2_before_c10_and_blanks_last():
    names = ["C10", None, "c2", "C1"]
    case = Case(components=[Component(id=str(index), name=name) for index, name in enumerate(names)])

    assert outline(sort_rows(case, "components", names.__getitem__)) == "3 2 0 1"
    assert outline(sort_rows(case, "components", names.__getitem__, descending=True)) == "0 2 3 1"


def test_an_own_column_is_renamed_or_deleted_but_never_takes_a_name_of_ours():
    assert rename_column(PUMPS, "components", "Supplier", "Maker").components[0].extra == {"Maker": "Acme"}
    assert rename_column(PUMPS, "components", "Supplier", None).components[0].extra == {}
    with pytest.raises(InputError):
        rename_column(PUMPS, "components", "Supplier", "repair_days")


def test_bulk_defaults_make_a_draft_solvable_and_touch_no_entry():
    parts = (Component(id="A", price=1234.5), Component(id="B", parent="A"), Component(id="C", never_fails=True))
    draft = Case(locations=PUMPS.locations, components=parts)
    values = {"mtbf_hours": 5000, "price": 10, "repair_days": 7, "purchase_days": 30}

    found = {blanks: values[blanks.attribute] for blanks in find_blanks(draft) if blanks.attribute in values}
    filled = fill_blanks(draft, found, {b: 0.3 for b in find_blanks(draft) if b.attribute == "repair_cost"})

    assert [(row.mtbf_hours, row.price, row.filled("repair_cost")) for row in filled.components] == [
        (None, 1234.5, pytest.approx(370.35)),
        (5000, 10, 3),
        (None, None, None),
    ]
    assert check_case(filled) == []
