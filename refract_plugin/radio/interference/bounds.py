"""A loss that P.452's cannot be under, from a few of the points of each profile.

Every term is at its least whatever the other points hold. Leaving points out only lowers a horizon
and Bullington's edge, and the sea, the clutter and the smooth Earth are taken at their mildest.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...geo.paths import Paths
from ...geo.terrain import to_metres
from ...geo.tracks import Tracks
from ...monitor import Monitor
from ...physics.diffraction import knife_edge_loss
from ...physics.earth import EARTH_RADIUS_KM
from ...physics.gradient import k_factor
from ...physics.smooth_earth import WAVELENGTH_AT_1_GHZ
from .ground import SHORE_M, Landscape, count_steps
from .loss import K_AT_BETA0, anomaly_factor
from .zones import Zones, recommended_beta0

FIRST_POINTS = np.arange(1, 9)[:, None]  # from each end, of which none is left out
SHARES = np.sin(np.linspace(0, np.pi / 2, 28)[2:-2]) ** 2  # of the way, for the points between
PATHS_AT_ONCE = 4000
SPANS = 6  # into which the possible distances of a horizon are cut
DECADES = (0, 3, 16, 128)  # under β0, into which the possible shares of ducts are cut
LEAST_BETA0 = 0.3  # %, that the Recommendation's formula gives anywhere
SLACK_DB = 0.01  # for rounding


class Outline(NamedTuple):
    """What the points tell of each path.

    Attributes
    ----------
    horizons : Floats
        The least elevations from A and from B in mrad, as two rows; minus infinity if unknown.
    altitudes : Floats
        The least heights of both antennas above sea level, in m.
    obstruction : Floats
        The least by which A's horizon is above the ray, in mrad.
    edges : Floats
        The least diffraction parameter in median air, and in that of β0, at 1 GHz.
    nearest : Floats
        The least distances from A and from B to their horizons, in km.
    """

    horizons: Floats
    altitudes: Floats
    obstruction: Floats
    edges: Floats
    nearest: Floats


class Climate(NamedTuple):
    """Each path's GHz, % of the time, ΔN, N0, β0 or NaN, latitude, and its gases in dB/km.

    Those are at the least vapour of any path, and at that of the scattering volume.
    """

    frequency: Floats
    percent: Floats
    dn: Floats
    n0: Floats
    beta0: Floats
    latitude: Floats
    gases: Floats
    scatter_gases: Floats


def outline_paths(
    paths: Paths, ends: Floats, dn: Floats, landscape: Landscape, monitor: Monitor
) -> Outline:
    """Outline single legs. `ends` has rows of the heights at A and B, their feet, and the clearing.

    Those are in m, as `Landscape.profiles` takes them.
    """
    parts = []
    for start in range(0, len(dn), PATHS_AT_ONCE):
        run = slice(start, start + PATHS_AT_ONCE)
        parts.append(_outline(paths.part(run), ends[:, run], dn[run], landscape, monitor))
    return Outline(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def _outline(
    paths: Paths, ends: Floats, dn: Floats, landscape: Landscape, monitor: Monitor
) -> Outline:
    dem, (masts, feet, clearing) = landscape.dem, (ends[:2], ends[2:4], ends[4])
    tracks, length = Tracks(paths, dem), paths.metres / 1000
    steps = count_steps(tracks)
    between = np.outer(SHARES, steps).round().clip(1, steps - 1)
    ranks = np.vstack([0 * steps, steps, FIRST_POINTS + 0 * steps, steps - FIRST_POINTS, between])
    share = ranks / steps
    column, row = tracks.cells(np.arange(len(steps)), share)
    height = to_metres(dem, dem.at_cells(column.ravel(), row.ravel(), monitor)).reshape(share.shape)
    # An end may be raised to the sea's surface, or stand on a stated foot.
    ground = np.where(np.isnan(feet), height[:2], feet)
    altitudes, height, share = np.maximum(ground, 0) + masts, height[2:], share[2:]
    from_a, from_b = share * length, (1 - share) * length
    if np.isfinite(feet).any():  # the canopy round a foot is taken away
        height = np.where(np.minimum(from_a, from_b) <= clearing / 1000 + 1e-6, np.nan, height)
    above = height - altitudes[0] - (altitudes[1] - altitudes[0]) * share
    product, k = from_a * from_b, k_factor(-dn)
    slopes, edges = [], []
    for radius in EARTH_RADIUS_KM * np.array([k, np.maximum(k, K_AT_BETA0)]):
        rise = above + product * (500 / radius)
        slopes.append([_greatest(rise / each) for each in (from_a, from_b)])
        is_hidden = slopes[-1][0] > 0
        crossing = np.sqrt(np.abs(np.prod(np.where(is_hidden, slopes[-1], 0), axis=0)))
        edges.append(np.where(is_hidden, crossing, _greatest(rise / np.sqrt(product))))
    # Where the first points are just as in the whole profile, they tell if a horizon is among them.
    rise, count = above + product * (500 / (EARTH_RADIUS_KM * k)), len(FIRST_POINTS)
    is_exact = (slopes[0][0] > 0) & np.isnan(feet).all(axis=0) & (ground > SHORE_M).all(axis=0)
    is_exact &= (height[: 2 * count] > SHORE_M).all(axis=0)
    nearest = []
    for first, distance, steepest in zip((0, count), (from_a, from_b), slopes[0], strict=True):
        may_be = (rise / distance)[first : first + count] >= steepest - 1e-6
        nearest.append(np.where(may_be.any(axis=0), may_be.argmax(axis=0), count) * is_exact + 1)
    direct = (altitudes[::-1] - altitudes) / length - 500 * length / (EARTH_RADIUS_KM * k)
    horizons = 1000 * np.arctan((direct + np.array(slopes[0])) / 1000)
    return Outline(
        np.where(np.isnan(horizons), -np.inf, horizons),
        np.where(np.isnan(ground), -np.inf, np.minimum(ground, altitudes - masts) + masts),
        slopes[0][0],
        np.array(edges) * np.sqrt(0.002 * length / WAVELENGTH_AT_1_GHZ),
        np.array(nearest) * length / steps,
    )


def _greatest(values: Floats) -> Floats:
    return np.fmax.reduce(values, axis=0, initial=-np.inf)


def least_free_loss(length: Floats, climate: Climate) -> Floats:
    """The least loss in dB over any ground: free space and gases, with the most of focusing."""
    percent, rarest = climate.percent, np.where(np.isnan(climate.beta0), LEAST_BETA0, climate.beta0)
    decades = np.maximum(
        np.log10(50 / percent),
        anomaly_factor(percent, rarest) * np.log10(50 / np.minimum(percent, rarest)),
    )
    focusing = 2.6 * (1 - np.exp(-0.1 * length)) * decades
    return 92.4 + 20 * np.log10(climate.frequency * length) + climate.gases * length - focusing


def least_loss(length: Floats, outline: Outline, climate: Climate, is_inland: bool) -> Floats:
    """The least loss in dB of paths of a length in km. Unless `is_inland`, each may be all sea."""
    land = length * is_inland
    commonest = recommended_beta0(climate.latitude, Zones(0 * land, land, land, land, land))
    commonest = np.where(np.isnan(climate.beta0), commonest, climate.beta0)
    free, radius = least_free_loss(length, climate), EARTH_RADIUS_KM * k_factor(-climate.dn)

    edges = knife_edge_loss(np.maximum(outline.edges, -1) * np.sqrt(climate.frequency))
    median, anomalous = edges + (1 - np.exp(-edges / 6)) * (10 + 0.02 * length)
    excess = median + anomaly_factor(climate.percent, commonest) * (anomalous - median)
    duct = _least_duct_loss(length, radius, outline, climate, commonest)
    hidden = np.minimum(free + excess, np.maximum(duct, free))
    openness = (1 - np.tanh(8 * outline.obstruction)) / 2
    guided = hidden + (free - hidden) * openness

    frequency = climate.frequency
    angle = np.maximum(1000 * length / radius + outline.horizons.sum(axis=0), -1)
    scatter = (
        190 + 25 * np.log10(frequency) - 2.5 * np.log10(frequency / 2) ** 2 + 20 * np.log10(length)
        + 0.573 * angle - 0.15 * climate.n0 + climate.scatter_gases * length
        - 10.1 * np.log10(50 / climate.percent) ** 0.7
    )  # fmt: skip
    width = 5 / np.log(10)
    return -width * np.logaddexp(-scatter / width, -guided / width) - SLACK_DB


def _least_duct_loss(
    length: Floats, radius: Floats, outline: Outline, climate: Climate, beta0: Floats
) -> Floats:
    """`mechanisms.ducting` at the horizons' worst distances, and their commonest ducts."""
    frequency, angle = climate.frequency, np.maximum(outline.horizons, -1e4)
    leakage = 5e-5 * radius * np.cbrt(frequency)
    by_angle = np.where(angle < 0, leakage, np.minimum(leakage, 0.264 * np.cbrt(frequency))) * angle
    # The sum of both distances is at least twice their geometric mean.
    near, by_distance = outline.nearest, np.full(angle.shape, np.inf)
    factor = (length / near) ** (1 / SPANS)
    for _ in range(SPANS):
        shielded = np.maximum(angle - 0.1 * near * factor, 0)
        edge = 1 + 0.361 * shielded * np.sqrt(frequency * near)
        by_distance, near = np.minimum(by_distance, 2 * near * edge**2), near * factor
    at_shore = 3 * (1 + np.tanh(0.07 * (50 - outline.altitudes)))
    ends = (10 * np.log10(by_distance) + by_angle - at_shore).sum(axis=0)
    by_time = _least_duct_variability(length, climate.percent, beta0)
    along = leakage * 1000 * length / radius + climate.gases * length
    return 102.45 + 20 * np.log10(frequency) + ends + along + by_time


def _least_duct_variability(length: Floats, percent: Floats, beta0: Floats) -> Floats:
    """The least of P.452's A(p) over all β up to β0, taken span by span of x = -log β."""
    start, log_percent, slope = -np.log10(beta0), np.log10(percent), 1.2 + 3.7e-3 * length
    least = slope * (log_percent + start + DECADES[-1])
    for low, high in pairwise(start + each for each in DECADES):
        decay = (9.51 + 4.8 * high + 0.198 * high**2) * 1e-6 * length**1.13
        # The first quotient rises with x, and the other two factors fall.
        power = 1.076 * (log_percent + low) / (2.0058 + low) * (2.0058 + high) ** -0.012
        rising = np.where(power < 0, 0, 12 * 10 ** (power * np.exp(-decay)))
        least = np.minimum(least, slope * (log_percent + low) + rising)
    return least - 12
