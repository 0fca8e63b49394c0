import math

import numpy as np
import pytest

from lorasp.model.lru_loss import lru_loss
from lorasp.model.records import POSITION, filled

TWO_UNITS = filled(POSITION, 1, removals=3.0, fitting=0.01, quantity=2.0, required=2)[0]


def loss_at(backorders, most_missing=1.0):
    """The group has a quarter of its shelf's demand."""
    return lru_loss(TWO_UNITS, 12.0, backorders, 0.0, most_missing, np.zeros(1), None)


def test_a_group_bears_its_share_of_the_backorders_and_its_own_fitting():
    assert math.exp(-loss_at(0.8)[0]) == pytest.approx((1 - (0.2 + 0.01) / 2) ** 2)


@pytest.mark.parametrize(("backorders", "most_missing"), [(0.0, 1.0), (5.0, 1.0), (7.1, 0.9), (30.0, 0.9)])
def test_the_slope_is_that_of_the_loss_also_where_it_goes_on_straight(backorders, most_missing):
    (loss, slope), (further, _) = (loss_at(backorders + step, most_missing) for step in (0.0, 1e-7))

    assert slope == pytest.approx((further - loss) / 1e-7, rel=1e-4)


def test_the_loss_is_endless_once_all_units_are_missing():
    assert loss_at(9.0)[0] == math.inf
