"""Units of time, failure rate and money, as English, Dutch, German and French spreadsheets write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from lorasp.case.tables import HOURS_PER_YEAR

Meaning = TypeVar("Meaning")


def by_word(spellings: Mapping[Meaning, str]) -> dict[str, Meaning]:
    """The meaning of each word, from the words for each meaning, which are separated by spaces."""
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


# The hours in each unit of time.
HOURS = {
    "hours": 1,
    "days": 24,
    "working-days": 168 / 5,
    "weeks": 168,
    "months": HOURS_PER_YEAR / 12,
    "years": HOURS_PER_YEAR,
    "minutes": 1 / 60,
    "thousand-hours": 1000,
    "million-hours": 1e6,
}
# For each unit of failure rate, the hours in which that number of failures occurs.
RATE_HOURS = {
    "per-hour": 1,
    "per-day": 24,
    "per-month": HOURS["months"],
    "per-year": HOURS_PER_YEAR,
    "per-thousand-hours": 1e3,
    "per-million-hours": 1e6,
    "fit": 1e9,
    "percent-per-year": 100 * HOURS_PER_YEAR,
    "percent-per-thousand-hours": 1e5,
}

PIECES = frozenset(
    {"ea", "each", "pc", "pcs", "pce", "piece", "pieces", "pièce", "pièces", "unit", "units", "un", "u", "x", "×"}
    | {"st", "stk", "stück", "stuk", "stuks", "no", "nos", "nr", "off", "set", "sets", "kit", "assy"}
)

MEASURES = frozenset(
    {"m", "mm", "cm", "mtr", "meter", "metre", "ft", "feet", "in", "inch", "yd", "lf", "m2", "m²", "sf", "sqft", "m3"}
    | {"kg", "g", "gr", "lb", "lbs", "oz", "l", "ltr", "liter", "litre", "ml", "gal", "qt", "pt", "roll", "ar", "ref"}
)

# These units of measure count several pieces.
MULTIPLES = by_word(
    {
        2: "pair pairs pr prs paar paare paire paires",
        12: "dozen dozens doz dz dzn dutzend dozijn douzaine douzaines",
        100: "hundred hundreds hd hundert honderd",
        144: "gross gro gros",
        1000: "thousand thousands mx tausend duizend mille",
    }
)
PACKS = frozenset(
    {"pack", "packs", "pk", "pkg", "package", "packet", "box", "boxes", "bx", "bag", "carton", "case", "reel"}
    | {"vpe", "ve", "packung", "pak", "doos", "verpakking", "boite", "paquet", "sachet"}
)
PER = ("per", "pro", "je", "par")

_USAGE_WORDS = by_word(
    {
        "km": "km kms kilometre kilometres kilometer kilometers",
        "cycles": "cycle cycles cyc fc zyklen cycli",
        "landings": "landing landings ldg ldgs landungen landingen atterrissages",
    }
)
_TIME_WORDS = by_word(
    {
        "minutes": "min mins minute minutes minuten minuut",
        "hours": "h hr hrs hour hours fh oh uur uren u std stunde stunden heure heures betriebsstunden draaiuren",
        "thousand-hours": "kh khr khrs khours 1000h 1000hrs 1000hours x1000h x1000hrs x1000hours",
        "million-hours": "millionhours millionhrs millionh 106h 106hrs 106hours",
        "days": "d day days dy dag dagen dgn tag tage tagen jour jours jrs kalendertage kalenderdagen",
        "working-days": "workingdays workdays businessdays wd werkdagen arbeitstage werktage joursouvres",
        "weeks": "w wk wks week weeks weken wkn woche wochen semaine semaines sem",
        "months": "mo mos mth mths month months maand maanden mnd monat monate monaten mois",
        "years": "y yr yrs year years annum jaar jaren jr jahr jahre jahren an ans annee annees",
    }
)
_SYMBOLS = {"$": "$", "€": "EUR", "£": "GBP", "¥": "¥", "₹": "INR", "₩": "KRW", "₺": "TRY", "₽": "RUB", "₪": "ILS"}
_CODES = "EUR USD GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK HUF INR SGD ZAR BRL KRW ILS AED SAR MXN HKD"
_CURRENCY_WORDS = {code.lower(): code for code in _CODES.split()} | {
    **{"euro": "EUR", "euros": "EUR", "dollar": "$", "dollars": "$"},
    **{"kr": "kr", "zł": "PLN", "sfr": "CHF", "fr": "CHF"},
}
_SCALES = {
    **dict.fromkeys(("k", "thousand", "thousands", "x 1000", "1000", "000", "000 s", "tsd"), 1e3),
    **dict.fromkeys(("m", "million", "millions", "mio", "mln"), 1e6),
}
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"\d+|[^\W\d_]+|[%#$€£¥₹₩₺₽₪]")


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The text's words in lower case, without accents or punctuation. "UnitPrice_[€]" gives unit, price and €."""
    bare = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return tuple(_WORD.findall(_CAMEL.sub(" ", bare).casefold()))


_PLAIN_PIECES = frozenset(word for piece in PIECES for word in words_of(piece))


