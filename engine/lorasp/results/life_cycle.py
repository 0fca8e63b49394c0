"""The life-cycle cost of several plans, by category."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

from lorasp.case.cost_factors import present_value_factor
from lorasp.case.tables import Case
from lorasp.results.columns import COST_KINDS, SUM_OF_KINDS, availability_column
from lorasp.results.data_tables import Column, DataTable, money, without_blank_columns
from lorasp.results.evaluation import Evaluation, cash_for
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import Digits, counted, plain_digits, short_money
from lorasp.results.result import TODAY, Stage
from lorasp.results.wording import measure_of


def life_in_words(case: Case, digits: Digits = plain_digits) -> str:
    """Describe the programme's life, as in "25 years at a discount rate of 3.5%"."""
    years, rate = case.settings.filled("life_years"), case.settings.filled("discount_rate")
    discounting = f"at a discount rate of {digits(100 * rate, 2 if round(1000 * rate, 6) % 1 else 1)}%"
    return f"{digits(years, 1 if years % 1 else 0)} years {discounting if rate else 'without discounting'}"


def life_cycle_table(case: Case, plans: Sequence[Stage]) -> DataTable:
    """Tabulate the life-cycle cost of each plan. The table has no rows unless the case gives a life."""
    currency, years = case.settings.currency, case.settings.life_years
    if years is None:
        return DataTable("Life-cycle cost", (), [])
    factor = present_value_factor(years, case.settings.filled("discount_rate"))
    today = next((plan.cost for plan in plans if plan.method == TODAY), None)
    columns = (
        *(Column("Plan"), *(money(kind, currency) for kind in COST_KINDS)),
        money("Total", currency, formula=SUM_OF_KINDS, help=meaning("life-cycle cost")),
        money("Saving over today", currency),
        availability_column(measure_of(case)),
    )
    rows = [
        (
            *(name, *(factor * amount for amount in (*astuple(cost), cost.total))),
            *(None if today in (None, cost) else today and factor * (today.total - cost.total), reached),
        )
        for name, cost, reached in plans
    ]
    note = (
        f"At present value, over {life_in_words(case)}. The costs of holding and of resources are yearly equivalents "
        "of their purchase, so the cash for those is not to be added."
    )
    return without_blank_columns(DataTable("Life-cycle cost", columns, rows, note))


def cash_in_words(case: Case, evaluation: Evaluation, digits: Digits = plain_digits) -> str:
    """Say what cash the plan takes at the start. Equipment has a price only if its cost calculator was given one."""
    currency, bought = case.settings.currency, sum(row.buy for row in evaluation.purchases)
    cash, prices = cash_for(evaluation.purchases), {row.resource: row.purchase_price for row in case.cost_factors}
    words = f"The plan buys {counted(bought, 'spare', digits=digits) if bought else 'no spares'}"
    words += f" for {short_money(cash, currency, digits)}." if cash else "."
    amounts = [(prices.get(row.resource) or 0) * row.quantity * row.copies for row in evaluation.resources]
    if amounts and all(amounts):
        words += f" Its support equipment costs {short_money(sum(amounts), currency, digits)} new."
    return words
