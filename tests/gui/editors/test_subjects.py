from dataclasses import replace

import pytest

import lorasp
from lorasp.case.editing import fleet
from lorasp.case.editing.cells import set_cells, set_column
from lorasp.case.editing.network import split_location
from lorasp.case.editing.rows import delete_rows
from lorasp.case.subjects import Subject
from lorasp.case.tables import SCHEMA, Deployment
from lorasp_gui.document import Document
from lorasp_gui.editors.fleet import FleetPage
from lorasp_gui.editors.network import NetworkPage
from lorasp_gui.editors.product import ProductPage
from lorasp_gui.editors.resources import ResourcesPage
from lorasp_gui.editors.subjects import SWITCHED, shown_subjects
from tests.case.editing.sample import FLEET, PUMPS
from tests.gui.editors.driving import (
    click,
    click_button,
    enter,
    look,
    message,
    paste,
    press,
    select,
    submit,
    tick,
    write,
)

TYPED = replace(FLEET, configurations=())
NO_STANDARD = set_column(TYPED, "locations", [2], "systems", None)


def headings(editor):
    return [column.field.label for column in editor.grid.columns]


def contents(case):
    """The quantity of each LRU in each type, and in the standard type if it has systems."""
    rows = {
        (row.component, row.system_type): 1 if row.quantity is None else row.quantity for row in case.configurations
    }
    listed = {lru for lru, _ in rows}
    names = (*(row.id for row in case.system_types), *[None] * fleet.has_standard_systems(case))
    return {name: [rows.get((lru, name), int(lru not in listed)) for lru in ("Pump", "Fan")] for name in names}


@pytest.fixture
def pages(window):
    window.show_document(Document(PUMPS))
    window.activateWindow()

    def show(name):
        window.workspace.page_actions[name].trigger()
        return window.workspace.page

    return show


def test_a_simple_case_shows_no_subject_and_each_can_be_switched_on_and_off(window, pages):
    editors = pages("Product").editor, pages("Network").editor, pages("Resources").editor, pages("Resources").needs
    simple, subjects = list(map(headings, editors)), pages("Features")

    def on_screen():
        fields = [column.field for editor in editors for column in editor.grid.columns]
        forms = [subject for subject, form in subjects.forms.items() if form.isVisible()]
        page = [Subject.SYSTEM_TYPES] * window.workspace.page_actions["Fleet"].isVisible()
        return {*(field.subject for field in fields if field.subject), *forms, *page}

    assert on_screen() == set()
    for subject in SWITCHED:
        click(subjects.boxes[subject])
        assert on_screen() == {subject}
        click(subjects.boxes[subject])
    assert (list(map(headings, editors)), window.document.content) == (simple, PUMPS)
    settings = {name for form in (pages("Product").settings, *subjects.forms.values()) for name in form.boxes}
    assert settings == {field.attribute for field in SCHEMA.settings.fields} - {"target_availability"}


def test_a_subject_in_use_shows_by_itself_and_goes_only_with_its_values(window, pages):
    editor, document = pages("Product").editor, window.document
    document.edit(redundant := set_cells(PUMPS, "components", {3: {"quantity": 2, "required": 1}}), "Import")
    assert (look(editor, "Fan", "Required").text, look(editor, "Motor", "Required").text) == ("1", "")

    subjects = pages("Features")
    click(subjects.boxes[Subject.REDUNDANCY])
    assert subjects.boxes[Subject.REDUNDANCY].isChecked() and document.content is redundant
    click(subjects.banner.buttons[0])
    assert "Required" not in headings(editor) and document.content.components[3].required is None
    document.undo_stack.undo()
    assert "Required" in headings(editor)


def test_headings_and_rates_follow_the_usage_unit(window, pages):
    product, network, subjects = pages("Product"), pages("Network"), pages("Features")
    click(subjects.boxes[Subject.USAGE])
    subjects.forms[Subject.USAGE].boxes["usage_unit"].setFocus()
    subjects.forms[Subject.USAGE].boxes["usage_unit"].textActivated.emit("km")

    fields = [column.field for page in (product, network) for column in page.editor.grid.columns]
    assert [(field.label, field.unit) for field in fields if "km" in field.unit] == [
        ("MTBF", "km"),
        ("Usage", "km/year"),
    ]
    assert look(network.editor, "Ship", "Usage").text == ""
    product.reliability_box.setCurrentIndex(1)
    assert product.editor.grid.columns[4].field.unit == "per 10⁶ km"


def test_a_problem_in_a_new_setting_leads_to_its_box(window, pages, settle):
    subjects = pages("Features")
    click(subjects.boxes[Subject.OPERATIONAL])
    submit(box := subjects.forms[Subject.OPERATIONAL].boxes["planned_downtime"], "120")
    pages("Network")
    settle(window.context)
    window.workspace.reveal(window.document.problems[0])

    assert box.isVisible() and window.focusWidget() is box


