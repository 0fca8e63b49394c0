from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QPushButton, QWidget

import lorasp
from lorasp import Case
from lorasp_gui.importing.additions_dialog import AdditionsDialog
from lorasp_gui.importing.assistant import ImportAssistant, run_import
from lorasp_gui.importing.filter_menu import FilterMenu
from lorasp_gui.importing.guesses import AS_TYPES
from lorasp_gui.results.today_dialog import TodayDialog
from lorasp_gui.studies.field_data import FieldDataDialog
from tests import reference
from tests.gui import jobs
from tests.gui.processes import PATIENCE_MS
from tests.importing.test_histories import STORE
from tests.spreadsheets import column, shape, text_file, workbook_file

DATA = Path(__file__).parents[2] / "data"
BOM = "Level,PN,Name,MTBF,Dings\n0,R,Radar,,\n1,A,Rack,3,5\n2,B,Fan,4,6\n1,C,Mast,5,7"


@pytest.fixture
def engine(shared_engine, user_folders):
    """The engine reads the remembered mappings, so it needs this test's user folder."""
    shared_engine.submit(jobs.move_home, user_folders)
    return shared_engine


@pytest.fixture
def start(make_context, qtbot):
    """Opens the assistant. `pick` works a button or a drop-down, and what it opens lands in `.opened`."""

    def start(path, case=None):
        context = make_context(case or Case())
        context.opened = []
        context.open_requested.connect(context.opened.append)
        assistant = run_import(context, None, path, case)

        def wait():
            qtbot.waitUntil(lambda: not assistant.is_busy, timeout=PATIENCE_MS)

        def pick(control, value=None):
            control.click() if value is None else control.activated.emit(control.values.index(value))
            wait()

        wait()
        return context, assistant, pick

    return start


def test_a_question_holds_up_the_import_until_it_is_answered_and_the_answers_are_remembered(start, tmp_path):
    context, assistant, pick = start(text_file(tmp_path, BOM))
    assert not assistant.import_button.isEnabled()
    assert "parts.csv!D3" in assistant.questions.texts[0]
    assert assistant.outcome.tree.model().rowCount() == 2

    pick(assistant.questions.buttons["units:mtbf_hours", "years"])
    pick(assistant.source.columns.role_boxes["Dings"], "price")
    assistant.import_button.click()

    (case,) = context.opened
    assert (shape(case), column(case, "mtbf_hours")[0], column(case, "price")) == ("Rack(Fan) Mast", 26280, [5, 6, 7])
    _, again, _ = start(text_file(tmp_path, BOM, "next.csv"))
    assert again.preview.document == case
    again.reject()


def test_sheet_form_and_top_can_be_corrected(start, tmp_path):
    tree = [("Level", "Name"), (1, "Radar"), (2, "Rack"), (1, "Sonar"), (2, "Dome")]
    context, assistant, pick = start(workbook_file(tmp_path, *tree, Other=[("Name",), ("Lamp",)]))

    pick(assistant.guesses.boxes["top"], "Sonar")
    assert shape(assistant.preview.document) == "Dome"
    assert ("Left out: part of another system", 2) in assistant.account.table.rows
    pick(assistant.guesses.boxes["form"], "flat")
    assert shape(assistant.preview.document) == "Radar Rack Sonar Dome"
    pick(assistant.guesses.boxes["sheet"], "Other")
    assert shape(assistant.preview.document) == "Lamp"
    assistant.reject()
    assert context.opened == []


def test_a_price_list_is_previewed_and_merged_as_one_undo_step(start, tmp_path):
    case = reference.case("tiny")
    lines = "".join(f"{row.id},77\n" for row in case.components[:2])
    context, assistant, _ = start(text_file(tmp_path, f"Id,Price\n{lines}"), case)
    assert [row[-1] for row in assistant.outcome.changes.table.rows] == ["77", "77"]
    assert context.document.content == case

    assistant.import_button.click()

    assert column(context.document.content, "price")[:2] == [77, 77]
    context.document.undo_stack.undo()
    assert context.document.content == case


