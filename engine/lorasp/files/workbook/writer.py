"""Writing a document as our workbook: one sheet a table, fit to be filled in further by hand."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from lorasp.case.editing.references import is_tree
from lorasp.case.fields import LARGEST_NUMBER, SHARE, Field, Kind, Table, Tables
from lorasp.case.subjects import subjects_used
from lorasp.case.trees import tree_of
from lorasp.files.disk import FilePath
from lorasp.files.grids.sheet import MOST_ROWS, text_of
from lorasp.files.grids.values import is_total
from lorasp.files.versions import field_names, schema_of
from lorasp.files.workbook import hidden
from lorasp.files.workbook.book import PAGE_ROWS, Book, Look, SheetWriter, new_book, width_for
from lorasp.files.workbook.cells import marked, to_cell
from lorasp.files.workbook.headers import header_of, own_headers, usual_fields

DEEPEST_GROUP = 7  # Excel groups rows no deeper than this.


def write_workbook(document: Tables, path: FilePath) -> None:
    with new_book(path) as book:
        add_document(book, document)


def add_document(book: Book, document: Tables, prefix: str = "") -> dict[str, str]:
    """Writes a document's sheets, and returns what each sheet holds, by its name.

    With a `prefix` for the sheets' names, the document is only carried along, and its empty tables get no sheet.
    """
    writer, schema = _Writer(book, document, prefix), document.schema
    contents = {writer.add_settings(): schema.settings.help}
    contents |= {writer.add_table(table): table.help for table in schema.tables if writer.has_sheet(table)}
    kept = book.add_sheet(hidden.SHEET_NAME, (10, 80))
    kept.sheet.hide()
    for row in writer.hidden.rows(schema):
        kept.append(row, [Look()] * len(row))
    return contents


class _Writer:
    def __init__(self, book: Book, document: Tables, prefix: str) -> None:
        self._book, self._document, self._prefix = book, document, prefix
        self._currency = getattr(document.rows(document.schema.settings.name)[0], "currency", None)
        self._subjects = subjects_used(document)
        self.hidden = hidden.Hidden(extra=dict(document.extra))

    def has_sheet(self, table: Table) -> bool:
        return bool(self._document.rows(table.name)) or (not self._prefix and table.subject in ("", *self._subjects))

    def add_settings(self) -> str:
        table, book = self._document.schema.settings, self._book
        row, fields = self._document.rows(table.name)[0], self._fields(table)
        stated = self._stated()
        writer = book.add_sheet(self._title(table), (34, 50, 110))
        writer.sheet.freeze_panes(1, 0)
        writer.append(("Setting", "Value", "Help"), [Look("header")] * 3)
        lines: list[tuple[str, Any, Field | None]] = [
            *((header_of(field, self._currency), getattr(row, field.attribute), field) for field in fields),
            *((header, row.extra[name], None) for name, header in self._own_headers(table, stated).items()),
            *((name, value, None) for name, value in stated.items()),
        ]
        for label, value, field in lines:
            if field:
                self._validate(writer, field, writer.row, writer.row, 1)
            looks = (Look("bold"), _look(field)._replace(align="left", wrap=True), Look("note", wrap=True))
            height = 3 + 15 * min(12, max(len(text_of(value)) // 45, len(_help(field)) // 120 if field else 0) + 1)
            writer.append(
                (label, to_cell(value, field, self.hidden.long), field and _help(field)), looks, height=height
            )
        return writer.name

    def add_table(self, table: Table) -> str:
        book, fields, own = self._book, self._fields(table), self._own_headers(table)
        rows, depths, grouped = self._in_tree_order(table)
        lines = [self._line(row, fields, own) for row in rows]
        if lines and is_total(lines[-1]):
            lines[-1] = [marked(cell) if type(cell) is str and is_total([cell]) else cell for cell in lines[-1]]
        headers = [*(header_of(field, self._currency) for field in fields), *own.values()]
        widths = [width_for(header, [text_of(line[at]) for line in lines[:500]]) for at, header in enumerate(headers)]
        widths[0] += 1.5 * max(depths, default=0)
        looks = [*map(_look, fields), *[Look()] * len(own)]

        writer = book.add_sheet(self._title(table), widths)
        writer.sheet.freeze_panes(1, 1)
        writer.sheet.repeat_rows(0)
        writer.sheet.autofilter(0, 0, len(lines), len(headers) - 1)
        if grouped:
            writer.sheet.outline_settings(symbols_below=False)
        for at, field in enumerate(fields):
            writer.sheet.set_column(at, at, widths[at], book.format_of(looks[at]))
            self._validate(writer, field, 1, MOST_ROWS - 1, at)

        notes = [
            *map(_help, fields),
            *["Your own column. It is kept, and plays no part in the calculation."] * len(own),
        ]
        notes[0] = f"{table.help}\n\n{notes[0]}"
        writer.add_comments(notes)
        writer.append(headers, [Look("header")] * len(fields) + [Look("own header")] * len(own), height=34)
        for line, depth in zip(lines, depths, strict=True):
            looks[0] = looks[0]._replace(indent=min(depth, 15))
            writer.append(line, looks, level=min(depth, DEEPEST_GROUP) * grouped)
        if self._prefix:
            writer.print_only(PAGE_ROWS)
        return writer.name

    def _stated(self) -> dict[str, Any]:
        """The format and version to state among the settings, if the document uses a field that is new since version 2.

        Should the hidden sheet get lost, a header such as "Criticality" would not show that the column is ours.
        """
        schema, older = self._document.schema, field_names(schema_of(type(self._document), 2))
        newer = ((t.name, f.attribute) for t in schema.tables for f in t.fields if (t.name, f.name) not in older)
        is_new = any(getattr(row, field) is not None for table, field in newer for row in self._document.rows(table))
        return {"format": schema.format, "version": schema.version} if is_new else {}

    def _fields(self, table: Table) -> list[Field]:
        """The fields that get a column: the usual ones, those of a subject in use, and any other that has a value."""
        usual, rows = usual_fields(self._document.schema, table), self._document.rows(table.name)
        return [
            field
            for field in table.fields
            if field in usual
            or field.subject in self._subjects
            or any(getattr(row, field.attribute) is not None for row in rows)
        ]

    def _line(self, row: Any, fields: Sequence[Field], own: dict[str, str]) -> list[Any]:
        line = [to_cell(getattr(row, field.attribute), field, self.hidden.long) for field in fields]
        line += [to_cell(row.extra.get(name), None, self.hidden.long) for name in own]
        if all(cell is None for cell in line):  # An empty line would be passed over.
            line[0] = marked(None)
        return line

    def _title(self, table: Table) -> str:
        return f"{self._prefix}{table.label.lower()}" if self._prefix else table.label

    def _own_headers(self, table: Table, reserved: Iterable[str] = ()) -> dict[str, str]:
        names = dict.fromkeys(name for row in self._document.rows(table.name) for name in row.extra)
        if names:
            self.hidden.own[table.name] = own_headers(table, names, reserved)
        return self.hidden.own.get(table.name, {})

    def _in_tree_order(self, table: Table) -> tuple[Sequence[Any], list[int], bool]:
        """The rows as they are shown, their depths, and whether they form a sound tree."""
        rows = self._document.rows(table.name)
        if not is_tree(table):
            return rows, [0] * len(rows), False
        tree = tree_of(rows)
        if len(tree.order) < len(rows):
            return rows, tree.depth, False
        if tree.order != list(range(len(rows))):
            self.hidden.order[table.name] = [[rows[row].id, row] for row in tree.order]
        return [rows[row] for row in tree.order], [tree.depth[row] for row in tree.order], True

    def _validate(self, writer: SheetWriter, field: Field, first_row: int, last_row: int, column: int) -> None:
        rule: dict[str, Any]
        if field.kind in (Kind.FLAG, Kind.CHOICE):
            choices = field.choices or ("TRUE", "FALSE")
            rule = {"validate": "list", "source": list(choices), "error_message": f"Choose from {', '.join(choices)}."}
        elif field.is_numeric:
            least = next((limit for limit in (field.at_least, field.above) if limit is not None), -LARGEST_NUMBER)
            most = next((limit for limit in (field.at_most, field.below) if limit is not None), LARGEST_NUMBER)
            rule = {"validate": "integer" if field.kind is Kind.WHOLE else "decimal", "criteria": "between"}
            rule |= {"minimum": f"{least:f}", "maximum": f"{most:f}"}
            rule["error_message"] = f"Enter a {field.kind.value} that is {field.range_in_words}."
        elif field.refers_to and self.has_sheet(other := self._document.schema.table(field.refers_to)):
            title = self._title(other)
            rule = {"validate": "list", "source": f"=OFFSET('{title}'!$A$2,0,0,MAX(1,COUNTA('{title}'!$A:$A)-1),1)"}
            rule |= {"error_type": "warning", "error_message": f"This id is not on the sheet {title}."}
        else:
            return
        writer.sheet.data_validation(first_row, column, last_row, column, rule | {"error_title": field.label[:32]})


def _look(field: Field | None) -> Look:
    """The look of a field's cells. The text format keeps the zeros of a part number that is typed in later."""
    if field is None:
        return Look()
    return Look(number_format="0.0##%" if field.unit == SHARE else "@" if field.kind is Kind.TEXT else "General")


def _help(field: Field) -> str:
    default = f"{field.default:.0%}" if field.unit == SHARE and field.default is not None else text_of(field.default)
    blank = "Required." if field.required else f"If blank: {usual}." if (usual := field.derived or default) else ""
    return f"{field.help} {blank}".strip()
