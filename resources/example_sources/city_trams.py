"""A tram fleet with the supplier's MTBFs, and five years of removals that do not quite bear them out."""

from __future__ import annotations

import math
import random

from lorasp import Case, Component, Location, Settings

NOTE = (
    "All figures are invented. The MTBFs are the supplier's, and those of the cheap parts are guesses. "
    "city-trams.csv, beside this file, has five years of removals: import it under Studies, Back-test."
)
DEPOTS = {"North": 24, "South": 16}  # Trams.
HOURS, FIRST_YEAR, YEARS = 5000, 2021, 5
# Name, units in a tram, price, true MTBF in 1,000 hours, and the mean size of a lump. Those from 1,000 are repaired.
PARTS = (
    *(("Traction inverter", 2, 28_000, 60, 1), ("Traction motor", 4, 19_000, 150, 1.5)),
    *(("Auxiliary converter", 1, 16_000, 45, 1), ("Air conditioner", 2, 12_000, 22, 2.5)),
    *(("Gearbox", 4, 9500, 210, 1.8), ("Pantograph", 1, 8200, 30, 1.3)),
    *(("Brake control unit", 3, 6400, 70, 1), ("Hydraulic unit", 3, 5600, 40, 1.6)),
    *(("Master controller", 2, 4300, 90, 1), ("Door drive", 6, 3800, 55, 2)),
    *(("Track brake", 6, 2900, 160, 2), ("Brake calliper", 8, 2600, 95, 3)),
    *(("Battery", 1, 2400, 28, 3), ("Door controller", 6, 1700, 85, 1.4)),
    *(("Destination display", 4, 1500, 75, 1.5), ("Ticket validator", 6, 1100, 35, 3)),
    *(("Windscreen", 2, 950, 45, 1.2), ("Damper", 12, 420, 70, 6)),
    *(("Brake disc", 8, 380, 40, 6), ("Camera", 10, 310, 110, 3)),
    *(("Speed sensor", 6, 260, 50, 2.5), ("Door edge", 12, 190, 45, 5)),
    *(("Sander nozzle", 4, 140, 25, 4), ("Collector strip", 2, 120, 6, 5)),
    *(("Headlamp", 4, 90, 30, 3), ("Push button", 24, 60, 90, 9)),
    *(("Brake pad", 16, 45, 14, 16), ("Seat cover", 60, 35, 160, 20)),
    *(("Wiper blade", 2, 18, 5, 10), ("Air filter", 6, 12, 6, 24)),
)


def build() -> Case:
    draw = random.Random(1)

    def component(number: int, name: str, quantity: int, price: int, mtbf: int) -> Component:
        is_repaired = price >= 1000
        stated = float(f"{1000 * mtbf * (0.7 + 1.3 * draw.random()):.2g}")  # Suppliers are hopeful.
        return Component(
            id=_id(number),
            name=name,
            quantity=quantity,
            mtbf_hours=stated,
            mtbf_source="supplier" if price >= 200 else "guess",
            price=price,
            repair_cost=price // 5 if is_repaired else price * 2,
            repair_days=45,
            purchase_days=180 if is_repaired else 75,
            criticality=0 if name in ("Ticket validator", "Seat cover", "Camera", "Air filter") else None,
        )

    depots = (
        Location(id=name, parent="Works", systems=trams, operating_hours_per_year=HOURS, ship_days=3, return_days=3)
        for name, trams in DEPOTS.items()
    )
    return Case(
        settings=Settings(name="City trams", currency="EUR", target_availability=0.97, min_fill_rate=0.9, note=NOTE),
        locations=(Location(id="Works"), *depots),
        components=tuple(component(number, *part[:4]) for number, part in enumerate(PARTS)),
    )


def history(seed: int = 1) -> str:
    """A row for each part at each depot, and a column for each month. Lumps have a geometric size."""
    draw = random.Random(seed)  # Only its `random` is used, which draws the same in every Python.
    months = [f"{FIRST_YEAR + month // 12}-{month % 12 + 1:02}" for month in range(12 * YEARS)]
    lines = [["Part", "Name", "Location", *months]]
    for number, (name, quantity, _, mtbf, lump) in enumerate(PARTS):
        for depot, trams in DEPOTS.items():
            lumps_a_month, units = trams * quantity * HOURS / 12 / (1000 * mtbf) / lump, [0] * len(months)
            time = 0.0
            while (time := time - math.log(1 - draw.random()) / lumps_a_month) < len(months):
                units[int(time)] += 1
                while draw.random() > 1 / lump:
                    units[int(time)] += 1
            lines.append([_id(number), name, depot, *map(str, units)])
    return "".join(",".join(line) + "\n" for line in lines)


def _id(number: int) -> str:
    return f"T-{101 + number}"
