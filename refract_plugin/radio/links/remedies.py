"""The one change that would let a hop pass which fails by fading. Each is tried, not estimated."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Mask, Texts
from ...options.equipment import STANDARD_DISHES
from ...physics.antennas import dish_gain, in_wavelengths
from .antenna_settings import FEWEST_WAVELENGTHS
from .capacity import Capacity
from .directions import Direction
from .rainfall import compute_rain

HIGHEST_DBI = 52.0  # a beam of 0.4°, which is as narrow as masts can hold
VERTICAL = 90.0
NO_REMEDY = "no standard dish alone would do"


def find_remedies(ways: list[Direction], capacity: Capacity, is_open: Mask) -> Texts:
    """For some failing hops, the first that does: dishes, vertical polarisation, less capacity."""
    remedies = np.full(len(is_open), "", dtype=object)
    if not is_open.any():
        return remedies
    has_budget = is_open & ways[0].budget.from_budget
    for find in (_least_dishes, _vertical_polarisation):
        if (rest := is_open & (remedies == "")).any():
            remedies = np.where(rest, find(ways, rest), remedies)
    # Another antenna hears another share of it.
    is_degraded = (remedies != "") & np.any([way.budget.degradation > 0 for way in ways], axis=0)
    remedies[is_degraded] += ", if the interference stayed the same"
    for hop in np.flatnonzero(is_open & (remedies == "") & (capacity.held > 0)):
        remedies[hop] = f"{capacity.held[hop]:g} Mbit/s would hold"
    is_hopeless = has_budget & np.all([np.isfinite(way.outage.margins.needed) for way in ways], 0)
    remedies[is_hopeless & (remedies == "") & ~ways[0].budget.doubts.has()] = NO_REMEDY
    return remedies


def _least_dishes(ways: list[Direction], is_open: Mask) -> Texts:
    """The least dish for both ends, or for the weaker alone if the other has more gain already."""
    found, is_open = np.full(len(is_open), "", dtype=object), is_open & ways[0].budget.from_budget
    weaker = np.where(np.greater(*ways[0].model.radio_gains), "B", "A")
    # A leg through a passive repeater has that at one of its own ends.
    weaker = np.where(ways[0].model.repeaters.is_passive, np.char.add("radio ", weaker), weaker)
    for metres in STANDARD_DISHES:
        gains = [_usable_gain(metres, way.model.radio.frequency.value) for way in ways]
        is_single = gains[0] < ways[0].model.radio_gains.max(axis=0)
        margins = []
        for way, gain in zip(ways, gains, strict=True):
            now = way.model.radio_gains
            more = np.where(is_single, gain - now.min(axis=0), 2 * gain - now.sum(axis=0))
            margins.append(way.budget.fade_db + more)
        passes = is_open & (found == "")
        for way, margin in zip(ways, margins, strict=True):
            passes &= margin >= np.fmax(way.outage.margins.at_least, 0)
            if passes.any():
                passes &= way.at_margin(margin)[1].passes
        found[passes & ~is_single] = f"{metres:.1f} m dishes would do"
        for end in np.unique(weaker):
            found[passes & is_single & (weaker == end)] = f"a {metres:.1f} m dish at {end} would do"
    return found


def _usable_gain(metres: float, frequency: Floats) -> Floats:
    gain = dish_gain(metres, frequency)
    is_usable = (in_wavelengths(metres, frequency) >= FEWEST_WAVELENGTHS) & (gain <= HIGHEST_DBI)
    return np.where(is_usable, gain, np.nan)


def _vertical_polarisation(ways: list[Direction], is_open: Mask) -> Texts:
    passes = is_open & (ways[0].model.radio.tilt.value != VERTICAL)
    for way in ways:
        if passes.any():
            radio, upright = way.model.radio, np.full(len(passes), VERTICAL)
            model = way.model._replace(radio=radio._replace(tilt=radio.tilt.with_values(upright)))
            rain = compute_rain(model, way.service, way.service.methods.rain)
            outage = way.outage._replace(
                rain=rain,
                fades=replace(way.outage.fades, rain=rain.curve),
                margins=way.outage.margins._replace(
                    rain=rain.curve.depth_in_range(way.service.allowed)
                ),
            )
            passes &= (
                way._replace(model=model, outage=outage).at_margin(way.budget.fade_db)[1].passes
            )
    return np.where(passes, "vertical polarisation would do", "").astype(object)
