"""Several rows for one figure: what is added, what is chosen, what is asked, and the account of it."""

import random
from dataclasses import replace

import pytest

from lorasp import Case, Component, Location, Stock
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import
from tests.spreadsheets import column, doubts, imported, obstacles, shape, text_file, tried, warnings, workbook_file

CASE = Case(
    locations=(Location(id="Hub"), Location(id="East", parent="Hub", systems=1)),
    components=(
        Component(id="Gear", part_number="G-1", price=100, owned=2),
        Component(id="Lamp", part_number="L-2", price=10),
    ),
)

# A list, and the spares of the two parts that it gives without a question.
PLAIN = {
    "bins": ("PN,Site,Bin,On hand\nG-1,Hub,A1,2\nG-1,Hub,B7,2\nL-2,East,A1,1", [4, 1]),
    "line numbers": ("Line,PN,Site,Qty\n1,G-1,Hub,2\n2,G-1,Hub,3", [5, None]),
    "bins without places": ("PN,Bin,On hand\nG-1,A1,2\nG-1,B7,2", [4, None]),
    "shelves of a location": ("PN,Store,Qty\nG-1,Hub/Shelf 1,2\nG-1,Hub > Cage,1\nL-2,East rack 4,5", [3, 5]),
    "lots": ("PN,Lot,Expiry date,On hand\nG-1,X1,2031-01-05,2\nG-1,X2,2032-03-01,1", [3, None]),
    "a count date for each place": ("PN,Site,Counted,Qty\nG-1,Hub,2025-01-05,2\nG-1,East,2025-01-09,1", [3, None]),
    "different costs": ("PN,Site,On hand,Unit cost\nG-1,Hub,3,100\nG-1,East,2,120", [5, None]),
    "values": ("PN,Site,On hand,Stock value\nG-1,Hub,3,300\nG-1,East,2,240", [5, None]),
    "other counts": ("PN,Site,On hand,Reserved,Min\nG-1,Hub,3,2,4\nG-1,East,2,0,6", [5, None]),
    "totals without a place": ("PN,Site,Qty\nG-1,Hub,3\nG-1,East,1\nG-1,,4\nL-2,Hub,2\nL-2,,2", [4, 2]),
    "totals by that name": ("PN,Site,Qty\nG-1,Hub,3\nG-1,Total,3", [3, None]),
    "stock at no place": ("PN,Site,Qty\nG-1,Hub,3\nG-1,East,1\nG-1,,2", [6, None]),
    "closing stock": ("PN,Opening stock,Qty (Closing Stock)\nG-1,9,3\nL-2,8,1", [3, 1]),
    "a part named once": ("PN,Name,Site,Qty\nG-1,Gear,Hub,3\n,,East,1\nL-2,Lamp,Hub,4\n,,East,2", [4, 6]),
    "a total for each place": ("PN,Site,Qty\nG-1,Hub,3\nL-2,Hub,4\n,Hub,7", [3, 4]),
    "a serial listed twice": ("PN,Serial no,Site\nG-1,S7,Hub\nG-1,S7,Hub\nG-1,S9,East\nL-2,S7,Hub", [2, 1]),
    "the model names the part": ("Maker,Model,Serial,Number\nAx,G-1,S1,901\nAx,G-1,S2,902\nAx,L-2,S3,903", [2, 1]),
    "a signed ledger": ("Date,PN,Site,Qty\n2025-01-05,G-1,Hub,6\n2025-02-05,G-1,Hub,-2", [4, None]),
    "headings": ("Name,On hand\nDrive parts,\nGear,4\nElectrics,\nLamp,3", [4, 3]),
    "bins that are called locations": ("PN,Bin location,On hand\nG-1,A-15,2\nG-1,D-7,3", [5, None]),
    "an available quantity": ("PN,Site,Quantity available\nG-1,Hub,3\nL-2,East,1", [3, 1]),
    "ready for issue": ("PN,Condition,On hand\nG-1,Ready for issue,3\nL-2,Ready for issue,1", [3, 1]),
    "serials that are not known": ("PN,Serial,Site\nG-1,illegible,Hub\nG-1,illegible,East\nG-1,S7,East", [3, None]),
    "a store in a header": ("PN,Stock warehouse [Hub],Stock warehouse [East]\nG-1,1,2", [3, None]),
    "a level that is no tree": ("PN,Level,Site,Qty\nG-1,I,Hub,3\nL-2,U,East,1", [3, 1]),
    "shelves as columns": ("PN,Hub/Shelf 1,Hub/Shelf 2,East\nG-1,1,2,3", [6, None]),
}

