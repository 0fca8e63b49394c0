"""Windows programs on Linux, for developers: `python3 packaging/run.py wine ARGUMENTS`.

What this sets up lies in one folder, which can be deleted at any time. It needs nothing but the standard library.
"""

from __future__ import annotations

import ctypes
import io
import os
import platform
import shutil
import struct
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

import system_libraries
from system_libraries import Package

HOME = Path(os.environ.get("LORASP_WINE") or Path.home() / ".cache" / "lorasp-wine").absolute()
PYTHON = HOME / "python" / "python.exe"
PYTHON_VERSION = "3.11"  # Later ones call CopyFile2 and WMI, which Wine 8 lacks.
COMPILER = "x86_64-w64-mingw32-gcc"
FONTS = Path("/usr/share/fonts/truetype/liberation")
NEEDED = (
    Package("/usr/lib/wine/wine64", "wine64"),
    Package("wineserver", "wine"),
    Package(COMPILER, "gcc-mingw-w64-x86-64-win32"),
    Package("xvfb-run", "xvfb"),
    Package("xauth", "xauth"),
    Package(str(FONTS), "fonts-liberation"),
)

# Qt links to these parts of Windows, which Wine 8 lacks. They serve colour profiles and old text encodings, and we use
# neither, so each function just fails.
STAND_INS = {
    "mscms": "OpenColorProfileW CloseColorProfile GetColorProfileFromHandle WcsCreateIccProfile",
    "icuuc": (
        "ucnv_open ucnv_close ucnv_reset ucnv_getName ucnv_getStandardName ucnv_getMaxCharSize ucnv_countAvailable "
        "ucnv_getAvailableName ucnv_toUnicode ucnv_fromUnicode ucnv_toUCountPending ucnv_fromUCountPending "
        "ucnv_getToUCallBack ucnv_setToUCallBack ucnv_getFromUCallBack ucnv_setFromUCallBack ucnv_cbToUWriteUChars "
        "ucnv_cbFromUWriteUChars UCNV_TO_U_CALLBACK_SUBSTITUTE UCNV_FROM_U_CALLBACK_SUBSTITUTE"
    ),
}
_SYSTEM = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"
_FACES = [f"LiberationSans-{face}.ttf" for face in ("Regular", "Bold", "Italic", "BoldItalic")]  # With Arial's widths.
_WINDOW_FONT = struct.pack("<5i8x64s", -12, 0, 0, 0, 400, "Liberation Sans".encode("utf-16-le"))  # A LOGFONT of 9 pt.
SETTINGS = (
    (r"HKCU\Software\Wine", "/v", "Version", "/d", "win10"),
    *((r"HKCU\Software\Wine\DllOverrides", "/v", name, "/d", "native,builtin") for name in ("ucrtbase", "mscms")),
    (rf"{_SYSTEM}\AeDebug", "/v", "Debugger", "/d", ""),  # A crash would wait for a click.
    *((rf"{_SYSTEM}\Fonts", "/v", face, "/d", face) for face in _FACES),
    *(
        (r"HKCU\Control Panel\Desktop\WindowMetrics", "/v", f"{use}Font", "/t", "REG_BINARY", "/d", _WINDOW_FONT.hex())
        for use in ("Message", "Menu", "Icon", "Status")
    ),
)


def main(arguments: list[str]) -> int:
    """Run run.py under Wine with these arguments. If the first is a Windows program, run that instead."""
    windows = Prefix(HOME / "prefix")
    windows.prepare()
    if arguments[:1] and arguments[0].lower().endswith(".exe"):
        return windows.run(*arguments)
    windows.environment["WINEPATH"] = windows_path(PYTHON.parent / "Library" / "bin")  # Python's DLLs, for PyInstaller.
    return windows.run(PYTHON, windows_path(Path(__file__).with_name("run.py")), *arguments)


def is_running_us() -> bool:
    return sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")


def windows_path(path: Path) -> str:
    return "Z:" + str(path.absolute()).replace("/", "\\")


