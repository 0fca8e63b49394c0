"""Today's plan: what the user does now, from a draft to its place beside a run."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from lorasp.case.plan import Decision, Plan, ResourceUnits, Stock
from lorasp.case.problems import InputError
from lorasp.case.tables import ACTIONS, Case
from lorasp.model.axes import UNDECIDED
from lorasp.model.checks import checked_model
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.evaluation import Evaluation
from lorasp.results.number_formats import Digits, percent, plain_digits, short_money
from lorasp.results.result import TODAYS_METHOD, Result
from lorasp.studies.dossier import Dossier, same_inputs
from lorasp.studies.pins import without_pins

Entry = TypeVar("Entry", bound=Decision | ResourceUnits)

DRAFT = (
    "Today's plan is a draft. It stays out of all results and documents "
    "until you have checked its repair policy, stock and test equipment, and confirmed them."
)


def evaluated_today(case: Case, plan: Plan, formula: str = "vari-metric") -> Result:
    """Evaluate today's plan, and return it as a result.

    Breaches of the exclusions are listed, not refused. Today does not pay for a resource that a what-if pins.
    Testers without a number are the fewest that carry the load, but no more than the user has said there can be.
    """
    from lorasp.model.evaluation import evaluate_plan, evaluated

    case = without_pins(case)
    solution, evaluation = evaluated(case, plan, formula, lenient=True)
    resources, places = solution.model.resources, solution.model.network.ids
    most = resources.max_units
    beyond = np.argwhere((solution.testers.units > most) & (most > 0)).tolist()
    capped = (ResourceUnits(resources.ids[row], places[here], int(most[row, here])) for row, here in beyond)
    if len(units := _overlaid(capped, plan.resources)) > len(plan.resources):
        evaluation = evaluate_plan(case, replace(plan, resources=units), formula, lenient=True)
    # The parts that are not lent include those without stock yet, since a stock list may follow.
    evaluation = replace(evaluation, plan=replace(evaluation.plan, not_lent=plan.not_lent))
    return Result(case=case, method=TODAYS_METHOD, status="finished", target=case.target, evaluation=evaluation)


def is_comparable(today: Result, run: Result) -> bool:
    """Tell whether today's result can stand beside the run as it is.

    One with breaches cannot, as those are sentences, which follow no rename.
    """
    same_data = same_inputs(today.case, without_pins(run.case), target=False)
    return same_data and today.evaluation.formula == run.evaluation.formula and not today.evaluation.breaches


def today_against(today: Result, run: Result) -> Result:
    """Evaluate today's plan on the data of the run, so that the two compare fairly.

    Raises InputError if it does not fit those data.
    """
    return today if is_comparable(today, run) else evaluated_today(run.case, today.plan, run.evaluation.formula)


def proposed_today(dossier: Dossier) -> Plan:
    """Return the plan for the user to complete and confirm: the draft, with a suggestion for what it lacks.

    That is the latest run's policy, or without a run the cheapest per unit, and the numbers of testers that are pinned.
    """
    if dossier.today:
        return dossier.today.plan
    case, run, draft = dossier.content, dossier.latest, dossier.today_draft or Plan()
    components, locations = {row.id for row in case.components}, {row.id for row in case.locations}
    policy = run.decisions if run else _cheapest_policy(case)
    suggested = (row for row in policy if row.component in components and row.location in locations)
    pins = (pin for pin in case.pins if pin.resource and pin.quantity)
    pinned = (ResourceUnits(pin.resource, pin.location, pin.quantity) for pin in pins)
    return Plan(
        decisions=_overlaid(suggested, draft.decisions),
        stock=draft.stock,
        resources=_overlaid(pinned, draft.resources),
        not_lent=run.not_lent if run and not draft.decisions else draft.not_lent,
    )


def with_todays_stock(dossier: Dossier, stock: Iterable[Stock]) -> Plan | Result:
    """Put this stock in today's plan.

    A confirmed plan stays confirmed if it needs nothing more, and any other is a draft.
    """
    today = dossier.today
    plan = replace(today.plan if today else dossier.today_draft or Plan(), stock=tuple(stock))
    with contextlib.suppress(InputError):
        return evaluated_today(dossier.content, plan, dossier.request.evaluation) if today else plan
    return plan


def _cheapest_policy(case: Case) -> Iterator[Decision]:
    """Yield the decisions that are cheapest per unit. A case with errors has none."""
    from lorasp.optimise.lora.cheapest import cheapest_actions, decision_costs

    try:
        model, _ = checked_model(without_pins(case))
    except InputError:
        return
    actions, _ = cheapest_actions(model, decision_costs(model), model.usable)
    for component, row in zip(model.product.ids, actions.tolist(), strict=True):
        for location, action in zip(model.network.ids, row, strict=True):
            if action != UNDECIDED:
                yield Decision(component, location, ACTIONS[action])


def _overlaid(under: Iterable[Entry], over: Iterable[Entry]) -> tuple[Entry, ...]:
    """Lay entries over others, so that there is one for each item at each location."""
    return tuple({entry[:2]: entry for entry in (*under, *over)}.values())


def verdict(today: Result, run: Result | None, digits: Digits = plain_digits) -> str:
    """Say what today's plan costs, and what the run's plan and the frontier save on it."""
    currency, cost, availability = today.case.settings.currency, today.cost.total, today.availability or 0.0

    def against(other: float) -> str:
        amount = f"{short_money(abs(cost - other), currency, digits)} a year"
        amount += f" ({digits(100 * abs(1 - other / cost), 1)}%)" if cost else ""
        return f"saves {amount}" if other <= cost else f"costs {amount} more"

    reached = f"{percent(availability, digits)} {today.evaluation.measure}"
    sentences = [f"Today: {short_money(cost, currency, digits)} a year at {reached} availability."]
    if run is not None and run.method != "lora" and run.availability is not None:
        sentences.append(f"The run's plan {against(run.cost.total)} and gives {percent(run.availability, digits)}.")
        if as_good := [p.cost for p in run.frontier if p.availability >= availability and p.cost < cost]:
            sentences.append(f"At today's availability or better, the frontier {against(as_good[0])}.")
        if as_dear := [p.availability for p in run.frontier if p.cost <= cost and p.availability > availability]:
            sentences.append(f"Today's cost would buy {percent(as_dear[-1], digits)}.")
    return " ".join(sentences)


def breaches_table(evaluation: Evaluation) -> DataTable:
    rows = [(line,) for line in evaluation.breaches]
    return DataTable("Breaches", (Column("Where today's plan breaks the case's rules"),), rows)
