"""Parse JSON with helpful errors, and write it in a layout that people can read and edit."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from ..model import checks
from .files import decode_any

_LINE_WIDTH = 110


def parse(data: bytes) -> Any:
    """Parse a JSON file. An error says where the file is wrong, or that it is cut off."""
    text = decode_any(data, "cp1252").rstrip().rstrip("\x1a")
    if not text:
        raise ValueError("the file is empty; save it again")
    try:
        return json.loads(text, object_pairs_hook=_object_with_unique_keys)
    except json.JSONDecodeError as error:
        unclosed_brackets = text.count("{") + text.count("[") - text.count("}") - text.count("]")
        if unclosed_brackets > 0 and "\n" not in text[error.pos :]:
            raise ValueError(f"the file is cut off at line {error.lineno}; copy or save it again") from None
        raise ValueError(
            f"it is not JSON at line {error.lineno}, column {error.colno} ({error.msg}); "
            f"correct {text[error.pos : error.pos + 20]!r} or what stands before it"
        ) from None
    except RecursionError:
        raise ValueError("its lists are nested too deeply for it to be a plan; check the file") from None


def _object_with_unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"key {checks.shown(key)} appears twice; keep one")
    return members


def members(value: Any, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    """Return a copy of a JSON object, after checking that it has the required keys and no unknown ones."""
    if not isinstance(value, dict):
        raise ValueError(f"found {checks.shown(value)}; it must be an object with {', '.join(required)}")
    for key in value:
        checks.choice("key", key, [*required, *optional])
    for key in required:
        if key not in value:
            raise ValueError(f"key {key!r} is missing; add it")
    return dict(value)


def encode(value: Any) -> bytes:
    """Return the value as UTF-8 JSON. A lone surrogate in a name becomes a JSON escape."""
    return (_formatted(value, "") + "\n").encode(errors="backslashreplace")


def encode_in_one_line(value: Any) -> bytes:
    """Return the value as `encode` does, but with no line break."""
    return _one_line(value).encode(errors="backslashreplace")


def _one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _formatted(value: Any, indent: str) -> str:
    """Put the value on one line if it fits, and otherwise each of its members on a line of its own."""
    line = _one_line(value)
    inner = indent + " "
    if isinstance(value, dict) and (len(line) > 2 * _LINE_WIDTH or not indent):
        lines = (f"{inner}{json.dumps(key)}: {_formatted(member, inner)}" for key, member in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(line) > _LINE_WIDTH:
        return "[\n" + ",\n".join(inner + _formatted(member, inner) for member in value) + f"\n{indent}]"
    return line
