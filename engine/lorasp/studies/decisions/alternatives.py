"""Why this decision? The total cost of each alternative, with everything else optimised again round it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np

from lorasp.case.modes import with_modes_filled_in
from lorasp.case.plan import Decision, Plan
from lorasp.case.problems import refusal
from lorasp.case.tables import ACTIONS, Case, Pin
from lorasp.model.arrays import Model
from lorasp.model.compiler import ACTION_NUMBERS, build_model
from lorasp.results.evaluation import Evaluation
from lorasp.results.request import METHODS, Request
from lorasp.results.result import Progress, Result
from lorasp.runtime.running import Stop, ignore, never
from lorasp.studies.comparison import changed_decisions
from lorasp.studies.decisions.why_result import NOT_REACHED, Alternative
from lorasp.studies.parallel import executor_for, map_tasks
from lorasp.studies.pins import excluding, with_pins, without_pins
from lorasp.studies.trials import Trial, request_like, seconds_per_trial, try_solving


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class _Candidate:
    """An alternative before it is solved: the exclusions and pins that enforce it, or the obstacle to it."""

    words: str
    locations: tuple[str, ...] = ()
    chosen: bool = False
    obstacle: str = ""
    banned: tuple[Decision, ...] = ()
    pins: tuple[Pin, ...] = ()
    # The components and locations whose decisions make up the alternative.
    scope: frozenset[tuple[str, str]] = frozenset()


def alternatives_of(
    result: Result,
    *,
    component: str | None = None,
    resource: str | None = None,
    workers: int | None = None,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> tuple[Alternative, ...]:
    """Solve the alternatives for one component or one resource, and return them with the cheapest first.

    They are solved at the result's target and by its method.
    Pins on the subject itself are set aside, and all others hold.
    """
    if result.method not in METHODS:
        raise refusal("This plan was not optimised, so alternatives cannot be set against it.", "Press Run first.")
    case = without_pins(result.case, component=component, resource=resource)
    model = build_model(case)
    if component in model.product.index:
        candidates = list(_ends_of(case, model, model.product.index[component], result.evaluation))
    elif resource in model.resources.ids:
        candidates = list(_places_of(model, model.resources.ids.index(resource), result.evaluation))
    else:
        raise refusal(
            f"'{component or resource}' has no alternatives.", "Choose a resource, or a component that fails."
        )
    if not any(candidate.chosen for candidate in candidates):
        candidates.insert(0, _Candidate(words="As planned", chosen=True))

    request = request_like(result)
    unknown = [candidate for candidate in candidates if not candidate.chosen and not candidate.obstacle]
    seconds = len(unknown) * seconds_per_trial(result)
    with executor_for(workers, seconds=seconds) as executor:
        solve = partial(_solve, case, request, result.plan)
        solved = map_tasks(executor, solve, unknown, title="Alternatives", stop=stop, on_progress=on_progress)
    trials = {unknown[index]: trial for index, trial in solved.items()}

    def trial_of(candidate: _Candidate) -> Trial:
        if candidate.chosen:
            return Trial(result.evaluation, result.gap)
        return trials.get(candidate) or Trial(None, obstacle=candidate.obstacle or NOT_REACHED)

    found = (_compared(candidate, trial_of(candidate), result.evaluation, component) for candidate in candidates)
    return tuple(sorted(found, key=lambda item: (item.extra_cost is None, item.extra_cost or 0, not item.chosen)))


def _solve(case: Case, request: Request, start: Plan, candidate: _Candidate, *, stop: Stop) -> Trial:
    return try_solving(with_pins(excluding(case, candidate.banned), candidate.pins), request, start, stop)


def _compared(candidate: _Candidate, trial: Trial, planned: Evaluation, component: str | None) -> Alternative:
    if trial.evaluation is None:
        return Alternative(words=candidate.words, locations=candidate.locations, obstacle=trial.obstacle)
    pairs = changed_decisions(planned.plan, trial.evaluation.plan)
    decided = (row for row in trial.evaluation.plan.decisions if (row.component, row.location) in candidate.scope)
    return Alternative(
        words=candidate.words,
        locations=candidate.locations,
        chosen=candidate.chosen,
        cost=trial.evaluation.cost.total,
        availability=trial.evaluation.availability,
        gap=trial.gap,
        extra_cost=trial.evaluation.cost.total - planned.cost.total,
        extra_by_kind=tuple(a - b for a, b in zip(astuple(trial.evaluation.cost), astuple(planned.cost), strict=True)),
        others_changed=sum(pair.component != component for pair in pairs),
        pins=(*candidate.pins, *(Pin(**decision._asdict()) for decision in decided)),
    )


def _ends_of(case: Case, model: Model, component: int, planned: Evaluation) -> Iterator[_Candidate]:
    """Yield repair and discard at each location and group of locations, for all units that fail there or below.

    The assemblies above must be opened there or lower. Otherwise the optimiser would dodge the question by
    sending them elsewhere whole, and the alternative would look free.
    """
    network, product, decided = model.network, model.product, set(planned.plan.decisions)
    name, assemblies, above = product.ids[component], [], product.parent[component]
    while above >= 0:
        assemblies.append(product.ids[above])
        above = product.parent[above]
    for words, places in _groups_of_places(model, product.family[component]):
        rows = [row for here in places for row in range(here, network.end[here])]
        whole = [
            Decision(assembly, network.ids[row], action)
            for assembly in assemblies
            for row in rows
            for action, closed in zip(ACTIONS, (network.outsourced[row], True, row in places), strict=True)
            if closed
        ]
        scope = frozenset((item, network.ids[row]) for item in (name, *assemblies) for row in rows)
        for end in ACTIONS[:2]:
            banned = whole + [
                Decision(name, network.ids[row], action)
                for row in rows
                for action in ACTIONS
                if action != (end if row in places else "move")
            ]
            yield _Candidate(
                words=f"{end.title()} at {words}",
                locations=tuple(network.ids[here] for here in places),
                chosen=decided.isdisjoint(banned),
                obstacle=next(filter(None, (_exclusion(case, model, component, here, end) for here in places)), ""),
                banned=tuple(banned),
                scope=scope,
            )


def _groups_of_places(model: Model, family: int) -> list[tuple[str, list[int]]]:
    """Group the locations that have this family's units at or under them: all sites, each echelon, and each alone."""
    network, lru = model.network, model.product.lrus[family]
    served = np.flatnonzero(model.units_under[lru]).tolist()
    suppliers = set(network.parent[served].tolist())
    groups = [("all sites", [here for here in served if here not in suppliers])]
    for depth in sorted(set(network.depth[served].tolist()), reverse=True):
        if (echelon := [here for here in served if network.depth[here] == depth]) != groups[0][1]:
            groups.append(("all of {}", echelon))
    singles = [("{}", [here]) for here in sorted(served, key=lambda here: -network.depth[here])]
    return [group for group in groups if len(group[1]) > 1] + singles