LEDGER = "Date,PN,Site,Kind,Qty\n2025-01-05,G-1,Hub,{0},6\n2025-02-05,G-1,Hub,{1},2\n2025-02-06,L-2,Hub,{0},4"
# A list whose sum is probably wrong, words of the question, an answer that it offers, and the spares then.
ASKED = {
    "a ledger": (LEDGER.format("Receipt", "Issue"), "--subtract Kind=", ("subtract:Kind", ("Issue",)), [4, 4]),
    "a ledger in German": (LEDGER.format("Zugang", "Abgang"), "'Abgang'", ("subtract:Kind", ("Abgang",)), [4, 4]),
    "a ledger without places": (
        "Way,PN,Qty\nin,G-1,6\nout,G-1,2",
        "--subtract Way=",
        ("subtract:Way", ("out",)),
        [4, None],
    ),
    "numbered movements": (
        "Movement id,PN,Site,Movement,Qty\nM1,G-1,Hub,Receipt,6\nM2,G-1,Hub,Issue,2",
        "'Movement'",
        ("subtract:Movement", ("Issue",)),
        [4, None],
    ),
    "a status": ("PN,State,On hand\nG-1,Good,3\nG-1,Written off,2", "'State'", ("where:State", ("Good",)), [3, None]),
    "a part's only row": ("PN,X,On hand\nG-1,ok,3\nL-2,Scrapped,2", "'Scrapped'", ("where:X", ("ok",)), [3, None]),
    "installed units": (
        "PN,S/N,Serial,Site,Use\nG-1,1,A1,Hub,Spare\nG-1,2,A2,East,Installed",
        "'Use'",
        ("where:Use", ("Spare",)),
        [1, None],
    ),
    "a shelf for scrap": (
        "PN,Site,Qty\nG-1,Hub/Main,3\nG-1,Hub/Scrap,2",
        "'Hub/Scrap'",
        ("where:Site", ("Hub/Main",)),
        [3, None],
    ),
    "month ends": (
        "As of,PN,On hand\n30.11.2025,G-1,1\n31.10.2025,G-1,5\n31.10.2025,L-2,5\n30.11.2025,L-2,0",
        '--latest "As of"',
        ("latest", "As of"),
        [1, 0],
    ),
    "months by name": ("Month,PN,Stock\nDec 2024,G-1,9\nJan 2025,G-1,7", "'Month'", ("latest", "Month"), [7, None]),
    "dates as numbers": (
        "Snapshot,PN,Stock\n20250228,G-1,7\n20250131,G-1,9",
        "'Snapshot'",
        ("latest", "Snapshot"),
        [7, None],
    ),
    "weeks": ("Week,PN,Stock\nW1,G-1,9\nW2,G-1,7", "'Week'", ("answers:rows", "last"), [7, None]),
    "receipts and issues side by side": (
        "PN,Site,Qty in,Qty out,Left\nG-1,Hub,30,,30\nL-2,Hub,40,25,15",
        "'Qty out'",
        ("columns:owned", ("Left",)),
        [30, 15],
    ),
    "several kinds of stock": (
        "PN,Good stock,Damaged stock\nG-1,30,2\nL-2,40,0",
        "'Good stock'",
        ("columns:owned", ("Good stock",)),
        [30, 40],
    ),
    "a place in two spellings": (
        "Date,PN,Site,Stock\n2025-01-31,G-1,Hub.,9\n2025-02-28,G-1,HUB,7",
        "'Date'",
        ("latest", "Date"),
        [7, None],
    ),
    "years": ("Year,PN,Stock\n2025,G-1,9\n2024,G-1,7", "'Year'", ("latest", "Year"), [9, None]),
    "boxes": ("PN,On hand,UOM\nG-1,3,EA\nL-2,2,Box of 10", "'Box of 10'", ("answers:multiples", "pieces"), [3, 20]),
    "pairs by place": ("PN,Unit,Hub,East\nL-2,Pair,2,1", "'Pair'", ("answers:multiples", "pieces"), [2, 6]),
    "a serial in two places": (
        "PN,Serial,Site\nG-1,S7,Hub\nG-1,S7,East",
        "'S7'",
        ("answers:serials", "last"),
        [1, None],
    ),
    "a serial's history": (
        "PN,Serial,Site,Moved\nG-1,S7,East,2025-03-01\nG-1,S7,Hub,2025-01-01",
        "'S7'",
        ("latest", "Moved"),
        [1, None],
    ),
    "an unclear thousand": ("PN;Hub;East\nG-1;1.000;2", "can mean", ("decimal", ","), [1002, None]),
    "another key": ("SKU,Maker's,Stock\n88,G-1,4", "'Maker's'", ("columns:part_number", ("Maker's",)), [4, None]),
}

