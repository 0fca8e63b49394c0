"""Handing a named tuple of many arrays from kernel to kernel as one pointer.

Numba passes a tuple by copying all of it, seven to nine words for each array, at every call. For the local search's
state that took as long as the arithmetic, and much of the time to compile.
"""

from __future__ import annotations

from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)


def register(kind: type) -> None:
    typeof_impl.register(kind)(lambda value, _: Reference(types.NamedTuple(list(map(typeof, value)), kind)))


class Reference(types.Type):
    def __init__(self, referred: Any) -> None:
        self.dtype = referred
        super().__init__(f"reference to {referred.name}")


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.dtype).get_value_type().as_pointer())


@unbox(Reference)
def _from_python(kind: Reference, value: Any, unboxing: Any) -> NativeValue:
    """Put the tuple on the stack, where it lies for as long as the call from Python lasts."""
    native = unboxing.unbox(kind.dtype, value)
    return NativeValue(cgutils.alloca_once_value(unboxing.builder, native.value), native.is_error, native.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return kind.dtype[kind.dtype.fields.index(name)] if name in kind.dtype.fields else None


@lower_getattr_generic(Reference)
def _field(_context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.dtype.fields.index(name)))
