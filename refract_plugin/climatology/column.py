"""The air at a height: each cell's surface air is carried there, then the cells are blended.

Temperature falls by 6.5 K/km up to 11 km and is constant above. Pressure is hydrostatic,
and vapour pressure falls as pressure to the power λ + 1 (Böhm and others 2015).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, floats
from ..physics.atmosphere import LAPSE_RATE, METRES_PER_KELVIN, TROPOPAUSE
from ..physics.refractivity import KELVIN, refractivity_of_kelvin
from .cells import corners, stored_cells
from .seasons import monthly_waves, waves

VALUES_AT_ONCE = 32768  # so that the arrays of a step stay in the processor's cache


class Air(NamedTuple):
    """Total pressure and vapour pressure in hPa, temperature in °C, and refractivity."""

    pressure: Floats
    temperature: Floats
    vapour: Floats
    n: Floats


class Columns:
    """The four cells around some places. Arrays run over corner, place and time."""

    def __init__(self, lon: Floats, lat: Floats, times: Floats) -> None:
        """`times` has rows of `waves`: by time, or by place and then time."""
        grid = stored_cells()
        cells, weights = corners(lon, lat)
        # The order of these sums goes by the processor and by the number of places. In single
        # precision that shows in the result, so they are made in double precision and rounded.
        amplitudes = grid.amplitudes.take(cells, axis=1).astype(np.float64)
        if times.ndim == 2:
            surface = amplitudes @ times.T
        else:
            surface = np.einsum("qcpw,ptw->qcpt", amplitudes, times)
        pascals, self._kelvin, humidity, decrease = surface.astype(np.float32)
        humidity = np.maximum(humidity, 0)
        self._weights, self._height = weights[..., None], grid.height[cells][..., None]
        self._pressure = pascals / 100
        self._vapour = humidity * self._pressure / (0.622 + 0.378 * humidity)
        self._vapour_power = np.maximum(decrease, 0) + 1
        self._metres_per_kelvin = METRES_PER_KELVIN * (1 + 0.6077 * humidity)

    def air(self, height: Floats) -> Air:
        """The air by place and time. `height` has a row for each place, to broadcast with time."""
        pressure, kelvin, vapour = self._carried_to(height)
        n = refractivity_of_kelvin(pressure, kelvin, vapour)
        return Air(*map(self._blended, (pressure, kelvin - KELVIN, vapour, n)))

    def refractivity(self, height: Floats) -> Floats:
        """N alone."""
        return self._blended(refractivity_of_kelvin(*self._carried_to(height)))

    def surface_temperature(self) -> Floats:
        """The temperature in °C on the cells' own ground."""
        return self._blended(self._kelvin) - KELVIN

    def _carried_to(self, height: Floats) -> tuple[Floats, Floats, Floats]:
        target = np.where(np.isfinite(height), height, np.nan).astype(np.float32)
        rise = np.minimum(target, TROPOPAUSE) - self._height
        kelvin = self._kelvin - LAPSE_RATE * rise
        log_ratio = -2 * rise / (self._kelvin + kelvin)
        if (target > TROPOPAUSE).any():
            log_ratio -= np.maximum(target - TROPOPAUSE, 0) / kelvin
        log_ratio /= self._metres_per_kelvin
        vapour = self._vapour * np.exp(log_ratio * self._vapour_power)
        return self._pressure * np.exp(log_ratio), kelvin, vapour

    def _blended(self, values: Floats) -> Floats:
        return (self._weights * values).sum(axis=0)


def evaluate_columns(
    work: Callable[[Columns, Floats], ArrayLike],
    lon: ArrayLike,
    lat: ArrayLike,
    height: ArrayLike,
    times: Floats,
) -> Floats:
    """What `work` makes of the columns and heights, by quantity, the places' axes and time.

    The last two axes of `times` run over time and wave. Any others broadcast with the places.
    """
    *places, _ = np.broadcast_arrays(floats(lon), floats(lat), floats(height), times[..., 0, 0])
    shape, (lons, lats, heights) = places[0].shape, (axis.ravel() for axis in places)
    shared = times.ndim == 2
    if not shared:
        times = np.broadcast_to(times, shape + times.shape[-2:]).reshape(-1, *times.shape[-2:])
    step, parts = VALUES_AT_ONCE // (4 * times.shape[-2]), []
    for start in range(0, max(len(lons), 1), step):
        run = slice(start, start + step)
        columns = Columns(lons[run], lats[run], times if shared else times[run])
        parts.append(np.asarray(work(columns, heights[run])))
    whole = np.concatenate(parts, axis=1, dtype=np.float64)
    return whole.reshape(len(whole), *shape, whole.shape[-1])


def air(lon: ArrayLike, lat: ArrayLike, height: ArrayLike, day: ArrayLike | None = None) -> Air:
    """The usual air on a `day_of_year`, or without one its mean over the year.

    >>> print(air(14.1, 52.2, 100).temperature.round())
    10.0
    """
    return Air(*evaluate_columns(_air_at, lon, lat, height, _times(day)).mean(axis=-1))


def monthly_air(lon: ArrayLike, lat: ArrayLike, height: ArrayLike) -> Air:
    """The mean air of each month, along a new last axis."""
    return Air(*evaluate_columns(_air_at, lon, lat, height, monthly_waves()))


def refractivity(
    lon: ArrayLike, lat: ArrayLike, height: ArrayLike, day: ArrayLike | None = None
) -> Floats:
    """The usual N on a `day_of_year`, or without one its mean over the year."""
    return evaluate_columns(_n_at, lon, lat, height, _times(day))[0].mean(axis=-1)


def usual_profiles(lon: Floats, lat: Floats, heights: Floats, day: Floats) -> Air:
    """The usual air at a row of heights for each place and day: quicker than `air` for many."""
    return Air(*map(floats, Columns(lon, lat, _times(day)).air(heights)))


def _air_at(columns: Columns, height: Floats) -> Air:
    return columns.air(height[:, None])


def _n_at(columns: Columns, height: Floats) -> list[Floats]:
    return [columns.refractivity(height[:, None])]


def _times(day: ArrayLike | None) -> Floats:
    return monthly_waves() if day is None else waves(day)[..., None, :]
