"""The Product page: the case's settings and the indenture tree."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QToolButton, QVBoxLayout

from lorasp.case.cost_factors import HOLDING_RATE, REPAIR_COST
from lorasp_gui import formats, preferences, theme
from lorasp_gui.editors.blanks_dialog import BlanksDialog
from lorasp_gui.editors.calculator import CalculatorDialog
from lorasp_gui.editors.editor_page import EditorPage
from lorasp_gui.editors.forms import SettingsForm, hint
from lorasp_gui.editors.grid.columns import Column
from lorasp_gui.editors.grid.tree_model import TreeModel
from lorasp_gui.editors.reliability import RATES, RateColumn
from lorasp_gui.editors.tree_editor import TreeEditor
from lorasp_gui.page import Context

EMPTY = (
    "Start with the line replaceable units (LRUs) of one system: type an id in the first row.\n"
    "Each needs an MTBF, a price, a repair cost, a repair time and a purchase time. Add child puts parts inside it.\n\n"
    "Already in Excel? Use File > Import, or paste cells here."
)


class ProductModel(TreeModel):
    reliability = "MTBF"

    def build_columns(self) -> list[Column]:
        return [
            RateColumn(column, self.reliability)
            if column.field.attribute == "mtbf_hours" and self.reliability in RATES
            else column
            for column in super().build_columns()
        ]


class ProductPage(EditorPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._grid = ProductModel(self.document, "components")
        self.editor = editor = TreeEditor(self._grid)
        editor.view.empty_text = EMPTY
        about = "Work out the repair cost of the selected rows from hours, labour rate and materials"
        editor.command("Repair cost…", "calculator", self._calculate_repair, tip=about, needs_rows=True)
        about = "Give all the blank MTBFs, prices, costs and times a value in one go"
        editor.command("Fill blanks…", "format-color-fill", self._fill_blanks, tip=about)
        editor.add_buttons("Indent", "Outdent", "Expand all", "Collapse all", None, text=False)
        editor.add_table_buttons()
        editor.add_buttons(None, "Repair cost…", "Fill blanks…")
        editor.menu.append("Repair cost…")
        self.page_commands = [editor.commands["Repair cost…"], editor.commands["Fill blanks…"]]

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
        self.reliability_box.addItems(["MTBF", *RATES])
        self.reliability_box.setToolTip("How reliability is shown and typed")
        self.reliability_box.currentTextChanged.connect(self._show_reliability)
        self.reliability_box.setCurrentText(preferences.read("reliability", "MTBF"))
        self._summary = hint(wrap=False)
        editor.bottom_row.addWidget(self._summary, 1)
        editor.bottom_row.addWidget(hint("Reliability as", wrap=False))
        editor.bottom_row.addWidget(self.reliability_box)
        self._grid.refreshed.connect(self._summarise)
        self._summarise()

        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 8, 6)
        layout.setSpacing(8)
        layout.addWidget(self.settings)
        layout.addWidget(editor, 1)

    def _summarise(self) -> None:
        grid = self._grid
        counts = formats.count(len(grid.rows), "component"), formats.count(grid.tree.parent.count(-1), "LRU")
        self._summary.setText(f"{', '.join(counts)}. Grey values are defaults or derived; type over them.")

    def _show_reliability(self, name: str) -> None:
        preferences.write("reliability", name)
        self._grid.reliability = name
        self._grid.refresh()

    def _calculate_repair(self) -> None:
        CalculatorDialog(self, self.document, REPAIR_COST, self.editor.view.selected_rows()).open()

    def _calculate_holding(self) -> None:
        CalculatorDialog(self, self.document, HOLDING_RATE, [0]).open()

    def _fill_blanks(self) -> None:
        BlanksDialog(self, self.document).open()
