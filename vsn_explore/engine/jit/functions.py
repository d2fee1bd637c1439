"""The decorators that turn Python functions into kernels and helpers."""

import functools
import gc
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import compiler, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target
from numba.extending import lower_builtin, type_callable

from ...interrupts import uninterrupted
from . import cache, clock, pipeline
from .libraries import HelperLibrary, KernelLibrary

F = TypeVar("F", bound=Callable[..., Any])
Types = tuple[Any, ...]  # of a function's arguments

# A kernel cannot allocate, so arrays need no reference counts. That is faster, and threads share no counter.
_COMMON = {"nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_KERNEL = pipeline.flags(**_COMMON, release_gil=True)
_HELPER = pipeline.flags(**_COMMON, no_cpython_wrapper=True, no_compile=True)
_INLINED = pipeline.flags(**_COMMON, no_cpython_wrapper=True, no_compile=True, forceinline=True)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL."""
    return _Kernel(function)


def helper(function: F) -> F:
    """Let kernels call a function. From Python, it stays the plain function."""
    return _register_helper(function, _HELPER)


def inlined(function: F) -> F:
    """The same as `helper`, but compiled into each caller, for inner loops where a call costs too much."""
    return _register_helper(function, _INLINED)


class _Kernel(CPUDispatcher):
    """numba's dispatcher chooses the machine code for the types of the arguments. This one supplies it."""

    def compile(self, arguments: Types) -> Any:
        def machine_code() -> Any:
            with global_compiler_lock:
                if arguments not in self.overloads:  # another thread may have come first
                    self.add_overload(_compile(self.py_func, arguments, _KERNEL, KernelLibrary))
                return self.overloads[arguments]._reduce()

        # The wait for another process is outside numba's lock, so that other threads can load their kernels.
        with clock.paused():
            entry = cache.cached(_entry_name(self.py_func, arguments), machine_code)
            with global_compiler_lock, uninterrupted():
                if arguments not in self.overloads:
                    # numba's own cache would first set up the whole compiler, which takes half a second.
                    # A kernel links without that, because it does not use numba's allocator.
                    self.add_overload(compiler.CompileResult._rebuild(self.targetctx, *entry))
                return self.overloads[arguments].entry_point


def _register_helper(function: F, flags: pipeline.Flags) -> F:
    """Teach numba the type of a call to the function, and the instructions that make the call."""

    @functools.cache
    def compiled(arguments: Types) -> tuple[Any, Any, HelperLibrary]:
        def instructions() -> tuple[Any, Any, bytes]:
            result = _compile(function, arguments, flags, HelperLibrary)
            result.fndesc.typemap = result.fndesc.calltypes = None  # they are large, and no longer needed
            return result.signature, result.fndesc, result.library.to_bitcode()

        name = _entry_name(function, arguments)
        signature, description, bitcode = cache.cached(name, instructions)
        return signature, description, HelperLibrary.from_bitcode(_generator(), name, bitcode)

    @functools.wraps(function)  # numba reads the names of the parameters
    def signature_of(*given: Any, **named: Any) -> Any:
        arguments = inspect.signature(function).bind(*given, **named).args
        return compiled(tuple(map(types.unliteral, arguments)))[0]  # one version serves every constant

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _, description, library = compiled(signature.args)
        context.add_linking_libs([library])
        return context.call_internal(builder, description, signature, values)

    type_callable(function)(lambda _context: signature_of)
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function


def _compile(function: Any, arguments: Types, flags: pipeline.Flags, kind_of_library: Any) -> Any:
    library = kind_of_library(_generator(), function.__qualname__)
    library.enable_object_caching()
    was_collecting = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and scanning them would take a tenth of its time
    try:
        return compiler.compile_extra(
            pipeline.typing_context(), cpu_target.target_context, function, arguments,
            return_type=None, flags=flags, locals={}, library=library, pipeline_class=pipeline.Compiler,
        )  # fmt: skip
    finally:
        if was_collecting:
            gc.enable()


def _generator() -> Any:
    return cpu_target.target_context.codegen()


def _entry_name(function: Any, arguments: Types) -> str:
    return f"{function.__name__}-{cache.digest(function.__module__, arguments)}"
