"""The top of the page: the result in one sentence, and what must be read with it."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from lorasp.case.editing.guesses import guesses
from lorasp.case.effort import effort_note
from lorasp.case.tables import Case
from lorasp.results import wording
from lorasp.results.result import Result
from lorasp.studies.comparison_tables import difference_in_words
from lorasp_gui import formats, theme
from lorasp_gui.page import Context
from lorasp_gui.widgets.notice import Notice

LONGEST_WARNING = 170


def with_minimum(case: Case, sites: set[str], availability: float) -> Case:
    locations = (replace(row, min_availability=availability) if row.id in sites else row for row in case.locations)
    return replace(case, locations=tuple(locations))


class Header(QWidget):
    warnings_requested = Signal()
    comparison_requested = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._lagging: tuple[set[str], float] = (set(), 0.0)
        self.headline = formats.plain_label(wrap=True)
        self.headline.setFont(theme.heading_font(1.25))
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note = formats.plain_label(wrap=True)
        theme.set_style(self.note, "color: $muted")
        self.stale = Notice("clock-alert-outline")
        self.stale.add_button("Run again", context.run)
        self.difference = Notice("compare-horizontal", "accent", "selection")
        self.difference.add_button("Compare…", self.comparison_requested.emit)
        self.lagging = Notice("map-marker-alert-outline")
        self.raise_button = self.lagging.add_button(
            "Require the target there and run",
            self._raise_lagging_sites,
            "Sets the minimum availability of these locations on the Network page.",
        )
        self.warning = Notice()
        self._more = self.warning.add_button("Show all", self.warnings_requested.emit)

        sentences = QVBoxLayout()
        sentences.setSpacing(0)
        sentences.addWidget(self.headline)
        sentences.addWidget(self.note)
        self.top_row = QHBoxLayout()
        self.top_row.addLayout(sentences, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self.top_row)
        layout.addWidget(self.lagging)
        shared_row = QHBoxLayout()  # Height is scarce on a small screen.
        shared_row.addWidget(self.stale, 2)
        shared_row.addWidget(self.difference, 3)
        shared_row.addWidget(self.warning, 4)
        layout.addLayout(shared_row)

    def show_run(self, so_far: Result | None) -> None:
        """While the engine is at work."""
        self.headline.setText("Solving…" if so_far is None else f"So far {wording.headline(so_far, formats.number)}")
        self.note.setText(self._while_waiting() if so_far is None else wording.small_print(so_far, formats.number))
        for notice in (self.stale, self.difference, self.lagging, self.warning):
            notice.say("")

    def show_result(self, result: Result) -> None:
        self.headline.setText(wording.headline(result, formats.number))
        guessed = len(guesses(result.case))
        caution = f" {formats.count(guessed, 'guessed input')}." * bool(guessed)
        lending = wording.lending_in_words(result, formats.number)
        self.note.setText(f"{lending} {wording.small_print(result, formats.number)}{caution}".strip())
        self.mark_if_stale()

        sites = [] if result.method == "lora" else wording.lagging_sites(result.evaluation, result.target)
        self._lagging = ({site.location for site in sites}, result.target)
        some = f"{formats.count(len(sites), 'site falls', 'sites fall')} far below the target"
        self.lagging.say(f"{some}, which is a mean over the fleet." if sites else "")

        first, *others = wording.further_warnings(result) or ("",)
        is_cut = len(first) > LONGEST_WARNING
        self.warning.say(f"{first[:LONGEST_WARNING]}…" if is_cut else first)
        self._more.setText(f"Show all {1 + len(others)}" if others else "Read on")
        self._more.setVisible(is_cut or bool(others))

    def mark_if_stale(self) -> None:
        """A result that is up to date is set against the run before it instead."""
        dossier = self._context.document.dossier
        latest = dossier.latest if self._context.transcript is None else None
        reason = dossier.outdated(latest) if latest else ""
        self.stale.say(f"Out of date: {reason}." if reason else "")
        if latest and dossier.previous and not reason:
            self.difference.say(
                f"Against the run before: {difference_in_words(dossier.previous, latest, formats.number)}."
            )
        else:
            self.difference.say("")

    def _while_waiting(self) -> str:
        case = self._context.document.content
        return effort_note(case) or wording.availability_note(wording.measure_of(case))

    def _raise_lagging_sites(self) -> None:
        document = self._context.document
        document.edit(with_minimum(document.content, *self._lagging), "Set minimum availability")
        self._context.run()
