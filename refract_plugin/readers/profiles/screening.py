"""Which profiles the Earth's atmosphere cannot have produced."""

import numpy as np

from ...core.arrays import Floats, Mask
from ...physics.refractivity import REFERENCE_HEIGHT, REFERENCE_N
from .ragged import Profiles, before_first, level_layout, select_levels

IMPLAUSIBLE = "physically implausible refractivity"

# Real air stays within about 0.7 to 1.5 times the ITU reference profile below 20 km.
LEAST_RATIO, GREATEST_RATIO = 0.4, 1.7
CHECKED_BELOW = 20000.0  # m
LOWEST_LEVEL = -2000.0  # m
MOST_ALOFT = 40.0  # N above CHECKED_BELOW, where real air has about 20 or less
GREATEST_N = 500.0
LEVELS_AT_ONCE = 32768  # so that the arrays of a step stay in the processor's cache


def _faulty_levels(batch: Profiles) -> Mask:
    with np.errstate(over="ignore"):  # single precision is ample here, and much quicker
        height, n = (batch[name].values.astype(np.float32, copy=False) for name in ("height", "n"))
    runs = (slice(start, start + LEVELS_AT_ONCE) for start in range(0, len(n) + 1, LEVELS_AT_ONCE))
    return np.concatenate([_is_faulty(height[run], n[run]) for run in runs])


def _is_faulty(height: Floats, n: Floats) -> Mask:
    level = np.minimum(np.maximum(height, LOWEST_LEVEL), CHECKED_BELOW)  # clip is slower
    reference = np.exp(level * np.float32(-1 / REFERENCE_HEIGHT))
    least, most = LEAST_RATIO * REFERENCE_N * reference, GREATEST_RATIO * REFERENCE_N * reference
    fits_reference = (n >= least) & (n <= most)
    fits_aloft = (height > CHECKED_BELOW) & (n > 0) & (n <= MOST_ALOFT)
    return ~(fits_reference | fits_aloft) | (height < LOWEST_LEVEL) | (n > GREATEST_N)


def is_implausible(batch: Profiles) -> Mask:
    """Which profiles have a level whose N is out of bounds for its height, or is NaN."""
    return level_layout(batch).count(_faulty_levels(batch)) > 0


def cut_at_first_fault(batch: Profiles) -> Profiles:
    """Each profile up to its first implausible level: a sonde that fails was sound until then."""
    return select_levels(batch, before_first(level_layout(batch), _faulty_levels(batch)))
