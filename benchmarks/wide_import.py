"""Importing 5,000 rows of 88 columns, against another commit.

Each commit runs in a process of its own, in turn for each file. The least processor time of up to three tries counts.
"""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import openpyxl

from benchmarks.measuring import RELEASE, ROOT, engine_of
from lorasp.files.csv_export import write_csv
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import, release_file

ROWS, COLUMNS = 5000, 88
HEADERS = (
    "Part number",
    "Description",
    "Qty",
    "MTBF (h)",
    "Unit price",
    "Repair cost",
    "TAT (days)",
    "Lead time (days)",
)
# The file, the file whose case it is merged into, and what it is.
TRIALS = (
    ("parts.csv", "", "Parts, .csv"),
    ("parts.xlsx", "", "Parts, .xlsx"),
    ("repeats.csv", "", "Parts, of which 250 stand on two rows, .csv"),
    ("bins.csv", "parts.csv", "A stock list merged into those parts, .csv"),
)


def with_attributes(headers: tuple[str, ...], rows: list[list[Any]]) -> list[Any]:
    """Fill a table up with the columns of an ERP export: amounts, counts, words, dates and codes."""
    chance, count = random.Random(1), COLUMNS - len(headers)
    kinds = (
        lambda: round(chance.uniform(1, 999), 2),
        lambda: chance.randint(0, 500),
        lambda: f"Supplier {chance.randint(1, 40)}",
        lambda: f"2024-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}",
        lambda: f"X{chance.randint(1, 10**6)}",
    )
    further = [f"Attribute {chr(65 + at // 26)}{chr(65 + at % 26)}" for at in range(count)]
    return [[*headers, *further], *([*row, *(kinds[at % 5]() for at in range(count))] for row in rows)]


def write_files(folder: Path) -> None:
    chance = random.Random(2)
    limits = (4, 10**6, 9000, 900, 90, 50)
    parts = [[f"P-{n:05}", f"Module {n}", *(chance.randint(1 + top // 9, top) for top in limits)] for n in range(ROWS)]
    write_csv(folder / "parts.csv", table := with_attributes(HEADERS, parts), ".")
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in table:
        sheet.append(row)
    workbook.save(folder / "parts.xlsx")
    write_csv(folder / "repeats.csv", with_attributes(HEADERS, [parts[n - (n % 20 == 1)] for n in range(ROWS)]), ".")
    stock = [[parts[n // 2][0], f"B{n}", chance.randint(0, 9)] for n in range(ROWS)]
    write_csv(folder / "bins.csv", with_attributes(("Part number", "Bin", "On hand"), stock), ".")


def processor_seconds(path: str, merged_into: str) -> float:
    choices, times = Choices(answers={"repeats": "positions", "rows": "add"}), []
    earlier = preview_import(merged_into, choices) if merged_into else None
    for _ in range(3):
        release_file()
        start = time.process_time()
        preview = preview_import(path, choices, earlier.imported.case if earlier and earlier.imported else None)
        times.append(time.process_time() - start)
        if preview is None or preview.document is None:
            raise RuntimeError(f"{path} did not import: {preview and preview.obstacles[0]}")
        if sum(times) > 10:  # Long enough to even out the noise.
            break
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT")
    parser.add_argument("--time", nargs=2, help=argparse.SUPPRESS)
    if (arguments := parser.parse_args()).time:
        print(processor_seconds(*arguments.time))
        return
    print(f"| File | {arguments.against} (s) | Now (s) | Ratio |\n| --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as name:
        engines = engine_of(arguments.against, Path(name)), ROOT / "engine"
        write_files(Path(name))
        for file, merged_into, label in TRIALS:
            command = [sys.executable, "-m", "benchmarks.wide_import", "--time", file, merged_into]
            paths = ({"PYTHONPATH": f"{engine}{os.pathsep}{ROOT}"} for engine in engines)
            then, now = (float(subprocess.check_output(command, cwd=name, env=os.environ | path)) for path in paths)
            print(f"| {label} | {then:.2f} | {now:.2f} | {now / then:.2f} |", flush=True)


if __name__ == "__main__":
    main()
