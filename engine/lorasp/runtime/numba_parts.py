"""The parts of Numba that we use although it does not promise them, and whether this version has them.

kernel.py, kernel_cache.py, fingerprints.py, light_compiler.py, call_stubs.py, references.py and scout.py may be
imported only if none is missing.
"""

from __future__ import annotations

import pkgutil

import numba

PRIVATE_PARTS = (
    "bytecode:FunctionIdentity._unique_ids",
    "caching:NullCache",
    "cgutils:gep_inbounds",
    "codegen:JITCodeLibrary._get_module_for_linking",
    "codegen:JITCodeLibrary._optimize_final_module",
    "compiler:CompileResult._rebuild",
    "compiler:CompileResult._reduce",
    "compiler_lock:global_compiler_lock",
    "cpu:CPUTargetOptions._nrt",
    "cpu:CPUTargetOptions.forceinline",
    "cpu:CPUTargetOptions.no_cfunc_wrapper",
    "dispatcher:Dispatcher",
    "dispatcher:OmittedArg",
    "registry:CPUDispatcher._compile_for_args",
    "registry:CPUDispatcher.get_call_template",
    "serialize:dumps",
    "sigutils:normalize_signature",
    "typing.templates:AttributeTemplate",
)
COMPILING = "lorasp:compiling"  # An event among Numba's own.


def missing_parts() -> list[str]:
    missing = []
    for part in PRIVATE_PARTS:
        try:
            pkgutil.resolve_name(f"numba.core.{part}")
        except (ImportError, AttributeError):
            missing.append(part)
    return missing or ["Dispatcher._cache"] * (not hasattr(numba.njit(missing_parts), "_cache"))
