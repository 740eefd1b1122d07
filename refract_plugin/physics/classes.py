"""Names for refraction conditions. The published schemes differ, so the user picks one."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Integers, Mask, Texts, floats
from ..options import SCHEMES, require_choice
from .gradient import DUCTING, k_factor

STANDARD_TOLERANCE = 0.02  # k this near 4/3 counts as 4/3


def refraction_class(gradient: ArrayLike, scheme: str = SCHEMES[0]) -> Texts:
    """The class of each gradient in N-units/km, or None where it is NaN.

    >>> refraction_class([0, -40, -100, -200, np.nan]).tolist()
    ['sub-standard', 'standard', 'super-standard', 'ducting', None]
    """
    return np.array([None, *class_names(scheme)], dtype=object)[class_number(gradient, scheme)]


def class_names(scheme: str) -> list[str]:
    """A scheme's classes, from the most sub-refractive to the most super-refractive."""
    rules = _rules(np.linspace(200, -200, 401), scheme)
    found = np.select(list(rules.values()), list(rules), "")
    return list(dict.fromkeys(found.tolist()))


def class_number(gradient: ArrayLike, scheme: str) -> Integers:
    """Each gradient's place in `class_names`, counted from 1; 0 where it is NaN."""
    rules, names = _rules(gradient, scheme), class_names(scheme)
    return np.select(list(rules.values()), [names.index(name) + 1 for name in rules], 0)


def _rules(gradient: ArrayLike, scheme: str) -> dict[str, Mask]:
    require_choice("class scheme", scheme, SCHEMES)
    g = floats(gradient)
    k, ducting = k_factor(g), g < DUCTING
    standard = np.abs(k - 4 / 3) <= STANDARD_TOLERANCE
    # In each scheme the first rule that holds gives the name.
    return {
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