@pytest.mark.parametrize(("name", "button"), [("tram", "&Merge"), ("tiny", "&Import")])
def test_a_revised_parts_list_is_merged_and_another_product_is_not(start, name, button):
    case = lorasp.load(DATA / "released" / "tram-1.lorasp") if name == "tram" else reference.case(name)
    _, assistant, _ = start(DATA / "spreadsheets" / "tram-parts-d.xlsx", case)
    assert assistant.import_button.text() == button


def test_an_answer_can_be_changed_and_the_worked_row_follows(start, tmp_path):
    _, assistant, pick = start(text_file(tmp_path, "Name,Qty,UoM\nLamp,2,Dozen"))
    assert "--" not in assistant.questions.texts[0]

    pick(assistant.questions.buttons["answers:multiples", "pieces"])
    assert ("Quantity", "Qty", "2", "24") in assistant.worked_row.table.rows
    pick(assistant.settled.boxes["answers:multiples"], "whole")

    assert ("Quantity", "Qty", "2", "2") in assistant.worked_row.table.rows
    assistant.reject()


def test_a_stock_list_gives_owned_spares_and_a_draft_of_todays_plan_as_one_undo_step(start, tmp_path):
    case = reference.case("tiny")
    part, top = case.components[0].id, next(row.id for row in case.locations if row.filled("stocks_spares"))
    context, assistant, pick = start(text_file(tmp_path, f"Id,{top}\n{part},3"), case)
    pick(assistant.destination, True)
    said = assistant._summary(assistant.preview)

    assistant.import_button.click()

    dossier = context.document.dossier
    assert (dossier.content.components[0].owned, dossier.today_draft.stock) == (3, ((part, top, 3),))
    assert dossier.today is None and "draft of today's plan" in said
    context.document.undo_stack.undo()
    assert (context.document.content, context.document.dossier.today_draft) == (case, None)


def test_the_rows_that_count_are_ticked_and_each_figure_shows_its_rows(start, tmp_path):
    case = reference.case("tiny")
    part = case.components[0].id
    _, assistant, pick = start(text_file(tmp_path, f"Id,Grade,On hand\n{part},A,3\n{part},B,2\n{part},A,1"), case)
    shown = assistant.source.rows.model()
    assert "'Grade': 'A' and 'B'" in assistant.questions.texts[0] and not assistant.import_button.isEnabled()
    assert assistant.source.columns.role_boxes["Grade"].currentText() == "Not used"

    assistant.questions.buttons["filter", "Grade"].click()
    menu = assistant.findChild(FilterMenu)
    menu.items["B"].setCheckState(0, Qt.CheckState.Unchecked)
    pick(menu.ok_button)

    assert assistant.import_button.isEnabled()
    assert assistant.source.columns.filter_buttons["Grade"].text() == "1 value"
    lines = {label: at for at, (label, *_) in enumerate(assistant.account.table.rows)}
    assert assistant.account.table.rows[lines["Units owned"]] == ("Units owned", 0, 4)
    assistant.account.select_row(lines["Left out: Grade is 'B'"])
    assert shown.numbers == [3]
    assistant.outcome.changes.select_row(0)
    assert shown.numbers == [2, 4]
    assistant.source.all_button.click()
    assert shown.numbers == [2, 3, 4]
    assistant.reject()


def test_every_column_is_in_sight_with_its_whole_field_on_a_small_screen(start, qtbot):
    _, assistant, _ = start(Path(__file__).parents[2] / "data" / "window" / "heli-parts.xlsx")
    assistant.resize(1290, 680)
    qtbot.wait(10)

    columns = assistant.source.columns
    assert columns.isVisible() and len(columns.role_boxes) == 17
    assert columns.verticalScrollBar().maximum() == columns.horizontalScrollBar().maximum() == 0
    for box in columns.role_boxes.values():
        assert box.width() > box.fontMetrics().horizontalAdvance(box.currentText()) + 24
    assistant.reject()


def test_a_figure_fetches_rows_beyond_those_that_are_shown(start, tmp_path, qtbot):
    _, assistant, _ = start(text_file(tmp_path, "Name,Qty\n" + "".join(f"P{n},1\n" for n in range(1200)) + "Total,9"))

    assistant.account.select_row(2)
    qtbot.waitUntil(lambda: not assistant.is_busy, timeout=PATIENCE_MS)

    shown = assistant.source.rows.model()
    assert (shown.numbers, shown.index(0, 0).data()) == ([1202], "Total")
    assistant.reject()


