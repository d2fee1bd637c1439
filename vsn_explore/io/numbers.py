"""Numbers as spreadsheets write them in different countries."""

import re
import unicodedata
from collections.abc import Iterable

from ..model import checks

_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}"
_MINUSES = "\N{MINUS SIGN}\N{EN DASH}"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}([{group}{_SPACERS}]\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def is_number(cell: str) -> bool:
    return bool(_marks(cell))


def decimal_mark(cells: Iterable[str], usual: str | None) -> str | None:
    """The mark that the cells prove, or else the usual one. 1,234 alone proves nothing."""
    return next((marks for marks in map(_marks, cells) if len(marks) == 1), usual)


def parse(name: str, cell: str, mark: str | None) -> float:
    text, marks = _plain(cell), _marks(cell)
    if not marks:
        raise ValueError(f"{name} is {checks.shown(cell) if cell else 'empty'}; it must be a number")
    if mark is None and "," in text:
        raise ValueError(f"{name} is {cell!r}, which may have decimals or thousands; write it with a point")
    if mark is not None and mark not in marks:
        raise ValueError(f"{name} is {cell!r}, but other numbers have {mark!r} as decimal mark; use one mark")
    digits = re.sub(rf"[^\d+\-eE{mark or '.'}]", "", text)
    return checks.number(name, float(digits.replace(",", ".")))


def _plain(cell: str) -> str:
    return (
        re.sub(f"[{_MINUSES}]", "-", unicodedata.normalize("NFKC", cell))
        .removeprefix("'")
        .removesuffix("°")
        .strip()
    )


def _marks(cell: str) -> str:
    """The decimal marks with which the cell is a number."""
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(_plain(cell)))
