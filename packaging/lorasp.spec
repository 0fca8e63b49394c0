# PyInstaller's recipe for all three systems; bundle.py runs it. The macOS branch is untested.

import sys

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

sys.path.insert(0, SPECPATH)
import bundle
import licences
import trimming
from places import BUILD, BUNDLE as FOLDER, ROOT

from lorasp import __version__

analysis = Analysis(
    [str(ROOT / "packaging" / "bundle_main.py")],
    pathex=[str(ROOT / "engine"), str(ROOT), str(ROOT / "resources")],
    hiddenimports=bundle.our_modules(),  # Pages and commands are imported by name.
    datas=[
        *collect_data_files("lorasp_resources"),
        (str(ROOT / "docs"), "lorasp_resources/manual"),
        (str(bundle.KERNELS / "*.kernel"), "lorasp/runtime/kernels"),
        *copy_metadata("pulp"),
        # python-docx reaches its templates as parts/../templates, so the folder parts must exist too.
        *collect_data_files("docx", include_py_files=True, includes=["templates/default*.*", "parts/__init__.py"]),
    ],
    excludes=[*trimming.NEVER_NEEDED, *trimming.unused_modules(bundle.SOURCES)],
)
files = trimming.trimmed([*analysis.binaries, *analysis.datas], trimming.linked_libraries)
licences.gather([*analysis.pure, *files], BUILD / "licences")

archive = PYZ(analysis.pure)
icon = {"win32": str(BUILD / "lorasp.ico"), "darwin": str(BUILD / "lorasp.icns")}.get(sys.platform)


def program(name, **details):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, icon=icon, upx=False, **details)


if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    names = {"ProductName": "LORASP", "FileDescription": "LORASP", "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in names.items()])
    version = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table])])
    # A Windows program has a console either always or never.
    programs = [program("lorasp", version=version), program("lorasp-window", version=version, console=False)]
else:
    programs = [program("lorasp", console=sys.platform != "darwin")]

folder = COLLECT(*programs, files, name=FOLDER.name, upx=False)

if sys.platform == "darwin":
    kind = {"CFBundleTypeName": "LORASP case", "CFBundleTypeExtensions": ["lorasp"], "CFBundleTypeRole": "Editor"}
    BUNDLE(folder, name="LORASP.app", icon=icon, version=__version__, info_plist={"CFBundleDocumentTypes": [kind]})