# A list whose sum is probably right, the column that the doubt names, and the spares.
DOUBTED = {
    "conditions": ("PN,Condition,On hand\nG-1,New,3\nG-1,Overhauled,2", "Condition", [5, None]),
    "unknown words": ("PN,Site,Tila,Qty\nG-1,Hub,hyvä,3\nG-1,East,rikki,2", "Tila", [5, None]),
    "modes of transport": ("PN,Mode,On hand\nG-1,Air,3\nG-1,Sea,2", "Mode", [5, None]),
    "codes": ("PN,status,On hand\nG-1,10,3\nG-1,65,2", "status", [5, None]),
    "receipts": ("PN,Received,On hand\nG-1,2025-01-05,3\nG-1,2025-03-05,2", "Received", [5, None]),
    "no known place": ("PN,Warehouse,On hand\nG-1,Oslo,3\nG-1,Rome,2", "Oslo", [5, None]),
    "a quantity beside a rack": ("PN,Price,Qty,Rack\nG-1,100,7,R2\nL-2,10,1,R3", "Qty", [2, None]),
    "numbers on one shelf": ("PN,Site,BWA,Qty\nG-1,Hub,101,3\nG-1,Hub,261,2", "BWA", [5, None]),
    "codes at different places": ("PN,Site,Tila,Qty\nG-1,Hub,10,3\nG-1,East,90,2", "Tila", [5, None]),
    "codes that could count the rows": ("PN,Site,BWA,Qty\nG-1,Hub,1,3\nG-1,East,2,2", "BWA", [5, None]),
    "codes under a longer header": ("PN,Site,Stock status,Qty\nG-1,Hub,4,3\nG-1,East,7,2", "Stock status", [5, None]),
    "documents on one shelf": ("PN,Site,Doc,Qty\nG-1,Hub,GR-1,3\nG-1,Hub,GI-2,2", "Doc", [5, None]),
    "notes on one shelf": ("PN,Site,Note,Qty\nG-1,Hub,,3\nG-1,Hub,fell off the van,2", "Note", [5, None]),
    "an unknown column": ("PN,Saldo\nG-1,37\nL-2,12", "Saldo", [2, None]),
}


def owned(preview):
    return column(preview.document, "owned")


@pytest.mark.parametrize(("text", "expected"), PLAIN.values(), ids=PLAIN)
def test_what_the_list_makes_plain_is_not_asked(tmp_path, text, expected):
    preview = tried(text_file(tmp_path, text), CASE)

    assert preview.is_settled and owned(preview) == expected


@pytest.mark.parametrize(("text", "words", "answer", "expected"), ASKED.values(), ids=ASKED)
def test_a_sum_that_is_probably_wrong_gets_one_question_with_its_answer_at_hand(
    tmp_path, text, words, answer, expected
):
    path = text_file(tmp_path, text)
    (question,) = tried(path, CASE).imported.questions
    offered = [*((question.topic, value) for _, value in question.answers), *(entry[1:] for entry in question.filters)]

    answered = preview_import(path, Choices().answered(*answer), CASE)

    assert words in obstacles(path, CASE) and answer in offered
    assert answered.is_settled and owned(answered) == expected


@pytest.mark.parametrize(("text", "header", "expected"), DOUBTED.values(), ids=DOUBTED)
def test_a_sum_that_is_probably_right_is_asked_in_the_window_but_stops_no_script(tmp_path, text, header, expected):
    preview = tried(text_file(tmp_path, text), CASE)

    assert owned(preview) == expected and not preview.is_settled
    assert len(preview.imported.questions) == 1 and f"'{header}'" in doubts(preview.imported)


