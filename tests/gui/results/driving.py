"""A solved case, and the mouse on the Results page."""

from functools import cache

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lorasp
from lorasp_gui.results.plan_views import QUESTIONS, VIEWS
from tests import reference

LEFT = Qt.MouseButton.LeftButton


@cache
def solved(target=0.95):
    return lorasp.solve(reference.case("tiny").with_target(target), compare=True, frontier=target == 0.95)


def pixel(plot, cost, availability):
    return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(cost, availability)))


def move(plot, place, buttons=Qt.MouseButton.NoButton):
    QTest.qWait(15)  # pyqtgraph drops moves that follow each other faster.
    on_screen = QPointF(plot.viewport().mapToGlobal(place))
    none = (Qt.MouseButton.NoButton, buttons, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(plot.viewport(), QMouseEvent(QEvent.Type.MouseMove, QPointF(place), on_screen, *none))


def click(plot, place):
    move(plot, place)
    QTest.mouseClick(plot.viewport(), LEFT, pos=place)


def drag(plot, start, end):
    move(plot, start)
    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    for place in ((start + end) / 2, end):
        move(plot, place, LEFT)
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end)


def click_row(view, row, column=0):
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, column)).center())


def column(view, label):
    at = [column.label for column in view.table.columns].index(label)
    return [row[at] for row in view.table.rows]


def shown_tabs(page):
    bar = page.tabs.bar
    return [bar.tabText(n) for n in range(bar.count()) if bar.isTabVisible(n)]


def offered_views(page):
    return {view.title for view in page.tabs.offered}


def shown(page, title):
    """Click the view's tab and then its button. Gives its table, or its own widget."""
    tabs = page.tabs
    number = next(n for n, views in enumerate(QUESTIONS.values()) if VIEWS[title] in views)
    QTest.mouseClick(tabs.bar, LEFT, pos=tabs.bar.tabRect(number).center())
    next(action for action in tabs.switch.actions() if action.text() == title).trigger()
    assert tabs.view.title == title
    return tabs.front.rows if VIEWS[title].table else tabs.front


def tile(page, key):
    return page.header.figures.tiles[key].figure
