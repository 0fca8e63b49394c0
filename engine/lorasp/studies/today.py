"""Today's plan: what the user does now, set against a run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lorasp.case.plan import Decision, Plan, Stock
from lorasp.case.tables import ACTIONS, Case
from lorasp.model.axes import UNDECIDED
from lorasp.model.checks import checked_model
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.evaluation import Evaluation
from lorasp.results.result import Result
from lorasp.results.wording import Digits, percent, plain_digits, short_money
from lorasp.studies.dossier import Dossier, same_inputs
from lorasp.studies.pinning import without_pins

METHOD = "today"
BORROWED_POLICY = "Its repair policy is the optimiser's until you enter your own."


def evaluated_today(case: Case, plan: Plan, formula: str = "vari-metric") -> Result:
    """Breaches of the exclusions are listed, not refused. Today does not pay for a resource that a what-if pins."""
    from lorasp.model.evaluation import evaluate_plan

    case = without_pins(case)
    evaluation = evaluate_plan(case, plan, formula, lenient=True)
    # Also for the parts that have no stock to lend yet, since a stock list may follow.
    evaluation = replace(evaluation, plan=replace(evaluation.plan, not_lent=plan.not_lent))
    return Result(case=case, method=METHOD, status="finished", target=case.target, evaluation=evaluation)


def is_comparable(today: Result, run: Result) -> bool:
    """Whether it can stand beside the run as it is. Breaches are sentences, which follow no rename."""
    same_data = same_inputs(today.case, without_pins(run.case), target=False)
    return same_data and today.evaluation.formula == run.evaluation.formula and not today.evaluation.breaches


def today_against(today: Result, run: Result) -> Result:
    """On the data of the run, so that the two compare fairly. Raises InputError if it does not fit them."""
    if is_comparable(today, run):
        return today
    return replace(evaluated_today(run.case, today.plan, run.evaluation.formula), warnings=today.warnings)


def with_todays_stock(dossier: Dossier, stock: Iterable[Stock]) -> Dossier:
    """Today's plan with this stock. Decisions that it lacks are the latest run's, or else the cheapest per unit.

    Raises InputError if the case has errors.
    """
    from lorasp.optimise.lora.cheapest import cheapest_actions, decision_costs

    case, known = without_pins(dossier.content), dossier.today or dossier.latest
    model, _ = checked_model(case)
    actions, _ = cheapest_actions(model, decision_costs(model), model.usable)
    cheapest = (
        Decision(component, location, ACTIONS[action])
        for component, row in zip(model.product.ids, actions.tolist(), strict=True)
        for location, action in zip(model.network.ids, row, strict=True)
        if action != UNDECIDED
    )
    ids = ({row.id for row in case.components}, model.network.index)
    entered = (row for row in (known.decisions if known else ()) if row.component in ids[0] and row.location in ids[1])
    decisions = tuple({row[:2]: row for row in (*cheapest, *entered)}.values())
    plan = replace(dossier.today.plan if dossier.today else Plan(), decisions=decisions, stock=tuple(stock))
    warnings = dossier.today.warnings if dossier.today else (BORROWED_POLICY,)
    return replace(dossier, today=replace(evaluated_today(case, plan, dossier.request.evaluation), warnings=warnings))


def verdict(today: Result, run: Result | None, digits: Digits = plain_digits) -> str:
    """What today's plan costs, and what the run's plan and the frontier save on it."""
    currency, cost, availability = today.case.settings.currency, today.cost.total, today.availability or 0.0

    def against(other: float) -> str:
        amount = f"{short_money(abs(cost - other), currency, digits)} a year"
        amount += f" ({digits(100 * abs(1 - other / cost), 1)}%)" if cost else ""
        return f"saves {amount}" if other <= cost else f"costs {amount} more"

    reached = f"{percent(availability, digits)} {today.evaluation.measure}"
    sentences = [f"Today: {short_money(cost, currency, digits)} a year at {reached} availability.", *today.warnings]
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
