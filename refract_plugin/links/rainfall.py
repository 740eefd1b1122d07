"""Each hop's attenuation by rain, from its rain rate."""

import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..basics.notes import joined, notes
from ..monitor import Monitor
from ..options.links import FadingOptions
from ..physics.rain import p530_attenuation, p838_coefficients
from ..physics.water import drop_coefficients
from .fades import RainCurve, crane_curve, p530_curve
from .hops import Hops
from .lookup import TOO_FAR_KM, looked_up
from .sites import rain_rates

MOST_FREQUENCIES = 200  # for which Mie's series is summed; more are interpolated


def hop_rain(
    hops: Hops, radio: pd.DataFrame, options: FadingOptions, monitor: Monitor
) -> tuple[pd.DataFrame, RainCurve]:
    """Output fields with the columns of `outage.EVIDENCE`, and the chosen method's curve."""
    length, frequency = hops.length, radio["frequency"].to_numpy()
    own = hops.setting(options.rain.value, unit="mm/h")
    rate = looked_up("rain", hops.paths, monitor, options.rain, own)
    k, alpha = _coefficients(hops, radio, options)
    attenuation = p530_attenuation(length, frequency, rate.value, k, alpha)
    crane = crane_curve(length, rain_rates(rate.site).assign(r001=rate.value), k, alpha)
    remarks = {
        "no rain: no rate from 0 to 500 mm/h": np.isnan(rate.value),
        "no rain: no coefficients for this frequency": np.isfinite(rate.value + frequency)
        & np.isnan(k + alpha),
        "rain is beyond P.530's 60 km or 100 GHz": np.isfinite(attenuation)
        & ((length > 60) | (frequency > 100)),
    }
    table = pd.DataFrame(
        {
            "r001": rate.value,
            "rain_src": rate.source,
            "rain_km": rate.distance,
            "rain_k": k,
            "rain_alpha": alpha,
            "a001_db": attenuation,
            "crane_db": crane.depth_in_range(np.full(len(length), 0.01)),
            # A coarse gauge only understates rain, so a fail by its rates is sure.
            "sure_share": np.where(rate.distance > TOO_FAR_KM, 0, 1),
            "unfit": rate.unfit,
            "weak": rate.weak,
            "synthetic": rate.synthetic,
            "note": joined(rate.caveats, notes(remarks)),
        }
    )
    return table, crane if options.rain_method == "crane" else p530_curve(attenuation, frequency)


def _coefficients(hops: Hops, radio: pd.DataFrame, options: FadingOptions) -> tuple[Floats, Floats]:
    frequency = within(radio["frequency"].to_numpy(), 1, 1000)
    if options.coefficients == "own":
        return hops.setting(options.rain_a, 0, 100), hops.setting(options.rain_b, 0.1, 3)
    distinct = np.unique(frequency[np.isfinite(frequency)])
    if options.coefficients == "p838" or not len(distinct):
        return p838_coefficients(frequency, radio["tilt"])
    if len(distinct) > MOST_FREQUENCIES:
        distinct = np.geomspace(distinct[0], distinct[-1], MOST_FREQUENCIES)
    logs = np.log([drop_coefficients(float(each), options.coefficients) for each in distinct]).T
    a, b = (np.exp(np.interp(np.log(frequency), np.log(distinct), each)) for each in logs)
    return np.where(np.isnan(frequency), np.nan, a), np.where(np.isnan(frequency), np.nan, b)
