"""The cost calculators: from the factors of Basten et al. (2011), section 6.2, to the costs that the model uses."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

from lorasp.case.editing.cells import Values, set_by_key, set_column
from lorasp.case.field_checks import check_range
from lorasp.case.fields import LARGEST_NUMBER, fields_of
from lorasp.case.problems import refusal
from lorasp.case.tables import Case, CostFactors


def present_value_factor(years: float, rate: float) -> float:
    """Return what 1 a year for so many years is worth now."""
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


def _owning(price: float, residual: float, factors: CostFactors) -> dict[str, float]:
    """Return depreciation, capital and risk.

    The first two are the equivalent annual cost (P - R) i / (1 - (1 + i)^-n) + R i.
    """
    life, interest = factors.life_years, factors.filled("cost_of_capital")
    if life is None:
        depreciation, capital = 0.0, price * interest
    else:
        depreciation = (price - residual) / life
        factor = present_value_factor(life, interest)
        capital = (price - residual) / factor + residual * interest - depreciation if factor else 0.0
    return {"Depreciation": depreciation, "Cost of capital": capital, "Risk": price * factors.filled("risk_rate")}


def _resource_terms(factors: CostFactors) -> dict[str, float]:
    price, residual = factors.filled("purchase_price"), factors.filled("residual_value")
    if price and factors.life_years is None:
        raise refusal("The life is blank.", "Enter the years over which the price is written off.")
    if residual > price:
        raise refusal("The residual value is above the purchase price.", "Lower it.")
    return {
        **_owning(price, residual, factors),
        "Operating": factors.filled("operating_cost_per_year"),
        "Maintenance": factors.filled("maintenance_cost_per_year"),
    }


def _holding_terms(factors: CostFactors) -> dict[str, float]:
    if factors.residual_share is not None and factors.life_years is None:
        raise refusal("A residual share needs a life.", "Enter the life, or clear the share.")
    return {**_owning(1.0, factors.filled("residual_share"), factors), "Storage": factors.filled("storage_rate")}


def _repair_terms(factors: CostFactors) -> dict[str, float]:
    return {
        "Labour": factors.filled("labour_hours") * factors.filled("labour_rate"),
        "Materials": factors.filled("materials_cost"),
    }


@dataclass(frozen=True, slots=True)
class Calculator:
    """Works out one field of one table from some of the cost factors."""

    table: str
    attribute: str
    inputs: tuple[str, ...]
    _terms: Callable[[CostFactors], dict[str, float]]

    def terms(self, inputs: Values) -> dict[str, float]:
        """Return the named parts of the cost. Raises InputError if the inputs make no sense."""
        for attribute, value in inputs.items():
            check_range(fields_of(CostFactors)[attribute], value)
        terms = self._terms(CostFactors(**inputs))
        if not sum(terms.values()) <= LARGEST_NUMBER:
            raise refusal("The outcome is too large to calculate with.", "Check the values and their units.")
        return terms

    def total(self, inputs: Values) -> float:
        # Twelve digits keep 8% + 2% + 5% from becoming 15.000000000000002%.
        return float(f"{sum(self.terms(inputs).values()):.12g}")

    def kept_inputs(self, case: Case, index: int) -> dict[str, float | None]:
        """Return what the calculator was last given for this row."""
        key = self._key(case, index)
        kept = next((row for row in case.cost_factors if (row.resource, row.component) == key), CostFactors())
        return {attribute: getattr(kept, attribute) for attribute in self.inputs}

    def apply(self, case: Case, indexes: Collection[int], inputs: Values) -> Case:
        """Enter the outcome in these rows, and keep the inputs with the case."""
        case = set_column(case, self.table, indexes, self.attribute, self.total(inputs))
        return set_by_key(case, "cost_factors", {self._key(case, index): inputs for index in indexes})

    def _key(self, case: Case, index: int) -> tuple[str | None, str | None]:
        return (
            case.resources[index].id if self.table == "resources" else None,
            case.components[index].id if self.table == "components" else None,
        )


RESOURCE_COST = Calculator(
    "resources",
    "cost_per_year",
    (
        *("purchase_price", "life_years", "residual_value", "cost_of_capital", "risk_rate"),
        *("operating_cost_per_year", "maintenance_cost_per_year"),
    ),
    _resource_terms,
)
HOLDING_RATE = Calculator(
    "settings",
    "holding_rate",
    ("cost_of_capital", "risk_rate", "storage_rate", "life_years", "residual_share"),
    _holding_terms,
)
REPAIR_COST = Calculator("components", "repair_cost", ("labour_hours", "labour_rate", "materials_cost"), _repair_terms)
