"""The kinds of test_faults.py in other forms, and what each answer to their questions gives."""

import base64
import datetime
import zipfile

import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import
from tests.spreadsheets import (
    column,
    doubts,
    imported,
    obstacles,
    rewrite_parts,
    shape,
    text_file,
    warnings,
    workbook_file,
)

# A table, and the tree or the fields that it gives unasked.
READ = {
    "01 spares": ("Part,Recommended spares qty,Min order qty\nSeal,6,50\nMotor,1,1", {"quantity": [None, None]}),
    "01 on hand": ("PN,Qty on hand\nA-1,6\nA-2,0", {"quantity": [None, None], "owned": [6, 0]}),
    "01 under Order": ("Part,,Order,\nNumber,Name,Qty,Date\nA-1,Fan,50,x", {"quantity": [None]}),
    "02 rates by mode": (
        "Item,Qty,Failure mode,FPMH\nValve,2,Leaks,15\nValve,2,Sticks,5\nPump,1,Seizes,50",
        {"shape": "Valve Pump", "mtbf_hours": [50_000, 20_000], "quantity": [2, 1]},
    ),
    "02 named once": (
        "ID,PN,Name,Fehlerart,FIT\n1,V-1,Valve,Leaks,300\n2,,,Sticks,200\n3,P-1,Pump,Seizes,100",
        {"shape": "Valve Pump", "mtbf_hours": [2e6, 1e7]},
    ),
    "02 in a tree": (
        "Level,Name,Mode,Alpha,MTBF (h)\n1,Rack,Sags,1,900\n2,Fan,Stops,0.7,5000\n"
        "2,Fan,Hums,0.3,5000\n1,Mast,Bends,1,800",
        {"shape": "Rack(Fan) Mast", "mtbf_hours": [900, 5000, 800]},
    ),
    "02 by designator": (
        "Ref,PN,Failure mode,FIT\nR1,X-1,Open,3\nR1,X-1,Short,1\nR2,X-1,Open,3\nR2,X-1,Short,1",
        {"mtbf_hours": [2.5e8, 2.5e8]},
    ),
    "03 by cells alone": ("Name;Aantal;EP;Prijs\nRol;6;12,5;75\nMotor;2;480;960", {"price": [12.5, 480]}),
    "03 cost and price": ("Name,Qty,Price,Cost\nRoll,6,75,12.5\nMotor,1,480,480", {"price": [12.5, 480]}),
    "04 lambda": ("PN,Qty,Failure rate (FIT),λ\nE-1,10,400,40\nE-2,4,1000,250", {"mtbf_hours": [2.5e7, 4e6]}),
    "04 line MTBF": ("PN,Qty,MTBF (h),Part MTBF (h)\nE-1,10,400,4000\nE-2,4,250,1000", {"mtbf_hours": [4000, 1000]}),
    "05 per 100": ("Name;Preis je 100 Stk (EUR)\nNiet;35", {"price": [0.35]}),
    "05 per metre": ("Name,Price (€/m)\nCable,4.5", {"price": [4.5]}),
    "05 in the cell": ("Name,Price\nCable,4.5 €/m\nRivet,€35 per 1000", {"price": [4.5, 0.035]}),
    "05 per unit": ("Name,Price/unit\nFan,12", {"price": [12]}),
    "05 beside a unit of measure": (
        "Name,Unit,Price\nFan,ea,5\nLamp,ea,6\nHorn,ea,3\nCable,m,4.5\nGrease,kg,7",
        {"price": [5, 6, 3, 4.5, 7]},
    ),
    "05 a metre among packs": ("Name,Price,Unit\nRivet,5,per 100\nFan,6,ea\nWire,4,m", {"price": [0.05, 6, 4]}),
    "05 measure and currency": ("Name,Unit,Price,Currency\nFan,ea,5,k€\nLamp,ea,6,k€", {"price": [5000, 6000]}),
    "thousands, by a column that is not used": ('Name,Price,Weight\nFan,"9,000",4.5', {"price": [9000]}),
    "05 Odoo's unit price": ("Name,price_unit\nFan,10", {"price": [10]}),
    "22 a share of the price": ("Name,Repair cost (% of price)\nFan,30", {"repair_cost_share": [0.3]}),
    "22 percent a year": ("Name,AFR\nDisk,2%\nFan,4", {"mtbf_hours": [438_000, 219_000]}),
    "22 spelt out": ("Name,Mean time between failures (MTBF) [million hours]\nFan,2", {"mtbf_hours": [2e6]}),
    "05 millions": ("Name,Price (M€)\nEngine,4.5", {"price": [4_500_000]}),
    "06 minutes of work": ("Name,MTTR (min)\nFan,90", {"replace_hours": [1.5]}),
    "07 per": ("Name,Cost,Per\nFuse,85,C\nDrive,1340,EA", {"price": [0.85, 1340]}),
    "07 pack price": ("Name,Pack price,Pack size\nFuse,85,10\nDrive,1340,1", {"price": [8.5, 1340]}),
    "09 on the assembly": (
        "Stufe;Name;Menge;Basismenge\n1;Drive;2;100\n2;Motor;100;\n2;Bearing;400;\n1;Frame;1;",
        {"quantity": [2, 1, 4, 1]},
    ),
    "12 in percent": ("Name,MTBF (h),Einschaltdauer [%]\nWinch,1500,5\nFan,900,100", {"duty": [0.05, 1]}),
    "13 on each row": (
        "PN,Name,Subsystem\nA1,Drum,Hoist\nB1,Wheel,Trolley\nA2,Brake,Hoist",
        "Hoist(Drum Brake) Trolley(Wheel)",
    ),
    "13 on heading rows": (
        "System,Name,Qty\nHoist,,\n,Drum,1\n,Brake,2\nTrolley,,\n,Wheel,4",
        "Hoist(Drum Brake) Trolley(Wheel)",
    ),
    "13 assembly": ("Assembly,PN,Name\nHoist,A1,Drum\n,A2,Brake\nTrolley,B1,Wheel", "Hoist(Drum Brake) Trolley(Wheel)"),
    "14 wide padding": (
        "Name,Qty\nChiller,1\n  Hinge  ,4\n  Beacon ,1\nRouter,1\n\xa0Pad\xa0,4",
        "Chiller Hinge Beacon Router Pad",
    ),
    "14 real indents, filled out": ("Name,Qty\nRack    ,1\n  Fan   ,2\n  Lamp  ,1\nMast    ,1", "Rack(Fan Lamp) Mast"),
    "14 a tab or stars in a name": ("Name,Qty\nA,1\nB\tb,1\n**C**,1\nD,1", {"parent": [None] * 4}),
    "15 Odoo": (
        "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n[C-1] Cart,2,[W-2] Wheel,8\n,,[H-3] Handle,2\n"
        "[W-2] Wheel,1,[T-9] Tyre,1",
        {"shape": "Wheel(Tyre) Handle", "quantity": [4, 1, 1], "part_number": ["W-2", "T-9", "H-3"]},
    ),
    "15 Odoo's field names": (
        "id,product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty\nb1,Cart,1,Wheel,4\n,,,Handle,2",
        {"shape": "Wheel Handle", "quantity": [4, 2]},
    ),
    "16 one product": ("Product name,Component,Qty\nPump,Plug,1\nPump,Cover,2\nPump,Rotor,1", "Plug Cover Rotor"),
    "16 the parent's description": ("Parent,Name,Part,Name\nP1,Pump,A-1,Plug\nP1,Pump,B-1,Cover", "Plug Cover"),
    "17 ticked": ("Name,LRU,SRU\nRack,x,\nFan,,x\nMast,x,", "Rack(Fan) Mast"),
    "17 any header": ("Name,Kat.\nRack,lru\nFan,sru\nMast,lru\nLamp,sru", "Rack(Fan) Mast(Lamp)"),
    "18 in the price column": (
        "Pos,Name,Qty,Price\n1,Mast,,700\n2,Rotator,1,500\n3,Wire,4,50\n4,Cabin,,150\n5,Heater,1,150",
        {"shape": "Mast(Rotator Wire) Cabin(Heater)", "price": [None, 500, 50, None, 150]},
    ),
    "19 item numbers": ("Level,Item,Name\n1,10,Ram\n2,10,Gland\n1,20,Guard\n2,10,Hinge", {"part_number": [None] * 4}),
    "22 in other words": (
        "Part no.,Net price (USD),Supplier lead time (wks),Predicted failure rate (per 10^6 h)\nA-1,19,3,2",
        {"price": [19], "purchase_days": [21], "mtbf_hours": [500_000]},
    ),
    "24 zeros": (
        "System,Name,Qty,Sum\nHoist,Drum,1,90\nHoist,,,0.00\nTrolley,Wheel,4,8\nTrolley,Stop,1,2",
        "Hoist(Drum) Trolley(Wheel Stop)",
    ),
    "25 without quantities": ("Id,Parent,Name\nA,,Car\n,A,Mirror\nB,,Drive", "Car(Mirror) Drive"),
    "MIL-STD-1388-2B": (
        "LSACONXB,LCNINDXB,LCNAMEXB,REFNUMHA,QTYASYHG,QTYPEIHG,PRDLDTHA\n"
        "R,A,Radar,,1,1,\nR1,B,Rack,X-1,2,2,12\nR11,C,Fan,X-2,3,6,6",
        {"shape": "Rack(Fan)", "quantity": [2, 3], "purchase_days": [365, 182.5], "part_number": ["X-1", "X-2"]},
    ),
    "GEIA-STD-0007": (
        "logistics_support_analysis_control_number,item_name,reference_number,quantity_per_assembly\n"
        "R,Radar,,1\nRA,Rack,X-1,2\nRA01,Fan,X-2,3",
        {"shape": "Rack(Fan)", "quantity": [2, 3], "part_number": ["X-1", "X-2"]},
    ),
}

