"""Numbers as the report of links shows them. Each is rounded to the side that is safe."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...radio.links.clearance import TALLEST_MAST

NONE = "\u2013"
POLARISATIONS = {0.0: "horizontal", 45.0: "circular", 90.0: "vertical"}


def format_number(value: Any, decimals: int, unit: str = "") -> str:
    """A number with its unit, or a dash."""
    return NONE if pd.isna(value) else f"{value:.{decimals}f}\u00a0{unit}".strip()


def format_rate(mbps: float) -> str:
    """A capacity."""
    return NONE if np.isnan(mbps) else f"{mbps:g}\u00a0Mbit/s"


def format_mast(least: float) -> str:
    """Round a least height up, so that the height shown does pass."""
    if least > TALLEST_MAST:
        return f"over {TALLEST_MAST:g}\u00a0m"
    return format_number(np.ceil(least * 10 - 1e-6) / 10, 1, "m")


def format_minutes(minutes: float) -> str:
    """An outage."""
    if minutes < 0.005:
        return "<\u00a00.01\u00a0min"
    return format_number(minutes, 2 if minutes < 10 else 1 if minutes < 1000 else 0, "min")


def format_availability(hop: pd.Series) -> str:
    """Show the availability, or only its bound where the rain method can tell no more."""
    if np.isfinite(hop["better_than"]):
        return f"better than {hop['better_than']:.6g}\u00a0%"
    return format_percent(hop["avail_pct"])


def format_percent(available: float) -> str:
    """Round an availability down, so that no hop seems to reach a target that it misses."""
    if np.isnan(available):
        return NONE
    rounded = min(math.floor(available * 1e5 + 1e-6) / 1e5, 99.99999)
    return format_number(rounded, 5 if available else 0, "%")


def format_target(hop: pd.Series) -> str:
    """The availability that a hop has to reach."""
    return f"{100 - hop['allowed']:.9g}\u00a0%"


def format_angle(degrees: float, letters: str) -> str:
    """A latitude or a longitude."""
    return f"{abs(degrees):.5f}°\u00a0{letters[int(degrees < 0)]}"


def format_elevation(degrees: float) -> str:
    """An angle above the horizontal, with its sign."""
    return NONE if np.isnan(degrees) else f"{degrees:+.2f}°"


def format_tilt(degrees: float) -> str:
    """A polarisation."""
    return POLARISATIONS.get(degrees, f"tilted {format_number(degrees, 0)}°")
