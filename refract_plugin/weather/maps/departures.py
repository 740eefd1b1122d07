"""One of N0, ΔN and G, mapped from profiles with the help of the climatology."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...climatology.seasons import Season, day_of_year, season_of_days
from ...climatology.uncertainty import extension_error, layer_factor
from ...core.arrays import Floats
from ...geo.sphere import chord_to_km, unit_vectors
from ...monitor import Monitor
from ...options import Derivation
from ...physics.refractivity import sea_level_refractivity
from .background import Background, FittedField, MapValues
from .correction import Correction
from .estimate import Estimate, Points
from .ground_climate import GroundClimate
from .seasons import month_shares
from .trust import fit_trust

STANDARD_EXTENSION = 1.4  # times the climatology's: the error of the standard atmosphere
SPOT_SHARE = 0.5  # of the climatology's error variance, that is too fine for profiles to show
SEEN_KM = 500.0  # the distance at which a profile says 1/e of what it says of its own place
WILD_WEATHER = 2.0  # times the usual variance, that a region's weather may have
SINGLE_PROFILE = 9.0  # the variance of one profile, in squared annual errors of the climatology


@dataclass(frozen=True)
class QuantityMap:
    """A gridded quantity, and what is then done to it.

    Attributes
    ----------
    local_variance
        What more profiles cannot remove: the extension's bias, and fine detail.
    year
        The climatology of the year, if the map is to be an estimate for the year.
    correction
        The bias that stations have shown. Its error replaces `local_variance`.
    is_part
        Whether the map is of other days than `correction` was found for, such as a part of them.
        Their bias may be another, so the correction does not narrow the error.
    own_correction
        What stations have shown of that part's own bias, beyond `correction`.
    """

    gridded: FittedField
    local_variance: float
    year: Background | None = None
    correction: Correction | None = None
    is_part: bool = False
    own_correction: Correction | None = None

    def at(self, lon: Floats, lat: Floats, monitor: Monitor) -> MapValues:
        """The map at positions in degrees."""
        cells = self.gridded.at(lon, lat, monitor)
        uncorrected = np.sqrt(cells.error**2 + cells.reached * self.local_variance)
        if self.correction is None:
            cells = cells._replace(error=uncorrected)
        if self.year is not None:
            cells = self._for_the_year(cells, self.year, lon, lat)
        if self.correction is not None:
            cells = _apply_correction(cells, self.correction, lon, lat, monitor)
        if self.is_part:
            cells = cells._replace(error=np.maximum(cells.error, uncorrected))
        if self.own_correction is not None:
            cells = _apply_correction(cells, self.own_correction, lon, lat, monitor)
        return cells

    def on_background(self, background: Background, year: Background) -> "QuantityMap":
        """The same map with the climatology in another form, such as its means over cells."""
        gridded = replace(self.gridded, background=background)
        return replace(self, gridded=gridded, year=None if self.year is None else year)

    def surface(self, lon: Floats, lat: Floats, monitor: Monitor) -> Estimate:
        """The map and its error alone."""
        cells = self.at(lon, lat, monitor)
        return Estimate(cells.value, cells.error)

    def _for_the_year(
        self, cells: MapValues, year: Background, lon: Floats, lat: Floats
    ) -> MapValues:
        """The year's climatology, plus the part of the departure that is likely to last.

        A departure is the climatology's lasting error plus the season's weather, and is shared
        between them by their variances. What weather cannot explain is taken to last.
        """
        usual, prior = year.at(lon, lat), year.error_at(lon, lat) ** 2
        weather = np.maximum(self.gridded.background.error_at(lon, lat) ** 2 - prior, 0)
        lasting = np.maximum(prior, self.gridded.departure_variance - WILD_WEATHER * weather)
        sampling = np.where(np.isnan(cells.error), SINGLE_PROFILE * prior, cells.error**2)
        # Kriging has already shrunk its departures for their noise, and the other methods have not.
        doubt = weather if self.gridded.method == "kriging" else weather + sampling
        kept = np.where(cells.reached == 0, 0, lasting / (lasting + doubt))
        value = usual + kept * (cells.value - cells.background)
        error = np.sqrt((1 - kept) ** 2 * lasting + kept**2 * (weather + sampling))
        error = np.where(np.isnan(value), np.nan, error)
        return MapValues(value, error, usual, kept * cells.share, cells.reached)


def sampled_season(times: pd.Series, equal_months: bool) -> Season:
    """The days that a map of profiles at these times stands for, weighed as the map weighs them."""
    day = day_of_year(times)
    if not equal_months:
        return season_of_days(day)
    month = times.dt.month.to_numpy() - 1
    counts = np.bincount(month, minlength=12)
    return season_of_days(day, month_shares(counts)[month] / counts[month])


def move_to_season(
    points: Points, day: Floats, name: str, season: Season, usual: GroundClimate
) -> Points:
    """The points without the climatology's seasonal cycle, as far as they bear it out."""
    mean = usual.over(season, points.lon, points.lat)[name].value
    cycle = usual.on_days(day, points.lon, points.lat)[name].value - mean
    weight = fit_trust(cycle, points._replace(value=points.value - mean)).weight
    return points._replace(value=points.value - weight * cycle)


def extension_bias(
    table: pd.DataFrame, name: str, derivation: Derivation, background: str
) -> float:
    """The rms error that the step to the ground leaves in a local mean of many profiles."""
    gap = table["gap_m"].to_numpy()
    if name == "g":
        errors = extension_error(gap - derivation.layer_base) * layer_factor(derivation)
    elif name == "n0":
        ground = table.get("ground_m", 0.0)
        errors = sea_level_refractivity(extension_error(gap), ground, derivation.scale_height)
    else:
        errors = extension_error(gap)
    mean = float(errors.mean()) if len(gap) else 0.0
    return mean if background == "climatology" else STANDARD_EXTENSION * mean


def spot_variance(gridded: FittedField, points: Points) -> float:
    """The variance of real detail that is finer than the points' spacing, and so taken for noise.

    It is a share of the climatology's error, but no more than neighbouring points differ by,
    and less for a field that has little of the climatology's detail.
    """
    if not len(points.value):
        return 0.0
    usual = float(np.mean(gridded.background.error_at(points.lon, points.lat) ** 2))
    realism = min(2 * gridded.weight, 1)
    return realism * min(SPOT_SHARE * usual, gridded.scatter_variance)


def nearness(points: Points, lon: Floats, lat: Floats) -> Floats:
    """From 1 at a point to 0 far from all: how much the points can say of a place itself."""
    if not len(points.value):
        return np.zeros(len(lon))
    chords = cKDTree(points.vectors, balanced_tree=False).query(unit_vectors(lon, lat))[0]
    return np.exp(-((chord_to_km(chords) / SEEN_KM) ** 2))


def _apply_correction(
    cells: MapValues, correction: Correction, lon: Floats, lat: Floats, monitor: Monitor
) -> MapValues:
    """The cells less the profiles' bias, which cells that are filled do not have."""
    value, error, mapped = cells.value.copy(), cells.error.copy(), cells.reached > 0
    reached = cells.reached[mapped]
    shift, corrected = correction.at(lon[mapped], lat[mapped], error[mapped], monitor)
    value[mapped] += reached * shift
    error[mapped] = np.sqrt(reached * corrected**2 + (1 - reached) * error[mapped] ** 2)
    return cells._replace(value=value, error=error)