def _exclusion(case: Case, model: Model, component: int, here: int, action: str) -> str:
    """Say what in the case itself forbids this action at this location, if anything."""
    key, number = (model.product.ids[component], model.network.ids[here], action), ACTION_NUMBERS[action]
    if not model.allowed[component, here, number]:
        for option in with_modes_filled_in(case).options:
            if (option.component, option.location, option.action) == key and option.allowed is False:
                return f"Excluded: {option.reason}" if option.reason else "Excluded in the case."
        return "The vendor has quoted no repair." if action == "repair" else "This location does not discard."
    resources = model.resources
    for resource in resources.needs[(resources.needs[:, :2] == (component, number)).all(axis=1), 2]:
        if not (resources.available[resource, here] or model.network.outsourced[here]):
            return f"It needs '{resources.ids[resource]}', which may not stand here."
    return ""


def _places_of(model: Model, resource: int, planned: Evaluation) -> Iterator[_Candidate]:
    """Yield the ways to place a resource: nowhere, at one echelon only, and with or without it at each location.

    Where the plan chooses a number of testers, one more and one fewer are tried too.
    """
    network, name = model.network, model.resources.ids[resource]
    own = [network.ids[here] for here in np.flatnonzero(~network.outsourced)]
    barred = {network.ids[here] for here in np.flatnonzero(~model.resources.available[resource])}
    now = {item.location for item in planned.resources if item.resource == name}

    def candidate(words: str, named: list[str], installed: Mapping[str, bool]) -> _Candidate:
        wanted = {place for place, stands in installed.items() if stands}
        pins = (Pin(resource=name, location=place, installed=stands) for place, stands in installed.items())
        return _Candidate(
            words=words,
            locations=tuple(named),
            chosen=wanted == now & installed.keys(),
            obstacle="It may not stand there." if wanted & barred else "",
            pins=tuple(pins),
        )

    yield from _other_numbers(model, resource, planned, stands_once=len(now) == 1)
    yield candidate("Nowhere", [], dict.fromkeys(own, False))
    for depth in range(network.depth.max(), -1, -1):
        echelon = [place for place in own if network.depth[network.index[place]] == depth]
        if places := [place for place in echelon if place not in barred] or echelon:
            yield candidate("Only at {}", places, {place: place in places for place in own})
        if len(echelon) > 1 or len(now) > 1:
            for place in echelon:
                words = "Not at {}" if place in now else "At {}, and wherever else it pays"
                yield candidate(words, [place], {place: place not in now})


def _other_numbers(model: Model, resource: int, planned: Evaluation, *, stands_once: bool) -> Iterator[_Candidate]:
    """Yield one unit more and one fewer, for each location at which the plan chooses the number of this resource."""
    name = model.resources.ids[resource]
    for _, place, number in (row for row in planned.plan.resources if row.resource == name):
        for words, wanted in (("One more", number + 1), ("One fewer", number - 1)):
            candidate = _Candidate(words=f"{words} at {{}}: {wanted}", locations=(place,))
            if wanted > (most := model.resources.max_units[resource, model.network.index[place]]):
                yield replace(candidate, obstacle=f"At most {most:,} may stand there.")
            elif wanted or stands_once:  # Otherwise "Not at" that place says the same.
                pin = Pin(resource=name, location=place, quantity=wanted or None, installed=bool(wanted))
                yield replace(candidate, pins=(pin,))
