"""Rewrites docs/glossary.md from the engine's glossary: `python packaging/glossary.py`."""

from __future__ import annotations

from pathlib import Path

from lorasp.results.glossary import GLOSSARY, heading

PAGE = Path(__file__).resolve().parent.parent / "docs" / "glossary.md"


def current() -> str:
    start = "# Glossary\n\nThe window's tooltips and the report's list of terms give the same meanings.\n"
    rows = (f"| **{heading(term)}** | {GLOSSARY[term]} |" for term in sorted(GLOSSARY, key=str.casefold))
    return "\n".join([start, "| Term | Meaning |", "| --- | --- |", *rows, ""])


if __name__ == "__main__":
    PAGE.write_text(current(), encoding="utf-8", newline="\n")
