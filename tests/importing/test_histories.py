import datetime
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from lorasp import Case, Component, Deployment, Location, SystemType
from lorasp.case.problems import InputError
from lorasp.cli.main import main
from lorasp.files.documents import load_case
from lorasp.files.kinds import check_document
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import, read_history
from tests import reference
from tests.spreadsheets import column, doubts, imported, text_file, tried, warnings, workbook_file

CASE = Case(
    locations=(Location(id="depot"), *(Location(id=name, parent="depot", systems=5) for name in ("North", "South"))),
    components=(
        Component(id="pump", part_number="P-1", name="Pump"),
        Component(id="seal", part_number="S-1", parent="pump", mtbf_hours=9000),
        Component(id="leak", parent="pump", mode="failure", mtbf_hours=9000),
        Component(id="fan", part_number="F-1"),
        Component(id="lamp", part_number="L-1"),
        Component(id="second fan", part_number="F-1"),
    ),
)


@pytest.fixture
def read(tmp_path):
    def read(content, case=CASE, **choices):
        path = text_file(tmp_path, content) if isinstance(content, str) else workbook_file(tmp_path, *content)
        return preview_import(path, Choices(**choices), case, as_history=True)

    return read


def removals(preview):
    """Such as "pump 2019-12-01: 2"."""
    assert not preview.obstacles, list(map(str, preview.obstacles))
    history, sums = preview.imported.history, Counter()
    for removal in history.removals:
        sums[removal.component, history.periods[removal.period].start] += removal.quantity
    return [f"{name} {day}: {units:g}" for (name, day), units in sorted(sums.items())]


def counts(preview):
    account = preview.imported.account
    return {total.label: total.after for total in account.totals} | {k: len(v) for k, v in account.left_out.items()}


def asked(preview):
    return "\n".join(map(str, preview.obstacles))


MONTHS = ["fan 2020-01-01: 1.5", "pump 2019-11-01: 2", "pump 2020-02-01: 3"]
BODY = "\nP-1,2,0,0,3\nF-1,0,0,1.5,0"
MOMENTS = [datetime.datetime(*month, 1) for month in ((2019, 11), (2019, 12), (2020, 1), (2020, 2))]
MONTHLY = {
    "names": "Part,NOV19,DEC19,JAN20,FEB20" + BODY,
    "names with a dash": "Part,Nov-19,Dec-19,Jan-20,Feb-20" + BODY,
    "year first": "Part,2019-11,2019-12,2020-01,2020-02" + BODY,
    "year last": "Part,11/2019,12/2019,1/2020,2/2020" + BODY,
    "short years": "Part,11/19,12/19,01/20,02/20" + BODY,
    "compact": "Part,201911,201912,202001,202002" + BODY,
    "with a word": "Part,Demand 2019M11,Demand 2019M12,Demand 2020M01,Demand 2020M02" + BODY,
    "last days": "Part,30/11/2019,31/12/2019,31/01/2020,29/02/2020" + BODY,
    "first days": "Part,11/1/2019,12/1/2019,1/1/2020,2/1/2020" + BODY,
    "day numbers": "Part,43770,43800,43831,43862" + BODY,
    "real dates": [("Part", *MOMENTS), ("P-1", 2, None, None, "3"), ("F-1", None, None, 1.5)],
    "backwards, with totals": "Part,Feb 2020,Jan 2020,Dec 2019,Nov 2019,Total\nP-1,3,,-,2,5\nF-1,,1.5,,,1.5\n"
    "Total,3,1.5,0,2,6.5",
    "German": "Teil;Nov 19;Dez 19;Jan 20;Feb 20\nP-1;2;0;0;3\nF-1;0;0;1,5;0",
    "under a title and years": "Demand\n\n,2019,,2020,\nPart,Nov,Dec,Jan,Feb" + BODY,
    "under years beside the header": "Part,2019,2019,2020,2020\n,11,12,1,2" + BODY,
    "under three rows": "Part,Demand,,,\n,2019,,2020,\n,Nov,Dec,Jan,Feb" + BODY,
    "a financial year": ",FY 2019,,,\nPart,Nov,Dec,Jan,Feb" + BODY,
    "above the header": ",Nov-19,Dec-19,Jan-20,Feb-20\nPart,Qty,Qty,Qty,Qty" + BODY,
    "with the years' sums": "Part,Nov-19,Dec-19,2019,Jan-20,Feb-20,2020\nP-1,2,0,2,0,3,3\nF-1,0,0,0,1.5,0,1.5",
    "parts in columns": "Month,P-1,F-1\n2019-11,2,0\n2019-12,0,0\n2020-01,0,1.5\n2020-02,3,0\nPrice,70,80",
    "a row a month": "Part,Month,Demand\nP-1,2019-11,2\nP-1,2019-12,\nF-1,2020-01,1.5\nP-1,2020-02,3",
    "year and month apart": "Year,Month,Part,Qty\n2019,11,P-1,2\n2020,1,F-1,1.5\n2020,2,P-1,3",
}


