"""Studies and items for the pooling tests. The reference values in data/pooling are an independent implementation's."""

import json
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np

from lorasp.files.documents import load_document
from lorasp.pooling.model import Pool, lanes_from
from lorasp.pooling.search import Search
from lorasp.pooling.solving import begin, optimise
from lorasp.pooling.tables import Installed, Item, Lane, Site, Study, StudySettings, Warehouse

DATA = Path(__file__).parents[1] / "data" / "pooling"
TINY = {case["name"]: case for case in json.loads((DATA / "tiny.json").read_text())["cases"]}
ANSWERS = {str(item["id"]): item for item in json.loads((DATA / "answers.json").read_text())["items"]}


@cache
def airports(*ids):
    """All items, or only these."""
    study = load_document(DATA / "airports.lorasp")
    ids = ids or ANSWERS
    items, installed = (row for row in study.items if row.id in ids), (r for r in study.installed if r.item in ids)
    return replace(study, items=items, installed=installed)


def tiny_pool(name):
    given = TINY[name]["input"]
    figures = (float(given[key]) for key in ("repair_h", "order_ship_h", "holding_cost", "emergency_cost", "target"))
    lanes = lanes_from(given["transfer_h"], given["lateral_cost"])
    return Pool(lanes, np.array(given["rate"], dtype=float), np.arange(len(given["rate"])), *figures)


def random_pool(seed):
    """Lanes differ by direction, and the nearest is not the cheapest. Coarse and zero values make ties."""
    random = np.random.default_rng(seed)
    size = random.integers(1, 6)
    hours, cost = random.integers(0, 5, (2, size, size)) * (1 - np.eye(size))
    rate = random.uniform(0.1, 1, size) * (random.random(size) < 0.75)
    rate[random.integers(size)] = 1
    rate *= random.uniform(0.1, 2.5) / rate.sum() / 2000
    return Pool(
        lanes=lanes_from(hours * random.choice([0, 6, 40], p=[0.1, 0.5, 0.4]), cost * random.choice([0, 50, 400])),
        rate=rate,
        regions=np.flatnonzero(rate),
        repair_hours=2000.0,
        order_ship_hours=float(random.choice([0, 72])),
        holding_cost=float(random.choice([200, 600, 3000])),
        emergency_cost=float(random.choice([0, 1000])),
        target=float(random.choice([0.4, 0.8, 0.95, 0.985])),
    )


def line_of(size, units=1, mtbf_hours=50_000, **item):
    """Warehouses an hour apart along a road, each with one site."""
    return Study(
        settings=StudySettings(target_availability=0.99, order_ship_hours=72, emergency_cost=1000),
        warehouses=[Warehouse(id=f"W{n}") for n in range(size)],
        lanes=[Lane(from_=f"W{a}", to=f"W{b}", hours=4 + b - a, cost=100) for a, b in combinations(range(size), 2)],
        sites=[Site(id=f"S{n}", warehouse=f"W{n}") for n in range(size)],
        items=[Item(**{"id": "pump", "price": 2000, "mtbf_hours": mtbf_hours, "repair_hours": 2190, **item})],
        installed=[Installed(item="pump", site=f"S{n}", units=units) for n in range(size)],
    )


def finished(steps):
    try:
        while True:
            next(steps)
    except StopIteration as done:
        return done.value


def searched(pool, method):
    search = Search(pool)
    finished(begin(search))
    finished(optimise(search, method))
    return search
