"""Our icon in the forms that Windows, macOS and the installer want."""

from __future__ import annotations

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from lorasp_resources import icon_path

ICON_SIDES = (16, 20, 24, 32, 48, 64, 256)  # Those that Windows asks for at 100% to 200%, so that it need not scale.


def draw_all(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "lorasp.ico").write_bytes(_windows_icon())
    (folder / "lorasp.icns").write_bytes(_encoded(_drawn(256, 256, 256), "ICNS"))
    beside_the_last_page = _drawn(328, 628, 200, "#d3e4fb").convertToFormat(QImage.Format.Format_RGB888)
    (folder / "installer.bmp").write_bytes(_encoded(beside_the_last_page, "BMP"))


def _windows_icon() -> bytes:
    """Qt writes an icon of one size only. The format is a table, and then a PNG for each of its rows."""
    pictures = [_encoded(_drawn(side, side, side), "PNG") for side in ICON_SIDES]
    table, start = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for side, picture in zip(ICON_SIDES, pictures, strict=True):
        table += struct.pack("<4B2H2I", side % 256, side % 256, 0, 0, 1, 32, len(picture), start)
        start += len(picture)
    return table + b"".join(pictures)


def _drawn(width: int, height: int, side: int, background: str = "transparent") -> QImage:
    image = QImage(width, height, QImage.Format.Format_ARGB32)
    image.fill(QColor(background))
    with QPainter(image) as painter:
        QSvgRenderer(str(icon_path())).render(painter, QRectF((width - side) / 2, (height - side) / 2, side, side))
    return image


def _encoded(image: QImage, kind: str) -> bytes:
    buffer = QBuffer()
    if not image.save(buffer, kind):  # type: ignore[call-overload]
        raise SystemExit(f"error: Qt cannot write {kind}.")
    return bytes(buffer.data().data())
