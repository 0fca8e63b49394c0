"""Native Excel charts that draw on a table's cells."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

from lorasp.files.workbook.book import SheetWriter, number_format
from lorasp.results.data_tables import Column, DataTable

CHART_PIXELS, CHART_ROWS = (700, 320), 17  # A chart has this size, and with its margin takes these rows.
MOST_BARS = 25
_COLOURS = ("#2F6DB5", "#E08A1E", "#3C9D6B", "#B5483A", "#7B5EA7", "#5F6B7A")
_GRID = "#DDDDDD"


class Chart(NamedTuple):
    """A chart of some of a table's columns against its first column."""

    kind: Literal["scatter", "bar", "stacked"]  # Bars show the first rows of a long table.
    columns: tuple[int, ...]  # They count from 0.
    title: str


def add_chart(writer: SheetWriter, spec: Chart, table: DataTable, header_row: int, corner: tuple[int, int]) -> None:
    """Draws the chart at the cell `corner`, for a table whose header stands in `header_row`."""
    is_scatter = spec.kind == "scatter"
    count = len(table.rows) if is_scatter else min(len(table.rows), MOST_BARS)
    kinds = {"scatter": {"type": "scatter", "subtype": "straight"}, "stacked": {"type": "column", "subtype": "stacked"}}
    chart = writer.book.workbook.add_chart(kinds.get(spec.kind, {"type": "column"}))
    for number, column in enumerate(spec.columns):
        colour = {"color": _COLOURS[number % len(_COLOURS)]}
        marker = {"type": "circle" if count <= 80 else "none", "size": 5, "fill": colour, "border": {"none": True}}
        look = {"line": colour | {"width": 1.5}, "marker": marker} if is_scatter else {"fill": colour, "gap": 60}
        along, values = ([writer.name, header_row + 1, at, header_row + count, at] for at in (0, column))
        chart.add_series({"name": [writer.name, header_row, column], "categories": along, "values": values, **look})

    first, is_single = table.columns[spec.columns[0]], len(spec.columns) == 1
    across = _axis(
        table.columns[0],
        [row[0] for row in table.rows],
        table.columns[0].header if is_scatter else "",
        has_grid=is_scatter,
    )
    up = _axis(
        first, [row[spec.columns[0]] for row in table.rows], first.header if is_single else first.unit, has_grid=True
    )
    if not is_scatter:
        if all((row[column] or 0) >= 0 for row in table.rows for column in spec.columns):
            up["min"] = 0
    elif (least := min(row[0] or 0 for row in table.rows)) > 0 and table.columns[0].kind == "money":
        step = 10 ** (len(str(int(least))) - 1)
        across["min"] = least // step * step
    chart.set_x_axis(across)
    chart.set_y_axis(up)
    chart.set_title({"name": spec.title, "name_font": {"size": 12}})
    chart.set_legend({"position": "none" if is_single else "bottom"})
    chart.set_chartarea({"border": {"color": _GRID}})
    chart.set_size(dict(zip(("width", "height"), CHART_PIXELS, strict=True)))
    writer.sheet.insert_chart(*corner, chart, {"y_offset": 8, "object_position": 2, "description": spec.title})


def _axis(column: Column, values: list[Any], title: str, *, has_grid: bool) -> dict[str, Any]:
    name = "".join(filter(str.isprintable, title.replace("!", "")))  # With "!" it could pass for a reference.
    grid = {"visible": has_grid, "line": {"color": _GRID}}
    axis: dict[str, Any] = {"name": name or None, "name_font": {"size": 10, "bold": False}, "major_gridlines": grid}
    if column.is_numeric:
        axis["num_format"] = number_format(column, values)
    if column.kind == "availability":
        axis |= {"min": math.floor(20 * min(value or 0 for value in values)) / 20, "max": 1}  # It starts at a whole 5%.
    return axis
