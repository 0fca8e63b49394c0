import importlib
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[2] / "packaging"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's displays, libraries and desktop")


@pytest.fixture
def run(monkeypatch, tmp_path):
    """run.py over a pretended checkout with an environment. `run.calls` are the commands that it would start."""
    monkeypatch.syspath_prepend(PACKAGING)
    run = importlib.import_module("run")
    (tmp_path / "pyproject.toml").write_text("first")
    (tmp_path / "python").touch()
    calls = []
    changes = {"ROOT": tmp_path, "VENV": tmp_path, "PYTHON": tmp_path / "python", "calls": calls}
    changes["call"] = lambda *command, **_: calls.append([str(part) for part in command[2:]]) or 0
    for name, value in changes.items():
        monkeypatch.setattr(run, name, value, raising=False)
    monkeypatch.setattr(run.system_libraries, "FOR_WINDOW", ())
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    return run


def test_it_installs_only_what_is_new(run):
    def installs():
        return [call[-1] for call in run.calls if call[:2] == ["pip", "install"]]

    for arguments in (["--version"], ["--version"], ["test"], ["--version"], ["test"]):
        run.main(arguments)
    assert installs() == [".", ".[test]"]
    (run.ROOT / "pyproject.toml").write_text("second")
    run.main(["test"])
    assert installs() == [".", ".[test]", ".[test]"]


@on_linux
def test_the_example_is_solved_in_the_window_only_if_there_is_a_display(run, monkeypatch):
    run.main([])
    assert (run.calls[-1][1], run.calls[-1][-1]) == ("solve", "naval-sensor-result.xlsx")
    monkeypatch.setenv("DISPLAY", "pretended")
    run.main([])
    assert run.calls[-1] == ["lorasp_gui", "gui", "--example", "naval-sensor", "--run"]


@on_linux
@pytest.mark.parametrize(("typed", "installs"), [("y\n", True), ("\n", False), (None, False)])
def test_a_missing_library_is_named_and_installed_only_after_a_yes(run, monkeypatch, capsys, typed, installs):
    libraries, started = run.system_libraries, []
    keyboard = io.StringIO(typed)
    keyboard.isatty = lambda: typed is not None
    monkeypatch.setattr(sys, "stdin", keyboard)
    monkeypatch.setattr(libraries.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(libraries.subprocess, "call", lambda command: started.append(command) or 0)
    packages = [libraries.Package("libabsent.so.9", "libabsent9", "absent"), *libraries.FOR_QT]
    if installs:
        libraries.require(packages)
        assert started[-1][-3:] == ["install", "-y", "libabsent9"]
    else:
        with pytest.raises(SystemExit):
            libraries.require(packages)
        assert started == []
    assert "apt-get install -y libabsent9\n" in capsys.readouterr().err


@on_linux
@pytest.mark.parametrize("command", ["installer", "wine installer"])
def test_on_linux_the_installer_is_packed_only_from_a_bundle_that_wine_has_built(run, monkeypatch, command):
    steps, statuses = [], [1, 0]
    monkeypatch.setattr(run.wine, "main", lambda arguments: steps.append(arguments) or statuses.pop(0))
    monkeypatch.setattr(run.installer, "require_nsis", lambda: None)
    monkeypatch.setattr(run.installer, "make", lambda: "setup.exe")
    monkeypatch.setattr(run.installer, "try_installer", lambda setup: steps.append(setup) or 0)

    assert [run.main(command.split()) for _ in range(2)] == [1, 0]
    assert steps == [["bundle"], ["bundle"], "setup.exe"]


@on_linux
def test_the_desktop_entry_starts_the_bundle_where_it_lies_and_can_be_removed(tmp_path):
    bundle, data = tmp_path / "my apps", tmp_path / "data"
    shutil.copytree(PACKAGING / "linux", bundle)
    (bundle / "lorasp.svg").touch()
    script, environment = ["sh", bundle / "add-to-desktop.sh"], os.environ | {"XDG_DATA_HOME": str(data)}
    subprocess.run(script, env=environment, check=True)
    entry = (data / "applications" / "lorasp.desktop").read_text().splitlines()
    assert {f'Exec="{bundle}/lorasp" gui %f', "MimeType=application/x-lorasp;"} <= set(entry)
    assert '"*.lorasp"' in (data / "mime" / "packages" / "lorasp.xml").read_text()
    subprocess.run([*script, "--remove"], env=environment, check=True)
    assert list(data.rglob("lorasp*")) == []
