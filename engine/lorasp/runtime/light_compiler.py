"""Compiling a kernel without optimising again all that it calls.

Numba copies every kernel that is called into its caller, and optimises the whole. For a kernel that only steers others,
that takes seconds and gains nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class LightCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        codegen = self.state.targetctx.codegen()
        if hasattr(codegen, "_pass_builder"):  # Older versions of Numba optimise in full.
            self.state.library = _LightLibrary(codegen, function.__qualname__)
            self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _LightLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Only inline and drop dead code, since each function has had its own passes by now."""
        passes = binding.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(self._final_module, self._codegen._pass_builder())
