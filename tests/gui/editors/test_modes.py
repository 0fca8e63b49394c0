from dataclasses import replace

import pytest

from lorasp.case.editing.cells import set_cells
from lorasp.case.subjects import Subject
from lorasp.case.tables import Need, Option
from lorasp_gui.editors.exclusions import ExclusionsPage
from lorasp_gui.editors.product import ProductPage
from lorasp_gui.editors.resources import ResourcesPage
from lorasp_gui.editors.subjects import shown_subjects
from tests.case.editing.sample import MODES, PUMPS
from tests.gui.editors.driving import (
    by_id,
    click,
    dialog_of,
    enter,
    highlighted,
    look,
    message,
    paste,
    press,
    select,
    tick,
    write,
)


def rows(page):
    return by_id(page.document.content.components)


def buttons(editor):
    return [action.text() for action in editor.tool_bar.actions() if action.isVisible()]


def test_a_failure_mode_is_added_named_and_given_a_share(open_page):
    page = open_page(ProductPage, replace(PUMPS, needs=(Need(component="Fan", resource="Bench"),)))
    assert "Modes" not in buttons(page.editor)
    select(page.editor, "Fan", "Id")
    page.editor.commands["Add failure mode"].trigger()
    write("Bearing\n")
    enter(page.editor, "Bearing", "MTBF", "25%")

    assert "Modes" in buttons(page.editor) and page.document.undo_stack.count() == 3
    assert (rows(page)["Bearing"].mtbf_hours, look(page.editor, "Bearing", "MTBF").text) == (32000, "25% = 32,000")
    assert [need.component for need in page.document.content.needs] == ["Fan", "Bearing"]
    assert look(page.editor, "Bearing", "Id").icon != look(page.editor, "Motor", "Id").icon
    page.reliability_box.setCurrentText("Failures per million hours")
    enter(page.editor, "Bearing", "Failure rate", "40%")
    assert look(page.editor, "Bearing", "Failure rate").text == "40% = 50"


def test_routing_overhauls_leads_to_the_interval_that_is_missing(open_page):
    page = open_page(ProductPage)
    select(page.editor, "Seal", "Id")
    page.editor.commands["Route overhauls separately"].trigger()

    assert rows(page)["Pump overhaul"].mode == "overhaul"
    assert highlighted(page.editor) == {("Pump", "Overhaul interval")}


def test_blanks_show_what_the_lru_has_for_that_cause(open_page):
    page = open_page(ProductPage, MODES)
    cells = [look(page.editor, row, heading) for row in ("Leak", "Refit") for heading in ("Repair cost", "Repair time")]
    assert [(cell.text, cell.role) for cell in cells] == [(text, "muted") for text in ("100", "10", "800", "10")]
    enter(page.editor, "Leak", "Repair cost", "10%")
    assert look(page.editor, "Leak", "Repair cost").text == "10% = 500"


def test_what_a_mode_cannot_have_takes_no_entry(open_page):
    page = open_page(ProductPage, MODES)
    enter(page.editor, "Leak", "Price", "5")
    assert "no part" in message(page.editor)
    press("Esc")
    paste(page.editor, "Pump", "Price", "1\n2\n\n4\n")
    assert "Line 2, Price" in message(page.editor) and page.document.content is MODES

    click(page.editor.banner.buttons[0])
    assert [row.price for row in rows(page).values()] == [1, None, None, 4, 40, 700]
    select(page.editor, "Leak", "Id")
    press("Alt+Return")
    assert {"price", "scrap_rate"} & set(dialog_of(page).form.boxes) == {"scrap_rate"}


def test_the_lines_of_a_fmeca_are_pasted_with_their_shares(open_page):
    page = open_page(ProductPage, MODES)
    block = "Id\tParent\tMode\tMTBF\nBlade\tFan\tfailure\t80%\nFuse\tFan\tin place\t20%\nLeak\tPump\tfailure\t10%\n"
    paste(page.editor, "Pump", "Id", block)

    assert [rows(page)[name].mtbf_hours for name in ("Blade", "Fuse", "Leak")] == [10000, 40000, 10000]
    assert rows(page)["Fuse"].mode == "in_place"


def test_a_mode_has_needs_for_its_repair_only(open_page):
    page = open_page(ResourcesPage, MODES)
    select(page.needs, "Refit", "Move", to=("Pump", "Repair"))
    press("Space")
    needs = {(need.component, need.filled("action")) for need in page.document.content.needs}
    assert {need for need in needs if need[0] != "Pump"} == {(name, "repair") for name in ("Leak", "Refit", "Motor")}


def test_a_mode_shows_its_lrus_exclusion_until_it_is_allowed(open_page):
    barred = Option(component="Pump", location="Ship", action="repair", allowed=False, reason="No crane")
    page = open_page(ExclusionsPage, replace(MODES, options=(barred,)))
    select(page.editor, "Leak", "Ship Repair")
    assert page.panel.explanation.text() == "Excluded for its LRU: No crane"
    tick(page.editor, "Leak", "Ship Repair")
    assert [look(page.editor, name, "Ship Repair").tick for name in ("Pump", "Leak", "Refit")] == [False, True, False]


@pytest.mark.parametrize(
    ("heading", "attribute", "positions"),
    [
        ("Order quantity", "order_quantity", {"Fan", "Fan 2", "Seal"}),
        ("Least fill rate", "min_fill_rate", {"Fan", "Fan 2"}),
        ("Criticality", "criticality", {"Fan"}),
        ("Variance-to-mean ratio", "variance_to_mean", {"Fan"}),
    ],
)
def test_an_entry_goes_to_the_positions_of_a_part_that_share_it(open_page, heading, attribute, positions):
    case = set_cells(PUMPS, "components", {index: {"part_number": "F"} for index in (2, 3)})
    page = open_page(ProductPage, replace(case, components=(*case.components, replace(case.components[3], id="Fan 2"))))
    shown_subjects(page.document).switch(case.schema.table("components").field(attribute).subject, True)
    enter(page.editor, "Fan", heading, "50")
    assert {row.id for row in rows(page).values() if getattr(row, attribute)} == positions


def test_an_lru_shows_the_least_fill_rate_of_the_settings(open_page):
    page = open_page(ProductPage, replace(PUMPS, settings=replace(PUMPS.settings, min_fill_rate=0.9)))
    assert Subject.FILL_RATES in shown_subjects(page.document)
    assert [look(page.editor, name, "Least fill rate").text for name in ("Pump", "Motor")] == ["90", ""]
