"""What all judges share: calling a learner's function, and taking in numbers and deployments."""

import math
import traceback
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...metrics import Evaluation
from ...model import Camera, Radio, Sensor
from ...search import Result

_LONGEST = 90  # of a value in a hint


class HintError(Exception):
    """The answer is wrong, and the message says what to look at."""


class NotTriedError(Exception):
    """The three dots are still there."""


class Case(NamedTuple):
    arguments: tuple[Any, ...]
    expected: Any
    hint: str  # for any wrong value
    slips: Mapping[float, str] = {}  # for the values that a well-known mistake gives


def require(condition: object, hint: str) -> None:
    if not condition:
        raise HintError(hint)


def written(value: Any) -> str:
    if isinstance(value, np.random.Generator):
        return "rng"
    if isinstance(value, Camera):
        lens = f"fov {value.sensor.fov:g}, range {value.sensor.range:g}"
        return f"<camera at ({value.x:g}, {value.y:g}), heading {value.heading:g}, {lens}>"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    text = f"{value:.6g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 3]}..."


def call(function: Any, *arguments: Any) -> Any:
    """It gets copies, which it may change. A random generator is shared, so that its draws go on."""
    require(callable(function), "Give the function itself: its name, with no brackets after it.")
    copies = [each if isinstance(each, np.random.Generator) else deepcopy(each) for each in arguments]
    try:
        value = function(*copies)
    except (Exception, SystemExit) as error:
        own = [step.line for step in traceback.extract_tb(error.__traceback__)[1:2] if step.line]
        where = f" The line was: {own[0]}" if own else ""
        raise HintError(
            f"{_called(function, arguments)} raised {type(error).__name__}: {str(error).rstrip('.')}.{where}"
        ) from None
    if value is ...:
        raise NotTriedError
    require(value is not None, f"{_called(function, arguments)} gave nothing back. Is a return missing?")
    return value


def try_cases(function: Any, cases: Iterable[Case], read: Callable[[Any], Any] | None = None) -> None:
    """The first case that fails gives the hint, so the plainest come first. `read` tidies each value."""
    for arguments, expected, hint, slips in cases:
        value = call(function, *arguments)
        if not _same(read(value) if read else value, expected):
            said = (
                f"{_called(function, arguments)} gave {written(value)}, but should give {written(expected)}."
            )
            raise HintError(f"{said} {_diagnosis(value, expected, slips) or hint}")


def try_number(answer: Any, expected: float, within: float, hint: str, slips: Mapping[float, str]) -> None:
    """Unlike a function's hint, this does not give the number away."""
    require(_is_number(answer), f"Give one number, not {written(answer)}.")
    if not abs(answer - expected) <= within:
        known = (said for slip, said in slips.items() if math.isclose(answer, slip, rel_tol=0.01))
        raise HintError(next(known, hint))


def deployment(answer: Any, scene: str, most: int, sensor: Sensor, radio: Radio | None = None) -> Evaluation:
    """The answer as an evaluation, if it keeps to the exercise's scene, cameras and radio."""
    seen = answer.best if isinstance(answer, Result) else getattr(answer, "evaluation", answer)
    require(isinstance(seen, Evaluation), "Give a deployment, such as explorer.evaluation or result.best.")
    require(seen.scene.name == scene, f"This exercise is about the {scene}, not {seen.scene.name!r}.")
    require(len(seen.cameras) <= most, f"That is {len(seen.cameras)} cameras, and you have {most}.")
    for lens in (camera.sensor for camera in seen.cameras):
        require(
            lens.fov <= sensor.fov + 1e-9 and lens.range <= sensor.range + 1e-9,
            f"Keep the sensor as it was: fov {sensor.fov:g} and range {sensor.range:g}.",
        )
    if radio is not None:
        require(
            seen.radio and seen.radio.range <= radio.range and seen.radio.attenuation <= radio.attenuation,
            f"Keep the radio as it was: range {radio.range:g} and attenuation {radio.attenuation:.2g}.",
        )
    return seen


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def _called(function: Any, arguments: Iterable[Any]) -> str:
    return f"{getattr(function, '__name__', 'Your function')}({', '.join(map(written, arguments))})"


def _is_number(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return isinstance(value, Real) and not isinstance(value, bool)


def _same(value: Any, expected: Any) -> bool:
    if isinstance(expected, bool):
        return isinstance(value, int | np.bool_ | np.integer) and bool(value == expected)
    try:
        given, wanted = np.asarray(value), np.asarray(expected, float)
        return given.shape == wanted.shape and np.allclose(given, wanted, rtol=1e-6, atol=1e-9)
    except (TypeError, ValueError):
        return False


def _diagnosis(value: Any, expected: Any, slips: Mapping[float, str]) -> str | None:
    if isinstance(expected, bool):
        return None if _same(value, not expected) else "Return True or False."
    if _is_number(expected) and expected and _same(value, 100 * expected):
        return "Leave out the factor of 100."
    return next((hint for slip, hint in slips.items() if _same(value, slip)), None)
