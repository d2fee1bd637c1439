"""numba's compiler, less the work that kernels do not need.

Compiling takes time in proportion to the LLVM instructions that numba writes, and most of those serve Python
features that kernels do without. So kernels keep to two rules:

- An index is never negative. `NUMBA_BOUNDSCHECK=1` checks this, together with the upper bound.
- They define no function inside a function, and use no arithmetic on whole arrays.
"""

import copy
import functools
from typing import Any

from numba.core import cgutils, compiler, compiler_machinery, lowering, typed_passes, types, untyped_passes
from numba.core.registry import cpu_target

_ARRAY_DATA, _ARRAY_SHAPE, _ARRAY_STRIDES = 4, 5, 6  # the fields of an array in LLVM
_UNUSED_PASSES = (
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
)


class _Lower(lowering.Lower):
    """Turns numba's statements into LLVM instructions."""

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_getitem(result, expression, array, index, signature)
        kind = self.typeof(array.name).dtype
        return self._cast(self.context.unpack_value(self.builder, kind, address), kind, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if (address := self._address(array, index)) is None:
            return super().lower_setitem(array, index, value, signature)
        kind = self.typeof(array.name).dtype
        return self.context.pack_value(self.builder, kind, self._load(value, kind), address)

    def lower_binop(self, result: Any, expression: Any, operator: Any) -> Any:
        """Apply a binary operator. numba would first try three special forms for constant operands."""
        function, operands = typing_context().resolve_value_type(operator), (expression.lhs, expression.rhs)
        signature = typing_context().resolve_function_type(
            function, self.fndesc.calltypes[expression].args, {}
        )
        values = [self._load(*pair) for pair in zip(operands, signature.args, strict=True)]
        value = self.context.get_function(function, signature)(self.builder, values)
        return self._cast(value, signature.return_type, result)

    def delvar(self, name: str) -> None:
        """Do nothing, since there are no reference counts to lower."""

    def _address(self, array: Any, index: Any) -> Any:
        """The address of one element of an array, or None for any other kind of indexing."""
        builder, kind, index_kind = self.builder, self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(index_kind, types.BaseTuple)
        kinds = list(index_kind) if is_tuple else [index_kind]
        is_element = isinstance(kind, types.Array) and kind.aligned and len(kinds) == kind.ndim
        if not (is_element and all(isinstance(one, types.Integer) for one in kinds)):
            return None
        fields, given = self.loadvar(array.name), self.loadvar(index.name)
        indices = cgutils.unpack_tuple(builder, given) if is_tuple else [given]
        shape, strides = (
            cgutils.unpack_tuple(builder, builder.extract_value(fields, field))
            for field in (_ARRAY_SHAPE, _ARRAY_STRIDES)
        )
        return cgutils.get_item_pointer2(
            self.context, builder, builder.extract_value(fields, _ARRAY_DATA), shape, strides, kind.layout,
            [self._cast(*pair, types.intp) for pair in zip(indices, kinds, strict=True)],
            boundscheck=self.context.enable_boundscheck,
        )  # fmt: skip

    def _load(self, variable: Any, wanted: Any) -> Any:
        return self._cast(self.loadvar(variable.name), self.typeof(variable.name), wanted)

    def _cast(self, value: Any, given: Any, wanted: Any) -> Any:
        return self.context.cast(self.builder, value, given, wanted)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "vsn_explore_lowering"
    lowering_class = _Lower


class Flags(compiler.Flags):
    """Options that compare by identity. numba compares them at every operator, which is slow by value."""

    __eq__, __hash__ = object.__eq__, object.__hash__

    def copy(self) -> "Flags":
        return self


def flags(**options: object) -> Flags:
    made = Flags()
    for name, value in options.items():
        setattr(made, name, value)
    return made


@functools.cache
def typing_context() -> Any:
    """numba's rules for types, with a memory. Each answer takes a search, and the same few are asked for."""
    context = copy.copy(cpu_target.typing_context)
    resolve = context.resolve_function_type
    remembered = functools.cache(lambda function, arguments: resolve(function, arguments, {}))
    context.resolve_function_type = lambda function, arguments, keywords: (
        resolve(function, arguments, keywords) if keywords else remembered(function, tuple(arguments))
    )
    return context


class Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in _UNUSED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]
