import csv
import io
import zipfile
from pathlib import Path

import pytest

from lorasp.files.csv_export import write_csv
from lorasp.files.workbook.headers import header_of
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import
from lorasp.importing.roles import FIELDS
from tests.spreadsheets import column, imported, obstacles, rewrite_parts, shape, text_file, warnings, workbook_file

SAVED = Path(__file__).parents[1] / "data" / "spreadsheets"
TABLE = [
    ("Level", "Part number", "Description", "Qty", "Price", "MTBF (h)"),
    (1, "007", "Kühler, groß; 5 €", 2, 1250.5, 9000),
    (2, "A-2", 'Façade 1/4"', 4.5, 0.25, 120000),
    (1, "B-1", "Pompe à eau", 1, 80, 7500.75),
]


def as_text(separator=",", decimal=".", header=str):
    buffer = io.StringIO()
    rows = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in TABLE[1:]]
    csv.writer(buffer, delimiter=separator).writerows([map(header, TABLE[0]), *rows])
    return buffer.getvalue()


@pytest.fixture
def reference(tmp_path):
    case = imported(workbook_file(tmp_path, *TABLE, name="reference.xlsx")).case
    assert (shape(case, "id"), column(case, "price")) == ("007(A-2) B-1", [1250.5, 0.25, 80])
    return case


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"])
@pytest.mark.parametrize(("separator", "decimal"), [",.", ",,", ";.", ";,", "\t.", "\t,", "|."])
def test_encoding_separator_and_decimal_mark_do_not_change_the_case(tmp_path, reference, encoding, separator, decimal):
    assert imported(text_file(tmp_path, as_text(separator, decimal), encoding=encoding)).case == reference


@pytest.mark.parametrize(
    "text",
    [
        as_text(header=str.upper),
        as_text(header=lambda text: f"{text.lower().replace(' ', '_')} "),
        as_text().replace("\r\n", "\r"),
        "sep=;\n" + as_text(";"),
        "Parts, of, the, radar\n\n" + as_text(";"),
        as_text().replace("ü", "u\u0308").replace("A-2", "A-2\0"),
        as_text(";").replace(';"', '; "'),
        f"```csv\n{as_text()}```\n",
    ],
)
def test_the_way_a_text_file_was_saved_does_not_change_the_case(tmp_path, reference, text):
    assert imported(text_file(tmp_path, text)).case == reference


@pytest.mark.parametrize(("name", "encoding"), [("Насос охлаждения главный", "cp1251"), ("冷却ポンプの部品", "cp932")])
def test_a_guessed_encoding_is_told_and_can_be_named(tmp_path, name, encoding):
    path = text_file(tmp_path, f"Name,Qty\n{name},1", encoding=encoding)

    assert "--encoding" in warnings(imported(path))
    assert column(imported(path, encoding=encoding).case, "name") == [name]


def test_an_xls_that_is_really_html_is_read(tmp_path, reference):
    rows = "".join("<tr>" + "".join(f"<td><b>{cell}</b>" for cell in row) for row in TABLE)
    text = f"<html><table><tr><td colspan=6>Export</td></tr>{rows}</table></html>"

    assert imported(text_file(tmp_path, text, "export.xls")).case == reference


def test_an_xls_that_is_really_xml_is_read(tmp_path, reference):
    def cell(value):
        return f'<Cell><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'

    rows = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in TABLE)
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    text = f'<?xml version="1.0"?><Workbook xmlns:ss={space}><Worksheet ss:Name="A">{rows}</Worksheet></Workbook>'

    assert imported(text_file(tmp_path, text, "export.xls")).case == reference


