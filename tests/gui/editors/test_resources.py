import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lorasp.case.tables import Need, ResourceSite
from lorasp_gui.editors.resources import ResourcesPage
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import click, click_button, dialog_of, enter, fill, ids, look, press, select, tick


@pytest.fixture
def page(open_page):
    return open_page(ResourcesPage)


def test_ticks_say_who_needs_the_current_resource_for_what(page):
    tick(page.needs, "Motor", "Repair")
    select(page.needs, "Seal", "Discard", to=("Fan", "Discard"))
    press("Space")
    click(page.only_ticked)

    assert page.document.content.needs == tuple(
        Need(component=name, resource="Bench", action="discard") for name in ("Seal", "Fan")
    )
    assert look(page.editor, "Bench", "Needed by").text == "2"
    assert ids(page.needs) == ["Pump", "Seal", "Fan"]


def test_the_details_follow_the_current_resource(page):
    enter(page.editor, 1, "Id", "Jig")
    assert not look(page.needs, "Motor", "Repair").tick

    select(page.editor, "Bench", "Name")
    assert look(page.needs, "Motor", "Repair").tick


def test_a_site_has_a_row_only_while_it_differs_from_the_usual(page):
    page.details.setCurrentIndex(1)
    tick(page.sites, "Ship", "Allowed")
    select(page.sites, "Base", "Yearly cost")
    press("Del")

    assert page.document.content.resource_sites == (ResourceSite(resource="Bench", location="Ship", allowed=False),)
    assert look(page.sites, "Base", "Yearly cost").text == "2,000"


def test_the_calculator_gives_the_yearly_cost(page):
    click_button(page.editor, "Yearly cost…")
    dialog = dialog_of(page)
    fill(dialog.boxes["purchase_price"], "50000")
    assert "life is blank" in dialog.banner.label.text()
    fill(dialog.boxes["life_years"], "10")
    QTest.keyClick(dialog.boxes["life_years"], Qt.Key.Key_Return)

    assert page.document.content.resources[0].cost_per_year == 5000
    assert len(page.document.content.cost_factors) == len(PUMPS.cost_factors) + 1


def test_the_edit_menu_acts_on_the_grid_that_has_the_focus(page):
    menu = {action.data(): action for action in page.menu_actions()["Edit"] if action}
    select(page.needs, "Motor", "Repair")
    assert not menu["Duplicate"].isEnabled()
    menu["Clear"].trigger()
    assert (page.document.content.needs, page.document.content.resources) == ((), PUMPS.resources)

    select(page.editor, "Bench", "Name")
    menu["Duplicate"].trigger()
    assert ids(page.editor) == ["Bench", "Bench 2"]
