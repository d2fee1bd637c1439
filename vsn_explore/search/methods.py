"""The methods by name. Each is a dataclass of its options; calling it with a `Run` gives its steps."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any

from ..model import checks
from .ocpm import Ocpm
from .problem import Problem
from .run import Run

Method = Callable[[Run], Iterator[None]]

METHODS: dict[str, Any] = {"ocpm": Ocpm}
NAMES = ("auto", *METHODS)


def choose(name: str, problem: Problem, options: dict[str, Any]) -> tuple[str, Method]:
    if checks.choice("method", name, NAMES) == "auto":
        name = "ocpm"
    with checks.within(f"method {name!r}"):
        for option in options:
            checks.choice("option", option, [field.name for field in fields(METHODS[name])])
        return name, METHODS[name](**options)
