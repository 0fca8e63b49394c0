"""The code map's recipe for a new cause of removal, carried out on a copy of the engine."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from pytest import approx

import lorasp

FIELDS = """
    accidents_per_failure: float | None = described(
        "Accidents per failure", NUMBER, "Removals after accidents.", at_least=0, subject=Subject.DUTY)
    accident_cost: float | None = described("Accident cost", NUMBER, "Of one.", unit=MONEY, subject=Subject.DUTY)
    accident_days: float | None = described("Accident time", NUMBER, "Of one.", unit="days", subject=Subject.DUTY)
    calibration_interval_hours: float | None = described(
        "Calibration interval", NUMBER, "Running time.", unit="h", above=0, subject=Subject.DUTY)
    calibration_cost: float | None = described("Calibration cost", NUMBER, "Of one.", unit=MONEY, subject=Subject.DUTY)
    calibration_days: float | None = described("Calibration time", NUMBER, "Of one.", unit="days", subject=Subject.DUTY)
"""
CAUSES = """
    "accident": Cause(
        work="accident repair", amount_field="accidents_per_failure", per_failure=lambda accidents: accidents,
        cost_field="accident_cost", days_field="accident_days", label="Accidents", help="For each failure."),
    "calibration": Cause(
        work="calibration", amount_field="calibration_interval_hours", cost_field="calibration_cost",
        days_field="calibration_days", label="Calibration intervals", help="The running time between them."),
"""


def insert(path, text, *, before):
    source = path.read_text(encoding="utf-8")
    assert source.count(before) == 1
    path.write_text(source.replace(before, text + before), encoding="utf-8")


def test_a_new_cause_takes_its_fields_and_a_row_in_the_table_and_all_else_follows(tmp_path):
    engine = shutil.copytree(Path(lorasp.__file__).parent, tmp_path / "lorasp")
    insert(engine / "case" / "tables.py", FIELDS, before="    owned: int | None")
    insert(engine / "case" / "causes.py", CAUSES, before='    "overhaul": Cause(')

    command = [sys.executable, Path(__file__).with_name("with_new_causes.py"), tmp_path / "case"]
    found = json.loads(subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(tmp_path)}))

    assert Path(found.pop("engine")).parent == engine
    # A year has 10 repairs at 100 for 0.02 years each, 5 accidents at 400 for 0.1, and 4 calibrations at 50 for 0.05.
    # Without spares, every unit that is away is a backorder.
    assert found == {
        "figures": approx([1000 + 2000 + 200, 0.2 + 0.5 + 0.2]),
        "solved": approx(3200),
        "repair-costs": approx([6400, 0.9]),
        "repair-times": approx([3200, 1.8]),
        "accidents": approx([5200, 1.4]),
        "calibration-intervals": approx([3100, 0.8]),
        "twice the failures": approx(2000 + 4000 + 200),
        "simulated": approx([3200 + 10 * 10 + 100, 0.9 + 11 * 0.02], rel=0.015),  # With 10 tests and an overhaul.
        "column": "Removals",
        "reopened": [True, True],
        "faults": [[], ["accidents_per_failure"], ["accident_cost"], ["hours", "accident_cost"]],
    }
