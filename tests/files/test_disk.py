import ctypes
import errno
import gc
import json
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from lorasp import InputError
from lorasp.cli.main import main
from lorasp.files import disk
from lorasp.files.documents import load_document, save_document
from lorasp_resources import example_path

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows bars an open file")

HALT_WHILE_SAVING = """
import os, sys
from lorasp.files import disk
os.fsync = lambda _: print(os.getpid(), flush=True) or sys.stdin.read()
disk.write_bytes(sys.argv[1], b"new")
"""


def barred(*_):
    raise PermissionError(errno.EACCES, "Permission denied")  # What `open` makes of a sharing violation.


@pytest.mark.parametrize("excel_shares", [True, False])
def test_a_workbook_that_excel_holds_on_windows_is_read_or_named_as_held(tmp_path, monkeypatch, excel_shares):
    path = tmp_path / "pièces.xlsx"
    path.write_bytes(b"parts")

    def create_file(name, _access, sharing, *_):
        """Windows admits a reader only if it shares all that the holder may do: read 1, write 2 and delete 4."""
        return os.open(name, os.O_RDONLY) if excel_shares and sharing == 7 else -1

    with monkeypatch.context() as windows:
        windows.setattr(disk, "sys", SimpleNamespace(platform="win32"))
        windows.setattr(Path, "open", barred)
        windows.setattr(ctypes, "WinDLL", lambda _: SimpleNamespace(CreateFileW=create_file), raising=False)
        windows.setitem(sys.modules, "msvcrt", SimpleNamespace(open_osfhandle=lambda handle, _: handle))
        try:
            outcome = disk.read_bytes(path).decode()
        except InputError as error:
            outcome = error.problems[0].remedy

    assert outcome.startswith("parts" if excel_shares else "Close it in Excel")


def test_the_next_save_removes_the_draft_of_a_killed_one_but_not_of_a_living_one(tmp_path, monkeypatch):
    if sys.platform == "win32":  # There only an old draft goes, and none that is open.
        monkeypatch.setattr(disk, "LONGEST_SAVE_SECONDS", -60)
    case, other = tmp_path / "case.lorasp", tmp_path / "other.lorasp"
    case.write_bytes(b"old")
    command = [sys.executable, "-c", HALT_WHILE_SAVING, case]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as saving:
        writer = psutil.Process(int(saving.stdout.readline()))
        disk.write_bytes(other, b"")
        assert len(list(tmp_path.iterdir())) == 3
        writer.kill()
        saving.wait()

    disk.write_bytes(other, b"")

    assert sorted(tmp_path.iterdir()) == [case, other]
    assert case.read_bytes() == b"old"


def test_without_locks_as_on_windows_a_draft_goes_once_it_is_old(tmp_path, monkeypatch):
    old, recent, own = (tmp_path / f".lorasp-{name}.tmp" for name in ("a" * 32, "b" * 32, "notes"))
    for path in (old, recent, own):
        path.write_bytes(b"draft")
    for path in (old, own):
        os.utime(path, (0, 0))
    monkeypatch.setattr(disk, "sys", SimpleNamespace(platform="win32"))

    disk.write_bytes(tmp_path / "case.lorasp", b"new")

    assert set(tmp_path.iterdir()) == {recent, own, tmp_path / "case.lorasp"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no chown, and no modes")
def test_saving_keeps_owner_group_and_mode(tmp_path):
    path = tmp_path / "case.lorasp"
    path.write_bytes(b"old")
    owner, group = (1234, 4321) if os.geteuid() == 0 else (os.geteuid(), max(os.getgroups(), default=os.getegid()))
    os.chown(path, owner, group)
    path.chmod(0o640)
    os.utime(path, (0, 0))

    disk.write_bytes(path, b"new")

    saved = path.stat()
    assert (saved.st_uid, saved.st_gid, saved.st_mode & 0o777) == (owner, group, 0o640)
    assert saved.st_mtime > 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no setrlimit to cut a write short")
@pytest.mark.filterwarnings("error")  # Such as an exception in a half-written sheet that is collected.
@pytest.mark.parametrize("name", ["case.xlsx", "case.lorasp"])
def test_a_write_that_fails_midway_gives_a_message_and_leaves_nothing(tmp_path, monkeypatch, name):
    import resource

    case, path = load_document(example_path("naval-sensor")), tmp_path / name
    path.write_bytes(b"old")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (25_000, usual[1]))
    try:
        with pytest.raises(InputError, match=rf"{name}: It cannot be .*File too large\. Make room"):
            save_document(case, path)
        gc.collect()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)

    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"old"


@on_windows
def test_a_file_that_another_program_holds_stays_whole_and_is_named_as_held(tmp_path):
    path = tmp_path / "case.xlsx"
    path.write_bytes(b"old")

    with path.open("rb"), pytest.raises(InputError, match=r"another program has it open.* Close it"):
        disk.write_bytes(path, b"new")

    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


@on_windows
def test_a_save_waits_for_a_scanner_that_holds_the_file_for_a_moment(tmp_path, monkeypatch):
    path = tmp_path / "case.xlsx"
    path.write_bytes(b"old")
    monkeypatch.setattr(disk, "HOLD_SECONDS", 20)
    threading.Timer(0.5, path.open("rb").close).start()

    disk.write_bytes(path, b"new")

    assert path.read_bytes() == b"new"


def test_a_missing_folder_is_named_once(tmp_path, capsys):
    path = tmp_path / "gone" / "case.xlsx"

    assert main(["convert", str(example_path("radar")), str(path)]) == 2

    message = f"error: {path}: Its folder does not exist. Create the folder, or choose another.\n"
    assert capsys.readouterr().err == message
    with pytest.raises(InputError, match="its folder does not exist"):
        disk.write_bytes(path, b"")


@pytest.mark.parametrize("table", ["", "components"])
def test_a_key_nested_deeply_is_kept_or_refused_by_name(tmp_path, capsys, table):
    source, book = tmp_path / "case.lorasp", tmp_path / "case.xlsx"
    mapping = json.loads(example_path("radar").read_bytes())
    (mapping[table][0] if table else mapping)["mine"] = "NESTED"

    def convert(depth):
        source.write_text(json.dumps(mapping).replace('"NESTED"', "[" * depth + "]" * depth))
        return main(["convert", str(source), str(book)])

    assert convert(90) == 0
    assert load_document(book) == load_document(source)
    assert convert(900) == 2
    assert f"case.lorasp, {table or 'mine'}: Its brackets are nested more than 100 deep" in capsys.readouterr().err
