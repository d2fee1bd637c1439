"""Judge the answer to an exercise, and say what to look at next."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

from ..model import checks
from ..plot import palette
from .exercises import EXERCISES
from .exercises.judging import HintError, NotTriedError

_LOOKS = {
    "right": ("Right.", palette.MET),
    "wrong": ("Not yet.", palette.UNMET),
    "blank": ("Your turn.", palette.SOLID),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` says. It is true if the answer is right, and shows as a coloured line in a notebook."""

    _kind: str
    message: str

    def __bool__(self) -> bool:
        return self._kind == "right"

    def __repr__(self) -> str:
        return f"{_LOOKS[self._kind][0]} {self.message}"

    def _repr_html_(self) -> str:
        word, colour = _LOOKS[self._kind]
        style = f"border-left:4px solid {colour};background:{colour}22;padding:6px 10px;border-radius:3px"
        return (
            f'<div class="vsn-verdict tex2jax_ignore mathjax_ignore" style="{style}">'
            f"<b>{word}</b> {escape(self.message)}</div>"
        )


def check(exercise: str, answer: Any) -> Verdict:
    """Try an answer to one of the lessons' exercises. Whatever the answer does, this gives a hint.

    Parameters
    ----------
    exercise
        Its name, as in the lesson.
    answer
        A function, a number or a deployment, as the exercise asks. ``...`` stands for no answer yet.
    """
    judge: Callable[[Any], str] = EXERCISES[checks.choice("exercise", exercise, EXERCISES)]
    try:
        if answer is ...:
            raise NotTriedError
        return Verdict("right", judge(answer))
    except NotTriedError:
        return Verdict("blank", "Put your answer in place of the three dots, and run the cell again.")
    except HintError as hint:
        return Verdict("wrong", str(hint))
    except Exception as error:  # an answer of a kind that no judge foresaw
        reason = traceback.format_exception_only(error)[-1].strip()
        return Verdict("wrong", f"{checks.shown(answer)} is not the kind of answer asked for ({reason}).")