def time_unit(text: str) -> str | None:
    """The key of HOURS that the text names, if the text is a unit of time and nothing else."""
    words = [word for word in words_of(text) if word not in ("in", "en", "calendar", "operating", "op", "flight")]
    if words[1:] in (["s"], ["en"], ["e"], ["n"]):  # The ending is in brackets, as in "day(s)".
        words.pop()
    return _TIME_WORDS.get("".join(words))


def usage_unit(text: str) -> str | None:
    """The unit "km", "cycles" or "landings", if the text is such a unit and nothing else."""
    return _USAGE_WORDS.get("".join(word for word in words_of(text) if word not in ("in", "en", "flight")))


def pieces_in(text: str) -> int | None:
    """How many pieces a unit of measure counts: 1 for "each", 12 for "dozen", 100 for "box of 100" or "per 100 pcs"."""
    words = [word for word in words_of(text) if word not in (*PER, "of", "a", "s")]
    rest = [word for word in words if word not in _PLAIN_PIECES and word not in PACKS]
    if rest and all(map(str.isdecimal, rest)) and all(len(group) == 3 for group in rest[1:]):
        return int("".join(rest)[:15]) or None
    if rest:
        return MULTIPLES.get(" ".join(rest))
    return 1 if words and PACKS.isdisjoint(words) else None


def rate_unit(text: str) -> str | None:
    """The key of RATE_HOURS that the text names, if the text is a unit of failure rate and nothing else."""
    fillers = ("failures", "failure", "f", "in", "en", "x", "per", "pro", "par", "je", "ausfalle", "storingen")
    words = [word for word in words_of(re.sub(r"(?<=\d)[,. ](?=\d{3})", "", text)) if word not in fillers]
    if words[:1] in (["%"], ["percent"]):
        return share if (share := f"percent-{rate_unit(' '.join(words[1:]))}") in RATE_HOURS else None
    if words in (["fit"], ["fits"]):
        return "fit"
    if words in (["fpmh"], ["pmh"], ["mh"], ["mhr"], ["mhrs"]):
        return "per-million-hours"
    if words in (["a"], ["1", "a"], ["p", "a"], ["annual"], ["yearly"], ["fpy"]):
        return "per-year"
    times = [unit for word in words if (unit := _TIME_WORDS.get(word))]
    scale = "".join(word for word in words if word not in _TIME_WORDS)
    if len(times) != 1:
        return None
    if scale in ("", "1", "#"):
        return unit if (unit := f"per-{times[0][:-1]}") in RATE_HOURS else None
    for unit, spellings in (
        ("per-thousand-hours", "1000|103|1?e0?3|thousand|k"),
        ("per-million-hours", "1000000|106|1?e0?6|million|millions|miljoen|millionen|mio|m"),
        ("fit", "1000000000|109|1?e0?9|billion"),
    ):
        if times == ["hours"] and re.fullmatch(f"1?(?:{spellings})1?", scale):
            return unit
    return None


def money_unit(text: str) -> tuple[str, float] | None:
    """The currency ("" if none) and its multiple, if the text is such as "EUR", "US$", "k€" or "thousands"."""
    if "/" in text:  # In "€/m" the m is no million.
        return None
    currency, rest = "", []
    for word in words_of(text):
        if word[0] in "km" and word[1:] in _CURRENCY_WORDS and len(word) > 3:
            rest.append(word[0])
            word = word[1:]
        if word == "teur":
            currency, rest = "EUR", ["k"]
        elif found := _SYMBOLS.get(word) or _CURRENCY_WORDS.get(word):
            currency = found if currency in ("", "$") else currency
        elif word == "us":
            currency = "USD"
        elif word not in ("in", "en", "of"):
            rest.append(word)
    scale = _SCALES.get(" ".join(rest)) if rest else 1.0
    return (currency, scale) if scale and (currency or rest) else None


def price_unit(text: str) -> tuple[str, float] | None:
    """The currency and the multiple that gives the price of one piece, also for "€ per 100" or "$/m"."""
    words = words_of(text.replace("/", " per "))
    at = next((at for at, word in enumerate(words) if word in PER), None)
    if at is None:
        bare = " ".join(word for word in words if word not in ("each", "ea", "unit", "pc"))
        return ("", 1) if words and not bare else money_unit(bare)
    signs = [word for word in words[at:] if word in _SYMBOLS or word in _CURRENCY_WORDS]
    amount, basis = " ".join([*words[:at], *signs]), " ".join(word for word in words[at + 1 :] if word not in signs)
    money = money_unit(amount) if amount else ("", 1)
    # A capital M is also the trade's sign for a thousand.
    pieces = 1 if basis in MEASURES and not re.search(r"\bM\b", text) else pieces_in(basis)
    return (money[0], money[1] / pieces) if money and pieces else None


def converted(value: float, unit: str, into: str) -> float:
    """Converts a time from one unit of HOURS into another."""
    return value if unit == into else tidy(value * HOURS[unit] / HOURS[into])


def tidy(value: float) -> float:
    """The value without the noise that a conversion leaves in its last digits, as an integer if it is whole."""
    rounded = float(f"{value:.14g}")
    return int(rounded) if abs(rounded) < 1e15 and rounded.is_integer() else rounded
