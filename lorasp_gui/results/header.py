"""The top of the page: the key figures, and one line for what must be read with them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from lorasp.case.effort import effort_note
from lorasp.case.tables import Case
from lorasp.results.result import Result
from lorasp.results.wording import lagging_sites
from lorasp.studies.comparison_tables import difference_in_words
from lorasp.studies.summary import Summary
from lorasp_gui import formats
from lorasp_gui.context import Context
from lorasp_gui.results.key_figures import KeyFigures
from lorasp_gui.widgets.notice import Notice

LONGEST_WARNING = 170


def with_minimum(case: Case, sites: set[str], availability: float) -> Case:
    locations = (replace(row, min_availability=availability) if row.id in sites else row for row in case.locations)
    return replace(case, locations=tuple(locations))


class Header(QWidget):
    warnings_requested = Signal()
    comparison_requested = Signal()

    def __init__(self, context: Context, buttons: Sequence[QWidget]) -> None:
        super().__init__()
        self._context = context
        self._lagging: tuple[set[str], float] = (set(), 0.0)
        self.figures, self.warning = KeyFigures(), Notice()
        self.run_button = self.warning.add_button("Run again", context.run)
        self.raise_button = self.warning.add_button(
            "Require the target there and run",
            self._raise_lagging_sites,
            "Sets the minimum availability of the sites that fall far behind, on the Network page.",
        )
        self.more_button = self.warning.add_button("Show all", self.warnings_requested.emit)
        self.difference = Notice("compare-horizontal", "accent", "selection")
        self.difference.add_button("Compare…", self.comparison_requested.emit)

        top, menus, notices = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for button in buttons:
            button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Preferred)
            menus.addWidget(button)
        top.addWidget(self.figures, 1)
        top.addLayout(menus)
        notices.addWidget(self.warning, 3)  # They share a row, as height is scarce on a small screen.
        notices.addWidget(self.difference, 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6)
        layout.addLayout(top)
        layout.addLayout(notices)

    def show_run(self, so_far: Summary | None) -> None:
        """Show the best figures so far, while the engine is at work."""
        self.figures.show_summary(so_far, is_running=True)
        self._warn([] if so_far else [effort_note(self._context.document.content)])
        self.difference.say("")

    def show_result(self, result: Result, summary: Summary) -> None:
        """Show a finished result. One that is up to date is also set against the run before it."""
        dossier = self._context.document.dossier
        is_outdated = bool(dossier.outdated(result))
        self.figures.show_summary(summary, is_running=False)
        has_target = result.method != "lora" and not result.has_budget and not is_outdated
        sites = lagging_sites(result.evaluation, result.target) if has_target else []
        self._lagging = ({site.location for site in sites}, result.target)
        self._warn(summary.warnings, is_outdated=is_outdated, has_lagging=bool(sites))
        before = None if is_outdated else dossier.previous
        # Both have spares, or neither has.
        is_alike = before is not None and (before.method == "lora") == (result.method == "lora")
        words = difference_in_words(before, result, formats.number) if before and is_alike else ""
        self.difference.say(words and f"Against the run before: {words}.")

    def _warn(self, warnings: Sequence[str], *, is_outdated: bool = False, has_lagging: bool = False) -> None:
        text = " ".join(warnings)
        is_cut = len(text) > LONGEST_WARNING
        self.warning.say(f"{text[:LONGEST_WARNING]}…" if is_cut else text)
        self.more_button.setText(f"Show all {len(warnings)}" if len(warnings) > 1 else "Read on")
        self.more_button.setVisible(is_cut)
        self.run_button.setVisible(is_outdated)
        self.raise_button.setVisible(has_lagging)

    def _raise_lagging_sites(self) -> None:
        document = self._context.document
        document.edit(with_minimum(document.content, *self._lagging), "Set minimum availability")
        self._context.run()
