"""Each hop's multipath occurrence factor, by edition 17 of ITU-R P.530 or by edition 19."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled, nan_outside
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...geo.roughness import area_roughness
from ...geo.terrain import HIGHEST_LAND, LOWEST_LAND, built_in_ground
from ...monitor import Monitor
from ...options.links import EDITION_19
from ...physics.multipath import (
    MONOTONIC_BELOW,
    occurrence_factor,
    occurrence_factor_19,
    year_conversion,
)
from .diversity import compute_diversity
from .fades import MultipathCurve
from .lookup import look_up
from .model import HopModel, Service
from .sources import Source, Sourced
from .survey import Survey

MILDEST_DN1 = -80.0  # N-units/km; mean gradients lie above this, and 1 % values hardly ever do
SAME_GROUND_M = 50.0  # by which a site and a DEM may well differ
FITTED_KM = (7.5, 185.0)


class Multipath(NamedTuple):
    """The multipath of each hop.

    Attributes
    ----------
    curve : MultipathCurve
        The prediction. Where the ground is unknown, it is that of a level path at sea level.
    mildest, worst : MultipathCurve
        The same, were all that is unknown to turn out well, or badly.
    raised : MultipathCurve
        The same with the least equal masts that clear the path, where it is not clear.
    unknown : Mask
        Whether an input of the method is missing.
    unfit : Mask
        Whether its dN1 allows no pass.
    """

    curve: MultipathCurve
    mildest: MultipathCurve
    worst: MultipathCurve
    raised: MultipathCurve
    roughness: Sourced
    unknown: Mask
    unfit: Mask
    weak: Mask
    synthetic: Mask
    caveats: Caveats


class _Geometry(NamedTuple):
    """A path as the multipath methods see it.

    Attributes
    ----------
    inclination : Floats
        In mrad.
    lower : Floats
        The lower antenna, in m above sea level.
    above_ground : Floats
        The antennas' mean height, in m above the mean ground.
    """

    inclination: Floats
    lower: Floats
    above_ground: Floats


def compute_multipath(
    model: HopModel, service: Service, survey: Survey, method: str, monitor: Monitor
) -> Multipath:
    """The multipath of hops by one of `MULTIPATH_METHODS`."""
    hops, climate, by_19 = model.hops, service.climate, method == EDITION_19
    length, frequency, dn1 = hops.length, model.radio.frequency.value, climate.dn1
    roughness, sections = Sourced.nothing(len(length)), model.repeaters
    if method == "auto":
        roughness = _roughness(model, service, survey, monitor)

    def curve_for(path: _Geometry, scale: Floats | float = 1) -> tuple[MultipathCurve, Caveats]:
        if by_19:
            inputs, conversion = (climate.log_k.value, climate.dn75.value), None
            p0 = occurrence_factor_19(length, frequency, *path, *inputs)
        else:
            p0 = occurrence_factor(length, frequency, *path[:2], dn1.value, roughness.value)
            conversion = year_conversion(length, path.inclination, hops.paths.centres()[1])
        p0 = np.maximum(scale * p0, 1e-12)
        diversity, caveats = compute_diversity(model, service, survey, p0)
        return MultipathCurve(p0, conversion, diversity, sections.total), caveats

    ground = _ground_at_ends(model, survey)
    no_ground, guessed = np.isnan(ground).any(axis=0), model.radio.masts_assumed
    path = _geometry(model, survey, ground, model.radio.masts)
    curve, of_diversity = curve_for(path)
    looks_like_mean = (dn1.value > MILDEST_DN1) & ~climate.dn1_is_checked & (not by_19)
    is_unfit_site = dn1.unfit & (not by_19)
    mildest = worst = curve
    if (no_ground | guessed | is_unfit_site).any():
        likely = _geometry(model, survey, _likely_ground(model, ground), model.radio.masts)
        mildest = curve_for(likely, ~(guessed | is_unfit_site))[0]
    if guessed.any():
        on_the_ground = _worst_geometry(path, ground, model.radio.masts, guessed)
        worst = curve_for(on_the_ground)[0].without_diversity(guessed)

    caveats = (
        climate.log_k.caveats + climate.dn75.caveats if by_19 else Caveats(len(length), dn1.caveats)
    )
    unknown = climate.log_k.missing | climate.dn75.missing if by_19 else dn1.missing
    is_computed = np.isfinite(curve.p0)
    caveats.add(Code.NO_LOG_K if by_19 else Code.NO_DN1, unknown)
    _check_dn1(caveats, dn1.value, looks_like_mean, monitor)
    caveats.add(Code.EDITION_19, is_computed & by_19)
    caveats.add(Code.P0_HIGH, curve.p0 >= MONOTONIC_BELOW, percent=MONOTONIC_BELOW)
    gap = np.fmax.reduce(np.abs(ground - survey.clearances.ground)).round()
    caveats.warn(Code.GROUND_DIFFERS, gap > SAME_GROUND_M, monitor, metres=gap)
    caveats.add(Code.NO_GROUND, is_computed & no_ground)
    no_mean_ground = ~no_ground & np.isnan(survey.mean_ground)
    caveats.add(Code.NO_MEAN_GROUND, is_computed & by_19 & no_mean_ground)
    is_fitted = _is_fitted(length, frequency, path, dn1.value, by_19)
    caveats.add(Code.NOT_FITTED, is_computed & ~is_fitted)
    return Multipath(
        curve=curve,
        mildest=mildest,
        worst=worst,
        raised=curve_for(_geometry(model, survey, ground, _clearing_masts(model, survey)))[0],
        roughness=roughness,
        unknown=sections.any(unknown),
        unfit=sections.any(is_unfit_site | looks_like_mean),
        weak=dn1.weak & (not by_19),
        synthetic=dn1.synthetic & (not by_19),
        caveats=caveats + roughness.caveats.only(is_computed) + of_diversity,
    )


def _check_dn1(caveats: Caveats, dn1: Floats, looks_like_mean: Mask, monitor: Monitor) -> None:
    if looks_like_mean.any():
        monitor.warn(
            f"On {looks_like_mean.sum()} hops dN1 looks like G or ΔN, and would understate "
            f"multipath: it is {dn1[looks_like_mean].max():g}. dN1 is the gradient of the lowest "
            "65 m at 1 % of the time, mostly from -100 to -900."
        )
    caveats.add(Code.LIKE_A_MEAN, looks_like_mean, mildest=MILDEST_DN1)


def _is_fitted(
    length: Floats, frequency: Floats, path: _Geometry, dn1: Floats, by_19: bool
) -> Mask:
    """Which hops lie within the range of the links that the method was fitted to."""
    fitted = np.isfinite(nan_outside(length, *FITTED_KM))
    fitted &= (frequency >= 15 / length) & (frequency <= 45)
    fitted &= (path.inclination <= 37) & (path.lower <= 2300)
    return fitted & (by_19 | np.isfinite(nan_outside(dn1, -860, -150)))


def _ground_at_ends(model: HopModel, survey: Survey) -> Floats:
    """The ground at A and at B: the user's, else the DEM's, else NaN."""
    stated = np.array([model.ground_a.value, model.ground_b.value])
    surveyed = nan_outside(survey.clearances.ground, LOWEST_LAND, HIGHEST_LAND)
    return np.where(np.isnan(stated), surveyed, stated)


def _geometry(model: HopModel, survey: Survey, ground: Floats, masts: Floats) -> _Geometry:
    """Unknown ground may make up for masts of unequal height, so there the path counts as level."""
    is_known = np.isfinite(ground).all(axis=0)
    antennas = ground + masts
    mean_ground = np.where(np.isnan(survey.mean_ground), ground.mean(axis=0), survey.mean_ground)
    return _Geometry(
        np.where(is_known, np.abs(antennas[0] - antennas[1]), 0) / model.hops.length,
        np.where(is_known, antennas.min(axis=0), masts.min(axis=0)),
        np.where(is_known, antennas.mean(axis=0) - mean_ground, masts.mean(axis=0)),
    )


def _clearing_masts(model: HopModel, survey: Survey) -> Floats:
    clearances = survey.clearances
    return np.where(clearances.spare < 0, np.ceil(clearances.h_equal), model.radio.masts)


def _worst_geometry(path: _Geometry, ground: Floats, masts: Floats, hops: Mask) -> _Geometry:
    """The geometry, but on some hops the worst that any masts could give: level and lowest."""
    return _Geometry(
        np.where(hops, 0, path.inclination),
        np.where(hops, nan_filled(ground.min(axis=0)), path.lower),
        path.above_ground - np.where(hops, masts.mean(axis=0), 0),
    )


def _likely_ground(model: HopModel, ground: Floats) -> Floats:
    """The ground at the ends, from the coarse built-in grid where it is unknown."""
    lon, lat = model.hops.ends[::2], model.hops.ends[1::2]
    missing, likely = np.isnan(ground) & np.isfinite(lon), ground.copy()
    likely[missing] = built_in_ground(lon[missing], lat[missing])
    return likely


def _roughness(model: HopModel, service: Service, survey: Survey, monitor: Monitor) -> Sourced:
    """The roughness in m: the user's, the DEM's or ITU's. Without one the quick method is used."""
    hops, found = model.hops, Sourced.nothing(len(model.hops.line))
    found.take(service.climate.roughness)
    of_dem = np.full(len(hops.line), "", dtype=object)
    if survey.dem is not None and found.missing.any():
        value, _, of_dem = area_roughness(survey.dem, *hops.paths.centres(), monitor)
        found.caveats.quote(of_dem, found.fill(value, Source.MAP, "DEM"))
    if (found.missing & hops.drawn).any():
        found.take(look_up("roughness", hops.paths, monitor))
    found.caveats.quote(of_dem, found.missing)
    return found
