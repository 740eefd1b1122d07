"""Names for refraction conditions. The published schemes differ, so the user picks one."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Texts, floats
from ..options import SCHEMES, require_choice
from .gradient import DUCTING, k_factor

STANDARD_TOLERANCE = 0.02  # k this near 4/3 counts as 4/3


def refraction_class(gradient: ArrayLike, scheme: str = SCHEMES[0]) -> Texts:
    """The class of each gradient in N-units/km, or None where it is NaN.

    >>> refraction_class([0, -40, -100, -200, np.nan]).tolist()
    ['sub-standard', 'standard', 'super-standard', 'ducting', None]
    """
    require_choice("class scheme", scheme, SCHEMES)
    g = floats(gradient)
    k, ducting = k_factor(g), g < DUCTING
    standard = np.abs(k - 4 / 3) <= STANDARD_TOLERANCE
    # In each scheme the first rule that holds gives the name.
    rules = {
        "radicella": {
            "ducting": ducting,
            "sub-standard": k < 1.25,
            "standard": k <= 1.47,
            "super-standard": k > 1.47,
        },
        "pham": {
            "ducting": ducting,
            "standard": standard,
            "sub-refraction": k < 4 / 3,
            "super-refraction": k > 4 / 3,
        },
        "radar": {
            "trapping": ducting,
            "super-refraction": g < -79,
            "normal": g <= 0,
            "sub-refraction": g > 0,
        },
        "guide": {
            "perfect": standard,
            "beyond the guide": (k < 0.4) | (k > 4 / 3),
            "bad": k < 1 / 2,
            "difficult": k < 2 / 3,
            "average": k < 1,
            "ideal": k >= 1,
        },
    }[scheme]
    first = np.select(list(rules.values()), list(range(len(rules))), default=len(rules))
    return np.array([*rules, None], dtype=object)[first]