@pytest.mark.parametrize("content", MONTHLY.values(), ids=MONTHLY)
def test_months_are_read_however_they_are_written(read, content):
    preview = read(content)

    assert removals(preview) == MONTHS and preview.is_settled and "not used" not in warnings(preview.imported)
    assert [period.days for period in preview.imported.history.periods] == [30, 31, 31, 29]


@pytest.mark.parametrize(
    "header",
    [
        ",2019,,2020,\nPart,Week 51,Week 52,Week 1,Week 2",
        "Part,2019-W51,2019-W52,2020-W01,2020-W02",
        "Part,201951,201952,202001,202002",
        "Part,2019-12-16,2019-12-23,2019-12-30,2020-01-06",
    ],
)
def test_weeks_are_those_of_the_calendar(read, header):
    preview = read(header + BODY)

    assert removals(preview) == ["fan 2019-12-30: 1.5", "pump 2019-12-16: 2", "pump 2020-01-06: 3"]
    assert preview.imported.history.days == 28


def test_years_with_two_digits_lie_in_the_past_and_a_table_covers_only_its_own_parts(read):
    preview = read("Part,NOV99,DEC99,JAN00,FEB00" + BODY)

    assert removals(preview)[1:] == ["pump 1999-11-01: 2", "pump 2000-02-01: 3"]
    assert preview.imported.history.components == ("pump", "fan", "second fan")


def test_the_user_can_say_what_it_means_that_an_lru_has_no_row(read):
    table, log = MONTHLY["names"], "Date,Part\n2024-01-01,P-1"

    assert "lamp" in read(table, answers={"absent": "none"}).imported.history.components
    assert read(log, answers={"absent": "unknown"}).imported.history.components == ("pump",)


def test_months_that_are_blank_in_a_table_of_noughts_are_still_to_come(read):
    preview = read("Part,Jan-19,Feb-19,Mar-19,Apr-19,May-19\nP-1,0,1,0,,")

    assert preview.imported.history.days == 90 and "2019-04-01 to 2019-05-31" in doubts(preview.imported)


def test_a_row_or_a_sheet_for_each_year_makes_one_history(read, tmp_path):
    rows = read("Part,Year,Jan,Feb,Mar\nP-1,2019,1,0,0\nP-1,2020,0,0,4")
    sheets = {
        "2019": [("Part", "Jan 2019", "Feb 2019", "Mar 2019"), ("P-1", 1, 0, 0)],
        "2020": [("Part", "Jan 2020", "Feb 2020", "Mar 2020"), ("P-1", 0, 0, 4)],
    }
    path = workbook_file(tmp_path, **sheets)

    together = preview_import(path, Choices(answers={"sheets": "together"}), CASE, as_history=True)

    assert removals(rows) == removals(together) == ["pump 2019-01-01: 1", "pump 2020-03-01: 4"]


@pytest.mark.parametrize("is_turned", [False, True])
def test_numbered_periods_are_asked_about_also_where_the_parts_are_numbered_too(read, is_turned):
    case = replace(CASE, components=tuple(Component(id=str(number)) for number in range(1, 21)))
    rows = [
        ["", *range(1, 15)],
        *([part, *(int(part == period + 1) for period in range(1, 15))] for part in range(1, 21)),
    ]
    rows = list(zip(*rows, strict=True)) if is_turned else rows

    assert "--answer period=week" in asked(read(rows, case))
    history = read(rows, case, answers={"period": "week"}, until="10").imported.history
    assert history.days == 70 and len(history.components) == 20
    assert [(removal.component, removal.period) for removal in history.removals] == [(str(n + 2), n) for n in range(10)]


