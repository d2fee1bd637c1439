"""How kernels are compiled, just in time, by numba.

A *kernel* is a function that Python calls. A *helper* is one that only kernels and other helpers call. To
write either, only the decorators here and the rules in `pipeline` are needed. The other modules make numba
quicker to compile them, and let several processes share that work.

| Module | Its job |
|---|---|
| `functions` | The decorators `kernel`, `helper` and `inlined` |
| `references` | The decorator `by_reference`, for named tuples of arrays |
| `pipeline` | From Python to LLVM instructions |
| `libraries` | From those to machine code, once for each kernel |
| `cache` | Keeps the results on disk |
| `clock` | A clock that stands still meanwhile |

These build on parts of numba that may change from one version to the next. So `pyproject.toml` admits only
the versions with which the tests have passed.
"""

from .clock import working_clock
from .functions import helper, inlined, kernel
from .references import by_reference

__all__ = ["by_reference", "helper", "inlined", "kernel", "working_clock"]
