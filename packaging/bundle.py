"""Build the desktop bundle in dist/, and try it. Start it with `python3 packaging/run.py bundle`."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys

import pictures
import smoke_test
import trimming
from bundle_main import ANY_PROCESSOR
from lorasp import __version__
from lorasp_resources import icon_path
from places import BUILD, BUNDLE, DIST, ROOT

KERNELS = BUILD / "kernels"
PACKAGES = (ROOT / "engine" / "lorasp", ROOT / "lorasp_gui", ROOT / "resources" / "lorasp_resources")
SOURCES = {path: package for package in PACKAGES for path in package.rglob("*.py")}
MOST_MEGABYTES = 400


def our_modules() -> list[str]:
    return [
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        for path, package in SOURCES.items()
        if path.stem != "__main__"
    ]


def compile_kernels() -> None:
    shutil.rmtree(KERNELS, ignore_errors=True)
    environment = os.environ | ANY_PROCESSOR | {"LORASP_KERNELS": str(KERNELS)}
    subprocess.run([sys.executable, ROOT / "packaging" / "ship_kernels.py"], env=environment, check=True)


def build() -> None:
    pictures.draw_all(BUILD)
    spec = ROOT / "packaging" / "lorasp.spec"
    places = ["--workpath", str(BUILD), "--distpath", str(DIST)]
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places, spec], check=True)
    shutil.copytree(BUILD / "licences", BUNDLE / "licences")
    (BUNDLE / "VERSION").write_text(f"{__version__}\n")
    if sys.platform == "linux":
        trimming.strip_symbols(BUNDLE)
        trimming.link_twins(BUNDLE)
        shutil.copy(icon_path(), BUNDLE)
        shutil.copytree(ROOT / "packaging" / "linux", BUNDLE, dirs_exist_ok=True)


if __name__ == "__main__":
    compile_kernels()
    build()
    smoke_test.try_program(BUNDLE / ("lorasp.exe" if sys.platform == "win32" else "lorasp"))
    megabytes = sum(path.lstat().st_size for path in BUNDLE.rglob("*")) / 1e6
    print(f"LORASP {__version__} is in {BUNDLE} ({megabytes:.0f} MB).")
    smoke_test.expect(megabytes <= MOST_MEGABYTES, f"It may have {MOST_MEGABYTES} MB. See packaging/trimming.py.")
