"""A compiled function that is kept in our cache."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from numba.core import event, types
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from lorasp.runtime.call_stubs import publish
from lorasp.runtime.kernel_cache import KernelCache
from lorasp.runtime.light_compiler import LightCompiler
from lorasp.runtime.numba_parts import COMPILING

PATIENCE_SECONDS = 90  # The longest wait for another process that compiles the same kernel, and may be suspended.


class Kernel(CPUDispatcher):
    """Numba's compiled function, with our cache. Two processes never compile the same one at once."""

    def __init__(
        self, function: Callable[..., Any], options: dict[str, object], is_light: bool = False, is_apart: bool = False
    ) -> None:
        super().__init__(function, {}, options, pipeline_class=LightCompiler if is_light else Compiler)
        self._cache, self.is_apart = KernelCache(self), is_apart

    def __reduce__(self) -> Any:
        """Pickle the kernel by its name, as a function is, or else by that of the function that it was made from."""
        is_named = getattr(sys.modules.get(self.__module__), self.__name__, None) is self
        return self.__name__ if is_named else (Kernel, (self.py_func, self.targetoptions))

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Ignore the values of constants, for each of which Numba would otherwise compile the kernel again."""
        plain = [kind if isinstance(kind, types.StringLiteral) else types.unliteral(kind) for kind in arguments]
        return super().get_call_template(plain, keywords)

    def is_at_hand(self, signature: Any) -> bool:
        return signature in self.overloads or self._cache.has(signature)

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock:  # It also halts the stopwatch while we wait for another process.
            if self.is_at_hand(signature):
                entry_point = super().compile(signature)
            else:
                with event.trigger_event(COMPILING), self._cache.claim(signature, PATIENCE_SECONDS):
                    entry_point = super().compile(signature)
            if self.is_apart:  # Only now, since its file must hold the kernel itself and not its stub.
                result = next(each for each in self.overloads.values() if each.entry_point is entry_point)
                publish(self, result, f"lorasp-{self._cache.name(result.signature.args)}")
            return entry_point

    def compile_unless_claimed(self, signature: Any) -> bool:
        """Compile the kernel, or return False if another process is compiling it."""
        if self.is_at_hand(signature):
            return True
        with self._cache.claim(signature, 0) as is_ours:
            if is_ours:
                super().compile(signature)
        return is_ours
