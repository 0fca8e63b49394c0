"""A dialog that shows a spreadsheet beside what it gives, and reads it anew after each correction."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QProgressBar, QSplitter, QVBoxLayout, QWidget

from lorasp.importing.choices import Choices
from lorasp.importing.preview import SHOWN_ROWS, Preview, preview_import, release_file
from lorasp.results.result import Progress
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.importing.account_view import AccountView, Behind
from lorasp_gui.importing.filter_menu import FilterMenu
from lorasp_gui.importing.guesses import Guesses
from lorasp_gui.importing.outcome_view import OutcomeView
from lorasp_gui.importing.questions import Questions, Settled
from lorasp_gui.importing.source_view import SourceView
from lorasp_gui.worker import Job, under_way


class ReadingDialog(QDialog):
    """The dialog's common part.

    A subclass gives the methods that are left open, may add to `outcome` and `foot`, and starts with `_try`.
    """

    def __init__(
        self, context: Context, parent: QWidget | None, path: Path, roles: Mapping[str, str], *, has_tree: bool
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._context, self._path = context, path
        self._choices, self._recall, self._merging = Choices(), has_tree, not has_tree
        self._recalls = has_tree  # Mappings are remembered for lists of parts only.
        self._job: Job | None = None
        self._part: Behind | None = None  # To be shown once its rows have been fetched.
        self.preview: Preview | None = None

        self.guesses, self.questions, self.settled = Guesses(has_tree=has_tree), Questions(), Settled()
        self.source = SourceView(roles, "Keep as extra" if has_tree else "Not used")
        self.outcome, self.account = OutcomeView(has_tree=has_tree), AccountView()
        self.account.setAccessibleName("Account of the import")
        self.status, self.progress = formats.plain_label(wrap=True), QProgressBar()
        self.progress.setMaximumWidth(12 * self.fontMetrics().height())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Apply", QDialogButtonBox.ButtonRole.AcceptRole)
        self.reset_button = buttons.addButton("&Guess again", QDialogButtonBox.ButtonRole.ResetRole)
        self.reset_button.setToolTip("Drop your corrections, and those that were remembered")
        self.results, self.foot = QSplitter(Qt.Orientation.Vertical), QHBoxLayout()
        self._arrange(buttons, [5400, 4600] if has_tree else [3800, 6200])

        for answered in (self.guesses.changed, self.questions.answered, self.settled.answered):
            answered.connect(self._choose)
        for view in (self.source.columns, self.questions):
            view.filter_requested.connect(self._open_filter)
        for figures in (self.outcome, self.account):
            figures.figure_selected.connect(self._show_behind)
        self.source.columns.role_chosen.connect(self._choose_role)
        self.source.columns.unit_chosen.connect(lambda role, unit: self._choose(f"units:{role}", unit))
        self.reset_button.clicked.connect(self._start_again)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    @property
    def is_busy(self) -> bool:
        return bool(under_way(self._job))

    @property
    def _is_ready(self) -> bool:
        """Whether the preview is that of the latest choices, and leaves nothing open."""
        return self._job is None and self.preview is not None and self.preview.is_settled

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # Enter confirms a row number, not the import.
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self._is_ready and self.preview:
            super().accept()
            self._apply(self.preview)

    def done(self, result: int) -> None:
        self._drop_job()
        self._context.engine.submit(release_file)
        super().done(result)

    def _arguments(self) -> dict[str, Any]:
        """Return the further arguments for `preview_import`."""
        raise NotImplementedError

    def _apply(self, preview: Preview) -> None:
        raise NotImplementedError

    def _summary(self, preview: Preview) -> str:
        raise NotImplementedError

    def _arrange(self, buttons: QDialogButtonBox, widths: list[int]) -> None:
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.source)
        panes.addWidget(self.results)
        panes.setSizes(widths)
        self.results.addWidget(self.account)
        self.results.addWidget(self.outcome)
        state = QHBoxLayout()
        state.addWidget(self.status, 1)
        state.addWidget(self.progress)
        self.foot.addWidget(buttons)
        layout = QVBoxLayout(self)
        for widget in (self.guesses, self.settled, self.questions):
            layout.addWidget(widget)
        layout.addWidget(panes, 1)
        layout.addLayout(state)
        layout.addLayout(self.foot)
        line = self.fontMetrics().height()
        self.resize((self.screen().availableSize() - QSize(2, 3) * line).boundedTo(QSize(92, 52) * line))

    def _choose(self, topic: str, answer: Any) -> None:
        choices = self._choices.answered(topic, answer)
        if topic in ("sheet", "header_row"):  # Those are other headers.
            row = answer if topic == "header_row" else None
            kept = {name: getattr(choices, name) for name in ("sheet", "encoding", "store", "no_repair", "defaults")}
            choices, self._recall = Choices(header_row=row, **kept), self._recalls
        elif topic == "form":
            choices = replace(choices, top=None)
        elif topic == "encoding":  # It gives other headers and values.
            choices = replace(choices, top=None, columns={}, where={}, subtract={}, latest=None)
        elif topic in ("top", "answers:products"):  # Both say what the top rows are.
            answers = {name: given for name, given in choices.answers.items() if topic != "top" or name != "products"}
            choices = replace(choices, top=answer if topic == "top" else None, answers=answers)
        self._try(choices)

    def _choose_role(self, header: str, role: str) -> None:
        if self.preview is not None and role != self.preview.roles.get(header, ""):
            self._try(self._choices.with_role(header, role, self.preview.roles, self.preview.headers))

    def _start_again(self) -> None:
        self._recall = False
        self._try(Choices())

    def _drop_job(self) -> None:
        if self._job is not None:
            self._job.stop()
            self._job.blockSignals(True)
            self._job = None

    def _enable(self) -> None:
        self.import_button.setEnabled(self._is_ready)
        self.progress.setVisible(self.is_busy)

    def _follow(self, progress: Progress) -> None:
        self.status.setText(f"{progress.message}…")
        self.progress.setRange(0, 100)
        self.progress.setValue(round(100 * (progress.fraction or 0)))

    def _fail(self, error: BaseException) -> None:
        self.status.setText("The file could not be read.")
        self._context.show_error("Importing", error)

    def _open_filter(self, header: str, button: QWidget) -> None:
        if self.preview is not None:
            subtracts = bool(self.preview.imported and self.preview.imported.is_stock_list)
            menu = FilterMenu(self, header, self.preview.values.get(header, {}), self._choices, subtracts=subtracts)
            menu.chosen.connect(self._try)
            menu.move(button.mapToGlobal(button.rect().bottomLeft()))
            menu.show()

    def _show_behind(self, part: Behind) -> None:
        """Show the rows behind a figure. A preview has only the first rows, so others are fetched."""
        rows = (part.rows or [])[:SHOWN_ROWS]
        if self.preview is not None and not self.is_busy and not self.preview.rows.keys() >= set(rows):
            self._try(self._choices, part)
        else:
            self.source.show_part(part)

    def _try(self, choices: Choices, part: Behind | None = None) -> None:
        self._drop_job()
        self._choices, self._part = choices, part
        shown = (part.rows or [])[:SHOWN_ROWS] if part else ()
        self._job = self._context.engine.submit(
            preview_import, self._path, choices, recall=self._recall, shown=shown, **self._arguments()
        )
        self._job.progress.connect(self._follow)
        self._job.finished.connect(self._show)
        self._job.failed.connect(self._fail)
        self._job.ended.connect(self._enable)
        self.status.setText("Reading the file…")
        self.progress.setRange(0, 0)
        self._enable()

    def _show(self, preview: Preview) -> None:
        self._job = None
        self.preview, self._choices, self._recall = preview, preview.choices, False
        self.source.show_preview(preview)
        if self._part:  # Nothing else has changed, and the figure stays selected.
            self.source.show_part(self._part)
        else:
            self.guesses.show_preview(preview, merging=self._merging)
            self.outcome.show_preview(preview, merging=self._merging)
            for view in (self.questions, self.settled, self.account):
                view.show_preview(preview)
            room, lines = self.results.height(), len(self.account.table.rows) + 2
            share = 0.45 if preview.imported and preview.imported.history else 0.6  # The plots need room too.
            needed = min(lines * self.account.verticalHeader().defaultSectionSize(), int(share * room))
            self.results.setSizes([needed, room - needed])
        sentences = (
            self._summary(preview),
            preview.is_recalled and "Your choices for these headers are remembered.",
            len(preview.rows) >= SHOWN_ROWS and f"The first {formats.number(SHOWN_ROWS)} rows of the file are shown.",
            not preview.is_settled and "Settle what is asked above to go on.",
        )
        self.status.setText(" ".join(sentence for sentence in sentences if sentence and isinstance(sentence, str)))
