import pytest

from lorasp_gui.results.page import ResultsPage
from tests.gui.results.driving import solved


@pytest.fixture
def open_page(make_context, qtbot):
    """`open_page(result)` shows the Results page of a document that holds this result."""

    def open_with(result):
        context = make_context(result.case)
        context.document.set_result(result)
        page = ResultsPage(context)
        qtbot.addWidget(page)
        page.resize(1270, 640)
        page.show()
        qtbot.waitExposed(page)
        qtbot.waitUntil(lambda: page.tabs.plan is not None)
        return page

    return open_with


@pytest.fixture
def page(open_page):
    return open_page(solved())
