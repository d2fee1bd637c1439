"""Read and write whole files safely, and decode their text."""

import codecs
import os
import re
import shutil
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ..atomic import replacement_for
from ..model import checks, limits

FilePath = str | PathLike[str]


class FileError(ValueError, OSError):
    """A file cannot be read or written. Callers may catch it as either kind."""


def as_path(path: FilePath) -> Path:
    """Check that the value is a path, and expand a leading ~."""
    if not isinstance(path, str | PathLike):
        raise ValueError(f"path is {checks.shown(path)}; it must be the name of a file")
    return Path(path).expanduser()


def read_bytes(path: FilePath) -> bytes:
    """Return the contents of a file, or refuse one that is over the size limit without reading it all."""
    path = as_path(path)
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limits.FILE_BYTES else file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}; check the name and the folder") from None
    with checks.within(str(path)):
        checks.at_most("bytes", max(size, len(data)), limits.FILE_BYTES, "simplify or crop the plan")
    return data


def decode(data: bytes) -> str:
    """Decode text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        # Half a character at the very end is dropped: the format's own reader then says "cut off".
        return codecs.getincrementaldecoder(encoding)().decode(data).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise ValueError(f"line {line} is not {encoding.upper()} text; save the file as UTF-8") from None


def has_wide_characters(data: bytes) -> bool:
    """Tell whether the data is UTF-16 or UTF-32 text."""
    marks = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
    return data.startswith(marks) or (data[:2].count(0) == 1 and data[:8].count(0) == 4)


def decode_any(data: bytes, declared: str | None = None) -> str:
    """Decode text that may also be in a legacy code page. Use it where a wrong guess only misspells names."""
    try:
        return decode(data)
    except ValueError:
        if has_wide_characters(data):
            raise
    with suppress(LookupError, UnicodeError):
        if declared is not None:
            return data.decode(declared)
    # UTF-8 into which another editor has put a few bytes of its own is still UTF-8.
    mostly_utf8 = data.decode("utf-8-sig", "replace")
    strays = mostly_utf8.count("\N{REPLACEMENT CHARACTER}")
    if len(mostly_utf8) - len(mostly_utf8.encode("ascii", "ignore")) > 4 * strays:
        return mostly_utf8
    from charset_normalizer import from_bytes

    # A few accents are too little to tell code pages apart, and the Western one is the most common.
    non_ascii_lines = b" ".join(re.findall(rb"[\x80-\xff]{3}[^\r\n]*", data)[:1000])
    best = from_bytes(non_ascii_lines).best() if non_ascii_lines else None
    return data.decode("cp1252" if best is None else best.encoding, "replace")


def write_bytes(path: FilePath, data: bytes) -> None:
    """Write a file atomically, so that a failure leaves it as it was."""
    path = as_path(path)
    target = path.resolve()  # so that a symbolic link is followed, not replaced
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacement_for(target) as temporary:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, temporary)
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}; choose another place") from None
