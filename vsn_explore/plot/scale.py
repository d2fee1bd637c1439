"""The length of a scale bar."""

import math


def scale_bar(width: float, metres_per_unit: float) -> tuple[float, str]:
    """A round length of up to a fifth of the width: in the scene's unit, and in words."""
    most = width * metres_per_unit / 5
    power = 10 ** math.floor(math.log10(most))
    metres = max((digit * power for digit in (2, 5) if digit * power <= most), default=power)
    return metres / metres_per_unit, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
