"""From link lines to each hop's outage by multipath and rain."""

import geopandas as gpd
import numpy as np
import pandas as pd

from ..basics.arrays import Floats, within
from ..basics.calendar import YEAR_MINUTES
from ..basics.notes import joined, notes
from ..fields import RAIN_PERCENTS, SYNTHETIC
from ..geo.lines import from_frame
from ..geo.points import numbers
from ..geo.terrain import HIGHEST_LAND, LOWEST_LAND, metres_from, open_dem
from ..links.fades import Fades, crane_curve, margin_for, p530_curve
from ..links.hops import Hops, hops_of, log_verdicts, verdicts
from ..links.lookup import FAR_KM, looked_up
from ..monitor import SILENT, Monitor
from ..options import FilePath, RasterSource
from ..options.links import FadingOptions, Radio
from ..physics.multipath import MONOTONIC_BELOW, occurrence_factor, year_conversion
from ..physics.rain import p530_attenuation, p838_coefficients
from ..physics.water import drop_coefficients

MULTIPATH_FROM_KM, RAIN_FROM_GHZ = 5.0, 5.0  # below these P.530 lets each cause be ignored
MOST_FREQUENCIES = 200  # for which Mie's series is summed; more are interpolated


def link_fading(
    lines: gpd.GeoDataFrame,
    radio: Radio | None = None,
    options: FadingOptions | None = None,
    dem: RasterSource | FilePath | None = None,
    monitor: Monitor = SILENT,
) -> gpd.GeoDataFrame:
    """Each leg of each line as a hop, with its line's fields. A DEM gives the ends' heights."""
    hops = hops_of(from_frame(lines, monitor))
    return hops.layer(
        hop_fading(hops, radio or Radio(), options or FadingOptions(), dem, monitor)[0],
        lines,
        monitor,
    )


def hop_fading(
    hops: Hops,
    radio: Radio,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
) -> tuple[pd.DataFrame, Fades]:
    """The new fields of each hop, and the curves that they come from."""
    given, length = hops.radio(radio), hops.length
    frequency = given["frequency"].to_numpy()
    multipath, p0, conversion = _multipath(hops, given, options, dem, monitor.part(0, 0.4))
    rain, rates = _rain(hops, given, options, monitor.part(0.4, 0.8))
    crane = crane_curve(length, rates, rain["rain_k"].to_numpy(), rain["rain_alpha"].to_numpy())
    curve = (
        crane
        if options.rain_method == "crane"
        else p530_curve(rain["a001_db"].to_numpy(), frequency)
    )
    negligible = (
        np.where(holds, 0, np.nan)
        for holds in (length <= MULTIPATH_FROM_KM, (frequency < RAIN_FROM_GHZ) & (length > 0))
    )
    fades = Fades(p0, conversion, curve, *negligible)
    rain["crane_db"] = crane.depth_in_range(np.full(len(length), 0.01))
    monitor.step(0.8)
    outage = _outage(
        fades,
        hops.setting(options.margin, 0, 300),
        100 - hops.setting(options.availability, 50, 100 - 1e-9),
    )
    parts = (outage, multipath, rain)
    note = joined(hops.problems, given["note"])
    for part in parts:
        note = joined(note, np.where(np.isfinite(length), part.pop("note"), ""))
    synthetic = multipath.pop("synthetic") | rain.pop("synthetic")
    table = pd.concat(
        [pd.DataFrame({"hop": hops.number, "length_km": length}), *parts], axis="columns"
    )
    table.loc[np.isnan(length), table.select_dtypes(float).columns] = np.nan
    log_verdicts(table["verdict"], monitor)
    return table.assign(note=joined(note, notes({SYNTHETIC: synthetic}))), fades


def _ends(
    hops: Hops, options: FadingOptions, dem: RasterSource | FilePath | None, monitor: Monitor
) -> Floats:
    """The ground heights at A and at B."""
    ends = np.array(
        [
            hops.setting(value, LOWEST_LAND, HIGHEST_LAND)
            for value in (options.ground_a, options.ground_b)
        ]
    )
    if dem is not None:
        paths, drawn = hops.paths, hops.paths.lines.size > 0
        with open_dem(dem) as raster:
            for end, metres in zip(ends, (0 * paths.metres, paths.metres), strict=True):
                found = metres_from(
                    raster, raster.sample(*paths.along(np.arange(len(metres)), metres), monitor)
                )
                end[drawn] = np.where(
                    np.isnan(end[drawn]), within(found, LOWEST_LAND, HIGHEST_LAND), end[drawn]
                )
    return ends


