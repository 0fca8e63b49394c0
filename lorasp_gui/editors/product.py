"""The Product page: the case's settings and the indenture tree."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QToolButton, QVBoxLayout

from lorasp.case.cost_factors import HOLDING_RATE, REPAIR_COST
from lorasp.case.editing.blanks import unquoted
from lorasp.case.editing.guesses import guesses
from lorasp_gui import formats, preferences, theme
from lorasp_gui.context import Context
from lorasp_gui.editors.dialogs.blanks_dialog import BlanksDialog
from lorasp_gui.editors.dialogs.calculator import CalculatorDialog
from lorasp_gui.editors.editor_page import EditorPage
from lorasp_gui.editors.forms import hint
from lorasp_gui.editors.page_grids.product_tree import MODE_COMMANDS, ProductEditor, ProductModel
from lorasp_gui.editors.page_grids.reliability import rates_in
from lorasp_gui.editors.row_forms import SettingsForm

EMPTY = (
    "First list the line replaceable units (LRUs) of one system: type an id in the first row, and Tab to go on.\n"
    "Each needs an MTBF, a price, a repair cost, a repair time and a purchase time. Add child puts parts inside it.\n"
    "Then choose a network on the Network page, and press Run.\n\n"
    "Already in Excel? Use File > Import, or paste cells here.\n"
    "Variants, redundancy, overhauls, failure modes or kilometres? Switch them on under Features."
)


class ProductPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._grid = ProductModel(self.document, "components")
        self.editor = editor = ProductEditor(self._grid)
        editor.view.empty_text = EMPTY
        about = "Work out the repair cost of the selected rows from hours, labour rate and materials"
        editor.command("Repair cost…", "calculator", self._calculate_repair, tip=about, needs_rows=True)
        about = "Give all the blank MTBFs, prices, costs and times a value in one go"
        editor.command("Fill blanks…", "format-color-fill", self._fill_blanks, tip=about)
        editor.add_buttons("Indent", "Outdent", "Expand all", "Collapse all", None, text=False)
        editor.add_table_buttons()
        editor.add_buttons(None, "Repair cost…", "Fill blanks…")
        editor.menu += [None, "Repair cost…"]
        editor.advised.connect(context.notify)
        self.page_commands = [editor.commands[name] for name in (*MODE_COMMANDS, "Repair cost…", "Fill blanks…")]

        self.settings = SettingsForm(self.document, ("name", "note", "currency", "holding_rate"), across=4)
        for attribute in ("currency", "holding_rate"):
            self.settings.boxes[attribute].setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 9)
        self.holding_button = QToolButton(autoRaise=True)
        self.holding_button.setText("Calculate…")
        self.holding_button.setIcon(theme.icon("calculator"))
        self.holding_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.holding_button.setToolTip("Work out the holding rate from cost of capital, risk and storage")
        self.holding_button.clicked.connect(self._calculate_holding)
        self.settings.grid.addWidget(self.holding_button, 0, 8)

        self.reliability_box = QComboBox()
        self.reliability_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._offer_rates()
        self.reliability_box.setToolTip("How reliability is shown and typed")
        self.reliability_box.currentTextChanged.connect(self._show_reliability)
        self.reliability_box.setCurrentText(preferences.read("reliability", "MTBF"))
        editor.bottom_row.addWidget(hint("Reliability as", wrap=False))
        editor.bottom_row.addWidget(self.reliability_box)
        self.document.changed.connect(self._offer_rates)
        self.document.problems_changed.connect(self._summarise)  # Which waits for a pause in the editing.

        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 8, 6)
        layout.setSpacing(8)
        layout.addWidget(self.settings)
        layout.addWidget(editor, 1)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._summarise()

    def _summarise(self) -> None:
        if not self.isVisible():
            return
        grid, case = self._grid, self.document.content
        modes = sum(bool(row.mode) for row in grid.rows)
        counts = [formats.count(len(grid.rows) - modes, "component"), formats.count(grid.tree.parent.count(-1), "LRU")]
        counts += [formats.count(modes, "mode")] * bool(modes)
        notes = []
        if any(place.outsourced for place in case.locations) and (rows := unquoted(case)):
            notes.append(f"No manufacturer repair for {formats.number(len(rows))} without a vendor repair cost.")
        if count := sum(guess.table.name == "components" for guess in guesses(case)):
            notes.append(f"Guesses to confirm, in italics: {formats.number(count)}.")
        text = f"{', '.join(counts)}. {' '.join(notes) or 'Grey values are defaults or derived; type over them.'}"
        self.editor.note.setText(text if grid.rows else "")

    def _offer_rates(self) -> None:
        box, names = self.reliability_box, ["MTBF", *rates_in(self.document.content.settings.filled("usage_unit"))]
        if box.itemText(1) != names[1]:
            box.clear()
            box.addItems(names)

    def _show_reliability(self, name: str) -> None:
        preferences.write("reliability", name)
        self._grid.reliability = name
        self._grid.refresh()

    def _calculate_repair(self) -> None:
        rows = self.editor.reach(self.editor.view.selected_rows(), REPAIR_COST.attribute)
        CalculatorDialog(self, self.document, REPAIR_COST, rows).open()

    def _calculate_holding(self) -> None:
        CalculatorDialog(self, self.document, HOLDING_RATE, [0]).open()

    def _fill_blanks(self) -> None:
        BlanksDialog(self, self.document).open()