def test_a_first_row_that_happens_to_count_up_is_no_row_of_months(read):
    assert removals(read("Part,2019,2020,2021\nP-1,1,2,3\nF-1,0,0,0")) == [
        f"pump {2018 + n}-01-01: {n}" for n in (1, 2, 3)
    ]


def test_months_without_a_year_go_on_after_december(read):
    history = read("Part,Nov,Dec,Jan,Feb" + BODY).imported.history

    assert [(removal.component, removal.period) for removal in history.removals] == [
        ("pump", 0),
        ("fan", 2),
        ("pump", 3),
    ]


LOG = """
    WO,Removed on,Installed on,Part no,Qty,Site,Finding
    1,2024-03-01,2020-01-01,P-1,2,North,Confirmed
    2,2024-03-04 14:00,2020-01-02,F-1,,Mars,No fault found
    3,yesterday,2020-01-03,F-1,1,North,Confirmed
    4,2024-03-05,2020-01-04,X-9,1,North,Confirmed
    5,2024-03-06,2020-01-05,S-1,1,North,Confirmed
    6,2024-03-07,2020-01-06,P-1,4,South,Confirmed
    7,2024-03-08,2020-01-07,P-1,-1,North,
    8,2024-03-09,2020-01-08,leak,1,depot,Confirmed
    9,2024-03-10,2020-01-09,L-1,-3,North,
"""


def test_a_list_of_removals_has_a_count_and_a_remedy_for_all_that_is_odd(read):
    preview = read(LOG)

    history = preview.imported.history
    assert history.removals == (
        ("pump", 0, 1, "North"),
        ("fan", 3, 1, None),
        ("pump", 6, 4, "South"),
        ("pump", 8, 1, None),
    )
    assert history.days == 10 and len(history.components) == 4
    assert counts(preview) == {
        **{"Days from 2024-03-01 to 2024-03-10": 10, "LRUs covered": 4, "Units that came off": 7, "Returns": 2},
        **{"an unknown part": 1, "a part that is no failing LRU": 1, "an unreadable date": 1},
        **{"Unreadable quantities": 1, "Rows with an unknown location": 2},
    }
    told = warnings(preview.imported)
    assert all(
        words in told for words in ("!B4", "'yesterday'", "'X-9'", "'Mars'", "3 have no earlier", "'No fault found'")
    )
    assert all(warning.remedy for warning in preview.imported.warnings)


def test_from_and_until_both_count_and_widen_a_list_with_dates(read):
    inner, outer = read(LOG, since="2024-03-04", until="7 Mar 2024"), read(LOG, until="2024-03")

    assert removals(inner) == ["fan 2024-03-04: 1", "pump 2024-03-07: 4"] and inner.imported.history.days == 4
    assert outer.imported.history.days == 31
    assert removals(read(MONTHLY["names"], since="2019-12", until="JAN20")) == MONTHS[:1]
    assert "names no day" in asked(read(LOG, until="3/4/2024")) and "2019-11-01" in asked(
        read(MONTHLY["names"], since="2030")
    )


@pytest.mark.parametrize(
    "day",
    ["2024-03-25T14:00:00Z", "25.03.24", "3/25/2024 2:00 PM", "25-MAR-24", "March 25, 2024", "20240325", "45376.6"],
)
def test_a_day_is_read_however_it_is_written(read, day):
    assert removals(read(f'Part,Date\nP-1,"{day}"')) == ["pump 2024-03-25: 1"]


def test_dates_that_read_in_two_ways_are_asked_about(read):
    text = "Date,Part\n03/04/2024,P-1\n05/04/2024,P-1"

    assert "--answer dates=mdy" in asked(read(text))
    assert removals(read(text, answers={"dates": "mdy"})) == ["pump 2024-03-04: 1", "pump 2024-05-04: 1"]
    assert removals(read(text + "\n13/04/2024,F-1"))[1] == "pump 2024-04-03: 1"
    assert "two ways" in asked(read(text + "\n13/04/2024,F-1\n04/14/2024,F-1"))


def test_dates_that_a_spreadsheet_has_half_converted_are_asked_about(read):
    rows = [("Date", "Part"), (datetime.datetime(2024, 3, 4), "P-1"), (datetime.datetime(2024, 9, 4), "P-1")]
    rows += [("13/04/2024", "F-1")]

    assert "--answer swapped=yes" in asked(read(rows))
    assert removals(read(rows, answers={"swapped": "yes"}))[1:] == ["pump 2024-04-03: 1", "pump 2024-04-09: 1"]


