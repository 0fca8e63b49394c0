"""Whatever is added to a clean table, the import gives the same case or asks."""

import os
import random

from lorasp.files.csv_export import write_csv
from lorasp.importing.roles import FIELDS
from tests.spreadsheets import imported, tried

ROUNDS = 6 * int(os.environ.get("LORASP_FUZZ_ROUNDS", 40))
FIGURES = {
    "Qty": lambda chance: chance.randint(1, 6),
    "Price": lambda chance: chance.randint(200, 900) + 0.25,
    "FPMH": lambda chance: chance.randint(5, 90),
    "Lead time (days)": lambda chance: chance.randint(5, 90),
}
COUNTS = (
    *("Reorder quantity", "Min order qty", "Qty on order", "Pack qty", "Recommended spares", "Qty scrapped", "MOQ"),
    *("Safety stock", "Stock value", "Annual demand", "Qty last year", "Lot size", "Weight (kg)", "Severity", "Rev"),
    *("Price break", "Shipping cost", "Old price", "Sales price", "Price per year", "Cost centre", "Repair hours"),
    *("Lead time offset (days)", "MTBF target (h)", "System failure rate", "Failures last year", "Quantity (spares)"),
    *("Pallet", "Warranty (months)", "Find no", "Page", "Min. MTBF (h)", "Qty/box", "Price (old list)"),
)
TEXTS = ("Supplier", "Category", "Status", "Drawing", "Material", "Parent company", "Type", "Buyer", "Model", "Group")


def clean_table(chance):
    headers = ["PN", "Name", *(header for header in FIGURES if chance.random() < 0.7)]
    rows = [
        [f"P-{n}", f"Unit {chr(65 + n)}", *(FIGURES[h](chance) for h in headers[2:])]
        for n in range(chance.randint(3, 9))
    ]
    if chance.random() < 0.5:
        levels = [1, *(chance.randint(1, 2) for _ in rows[2:]), 1]
        return ["Level", *headers], [[level, *row] for level, row in zip(levels, rows, strict=True)]
    return headers, rows


def with_distractions(headers, rows, chance):
    columns = dict(zip(headers, map(list, zip(*rows, strict=True)), strict=True))
    added = {header: [chance.randint(1, 60) for _ in rows] for header in chance.sample(COUNTS, chance.randint(0, 3))}
    for header in chance.sample(TEXTS, chance.randint(0, 2)):
        added[header] = chance.choice((sorted, list))(chance.choices(("Alpha", "Beta", "Gamma"), k=len(rows)))
    for figure, totals in (("Price", ("Unit price", "Cost", "Amount", "Total")), ("FPMH", ("Failure rate", "Sum"))):
        if figure in columns and "Qty" in columns and max(columns["Qty"]) > 1 and chance.random() < 0.4:
            added[chance.choice(totals)] = [a * b for a, b in zip(columns[figure], columns["Qty"], strict=True)]
    order = chance.sample([*columns, *added], len(columns) + len(added))
    lines = [[(columns | added)[header][row] for header in order] for row in range(len(rows))]
    for _ in range(chance.randint(0, 2)):
        zeros, total = (
            ["" if h in ("PN", "Name", "Level", *TEXTS) else 0 for h in order],
            ["Total" * (h == "Name") for h in order],
        )
        at = chance.randint(1, len(lines))
        lines.insert(at, chance.choice(([], order, zeros, total, lines[at - 1])))
    return [
        *chance.choice(([], [["Parts list, issue 3"], []])),
        order,
        *lines,
        *chance.choice(([], [[], ["Checked in May"]])),
    ]


def figures(case):
    return [[getattr(row, name) for name in FIELDS] for row in case.components]


def test_distracting_columns_and_rows_give_the_same_case_or_a_question(tmp_path):
    unasked = 0
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        headers, rows = clean_table(chance)
        write_csv(clean := tmp_path / f"{seed}.csv", [headers, *rows], ".")
        write_csv(noisy := tmp_path / f"{seed}-noisy.csv", with_distractions(headers, rows, chance), ".")
        preview = tried(noisy)

        assert not preview.errors, noisy
        if preview.document:  # Also where only the window would ask.
            assert figures(preview.document) == figures(imported(clean).case), noisy.read_text()
            unasked += 1
    assert unasked > ROUNDS / 2  # Asking about everything would pass too.