def test_any_column_that_sorts_a_parts_rows_is_named_whatever_its_words(tmp_path):
    for seed in range(40):
        chance = random.Random(seed)
        header, *kinds = ("".join(chance.choices("bcdfghjklmnpqrstvwxz", k=7)) for _ in range(3))
        rows = [("G-1", kinds[0], 3), ("G-1", kinds[1], 5), ("L-2", chance.choice(kinds), 2)]
        lines = "".join(f"\n{part},{chance.choice(('Hub', 'East'))},{kind},{count}" for part, kind, count in rows)
        path = text_file(tmp_path, f"PN,Site,{header},Qty{lines}", f"{seed}.csv")

        assert f"--where {header}=" in doubts(imported(path, CASE))
        assert owned(tried(path, CASE, where={header.upper(): (kinds[1].upper(),)}))[0] == 5


def test_after_a_filter_another_column_that_differs_is_told_and_not_asked(tmp_path):
    path = text_file(tmp_path, "PN,Site,Tila,Qty\nG-1,Hub,hyvä,3\nG-1,Hub,rikki,2\nG-1,East,hyvä,9")

    preview = tried(path, CASE, where={"Site": ("Hub",)})

    assert preview.is_settled and owned(preview)[0] == 5 and "'Tila'" in warnings(preview.imported)


def test_all_rows_add_up_on_the_users_word(tmp_path):
    preview = tried(text_file(tmp_path, ASKED["a status"][0]), CASE, answers={"rows": "add"})

    assert preview.is_settled and owned(preview) == [5, None]


def test_a_running_balance_is_taken_from_its_last_row(tmp_path):
    path = text_file(tmp_path, "Date,PN,Movement,Balance\n2025-01-05,G-1,In,6\n2025-01-05,G-1,Out,4")

    assert owned(tried(path, CASE, columns={"owned": ("Balance",)}, answers={"rows": "last"})) == [4, None]


def test_the_order_of_day_and_month_is_asked_only_if_it_matters(tmp_path):
    text = "Date,PN,Stock\n{},G-1,1\n{},G-1,5"
    unclear, clear = text.format("01/02/2025", "02/01/2025"), text.format("01/03/2025", "01/02/2025")

    assert "--answer dates=mdy" in obstacles(text_file(tmp_path, unclear), CASE, latest="Date")
    assert owned(tried(text_file(tmp_path, unclear), CASE, latest="Date", answers={"dates": "mdy"}))[0] == 5
    assert owned(tried(text_file(tmp_path, clear, "clear.csv"), CASE, latest="Date"))[0] == 1
    assert "holds no dates" in obstacles(
        text_file(tmp_path, text.format("soon", "later"), "x.csv"), CASE, latest="Date"
    )


def test_all_unknown_stores_take_one_question_and_each_store_one_answer(tmp_path):
    rows = "G-1,Hub,1\nG-1,Port/Shelf 1,2\nG-1,Port/Shelf 2,3\nG-1,Yard,4"
    path = text_file(tmp_path, f"PN,Location,Qty\n{rows}")

    def stock(**answers):
        return imported(path, CASE, answers=answers).stock

    assert len(tried(path, CASE).obstacles) == 1 and "'Port' and 'Yard'" in obstacles(path, CASE)
    assert len(tried(path, CASE, answers={"locations": "one-by-one"}).obstacles) == 2
    assert stock(locations="Hub") == (Stock("Gear", "Hub", 10),)
    assert stock(locations="left-out", **{"location:Port": "East"}) == (
        Stock("Gear", "East", 5),
        Stock("Gear", "Hub", 1),
    )
    assert stock(locations="unplaced", **{"location:Port/Shelf 2": "Hub"}) == (Stock("Gear", "Hub", 4),)


@pytest.mark.parametrize("text", ["PN,On hand\nG-1,n/a\nL-2,1", "PN,Hub,East\nG-1,n/a,\nL-2,1,0"])
def test_a_stock_in_words_is_not_zero(tmp_path, text):
    outcome = imported(text_file(tmp_path, text), CASE)

    assert column(outcome.case, "owned") == [2, 1] and "'n/a' is no count" in warnings(outcome)
    assert outcome.account.left_out == {"no count": [2]}


def test_nothing_is_asked_about_rows_that_match_no_part(tmp_path):
    path = text_file(tmp_path, "PN,On hand,UOM,MTBF (h)\nG-1,3,EA,900\nZ-9,2,Dozen,ask Jo")

    assert tried(path, CASE).is_settled