class Prefix:
    """One pretended Windows computer, with its own registry and drive C:. Python lies outside it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.drive = folder, folder / "drive_c"
        # Wine would offer to fetch .NET and a browser, and would copy shortcuts to the Linux desktop.
        overrides = "mscoree,mshtml,winemenubuilder.exe="
        self.environment = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides, **os.environ, "WINEPREFIX": str(folder)}

    def prepare(self) -> None:
        """Set the prefix up, unless that has been done."""
        if (ready := self.folder / "lorasp-ready").exists():
            return
        if (sys.platform, platform.machine()) != ("linux", "x86_64"):
            raise SystemExit("error: The Windows build runs under Wine only on Linux for x86-64.")
        system_libraries.require(NEEDED)
        _fetch_python()
        print(f"Setting up Wine in {self.folder}.", file=sys.stderr, flush=True)
        self.folder.mkdir(parents=True, exist_ok=True)
        for step in [("wineboot", "--init"), *(("reg", "add", *setting, "/f") for setting in SETTINGS)]:
            if (done := self.capture(*step)).returncode:
                raise SystemExit(f"error: Wine failed at {' '.join(step)}.\n{done.stdout}{done.stderr}")
        self.end()
        self._add_what_windows_has()
        ready.touch()

    def run(self, *command: str | Path) -> int:
        return self._run_into(command, sys.stdout.buffer, sys.stderr.buffer)

    def capture(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        streams = io.BytesIO(), io.BytesIO()
        status = self._run_into(command, *streams)
        return subprocess.CompletedProcess(command, status, *(s.getvalue().decode(errors="replace") for s in streams))

    def _run_into(self, command: tuple[str | Path, ...], *targets: IO[bytes]) -> int:
        """Run a command and copy its output to the targets. Windows Python starts on pipes, but not on files."""
        with self.start(*command) as process:
            pairs = zip((process.stdout, process.stderr), targets, strict=True)
            copiers = [threading.Thread(target=_pass_on, args=pair, daemon=True) for pair in pairs]
            for copier in copiers:
                copier.start()
            status = process.wait()
            for copier in copiers:
                copier.join(1)  # Wine's own services may hold the pipes for longer.
        return status

    def start(self, *command: str | Path) -> subprocess.Popen[bytes]:
        display = [] if os.environ.get("DISPLAY") else ["xvfb-run", "--auto-servernum", "-s", "-screen 0 1920x1080x24"]
        pipe = subprocess.PIPE
        line = [*display, NEEDED[0].file, *map(str, command)]
        return subprocess.Popen(line, env=self.environment, stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0)

    def end(self) -> None:
        """End every process that runs in the prefix."""
        for option in ("--kill", "--wait"):
            subprocess.call(["wineserver", option], env=self.environment)

    def _add_what_windows_has(self) -> None:
        system = self.drive / "windows" / "system32"
        shutil.copy(PYTHON.with_name("ucrtbase.dll"), system)  # NumPy calls crealf, which Wine's own lacks.
        for library, functions in STAND_INS.items():
            source = "".join(
                f"__declspec(dllexport) void *{name}(void) {{ return 0; }}\n" for name in functions.split()
            )
            target = system / f"{library}.dll"
            subprocess.run([COMPILER, "-shared", "-o", target, "-x", "c", "-"], input=source, text=True, check=True)
        for face in _FACES:
            shutil.copy(FONTS / face, self.drive / "windows" / "Fonts")
        # Windows merges a user's file types with the computer's, and Wine reads the latter only. A link joins them.
        target_key = r"\Registry\Machine\Software\Classes".encode("utf-16-le").hex(",")
        with (self.folder / "user.reg").open("a") as registry:
            registry.write(f'\n[Software\\\\Classes] 0\n#link\n"SymbolicLinkValue"=hex(6):{target_key}\n')


def _fetch_python() -> None:
    """Fetch conda-forge's Windows build of Python, which comes with Microsoft's C runtime."""
    if PYTHON.exists():
        return
    if not (client := shutil.which("micromamba") or shutil.which("mamba")):
        raise SystemExit("error: Windows Python is fetched from conda-forge. Install micromamba, and try again.")
    unfinished = HOME / "python-unfinished"
    shutil.rmtree(unfinished, ignore_errors=True)
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge", f"python={PYTHON_VERSION}"]
    if subprocess.call([client, "create", "--yes", "--quiet", "--prefix", unfinished, *source], stdout=sys.stderr):
        raise SystemExit("error: Windows Python could not be fetched; the message is above.")
    for folder in ("lib", "bin"):  # Laid out for Linux, and Wine could take this lib for Python's Lib.
        shutil.rmtree(unfinished / folder, ignore_errors=True)
    unfinished.rename(PYTHON.parent)


def _pass_on(source: IO[bytes], target: IO[bytes]) -> None:
    while chunk := source.read(1 << 16):
        target.write(chunk)
        target.flush()