def _multipath(
    hops: Hops,
    given: pd.DataFrame,
    options: FadingOptions,
    dem: RasterSource | FilePath | None,
    monitor: Monitor,
) -> tuple[pd.DataFrame, Floats, Floats]:
    length, frequency = hops.length, given["frequency"].to_numpy()
    found = looked_up("dn1", hops.paths, monitor, options.dn1, hops.setting(options.dn1.value))
    dn1, ground = within(found.value, -3000, 0), _ends(hops, options, dem, monitor)
    level = np.isnan(ground).any(axis=0)
    a, b = np.where(level, 0, ground) + given[["height_a", "height_b"]].to_numpy().T
    inclination, lower = np.abs(a - b) / length, np.minimum(a, b)
    roughness = hops.setting(options.roughness, 0, 3000)
    factor = occurrence_factor(length, frequency, inclination, lower, dn1, roughness)
    p0 = np.where(factor < MONOTONIC_BELOW, np.maximum(factor, 1e-12), np.nan)
    fitted = (length >= 7.5) & (length <= 185) & (frequency >= 15 / length) & (frequency <= 45)
    fitted &= (inclination <= 37) & (lower <= 2300) & (dn1 >= -860) & (dn1 <= -150)
    remarks = {
        "no multipath: dN1 is missing, or is not negative": np.isnan(dn1),
        f"no multipath: p0 is above the method's {MONOTONIC_BELOW:g} %": factor >= MONOTONIC_BELOW,
        "ground heights unknown: both ends are taken at sea level": level & np.isfinite(p0),
        "multipath is outside the range that P.530 was fitted to": np.isfinite(p0) & ~fitted,
        f"dN1 from a site over {FAR_KM:g} km away": found.distance > FAR_KM,
    }
    table = pd.DataFrame(
        {
            "dn1": dn1,
            "dn1_km": found.distance,
            "p0_pct": factor,
            "note": notes(remarks),
            "synthetic": found.synthetic,
        }
    )
    return table, p0, year_conversion(length, inclination, hops.paths.centres()[1])


def _coefficients(hops: Hops, given: pd.DataFrame, options: FadingOptions) -> tuple[Floats, Floats]:
    frequency = within(given["frequency"].to_numpy(), 1, 1000)
    if options.coefficients == "own":
        return hops.setting(options.rain_a, 0, 100), hops.setting(options.rain_b, 0.1, 3)
    known = np.unique(frequency[np.isfinite(frequency)])
    if options.coefficients == "p838" or not len(known):
        return p838_coefficients(frequency, given["tilt"])
    if len(known) > MOST_FREQUENCIES:
        known = np.geomspace(known[0], known[-1], MOST_FREQUENCIES)
    logs = np.log([drop_coefficients(float(each), options.coefficients) for each in known]).T
    a, b = (
        np.exp(np.interp(np.log(frequency), np.log(known), each)) + 0 * frequency for each in logs
    )
    return a, b


def _rain(
    hops: Hops, given: pd.DataFrame, options: FadingOptions, monitor: Monitor
) -> tuple[pd.DataFrame, pd.DataFrame]:
    length, frequency = hops.length, given["frequency"].to_numpy()
    found = looked_up("rain", hops.paths, monitor, options.rain, hops.setting(options.rain.value))
    rate = within(found.value, 0, 500)
    rates = pd.DataFrame({name: numbers(found.site, name) for name in RAIN_PERCENTS}).assign(
        r001=rate
    )
    k, alpha = _coefficients(hops, given, options)
    attenuation = p530_attenuation(length, frequency, rate, k, alpha)
    remarks = {
        "no rain: no rate from 0 to 500 mm/h": np.isnan(rate),
        "no rain: no coefficients for this frequency": np.isfinite(rate + frequency)
        & np.isnan(k + alpha),
        "rain is beyond P.530's 60 km or 100 GHz": np.isfinite(attenuation)
        & ((length > 60) | (frequency > 100)),
        "the gauge's rates are not 1-minute rates, so rain is understated": numbers(
            found.site, "integ_min"
        )
        > 1,
        "the gauge's record is under a year": numbers(found.site, "years") < 0.75,
        f"rain from a site over {FAR_KM:g} km away": found.distance > FAR_KM,
    }
    values = {
        "r001": rate,
        "rain_km": found.distance,
        "rain_k": k,
        "rain_alpha": alpha,
        "a001_db": attenuation,
    }
    return pd.DataFrame({**values, "note": notes(remarks), "synthetic": found.synthetic}), rates


def _outage(fades: Fades, margin: Floats, allowed: Floats) -> pd.DataFrame:
    curve, multipath = fades.rain, fades.multipath(margin)
    continued = curve.percent(margin)
    # A curve of one point can only say on which side of it the margin lies.
    rare = margin > curve.depth(curve.rarest)
    common = margin < curve.depth(curve.commonest)
    rain = np.select([rare, common], [curve.rarest, np.nan], continued)
    total, for_rain = fades.added(multipath, rain), curve.depth_in_range(allowed)
    unreached = np.isfinite(curve.rarest) & np.isnan(for_rain)
    needed = np.where(unreached, np.nan, margin_for(fades.total, allowed))
    at_least = np.nan_to_num(multipath) + np.where(
        common, curve.commonest, np.nan_to_num(rain) * ~rare
    )
    fails = (at_least > allowed) | (margin < needed)
    verdict = verdicts((total <= allowed) | (margin >= needed), fails)
    remarks = {
        "no margin from 0 to 300 dB": np.isnan(margin),
        "no availability from 50 to under 100 %": np.isnan(allowed),
        "rain outage is below the method's range: its upper bound is given": rare,
        "rain outage is above the method's range": common,
        "the availability is outside the rain method's range": unreached & np.isfinite(allowed),
    }
    return pd.DataFrame(
        {
            "verdict": verdict,
            "outage_pct": total,
            "outage_min": total * YEAR_MINUTES / 100,
            "margin_db": needed,
            "mp_wm_pct": fades.worst_month(margin),
            "mp_wm_min": fades.worst_month(margin) * YEAR_MINUTES / 1200,
            "mp_pct": multipath,
            "mp_min": multipath * YEAR_MINUTES / 100,
            "mp_db": margin_for(fades.multipath, allowed),
            "rain_pct": rain,
            "rain_min": rain * YEAR_MINUTES / 100,
            "rain_db": for_rain,
            "note": notes(remarks),
        }
    )
