"""Round lengths, for scale bars and grids."""

import math


def round_down(length: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is no longer."""
    power = 10.0 ** math.floor(math.log10(length))
    return max((digit * power for digit in (2, 5) if digit * power <= length), default=power)


def scale_bar(width: float, metres_per_unit: float) -> tuple[float, str]:
    """A round length of up to a fifth of the width: in the scene's unit, and in words."""
    metres = round_down(width * metres_per_unit / 5)
    return metres / metres_per_unit, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
