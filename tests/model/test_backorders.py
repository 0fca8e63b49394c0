import numpy as np
import pytest
from scipy import stats

from lorasp.model.backorders import backorder_variance, backorders, share_of, shortfall, uncertainty_excess


def test_without_spares_every_unit_in_repair_is_a_backorder():
    assert backorders(2.0, 3.0, 0) == (2.0, 3.0)


@pytest.mark.parametrize("mean", [1e-4, 0.3, 7.0, 480.0, 760.0, 25_000.0])
@pytest.mark.parametrize("ratio", [1.0, 1.001, 1.7, 12.0])
def test_backorders_equal_the_sums_over_scipys_distributions(mean, ratio):
    pipeline = stats.poisson(mean) if ratio == 1 else stats.nbinom(mean / (ratio - 1), 1 / ratio)
    spread = (mean * ratio) ** 0.5
    units = np.arange(int(mean + 14 * spread + 60 * ratio))
    chances = pipeline.pmf(units)

    for stock in {max(1, int(mean + steps * spread)) for steps in (-12, -8, -2, 0, 1, 3, 6)} | {2, 5}:
        short = np.maximum(units - stock, 0)
        first = chances @ short
        expected = (first, chances @ (short - first) ** 2)
        assert backorders(mean, mean * ratio, stock) == pytest.approx(expected, rel=2e-6)
        tail, at_stock = shortfall(mean, mean * ratio, stock)[2:]
        assert (tail, at_stock) == pytest.approx((pipeline.sf(stock), chances[stock]), rel=2e-6)


def test_an_empty_pipeline_is_never_short():
    assert [shortfall(0.0, 0.0, stock) for stock in (0, 1)] == [(0, 0, 0, 1), (0, 0, 0, 0)]


def test_backorders_never_vary_less_than_a_poisson_number():
    assert [backorder_variance(3.0, second) for second in (10.0, 14.0)] == [3, 5]


def test_a_share_of_a_negative_binomial_is_one_with_the_same_shape():
    assert share_of(0.25, 6.0, 6 + 6**2 / 3, 1.0) == pytest.approx((1.5, 1.5 + 1.5**2 / 3))


def test_a_gamma_distributed_rate_widens_a_pipeline_as_a_whole():
    variance, own, passed_on = 0.25, 5.0, 3.0
    whole = stats.nbinom(1 / variance, 1 / (1 + variance * 8))

    assert 8 + variance * passed_on**2 + uncertainty_excess(variance, own, 8.0) == pytest.approx(whole.var())
