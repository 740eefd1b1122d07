"""What a table's heights are measured in, and from, checked against its pressures."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask, nan_filled, ratio
from ...physics.atmosphere import thickness
from ...physics.refractivity import KELVIN
from ..profiles.flights import Flights
from ..tables.table import Table
from .flight_logs import at_launch

METRES_IN = {"m": 1.0, "ft": 0.3048, "km": 1000.0, "dam": 10.0, "m²/s²": 1 / 9.80665}
AGREEMENT = 0.2  # between a reported climb and that which the pressures give
AT_THE_GROUND = 10.0  # m; a first height under this may count from the ground
CLEARLY_HIGHER = 30.0  # m of elevation over such a first height
LEAST_AT_SEA_LEVEL = 950.0  # hPa


class Heights(NamedTuple):
    """Each row's height in metres; each ascent's elevation, and whether it counts from there."""

    height: Floats
    elevation: Floats
    above_ground: Mask


def resolve_heights(
    table: Table, found: Flights, pressure: Floats, temperature: Floats, stated: float
) -> Heights:
    """A table's heights. `stated` is the elevation in its heading. Guesses go to its doubts."""
    height, elevations = table.numbers("height"), table.numbers("elevation")
    role, layout, kept = "height", found.layout, elevations[found.order]
    if np.mean(layout.greatest(kept) - layout.least(kept) > 1) > 0.5:
        # What changes during a flight is the balloon's height, or its angle above the horizon.
        if "height" not in table:
            role, height = "elevation", elevations
        elevations = np.full(table.size, np.nan)
    elevation = at_launch(found, pressure, elevations)
    if np.isnan(height).all():
        return Heights(height, nan_filled(elevation, nan=stated), np.zeros(len(elevation), bool))
    header, first = table.columns[role].header, at_launch(found, pressure, height)
    scale = _true_scale(table, role, _climb_ratio(found, height, pressure, temperature))
    if np.isfinite(scale):  # an elevation that equals the first height is in the same unit
        elevation = np.where(np.abs(elevation - first) <= 0.02 * first, scale, 1) * elevation
    height, first = height * scale, first * scale
    elevation = np.where(np.isnan(elevation), stated, elevation)
    if "agl" in header.qualifiers or "msl" in header.qualifiers:
        return Heights(height, elevation, np.full(len(first), "agl" in header.qualifiers))
    raised = (elevation > first + CLEARLY_HIGHER) | (
        np.isnan(elevation) & (at_launch(found, pressure, pressure) < LEAST_AT_SEA_LEVEL)
    )
    above_ground = (np.abs(first) <= AT_THE_GROUND) & raised
    if above_ground.any():
        table.doubts.append(
            f"{header.text!r} starts near 0 on high ground, and is taken to count from the ground; "
            "COLUMNS can name another column, or none, as in height=none"
        )
    return Heights(height, elevation, above_ground)


def _climb_ratio(found: Flights, height: Floats, pressure: Floats, temperature: Floats) -> float:
    """The usual ratio of the hypsometric climb to the reported one."""
    layout = found.layout
    p, z = (np.where(np.isfinite(height), each, np.nan)[found.order] for each in (pressure, height))
    kelvin = layout.total(temperature[found.order]) / layout.size + KELVIN
    with np.errstate(all="ignore"):
        climb = thickness(layout.greatest(p), layout.least(p), kelvin)
    ratios = ratio(climb, layout.greatest(z) - layout.least(z))
    ratios = ratios[np.isfinite(ratios)]
    return float(np.median(ratios)) if len(ratios) else 1.0


def _true_scale(table: Table, role: str, measured: float) -> float:
    """What heights must be multiplied by to fit the pressures; NaN if no unit makes them fit."""
    header = table.columns[role].header
    if abs(measured - 1) <= AGREEMENT:
        return 1.0
    taken = table.conversion(role, header.unit or table.assumed.get(role, "m"))[0]
    table.assumed.pop(role, None)
    is_stated = "stated unit" in header.qualifiers
    for unit, metres in METRES_IN.items():
        if not is_stated and abs(measured * taken / metres - 1) <= AGREEMENT:
            table.doubts.append(
                f"{header.text!r} fits the pressures only in {unit}, and is taken to be in that; "
                "COLUMNS can state a unit, as in height=:ft"
            )
            return metres / taken
    table.doubts.append(
        f"{header.text!r} does not fit the pressures, so heights are worked out from those; "
        "COLUMNS can name another column or unit, as in height=2:ft"
    )
    return np.nan
