import json

import pytest

import lorasp
from lorasp.files.mappings import to_mapping
from lorasp_gui.editors.product import ProductPage
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import click, look, message


@pytest.fixture
def open_old(open_page, tmp_path):
    """A file of format 2 with own columns, each given as its values from the top."""

    def show(**columns):
        stored = to_mapping(PUMPS) | {"version": 2}
        for name, cells in columns.items():
            for row, value in zip(stored["components"], cells, strict=True):
                row.update({} if value is None else {name: value})
        (path := tmp_path / "old.lorasp").write_text(json.dumps(stored))
        return open_page(ProductPage, lorasp.load(path))

    return show


def column(page, name):
    return [(getattr(row, name), row.extra.get(name)) for row in page.document.content.components]


def test_one_click_turns_an_own_column_into_the_field_and_undo_turns_it_back(open_old):
    page = open_old(criticality=[0.5, None, None, "20%"], order_quantity=[None, "10", 25, None])
    offer, before = page.editor.field_offer, page.document.content
    assert [button.text() for button in offer.buttons] == ["Use as Criticality", "Use as Order quantity"]

    click(offer.buttons[1])
    assert column(page, "order_quantity") == [(None, None), (10, None), (25, None), (None, None)]
    assert column(page, "criticality")[0] == (None, 0.5)
    click(offer.buttons[0])
    assert [look(page.editor, name, "Criticality").text for name in ("Pump", "Fan")] == ["50", "20"]
    assert offer.isHidden() and page.editor.grid.own == ["Supplier"]
    page.document.undo_stack.setIndex(0)
    assert page.document.content == before and offer.isVisible()


def test_values_that_do_not_fit_are_named_and_stay(open_old):
    page = open_old(criticality=[3, 0.5, "high", 0])
    before = page.document.content
    click(page.editor.field_offer.buttons[0])
    assert all(words in message(page.editor) for words in ("3 values", "Pump: 300% is out", "Motor: ", "Seal: 'high'"))
    assert page.document.content is before

    click(page.editor.banner.buttons[0])
    assert column(page, "criticality") == [(None, 3), (None, 0.5), (None, "high"), (0, None)]


def test_other_own_columns_bring_no_offer(open_old):
    assert open_old().editor.field_offer.isHidden()
