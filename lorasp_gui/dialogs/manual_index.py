"""The list of the manual's pages, and the search through their sections."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QTextDocument

from lorasp_gui.dialogs import typesetting

CONTENTS_PAGE = "README.md"
PUNCTUATION = "\"'“”‘’()?!.,:;…"


class Topic(NamedTuple):
    """A page that the contents list."""

    part: str  # The heading under which it is listed: "Manual" or "Reference".
    title: str
    path: Path


class Section(NamedTuple):
    """A heading and the text up to the next one, as they are shown."""

    topic: Topic
    first_block: int  # The number of the heading among the blocks of its page.
    blocks: list[str]  # The heading comes first, and then each paragraph, line of code and cell of a table.

    @property
    def heading(self) -> str:
        return self.blocks[0]

    def best_block(self, words: Sequence[re.Pattern[str]]) -> int:
        """Return the number in the page of the block that fits these words best."""
        fits = [_fit(words, block) for block in self.blocks]
        return self.first_block + fits.index(max(fits))


def topics_in(folder: Path) -> list[Topic]:
    """Return the pages in the lists of the contents page, in its order."""
    parts = re.split(r"^## +(.+)$", (folder / CONTENTS_PAGE).read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [
        Topic(part, title, (folder / target).resolve())
        for part, text in zip(parts[1::2], parts[2::2], strict=True)
        for title, target in re.findall(r"^(?:-|\d+\.) +\[(.+?)\]\((.+?)\)", text, re.MULTILINE)
    ]


def sections_of(topic: Topic) -> Iterator[Section]:
    document = QTextDocument()
    typesetting.read_page(document, topic.path)
    blocks = list(typesetting.blocks_of(document))
    starts = [number for number, block in enumerate(blocks) if not number or block.blockFormat().headingLevel()]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        yield Section(topic, start, [block.text() for block in blocks[start:end]])


def words_of(query: str) -> list[re.Pattern[str]]:
    """Return a pattern for each word of a search.

    A pattern finds every word that begins so, in any case. A plural also finds its singular, and -ize our -ise.
    Hyphens do not count.
    """
    plain = query.lower().replace("’", "'").replace("-", "")
    words = filter(None, (word.strip(PUNCTUATION) for word in plain.split()))
    singulars = (re.sub(r"(?<=\w\w[^\Ws])s$", "", word) for word in words)
    stems = ("-?".join(map(re.escape, word)).replace("i-?z", "i[sz]") for word in singulars)
    return [re.compile(rf"(?<![^\W_]){stem}[^\W_]*", re.IGNORECASE) for stem in stems]


def sections_with(words: Sequence[re.Pattern[str]], sections: Sequence[Section]) -> list[Section]:
    """Return the sections that have all the words, the most likely first.

    The title of its page may supply some of the words for a section, but not all. Sections with a word in their heading
    come first, and then those that have most of the words in one paragraph.
    """

    def rank(section: Section) -> tuple[int, tuple[int, bool]]:
        in_heading = _count(words, section.heading) and _count(words, f"{section.topic.title}\n{section.heading}")
        return in_heading, max(_fit(words, block) for block in section.blocks)

    texts = ((section, "\n".join(section.blocks)) for section in sections)
    found = [
        section
        for section, text in texts
        if _count(words, text) and _count(words, f"{section.topic.title}\n{text}") == len(words)
    ]
    return sorted(found, key=rank, reverse=True)


def _fit(words: Sequence[re.Pattern[str]], block: str) -> tuple[int, bool]:
    """Return how many of the words the block has, and whether it begins with one, as an entry of the glossary does."""
    return _count(words, block), any(word.match(block) for word in words)


def _count(words: Sequence[re.Pattern[str]], text: str) -> int:
    return sum(word.search(text) is not None for word in words)