def test_a_quantity_that_changes_nothing_is_not_accounted_as_used(tmp_path):
    by_part = imported(text_file(tmp_path, "PN,Price,Qty\nG-1,70,7"), CASE)
    by_id = imported(text_file(tmp_path, "Id,Price,Qty\nGear,70,7", "ids.csv"), CASE)

    assert by_part.account.columns["not used"] == ["Qty"] and "--column owned=Qty" in warnings(by_part)
    assert "Qty" in by_id.account.columns["used"] and column(by_id.case, "quantity") == [7, None]


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("PN,Site,Price,Entrada,Saldo\nG-1,Hub,100,19,14\nL-2,East,10,30,26", "Saldo"),
        ("PN,Site,Price,Purchases qty,Loss qty,Closing\nG-1,Hub,100,19,5,14\nL-2,East,10,30,4,26", "Closing"),
        ("G-1,14\nL-2,26", "Column B"),
    ],
)
def test_a_stock_list_does_not_go_on_without_its_stock(tmp_path, text, header):
    preview = tried(path := text_file(tmp_path, text, "stock.csv"), CASE)
    (question,) = preview.imported.questions

    assert preview.obstacles and (header,) in dict(question.answers).values()
    assert (answered := tried(path, CASE, columns={"owned": (header,)})).is_settled and owned(answered) == [14, 26]


def test_a_script_adds_up_unknown_columns_as_stores_only_on_the_users_word(tmp_path):
    path = text_file(tmp_path, "PN,Entrada,Salida,Saldo\nG-1,9,5,4", "stock.csv")

    assert "'Entrada', 'Salida' and 'Saldo'" in obstacles(path, CASE)
    assert owned(tried(path, CASE, columns={"stock": ("Salida", "Saldo")})) == [9, None]
    assert owned(tried(path, CASE, columns={"owned": ("Saldo",)})) == [4, None]


@pytest.mark.parametrize("text", ["PN,Safety stock\nG-1,14\nL-2,26", "PN,Price,Weight\nG-1,9,14\nL-2,8,26"])
def test_a_stock_list_of_other_figures_stops_no_script(tmp_path, text):
    assert owned(tried(text_file(tmp_path, text, "stock.csv"), CASE)) == [2, None]


def test_unknown_figures_with_decimals_are_offered_as_the_price(tmp_path):
    (question,) = imported(text_file(tmp_path, "Kod,Cena\nG-1,41.9\nL-2,12"), CASE).questions

    assert (question.topic, question.answers[0][1]) == ("columns:price", ("Cena",))


def test_hidden_rows_of_stock_stop_a_script(tmp_path):
    rows = ("PN", "On hand"), ("G-1", 3), ("L-2", 4)
    path = workbook_file(tmp_path, *rows, change=lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))

    assert "--answer hidden=skip" in obstacles(path, CASE)


def test_a_row_with_a_part_number_of_its_own_does_not_take_the_name_above(tmp_path):
    outcome = imported(text_file(tmp_path, "PN,Name,Site,Qty\nG-1,Spur gear,Hub,3\nG-1,,East,1\nL-2,,East,1"), CASE)

    assert column(outcome.case, "name") == ["Spur gear", None] and not warnings(outcome)


def test_codes_are_not_offered_as_the_stock(tmp_path):
    (question,) = tried(text_file(tmp_path, "PN,Zone,Saldo\nG-1,WH1,37\nL-2,WH2,12"), CASE).imported.questions

    assert [headers for _, headers in question.answers] == [("Saldo",), ()]


def test_names_that_look_like_codes_match_under_a_vague_header(tmp_path):
    case = Case(components=(Component(id="a", name="RX 470"), Component(id="b", name="16GB")))

    assert column(imported(text_file(tmp_path, "Component,Price\nRX 470,70\n16GB,9"), case).case, "price") == [70, 9]


PRICES = "PN,Price,{}\nG-1,70,{}\nG-1,90,{}\nL-2,12,{}"


def test_the_price_in_force_is_the_latest_that_has_begun(tmp_path):
    path = text_file(tmp_path, PRICES.format("Valid from", "2019-01-01", "2021-01-01", "") + "\nG-1,99,2999-01-01")
    ended = text_file(tmp_path, PRICES.format("Valid Upto", "2019-12-31", "", ""), "ended.csv")

    assert column(imported(path, CASE).case, "price") == column(imported(ended, CASE).case, "price") == [90, 12]


