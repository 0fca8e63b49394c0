import math
import random

import openpyxl
import pytest

import lorasp
from lorasp import Case, Component, Location, Settings
from lorasp.case.fields import Kind
from lorasp.files.documents import load_document, save_document
from lorasp.files.kinds import KINDS
from lorasp.files.mappings import to_mapping
from tests import reference

AWKWARD = (
    *("=1+1", "+31 20", "@a", "'quoted", "007", "2.0", "1,5", "TRUE", "N/A", "#N/A", "---", "Total", "2024-01-31"),
    *(" padded ", " ", "a\r\nb", "\x00\x1b", "_x000D_", "<b>&amp;", "e\u0301", "\ud800", "🛠", "json:[]", "long:0 x"),
    *("Price", "MTBF (h)", "qty", "Value", "Setting", "Description", "supplier", "SUPPLIER", "h", "Repair"),
    *("_x0041_x0042_", "_x0041\x01", "<r>a</r>", "{=A1}", "http://example.com", "\uffff"),
)


def any_text(chance):
    signs = (chr(chance.choice((chance.randrange(128), chance.randrange(0xD800)))) for _ in range(chance.randint(1, 5)))
    return chance.choice((chance.choice(AWKWARD), "".join(signs), chance.choice("abc")))


def any_number(chance):
    return chance.choice(
        (chance.uniform(-1, 9) * 10.0 ** chance.randint(-300, 300), chance.random(), chance.randint(-9, 10**18))
    )


def anything(chance):
    return chance.choice((any_text(chance), any_number(chance), False, "", [], [1, "a"], {"a": None}, math.inf))


def any_row(table, chance):
    def value(field):
        if field.kind in (Kind.TEXT, Kind.CHOICE):
            return chance.choice((*field.choices, any_text(chance)))
        return {Kind.NUMBER: any_number(chance), Kind.WHOLE: chance.randrange(99), Kind.FLAG: chance.random() < 0.5}[
            field.kind
        ]

    share = chance.random()
    cells = {field.attribute: value(field) for field in table.fields if chance.random() < share}
    own = [any_text(chance) for _ in range(chance.randrange(3))]
    return table.row_type(
        **cells, extra={name: anything(chance) for name in own if name not in [f.name for f in table.fields]}
    )


def any_document(chance):
    kind = chance.choice(list(KINDS))
    tables = {table.name: [any_row(table, chance) for _ in range(chance.randrange(7))] for table in kind.schema.tables}
    return kind(settings=any_row(kind.schema.settings, chance), extra={"mine": anything(chance)}, **tables)


def through_workbook(document, folder):
    save_document(document, folder / "trip.xlsx")
    return load_document(folder / "trip.xlsx")


@pytest.mark.parametrize("seed", range(20))
def test_document_to_workbook_to_document_is_the_identity(tmp_path, seed):
    document = any_document(random.Random(seed))

    assert through_workbook(document, tmp_path) == document


def test_every_awkward_text_survives_as_id_name_header_and_value(tmp_path):
    case = Case(
        settings=Settings(name="=x", currency="k€ (net)", extra=dict(zip(AWKWARD, AWKWARD, strict=True))),
        components=[Component(id=text, name=text, part_number=text, price=1, extra={text: text}) for text in AWKWARD],
        locations=[Location(id="a"), Location(), Location(id="Total", count=1)],
    )

    assert through_workbook(case, tmp_path) == case


def test_own_values_keep_their_types_and_numbers_their_last_digit(tmp_path):
    extra = {"a": 2, "b": 2.0, "c": "2", "d": True, "e": 0.1 + 0.2, "f": 10**17 + 1, "g": "x" * 70_000}
    case = Case(components=[Component(id="A", mtbf_hours=1 / 3, extra=extra)], extra={"saved_runs": ["é =" * 40_000]})

    assert repr(to_mapping(through_workbook(case, tmp_path))) == repr(to_mapping(case))


def test_rows_are_shown_as_a_grouped_tree_and_come_back_in_their_own_order(tmp_path):
    case = Case(components=[Component(id="fan", parent="rack"), Component(id="mast"), Component(id="rack")])

    assert through_workbook(case, tmp_path) == case
    sheet = openpyxl.load_workbook(tmp_path / "trip.xlsx")["Components"]
    shown = [
        (cell.value, cell.alignment.indent, sheet.row_dimensions[cell.row].outlineLevel) for cell in sheet["A"][1:]
    ]
    assert shown == [("mast", 0, 0), ("rack", 0, 0), ("fan", 1, 1)]


@pytest.mark.parametrize("name", ["uneven-fleet", "common-parts"])
def test_a_reference_case_survives(tmp_path, name):
    assert through_workbook(reference.case(name), tmp_path) == reference.case(name)


def test_the_workbook_is_a_template_with_units_help_and_drop_downs(tmp_path):
    lorasp.save(Case(settings=Settings(currency="EUR")), tmp_path / "empty.xlsx")

    workbook = openpyxl.load_workbook(tmp_path / "empty.xlsx")

    headers = {cell.value: cell for cell in workbook["Components"][1]}
    assert {"MTBF (h)", "Price (EUR)", "Repair time (days)"} <= headers.keys()
    assert "If blank: from the children" in headers["MTBF (h)"].comment.text
    assert workbook["Components"].freeze_panes == "B2"
    lists = [rule.formula1 for rule in workbook["Options"].data_validations.dataValidation if rule.type == "list"]
    assert '"repair,discard,move"' in lists and any("'Locations'!" in formula for formula in lists)
