"""Reporting progress, and stopping, while a file is read."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never

Item = TypeVar("Item")


class CancelledError(Exception):
    """The user stopped the reading, and there is no part of it worth keeping."""


@dataclass(frozen=True, slots=True)
class Meter:
    """Reports one step of the work, which runs from the share `start` to `end` of the whole."""

    stop: Stop = never
    on_progress: Callable[[Progress], None] = ignore
    message: str = ""
    start: float = 0.0
    end: float = 1.0

    def step(self, message: str, start: float, end: float) -> Meter:
        span = self.end - self.start
        return replace(self, message=message, start=self.start + start * span, end=self.start + end * span)

    def report(self, done: float) -> None:
        if self.stop():
            raise CancelledError
        self.on_progress(Progress(message=self.message, fraction=self.start + done * (self.end - self.start)))

    def over(self, items: Sequence[Item], stride: int = 2000) -> Iterator[Item]:
        for first in range(0, len(items), stride):
            self.report(first / len(items))
            yield from items[first : first + stride]