def test_a_first_price_that_is_not_the_latest_stops_a_script_and_another_suppliers_does_not(tmp_path):
    dated = text_file(tmp_path, PRICES.format("Quoted", "2019-01-01", "2021-01-01", "2021-01-01"))
    by_supplier = text_file(tmp_path, PRICES.format("Supplier", "Ax", "By", "By"), "suppliers.csv")

    assert "--latest Quoted" in obstacles(dated, CASE)
    assert column(imported(dated, CASE, latest="Quoted").case, "price") == [90, 12]
    assert column((outcome := imported(by_supplier, CASE)).case, "price") == [70, 12] and "'Supplier'" in doubts(
        outcome
    )
    assert column(imported(by_supplier, CASE, where={"Supplier": ("By",)}).case, "price") == [90, 12]


def test_a_filter_takes_an_assemblys_parts_with_it_and_the_latest_revision_stands_alone(tmp_path):
    path = text_file(tmp_path, "Level,Name,Phase,Rev\n0,Rig,,\n1,Mast,2,A\n2,Lamp,1,A\n1,Cab,1,A\n1,Cab,1,B")

    outcome = imported(path, where={"Phase": ("1",)}, latest="Rev")

    assert (shape(outcome.case), outcome.case.components[0].extra["Rev"]) == ("Cab", "B")
    assert outcome.account.left_out["under a row that is left out"] == [4]


def test_a_list_of_which_no_row_can_be_used_is_an_error_that_says_why(tmp_path):
    path = text_file(tmp_path, "PN,Price,Grade\nZ-9,5,new")

    assert "No row can be used: the case has no part such as 'Z-9'" in obstacles(path, CASE)
    assert "No row can be used: Grade is 'new' (1)" in obstacles(path, where={"Grade": ("old",)})
    assert "There is no column 'Sort'" in obstacles(path, where={"Sort": ("old",)})
    assert "There is no column 'When'" in obstacles(path, latest="When")
    assert "No row can be used: no count" in obstacles(text_file(tmp_path, "PN,Hub\nG-1,n/a\nZ-9,1", "b.csv"), CASE)


def test_the_account_has_every_row_and_column_and_the_totals(tmp_path):
    rows = [("PN", "Site", "State", "Keeper", "Qty"), ("G-1", "Hub", "OK", "Jo", 3), ("G-1", "Hub", "Lost", "Jo", 1)]
    rows += [(), ("Z-9", "Hub", "OK", "Jo", 8), ("L-2", "East", "OK", "Al", 5), ("Total", None, None, None, 17)]
    case = replace(CASE, settings=replace(CASE.settings, currency="EUR"))

    outcome = imported(workbook_file(tmp_path, ("Count of May",), *rows), case, where={"State": ("OK",)})

    used, left_out, columns, totals = outcome.account
    assert (used, outcome.account.read, outcome.source_rows) == (
        [3, 7],
        [1, 3, 4, 5, 6, 7, 8],
        {"Gear": [3], "Lamp": [7]},
    )
    assert list(left_out) == [
        "above the header",
        "State is 'Lost'",
        "empty",
        "no such id or part number in the case",
        "a total",
    ]
    assert columns == {"used": ["PN", "Site", "State", "Qty"], "kept as your own": [], "not used": ["Keeper"]}
    assert [total[:3] for total in totals[1:]] == [("Units owned", 2, 8), ("Value of the stock (EUR)", 200, 350)]


@pytest.mark.parametrize(
    ("header", "sound", "other"),
    [
        ("Status", "in store", "awaiting test"),
        ("Status", "10", "90"),
        ("Remarks on it", "", "Broken seal"),
        ("Tila", "OK", "rikki"),
        ("Tila", "hyvä", "rikki"),
    ],
)
def test_a_parts_only_row_with_another_status_counts_with_a_warning(tmp_path, header, sound, other):
    path = text_file(tmp_path, f"PN,{header},On hand\nG-1,{sound},3\nL-2,{other},2")

    preview, filtered = tried(path, CASE), tried(path, CASE, where={header: (sound,)})

    assert preview.is_settled and owned(preview) == [3, 2]
    assert all(words in warnings(preview.imported) for words in (f"'{other}'", f"{header}=VALUE", "--where"))
    assert owned(filtered) == [3, None] and "--where" not in warnings(filtered.imported)


@pytest.mark.parametrize(
    ("header", "first", "second"), [("Condition", "New", "Overhauled"), ("Status", "A", "A"), ("Supplier", "Ax", "By")]
)
def test_sound_units_and_what_describes_a_part_get_no_warning(tmp_path, header, first, second):
    path = text_file(tmp_path, f"PN,{header},On hand\nG-1,{first},3\nL-2,{second},2")

    assert not warnings(imported(path, CASE))
