import pytest

from lorasp.case.tables import Option
from lorasp_gui.editors.exclusions import ExclusionsPage
from tests.case.editing.sample import PUMPS
from tests.gui.editors.driving import click, click_button, dialog_of, fill, ids, look, select, submit, tick, write


@pytest.fixture
def page(open_page):
    return open_page(ExclusionsPage)


def added(page):
    return page.document.content.options[1:]


def left(page):
    return [look(page.editor, name, "Options left").text for name in ids(page.editor)]


def test_a_click_excludes_with_the_reason_and_another_allows_again(page):
    fill(page.reason, "Sealed")
    tick(page.editor, "Fan", "Base Repair")
    assert added(page) == (Option(component="Fan", location="Base", action="repair", allowed=False, reason="Sealed"),)
    assert page.panel.explanation.text() == "Excluded: Sealed"

    tick(page.editor, "Fan", "Base Repair")
    assert page.document.content == PUMPS


def test_what_is_typed_after_a_click_is_the_reason_and_its_spaces_toggle_nothing(page, qtbot):
    tick(page.editor, "Fan", "Base Repair")
    write("clean ")
    qtbot.waitUntil(lambda: page.document.problems_are_current)  # The check must not wipe the box.
    write("room\n")
    assert [(option.allowed, option.reason) for option in added(page)] == [(False, "clean room")]


def test_a_change_can_go_to_a_whole_subtree(page):
    click(page.subtrees)
    tick(page.editor, "Pump", "Ship Discard")

    assert [option.component for option in added(page)] == ["Pump", "Motor", "Seal"]


def test_excluding_a_selection_shows_at_once_that_none_is_left(page):
    select(page.editor, "Fan", "Ship Repair", to=("Fan", "Ship Move"))
    click_button(page.editor, "Exclude")
    assert left(page) == ["6", "5", "6", "none"]
    assert "none left: 1" in page.summary.text()

    page.view_box.textActivated.emit("No option left")
    assert ids(page.editor) == ["Fan"]


def test_a_prescribed_discard_leaves_one_option_and_idles_the_children(page):
    select(page.editor, "Pump", "Base Discard")
    click_button(page.editor, "Prescribe")

    assert left(page) == ["one", "stays in assembly", "stays in assembly", "6"]


def test_cost_time_and_success_are_overridden_and_reset(page):
    select(page.editor, "Fan", "Base Repair")
    assert page.panel.boxes["cost"].placeholderText() == "100"
    for name, text in (("cost", "80"), ("days", "4"), ("success", "60")):
        submit(page.panel.boxes[name], text)
    assert added(page) == (Option(component="Fan", location="Base", action="repair", cost=80, days=4, success=0.6),)

    click_button(page.editor, "Reset")
    assert page.document.content == PUMPS


def test_screening_shows_what_would_change_before_it_does(page):
    click_button(page.editor, "Screening rules…")
    dialog = dialog_of(page)
    fill(dialog.price, "100")
    dialog.location.setCurrentText("Ship")
    assert dialog.preview.shown == [0, 1, 2, 3]
    assert dialog.preview.after.count.tolist() == [5, 4, 2, 5]
    assert page.document.content is PUMPS

    click(dialog.accept_button)
    assert left(page) == ["5", "4", "2", "5"]
    assert page.document.undo_stack.count() == 1


def test_a_reason_still_being_typed_goes_with_the_exclusion(page):
    select(page.editor, "Fan", "Base Repair")
    fill(page.panel.boxes["reason"], "Export control")
    click_button(page.editor, "Exclude")

    assert [(option.allowed, option.reason) for option in added(page)] == [(False, "Export control")]


def test_a_case_beyond_the_size_limit_is_not_worked_out(open_page, monkeypatch):
    monkeypatch.setattr("lorasp.case.limits.MOST_COMPONENT_LOCATIONS", 11)
    page = open_page(ExclusionsPage)

    assert "too large" in page.summary.text()
    assert page.editor.grid.columnCount() == 2