def test_hours_on_a_tester_are_entered_beside_the_need(open_page):
    page = open_page(ResourcesPage)
    shown_subjects(page.document).switch(Subject.TESTERS, True)
    enter(page.editor, "Bench", "Hours per year", "1600")
    enter(page.needs, "Motor", "Hours per job", "2")
    enter(page.needs, "Fan", "Hours per job", "0.5")

    case = page.document.content
    assert (case.resources[0].hours_per_year, [(need.component, need.hours) for need in case.needs]) == (
        1600,
        [("Motor", 2), ("Fan", 0.5)],
    )


def test_the_matrix_changes_one_type_and_leaves_nothing_behind(open_page):
    page = open_page(FleetPage, NO_STANDARD)
    matrix = page.configurations
    tick(matrix, "Fan", "B Fitted")
    enter(matrix, "Pump", "A Quantity", "3")
    assert contents(page.document.content) == {"A": [3, 1], "B": [1, 0]}
    assert not any(problem.is_error for problem in lorasp.check(page.document.content))

    select(matrix, "Pump", "B Quantity", to=("Fan", "B Quantity"))
    press("Del")
    assert contents(page.document.content) == {"A": [3, 1], "B": [1, 0]}
    tick(matrix, "Fan", "B Fitted")
    select(matrix, "Pump", "A Quantity")
    press("Del")
    assert page.document.content == NO_STANDARD


def test_the_standard_systems_lose_no_lru_unasked(open_page):
    page = open_page(FleetPage, TYPED)
    matrix = page.configurations
    tick(matrix, "Fan", "B Fitted")
    assert "no type" in message(matrix) and page.document.content is TYPED

    click(matrix.banner.buttons[0])
    tick(matrix, "Fan", "B Fitted")
    assert contents(page.document.content) == {"A": [1, 1], "B": [1, 0], "Standard": [1, 1]}
    assert fleet.with_all_systems(page.document.content) == fleet.with_all_systems(TYPED)

    page.document.undo_stack.setIndex(0)
    tick(matrix, "Fan", "No type Fitted")
    assert contents(page.document.content) == {"A": [1, 1], "B": [1, 1], None: [1, 0]}


def test_types_are_deployed_renamed_copied_and_deleted_without_gaining_an_lru(open_page):
    only_in_a = fleet.set_fittings(
        replace(NO_STANDARD, system_types=TYPED.system_types[:1]), "A", "quantity", {"Fan": 2}
    )
    page = open_page(FleetPage, replace(only_in_a, system_types=TYPED.system_types))
    enter(page.deployments, "Base", "B Systems", "4")
    enter(page.deployments, "Base", "B h/year", "1000")
    enter(page.types, "B", "Id", "Mk2")
    assert page.document.content.deployments[1] == Deployment(
        location="Base", system_type="Mk2", systems=4, operating_hours_per_year=1000
    )

    select(page.types, "A", "Id")
    click_button(page.types, "Duplicate")
    assert contents(page.document.content) == {"A": [1, 2], "A 2": [1, 2], "Mk2": [1, 0]}
    select(page.types, "A", "Id", to=("A 2", "Id"))
    press("Ctrl+-")
    assert (contents(page.document.content), len(page.document.content.deployments)) == ({"Mk2": [1, 0]}, 1)


def test_renames_splits_and_deletes_of_locations_and_lrus_follow_into_the_fleet():
    case = fleet.set_fittings(NO_STANDARD, "A", "quantity", {"Fan": 2})
    case = set_column(set_column(case, "components", [3], "id", "Blower"), "locations", [2], "id", "Boat")
    assert ({row.component for row in case.configurations}, case.deployments[0].location) == ({"Blower"}, "Boat")
    assert [row.location for row in split_location(case, 2).deployments] == ["Boat 1", "Boat 2", "Boat 3"]

    case = delete_rows(delete_rows(case, "components", [3]), "locations", [2])
    assert (case.configurations, case.deployments) == ((), ())


def test_the_network_counts_the_systems_of_all_types(open_page):
    assert open_page(NetworkPage, TYPED).diagram.boxes[2].facts == "6 locations, 3 systems each"


def test_an_own_column_of_a_released_file_stays_apart_from_the_field_of_its_name(open_page):
    case = replace(PUMPS, components=[replace(PUMPS.components[3], extra={"owned": "by us"})])
    page = open_page(ProductPage, case)
    assert "Owned spares" not in headings(page.editor)

    enter(page.editor, "Fan", "owned", "leased")
    assert page.document.content.components == (replace(case.components[0], extra={"owned": "leased"}),)


def test_an_entry_for_a_whole_column_passes_over_what_is_for_lrus_only(open_page):
    page = open_page(ProductPage)
    shown_subjects(page.document).switch(Subject.DUTY, True)
    select(page.editor, "Pump", "Duty", to=("Fan", "Duty"))
    write("50")
    press("Ctrl+Return")
    paste(page.editor, "Pump", "Test cost", "9", to=("Fan", "Test cost"))

    entered = [(row.duty, row.test_cost) for row in page.document.content.components]
    assert entered == [(0.5, 9), (None, None), (None, None), (0.5, 9)]
