"""Tabs within a tab, for the tables that only some cases have."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtWidgets import QTabWidget, QWidget

from lorasp.results.data_tables import DataTable, without_blank_columns
from lorasp_gui import formats
from lorasp_gui.widgets.data_view import DataView


class SubTabs(QTabWidget):
    """The first widget is always there. Without a further table that has rows, it looks as if it stood alone."""

    def __init__(self, title: str, first: QWidget, further: Mapping[str, DataView]) -> None:
        super().__init__(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        for name, widget in ((title, first), *further.items()):
            self.addTab(widget, name)
        self._views = list(further.values())
        self.tabBar().hide()

    def show_further(self, *tables: DataTable) -> None:
        """One for each further view."""
        for number, (view, table) in enumerate(zip(self._views, tables, strict=True), start=1):
            view.show_table(without_blank_columns(table))
            if not table.rows and self.currentIndex() == number:
                self.setCurrentIndex(0)
            self.setTabVisible(number, bool(table.rows))
            self.setTabToolTip(number, formats.tooltip(table.note))
        self.tabBar().setVisible(any(table.rows for table in tables))
