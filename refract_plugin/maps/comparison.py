"""How far a map lies from a reference."""

from typing import NamedTuple

import numpy as np

from ..basics.arrays import Floats
from ..fields import SYNTHETIC


class Comparison(NamedTuple):
    """Pairs of values, each standing for `weight`, and what was compared."""

    mapped: Floats
    reference: Floats
    weight: Floats
    names: tuple[str, str]
    unit: str
    synthetic: bool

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
