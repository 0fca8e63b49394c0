"""The two callables that every long calculation takes: one to ask whether to stop, one to report to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias, TypeVar

Stop: TypeAlias = Callable[[], bool]

POLL_SECONDS = 0.05  # Between two questions whether to stop, while other threads work.
Item = TypeVar("Item")


class StoppedError(Exception):
    """Leaves a calculation that has nothing to show half way. Whoever began it catches this."""


def until_stopped(items: Iterable[Item], stop: Stop, every: int = 1_000) -> Iterator[Item]:
    """Yield the items. Once in `every` items, ask `stop`, and raise StoppedError if it says so."""
    for number, item in enumerate(items):
        if number % every == 0 and stop():
            raise StoppedError
        yield item


def never() -> bool:
    return False


def ignore(_report: object) -> None:
    return None
