import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QMessageBox

import lorasp
from lorasp_gui.dialogs.manual import topics
from tests.gui.processes import ROOT


def test_help_shows_every_page_of_the_docs(window):
    window.commands.manual.trigger()
    manual = window.manual
    assert {topic.path for topic in manual.topics} == set((ROOT / "docs").glob("*.md"))
    for row, topic in enumerate(manual.topics):
        manual.contents.setCurrentRow(row)
        assert manual.browser.toPlainText().startswith(topic.title)


def test_a_search_and_a_link_each_go_to_their_page(window):
    window.commands.manual.trigger()
    manual = window.manual
    manual.follow(QUrl("install.md#on-windows"))
    assert manual.contents.currentItem().text() == "Installing"
    manual.contents.setCurrentRow(0)
    manual.search.setText("LIBXCB-CURSOR0")
    assert manual.contents.currentItem().text() == "Installing"
    assert manual.browser.textCursor().selectedText() == "libxcb-cursor0"


def test_links_in_the_manual_stay_within_what_is_installed():
    links = {
        (topic.path.parent / target).resolve()
        for topic in topics()
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", topic.text)
    }
    assert [link for link in links if not (link.exists() and link.is_relative_to(ROOT / "docs"))] == []


def test_about_names_the_version(window):
    window.commands.about.trigger()
    assert lorasp.__version__ in window.findChild(QMessageBox).text()


def test_a_wide_picture_is_fitted_to_the_page(window, tmp_path, monkeypatch):
    (tmp_path / "page.md").write_text("# Page\n\n![The window](pictures/wide.png)\n")
    (tmp_path / "pictures").mkdir()
    QImage(3000, 300, QImage.Format.Format_RGB32).save(str(tmp_path / "pictures" / "wide.png"))
    monkeypatch.setattr("lorasp_gui.dialogs.manual.manual_folder", lambda: tmp_path)
    window.commands.manual.trigger()
    browser = window.manual.browser
    assert browser.viewport().width() / 2 < browser.document().idealWidth() <= browser.viewport().width()