ALTERNATIVES = "Name,PN,Qty,{}\nBurner,K-1,2,{}\nSpare burner,K-2,2,{}\nFan,K-3,1,"
# A table, words of its question, an answer, and what that gives.
ASKED = {
    "01 unknown words": ("PN,Qty kitted\nA,4", "'kitted'", ("columns:quantity", ("Qty kitted",)), {"quantity": [4]}),
    "03 two prices": ("PN,Unit price,Unit cost\nA,5,4", "several", ("columns:price", ("Unit cost",)), {"price": [4]}),
    "02 equal rates": (
        "PN,Failure mode,FPMH\nV,Leaks,10\nV,Sticks,10",
        "failure modes",
        ("answers:modes", "modes"),
        {"mtbf_hours": [50_000]},
    ),
    "06 minimum": (
        "PN,Lead time min\nA,3",
        "'Lead time min'",
        ("units:purchase_days", "weeks"),
        {"purchase_days": [21]},
    ),
    "09 any header": (
        "Parent,Lot size,Name,Qty\nA,10,B,20\nA,10,C,10",
        "'Lot size'",
        ("columns:base_quantity", ("Lot size",)),
        {"quantity": [2, 1]},
    ),
    "10 one position": ("Pos,Name\n10,Ax\n10,By\n20,Fan", "'Pos'", ("answers:alternatives", "first"), "Ax Fan"),
    "11 in the cell": ("Name,Qty\nPad,2 pairs", "'pairs'", ("answers:multiples", "pieces"), {"quantity": [4]}),
    "17 yes or no": ("Name,LRU?\nRack,Y\nFan,N\nMast,Y", "'LRU?'", ("columns:level", ("LRU?",)), "Rack(Fan) Mast"),
    "07 pack size": ("PN,Price,VPE\nA,85,50\nB,9,1", "'VPE'", ("columns:price_per", ("VPE",)), {"price": [1.7, 9]}),
    "07 any header": ("PN,Price,PrE\nA,85,100\nB,9,1", "'PrE'", ("columns:price_per", ("PrE",)), {"price": [0.85, 9]}),
    "08 fleet": (
        "PN,Failures/yr,Installed base\nA,12,60\nB,3,30",
        "fleet",
        ("answers:failures", "fleet"),
        {"mtbf_hours": [43_800, 87_600]},
    ),
    "09 top row": (
        "Level,Name,Qty\n0,Rig,5\n1,Drive,10\n2,Motor,3",
        "quantity of 5",
        ("answers:batch", "lrus"),
        {"quantity": [2, 3]},
    ),
    "09 totals": (
        "Level,Name,Qty\n0,Rig,5\n1,Drive,10\n2,Motor,30",
        "quantity of 5",
        ("answers:batch", "all"),
        {"quantity": [2, 3]},
    ),
    "10 suppliers": (
        "PN,Name,Supplier,Price\nK-1,Burner,Ax,5\nK-1,Burner,By,6",
        "'Supplier'",
        ("answers:repeats", "one"),
        {"price": [5]},
    ),
    "10 ticked": (ALTERNATIVES.format("Alternate", "N", "Y"), "'K-2'", ("answers:alternatives", "first"), "Burner Fan"),
    "10 for": (
        ALTERNATIVES.format("Substitute for", "", "K-1"),
        "'K-2'",
        ("answers:alternatives", "first"),
        "Burner Fan",
    ),
    "10 status": (
        ALTERNATIVES.format("Status", "Primary", "Alternate"),
        "'Status'",
        ("answers:alternatives", "first"),
        "Burner Fan",
    ),
    "10 by use": (
        "Name,AltPosGr,Usage %\nOld,1,0\nNew,1,100\nFan,,",
        "'Old'",
        ("answers:alternatives", "first"),
        "New Fan",
    ),
    "10 not fitted": ("Name,DNP\nFan,\nLamp,x", "'DNP'", ("answers:unfitted", "skip"), "Fan"),
    "11 pairs": (
        "Name,Qty,Unit,Price\nPad,3,PR,50\nFan,1,EA,9",
        "'PR'",
        ("answers:multiples", "priced"),
        {"quantity": [6, 1], "price": [25, 9]},
    ),
    "11 a box": ("Name,Qty,UOM\nFuse,2,Box of 10", "Box of 10", ("answers:multiples", "pieces"), {"quantity": [20]}),
    "13 any header": (
        "Bereich,Name\nHoist,Drum\nHoist,Brake\nCab,Seat\nCab,Door",
        "'Bereich'",
        ("columns:group", ("Bereich",)),
        "Hoist(Drum Brake) Cab(Seat Door)",
    ),
    "14 single spaces": (
        "Name,Qty\nChiller,1\n Hinge,4\n Beacon,1\nRouter,1",
        "indented",
        ("form", "flat"),
        "Chiller Hinge Beacon Router",
    ),
    "16 products": (
        "Model,PN,Name\nM1,A,Plug\nM1,B,Cover\nM2,A,Plug\nM2,C,Shaft",
        "'Model'",
        ("answers:products", "M2"),
        "Plug Shaft",
    ),
    "17 sorted": ("Type,Name\nLRU,Rack\nLRU,Mast\nSRU,Fan", "'Type'", ("columns:level", ()), "Rack Mast Fan"),
    "18 no sums": (
        "Name,Qty,Weight\nMast,,70\nRotator,1,5\nCabin,,39\nHeater,1,1",
        "head the rows",
        ("form", "headings"),
        "Mast(Rotator) Cabin(Heater)",
    ),
    "19 two names": (
        "PN,Name\nTBA,Ram\nTBA,Hinge\nX-1,Fan",
        "'TBA'",
        ("answers:numbers", "different"),
        {"part_number": [None, None, "X-1"]},
    ),
    "19 rounded": ("PN,Name\n4.01234E+12,Ram\n4.01234E+12,Hinge", "rounded", ("columns:part_number", ()), "Ram Hinge"),
    "an assembly without its level": (
        "Level,Name\n1,Rack\nn/a,Mast\n2,Lamp\n1,Horn",
        "!A3",
        ("answers:unplaced", "skip"),
        "Rack(Lamp) Horn",
    ),
    "years as hours": (
        "PN,MTBF (h)\nA,5\nB,12",
        "MTBF of 5 hours",
        ("units:mtbf_hours", "years"),
        {"mtbf_hours": [43_800, 105_120]},
    ),
    "one odd MTBF": (
        "PN,MTBF (h)\nA,5\nB,9000\nC,7000",
        "!B2",
        ("answers:mtbf", "right"),
        {"mtbf_hours": [5, 9000, 7000]},
    ),
    "one odd price": (
        "PN,Price\nA,5\nB,9\nC,7\nD,8\nE,6000",
        "!B6",
        ("answers:price", "right"),
        {"price": [5, 9, 7, 8, 6000]},
    ),
    "required alone": (
        "PN,Required\nA,3",
        "'Required'",
        ("columns:quantity", ("Required",)),
        {"quantity": [3], "required": [None]},
    ),
}


