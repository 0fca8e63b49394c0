import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextTable
from PySide6.QtWidgets import QMessageBox

import lorasp
from lorasp_gui import theme
from lorasp_gui.dialogs.manual import EXPLAINED_IN, NOTHING_FOUND
from lorasp_gui.shell.pages import CASE_PAGES
from tests.gui.processes import ROOT

FILLER = "Nothing to see.\n\n" * 80
PAGES = {
    "README.md": (
        "# Contents\n\n## Manual\n\n1. [Start](first-study.md)\n2. [Buying](buying.md)\n\n"
        "## Reference\n\n- [Rules](reference/rules.md)\n\nSee the [map](development/map.md).\n"
    ),
    "first-study.md": (
        f"# Start\n\nA batch.\n\n{FILLER}The **fill** *rate* of a [spare](reference/rules.md#limits-1).\n\n{FILLER}"
    ),
    "buying.md": (
        f"# Buying\n\nA separate refill is optimised, back-tested.\n\n## Rate of fill\n\n{FILLER}Batches.\n\n{FILLER}"
    ),
    "reference/rules.md": (
        "# Rules\n\n<!-- Generated;\n\ndo not edit. -->\n1. Look.\n\n   ![Wide](../images/wide.png)\n\n"
        "```csv title=parts.csv\nId,<!-- kept -->\n```\n\n| Key | Use |\n| --- | --- |\n| | A <name> |\n\n"
        f"## Limits\n\n{FILLER}## Limits\n\nSee the [map](../development/map.md).\n\n{FILLER}"
    ),
    "development/map.md": "# Map\n\nThe fill rate again.\n",
}


@pytest.fixture
def manual(window, tmp_path, monkeypatch, qtbot):
    for name, text in PAGES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "images").mkdir()
    (picture := QImage(3000, 300, QImage.Format.Format_RGB32)).fill(QColor("red"))
    picture.save(str(tmp_path / "images" / "wide.png"))
    monkeypatch.setattr("lorasp_gui.dialogs.manual.manual_folder", lambda: tmp_path)
    window.commands.manual.trigger()
    qtbot.waitExposed(window.manual)
    return window.manual


def listed(manual):
    return [manual.list.item(row).text() for row in range(manual.list.count())]


def in_sight(view):
    top, bottom = (view.cursorForPosition(QPoint(0, y)).block() for y in (15, view.viewport().height()))
    return view.toPlainText()[top.position() : bottom.position()]


def click(qtbot, manual, text):
    item = manual.list.item(listed(manual).index(text))
    qtbot.mouseClick(manual.list.viewport(), Qt.MouseButton.LeftButton, pos=manual.list.visualItemRect(item).center())


def test_help_lists_and_shows_every_page_of_the_manual_and_the_reference(window):
    window.commands.manual.trigger()
    manual, docs = window.manual, ROOT / "docs"
    assert {(topic.part, topic.path) for topic in manual.topics} == {
        *(("Manual", path) for path in docs.glob("*.md") if path.name != "README.md"),
        *(("Reference", path) for path in docs.glob("reference/*.md")),
    }
    for row, topic in manual.places.items():
        manual.list.setCurrentRow(row)
        assert manual.view.path == topic.path and manual.view.document().begin().blockFormat().headingLevel() == 1


def test_the_list_has_the_order_of_the_contents_page(manual):
    assert listed(manual) == ["Manual", "Start", "Buying", "Reference", "Rules"]
    assert manual.list.currentItem().text() == "Start"


def test_links_lead_through_the_folders_and_back_returns_to_each_place(manual, qtbot):
    view = manual.view
    assert not manual.back.isEnabled()
    view.verticalScrollBar().setValue(700)

    view.anchorClicked.emit(QUrl("reference/rules.md#limits-1"))
    assert in_sight(view).startswith("Limits\nSee the map.") and manual.list.currentItem().text() == "Rules"
    view.anchorClicked.emit(QUrl("../development/map.md"))
    assert view.toPlainText().startswith("Map") and manual.list.currentItem() is None

    qtbot.mouseClick(view.viewport(), Qt.MouseButton.BackButton)
    assert in_sight(view).startswith("Limits\nSee the map.")
    manual.back.trigger()
    assert (manual.list.currentItem().text(), view.verticalScrollBar().value()) == ("Start", 700)
    assert not manual.back.isEnabled()


