"""Writing the report to a file of either kind, in short steps between which the window can run."""

from __future__ import annotations

import unicodedata
from collections.abc import Generator
from pathlib import Path

from lorasp.case.phrases import in_a_series
from lorasp.files.disk import FilePath, write_bytes
from lorasp.report.content import composing
from lorasp.studies.findings import Findings
from lorasp_gui import formats
from lorasp_gui.report.charts import png_of
from lorasp_gui.report.pdf import pdf_file
from lorasp_gui.report.typeface import missing_letters

MOST_LETTERS = 8


def report_file(findings: Findings, path: FilePath) -> Generator[float, None, list[str]]:
    """Writes the report, yields the share that is done, and returns the warnings. Only a complete file is written."""
    report = yield from composing(findings, formats.number)
    if is_word := Path(path).suffix.lower() == ".docx":
        from lorasp.report.word import word_file

        content = yield from word_file(report, png_of)
    else:
        content = yield from pdf_file(report)
    write_bytes(path, content)
    return [_without_font(letters, is_word)] if (letters := missing_letters(report.letters)) else []


def _without_font(letters: list[str], is_word: bool) -> str:
    """The warning about letters that no font has. They may be boxes in the warning too, so it names their scripts."""
    scripts = dict.fromkeys(unicodedata.name(letter, "unnamed").split()[0] for letter in letters if letter.isalpha())
    names = [{"CJK": "Chinese", "HANGUL": "Korean"}.get(script, script.capitalize()) for script in scripts]
    named = in_a_series([f"{letter} (U+{ord(letter):04X})" for letter in letters], MOST_LETTERS)
    where = "where a chart has them; the text itself is whole" if is_word else "in the report"
    return (
        f"No installed font has {named}, so they print as boxes {where}. Install a font for "
        f"{in_a_series(names) or 'them'}, such as one of the Noto fonts, and start LORASP again to write the report."
    )
