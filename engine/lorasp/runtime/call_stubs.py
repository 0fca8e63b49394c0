"""Calling a large kernel where it lies, instead of copying it.

Numba copies every kernel that is called into its caller, and makes machine code for it again. Some thirty of ours lie
above the evaluation of a shelf. A kernel that is kept apart gives them a stub instead, which calls it by a symbol. That
symbol follows from its fingerprint, so a caller from the cache finds it too, once the kernel has been loaded.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from llvmlite import binding, ir
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

Call: TypeAlias = tuple[Dispatcher, tuple[Any, ...]]  # A kernel and the types of its arguments.

_published: dict[str, Call] = {}


def publish(kernel: Dispatcher, result: CompileResult, symbol: str) -> None:
    """Give the kernel a symbol, so that the kernels that call it from now on get a stub."""
    if _published.get(symbol) == (kernel, result.signature.args):
        return
    library, described = result.library, result.fndesc
    binding.add_symbol(symbol, library.get_pointer_to_function(described.llvm_func_name))
    _published[symbol] = kernel, result.signature.args

    module = result.target_context.create_module(symbol)
    kind = result.target_context.call_conv.get_function_type(described.restype, described.argtypes)
    stub = ir.Function(module, kind, described.llvm_func_name)
    stub.linkage = "linkonce_odr"
    stub.attributes.add("alwaysinline")
    builder = ir.IRBuilder(stub.append_basic_block())
    builder.ret(builder.call(ir.Function(module, kind, symbol), stub.args))
    library._shared_module = binding.parse_assembly(str(module))  # What `_get_module_for_linking` hands out.


def kept_apart_from(result: CompileResult) -> list[Call]:
    """Return the kernels that must be loaded before this one."""
    return [_published[each.name] for each in result.library._final_module.functions if each.name in _published]
