"""The two kinds of library in which numba collects a function's LLVM instructions.

Left alone, numba optimises each function together with all that it calls, and turns it into machine code. A
helper at the end of a chain of six calls would go through that seven times. Here helpers stay instructions,
and each kernel is optimised and translated once, as a whole.
"""

from typing import Any, Self

from llvmlite import binding
from numba.core import codegen

from ...interrupts import uninterrupted


class _Library(codegen.JITCodeLibrary):
    """Ctrl+C waits for the steps in which llvmlite cannot take it.

    Just after two modules are linked, it would have one of them freed twice. And LLVM hands over the machine
    code in a callback, which would swallow it.
    """

    def add_llvm_module(self, module: Any) -> None:
        with uninterrupted():
            super().add_llvm_module(module)

    def finalize(self) -> None:
        with uninterrupted():
            super().finalize()


class HelperLibrary(_Library):
    """A helper and all that it calls, ready to be linked into its callers."""

    @classmethod
    def from_bitcode(cls, generator: Any, name: str, bitcode: bytes) -> Self:
        library = cls(generator, name)
        library._shared_module, library._finalized = binding.parse_bitcode(bitcode), True
        return library

    def to_bitcode(self) -> bytes:
        return self._get_module_for_linking().as_bitcode()

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelLibrary(_Library):
    """A kernel, its helpers, and the wrapper through which Python calls it."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout  # they are optimised below

    def _optimize_final_module(self) -> None:
        # With no callers elsewhere, LLVM may drop a helper's unused arguments and its checks for errors.
        for function in self.get_defined_functions():
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        options = binding.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = options.loop_interleaving = False  # the loops are too short to gain
        options.loop_vectorization, options.slp_vectorization = True, False
        passes = binding.create_pass_builder(self.codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)