def test_a_missing_month_or_a_long_silence_is_a_gap_unless_the_user_knows_better(read):
    table = "Part,2019-10,2019-11,Dcember,2020-01\nP-1,1,2,3,4"
    days = [date(2024, 1, 1) + timedelta(day) for day in (*range(0, 60, 2), *range(160, 220, 2))]
    log = "Date,Part\n" + "\n".join(f"{day},P-1" for day in days)

    assert [read(text).imported.history.days for text in (table, log)] == [92, 118]
    assert [read(text, answers={"gaps": "none"}).imported.history.days for text in (table, log)] == [123, 219]
    assert counts(read(log))["Gaps"] == 1 and "2024-02-29 to 2024-06-08" in doubts(read(log).imported)
    assert "'Dcember'" in warnings(read(table).imported)
    assert read("Date,Part\n2024-01-01,P-1\n2024-01-20,P-1\n2024-12-30,P-1").imported.history.days == 365


def test_a_ledger_is_asked_about(read):
    kinds = "Date,Part,Type,Qty\n2024-01-01,P-1,Issue,5\n2024-01-02,P-1,Receipt,50\n2024-01-03,P-1,Return,2"
    signs = "Date,Part,Qty\n2024-01-01,P-1,-5\n2024-01-02,F-1,-1\n2024-01-03,P-1,2"

    assert "--subtract Type=Return" in asked(read(kinds)) and "--answer negative=issues" in asked(read(signs))
    assert removals(read(kinds, where={"Type": ("Issue",)}, subtract={"Type": ("Return",)})) == ["pump 2024-01-01: 3"]
    assert removals(read(signs, answers={"negative": "issues"})) == ["fan 2024-01-02: 1", "pump 2024-01-01: 3"]
    assert "'Receipt'" in asked(read(kinds, subtract={"Type": ("Return",)}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,Jan-19,Feb-19,Mar-19,Jan-19,Feb-19,Mar-19\nP-1,1,2,3,10,20,30", "--answer twice=first"),
        ("Part,Figure,Jan-19,Feb-19,Mar-19\nP-1,Count,1,2,3\nP-1,Value,10,20,30", "--where Figure="),
        ("Part,Opened,Closed\nP-1,2024-01-01,2024-02-01", "--column date="),
        ("Part,Date,Zahl\nP-1,2024-01-01,7\nP-1,2024-01-02,2", "--column removed=Zahl"),
        ("Part,Failures,Hours\nP-1,3,900", "no history"),
    ],
)
def test_what_could_give_a_wrong_number_is_asked(read, text, words):
    assert words in asked(read(text))


def test_a_table_with_failures_and_running_time_stays_field_data_unless_dates_are_asked_for(tmp_path):
    case = load_case(reference.CASES / "tiny.lorasp")
    case = replace(case, settings=replace(case.settings, mtbf_error_factor=2))
    lru = case.components[0].id
    path = text_file(
        tmp_path, f"Part,Month,Failures,Hours\n{lru},2025-01,1,900\n{lru},2025-02,0,700\n{lru},2025-03,2,800"
    )

    totals, dated = (preview_import(path, Choices(since=since), case, as_field_data=True) for since in (None, "2025"))

    assert totals.imported.history is None and counts(totals)["Running time (hours)"] == 2400
    assert counts(dated)["Units that came off"] == 3 and dated.document != case
    sheets = {"Log": [("Date", "Part"), ("2025-01-31", lru)], "Sums": [("Part", "Failures", "Hours"), (lru, 3, 900)]}
    path = workbook_file(tmp_path, **sheets)
    ways = ("as_field_data", "as_history")
    assert [preview_import(path, Choices(), case, **{way: True}).sheet for way in ways] == ["Sums", "Log"]


STORE = [
    ("Ref", "Description", "Lead time (months)", "Price (£)", *(f"2020-{month:02}" for month in range(1, 13))),
    (1, "TAP", 6, 2.5, *[0, 4, 0] * 4),
    (2, "TAP", 3, 0, *[1, 0, 0] * 4),
    (3, "DIE", 0, 7, *[0, 0, 1] * 4),
    (4, "SAW", -1, 7, *[0, 0, 1] * 4),
]


