"""Opening and saving a document, as a `.lorasp` file or as our workbook."""

from __future__ import annotations

from pathlib import Path

from lorasp.case.fields import Tables
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.files import json_text
from lorasp.files.disk import FilePath, read_bytes, write_bytes
from lorasp.files.mappings import from_mapping, to_mapping

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def load_document(path: FilePath) -> Tables:
    if Path(path).suffix.lower() in WORKBOOK_SUFFIXES:
        from lorasp.files.workbook.reader import read_workbook  # The readers are slow to import.

        return read_workbook(path)
    return from_mapping(json_text.parse(read_bytes(path), str(path)), str(path))


def load_case(path: FilePath) -> Case:
    document = load_document(path)
    if not isinstance(document, Case):
        message = f"This is a {document.schema.noun}, not a case."
        raise refusal(message, "Open it in the window, or use 'lorasp pool'.", source=str(path))
    return document


def save_document(document: Tables, path: FilePath) -> None:
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        from lorasp.files.workbook.writer import write_workbook

        write_workbook(document, path)
    elif suffix in (".lorasp", ".json"):
        write_bytes(path, json_text.render(to_mapping(document)))
    else:
        message = f"A {document.schema.noun} cannot be saved under this ending."
        raise refusal(message, "End the name in .lorasp or .xlsx.", source=str(path))
