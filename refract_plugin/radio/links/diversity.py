"""What a second antenna or a second carrier does against multipath."""

import numpy as np

from ...core.arrays import Floats, nan_filled
from ...core.caveat_codes import Code
from ...core.caveats import Caveats
from ...options.links import EDITION_19
from ...physics.multipath import frequency_diversity, space_diversity
from .model import HopModel, Service
from .survey import Survey

WIDEST_SPACING = 23.0  # m, of the links that the method was fitted to
WIDEST_SEPARATION_19 = 0.5  # GHz
NOTEWORTHY_DB = 0.5


def compute_diversity(
    model: HopModel, service: Service, survey: Survey, p0: Floats
) -> tuple[Floats, Caveats]:
    """Return the larger of the space and frequency diversity factors, and its caveats.

    The improvement at a margin is this factor times 10^(margin/10). It is NaN without diversity.
    The second antenna is below the first, at each end in turn. What it loses by diffraction counts
    as less gain, and without a line of sight it is of no use.
    """
    length, frequency = model.hops.length, model.radio.frequency.value
    spacing, gap, separation = service.diversity
    if service.methods.multipath == EDITION_19:
        separation = np.minimum(separation, WIDEST_SEPARATION_19)
    shade = survey.losses.lower
    is_buried = spacing >= model.radio.masts.min(axis=0)
    is_blocked = np.isinf(shade) & ~is_buried
    counted = np.where(is_buried | is_blocked, np.nan, np.minimum(spacing, WIDEST_SPACING))
    shaded_gap = gap + nan_filled(np.where(np.isinf(shade), np.nan, shade))
    by_space = space_diversity(length, frequency, np.maximum(p0, 1e-12), counted, shaded_gap)
    by_frequency = frequency_diversity(length, frequency, separation)
    best = np.where(np.isnan(p0), np.nan, np.fmax(by_space, by_frequency))

    in_band = (frequency >= 2) & (frequency <= 11)
    space_fits = in_band & (length >= 43) & (length <= 240) & (spacing >= 3)
    frequency_fits = in_band & (length >= 30) & (length <= 70) & (separation <= 0.05 * frequency)
    caveats, is_spaced = Caveats(len(p0)), best == by_space
    caveats.add(Code.DIVERSITY, np.isfinite(best))
    fits = np.where(is_spaced, space_fits, frequency_fits)
    caveats.add(Code.DIVERSITY_NOT_FITTED, np.isfinite(best) & ~fits)
    caveats.add(Code.DIVERSITY_BOTH, np.isfinite(by_space + by_frequency))
    caveats.add(Code.SPACING_HELD, is_spaced & (spacing > WIDEST_SPACING), metres=WIDEST_SPACING)
    caveats.add(Code.LOWER_BURIED, is_buried)
    caveats.add(Code.LOWER_BLOCKED, is_blocked)
    caveats.add(Code.LOWER_SHADED, is_spaced & (shade > NOTEWORTHY_DB), db=shade.round())
    caveats.add(Code.LOWER_UNCHECKED, is_spaced & np.isnan(shade))
    return best, caveats
