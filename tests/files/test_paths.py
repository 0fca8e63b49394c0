import ntpath
import subprocess
import sys
from types import SimpleNamespace

import pytest

import lorasp
from lorasp import InputError
from lorasp.cli.main import main
from lorasp.files import disk, paths
from lorasp_resources import example_path

DEEP = "\\".join(["folder"] * 40)

# Windows' limit, which Wine and a computer with long paths switched on do not have.
WITH_THE_LIMIT = r"""
import os, sys
from lorasp.cli.main import main

def limited(function):
    def call(*arguments, **options):
        for path in (os.fspath(value) for value in arguments[:2] if isinstance(value, str | os.PathLike)):
            if len(os.path.abspath(path)) > 259 and not path.startswith("\\\\?\\"):
                raise FileNotFoundError(2, "The system cannot find the path specified", path)
        return function(*arguments, **options)
    return call

if sys.platform == "win32":
    import io
    io.open, os.stat, os.replace, os.unlink = map(limited, (io.open, os.stat, os.replace, os.unlink))
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def as_on_windows(monkeypatch):
    monkeypatch.setattr(paths, "sys", SimpleNamespace(platform="win32"))


@pytest.mark.parametrize(
    ("path", "handed_over"),
    [
        (r"C:\Cases\fleet.lorasp", r"C:\Cases\fleet.lorasp"),
        (rf"C:/Old/../{DEEP}", rf"\\?\C:\{DEEP}"),
        (rf"\\server\share\{DEEP}", rf"\\?\UNC\server\share\{DEEP}"),
        (rf"\\?\UNC\server\share\{DEEP}", rf"\\?\UNC\server\share\{DEEP}"),
    ],
    ids=["short", "long", "long on a network", "with its prefix"],
)
def test_a_long_path_gets_the_prefix_that_lifts_windows_limit(as_on_windows, path, handed_over):
    assert str(paths.reachable(path)) == handed_over


@pytest.mark.parametrize("length", [230, 320], ids=["only the draft's is too long", "too long"])
def test_a_case_is_written_and_read_in_a_deep_folder_with_spaces_and_accents(tmp_path, length):
    folder = tmp_path
    while len(str(folder)) < length:
        paths.reachable(folder := folder / "Zürich Łódź 東").mkdir()
    case, book = folder / "pièces.lorasp", folder / "é.xlsx"

    for source, target in ((example_path("radar"), case), (case, book)):
        done = subprocess.run([sys.executable, "-c", WITH_THE_LIMIT, "convert", source, target], capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")

    assert lorasp.load(book) == lorasp.load(example_path("radar"))


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("R&D [*].lorasp", "with '*' in it"),
        ("plan: 2.lorasp", "with ':' in it"),
        ("why?/plan.lorasp", "with '?' in it"),
        ("con.lorasp", "such as con, which stands for a device"),
        ("LPT1 .old.lorasp", "such as LPT1"),
    ],
)
def test_a_name_that_windows_forbids_is_refused_as_such(as_on_windows, tmp_path, capsys, name, fault):
    with pytest.raises(InputError, match="Windows allows no name") as refused:
        disk.write_bytes(tmp_path / name, b"")
    assert fault in str(refused.value)
    assert main(["solve", str(example_path("radar")), "-o", str((tmp_path / name).with_suffix(".xlsx"))]) == 2
    assert fault in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("path", [r"C:\a.lorasp", r"\\?\C:\a.lorasp", r"\\server\c$\console.lorasp", "COM10.xlsx"])
def test_drives_shares_and_names_that_only_begin_like_a_device_are_allowed(as_on_windows, path):
    assert paths.check_name(path) is None


def test_a_name_that_is_too_long_is_named_as_such(tmp_path):
    with pytest.raises(InputError, match="its name is too long"):
        disk.write_bytes(tmp_path / ("a" * 300), b"")


def test_a_drive_that_has_gone_is_not_taken_for_a_missing_folder(as_on_windows, tmp_path, monkeypatch):
    monkeypatch.setattr(ntpath, "isdir", lambda _: False)
    for attempt in (disk.read_bytes, lambda path: disk.write_bytes(path, b"")):
        with pytest.raises(InputError, match="its drive or network share cannot be reached"):
            attempt(tmp_path / "gone" / "case.lorasp")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has short names")
def test_a_path_from_explorer_is_shown_as_its_owner_knows_it(tmp_path):
    import ctypes

    path, short = tmp_path / "Fleet of trains.lorasp", ctypes.create_unicode_buffer(1000)
    path.touch()
    assert ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))

    assert paths.familiar(short.value).name == path.name
    assert paths.familiar(rf"\\?\{path}") == path