def assert_gives(case, expected):
    expected = {"shape": expected} if isinstance(expected, str) else expected
    assert {key: shape(case) if key == "shape" else column(case, key) for key in expected} == expected


@pytest.mark.parametrize(("text", "expected"), READ.values(), ids=READ)
def test_what_the_file_settles_is_read_unasked(tmp_path, text, expected):
    assert_gives(imported(text_file(tmp_path, text)).case, expected)


@pytest.mark.parametrize(("text", "words", "answer", "expected"), ASKED.values(), ids=ASKED)
def test_what_the_file_leaves_open_is_asked_and_settled_by_the_answer(tmp_path, text, words, answer, expected):
    path = text_file(tmp_path, text)
    (question,) = preview_import(path, Choices()).imported.questions

    assert words in str(question.problem) and "--" in question.option
    assert not question.answers or answer in [(question.topic, value) for _, value in question.answers]
    assert_gives(preview_import(path, Choices().answered(*answer)).document, expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PN,MTBF (h)\nA,5\nB,9000\nC,7000", {"mtbf_hours": [5, 9000, 7000]}),
        ("PN,MTBF\nA,5 h\nB,12 h", None),
        ("Level,Name,Qty\n0,Rig,5\n1,Drive,10\n1,Cab,3", {"quantity": [10, 3]}),
        ("Level,Name,Qty\n0,Rig,5\n1,Drive,10\n1,Cab,5", None),
        ("Level,Name,Qty,MTBF (h)\n,Pump,2,900\n1,Drive,3,800", None),
    ],
)
def test_a_script_goes_on_only_where_the_plain_reading_is_the_likely_one(tmp_path, text, expected):
    preview = preview_import(text_file(tmp_path, text), Choices())

    assert len(preview.imported.questions) == 1 and bool(preview.obstacles) == (expected is None)
    if expected:
        assert_gives(preview.document, expected)


