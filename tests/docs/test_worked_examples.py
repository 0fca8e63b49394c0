"""The figures that the manual gives for its worked examples are those that the product gives."""

import re

import pytest

import lorasp
from lorasp.case.editing.fixes import fixed
from lorasp.case.editing.network import with_template
from lorasp.case.fields import fields_of
from lorasp.case.problems import Fix
from lorasp.cli.main import main
from lorasp.files.dossier_file import load_dossier
from lorasp.studies.plan_checks import back_test_check
from lorasp_resources import example_path
from tests.docs import pages

FIRST_STUDY = " ".join(pages.text_of("first-study.md").split())


def decisions(result):
    return {(row.component, row.action, row.location) for row in result.plan.decisions if row.action != "move"}


def test_the_first_study_has_you_type_the_components_of_the_radar_example():
    lines = [line for line in pages.text_of("first-study.md").splitlines() if line.startswith("|")]
    labels, _, *typed = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    attributes = {field.label: name for name, field in fields_of(lorasp.Component).items()}

    radar = lorasp.load(example_path("radar"))

    values = [[getattr(row, attributes[label]) for label in labels] for row in radar.components]
    assert [[int(cell) if cell.isdecimal() else cell for cell in row] for row in typed] == values
    for tester in radar.resources:
        assert re.search(rf"`{tester.id}`[^.]* {tester.cost_per_year:.0f}\b", FIRST_STUDY)


def test_the_first_study_gives_the_answer_of_the_radar_example():
    radar = lorasp.load(example_path("radar"))

    best, usual = lorasp.solve(radar), lorasp.solve(radar, method="sequential")

    assert f"The plan costs {best.cost.total:,.0f} EUR a year" in FIRST_STUDY
    assert f"which costs {usual.cost.total:,.0f} EUR a year" in FIRST_STUDY
    assert f"saves {1 - best.cost.total / usual.cost.total:.0%}" in FIRST_STUDY
    assert decisions(best) == {("A", "repair", "Ship"), ("B", "repair", "Depot")}
    assert decisions(usual) == {("A", "repair", "Depot"), ("B", "discard", "Depot")}
    assert {row.component for row in best.plan.stock if row.quantity} == {"B"}
    assert best.status == "optimal"


def test_the_first_study_gives_the_verdict_of_the_simulation(tmp_path, capsys):
    radar, plan = str(example_path("radar")), str(tmp_path / "plan.json")
    assert main(["solve", radar, "-o", plan]) == 0

    assert main(["simulate", radar, plan]) == 0

    assert "Better than calculated" in capsys.readouterr().out
    assert "**Better than calculated**" in FIRST_STUDY


@pytest.fixture
def cooling(tmp_path):
    source, target = tmp_path / "cooling.csv", tmp_path / "cooling.lorasp"
    source.write_text(pages.files_in("importing.md")["cooling.csv"], encoding="utf-8")
    assert main(["import", str(source), "-o", str(target)]) == 0
    return lorasp.load(target)


def test_the_bill_of_materials_is_read_as_the_manual_says(cooling):
    pump = cooling.components[0]

    assert cooling.settings.name == "Cooling system"
    assert {row.name: row.parent for row in cooling.components} == {
        "Pump unit": None,
        "Motor": pump.id,
        "Seal kit": pump.id,
        "Controller": None,
    }
    assert (pump.repair_days, pump.purchase_days, pump.extra) == (20, 112, {"Supplier": "Delta"})


def test_not_repairable_mends_the_only_problem_of_the_imported_case(cooling):
    case = with_template(cooling, "Two echelons")
    problems = lorasp.check(case)

    assert [problem.id for problem in problems] == ["S-120"]
    assert list(lorasp.check(fixed(case, Fix.NOT_REPAIRABLE, problems))) == []


def planned_store(folder, systems):
    """Take the manual's steps for a store, and return the back-test and the plan."""
    source, target = folder / "store.csv", str(folder / f"store-{systems}.lorasp")
    source.write_text(pages.files_in("importing.md")["store.csv"], encoding="utf-8")
    lacking = f"--store {systems} --no-repair --default criticality=0 --default min_fill_rate=95%".split()
    assert main(["import", str(source), "-o", target, *lacking]) == 0
    assert main(["history", target, str(source), "--back-test", "-o", target]) == 0
    dossier = load_dossier(target)
    return dossier.back_test, lorasp.solve(dossier.content)


def test_the_store_gives_the_purchase_list_that_the_manual_warns_of(tmp_path):
    page = " ".join(pages.prose("importing.md").split())

    (test, result), (_, with_one_system) = planned_store(tmp_path, 20), planned_store(tmp_path, 1)

    purchases = {row.part: row for row in result.evaluation.purchases}
    motor, cash = purchases["M-70"], sum(row.cash for row in purchases.values())
    assert f"stocks {motor.buy} motors, which take {motor.cash / cash:.0%} of the cash" in page
    assert back_test_check(test).verdict == "Kept its promise"
    assert with_one_system.plan.stock == result.plan.stock


def test_the_import_rules_list_every_topic_that_the_importer_asks_about():
    sources = (pages.ROOT / "engine" / "lorasp" / "importing").rglob("*.py")
    topics = {topic for path in sources for topic in re.findall(r'\.choose\(\s*"(\w+)"', path.read_text("utf-8"))}
    first_cells = " ".join(re.findall(r"^\|([^|]*)", pages.text_of("reference/import-rules.md"), re.MULTILINE))

    assert {"fmeca", "gaps", "running"} <= topics
    assert [topic for topic in topics if f"`{topic}`" not in first_cells] == []
