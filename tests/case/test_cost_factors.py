import pytest

from lorasp.case.cost_factors import HOLDING_RATE, REPAIR_COST, RESOURCE_COST
from lorasp.case.problems import InputError
from tests.case.editing.sample import PUMPS


def test_without_interest_a_resource_costs_its_depreciation_risk_and_running_costs():
    inputs = {"purchase_price": 100_000, "residual_value": 20_000, "life_years": 10, "risk_rate": 0.01}

    assert RESOURCE_COST.total({**inputs, "operating_cost_per_year": 300, "maintenance_cost_per_year": 200}) == 9500


def test_the_yearly_cost_and_the_residual_value_pay_back_the_price_with_interest():
    inputs = {"purchase_price": 100_000, "residual_value": 20_000, "life_years": 10, "cost_of_capital": 0.08}
    owed = 100_000
    for _ in range(10):
        owed = owed * 1.08 - RESOURCE_COST.total(inputs)

    assert owed == pytest.approx(20_000)


def test_the_holding_rate_adds_up_its_shares_and_any_write_off():
    shares = {"cost_of_capital": 0.08, "risk_rate": 0.02, "storage_rate": 0.05}

    assert HOLDING_RATE.total(shares) == 0.15
    assert HOLDING_RATE.total({"life_years": 20, "residual_share": 0.2, "risk_rate": 0.02}) == 0.06


def test_the_outcome_is_entered_and_the_inputs_are_kept():
    inputs = {"labour_hours": 3, "labour_rate": 80, "materials_cost": 12.5}
    case = REPAIR_COST.apply(PUMPS, [1, 3], inputs)

    assert [row.repair_cost for row in case.components] == [100, 252.5, 100, 252.5]
    assert REPAIR_COST.kept_inputs(case, 1) == REPAIR_COST.kept_inputs(case, 3) == inputs
    assert len(case.cost_factors) == 2


@pytest.mark.parametrize(
    "inputs",
    [
        {"purchase_price": 1},
        {"purchase_price": 1, "life_years": 0},
        {"purchase_price": 1, "life_years": 1e-300},
        {"purchase_price": 1, "life_years": 1, "residual_value": 2},
    ],
)
def test_inputs_that_make_no_sense_are_refused(inputs):
    with pytest.raises(InputError):
        RESOURCE_COST.total(inputs)
