"""Importing a bill of materials of 20,000 rows. The target is under 5 s.

Each time covers reading the file, finding tree, columns and units, and making the case; the best of three counts.
"""

from __future__ import annotations

import argparse
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl

from lorasp.case.tables import Case
from lorasp.files.csv_export import write_csv
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import, release_file

FIGURES = (
    "Description",
    "Qty Per",
    "MTBF (h)",
    "Unit price",
    "Repair cost",
    "TAT (days)",
    "Lead time (weeks)",
    "Supplier",
)


def bill_of_materials(count: int) -> Iterator[tuple[int, str | None, str, list[Any]]]:
    """Yield each item's level, parent, part number and figures, on up to five levels."""
    chance, path = random.Random(1), list[str]()
    for number in range(count):
        del path[chance.randint(min(len(path), 1) if chance.random() < 0.9 else 0, min(len(path), 4)) :]
        price = round(chance.uniform(5, 9000), 2)
        figures = [f"Module {number}", chance.randint(1, 4), chance.randint(10**4, 10**6), price, round(price / 3, 2)]
        figures += [chance.randint(5, 90), chance.randint(2, 50), f"Supplier {number % 40}"]
        yield len(path) + 1, path[-1] if path else None, f"P-{number:06}", figures
        path.append(f"P-{number:06}")


def timed(path: Path, into: Case | None) -> tuple[float, float, Case]:
    """Return an import's seconds on the clock and of processor time, and the case that it made."""
    times = []
    for _ in range(3):
        release_file()
        start, processor = time.perf_counter(), time.process_time()
        preview = preview_import(path, Choices(), into)
        times.append((time.perf_counter() - start, time.process_time() - processor))
    if preview is None or not isinstance(preview.document, Case):
        raise RuntimeError(f"{path.name} did not import: {preview and preview.obstacles}")
    return (*min(times), preview.document)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=20_000)
    items = list(bill_of_materials(parser.parse_args().rows))
    levels: list[Any] = [
        ["Level", "Part number", *FIGURES],
        *([level, part, *figures] for level, _, part, figures in items),
    ]
    links: list[Any] = [
        ["Parent", "Part number", *FIGURES],
        *([above, part, *figures] for _, above, part, figures in items[::-1]),
    ]
    print("| File | Components | Seconds | Processor seconds |\n| --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as name:
        folder, workbook = Path(name), openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet()
        for row in levels:
            sheet.append(row)
        workbook.save(folder / "levels.xlsx")
        write_csv(folder / "levels.csv", levels, ",")
        write_csv(folder / "links.csv", links)
        write_csv(folder / "prices.csv", [("Part number", "Price"), *((part, 10) for _, _, part, _ in items)])
        case = None
        for file, label in (
            ("levels.xlsx", ".xlsx, level numbers"),
            ("levels.csv", ".csv with decimal commas, level numbers"),
            ("links.csv", ".csv, parent and child, children first"),
            ("prices.csv", ".csv, a price list merged into the case"),
        ):
            seconds, processor, case = timed(folder / file, case if file == "prices.csv" else None)
            print(f"| {label} | {len(case.components):,} | {seconds:.2f} | {processor:.2f} |", flush=True)


if __name__ == "__main__":
    main()
