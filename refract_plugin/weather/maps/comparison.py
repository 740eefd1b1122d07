"""How far a map lies from a reference."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Texts
from ...core.fields import SYNTHETIC
from ...geo.raster import Frame


class SitePlaces(NamedTuple):
    """The site of each pair, the map's standard error there, and the sites that make no pair."""

    label: Texts
    lon: Floats
    lat: Floats
    map_error: Floats
    left_out: dict[str, list[str]]  # labels, by the reason


class DifferenceGrid(NamedTuple):
    """Map minus reference in rows and columns, and where those lie."""

    difference: Floats
    frame: Frame


class Comparison(NamedTuple):
    """Pairs of values, each standing for `weight`, and what was compared."""

    mapped: Floats
    reference: Floats
    weight: Floats
    names: tuple[str, str]
    unit: str
    synthetic: bool
    sites: SitePlaces | None = None
    grid: DifferenceGrid | None = None
    caveats: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """What the differences are of."""
        label = " minus ".join(self.names)
        return f"{label} ({SYNTHETIC})" if self.synthetic else label

    def statistics(self) -> dict[str, float]:
        """Weighted measures of map minus reference.

        >>> ones = np.ones(2)
        >>> pairs = Comparison(np.array([3.0, 5.0]), ones, ones, ("", ""), "", False)
        >>> {name: round(value, 2) for name, value in pairs.statistics().items()}
        {'bias': 3.0, 'rms': 3.16, 'sd': 1.0, 'least': 2.0, 'greatest': 4.0}
        """
        difference = self.mapped - self.reference
        bias = float(np.average(difference, weights=self.weight))
        return {
            "bias": bias,
            "rms": float(np.sqrt(np.average(difference**2, weights=self.weight))),
            "sd": float(np.sqrt(np.average((difference - bias) ** 2, weights=self.weight))),
            "least": float(difference.min()),
            "greatest": float(difference.max()),
        }
