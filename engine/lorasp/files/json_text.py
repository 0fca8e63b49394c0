"""Reading JSON with faults in the user's words, and writing it with one row on each line."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from lorasp.case.limits import DEEPEST_NESTING
from lorasp.case.problems import refusal


def parse(content: bytes | str, source: str) -> Any:
    """Reads JSON in UTF-8, or in UTF-16 or with a byte-order mark as Windows editors write it."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            name = Counter(name for name, _ in pairs).most_common(1)[0][0]
            where = f"the row with id '{mapping['id']}'" if "id" in mapping else "one object"
            raise refusal(f"'{name}' stands twice in {where}.", "Keep one of the two.", source=source)
        return mapping

    remedy = "Correct it in a text editor, or go back to an earlier copy."
    try:
        value = json.loads(content, object_pairs_hook=without_repeats, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        place = f"{source}, line {error.lineno}, column {error.colno}"
        raise refusal(f"This is not valid JSON: {error.msg}.", remedy, source=place) from error
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        remedy = "Save it with the encoding UTF-8."
        raise refusal("This is not UTF-8 text.", remedy, source=f"{source}, line {line}") from error
    except RecursionError as error:
        raise refusal("Its brackets are nested too deeply.", remedy, source=source) from error
    for name, entry in value.items() if isinstance(value, dict) else [("", value)]:
        if _is_too_deep(entry):
            message = f"Its brackets are nested more than {DEEPEST_NESTING} deep."
            raise refusal(message, remedy, source=f"{source}, {name:.60}" if name else source)
    return value


def _is_too_deep(value: Any) -> bool:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(DEEPEST_NESTING):
        inner = (item for outer in level for item in (outer.values() if isinstance(outer, dict) else outer))
        level = [item for item in inner if type(item) in (dict, list)]
    return bool(level)


def _whole_number(digits: str) -> int | float:
    """Python refuses to convert thousands of digits. As infinity, such a number gets a message with its place."""
    return int(digits) if len(digits) < 300 else float(digits)


def render(mapping: Mapping[str, Any], paced: Callable[[Iterable[Any]], Iterable[Any]] = iter) -> bytes:
    """Writes JSON with one row on each line, so that two versions of a file compare well.

    The rows pass through `paced`, with which a caller on another thread can give the window time to run.
    """
    compact = json.JSONEncoder(ensure_ascii=False, default=_plain).encode

    def entry(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(map(compact, paced(value))) + "\n]"
        return compact(value)

    text = "{\n" + ",\n".join(f"{compact(name)}: {entry(value)}" for name, value in mapping.items()) + "\n}\n"
    return text.encode("utf-8", "backslashreplace")  # A lone surrogate becomes its JSON escape.


def _plain(value: Any) -> Any:
    """NumPy's numbers, in a case built in Python, are written as numbers, and dates and the like as text."""
    return value.item() if hasattr(value, "item") else str(value)
