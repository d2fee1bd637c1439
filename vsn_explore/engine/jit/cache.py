"""The cache of compiled functions, which any number of processes may share.

Each entry is a file of its own that appears in one step, so a reader never meets half an entry, and two
writers cannot mix theirs up. A lock on each entry only saves work: a process that finds it taken waits for
the result, rather than compile the same function again.

The entries are in a folder that is named after all that they depend on. That includes every file of the
engine, because a kernel holds the code of its helpers.
"""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import llvmlite
import numba
from numba.core import caching, serialize
from numba.core.registry import cpu_target

from ... import notices
from ...atomic import replacement_for

T = TypeVar("T")

_LONGEST_WAIT = 60  # seconds; the process that holds the lock may have been suspended
_CHECKSUM_BYTES = 32

write_errors: list[OSError] = []  # why any entries could not be stored


def digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()[:16]


# The files are read now, since an upgrade may replace them while this process goes on with the old code.
_ENGINE = digest(*(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py"))))


@functools.cache
def folder() -> Path | None:
    """Where the entries are, or None if there is nowhere to write."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    versions = numba.__version__, llvmlite.__version__
    settings = versions, numba.config.BOUNDSCHECK, sys.implementation.cache_tag, processor
    try:
        path = Path(caching.FunctionCache(digest).cache_path, digest(_ENGINE, settings))  # numba's choice
        path.mkdir(exist_ok=True)
    except (RuntimeError, OSError):
        return None
    return path


def cached(name: str, compile_it: Callable[[], T]) -> T:
    """The entry of that name, which is compiled and stored if no process has done so yet."""
    if (place := folder()) is None:
        _say_once()
        return compile_it()
    path = place / name
    with suppress(_MissingError):
        return _read(path)
    _say_once()
    with lock(path, _LONGEST_WAIT):
        with suppress(_MissingError):
            return _read(path)
        entry = compile_it()
        _write(path, entry)
        return entry


class _MissingError(Exception):
    """An entry is not there, or a crash or a full disk has left it damaged."""


def _read(path: Path) -> T:  # type: ignore[type-var]
    try:
        stored = path.read_bytes()
    except OSError as error:
        raise _MissingError from error
    checksum, entry = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if hashlib.sha256(entry).digest() != checksum:  # damaged machine code would crash the process
        raise _MissingError
    return pickle.loads(entry)


def _write(path: Path, entry: object) -> None:
    pickled = serialize.dumps(entry)
    try:
        with replacement_for(path) as temporary:
            temporary.write_bytes(hashlib.sha256(pickled).digest() + pickled)
    except OSError as error:  # this process has the result, and the next one compiles it again
        write_errors.append(error)


@contextmanager
def lock(path: Path, longest_wait: float) -> Iterator[bool]:
    """Try to lock a file's name against other processes. The context's value is whether another had it."""
    from filelock import FileLock

    with ExitStack() as stack:
        is_locked_elsewhere = False
        try:
            stack.enter_context(FileLock(f"{path}.lock", timeout=longest_wait))
        except (OSError, NotImplementedError) as error:  # some file systems have no locks
            is_locked_elsewhere = isinstance(error, TimeoutError)
        yield is_locked_elsewhere


@functools.cache
def _say_once() -> None:
    if folder() is None:
        cost = (
            "With nowhere to keep the result, it does so in every process. "
            "To avoid that, name a folder in NUMBA_CACHE_DIR."
        )
    else:
        cost = "This takes some seconds, and only the first time."
    notices.say(f"vsn-explore is compiling its engine. {cost}")
