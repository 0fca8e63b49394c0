"""Damaged files give a result or a named problem, never another exception."""

import json
import math
import os
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

from lorasp import InputError
from lorasp.case.field_checks import has_kind
from lorasp.case.tables import SCHEMA
from lorasp.files.documents import load_document, save_document
from lorasp.files.field_text import parse_field
from lorasp.files.kinds import check_document
from lorasp.files.numbers import NumberError
from lorasp.importing.choices import FORMS, Choices
from lorasp.importing.preview import preview_import
from tests import reference
from tests.spreadsheets import rewrite_parts

DATA = Path(__file__).parents[1] / "data"
FAULTY = [f"spreadsheets/faults/{name}" for name in ("21_mime_xls.xls", "28_unit_in_number_format.ods")]
ROUNDS = int(os.environ.get("LORASP_FUZZ_ROUNDS", 40))  # Raise it for a longer hunt.
CELLS = (
    *("", "", "0", "1", "2", "3", "-1", "1.1", "1.1.1", "0.5", "1,000", "2,5", "1e308", "1e-320", "9" * 400, "²", "٣"),
    *(
        "A",
        "B",
        "A1",
        "  A",
        "..2",
        "> >",
        "N/A",
        "Total",
        "20%",
        "$5",
        "€ 7",
        "36:00",
        "3 weeks",
        "h",
        "[-]",
        '"',
        "x",
    ),
    *("2001-01-01", "31/12/99", "PAOZZ", "=A1", "\x00", "json:[]", "json:1e999", "long:9 ", "é", "TRUE", "<table>"),
)
HEADERS = (
    *("Level", "Level 1", "Level 2", "Item", "WBS", "LCN", "Id", "Parent", "PN", "Name", "Assembly", "System", "LRU"),
    *(
        "Qty",
        "Total qty",
        "Number",
        "MTBF (h)",
        "MTBF",
        "FIT",
        "Price",
        "Price (k€)",
        "TAT (months)",
        "Unit",
        "Scrap %",
    ),
    *("SMR", "Valid to", "Never fails", "", "Repair", "Cost"),
)
VALUES = (None, True, 0, -1, 0.5, 1e308, 10**400, float("nan"), "", "x", "\ud800", [], [None], [[]], {}, {"id": []})


def opens_or_is_refused(path):
    try:
        document = load_document(path)
    except InputError as error:
        assert error.problems and all(problem.message and problem.remedy for problem in error.problems)
    else:
        assert all(problem.message for problem in check_document(document))


def imports_or_is_refused(path, choices, into=None):
    preview = preview_import(path, choices, into, shown=())
    assert (preview.document is None) == bool(preview.obstacles)
    if preview.document and (outcome := preview.imported):
        ids = [component.id for component in outcome.case.components]
        assert all(ids) and len(set(ids)) == len(ids)
        check_document(outcome.case)
        left_out = {row for rows in outcome.account.left_out.values() for row in rows}
        assert len(outcome.account.used) == len(preview.rows.keys() - left_out)
        assert into or {rows[0] for rows in outcome.source_rows.values() if rows} == set(outcome.account.used)


def with_bytes_damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) or 1)
        content[at : at + chance.choice((0, 1, 1, 1, 8, 10**6))] = chance.randbytes(chance.choice((0, 1, 1)))
    return bytes(content)


def with_markup_damaged(content, chance):
    values = list(re.finditer(rb'(?<=>)[^<>]+(?=<)|(?<==")[^"]*', content))
    for value in sorted(chance.sample(values, min(len(values), chance.choice((0, 1, 3)))), key=lambda v: -v.start()):
        new = chance.choice((*CELLS, *HEADERS, "XFD1048576", "99999999")).encode()
        content = content[: value.start()] + re.sub(rb'["<\x00]', b"", new) + content[value.end() :]
    return content