def test_a_missing_page_is_named(manual):
    manual.view.anchorClicked.emit(QUrl("gone.md"))
    assert "has no gone.md" in manual.view.toPlainText()


def test_a_page_in_a_folder_shows_its_picture_code_and_table_but_not_its_comment(manual, qtbot):
    click(qtbot, manual, "Rules")
    view = manual.view
    text, (table,) = view.toPlainText(), view.document().rootFrame().childFrames()

    assert "edit" not in text and "title=" not in text and "Id,<!-- kept -->" in text
    assert isinstance(table, QTextTable) and table.cellAt(1, 1).firstCursorPosition().block().text() == "A <name>"
    for width in (700, 1000):
        manual.resize(width, 500)
        shown = view.viewport().grab().toImage()
        assert any(shown.pixelColor(shown.width() - 40, y) == QColor("red") for y in range(200))
        assert view.horizontalScrollBar().maximum() == 0


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("RATE fill", ["Manual: Buying", "Rate of fill", "Manual: Start", "Start"]),
        ('"spares", fil', ["Manual: Start", "Start"]),
        ("buying batches", ["Manual: Buying", "Rate of fill"]),
        ("see map", ["Reference: Rules", "Limits"]),
        ("batch", ["Manual: Buying", "Rate of fill", "Manual: Start", "Start"]),
        *((word, ["Manual: Buying", "Buying"]) for word in ("backtest", "back-test", "re-fill")),
        ("optimize", ["Manual: Buying", "Buying"]),
        *((hidden, []) for hidden in ("**fill**", "rules.md", "generated", "parts.csv", "again", "fill kept", "[")),
    ],
)
def test_a_search_lists_the_sections_that_show_all_its_words(manual, query, expected):
    manual.search.setText(query)
    assert listed(manual) == expected
    assert (manual.outcome.text() == NOTHING_FOUND) == (not expected) and manual.outcome.isVisible()


def test_a_click_or_enter_goes_to_what_was_found_and_marks_it(manual, qtbot):
    view = manual.view
    manual.search.setText("rate fill")
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert in_sight(view).startswith("Rate of fill") and manual.isVisible()
    assert sorted(mark.cursor.selectedText() for mark in view.extraSelections()) == ["Rate", "fill"]

    click(qtbot, manual, "Start")
    manual.back.trigger()
    assert in_sight(view).startswith("Rate of fill")
    for _ in range(2):  # The second click is on the row that is selected already.
        view.verticalScrollBar().setValue(0)
        click(qtbot, manual, "Start")
    theme.apply("dark")
    theme.apply("light")
    assert "The fill rate of a spare." in in_sight(view) and len(view.extraSelections()) == 2

    manual.search.clear()
    assert (manual.list.currentItem().text(), view.extraSelections()) == ("Start", [])
    assert "The fill rate of a spare." in in_sight(view)


def test_f1_opens_the_help_on_the_page_that_is_showing(window):
    assert EXPLAINED_IN.keys() == {entry.name for entry in CASE_PAGES}
    for example, expected in (("airports", "pooling.md"), ("radar", "results.md")):
        window.filing.open_example(example)
        window.context.show_page("Results")
        window.commands.manual.trigger()
        assert window.manual.view.path.name == expected
    for page, place in EXPLAINED_IN.items():
        window.manual.explain(page, is_pooling=False)
        view = window.manual.view
        assert view.path.is_file() and (view.verticalScrollBar().value() > 0) == ("#" in place), place


def test_about_names_the_version(window):
    window.commands.about.trigger()
    assert lorasp.__version__ in window.findChild(QMessageBox).text()
