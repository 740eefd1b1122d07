"""The settings of the lines between sites."""

from dataclasses import dataclass

from ..core.declarations import Parameter, Preset, number, option
from .links import USUAL_MAST

DISTANCE = number(
    "DISTANCE", "Greatest distance of a pair", "km", 50.0, (0.001, 10000),
    "Points that are further apart are not paired.")
MAST = number(
    "HEIGHT", "Antenna height", "m above ground", None, (0, 10000),
    "If not set, that in a field such as antenna_height or mast; else 30 m, on which a plan gives "
    "no verdict.")


@dataclass(frozen=True)
class PairOptions:
    """Which sites are paired, and how high their antennas are."""

    distance: float = option(DISTANCE)
    height: float = option(MAST, Preset(USUAL_MAST))
    height_field: str = option(Parameter(
        "HEIGHT_FIELD", "field", "Or the sites' field of heights",
        "Each site's own antenna height above the ground.", parent="INPUT"), "")