@pytest.mark.parametrize("name", ["indented.ods", "indented.xls", "indented.xlsx"])
@pytest.mark.parametrize("form", [None, "groups"])
def test_files_saved_by_libreoffice_keep_indents_groups_formats_and_formula_results(name, form):
    case = imported(SAVED / name, form=form).case

    assert shape(case) == "Antenna(Motor) Rack"
    assert column(case, "part_number") == ["00120", "00121", "00130"]
    assert (column(case, "scrap_rate"), column(case, "repair_days")) == ([0.005, 0.2, None], [1.5, 0.5, None])
    assert column(case, "price") == [900, 300, 1200]


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("sheet1", b'<dimension ref="A1:F4"', b'<dimension ref="A1"'),
        (
            "",
            b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            b"http://purl.oclc.org/ooxml/spreadsheetml/main",
        ),
        (
            "",
            b"schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"purl.oclc.org/ooxml/officeDocument/relationships",
        ),
        ("styles", b"<fonts", b"<fonts <<"),
        ("styles", b'patternType="gray125"', b'patternType="no such"'),
    ],
    ids=["wrong dimension", "strict cells", "strict relationships", "broken styles", "bad style"],
)
def test_oddities_of_other_writers_do_not_change_the_case(tmp_path, reference, part, old, new):
    changed = []

    def change(name, content):
        changed.append(part in name and old in content)
        return content.replace(old, new) if part in name else content

    assert imported(rewrite_parts(workbook_file(tmp_path, *TABLE, name="macros.xlsm"), change)).case == reference
    assert any(changed)


@pytest.mark.parametrize("stored", [b"<v />", b"<v>0</v>"])
def test_a_formula_without_a_stored_result_is_no_blank(tmp_path, stored):
    path = workbook_file(tmp_path, ("PN", "Price"), ("A", "=2*3"))
    rewrite_parts(path, lambda _, content: content.replace(b"<v />", stored))

    assert "Parts!B2: The formula has no stored result" in obstacles(path)


@pytest.mark.parametrize("name", ["marked.ods", "marked.xls", "marked.xlsx"])
def test_files_saved_by_libreoffice_keep_hidden_and_struck_rows(name):
    outcome = imported(SAVED / name, answers={"hidden": "skip", "struck": "skip"})

    assert outcome.account.left_out == {"struck through": [3], "hidden": [4]}


def test_an_error_cell_is_named(tmp_path):
    assert "Parts!B2: The cell holds the error #DIV/0!" in obstacles(
        workbook_file(tmp_path, ("PN", "MTBF (h)"), ("A", "#DIV/0!"))
    )


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "empty"),
        ("PN,Name\n", "no rows under the header"),
        ("PN,Price,Qty\nA,1,000,2\nB,5,1", "row 2: The row has 4 cells and the header 3"),
        ('PN,Name,Qty\nA,"Fan,1\nB,Lamp,1\nC,Horn,1', "row 2: A quotation mark"),
        ('PN,Name,Qty\nA,Horn,1\nB,"Fan,1\nC,Lamp,1', "row 3: A quotation mark"),
        ("PK\x03\x04 and no more", "damaged"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(tmp_path, text, told):
    assert told in obstacles(text_file(tmp_path, text))


def test_a_file_that_unpacks_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr("lorasp.files.grids.any_format.MOST_UNPACKED_BYTES", 1 << 20)
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (3 << 20))

    assert "Unpacked it is 3 MB; the limit is 1 MB" in obstacles(tmp_path / "large.xlsx")


def test_our_own_csv_export_imports_again(tmp_path):
    path = text_file(tmp_path, "Level,Name,MTBF (h),Scrap rate\n1,=Rack,5000.125,0.2\n2,-Fan,100.125,")
    case = imported(path, top="", decimal=".").case
    rows = [[getattr(row, name) for name in FIELDS] for row in case.components]
    write_csv(tmp_path / "export.csv", [[header_of(field, None) for field in FIELDS.values()], *rows], ",")

    assert imported(tmp_path / "export.csv").case == case


def test_an_import_reports_progress_and_can_be_stopped(tmp_path):
    path, reports = workbook_file(tmp_path, *TABLE), []

    assert preview_import(path, Choices(), stop=lambda: len(reports) > 1, on_progress=reports.append) is None
    assert preview_import(path, Choices(), on_progress=reports.append).document is not None
    assert 0 <= reports[0].fraction < reports[-1].fraction <= 1
