"""import-linter keeps the layers in order; this forbids circles of modules within them."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imported_by(path, modules):
    """Also in functions and for type checking."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else node.module for name in names)


def test_no_module_imports_itself_by_any_way():
    modules = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for package in (ROOT / "engine" / "lorasp", ROOT / "lorasp_gui")
        for path in package.rglob("*.py")
    }
    imports = {name: set(imported_by(path, modules)) & modules.keys() for name, path in modules.items()}

    order = list(TopologicalSorter(imports).static_order())  # CycleError names the circle.

    assert order.index("lorasp_gui.faults") < order.index("lorasp_gui.launch")


def test_the_engine_names_the_window_only_to_draw_a_report():
    """import-linter does not see a module that is loaded by its name."""
    engine = ROOT / "engine" / "lorasp"

    naming = [path for path in engine.rglob("*.py") if b"lorasp_gui" in path.read_bytes()]

    assert naming == [engine / "cli" / "report.py"]
