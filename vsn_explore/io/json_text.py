"""JSON as people read and edit it."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from ..model import checks
from .files import decode

_WIDTH = 110


def parse(data: bytes) -> Any:
    text = decode(data).rstrip().rstrip("\x1a")
    if not text:
        raise ValueError("the file is empty; save it again")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        opened = text.count("{") + text.count("[") - text.count("}") - text.count("]")
        if opened > 0 and "\n" not in text[error.pos :]:
            raise ValueError(f"the file is cut off at line {error.lineno}; copy or save it again") from None
        raise ValueError(
            f"it is not JSON at line {error.lineno}, column {error.colno} ({error.msg}); "
            f"mend {text[error.pos : error.pos + 20]!r} or what stands before it"
        ) from None
    except RecursionError:
        raise ValueError("its lists are nested too deeply for it to be a plan; check the file") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"key {checks.shown(key)} appears twice; keep one")
    return members


def members(value: Any, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    """A copy of an object that has those keys and no others."""
    if not isinstance(value, dict):
        raise ValueError(f"found {checks.shown(value)}; it must be an object with {', '.join(required)}")
    for key in value:
        checks.choice("key", key, [*required, *optional])
    for key in required:
        if key not in value:
            raise ValueError(f"key {key!r} is missing; add it")
    return dict(value)


def encode(value: Any) -> bytes:
    # A lone surrogate in a name becomes a JSON escape.
    return (_laid_out(value, "") + "\n").encode(errors="backslashreplace")


def _laid_out(value: Any, indent: str) -> str:
    """One line if it fits, or else a line for each member."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + " "
    if isinstance(value, dict) and (len(line) > 2 * _WIDTH or not indent):
        lines = (f"{inner}{json.dumps(key)}: {_laid_out(member, inner)}" for key, member in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and len(line) > _WIDTH:
        return "[\n" + ",\n".join(inner + _laid_out(member, inner) for member in value) + f"\n{indent}]"
    return line
