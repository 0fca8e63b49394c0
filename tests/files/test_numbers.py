import pytest

from lorasp.case.tables import SCHEMA
from lorasp.files.field_text import parse_field
from lorasp.files.numbers import AmbiguousNumberError, NumberError, decimal_mark_of, parse_amount


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        *(("1,5", 1.5, ""), ("0,125", 0.125, ""), ("1234.567", 1234.567, ""), ("1,234,567", 1234567, "")),
        *(("$2,000.00", 2000, "$"), ("2.000,00 €", 2000, "€"), ("EUR 1.000,-", 1000, "EUR"), ("(40)", -40, "")),
        *(("1\xa0234,5", 1234.5, ""), ("1'000.5", 1000.5, ""), ("1,00,000", 100000, ""), ("１２", 12, "")),
        *(("1.250E+03", 1250, ""), ("−3", -3, ""), ("20 %", 20, "%"), ("500mL", 500, "mL"), (".5", 0.5, "")),
    ],
)
@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_a_number_with_one_reading_needs_no_decimal_mark(text, value, unit, decimal):
    assert parse_amount(text, decimal) == (value, unit)


def test_three_digits_after_one_mark_are_ambiguous_until_the_mark_is_known():
    with pytest.raises(AmbiguousNumberError, match=r"can mean 1250 or 1\.25"):
        parse_amount("1,250")
    assert [parse_amount("1,250", mark).value for mark in ".,"] == [1250, 1.25]
    assert [decimal_mark_of(texts) for texts in (["1,250"], ["1,250", "0.5"], ["1,5", "0.5"])] == [None, ".", None]


@pytest.mark.parametrize(
    "text", ["REF", "1.2.3", "1,23,4", "5-10", "2024-01-31", "12:30", "1e999", "10³", "1 2", "inf"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(NumberError):
        parse_amount(text)


def test_typed_text_takes_units_that_suit_the_field():
    field = SCHEMA.table("components").field

    assert parse_field(field("repair_days"), "3 weeks") == 21
    assert parse_field(field("scrap_rate"), "7%") == parse_field(field("scrap_rate"), "7", bare_percent=True) == 0.07
    assert (parse_field(field("never_fails"), "Ja"), parse_field(field("price"), "n/a")) == (True, None)
    with pytest.raises(NumberError, match="does not suit Price"):
        parse_field(field("price"), "3 weeks")


@pytest.mark.parametrize(
    ("table", "name", "text", "value"),
    [
        ("resources", "cost_per_year", "12 NOK/YEAR", 12),
        ("resources", "cost_per_year", "12 k€ per jaar", 12_000),
        ("resources", "cost_per_year", "12 EUR / yr", 12),
        ("resources", "hours_per_year", "1500 hours/year", 1500),
        ("cost_factors", "labour_rate", "75 EUR/hour", 75),
        ("resources", "cost_per_year", "12 EUR/month", None),
        ("resources", "hours_per_year", "8 hours per day", None),
        ("cost_factors", "labour_rate", "75 EUR/year", None),
        ("components", "price", "12 EUR/year", None),
    ],
)
def test_a_rate_takes_any_spelling_of_its_own_period_and_no_other_period(table, name, text, value):
    field = SCHEMA.table(table).field(name)

    if value is None:
        with pytest.raises(NumberError, match="does not suit"):
            parse_field(field, text)
    else:
        assert parse_field(field, text) == value
