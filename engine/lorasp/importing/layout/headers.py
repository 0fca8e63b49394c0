"""Guesses a column's role and unit from its header.

The words that are not understood stay with the guess as a doubt.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from lorasp.case.tables import PRICE_SHARES
from lorasp.files import units
from lorasp.importing.layout import spellings
from lorasp.importing.roles import AMOUNTS, COUNTS, FIELDS, FIGURES, ROLES, SHARES, STOCK_ROLES, TIMES, VAGUE, unit_of

# From WEAK_RANK on, a spelling means nothing among unknown words. KEYWORD_RANK is for a word within a longer header.
WEAK_RANK, KEYWORD_RANK = 500, 1000
PRODUCT_RANK = -1  # This marks the column that names the product of a bill, which need not have a row.
LONGEST_HEADER = 120

# Words that give a longer header away, and words that then rule it out.
_KEYWORDS = (
    ("parent", "parent|nha|ubergeordnete?[srn]?", "name|desc.*|qty|quantity|rev.*|level|type|cost|price|mtbf|company"),
    ("id", "(?:child|component|comp) (?:item|key|code|sku|part|ref)", "name|desc.*|qty|quantity|type|class|cost|rev.*"),
    ("name", "description", "parent|assembly|nha|supplier|vendor|mode|failure|effect|category|class|group"),
    ("unit_of_measure", "uom|unit of measure", "stock|purchase|order|weight|price|time|conversion"),
)
_OF_A_PARENT = spellings.words(
    "parent nha übergeordnet übergeordnete übergeordnetes übergeordneter id key code no nr number num # pn p n part "
    "item assembly assy material article artikel teil baugruppe component sku lcn ref reference node tag position bom"
)
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_MULTIPLES = spellings.words("% k m x hundred hundreds thousand thousands million millions billion mio")
_WORK = ("replace_hours", "resource_hours")  # Only these are short enough to be given in minutes.

Words = tuple[str, ...]


class Guess(NamedTuple):
    role: str
    rank: int  # Lower is surer.
    unit: str = ""  # The header's words about the unit.
    rest: str = ""  # Its words that are not understood.


@lru_cache(maxsize=4096)
def guess_role(header: str) -> Guess | None:
    if len(header) > LONGEST_HEADER:
        return None
    known, header = _known(), unicodedata.normalize("NFKC", header).strip()
    if header in TIMES and header in FIELDS:
        return Guess(header, 0, header.rpartition("_")[2])
    bare = units.words_of(_BRACKETS.sub(" ", header))
    for stem in ("".join(units.words_of(header)), "".join(bare)):
        role = known[stem][0] if stem in known else None
        is_a_price = role == "price_per" and re.search(r"[/(\[]", header)  # Such as "Price/unit".
        if role and role not in (*FIGURES, *COUNTS) and not is_a_price:
            return Guess(*known[stem])
    figures = _figures(header)
    return min(figures, key=lambda found: found[0], default=(0, _by_keyword(bare)))[1]


def unit_in(role: str, header: str) -> tuple[str, Words]:
    """Return the unit among the words of any header, and the other words."""
    if (guess := guess_role(header)) and guess.role == role:
        return guess.unit, tuple(guess.rest.split())
    return _unit_among(role, _words(header), header)


def is_other_figure(role: str, words: Iterable[str]) -> bool:
    """Tell whether these words, beside a spelling of the role, make it something else."""
    others = spellings.TOTALS | spellings.OTHER_FIGURES.get(role, frozenset())
    return (role in FIGURES or role in COUNTS) and not others.isdisjoint(words)


def _words(header: str) -> Words:
    return units.words_of(header.replace("/", " per "))


def _figures(header: str) -> Iterator[tuple[tuple[int, int], Guess]]:
    """Yield each reading of the header as a figure, with its rank: few words left over, and then a long spelling."""
    known, words = _known(), _words(header)
    for start, end in _spans(words):
        stem, others = "".join(words[start:end]), (*words[:start], *words[end:])
        in_days = spellings.NEEDING_DAYS.get(stem)
        role, rank = (in_days, WEAK_RANK - 1) if in_days else known.get(stem, ("", 0))
        if role in FIGURES or role in COUNTS:
            guess = _figure(PRICE_SHARES.get(role, role) if "%" in others else role, rank, stem, others, header)
            if guess and not (in_days and (guess.rest or units.HOURS.get(units.time_unit(guess.unit) or "", 0) < 24)):
                yield (len(guess.rest.split()), -len(stem)), guess


def _figure(role: str, rank: int, stem: str, others: Words, header: str) -> Guess | None:
    """Return what a spelling of the role means beside these other words."""
    unit, others = _unit_among(role, others, header)
    if _known().get("".join(others), ("", 0))[0] == role:  # Such as "No fault found (NFF)".
        others = ()
    harmless = spellings.QUALIFIERS.get(role, spellings.USUAL_QUALIFIERS)
    harmless |= {"price"} if role in PRICE_SHARES.values() else set()
    rest = [word for word in others if word not in harmless and not (role in AMOUNTS and _is_year(word))]
    is_scaled = role not in AMOUNTS and any(word.isdecimal() or word in _MULTIPLES for word in rest)
    unit = "" if is_scaled else unit or spellings.OWN_UNITS.get(stem, "")  # What is left over may be part of it.
    is_weak, is_per_piece = rank >= WEAK_RANK, role == "price" and set(rest) <= {"c", "k", "m", "100", "1000"}
    if (is_weak and (others if role in SHARES else rest) and not is_per_piece) or is_other_figure(role, rest):
        return None
    return Guess(role, rank if is_weak or not others else KEYWORD_RANK, unit, " ".join(rest))


def _spans(words: Words) -> Iterator[tuple[int, int]]:
    """Yield the runs of words, the longest and last first. No spelling or unit has more than eight words."""
    for length in range(min(len(words), 8), 0, -1):
        for start in range(len(words) - length, -1, -1):
            yield start, start + length


def _unit_among(role: str, words: Words, header: str) -> tuple[str, Words]:
    for start, end in _spans(words) if role in FIGURES else ():
        span, others = words[start:end], (*words[:start], *words[end:])
        if not unit_of(role, text := " ".join(span)) or (role in AMOUNTS and _may_count_pieces(span, header)):
            continue
        if span == ("min",) and (role not in _WORK or "min." in header.lower()):  # It may well say "minimum".
            unit, rest = _unit_among(role, others, header)
            return (unit, (*rest, "min")) if unit else ("", others)
        is_cut_off = start > 0 and words[start - 1].isdecimal() and not _is_year(words[start - 1])  # "per 100 h"
        return ("", words) if is_cut_off and role not in AMOUNTS else (text, others)
    return "", words


def _may_count_pieces(span: Words, header: str) -> bool:
    """Tell whether "1000" or "M" beside a price may be a number of pieces rather than a multiple of the money."""
    return span in (("1000",), ("m",)) or ("m" in span and bool(re.search(r"(/|per) *M\b", header)))


def _is_year(word: str) -> bool:
    return bool(re.fullmatch(r"20[1-4]\d", word))


def _by_keyword(words: Words) -> Guess | None:
    spaced = " ".join(words)
    for role, wanted, unwanted in _KEYWORDS:
        found = re.search(rf"\b(?:{wanted})\b", spaced)
        if found and not re.search(rf"\b(?:{unwanted})\b", spaced.replace(found[0], "")):
            rest = [word for word in words if word not in _OF_A_PARENT] if role == "parent" else []
            return Guess(role, KEYWORD_RANK, rest=" ".join(rest))
    return None


@cache
def _known() -> dict[str, tuple[str, int]]:
    listed = [(name, 0, name) for name in FIELDS if name not in TIMES]
    listed += [(role, 0, label) for role, label in ROLES.items() if role not in ("group", "fitted", *STOCK_ROLES[1:])]
    listed += [(name, 1 + n, spelling) for name, field in FIELDS.items() for n, spelling in enumerate(field.spellings)]
    for role, text in spellings.SPELLINGS.items():
        for first, part in zip((50, WEAK_RANK), text.split("|"), strict=False):
            listed += [(role, first + n, spelling) for n, spelling in enumerate(part.split(","))]
    listed.sort(key=lambda entry: (entry[0] != VAGUE, entry[1]))
    return {"".join(units.words_of(text)): (role, rank) for role, rank, text in reversed(listed)}
