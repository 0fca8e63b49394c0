"""The offer to turn a column of the user's own into the field that has its name."""

from __future__ import annotations

from functools import partial

from lorasp.case.fields import Field
from lorasp.case.phrases import first_lines
from lorasp.files.own_columns import field_named, into_field
from lorasp_gui import formats
from lorasp_gui.editors.grid.model import GridModel
from lorasp_gui.editors.tables.paste import FAULTS_NAMED
from lorasp_gui.widgets.notice import Notice

MOST_OFFERED = 4  # More buttons would not fit a small screen. A click on another column's warning brings it forward.


class FieldOffer(Notice):
    """The notice that makes the offer. Once dismissed, it stays away until there are other such columns."""

    def __init__(self, grid: GridModel, banner: Notice) -> None:
        super().__init__()
        self._grid, self._banner = grid, banner
        self._own = grid.own
        grid.refreshed.connect(self._follow)

    def _follow(self) -> None:
        if self._grid.own != self._own:
            self._own = self._grid.own
            self.renew()

    def renew(self, first: str = "") -> None:
        own = sorted(self._grid.own, key=lambda name: name != first)
        named = [(name, field) for name in own if (field := field_named(self._grid.table, name))]
        fields = dict(named[:MOST_OFFERED])
        if not fields:
            self.say("")
            return
        names = ", ".join(f"'{name}'" for name in fields)
        yours = (
            f"column {names} is your own, and plays" if len(fields) == 1 else f"columns {names} are your own, and play"
        )
        answers = {f"Use as {field.label}": partial(self._use, name, field) for name, field in fields.items()}
        self.ask(f"The {yours} no part in the calculation.", answers)

    def _use(self, name: str, field: Field) -> None:
        grid = self._grid
        content, misfits = into_field(grid.content, grid.table.name, name, field)

        def move() -> None:
            grid.kept_empty.discard(name)
            grid.document.edit(content, f"Use '{name}' as {field.label}")

        if not misfits:
            move()
            return
        named = [
            f"{getattr(grid.rows[index], 'id', f'Row {index + 1}'):.60}: {reason}" for index, reason in misfits.items()
        ]
        unfit = formats.count(len(misfits), "value does", "values do")
        self._banner.refuse(
            f"Nothing was changed: {unfit} not fit {field.label}. {' '.join(first_lines(named, FAULTS_NAMED))}",
            {} if content == grid.content else {f"Use the others, and keep those in '{name}'": move},
        )
        self.renew()
