import pytest
from PySide6.QtTest import QTest

from lorasp.case.tables import Case
from lorasp_gui.editors.diagram import NetworkDiagram
from lorasp_gui.editors.network import SPLIT, NetworkPage
from tests import reference
from tests.gui.editors.driving import (
    LEFT,
    by_id,
    click_button,
    dialog_of,
    drag,
    enter,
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
