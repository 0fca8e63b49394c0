import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from lorasp.case.tables import Case, Location
from lorasp_gui.editors.diagram import NetworkDiagram
from lorasp_gui.editors.network import LENDING, SPLIT, NetworkPage
from tests import reference
from tests.gui.editors.driving import (
    LEFT,
    PLAIN,
    SHIFT,
    by_id,
    click,
    click_button,
    dialog_of,
    drag,
    enter,
    fill,
    ids,
    look,
    message,
    press,
    submit,
    write,
)


@pytest.fixture
def page(open_page):
    return open_page(NetworkPage)


def centre(page, row):
    return page.diagram.transform().map(page.diagram.boxes[row].rect.center()).toPoint()


def locations(page):
    return by_id(page.document.content.locations)


def test_the_plus_on_a_box_adds_a_location_under_it(page):
    handle = page.diagram.transform().map(page.diagram.handle_of(0).center()).toPoint()
    QTest.mouseClick(page.diagram.viewport(), LEFT, pos=handle)
    write("Station\n")

    assert locations(page)["Station"].parent == "Depot"
    assert len(page.diagram.boxes) == 4


def test_dragging_a_box_onto_another_changes_its_supplier_unless_that_makes_a_loop(page):
    drag(page.diagram.viewport(), centre(page, 1), centre(page, 2))
    assert "under itself" in message(page.editor)

    drag(page.diagram.viewport(), centre(page, 2), centre(page, 0))
    assert locations(page)["Ship"].parent == "Depot"


def test_a_double_click_on_a_box_opens_its_form(page):
    QTest.mouseClick(page.diagram.viewport(), LEFT, pos=centre(page, 2))
    QTest.mouseDClick(page.diagram.viewport(), LEFT, pos=centre(page, 2))
    submit(dialog_of(page).form.boxes["min_availability"], "90")

    assert locations(page)["Ship"].min_availability == 0.9
    assert look(page.editor, "Ship", "Minimum availability").text == "90"


def test_a_clicked_box_is_split_or_deleted(page):
    QTest.mouseClick(page.diagram.viewport(), LEFT, pos=centre(page, 1))
    click_button(page.editor, SPLIT)
    assert ids(page.editor) == ["Depot", "Base 1", "Ship 1", "Base 2", "Ship 2"]

    QTest.mouseClick(page.diagram.viewport(), LEFT, pos=centre(page, 4))
    press("Del")
    click(page.editor.banner.buttons[0])
    assert ids(page.editor) == ["Depot", "Base 1", "Ship 1", "Base 2"]


def test_typed_locations_form_a_chain_until_one_has_systems(open_page):
    page = open_page(NetworkPage, Case())
    write("Depot\nNorth\n")
    enter(page.editor, "North", "Systems", "2")
    enter(page.editor, 2, "Id", "South")

    assert [place.parent for place in locations(page).values()] == [None, "Depot", "Depot"]


def test_no_two_boxes_overlap_whatever_their_notes(qtbot):
    places, diagram = reference.case("uneven-fleet").locations, NetworkDiagram()
    qtbot.addWidget(diagram)
    diagram.show_locations(places, {place.id: ["A note"] * (5 - row % 5) for row, place in enumerate(places)})

    rects = [box.rect for box in diagram.boxes.values()]
    assert len(rects) == len(places)
    assert not any(first.intersects(second) for number, first in enumerate(rects) for second in rects[:number])


SITES = Case(
    locations=(
        Location(id="Depot"),
        *(Location(id=name, parent="Depot", systems=2, ship_days=5) for name in ("North", "South", "West")),
        Location(id="Tent", parent="Depot", systems=1, ship_days=5, stocks_spares=False),
    )
)


def choose_boxes(page, first, *others):
    for row, held in ((first, PLAIN), *((other, SHIFT) for other in others)):
        QTest.mouseClick(page.diagram.viewport(), LEFT, held, centre(page, row))


def test_selected_sites_lend_to_each_other_until_one_is_left(open_page):
    page = open_page(NetworkPage, SITES)
    choose_boxes(page, 1, 3)
    page.editor.commands[LENDING[0]].trigger()
    fill(dialog_of(page).boxes["lending_cost"], "250")
    submit(dialog_of(page).boxes["lending_days"], "6 h")

    loans = [(place.lending_days, place.lending_cost) for place in locations(page).values()]
    assert loans == [(None, None), (0.25, 250), (None, None), (0.25, 250), (None, None)]
    assert page.diagram.groups == {0: [page.diagram.boxes[row].rect for row in (1, 3)]}
    assert page.diagram.boxes[1].facts == "2 systems, borrows in 6 h" and page.document.undo_stack.count() == 1

    choose_boxes(page, 3)
    page.editor.commands[LENDING[1]].trigger()
    assert (page.document.content, page.diagram.groups) == (SITES, {})


@pytest.mark.parametrize(("rows", "words"), [((0, 1, 2), "supplies others"), ((1, 4), "no spares"), ((2,), "nobody")])
def test_what_cannot_be_a_group_is_refused_before_any_question(open_page, rows, words):
    page = open_page(NetworkPage, SITES)
    choose_boxes(page, *rows)
    page.editor.commands[LENDING[0]].trigger()
    assert words in message(page.editor) and "Select sites" in message(page.editor)
    assert not page.findChildren(QDialog)
