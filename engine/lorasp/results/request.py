"""What the user asks of a run."""

from __future__ import annotations

from dataclasses import dataclass

# Each method by its key in flags, JSON and the API, with the one name that a user sees for it.
METHOD_NAMES = {
    "joint": "Optimise together",
    "iterative": "Improve in rounds",
    "sequential": "Usual practice",
    "integrated": "Try every set-up",
    "lora": "Repairs only",
}
METHODS = tuple(METHOD_NAMES)
WITHOUT_CONFIDENCE = ("lora", "integrated")  # These methods cannot add a safety margin.
DEFAULT_GAP = 0.0005
LEAST_CONFIDENCE, MOST_CONFIDENCE = 0.01, 0.999  # The highest confidence takes 40,000 draws of each plan tried.


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """The arguments of `lorasp.solve`, which describes them."""

    method: str = "joint"
    target: float | None = None
    budget: float | None = None
    spares_budget: float | None = None
    keeps_target: bool = False  # The spares budget goes together with the case's target, as it does with a `target`.
    gap: float = DEFAULT_GAP
    time_limit: float | None = None
    evaluation: str = "vari-metric"
    smoothing: float = 1.0
    compare: bool | None = False  # None means: if the sites differ, parts are common or repairs are partial.
    frontier: bool = False
    confidence: float | None = None
    make_exact: bool = False  # Go on to a plan under the exact evaluation if this one falls short under it.

    @property
    def has_budget(self) -> bool:
        """Tell whether the aim is the most availability for a budget of either kind. The target then plays no part."""
        has_target = self.keeps_target or self.target is not None
        return self.budget is not None or (self.spares_budget is not None and not has_target)


def method_in_messages(method: str) -> str:
    """Name a method for both the window and the command line, as in "'Optimise together' (joint)"."""
    return f"'{METHOD_NAMES[method]}' ({method})"
