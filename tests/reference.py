"""The reference cases in data/cases, whose expected values come from an independent implementation."""

import json
from functools import cache
from pathlib import Path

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


def _path(name):
    return next(path for folder in FOLDERS if (path := CASES.parent / folder / name).exists())