def test_top_rows_can_become_system_types_which_the_tree_then_shows(start, tmp_path):
    _, assistant, pick = start(text_file(tmp_path, "Level,Name,Qty\n0,T1,1\n1,Fan,2\n0,T2,1\n1,Fan,3"))

    pick(assistant.guesses.boxes["top"], AS_TYPES)

    tree = assistant.outcome.tree.model()
    assert [tree.index(0, at).data() for at in range(tree.columnCount())] == ["Fan", "2", "2", "3"]
    assistant.reject()


def test_todays_plan_hands_a_stock_list_to_the_assistant(make_context, qtbot, tmp_path, monkeypatch):
    context, path, started = make_context(reference.case("tiny")), tmp_path / "stock.csv", []
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr("lorasp_gui.importing.assistant.run_import", lambda *arguments: started.append(arguments[2:]))
    qtbot.addWidget(window := QWidget())
    dialog = TodayDialog(window, context)
    dialog.open()

    next(button for button in dialog.findChildren(QPushButton) if "stock list" in button.text()).click()

    assert started == [(path, context.document.content)] and not dialog.isVisible()


def test_an_unreadable_file_is_explained_in_the_assistant(start, tmp_path):
    context, assistant, _ = start(text_file(tmp_path, "PK\x03\x04", "broken.xlsx"))

    assert "damaged" in assistant.questions.texts[0]
    assert not assistant.import_button.isEnabled() and context.errors == []
    assistant.reject()


def test_cancel_stops_a_long_import_while_its_progress_shows(make_context, engine, qtbot, tmp_path):
    path = text_file(tmp_path, "Level,Name\n" + "".join(f"1,Part {number}\n" for number in range(90_000)))
    assistant = run_import(make_context(Case()), None, path, None)
    job = engine.jobs[-1]
    qtbot.waitUntil(lambda: assistant.progress.value() > 0, timeout=PATIENCE_MS)

    assistant.reject()

    assert job.is_stopping and assistant.preview is None
    qtbot.waitUntil(lambda: not engine.jobs, timeout=PATIENCE_MS)


def test_a_list_with_its_history_goes_on_to_the_fit_with_a_plot_of_each_part(window, qtbot, tmp_path):
    def ready(kind):
        qtbot.waitUntil(
            lambda: (found := window.findChild(kind)) is not None and not found.is_busy, timeout=PATIENCE_MS
        )
        return window.findChild(kind)

    window.filing.import_file(workbook_file(tmp_path, *STORE))
    assistant = ready(ImportAssistant)
    assistant.questions.buttons["answers:periods", "history"].click()
    additions = assistant.findChild(AdditionsDialog)
    additions.systems.setValue(200)
    additions.no_repair.click()
    additions.boxes["min_fill_rate"].setText("195")
    additions.accept()
    assert additions.isVisible()
    additions.boxes["min_fill_rate"].setText("95")
    additions.accept()
    ready(ImportAssistant).import_button.click()
    dialog = ready(FieldDataDialog)
    qtbot.keyClicks(dialog.guesses.span["until"], "2020-06\r")

    assert ready(FieldDataDialog).outcome.changes.bars == {"1": [0, 4, 0] * 2, "3": [0, 0, 1] * 2}
    assert column(window.document.content, "mtbf_hours") == [None, None]
    dialog.import_button.click()
    case = window.document.content
    assert column(case, "min_fill_rate") == [0.95, 0.95] and not [p for p in lorasp.check(case) if p.is_error]


def test_the_modes_of_a_fmeca_are_offered(start, tmp_path):
    _, assistant, pick = start(text_file(tmp_path, "Name,Failure mode,FPMH\nPump,Leak,30\nPump,Wear,10\nFan,Hum,5"))

    pick(assistant.settled.boxes["answers:fmeca"], "modes")

    assert shape(assistant.preview.document) == "Pump(Leak Wear) Fan"
    assistant.reject()
