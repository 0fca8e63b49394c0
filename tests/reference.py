"""The reference cases in data/cases, whose expected values come from an independent implementation."""

import json
from functools import cache
from pathlib import Path

import lorasp
from lorasp.files.plan_files import load_plan

CASES = Path(__file__).parent / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
PLAIN = ("tiny", "flat-100", "default-350", "sensor-210", "busy", "large-3500")


@cache
def case(name):
    return lorasp.load(CASES / f"{name}.lorasp")


@cache
def plan(name):
    return load_plan(CASES / f"{name}.plan.json")


def having(key):
    return [name for name, values in EXPECTED.items() if key in values]
