"""The page, the type and the colours that the PDF and the Word file share. Lengths are in points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

PAGE_WIDTH, PAGE_HEIGHT = 595.3, 841.9  # The paper is A4.
SIDE, TOP, BOTTOM = 56.0, 64.0, 60.0  # These are the margins.
EDGE = 30.0  # The header and the footer stand this far from the paper's edge.
WIDTH = PAGE_WIDTH - 2 * SIDE
FONTS = ("Arial", "Liberation Sans", "Helvetica")  # Their letters are equally wide, and every system has one.
LINE = 1.32  # A line's height, for each point of its type.
INDENT, NUMBER_WIDTH = 13.0, 26.0  # A bullet and a section's number take this much room.
PAD, LEADING = 3.5, 1.6  # This much room is left beside and above a cell's text.
KEY_PAD = 6.0  # This much room is left beside a key figure.
SIGNATURE_HEIGHT = 26.0
LOGO_WIDTH, LOGO_HEIGHT = 160.0, 30.0  # The logo stands in the top margin.

INK, MUTED, ACCENT, RULE, STRIPE, HEADER = "1C2430", "5B6577", "1763C6", "C9D0DB", "F4F6F9", "DCE8F9"
TONES = {"plain": INK, "good": "18794E", "caution": "A86200", "bad": "C62F2F"}


class Style(NamedTuple):
    points: float
    colour: str = INK
    bold: bool = False
    before: float = 0.0
    after: float = 0.0


# The styles have the names that they get in Word.
STYLES = {
    "Normal": Style(9.5, after=5),
    "List Bullet": Style(9.5, after=2.5),
    "Title": Style(20, bold=True, after=2),
    "Subtitle": Style(10, ACCENT, bold=True, after=2),
    "Byline": Style(9, MUTED, after=10),
    "Answer": Style(11, bold=True, after=4),
    "Heading 1": Style(13, ACCENT, bold=True, before=16, after=5),
    "Front Heading": Style(13, ACCENT, bold=True, before=16, after=5),  # The contents leave it out.
    "Heading 2": Style(10, bold=True, before=9, after=3),
    "Note": Style(8.5, MUTED, after=4),
    "Caption": Style(8.5, bold=True, before=7, after=1),
    "TOC 1": Style(9.5, after=3),
    "Key Label": Style(8, MUTED, before=5),
    "Key Figure": Style(15, ACCENT, bold=True),
    "Key Remark": Style(8, MUTED, after=5),
    "Table Text": Style(8),
    "Header": Style(7.5, MUTED),
    "Footer": Style(7.5, MUTED),
}
TABLE_GAP = 8.0  # This much room is left under a table or a chart.


def logo_size(width: float, height: float) -> tuple[float, float]:
    scale = min(LOGO_WIDTH / width, LOGO_HEIGHT / height)
    return scale * width, scale * height


def figure_points(figures: Sequence[str], measure: Callable[[str, bool], float]) -> float:
    """The size of type at which each of the key figures fits its share of the width."""
    room = WIDTH / len(figures) - 2 * KEY_PAD
    return max(8, min(STYLES["Key Figure"].points, *(int(room / measure(figure, True)) for figure in figures)))
