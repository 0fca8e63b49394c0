"""Level numbers and outline numbers, as they are written."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from lorasp.files.grids.sheet import Cell, is_number, text_of

_LEVEL = re.compile(r"[\W_]*(?:level|lvl|l|niveau|stufe)?[\W_]*(\d{1,3})(?:[.,]0*)?(?:e\+?0+)?[\W_]*")
NAMED_LEVELS = {
    **dict.fromkeys(("system", "end item", "top"), 0),
    **{"lru": 1, "wra": 1, "sru": 2, "sra": 2, "ssru": 3, "sub-sru": 3, "part": 4, "piece part": 4},
    **{f"{where} replaceable {what}": n for n, where in ((1, "line"), (2, "shop")) for what in ("unit", "item")},
}
_OUTLINE = re.compile(r"(?:[A-Za-z]|\d{1,4})(?:[.,\-/](?:\d{1,4}|[a-z]))*\.?")


def level_of(cell: Cell) -> int | None:
    """From 2, "..2", "> >", the indenture code "C" or "SRU". Excel turns ".2" into 0.2, so that is 2 too."""
    return _level(text_of(cell), is_number(cell))


@lru_cache(maxsize=256)
def _level(written: str, is_a_number: bool) -> int | None:
    text = unicodedata.normalize("NFKC", written).strip().lower()
    if len(text) > 60 or not text:
        return None
    if dotted := re.fullmatch(r"0[.,]([1-9]\d?)", text):
        return int(dotted[1])
    if match := _LEVEL.fullmatch(text):
        return None if is_a_number and text.startswith("-") else int(match[1])
    if re.fullmatch("[a-z]", text):
        return ord(text) - ord("a")
    marks = text.replace(" ", "")
    return len(marks) if len(set(marks)) == 1 and marks[0] in ">.*+•·" else NAMED_LEVELS.get(text)


def kind_of(label: str, header: Sequence[str]) -> str:
    """In lower case. Under a header with the word "LRU", "L" and "yes" mean an LRU, and "S" and "no" an SRU."""
    label = label.lower()
    if "lru" in header and label in ("l", "y", "yes", "x", "true", "s", "n", "no", "false", ""):
        return "lru" if label[:1] in ("l", "y", "x", "t") else "sru"
    return {1: "lru", 2: "sru"}.get(NAMED_LEVELS.get(label, 0), label)


def outline_of(label: str) -> tuple[str, ...] | None:
    """The steps of "22.10". Zeros at the end do not count, since "1.0" heads "1.1"."""
    label = label.replace(" ", "")
    if not _OUTLINE.fullmatch(label):
        return None
    steps = [step.lstrip("0") or "0" for step in re.split(r"[.,\-/]", label.rstrip(".").lower())]
    while len(steps) > 1 and steps[-1] == "0":
        steps.pop()
    return tuple(steps)


def is_outline(labels: Sequence[str], *, trusting: bool = False) -> bool:
    """Whether these are outline numbers rather than, say, weights. `trusting` is for a header that says so."""
    numbers = [number for label in labels if (number := outline_of(label))]
    if len(numbers) < 0.7 * len(labels) or not numbers:
        return False
    known, deeper = set(numbers), [number for number in numbers if len(number) > 1 and number[0] != "0"]
    if trusting or not deeper:
        return trusting
    if any(len(number) > 2 for number in deeper) and sum(number[:-1] in known for number in deeper) > len(deeper) / 2:
        return True
    heads = {number[:-1] for number in deeper if number[:-1] in known}
    starts = sum(any((*head, first) in known for first in ("1", "10", "a")) for head in heads)
    return 2 * starts >= len(heads) > 0 and 2 * sum(number[:-1] in heads for number in deeper) > len(deeper)
