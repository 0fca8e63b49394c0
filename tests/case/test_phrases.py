import pytest

from lorasp.case.phrases import figure, first_lines, in_a_series, percentage, quoted
from lorasp.case.tables import Case, Component, Settings
from lorasp.model.checks import check_case


@pytest.mark.parametrize(
    ("value", "against", "figures", "text"),
    [
        (10**9 + 1, (10**9,), 3, "1,000,000,001"),
        (1234.56, (), 3, "1,235"),
        (0.1 + 0.2, (), 12, "0.3"),
        (-0.000012, (), 12, "-0.000012"),
        (100.0, (), 2, "100"),
        (0, (0,), 3, "0"),
        (14.0004, (14,), 3, "14.0004"),
        (13.996, (None, 14), 3, "13.996"),
        (2.548, (2.549,), 3, "2.548"),
        (1e-30, (0,), 3, "1e-30"),
        (float("inf"), (), 3, "inf"),
    ],
)
def test_a_figure_stays_on_its_side_of_a_limit(value, against, figures, text):
    assert figure(value, *against, figures=figures) == text


def test_only_all_reads_as_100_percent():
    shares = (1, 0.9996, 1.0004, 0.07, 0.123)
    assert [percentage(share, 0.07, figures=2) for share in shares] == ["100%", "99.96%", "100.04%", "7%", "12%"]


def test_lists_count_what_they_leave_out():
    assert [in_a_series("abc", most) for most in (None, 3, 1)] == ["a, b and c", "a, b and c", "a and 2 more"]
    assert quoted(map(str, range(1002)), 2) == "'0', '1' and 1,000 more"
    assert first_lines("abc", 1, "rows") == ["a", "And 2 more rows."]
    assert first_lines("abc", 3) == ["a", "b", "c"]


def test_a_value_out_of_range_is_written_as_its_limit_is():
    case = Case(settings=Settings(target_availability=1.5), components=[Component(id="a", owned=10**9 + 1)])
    assert [f"{one.message} {one.remedy}" for one in check_case(case) if "range" in one.message] == [
        "150% is out of range. Enter a number that is above 0% and below 100%.",
        "1,000,000,001 is out of range. Enter a number that is at least 0 and at most 1,000,000,000.",
    ]
