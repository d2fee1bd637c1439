"""Named tuples that kernels pass to each other by reference.

numba passes a tuple as one argument for each number in it, and an array counts as seven or more. The
annealer's tuples would make several hundred arguments of every call, which is slow both to compile and to
run. A tuple that is marked `by_reference` is copied to the stack once, when Python calls a kernel, and is a
single pointer from there on. Kernels read its fields by name, but cannot make, unpack or return one.
"""

from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

T = TypeVar("T", bound=type)


class _ReferenceType(types.Type):
    def __init__(self, referent: Any) -> None:
        self.referent = referent
        super().__init__(f"reference({referent})")

    @property
    def key(self) -> Any:
        return self.referent


def by_reference(named_tuple: T) -> T:
    """Decorate a `NamedTuple` class, so that kernels take it by reference."""
    type_by_value = typeof_impl.dispatch(tuple)
    typeof_impl.register(named_tuple)(lambda value, context: _ReferenceType(type_by_value(value, context)))
    return named_tuple


@register_model(_ReferenceType)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _ReferenceType) -> None:
        super().__init__(manager, kind, manager.lookup(kind.referent).get_value_type().as_pointer())


@unbox(_ReferenceType)  # type: ignore[untyped-decorator]
def _copy_to_stack(kind: _ReferenceType, python_object: Any, call: Any) -> Any:
    builder, has_failed = call.builder, cgutils.false_bit
    pointer = cgutils.alloca_once(builder, call.context.get_value_type(kind.referent))
    for index, field_kind in enumerate(kind.referent):
        given, field = call.pyapi.tuple_getitem(python_object, index), _address(builder, pointer, index)
        if isinstance(field_kind, types.Array):  # its type has been checked, so this cannot fail
            call.pyapi.numba_array_adaptor(given, builder.bitcast(field, call.pyapi.voidptr))
        else:
            native = call.unbox(field_kind, given)
            builder.store(native.value, field)
            has_failed = builder.or_(has_failed, native.is_error)
    return NativeValue(pointer, has_failed)


def _address(builder: Any, pointer: Any, index: int) -> Any:
    return cgutils.gep_inbounds(builder, pointer, 0, index)


@templates.infer_getattr
class _FieldTypes(templates.AttributeTemplate):
    key = _ReferenceType

    def generic_resolve(self, kind: _ReferenceType, name: str) -> Any:
        return dict(zip(kind.referent.fields, kind.referent, strict=True)).get(name)


@lower_getattr_generic(_ReferenceType)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, kind: _ReferenceType, pointer: Any, name: str) -> Any:
    field = builder.load(_address(builder, pointer, kind.referent.fields.index(name)))
    # This lets a loop read it only once. It is true because numba never inlines a kernel into its wrapper,
    # which is the only code that writes the copy.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field
