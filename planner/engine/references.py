"""Lets kernels hand each other a large named tuple as one pointer.

Numba passes a tuple by value, as seven words for each array in it. With dozens of arrays, calls are
slow to make and far slower to compile.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed, lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin, models, register_model, type_callable

T = TypeVar("T")


def by_reference(fields: T) -> T:
    """The same named tuple, for reading by attribute. It is valid until the caller returns."""
    return fields


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return f"reference_{self.target.instance_class.__name__}", ()

    def field(self, name: str) -> tuple[int, Any]:
        """A field's position and type. A named tuple inside is a reference too."""
        position = self.target.fields.index(name)
        member = self.target[position]
        return position, _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name)[1] if name in reference.target.fields else None


def _read(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    position, member = reference.field(name)
    address = builder.gep(pointer, [ir.IntType(32)(0), ir.IntType(32)(position)], inbounds=True)
    if isinstance(member, _Reference):
        return address
    return impl_ret_borrowed(context, builder, member, builder.load(address))


def _pin(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


register_model(_Reference)(_Model)
infer_getattr(_Attributes)
lower_getattr_generic(_Reference)(_read)
type_callable(by_reference)(lambda _: lambda fields: _Reference(fields))
lower_builtin(by_reference, types.BaseNamedTuple)(_pin)
