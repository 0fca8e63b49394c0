"""What can be wrong with the arguments of a run."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from lorasp.case.problems import Problem
from lorasp.results.evaluation import EVALUATIONS
from lorasp.results.request import (
    LEAST_CONFIDENCE,
    METHODS,
    MOST_CONFIDENCE,
    WITHOUT_CONFIDENCE,
    Request,
    method_in_messages,
)


def check_request(request: Request) -> Iterator[Problem]:
    def is_number(value: object, low: float, high: float = math.inf) -> bool:
        return isinstance(value, int | float | np.number) and bool(low <= value < high)

    spares, cash = request.method != "lora", request.spares_budget
    joint, integrated, lora = map(method_in_messages, ("joint", "integrated", "lora"))
    rules = (
        ("method", request.method in METHODS, f"Choose from {', '.join(METHODS)}."),
        ("evaluation", request.evaluation in EVALUATIONS, f"Choose from {', '.join(EVALUATIONS)}."),
        (
            "target",
            request.target is None or is_number(request.target, 1e-9, 1),
            "Give a fraction above 0 and below 1, such as 0.95.",
        ),
        ("budget", request.budget is None or is_number(request.budget, 0), "Give a yearly cost."),
        ("budget", request.budget is None or request.target is None, "Give a target or a budget, not both."),
        ("budget", request.budget is None or spares, f"The method {lora} has no spares to spend it on."),
        ("spares_budget", cash is None or is_number(cash, 0), "Give a sum of money."),
        ("spares_budget", cash is None or request.budget is None, "Give a yearly budget or this one, not both."),
        ("spares_budget", cash is None or request.method == "joint", f"Only the method {joint} plans for cash."),
        ("frontier", not request.frontier or spares, f"The method {lora} has no spares, and so no frontier."),
        (
            "confidence",
            request.confidence is None or is_number(request.confidence, LEAST_CONFIDENCE, MOST_CONFIDENCE + 1e-12),
            f"Give a chance from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, such as 0.9.",
        ),
        (
            "confidence",
            request.confidence is None or request.method not in WITHOUT_CONFIDENCE,
            f"The methods {lora} and {integrated} cannot add a safety margin. Choose another, such as {joint}.",
        ),
        (
            "confidence",
            request.confidence is None or request.budget is cash is None,
            "Give a target with it, and no budget.",
        ),
        ("gap", is_number(request.gap, 0, 1), "Give a fraction, such as 0.0005 for 0.05%."),
        ("time_limit", request.time_limit is None or is_number(request.time_limit, 0), "Give it in seconds."),
        ("smoothing", is_number(request.smoothing, 1e-9, 1 + 1e-12), "Give a weight above 0 and at most 1."),
    )
    for name, holds, remedy in rules:
        if not holds:
            yield Problem(field=name, message=f"{getattr(request, name)!r} cannot be used here.", remedy=remedy)
