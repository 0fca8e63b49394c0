"""The matrix of components by options."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lorasp.case.editing.options import Choice, set_allowed
from lorasp.case.fields import Field, Kind
from lorasp.case.modes import IN_PLACE
from lorasp.case.tables import ACTIONS, Option
from lorasp.case.trees import tree_of
from lorasp.model.axes import DISCARD, MOVE, REPAIR
from lorasp.model.options_left import LEFT_OUT, NEVER_REMOVED, OptionsLeft, fits_in_memory, options_left
from lorasp_gui import theme
from lorasp_gui.editors.grid.columns import CaptionColumn, Column, ComputedColumn, Look
from lorasp_gui.editors.grid.tree_model import TreeModel

LABELS = ("Repair", "Discard", "Move")
STATES: dict[str, tuple[str, theme.Role]] = {
    "Open": ("check-circle", "good"),
    "Excluded": ("close-circle", "error"),
    "Allowed, but never taken": ("check-circle-outline", "disabled"),
    "Not offered there": ("minus-circle-outline", "disabled"),
}
OPEN, EXCLUDED, IDLE, NOT_OFFERED = STATES
_DEAD_ENDS = {
    REPAIR: "A resource that it needs may not stand here, a child has no option here, or the share passed on has none.",
    DISCARD: "A resource that it needs may not stand here.",
    MOVE: "No option is left above, or a resource that it needs may not stand here.",
}


def options_in_words(count: int) -> str:
    return {LEFT_OUT: "never fails", NEVER_REMOVED: "stays in assembly", 0: "none", 1: "one"}.get(count, str(count))


class OptionsModel(TreeModel):
    """The grid of options. It works out which are left only when it is asked, so a hidden page costs nothing."""

    owns_rows = False
    reason: str | None = None  # For the next exclusions.
    with_subtrees = False
    _left: OptionsLeft | None = None
    _indexed: tuple[Option, ...] | None = None

    @property
    def left(self) -> OptionsLeft:
        if self._left is None or self._left.case is not self.content:
            self._left = options_left(self.content, self._left)
        return self._left

    def option(self, choice: Choice) -> Option | None:
        if self._indexed is not self.content.options:
            self._indexed = self.content.options
            self._options = {(row.component, row.location, row.action): row for row in self.content.options}
        return self._options.get(choice)

    def reached(self, index: int) -> list[int]:
        """Return the rows that a change to this one applies to."""
        return self.tree.subtree(index) if self.with_subtrees else [index]

    def build_columns(self) -> list[Column]:
        captions: list[Column] = [CaptionColumn(self.table.field(name)) for name in ("id", "name")]
        locations = self.content.locations
        if not (locations and fits_in_memory(self.content)):
            return captions
        tree = tree_of(locations)
        # From the systems up to the top, the way a failed unit travels.
        places = sorted(range(len(tree.order)), key=lambda place: -tree.depth[tree.order[place]])
        options = (
            OptionColumn(self, locations[tree.order[place]].id, place, action)
            for place in places
            for action in (REPAIR, DISCARD, MOVE)
            if action != MOVE or tree.parent[tree.order[place]] >= 0
        )
        return [*captions, CountColumn("Options left", lambda: self.left), *options]


class CountColumn(ComputedColumn):
    characters = 15

    def __init__(self, label: str, left: Callable[[], OptionsLeft]) -> None:
        about = (
            "The ways in which a failed unit can end: repaired or discarded, at some location. "
            "It counts what the options of the parent and the children imply. With one left there is nothing to decide."
        )
        super().__init__(label, Kind.TEXT, about, lambda index: int(left().count[index]))
        self._left = left

    def look(self, row: Any, index: int) -> Look:
        count = self.fallback(index)
        if row.mode == IN_PLACE and not row.never_fails:
            return Look("in place", "muted")
        if self._is_left_to_modes(index):
            return Look("by its modes", "muted")
        if count in (0, 1):
            return Look(options_in_words(count), *(("warning", "warning_fill") if count else ("error", "error_fill")))
        return Look(options_in_words(count), "muted" if count < 0 else "text")

    def tip(self, row: Any, index: int) -> str:
        if self._is_left_to_modes(index):
            return "Its modes take all its units, and each has its own options."
        if self.fallback(index) == NEVER_REMOVED:
            return "We never take it out: its assembly is discarded, or repaired as a whole by the vendor."
        return self.field.help

    def _is_left_to_modes(self, index: int) -> bool:
        if self.fallback(index) != NEVER_REMOVED:
            return False
        left = self._left()
        return any(left.case.components[row].mode and left.count[row] >= 0 for row in left.tree.children[index])


class OptionColumn(Column):
    is_stored = False
    characters = 6

    def __init__(self, grid: OptionsModel, location: str, place: int, action: int) -> None:
        about = f"{LABELS[action]} {'up from' if action == MOVE else 'at'} {location}."
        super().__init__(Field(label=LABELS[action], kind=Kind.FLAG, help=about))
        self.group, self.place, self.action, self._grid = location, place, action, grid

    def choice(self, index: int) -> Choice:
        return Choice(self._grid.rows[index].id, self.group, ACTIONS[self.action])

    def applies_to(self, index: int) -> bool:
        return bool(self._grid.left.count[index] != LEFT_OUT)

    def value(self, row: Any, index: int) -> Any:
        return bool(self._grid.left.allowed[index, self.place, self.action]) if self.applies_to(index) else None

    def ticked(self, index: int, tick: bool) -> bool | None:
        return tick

    def write(self, content: Any, entries: Mapping[int, Any]) -> Any:
        allowed = {
            self.choice(row): tick
            for index, tick in entries.items()
            for row in self._grid.reached(index)
            if self.applies_to(row)
        }
        return set_allowed(content, allowed, self._grid.reason)

    def state(self, index: int) -> str:
        left, cell = self._grid.left, (index, self.place, self.action)
        if left.allowed[cell]:
            return OPEN if left.usable[cell] and left.arrives[cell[:2]] else IDLE
        return EXCLUDED if self._exclusion(index) else NOT_OFFERED

    def _exclusion(self, index: int) -> Option | None:
        """Return the option that excludes this cell: the row's own, or else for a mode its LRU's."""
        row, choice = self._grid.rows[index], self.choice(index)
        options = map(self._grid.option, (choice, *[choice._replace(component=row.parent)] * bool(row.mode)))
        return next((option for option in options if option and option.allowed is False), None)

    def look(self, row: Any, index: int) -> Look:
        if not self.applies_to(index):
            return Look()
        state, option = self.state(index), self._grid.option(self.choice(index))
        look = Look(tick=state in (OPEN, IDLE), icon=STATES[state][0], icon_role=STATES[state][1])
        is_overridden = option is not None and (option.cost, option.days, option.success) != (None, None, None)
        return replace(look, corner="accent") if is_overridden else look

    def tip(self, row: Any, index: int) -> str:
        return f"{self.field.help} {self.explanation(index)}" if self.applies_to(index) else ""

    def explanation(self, index: int) -> str:
        state = self.state(index)
        if state == EXCLUDED and (option := self._exclusion(index)):
            excluded = "Excluded" if option.component == self._grid.rows[index].id else "Excluded for its LRU"
            return f"{excluded}: {option.reason}" if option.reason else f"{excluded}, with no reason given."
        if state == NOT_OFFERED:
            why = "there is no vendor repair cost" if self.action == REPAIR else "this location does not discard"
            return f"Not offered: {why}."
        if state == OPEN:
            return "Open to the optimiser."
        if self._grid.left.usable[index, self.place, self.action]:
            return "Allowed, but no failed unit gets here: see its options further down, and its parent's."
        return f"Allowed, but a dead end. {_DEAD_ENDS[self.action]}"
