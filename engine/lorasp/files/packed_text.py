"""Packing a run or a study into one line of text: JSON that is compressed and then written in base 64."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

from lorasp.case.limits import MOST_UNPACKED_BYTES
from lorasp.files import json_text

# Reading takes many times the unpacked size in memory, so a small file must not unpack to a large one.
MOST_RATIO = 100  # Real runs shrink 4 to 8 times.
LEAST_BYTES_PER_BRACKET = 12  # Each list or object of a real run holds 70 or more.
HARMLESS_BYTES = 1 << 18

DAMAGE = (ValueError, LookupError, TypeError, AttributeError, zlib.error, RecursionError)  # Damaged text raises these.


def packed(mapping: Mapping[str, Any]) -> str:
    content = json_text.render(mapping)
    compressed = zlib.compress(content, 4)
    if len(content) > _most_bytes(compressed):  # `unpacked` would refuse it, so it is compressed less.
        packer = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
        compressed = packer.compress(content) + packer.flush()
    return base64.b64encode(compressed).decode("ascii")


def unpacked(text: str) -> Any:
    """The JSON that `packed` wrote. Raises one of DAMAGE if the text is damaged or suspiciously large."""
    compressed, unpacker = base64.b64decode(text), zlib.decompressobj()
    content = unpacker.decompress(compressed, _most_bytes(compressed))
    if not unpacker.eof:
        raise ValueError("it is cut short, or far larger than its file")
    if content.count(b"[") + content.count(b"{") > HARMLESS_BYTES + len(content) / LEAST_BYTES_PER_BRACKET:
        raise ValueError("it holds little but brackets")
    return json.loads(content)


def _most_bytes(compressed: bytes) -> int:
    return min(MOST_UNPACKED_BYTES, HARMLESS_BYTES + MOST_RATIO * len(compressed))
