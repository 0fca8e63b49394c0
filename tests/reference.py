"""The reference cases in data/cases, whose expected values come from an independent implementation."""

import json
from functools import cache
from pathlib import Path

import pytest

import lorasp
from lorasp.files.plan_files import load_plan

CASES = Path(__file__).parent / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
PROGRAMME, FLEETS, VERSION_3 = (
    json.loads((CASES.parent / name / "expected.json").read_text()) for name in ("programme", "fleets", "version-3")
)
FOLDERS = ("cases", "programme", "fleets", "answers", "version-3")
PLAIN = ("tiny", "flat-100", "default-350", "sensor-210", "busy", "large-3500")


@cache
def case(name):
    return lorasp.load(_path(f"{name}.lorasp"))


@cache
def plan(name):
    return load_plan(_path(f"{name}.plan.json"))


def having(key):
    return [name for name, values in EXPECTED.items() if key in values]


def assert_version_3_figures(name):
    found, expected = lorasp.evaluate(case(name), plan(name)), VERSION_3[name]
    figures = {
        "cost": {kind: getattr(found.cost, kind) for kind in ("variable", "resources", "holding", "total")},
        "sites": {site.location: site.availability for site in found.sites},
        "loans": found.loans_per_year,
    }
    for key, value in expected["plan"].items():
        assert (figures[key] if key in figures else getattr(found, key)) == pytest.approx(value, rel=1e-7), key
    fill_rates = {(at, spare.location): spare.fill_rate for spare in found.spares for at in spare.used_in}
    for row in expected["fill_rates"]:
        assert fill_rates[row["component"], row["location"]] == pytest.approx(row["fill_rate"], rel=1e-7), row


def _path(name):
    return next(path for folder in FOLDERS if (path := CASES.parent / folder / name).exists())
