"""Each hop's attenuation by rain, from its rain rate."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_outside, ratio
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...options.links import EDITION_19
from ...physics.rain import p530_19_attenuation, p530_attenuation, p838_coefficients
from ...physics.water import drop_coefficients
from .fades import RainCurve, crane_curve, p530_curve
from .lookup import TOO_FAR_KM
from .model import HIGHEST_GHZ, HopModel, Methods, Service
from .repeaters import Repeaters
from .sites import rain_rates

MOST_FREQUENCIES = 200  # for which Mie's series is summed; more are interpolated
LONGEST_KM = 60.0  # of P.530's method


class Rain(NamedTuple):
    """The rain of each hop.

    Attributes
    ----------
    curve : RainCurve
        The prediction.
    worst : RainCurve
        The same, but beyond P.530's 60 km the attenuation of 60 km scaled up by length.
    k, alpha : Floats
        The coefficients of the specific attenuation.
    a001_db, crane_db : Floats
        The attenuation at 0.01 % by P.530 and by Crane.
    is_sure : Mask
        Whether rain is at least as bad as predicted. A coarse gauge only understates it.
    """

    curve: RainCurve
    worst: RainCurve
    k: Floats
    alpha: Floats
    a001_db: Floats
    crane_db: Floats
    is_sure: Mask
    caveats: Caveats


def compute_rain(model: HopModel, service: Service, method: str) -> Rain:
    """The rain of hops by one of `RAIN_METHODS`."""
    length, frequency, rate = model.hops.length, model.radio.frequency.value, service.climate.rain
    k, alpha = _coefficients(model, service.methods)
    formula = p530_19_attenuation if method == EDITION_19 else p530_attenuation
    within_range = np.minimum(length, LONGEST_KM)
    attenuation, of_part = (
        formula(km, frequency, rate.value, k, alpha) for km in (length, within_range)
    )
    rates = rain_rates(rate.site, len(length)).assign(r001=rate.value)
    crane = crane_curve(length, rates, k, alpha)
    curve = worst = crane
    if method != "crane":
        curve = worst = p530_curve(attenuation, frequency)
        if (length > LONGEST_KM).any():
            scaled_up = of_part * ratio(length, within_range)
            worst = p530_curve(np.maximum(scaled_up, attenuation), frequency)
    if model.repeaters.is_passive.any():
        curve, worst = (_through_sections(each, model.repeaters) for each in (curve, worst))
    caveats = Caveats(len(length), rate.caveats)
    caveats.add(Code.NO_RAIN, rate.missing)
    caveats.add(Code.NO_COEFFICIENTS, np.isfinite(rate.value + frequency) & np.isnan(k + alpha))
    is_beyond = (length > LONGEST_KM) | (frequency > HIGHEST_GHZ)
    caveats.add(Code.RAIN_BEYOND, np.isfinite(attenuation) & is_beyond)
    crane_db = crane.depth_in_range(np.full(len(length), 0.01))
    is_sure = ~(rate.distance > TOO_FAR_KM)
    return Rain(curve, worst, k, alpha, attenuation, crane_db, is_sure, caveats)


def _through_sections(curve: RainCurve, sections: Repeaters) -> RainCurve:
    """The rain of all legs of each section. They are taken to fade together, which is cautious."""
    own = curve.depth(np.full(len(curve.rarest), 0.01))
    whole = sections.total(own)
    scale = np.where(sections.is_passive & ~(whole == 0), ratio(whole, own), 1)
    return RainCurve(
        lambda percent: curve.depth(percent) * scale,
        lambda depth: curve.percent(depth / scale),
        curve.rarest + 0 * scale,
        curve.commonest + 0 * scale,
    )


def _coefficients(model: HopModel, methods: Methods) -> tuple[Floats, Floats]:
    """k and alpha of the specific attenuation: the user's, P.838's, or those of a drop spectrum."""
    frequency = nan_outside(model.radio.frequency.value, 1, 1000)
    if methods.coefficients == "own":
        return methods.rain_a, methods.rain_b
    distinct = np.unique(frequency[np.isfinite(frequency)])
    if methods.coefficients == "p838" or not len(distinct):
        return p838_coefficients(frequency, model.radio.tilt.value)
    if len(distinct) > MOST_FREQUENCIES:
        distinct = np.geomspace(distinct[0], distinct[-1], MOST_FREQUENCIES)
    logs = np.log([drop_coefficients(float(each), methods.coefficients) for each in distinct]).T
    a, b = (np.exp(np.interp(np.log(frequency), np.log(distinct), each)) for each in logs)
    return np.where(np.isnan(frequency), np.nan, a), np.where(np.isnan(frequency), np.nan, b)