def test_a_price_for_m_is_asked_about_twice(tmp_path):
    path, chosen = text_file(tmp_path, "Name,Price/M\nRivet,35"), {"price": ("Price/M",)}

    assert "--column" in obstacles(path) and "--unit price=" in obstacles(path, columns=chosen)
    assert column(imported(path, columns=chosen, units={"price": "per-1000"}).case, "price") == [0.035]


def test_a_hidden_assembly_takes_its_parts_with_it_but_a_folded_group_is_not_hidden(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[4].hidden = True
        sheet.row_dimensions.group(3, 3, hidden=True)

    path = workbook_file(
        tmp_path, ("Level", "Name"), (1, "Rack"), (2, "Fan"), (1, "Mast"), (2, "Lamp"), (1, "Horn"), change=hide
    )
    outcome = imported(path, answers={"hidden": "skip"})

    assert "Parts, row 4: This row is hidden" in doubts(imported(path))
    assert shape(imported(path).case) == "Rack(Fan) Mast(Lamp) Horn"
    assert shape(outcome.case) == "Rack(Fan) Horn"
    assert outcome.account.left_out == {"hidden": [4], "under a row that is left out": [5]}
    assert shape(imported(path, answers={"hidden": "keep"}).case) == "Rack(Fan) Mast(Lamp) Horn"


def test_a_struck_figure_is_asked_about_but_not_a_struck_remark(tmp_path):
    def struck(cell):
        rows = ("Name", "Price", "Supplier"), ("Fan", 5, "Ax")
        return workbook_file(
            tmp_path, *rows, name=f"{cell}.xlsx", change=lambda s: setattr(s[cell], "font", Font(strike=True))
        )

    assert "struck through" in obstacles(struck("B2")) and not obstacles(struck("C2"))


@pytest.mark.parametrize(
    ("answer", "prices"), [("each", [90, 90, 5]), ("shared", [45, 45, 5]), ("first", [90, None, 5])]
)
def test_a_merged_price_goes_where_the_answer_says(tmp_path, answer, prices):
    rows = ("Name", "Price"), ("Left", 90), ("Right", None), ("Pin", 5)
    path = workbook_file(tmp_path, *rows, change=lambda sheet: sheet.merge_cells("B2:B3"))

    assert "Parts!B2: This Price is merged" in obstacles(path)
    assert column(imported(path, answers={"merged": answer}).case, "price") == prices


def test_a_web_archive_may_be_in_base64_and_another_encoding(tmp_path):
    page = "<table><tr><td>Name<td>Qty<tr><td>Kühler<td>2<tr><td><s>Alt</s><td>1</table>".encode("cp1252")
    text = 'MIME-Version: 1.0\nContent-Type: text/html; charset="windows-1252"\nContent-Transfer-Encoding: base64\n\n'
    path = text_file(tmp_path, text + base64.b64encode(page).decode(), "export.xls")

    assert shape(imported(path, answers={"struck": "skip"}).case) == "Kühler"


def test_an_inline_string_may_have_its_value_after_it(tmp_path):
    path = workbook_file(tmp_path, ("Name", "Price"), ("Fan", 7))
    cell = b'<c r="B2" t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is><v>12</v></c>'
    rewrite_parts(path, lambda _, content: content.replace(b'<c r="B2" t="n"><v>7</v></c>', cell))

    assert column(imported(path).case, "price") == [12]


@pytest.mark.parametrize(("value", "shown", "hours"), [(2.5, "2,5 Jahre", 21_900), (3, "3 yrs", 26_280)])
def test_an_opendocument_format_may_give_any_unit(tmp_path, value, shown, hours):
    def row(*cells):
        inside = "".join(f"<table-cell {kind}><p>{text}</p></table-cell>" for kind, text in cells)
        return f"<table-row>{inside}</table-row>"

    rows = row(("", "Name"), ("", "MTBF")) + row(("", "Fan"), (f'value-type="float" value="{value}"', shown))
    with zipfile.ZipFile(tmp_path / "parts.ods", "w") as archive:
        archive.writestr("content.xml", f'<table name="A">{rows}</table>')

    assert column(imported(tmp_path / "parts.ods").case, "mtbf_hours") == [hours]


def test_dates_from_1904_are_not_undone_by_excels_extensions(tmp_path):
    def as_excel_saves_it(name, content):
        extension = b'<extLst><ext xmlns:x15="x15"><x15:workbookPr chartTrackingRefBase="1"/></ext></extLst></workbook>'
        return content.replace(b"</workbook>", extension) if name.endswith("workbook.xml") else content

    rows = ("Name", "Checked"), ("Fan", datetime.datetime(2024, 3, 1))
    path = workbook_file(tmp_path, *rows, change=lambda sheet: setattr(sheet.parent, "epoch", CALENDAR_MAC_1904))

    assert imported(rewrite_parts(path, as_excel_saves_it)).case.components[0].extra == {"Checked": "2024-03-01"}


def test_an_mtbf_in_words_is_blank_but_not_in_silence(tmp_path):
    assert "!B3: 'n/a' is read as no MTBF" in warnings(imported(text_file(tmp_path, "PN,MTBF (h)\nA,900\nB,n/a\nC,")))


def test_a_text_file_with_too_many_rows_is_refused_before_it_is_decoded(tmp_path, monkeypatch):
    monkeypatch.setattr("lorasp.importing.preview.MOST_ROWS", 3)
    assert len(imported(text_file(tmp_path, 'Name\n"a\nb\nc"\n\n\nd\n', "short.csv")).case.components) == 2

    monkeypatch.setattr("lorasp.files.grids.any_format.decode", None)
    assert "more than 3 rows" in obstacles(text_file(tmp_path, "Name\na\nb\nc\n"))


def test_the_worked_row_shows_each_fields_column_cell_and_value(tmp_path):
    path = text_file(tmp_path, "Level,Name,Qty,FPMH,Lead time (weeks)\n1,Rack,1,,\n2,Fan,3,20,2\n1,Mast,1,,")
    table = imported(path).worked_row

    assert table.columns[2].label == "parts.csv, row 3"
    assert list(table.rows) == [
        ("Level", "Level", "2", "under Rack"),
        ("Name", "Name", "Fan", "Fan"),
        ("Quantity", "Qty", "3", "3"),
        ("Purchase time", "Lead time (weeks)", "2", "14 days"),
        ("Failure rate", "FPMH", "20", "MTBF 50,000 hours"),
        ("Price", "(no column)", "", ""),
    ]
