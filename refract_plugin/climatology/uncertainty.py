"""How far the climatology lies from the means that radiosonde stations measure."""

import numpy as np

from ..basics.arrays import Floats
from ..options import Derivation

ERROR_LENGTH_KM = 400.0  # over which its errors are alike
SURFACE_ERROR, LAPSE_ERROR = 5.1, 3.7  # N-units rms in the annual Ns and ΔN


def surface_error(ns: Floats, months: int) -> Floats:
    """The standard error of Ns as a mean over a number of months."""
    return np.where(np.isnan(ns), np.nan, SURFACE_ERROR)


def gradient_error(ns: Floats, months: int, derivation: Derivation) -> Floats:
    """The standard error of G over a layer, in N-units/km."""
    depth = (derivation.layer_top - derivation.layer_base) / 1000
    return np.where(np.isnan(ns), np.nan, LAPSE_ERROR / depth**0.5)
