from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QApplication, QMenu

from lorasp import Component
from lorasp.results.request import Request
from lorasp.results.result import Progress
from lorasp_gui import preferences, theme
from lorasp_gui.document import Document
from lorasp_gui.window import MainWindow
from lorasp_gui.worker import Job
from lorasp_resources import EXAMPLES
from tests import reference
from tests.gui.dialog_driving import errors_shown


def enter(qtbot, box, text):
    box.selectAll()
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


@pytest.mark.parametrize("example", [EXAMPLES[1], EXAMPLES[3]], ids=lambda example: example.name)
def test_an_example_opens_from_the_welcome_screen_with_every_page(window, example):
    window.centralWidget().cards[example.title].click()
    assert window.document.path is None  # Save must not write into the installation.
    for name, action in window.workspace.page_actions.items():
        action.trigger()
        assert window.workspace.pages[name].isVisible()
        keys = [
            key.toString()
            for action in {action for menu in window.menuBar().findChildren(QMenu) for action in menu.actions()}
            for key in action.shortcuts()
        ]
        assert len(keys) == len(set(keys))
    window.menus.export.aboutToShow.emit()
    assert any(not action.isSeparator() for action in window.menus.export.actions())
    window.commands.close.trigger()
    assert window.document is None
    assert not window.commands.run.isEnabled()


def test_problems_that_were_found_before_the_document_was_shown_are_counted(window, qtbot):
    document = Document(reference.case("tiny"))
    qtbot.waitUntil(lambda: document.problems_are_current)  # As while the prompt to save the last one is open.
    window.show_document(document)
    assert window.status.problems.isVisible() and window.status.problems.text() == "No problems"


def test_the_target_is_an_unrounded_undoable_edit_in_the_users_locale(window, qtbot):
    QLocale.setDefault(QLocale("nl_NL"))
    window.filing.open_example("radar")
    enter(qtbot, window.toolbar.target, "97,125")
    assert window.document.content.target == 0.97125
    assert window.isWindowModified()
    window.commands.undo.trigger()
    assert window.toolbar.target.text() == "95"
    assert not window.isWindowModified()


def test_run_refuses_a_target_that_is_no_number(window, qtbot):
    window.filing.open_example("radar")
    enter(qtbot, window.toolbar.target, "high")
    window.commands.run.trigger()
    assert "'high'" in errors_shown(window)[0].text
    assert not window.context.is_busy
    assert window.document.content.target == 0.95


def test_the_run_options_reach_the_request(window, qtbot):
    window.filing.open_example("radar")
    toolbar, options = window.toolbar, window.toolbar.options
    assert window.document.dossier.request == Request(compare=True, frontier=True, make_exact=True)
    toolbar.method.setCurrentText("Improve in rounds")
    toolbar.aim.setCurrentIndex(1)
    options.evaluation.setCurrentText("Rough estimate")
    options.frontier.setChecked(False)
    for box, text in (
        (toolbar.budget, "90,000"),
        (options.gap, "0"),
        (options.time_limit, "30"),
        (options.smoothing, ".5"),
    ):
        enter(qtbot, box, text)
    assert window.document.dossier.request == Request(
        method="iterative",
        budget=90_000,
        gap=0,
        time_limit=30,
        smoothing=0.5,
        evaluation="metric",
        compare=True,
        make_exact=True,
    )


def test_a_click_on_a_problem_goes_to_its_cell(window, qtbot, settle):
    case = reference.case("tiny")
    locations = (*case.locations[:-1], replace(case.locations[-1], ship_days=-1))
    window.show_document(Document(replace(case, locations=locations)))
    settle(window.context)
    view = window.workspace.problems.view
    assert view.isVisible()
    first = view.model().index(0, 0)
    assert first.data() == f"Locations › {locations[-1].id} › Ship time"
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(first).center())
    assert window.workspace.page_name == "Network"
    assert window.focusWidget().currentIndex().data() == "-1"


def test_run_with_errors_shows_them_all_and_starts_nothing(window, settle):
    case = reference.case("tiny")
    window.show_document(Document(case))
    settle(window.context)
    blanks = tuple(Component(id=f"blank {number}") for number in range(1000))
    window.document.edit(replace(case, components=case.components + blanks), "Paste")
    settle(window.context)
    assert not window.workspace.problems.isVisible()
    window.commands.run.trigger()
    assert not window.context.is_busy
    assert window.workspace.problems.isVisible()
    assert window.workspace.problems.view.model().rowCount() == len(window.document.problems) >= 1000
    window.document.undo_stack.undo()
    settle(window.context)
    assert not window.workspace.problems.isVisible()


def test_the_theme_is_applied_and_remembered(window):
    _, light, dark = window.commands.themes.actions()
    dark.trigger()
    try:
        assert QApplication.palette().base().color().lightness() < 64
        assert theme.colour("window").name() in window.status.styleSheet()
        assert preferences.read("theme", "") == "dark"
        with theme.on_paper():
            assert not theme.is_dark()
        assert theme.is_dark()
    finally:
        light.trigger()


def test_the_layout_is_remembered(window, engine, qtbot, settle):
    def splitter_of(window):
        window.show()
        window.filing.open_example("radar")
        settle(window.context)  # A check that finds no problems closes their panel.
        window.commands.problems.trigger()
        qtbot.wait(1)
        return window.workspace.problems.parentWidget()

    window.resize(780, 700)
    splitter = splitter_of(window)
    splitter.moveSplitter(300, 1)
    window.close()
    again = MainWindow(engine)
    qtbot.addWidget(again)
    assert splitter_of(again).sizes()[0] == 300
    assert again.size() == window.size()


def test_choosing_a_budget_puts_the_cursor_in_its_box(window, qtbot):
    window.show_document(Document(reference.case("tiny")))
    qtbot.keyClick(window.toolbar.aim, Qt.Key.Key_Down)
    assert window.focusWidget() is window.toolbar.budget


def test_the_progress_bar_keeps_no_fraction_of_an_earlier_step(window, qtbot):
    window.status.show_work({(job := Job(print, (), {})): "Solving"})
    for report, most in ((Progress(message="Stocking", fraction=0.8), 1000), (Progress(message="Iteration 2"), 0)):
        job.progress.emit(report)
        window.status.notify()
        assert (window.status.line.text(), window.status.progress.maximum()) == (f"Solving: {report.message}", most)


@pytest.mark.parametrize("locale", ["en_GB", "nl_NL", "fr_FR", "de_CH", "en_IN"])
def test_a_budget_shows_its_thousands_and_is_edited_without_them(window, qtbot, locale):
    QLocale.setDefault(QLocale(locale))
    window.show_document(Document(reference.case("tiny")))
    box, grouped = window.toolbar.budget, QLocale().toString(6_000_000)
    window.toolbar.aim.setCurrentIndex(1)

    enter(qtbot, box, "6000000")
    assert box.text() == grouped
    box.end(False)
    qtbot.keyClicks(box, f"{QLocale().decimalPoint()}5\r")
    assert window.document.dossier.question.budget == 6_000_000.5
    window.toolbar.method.setFocus()
    QApplication.sendEvent(box, QFocusEvent(QEvent.Type.FocusIn, Qt.FocusReason.MouseFocusReason))
    assert box.text() == f"6000000{QLocale().decimalPoint()}5"
    box.editingFinished.emit()
    assert box.text().startswith(grouped)
