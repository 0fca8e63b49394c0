import datetime

import pytest

from lorasp.files.grids.dates import is_date, possible_days, sort_keys


@pytest.mark.parametrize(
    "rising",
    [
        ("2024-12-31", "2025-01-01 08:00", "2025-01-01T17:30:00Z"),
        ("31.12.2024", "02.01.2025", "01.02.2025"),
        ("12/31/2024", "1/2/25 11:00 AM", "1/2/25 1:00 PM"),
        ("31-Dec-2024", "January 2, 2025", "3 März 2025"),
        ("Dec 2024", "2025-01", "2/2025"),
        ("Q4 2024", "Q1 2025", "2025 Q2"),
        ("20241231", "45658", "2026"),
        ("Feb", "Apr", "Dec"),
        ("9", "10", "11.5"),
        ("2024-W52", "2025-W01", "2025-W13"),
    ],
)
def test_labels_are_put_in_order_of_time(rising):
    ways = sort_keys(rising).values()

    assert ways and all(keys[rising[0]] < keys[rising[1]] < keys[rising[2]] for keys in ways)


def test_day_and_month_may_stand_either_way_and_words_have_no_order():
    assert list(sort_keys(["01/02/2025", "03/02/2025"])) == ["dmy", "mdy"]
    assert sort_keys(["2025-01-01", "soon"]) == {}
    assert possible_days("01/02/2025") == {datetime.date(2025, 2, 1), datetime.date(2025, 1, 2)}


@pytest.mark.parametrize("text", ["2025", "A-1-20", "Marker", "1.5", "May Street 3", "10-20-30-40"])
def test_codes_and_numbers_are_not_taken_for_dates(text):
    assert not is_date(text)
