"""Compile the bundle's kernels, by putting the examples through every calculation.

bundle.py starts this with LORASP_KERNELS set to an empty folder, and for the plainest processor of this kind.
"""

from __future__ import annotations

import ast
import contextlib
import gc
import importlib
import io
import pkgutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import lorasp
from lorasp.case.error_factors import has_error_factors
from lorasp.case.tables import Case
from lorasp.cli.main import main
from lorasp.files.documents import load_document
from lorasp.optimise import rehearsals
from lorasp.pooling import solving
from lorasp.pooling.tables import Study
from lorasp.results.evaluation import EVALUATIONS
from lorasp.results.request import METHODS
from lorasp.runtime import folders
from lorasp.runtime.kernel import Kernel
from lorasp.runtime.precompiler import load_kernels
from lorasp.runtime.running import never
from lorasp_resources import EXAMPLES, example_path

DATA = Path(__file__).parents[1] / "tests" / "data"
# Symmetric programmes and a lending group, which the examples lack.
FURTHER_CASES = [*sorted((DATA / "programme").glob("*-tiny.lorasp")), DATA / "version-3" / "lending-tiny.lorasp"]


def commands(result: str) -> Iterator[list[str]]:
    """Yield commands that between them need every kernel. They pass a plan on through the file `result`."""
    for path in map(str, (*(example_path(example.name) for example in EXAMPLES), *FURTHER_CASES)):
        if isinstance(document := load_document(path), Study):
            yield ["pool", path, "--central", document.warehouses[0].id]
        else:
            yield ["solve", path, "--compare", "--frontier", "-o", result]
            yield ["simulate", path, result, "--precision", "0.5"]
            yield from (["evaluate", path, result, "--evaluation", formula] for formula in EVALUATIONS)
            if isinstance(document, Case) and has_error_factors(document):
                yield from (["confidence", path, result, "--draws", "100", "--evaluation", f] for f in EVALUATIONS)
    radar = str(example_path("radar"))
    yield from (["solve", radar, "--method", method] for method in METHODS)
    yield ["solve", radar, "--method", "integrated", "--evaluation", "exact"]
    trains = str(example_path("regional-trains"))
    yield ["solve", trains, "--evaluation", "exact", "-o", result]
    yield ["confidence", trains, result]
    yield ["report", radar, "-o", f"{result}.xlsx"]
    yield ["solve", radar, "--budget", "100000"]


def compile_all() -> None:
    for rehearsal in (rehearsals.warm_up, solving.warm_up):
        load_kernels(rehearsal, never)
    with tempfile.TemporaryDirectory() as scratch:
        for command in commands(str(Path(scratch) / "result.json")):
            with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as errors:
                status = main(command)
            if status:
                raise SystemExit(f"error: lorasp {' '.join(command)} failed.\n{errors.getvalue()}")


def all_kernels() -> list[Kernel]:
    for module in pkgutil.walk_packages(lorasp.__path__, "lorasp."):
        importlib.import_module(module.name)
    return [kernel for kernel in gc.get_objects() if type(kernel) is Kernel]


def not_reached() -> list[str]:
    kept = {path.name.partition("-")[0] for path in folders.kernel_cache().iterdir()}
    return sorted({kernel.__name__ for kernel in all_kernels()} - kept)


def named_outside_kernels(sources: Iterable[Path]) -> set[str]:
    """All names that plain Python uses. A kernel that is not among them is only ever called by other kernels."""
    names, waiting = set(), list[ast.AST](ast.parse(source.read_bytes()) for source in sources)
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Name | ast.Attribute):
            names.add(node.id if isinstance(node, ast.Name) else node.attr)
        elif isinstance(node, ast.alias) and node.asname:
            names.add(node.name)
        if not any(ast.unparse(each).startswith("compiled") for each in getattr(node, "decorator_list", ())):
            waiting += ast.iter_child_nodes(node)
    return names


def drop_inner_kernels() -> None:
    """Delete the kernels that only kernels call. A caller's file holds them, unless they are compiled apart."""
    called = named_outside_kernels(Path(lorasp.__file__).parent.rglob("*.py"))
    called |= {kernel.__name__ for kernel in all_kernels() if kernel.is_apart}
    for path in folders.kernel_cache().iterdir():
        if path.name.partition("-")[0] not in called:
            path.unlink()


if __name__ == "__main__":
    compile_all()
    if missing := not_reached():
        raise SystemExit(f"error: No command in {__file__} needs these kernels; add one: {', '.join(missing)}.")
    drop_inner_kernels()
