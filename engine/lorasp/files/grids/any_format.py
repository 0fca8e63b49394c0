"""Opening a spreadsheet by what it holds, whatever its name ends in."""

from __future__ import annotations

import io
import re
from pathlib import Path
from zipfile import ZipFile

from lorasp.case.limits import MOST_UNPACKED_BYTES
from lorasp.case.problems import InputError, refusal
from lorasp.files.disk import FilePath, read_bytes
from lorasp.files.grids.delimited import HeaderScore, check_length, read_delimited
from lorasp.files.grids.html_tables import pages_in_archive, read_html
from lorasp.files.grids.ods import read_ods
from lorasp.files.grids.progress import CancelledError, Meter
from lorasp.files.grids.sheet import MOST_ROWS, Sheet
from lorasp.files.grids.text_encodings import decode
from lorasp.files.grids.xls import read_excel_xml, read_xls
from lorasp.files.grids.xlsx import read_xlsx

SAVE_AGAIN = "Open it in Excel or LibreOffice and save it as .xlsx or .csv."
_COMPOUND_FILE = bytes.fromhex("d0cf11e0")
_WEB_ARCHIVE = re.compile(rb"(?:\xef\xbb\xbf)?\s*((?:[\w-]+:.*\n){0,10}MIME-Version:)", re.IGNORECASE)


def read_sheets(
    path: FilePath,
    meter: Meter,
    *,
    encoding: str | None = None,
    header_score: HeaderScore = lambda _row: 0,
    most_rows: int = MOST_ROWS,
) -> list[Sheet]:
    """The sheets of a spreadsheet file of any format. A text table of more than `most_rows` rows is refused unread."""
    content, source = read_bytes(path), str(path)
    if not content.strip():
        raise refusal("The file is empty.", "Export or save it again.", source=source)
    try:
        if content.startswith(b"PK\x03\x04"):
            return _unpacked(content, source, meter)
        if content.startswith(_COMPOUND_FILE):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise refusal("It is protected by a password.", "Save a copy without one.", source=source)
            return read_xls(content, meter)
        if b"<?xml" in content[:100] and b"urn:schemas-microsoft-com:office:spreadsheet" in content[:4000]:
            return read_excel_xml(content.lstrip(), meter)
        if archive := _WEB_ARCHIVE.match(content):
            return read_html(pages_in_archive(content[archive.start(1) :], source), meter)
        if not content[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
            check_length(content, most_rows, source)
        text, guessed = decode(content, encoding, source)
        if text.startswith("%PDF") or len(re.findall("[\x01-\x08\x0e-\x19]", text[:4000])) > 8:
            raise refusal("This is neither a workbook nor a text table.", SAVE_AGAIN, source=source)
        if text.lstrip().startswith("<") and re.search("<table", text, re.IGNORECASE):
            sheets = read_html(text, meter)
        else:
            sheets = [read_delimited(text, Path(path).name, header_score, meter)]
    except (InputError, CancelledError):
        raise
    except Exception as error:  # zipfile, zlib, expat and xlrd raise a dozen kinds between them on a damaged file.
        reason = f"{error!s:.100}" or type(error).__name__
        raise refusal(f"The file is damaged, or no spreadsheet ({reason}).", SAVE_AGAIN, source=source) from error
    for sheet in sheets:
        sheet.encoding = guessed
    return sheets


def _unpacked(content: bytes, source: str, meter: Meter) -> list[Sheet]:
    with ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > MOST_UNPACKED_BYTES:
            message = f"Unpacked it is {size >> 20:,} MB; the limit is {MOST_UNPACKED_BYTES >> 20} MB."
            raise refusal(message, "Save only the sheets that are needed.", source=source)
        names = archive.namelist()
        if "xl/workbook.bin" in names:
            raise refusal("This is a binary workbook (.xlsb).", SAVE_AGAIN, source=source)
        return read_ods(archive.read("content.xml"), meter) if "content.xml" in names else read_xlsx(archive, meter)
