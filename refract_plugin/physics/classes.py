"""Names for refraction conditions. The published schemes differ, so the user picks one."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Integers, Mask, Texts, floats
from ..options import SCHEMES, require_choice
from .gradient import DUCTING, k_factor

STANDARD_TOLERANCE = 0.02  # k this near 4/3 counts as 4/3


def refraction_class(gradient: ArrayLike, scheme: str = SCHEMES[0]) -> Texts:
    """Name the refraction condition of each gradient G.

    The schemes are, with k from `k_factor`::

        radicella  sub-standard k < 1.25; standard to 1.47; super-standard above;
                   ducting G < -157
        pham       sub-refraction k < 4/3; standard within 0.02 of 4/3; super-refraction above;
                   ducting G < -157
        radar      sub-refraction G > 0; normal to -79; super-refraction to -157; trapping below
        guide      perfect within 0.02 of k = 4/3; ideal from 1 up to that; average from 2/3;
                   difficult from 1/2; bad from 0.4; else beyond the guide

    Parameters
    ----------
    gradient : array_like
        Vertical gradient of refractivity, in N-units/km.
    scheme : {"radicella", "pham", "radar", "guide"}, optional
        Whose limits divide the classes.

    Returns
    -------
    ndarray of object
        The name of each class, or None where the gradient is NaN.

    Raises
    ------
    RefractError
        If the scheme is unknown.

    Notes
    -----
    The tolerance of 0.02 is Refract's own. The scheme "radar" is second-hand.

    References
    ----------
    .. [1] Radicella 1982, "Tropospheric Radiopropagation", ICTP lecture notes.
    .. [2] Pham, Nguyen and Tran 2021, "Determination of radio wave propagation conditions in the
       atmosphere of Hanoi using the meteorological data", for "pham" and "guide".

    Examples
    --------
    The first four gradients give k = 1, 1.34, 2.75 and a negative k.

    >>> refraction_class([0, -40, -100, -200, np.nan]).tolist()
    ['sub-standard', 'standard', 'super-standard', 'ducting', None]
    """
    return np.array([None, *class_names(scheme)], dtype=object)[class_number(gradient, scheme)]


def class_names(scheme: str) -> list[str]:
    """List the classes of a scheme.

    Parameters
    ----------
    scheme : str
        One of the schemes of `refraction_class`.

    Returns
    -------
    list of str
        The names, from the most sub-refractive to the most super-refractive. "Beyond the guide"
        lies at both ends of its scheme, and is listed last.

    Examples
    --------
    >>> class_names("radar")
    ['sub-refraction', 'normal', 'super-refraction', 'trapping']
    """
    rules = _rules(np.linspace(200, -200, 401), scheme)
    found = np.select(list(rules.values()), list(rules), "")
    return list(dict.fromkeys(found.tolist()))


def class_number(gradient: ArrayLike, scheme: str) -> Integers:
    """Number the refraction class of each gradient, as a raster stores it.

    Parameters
    ----------
    gradient : array_like
        Vertical gradient of refractivity, in N-units/km.
    scheme : str
        One of the schemes of `refraction_class`.

    Returns
    -------
    ndarray of int
        The place of the class in `class_names`, counted from 1; 0 where the gradient is NaN.

    Examples
    --------
    >>> class_number([10, -40, -200, np.nan], "radar").tolist()
    [1, 2, 4, 0]
    """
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
