"""The Markdown pages of the project, and their fenced blocks."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.glob("*.md"))
FOR_USERS = [*MANUAL, *sorted(DOCS.glob("reference/*.md"))]
ALL = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCE = re.compile(r"^ *```(\w*)(?: title=(\S+))?\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return [body for kind, _, body in FENCE.findall(text_of(page)) if kind == language]


def files_in(page):
    return {title: body for _, title, body in FENCE.findall(text_of(page)) if title}


def prose(page):
    return FENCE.sub("", text_of(page))
