"""The report's logo, which is saved with the case as text."""

from __future__ import annotations

import base64
import contextlib
import gzip
import re
import zlib

from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt, QXmlStreamReader
from PySide6.QtGui import QImage, QImageReader

from lorasp.case.problems import refusal
from lorasp.files.disk import FilePath, read_bytes

LARGEST = QSize(900, 300)  # So many pixels give over 400 to the inch on paper.
UNREADABLE = ("This cannot be read as a picture.", "Choose a PNG, JPEG or SVG file.")
# This matches a link to a part of the drawing itself, or a PNG, JPEG or GIF picture that is embedded in it.
INSIDE = re.compile(r"\s*(#[^/\\]*|data:[\w/+-]*;base64,\s*(iVBORw0KGgo|/9j/|R0lGOD)[A-Za-z0-9+/=\s]*)?")


def logo_from(path: FilePath) -> str:
    """Reads a picture, and returns it as a PNG in base 64. Raises InputError if the file is no picture."""
    source, packed = QBuffer(), QBuffer()
    source.setData(content := read_bytes(path))
    reader = QImageReader(source)
    if is_drawing := reader.format().startsWith(b"svg"):
        _check_drawing(content, str(path))
    reader.setAutoTransform(True)
    size = reader.size()
    if is_drawing or size.boundedTo(LARGEST) != size:
        reader.setScaledSize(size.scaled(LARGEST, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1)))
    if (image := reader.read()).isNull():
        raise refusal(*UNREADABLE, source=str(path))
    image.save(packed, "PNG")  # type: ignore[call-overload]
    return base64.b64encode(packed.data().data()).decode()


def _check_drawing(content: bytes, source: str) -> None:
    """Refuses an SVG that names another file, since Qt would draw that file into a report for the customer.

    The check uses Qt's own XML parser, so that it sees what Qt will see.
    """
    with contextlib.suppress(OSError, EOFError, zlib.error):
        content = gzip.decompress(content)
    drawing = QBuffer()
    drawing.setData(content)
    drawing.open(QBuffer.OpenModeFlag.ReadOnly)
    xml = QXmlStreamReader(drawing)
    while not xml.atEnd():
        xml.readNext()
        attributes = map((found := xml.attributes()).at, range(found.size()))
        links = [link.value() for link in attributes if link.name() == "href" and xml.name() != "a"]
        links += [xml.processingInstructionData()] * (xml.processingInstructionTarget() == "xml-stylesheet")
        if outside := [link for link in links if not INSIDE.fullmatch(link)]:
            remedy = "Save it with its pictures embedded, or as a PNG file."
            raise refusal(f"This drawing refers to another file: '{outside[0]:.80}'.", remedy, source=source)
    if xml.hasError():
        raise refusal(*UNREADABLE, source=source)


def logo_image(logo: str) -> QImage:
    """The saved logo as an image. The image is null if there is no logo, or if it is not a PNG picture."""
    return QImage.fromData(QByteArray.fromBase64(logo.encode(errors="replace")), "PNG")  # type: ignore[arg-type]
