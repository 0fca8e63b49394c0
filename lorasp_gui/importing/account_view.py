"""The account of an import: its rows, its columns, and the totals before and after."""

from __future__ import annotations

from typing import NamedTuple

from PySide6.QtCore import Signal

from lorasp.importing.account import NO_ACCOUNT
from lorasp.importing.preview import Preview
from lorasp.results.data_tables import Column, DataTable, without_blank_columns
from lorasp_gui.widgets.data_view import DataView

MOST_NAMED = 3  # More headers do not fit a line, and a click lists them.


class Behind(NamedTuple):
    """The part of the file that a figure comes from."""

    label: str
    rows: list[int] | None = None  # The sheet's, from 1; None for all.
    headers: list[str] | None = None


class AccountView(DataView):
    figure_selected = Signal(object)  # A Behind.

    def __init__(self) -> None:
        super().__init__("Nothing is read yet.")
        self.setSortingEnabled(False)
        self._behind: list[Behind] = []
        self.row_selected.connect(self._report)

    def show_preview(self, preview: Preview) -> None:
        account = preview.imported.account if preview.imported else NO_ACCOUNT
        rows = {"Rows read": account.read, "Rows used": account.used} if account.read else {}
        rows |= {f"Left out: {reason}": own for reason, own in account.left_out.items()}
        lines = [(Behind(label, own), None, len(own)) for label, own in rows.items()]
        for fate, headers in account.columns.items():
            named = f": {', '.join(headers)}" * (len(headers) <= MOST_NAMED)
            if headers:
                lines.append((Behind(f"Columns {fate}{named}", None, headers), None, len(headers)))
        totals = [(Behind(total.label, total.rows), total.before, total.after) for total in account.totals]
        self._behind = [behind for behind, *_ in (*lines, *totals)]
        columns = (Column("Click a line to see its rows"), Column("Before", "count"), Column("Now", "count"))
        table = DataTable("Account", columns, [(behind.label, *figures) for behind, *figures in (*lines, *totals)])
        self.show_table(without_blank_columns(table))

    def _report(self, row: int) -> None:
        if row >= 0:
            self.figure_selected.emit(self._behind[row])
