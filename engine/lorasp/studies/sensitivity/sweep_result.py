"""What a sensitivity study finds. A scale is a multiple of the case's own value; costs are per year."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from lorasp.case.tables import Case
from lorasp.results.request import Request
from lorasp.results.wording import endings_in_words
from lorasp.studies.comparison import Endings, places_in_words
from lorasp.studies.sensitivity.factors import USUAL_FACTORS, Variation

USUAL_SCALES = (0.5, 0.75, 1.25, 1.5)
DEFAULT_BISECTIONS = 60


class Decided(NamedTuple):
    """What a decision is about: either a component or a resource."""

    component: str | None = None
    resource: str | None = None

    def in_words(self, endings: Endings) -> str:
        return places_in_words(endings) if self.resource else endings_in_words(endings)


Choices: TypeAlias = Mapping[Decided, Endings]


@dataclass(frozen=True, slots=True, kw_only=True)
class SweepSettings:
    """What the window's form holds."""

    variations: tuple[Variation, ...] = tuple(map(Variation, USUAL_FACTORS))
    lowest: float = USUAL_SCALES[0]
    highest: float = USUAL_SCALES[-1]
    steps: int = len(USUAL_SCALES) // 2  # So many values are tried on each side of the case's own.
    bisections: int = DEFAULT_BISECTIONS

    @property
    def scales(self) -> list[float]:
        shares = [step / self.steps for step in range(1, self.steps + 1)]
        return sorted({round(1 + (end - 1) * share, 6) for end in (self.lowest, self.highest) for share in shares})


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """What the study found at one scale of one input."""

    scale: float
    cost: float | None = None  # The cost when optimised again. It is None if there is no plan, and `obstacle` says why.
    availability: float | None = None
    gap: float | None = None
    kept_cost: float | None = None  # The cost of the unchanged case's plan at this scale.
    kept_availability: float | None = None
    changes: Choices = field(default_factory=dict, repr=False)  # What is done otherwise than in that plan.
    obstacle: str = ""
    refining: bool = False  # The point was added by bisection.


class Flip(NamedTuple):
    """The first change of one decision on the way out from the case's own value."""

    variation: Variation
    kind: str  # "component" or "resource".
    id: str
    before: str
    after: str
    holds_to: float  # The last scale seen with the old decision.
    flips_at: float  # The first scale seen with the new decision.
    lasting: bool  # The old decision does not come back further out.


class Bar(NamedTuple):
    """One line of the tornado chart: the outermost scales that have a plan."""

    variation: Variation
    low: Point
    high: Point

    @property
    def swing(self) -> float:
        return abs((self.high.cost or 0) - (self.low.cost or 0))


@dataclass(frozen=True, slots=True, kw_only=True)
class Sweep:
    case: Case = field(repr=False)
    request: Request  # With a budget, every value is solved for the availability that it bought.
    base: Point
    choices: Choices = field(repr=False)  # The decisions and resources of the base plan.
    points: Mapping[Variation, tuple[Point, ...]] = field(repr=False)  # They are sorted by scale, and include the base.
    stopped: bool = False
    seconds: float = 0.0

    @property
    def solves(self) -> int:
        """Count the solves, besides that of the case as it is."""
        return sum(len(points) - 1 for points in self.points.values())

    def with_point(self, variation: Variation, point: Point) -> Sweep:
        joined = sorted((*self.points[variation], point), key=lambda point: point.scale)
        return replace(self, points={**self.points, variation: tuple(joined)})

    def tornado(self) -> list[Bar]:
        """Return the bars of the tornado chart, the widest first."""
        solved = {name: [point for point in points if point.cost is not None] for name, points in self.points.items()}
        return sorted((Bar(name, points[0], points[-1]) for name, points in solved.items()), key=lambda b: -b.swing)

    def flips(self) -> list[Flip]:
        """Return the first change of each decision, with those nearest to the case's own values first."""
        found = [flip for variation in self.points for side in (-1, 1) for flip in self._flips(variation, side)]
        return sorted(found, key=lambda flip: (abs(flip.flips_at - 1), flip.kind != "resource"))

    def _flips(self, variation: Variation, side: int) -> Iterator[Flip]:
        outward = [p for p in self.points[variation][::side] if (p.scale - 1) * side >= 0 and p.cost is not None]
        seen = set()
        for number, (inner, outer) in enumerate(pairwise(outward), start=1):
            for subject, after in outer.changes.items():
                if subject not in seen:
                    seen.add(subject)
                    kind, name = (
                        ("resource", subject.resource) if subject.resource else ("component", subject.component)
                    )
                    words = subject.in_words(self.choices.get(subject, ())), subject.in_words(after)
                    lasting = all(subject in point.changes for point in outward[number:])
                    yield Flip(variation, kind, name or "", *words, inner.scale, outer.scale, lasting)


@dataclass(frozen=True, slots=True, kw_only=True)
class SweepProgress:
    message: str
    fraction: float | None = None
    sweep: Sweep | None = None  # All that is known so far. It is sent a few times a second at most.
