import importlib
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGING = Path(__file__).parents[2] / "packaging"


@pytest.fixture
def module(monkeypatch):
    monkeypatch.syspath_prepend(PACKAGING)
    return importlib.import_module


def test_a_library_goes_only_if_nothing_but_an_unused_plugin_needs_it(module):
    links = {
        "PySide6/QtGui.abi3.so": ["libQt6Gui.so.6"],
        "PySide6/Qt/plugins/platforms/libqxcb.so": ["libQt6Gui.so.6", "libxcb.so.1", "libdbus-1.so.3"],
        "libdbus-1.so.3": ["libsystemd.so.0"],  # The desktop's own is used.
        "libsystemd.so.0": [],
        "PySide6/Qt/plugins/platformthemes/libqgtk3.so": ["libQt6Gui.so.6", "libgtk-3.so.0"],
        "PySide6/Qt/lib/libQt6Gui.so.6": [],
        "libgtk-3.so.0": ["libcairo.so.2", "libxcb.so.1"],
        "libcairo.so.2": [],
        "libxcb.so.1": [],
        "llvmlite/libllvmlite.so": [],  # Opened by name, so nothing links to it.
        "icuuc.dll": [],
    }
    entries = [(name, name, "BINARY") for name in links]
    entries += [(r"PySide6\translations\qt_de.qm", "", "DATA"), ("libQt6Gui.so.6", "", "SYMLINK")]

    kept = [name for name, _, _ in module("trimming").trimmed(entries, links.get)]

    assert [Path(name).name for name in kept] == [
        *("QtGui.abi3.so", "libqxcb.so", "libQt6Gui.so.6", "libxcb.so.1", "libllvmlite.so", "libQt6Gui.so.6")
    ]


def test_a_part_of_scipy_stays_if_a_function_imports_it_or_something_that_needs_it(tmp_path):
    source = tmp_path / "source.py"
    source.write_text("import PySide6.QtCore\ndef later():\n    from scipy.sparse import csgraph")
    script = "import sys, pathlib, trimming; print(*trimming.unused_modules([pathlib.Path(sys.argv[1])]))"

    unused = set(subprocess.check_output([sys.executable, "-c", script, source], cwd=PACKAGING, text=True).split())

    assert {"scipy.stats", "PySide6.QtNetwork"} <= unused
    assert not {"scipy.sparse", "scipy.linalg", "PySide6.QtCore"} & unused


@pytest.mark.skipif(sys.platform == "win32", reason="a link needs an administrator on Windows")
def test_a_library_becomes_a_link_only_to_one_of_the_same_name_and_content(module, tmp_path):
    libraries = {tmp_path / folder / "libf.so.5": text for folder, text in zip("abc", ("x", "x", "y"), strict=True)}
    for path, text in libraries.items():
        path.parent.mkdir()
        path.write_text(text)

    module("trimming").link_twins(tmp_path)

    assert [(path.is_symlink(), path.read_text()) for path in libraries] == [(False, "x"), (True, "x"), (False, "y")]


def test_the_uninstaller_names_each_file_and_removes_a_folder_last_and_only_if_empty(module, tmp_path):
    (tmp_path / "a" / "b").mkdir(parents=True)
    for name in ("a/b/$1.dll", "a.txt"):
        (tmp_path / name).touch()

    assert module("installer").removal_steps(tmp_path) == [
        r'Delete "$INSTDIR\a.txt"',
        r'Delete "$INSTDIR\a\b\$$1.dll"',
        r'RMDir "$INSTDIR\a\b"',
        r'RMDir "$INSTDIR\a"',
    ]


def test_the_windows_icon_has_a_picture_for_each_size(module, tmp_path, qapp):
    from PySide6.QtGui import QIcon

    pictures = module("pictures")
    pictures.draw_all(tmp_path)

    icon = QIcon(str(tmp_path / "lorasp.ico"))
    assert sorted(size.width() for size in icon.availableSizes()) == list(pictures.ICON_SIDES)
    assert icon.pixmap(32).toImage().pixelColor(16, 16).alpha() == 255


def test_only_the_kernels_that_python_calls_are_shipped(module, tmp_path):
    source = tmp_path / "kernels.py"
    source.write_text(
        "from other import inner, renamed as short\n"
        "@compiled_in_place\ndef outer(): return inner()\n"
        "def plain(): return partial(moves.outer), short()\n"
    )

    names = module("ship_kernels").named_outside_kernels([source])

    assert names & {"inner", "outer", "renamed"} == {"outer", "renamed"}
