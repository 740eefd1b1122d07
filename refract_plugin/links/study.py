"""What the report of a set of links shows."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..basics.arrays import Floats

DEPTHS = np.concatenate([np.arange(0, 60, 1.0), np.arange(60, 302, 4.0)])  # dB


class Ascent(NamedTuple):
    """A measured profile of M, by height above sea level."""

    label: str
    height: Floats
    m: Floats


@dataclass
class LinkStudy:
    """Tables with a row for each hop, and for the first hops what their plots need."""

    inputs: pd.DataFrame
    clearance: pd.DataFrame
    fading: pd.DataFrame
    ground: list[pd.DataFrame]  # `fraction` and `height`
    gradients: pd.DataFrame | None
    curves: dict[str, Floats]  # a row of percentages at DEPTHS for each hop
    ascent: Ascent | None
    settings: dict[str, Any]
    synthetic: bool