@pytest.mark.parametrize("name", ["case-1.lorasp", "study-1.lorasp"])
def test_a_damaged_file_of_ours_opens_or_is_refused(tmp_path, name):
    content, path = (DATA / "released" / name).read_bytes(), tmp_path / name
    for seed in range(2 * ROUNDS):
        chance, mapping = random.Random(seed), json.loads(content)
        holders = [
            mapping,
            mapping["settings"],
            *(row for rows in mapping.values() if isinstance(rows, list) for row in rows),
        ]
        for holder in chance.choices(holders, k=chance.randint(1, 3)):
            holder[chance.choice(list(holder))] = chance.choice(VALUES)
        path.write_bytes(json.dumps(mapping).encode() if seed % 4 else with_bytes_damaged(content, chance))
        opens_or_is_refused(path)


@pytest.mark.parametrize(
    "name", ["released/case-1.xlsx", *(f"spreadsheets/indented.{end}" for end in ("xlsx", "ods", "xls")), *FAULTY]
)
def test_a_damaged_workbook_opens_or_imports_or_is_refused(tmp_path, name):
    for seed in range(ROUNDS // 2):
        chance, path = random.Random(seed), tmp_path / f"{seed}{Path(name).suffix}"
        content = (DATA / name).read_bytes()
        if seed % 4 and path.suffix != ".xls":
            path.write_bytes(content)
            rewrite_parts(
                path,
                lambda part, xml, chance=chance: (
                    with_markup_damaged(xml, chance)
                    if re.search(r"sheet\d+.xml$|content.xml|Strings", part) and chance.random() < 0.5
                    else xml
                ),
            )
        else:
            path.write_bytes(with_bytes_damaged(content, chance))
        opens_or_is_refused(path)
        imports_or_is_refused(path, Choices())


def test_any_table_imports_with_every_row_accounted_for_or_is_refused(tmp_path):
    for seed in range(10 * ROUNDS):
        chance = random.Random(seed)
        headers = chance.choices(HEADERS, k=chance.randint(1, 6))
        pools = [chance.choices(CELLS, k=3) + ["1", "2", "A", ""][: chance.randint(0, 4)] for _ in headers]
        rows = [headers, *([chance.choice(pool) for pool in pools] for _ in range(chance.randint(0, 7)))]
        path = tmp_path / f"{seed}.csv"
        path.write_text("\n".join(";".join(row) for row in rows), encoding="utf-8")
        choices = Choices(
            form=chance.choice([None] * 20 + list(FORMS)),
            header_row=chance.choice([None] * 12 + [0, 2]),
            decimal=".",
            blank_unreadable=seed % 3 > 0,
            mark_bulk=seed % 2 > 0,
            smr_exclusions=seed % 5 == 0,
        )
        imports_or_is_refused(path, choices, reference.case("tiny") if seed % 7 == 0 else None)
        if seed % 100 == 1 and (document := preview_import(path, choices).document):
            save_document(document, tmp_path / "again.xlsx")
            assert load_document(tmp_path / "again.xlsx") == document


FURTHER_HEADERS = (
    *("Product", "Component", "Variant", "Failure mode", "Ratio", "Alt group", "Pos", "Base quantity", "Price unit"),
    *("UoM", "Qty (Items)", "Item Code (Items)", "Type A", "Type B", "On hand", "Location", "Tester", "Hours", "MTTR"),
    *("Duty", "Required", "Failures per year", "Fleet", "Hours per year", "Batch", "LRU?", "DNP", "Price per 100"),
)


def test_any_answers_to_the_questions_give_a_case_or_a_problem(tmp_path):
    tiny, answered = reference.case("tiny"), 0
    known = [row.id for row in (*tiny.components, *tiny.locations)]
    for seed in range(8 * ROUNDS):
        chance, choices, into = random.Random(seed), Choices(), tiny if seed % 3 == 0 else None
        headers = [chance.choice(("PN", "Name", "Id")), *chance.sample((*HEADERS, *FURTHER_HEADERS, *known), 5)]
        kinds = (known, ["1", "2", "3"], ["0", "10", "100", ""], ["A", "B", ""], ["LRU", "SRU"], ["x", ""], CELLS)
        pools = [known, *(chance.choice((*kinds, kinds[1], ["Pair", "EA"])) for _ in headers[1:])]
        rows = [headers, *([chance.choice(pool) for pool in pools] for _ in range(chance.randint(1, 7)))]
        (path := tmp_path / f"{seed}.csv").write_text("\n".join(map(";".join, rows)), encoding="utf-8")
        for _ in range(8):
            outcome = preview_import(path, choices, into).imported
            if not (asked := [question for question in (outcome.questions if outcome else ()) if question.answers]):
                break
            choices = choices.answered(asked[0].topic, chance.choice(asked[0].answers)[1])
        if outcome and not outcome.questions:
            ids = [component.id for component in outcome.case.components]
            assert all(ids) and len(set(ids)) == len(ids)
            assert all(problem.message for problem in check_document(outcome.case))
            answered += choices != Choices()
    assert answered > ROUNDS


LIST_HEADERS = (
    "Site",
    "Status",
    "Date",
    "Serial",
    "Bin",
    "Movement",
    "UoM",
    "Price",
    "Valid from",
    "QPA",
    "Mode",
    "Month",
)


def test_any_list_with_any_filter_gives_stock_or_field_data_or_a_problem(tmp_path):
    tiny, settled = reference.case("tiny"), 0
    case = replace(tiny, settings=replace(tiny.settings, mtbf_error_factor=3))
    parts, places = [*(row.id for row in case.components[:2]), ""], [row.id for row in case.locations]
    kinds = (
        places,
        ["1", "2", "3", "0"],
        ["OK", "Scrapped", "Issue", ""],
        ["2025-01-02", "1/2/2025", "3/1/2025"],
        CELLS,
    )
    for seed in range(8 * ROUNDS):
        chance, is_history = random.Random(seed), seed % 2 == 0
        figures = ["Failures", chance.choice(("Hours", "Fleet hours", "Cumulative hours"))] if is_history else ["Stock"]
        others = chance.sample(LIST_HEADERS, 3)
        pools = [parts, *([*kinds[1] * 4, chance.choice(CELLS)] for _ in figures), *chance.choices(kinds, k=3)]
        rows = [
            ["Id", *figures, *others],
            *([chance.choice(pool) for pool in pools] for _ in range(chance.randint(1, 7))),
        ]
        (path := tmp_path / f"{seed}.csv").write_text("\n".join(map(";".join, rows)), encoding="utf-8")
        filters = [
            ("latest", others[0]),
            (f"where:{others[2]}", (rows[1][-1],)),
            (f"subtract:{others[2]}", (rows[1][-1],)),
        ]
        choices = Choices().answered(*chance.choice(filters)) if seed % 3 == 0 else Choices()
        for _ in range(8):
            outcome = preview_import(path, choices, case, as_field_data=is_history).imported
            if not (asked := [question for question in (outcome.questions if outcome else ()) if question.answers]):
                break
            offered = [*((asked[0].topic, value) for _, value in asked[0].answers), *(f[1:] for f in asked[0].filters)]
            choices = choices.answered(*chance.choice(offered))
        if outcome and not outcome.questions:
            assert outcome.account.used and len(set(outcome.account.read)) == len(outcome.account.read), path
            assert all((row.owned or 0) >= 0 and (row.mtbf_hours or 1) > 0 for row in outcome.case.components), path
            settled += 1
    assert settled > 3 * ROUNDS


def test_any_typed_text_gives_a_value_or_a_message():
    fields, chance = [field for table in SCHEMA.tables for field in table.fields], random.Random(1)
    for _ in range(100 * ROUNDS):
        field, text = chance.choice(fields), "".join(chance.choices((*CELLS, *".,-e ("), k=chance.randint(1, 3)))
        try:
            value = parse_field(field, text, chance.choice((None, ".", ",")))
        except NumberError as error:
            assert error.message and error.remedy
        else:
            assert value == field.blank or (has_kind(field, value) and (not field.is_numeric or math.isfinite(value)))
