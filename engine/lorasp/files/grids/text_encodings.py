"""Turning bytes into text, in whichever encoding a spreadsheet program or an ERP system wrote them."""

from __future__ import annotations

import codecs
import re

from lorasp.case.problems import refusal

_MARKS = (
    *((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5"]
# Statistics need more text than a few names, but kana and hangul do not come about by chance.
_TELLTALE_LETTERS = {"cp932": "ぁ-ヿ一-鿿", "cp949": "가-힣"}
_USUAL = frozenset("àâäåæçéèêëíîïñóôöøúùûüßáãõÄÖÜÉÅØ€£°µ±×²½¼¾–’“”\xa0")


def decode(content: bytes, encoding: str | None, source: str) -> tuple[str, str]:
    """Returns the text, and the name of its encoding if that had to be guessed. Otherwise the name is empty."""
    known = encoding or _marked(content)
    try:
        return content.decode(known or "utf-8").removeprefix("\ufeff"), ""
    except (LookupError, ValueError) as error:
        if known and (encoding or known != "utf-8-sig"):
            remedy = "Choose another encoding, such as utf-8, utf-16 or cp1252."
            raise refusal(f"This is not text in the encoding '{known}'.", remedy, source=source) from error
    mixed = content.decode("utf-8-sig", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\xa0-\u017f\u2010-\u20ac]", mixed)) >= len(stray.findall(mixed)):
        text = stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
        return text, "utf-8 mixed with cp1252"
    guess = _code_page(content)
    return content.decode(guess, "replace"), guess


def _marked(content: bytes) -> str | None:
    """The encoding that a byte-order mark, the pattern of zero bytes or an HTML tag shows, if any."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[first::2].count(0) > len(start) / 3 > 4 * start[1 - first :: 2].count(0):
            return encoding
    declared = re.search(rb"""<meta[^>]*charset=["']?((?:windows|iso)-[\d-]+)""", start, re.IGNORECASE)
    return declared[1].decode() if declared else None


def _code_page(content: bytes) -> str:
    """Guesses the code page of a text that is not UTF-8.

    Western accents stand among plain letters, where statistics mislead, so the usual accents decide. Other scripts fill
    whole words, and are left to statistics.
    """
    words = [word for word in re.split(rb'[\s,;"]', content[:2_000_000]) if not word.isascii()]
    sample = b" ".join(words)[:20_000]
    high = bytes(byte for byte in sample if byte > 127)
    usual = {name: sum(sign in _USUAL for sign in high.decode(name, "replace")) for name in _WESTERN}
    counts = ((sum(byte > 127 for byte in word), len(word)) for word in words[:2000])
    if any(count > 3 and 2 * count >= length for count, length in counts):
        for name, letters in _TELLTALE_LETTERS.items():
            text = sample.decode(name, "replace")
            if re.search(f"[{letters[:3]}]{{2}}", text) and not re.search(f"[^\\x00-\\u2fff{letters}]", text):
                return name
        from charset_normalizer import from_bytes  # It is slow to import, and seldom needed.

        if best := from_bytes(sample, cp_isolation=_OTHERS, threshold=1).best():
            return best.encoding
    return max(usual, key=usual.__getitem__)
