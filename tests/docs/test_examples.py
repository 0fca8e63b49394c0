import json
import re
import runpy
import shlex
from pathlib import Path

import pytest

from lorasp.cli.main import COMMANDS, build_parser, main
from lorasp.studies.sensitivity.factors import FACTORS

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.DOTALL | re.MULTILINE)


def commands(name):
    return [shlex.split(line)[1:] for block in blocks(name, "sh") for line in block.splitlines()]


@pytest.fixture(autouse=True)
def folder_with_pumps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in zip(("pumps.lorasp", "pumps.json"), blocks("case-format", "json"), strict=True):
        Path(name).write_text(text)


def test_the_case_format_follows_the_field_descriptions():
    current = runpy.run_path(ROOT / "packaging" / "case_format.py")["current"]

    assert current(page("case-format")) == page("case-format"), "Run: python packaging/case_format.py"


def test_the_command_line_examples_run():
    assert [main(command) for command in commands("command-line")] == [0] * 8
    assert [main(command) for command in commands("documents")] == [0] * 3


def test_the_python_examples_run(capsys):
    exec("\n".join(blocks("python-api", "python")), {})

    printed = capsys.readouterr().out
    assert "components row 1 (pump), mtbf_hours" in printed
    assert "The cheapest plan costs" in printed


@pytest.mark.parametrize("name", ["studies", "confidence", "history"])
def test_the_studies_examples_are_valid_commands(name):
    assert all(callable(build_parser().parse_args(command).run) for command in commands(name))


def test_every_command_and_factor_is_described():
    assert [name for name in COMMANDS if f"| `{name}" not in page("command-line")] == []
    assert [name for name in FACTORS if f"| `{name}`" not in page("studies")] == []


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("solve pumps.lorasp", "case-format"),
        ("evaluate pumps.lorasp pumps.json", "case-format"),
        ("simulate pumps.lorasp pumps.json --precision 10%", "studies"),
        ("sweep pumps.lorasp --vary prices --scales 2", "studies"),
    ],
)
def test_every_key_of_the_json_is_described(command, name, capsys):
    assert main([*command.split(), "--json"]) == 0

    assert [key for key in json.loads(capsys.readouterr().out) if f"`{key}`" not in page(name)] == []
