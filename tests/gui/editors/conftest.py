import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.case.editing.sample import PUMPS


@pytest.fixture
def open_page(make_context, qtbot, qapp):
    """`open_page(PageClass, content)` shows a page on its own, with the keyboard focus."""
    pages = []

    def show(page_type, content=PUMPS):
        page = page_type(make_context(content))
        pages.append(page)
        page.resize(1270, 620)
        with qtbot.waitActive(page):
            page.show()
            page.activateWindow()
        return page

    yield show
    QApplication.clipboard().clear()
    for page in pages:
        page.close()
        page.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
