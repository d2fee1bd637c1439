"""What walls are made of."""

from . import checks

# Loss in dB at 2.4 GHz. Drywall's is a common survey value; the others follow 3GPP TR 38.901.
LOSSES = {"glass": 2.5, "drywall": 3.0, "wood": 5.1, "concrete": 14.6}


def attenuation_of(material: str | float, exponent: float = 3.0) -> float:
    """The share of a radio's range left after one wall: ``10 ** (-loss / (10 * exponent))``.

    Parameters
    ----------
    material
        ``"glass"``, ``"drywall"``, ``"wood"`` or ``"concrete"``, or a loss in dB.
    exponent
        The path-loss exponent: 2 in free space, about 3 indoors.
    """
    if isinstance(material, str):
        material = LOSSES[checks.choice("material", material.lower(), LOSSES)]
    if (loss := checks.number("the loss", material)) < 0:
        raise ValueError(f"the loss is {loss:g} dB; write it as a positive number")
    return 10 ** (-loss / (10 * checks.positive("exponent", exponent)))