def test_a_list_with_its_history_becomes_a_store_that_can_be_planned(tmp_path, capsys):
    path, output = str(workbook_file(tmp_path, *STORE)), str(tmp_path / "store.lorasp")
    values = ["--default", "criticality=0", "--default", "min_fill_rate=95%"]

    assert main(["import", path, "-o", output, "--store", "200", "--no-repair", *values]) == 0

    case = load_case(output)
    assert "Not imported, no price (1): row 3." in capsys.readouterr().out
    usual = {"criticality": 0, "min_fill_rate": 0.95}
    assert case.components == (
        Component(id="1", name="TAP", purchase_days=182.5, price=2.5, **usual),
        Component(id="3", name="DIE", purchase_days=0, price=7, **usual),
    )
    assert [(row.systems, row.parent) for row in case.locations] == [(200, None)]
    assert [(row.component, row.action, row.allowed) for row in case.options] == [(n, "repair", False) for n in "13"]
    assert sum(removal.quantity for removal in read_history(path, case).removals) == 20
    fitted = preview_import(path, Choices(), case, as_field_data=True).document
    assert not [problem for problem in check_document(fitted) if problem.is_error]
    with pytest.raises(InputError):
        read_history(path, CASE)


def test_without_a_store_the_months_stay_own_columns_and_no_row_is_left_out(tmp_path):
    outcome = imported(workbook_file(tmp_path, *STORE))

    assert column(outcome.case, "id") == ["1", "2", "3", "4"] and outcome.case.components[0].extra["2020-02"] == 4
    assert "--answer periods=history" in doubts(outcome)
    assert "network already" in asked(tried(workbook_file(tmp_path, *STORE), CASE, store=5, add_unmatched=True))


def test_parts_in_columns_can_be_imported_too(tmp_path):
    rows = list(
        zip(*(("Month", *STORE[0][4:], "Price"), *((f"A{row[0]}", *row[4:], 5) for row in STORE[1:])), strict=True)
    )

    case = imported(workbook_file(tmp_path, *rows), store=1).case

    assert (column(case, "id"), column(case, "price")) == (["A1", "A2", "A3", "A4"], [5] * 4)


def test_periods_that_may_count_back_from_today_are_asked_about(read):
    table = "Part," + ",".join(f"M-{n}" for n in range(12, 0, -1)) + "\nP-1,5" + ",0" * 10 + ",2\nF-1" + ",0" * 12

    assert "back from today" in asked(read(table))
    assert removals(read(table, answers={"counting": "back"})) == ["pump 2001-01-01: 5", "pump 2001-12-01: 2"]
    assert removals(read(table, answers={"counting": "on"})) == ["pump 2001-01-01: 2", "pump 2001-12-01: 5"]


def test_blanks_among_written_zeros_are_counted_and_told(read):
    preview = read("Part,2019-11,2019-12,2020-01,2020-02\nP-1,2,0,0,0\nF-1,,,1,0\nL-1,0,0,0,0")

    assert counts(preview)["Rows with gaps"] == 1 and "some rows have blanks (1)" in str(warnings(preview.imported))


def test_a_location_whose_deployment_has_no_systems_is_no_place_of_removal(read):
    case = replace(
        CASE,
        system_types=[SystemType(id="Mk1")],
        deployments=[Deployment(location="depot", system_type="Mk1", systems=0)],
    )

    preview = read("Part,Date,Location\nP-1,2024-01-15,North\nP-1,2024-01-20,depot", case)

    assert [removal.location for removal in preview.imported.history.removals] == ["North", None]
    assert "name no location that has systems (1): 'depot'" in warnings(preview.imported)


def test_a_blank_month_is_a_gap_where_zeros_are_written_however_few_they_are(read):
    with_zeros = read("Part,2019-11,2019-12,2020-01,2020-02\nP-1,2,0,,4\nF-1,0,0,,1\nL-1,5,0,,2")
    with_blanks = read("Part,2019-11,2019-12,2020-01,2020-02\nP-1,2,0,,4\nF-1,,,,1\nL-1,5,,,2")

    assert [period.start.month for period in with_zeros.imported.history.periods] == [11, 12, 2]
    assert "nothing from 2020-01-01 to 2020-01-31" in with_zeros.imported.questions[0].message
    assert len(with_blanks.imported.history.periods) == 4
