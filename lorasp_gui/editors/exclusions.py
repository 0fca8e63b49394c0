"""The Exclusions page: the non-economic LORA."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QWidget

from lorasp.case.editing.options import Choice, prescribe, set_allowed, set_options
from lorasp.model.options_left import NEVER_REMOVED, fits_in_memory
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.editors.dialogs.screening_dialog import ScreeningDialog
from lorasp_gui.editors.editor_page import EditorPage
from lorasp_gui.editors.forms import hint
from lorasp_gui.editors.option_panel import OptionPanel
from lorasp_gui.editors.page_grids.option_matrix import OptionsModel
from lorasp_gui.editors.tables.grid_editor import GridEditor

VIEWS = {"All components": None, "One option left": 1, "No option left": 0, "Stays in its assembly": NEVER_REMOVED}
RESET = dict.fromkeys(("allowed", "cost", "days", "success", "reason"))


class ExclusionsPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._grid = OptionsModel(self.document, "components")
        self.editor = editor = GridEditor(self._grid)
        editor.view.empty_text = "Add components on the Product page and locations on the Network page first."
        self.panel = OptionPanel(editor, self._grid)
        commands = (
            ("Allow", "check-circle-outline", partial(self._allow, True), "Allow the selected options"),
            ("Exclude", "close-circle-outline", partial(self._allow, False), "Exclude the selected options"),
            ("Prescribe", "gavel", self._prescribe, "Make the selected option the only one: units from below go there"),
            ("Reset", "backup-restore", self._reset, "Remove the exclusions and own values of the selected options"),
        )
        for name, icon, run, tip in commands:
            editor.command(name, icon, run, tip=tip, needs_rows=True)
        about = "Exclude by rule: discard below a price, mark what never fails, no repair at a location"
        editor.command("Screening rules…", "filter-cog-outline", self._screen, tip=about)
        names = [name for name, *_ in commands]
        self.page_commands = [editor.commands[name] for name in (*names, "Screening rules…")]
        editor.menu = [*names, None, "Copy", "Copy with headings", "Paste", "Fill down"]

        self.subtrees = QCheckBox("With all children")
        self.subtrees.setToolTip("Every change also goes to the components below the selected ones")
        self.subtrees.toggled.connect(self._take_settings)
        self.reason = QLineEdit(placeholderText="Reason for the next exclusions", clearButtonEnabled=True)
        self.reason.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 28)
        self.reason.textChanged.connect(self._take_settings)
        editor.add_buttons(*names, None)
        editor.tool_bar.addWidget(self.subtrees)
        editor.tool_bar.addWidget(self.reason)
        editor.add_buttons(None, "Screening rules…")

        self.summary, self.view_box = editor.note, QComboBox()
        self.view_box.addItems(list(VIEWS))
        self.view_box.textActivated.connect(self._show_only)
        editor.bottom_row.addWidget(hint("Show", wrap=False))
        editor.bottom_row.addWidget(self.view_box)
        holder = QWidget()
        both = QHBoxLayout(holder)
        both.setContentsMargins(0, 0, 0, 0)
        both.addWidget(editor.view, 1)
        both.addWidget(self.panel)
        editor.surround_view(holder)
        self.tabs = self.set_tabs(editor, "Matrix", "options", "pins")
        self.tabs.currentChanged.connect(self._summarise)
        self._grid.refreshed.connect(self._summarise)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._summarise()

    def _summarise(self) -> None:
        if not self.editor.isVisible():
            return
        fits = fits_in_memory(self.document.content)
        for control in (self.editor.commands["Screening rules…"], self.view_box):
            control.setEnabled(fits)
        if not (fits and self.document.content.locations):
            why = "Add locations on the Network page" if fits else "The case is too large; see Problems for how"
            self.summary.setText(f"{why} to get the options.")
            return
        count = self._grid.left.count
        several, one, none, idle = (
            formats.number(marked.sum()) for marked in (count > 1, count == 1, count == 0, count == NEVER_REMOVED)
        )
        self.summary.setText(
            f"Components with a choice: {several}   ·   one option left: {one}   ·   none left: {none}   ·   "
            f"staying in their assembly: {idle}"
        )

    def _take_settings(self) -> None:
        self._grid.reason, self._grid.with_subtrees = self.reason.text().strip() or None, self.subtrees.isChecked()

    def _show_only(self, name: str) -> None:
        grid, wanted = self._grid, VIEWS[name]
        grid.set_filter(grid.filter_text, None if wanted is None else lambda index: grid.left.count[index] == wanted)
        self.editor.view.go_to_first_match()

    def _choices(self) -> list[Choice]:
        if not (choices := self.panel.choices()):
            self.editor.banner.ask("Select one or more cells under a location first.", {})
        return choices

    def _allow(self, allow: bool) -> None:
        choices = self._choices()
        content = set_allowed(self.document.content, dict.fromkeys(choices, allow), self._grid.reason)
        self.document.edit(content, f"{'Allow' if allow else 'Exclude'} {formats.count(len(choices), 'option')}")

    def _prescribe(self) -> None:
        self.document.edit(prescribe(self.document.content, self._choices(), self._grid.reason), "Prescribe a policy")

    def _reset(self) -> None:
        self.document.edit(set_options(self.document.content, dict.fromkeys(self._choices(), RESET)), "Reset options")

    def _screen(self) -> None:
        ScreeningDialog(self, self.document, self._grid.left).open()
