"""Every command and Python example in the docs runs, in a folder with the examples and the page's own files."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from lorasp.cli.main import COMMANDS, main
from lorasp_resources import example_path
from tests.docs import pages

WITH_COMMANDS = [page for page in pages.ALL if any("lorasp " in block for block in pages.blocks(page, "sh"))]
WITH_PYTHON = [page for page in pages.ALL if pages.blocks(page, "python")]


def commands(page):
    return [shlex.split(line, comments=True) for block in pages.blocks(page, "sh") for line in block.splitlines()]


@pytest.fixture(autouse=True)
def folder_with_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(example_path("radar").parent, tmp_path / "examples"))
    for name, text in zip(
        ("pumps.lorasp", "pumps.json"), pages.blocks("reference/case-format.md", "json"), strict=True
    ):
        Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=pages.name_of)
@pytest.mark.usefixtures("short_walks")
def test_the_commands_of_a_page_run_in_their_order(page, capsys):
    for name, text in pages.files_in(page).items():
        Path(name).write_text(text, encoding="utf-8")

    for command in commands(page):
        if command[0] == "lorasp":
            assert main(command[1:]) == 0, f"{shlex.join(command)}\n{capsys.readouterr().err}"


@pytest.mark.parametrize("page", pages.FOR_USERS, ids=pages.name_of)
def test_a_user_is_shown_no_command_that_does_not_run_here(page):
    assert [command for command in commands(page) if command[0] != "lorasp"] == []
    assert {kind for kind, _, _ in pages.FENCE.findall(pages.text_of(page))} <= {"sh", "python", "json", "csv"}
    assert set(re.findall(r"`lorasp ([a-z]+)", pages.prose(page))) <= {*COMMANDS, "gui"}


def test_the_python_examples_run(capsys):
    for page in WITH_PYTHON:
        exec("\n".join(pages.blocks(page, "python")), {})

    printed = capsys.readouterr().out
    assert "components row 1 (pump), mtbf_hours" in printed
    assert "The cheapest plan costs" in printed


@pytest.mark.parametrize(
    ("command", "page"),
    [
        ("solve pumps.lorasp", "case-format"),
        ("evaluate pumps.lorasp pumps.json", "case-format"),
        ("simulate pumps.lorasp pumps.json --precision 10%", "studies"),
        ("sweep pumps.lorasp --vary prices --scales 2", "studies"),
    ],
)
def test_every_key_of_the_json_is_described(command, page, capsys):
    assert main([*command.split(), "--json"]) == 0

    described = pages.text_of(f"reference/{page}.md")
    assert [key for key in json.loads(capsys.readouterr().out) if f"`{key}`" not in described] == []
