import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "docs").rglob("*.md")}


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(ROOT / "packaging" / "generate_docs.py")


def test_every_page_is_current(script):
    stale = [path.name for path, text in PAGES.items() if script["refreshed"](text) != text]

    assert stale == [], "Run: python packaging/generate_docs.py"


def test_every_section_stands_on_exactly_one_page(script):
    marked = [found["name"] for text in PAGES.values() for found in script["MARKED"].finditer(text)]

    assert sorted(marked) == sorted(script["SECTIONS"])


def test_only_the_text_between_the_marks_is_rewritten(script):
    page = "Before.\n\n<!-- generated: case-limits -->\nOut of date.\n<!-- end -->\n\nAfter.\n"

    fresh = script["refreshed"](page)

    assert fresh.startswith("Before.\n\n<!-- generated: case-limits -->\n")
    assert fresh.endswith("\n<!-- end -->\n\nAfter.\n")
    assert "| Indenture levels | 20 |" in fresh
    assert "Out of date" not in fresh
