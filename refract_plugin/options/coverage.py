"""The settings of coverage from sites."""

from dataclasses import dataclass

from ..core.declarations import Parameter, Preset, number, option
from .common import FilePath, RasterSource
from .land import Land
from .links import CLEARING, USUAL_MAST


@dataclass(frozen=True)
class CoverageOptions:
    """How coverage is computed.

    Heights are in m above the ground, the range is in km and the frequency in GHz.
    """

    height: float = option(number(
        "HEIGHT", "Antenna at the site", "m above ground", None, (0, 10000),
        "The height of the antenna's centre at each site. If not set, that in a field such as "
        "antenna_height or mast, else 30 m."), Preset(USUAL_MAST))
    height_field: str = option(Parameter(
        "HEIGHT_FIELD", "field", "Or its field",
        "Each site's own antenna height; HEIGHT serves where the field is empty.",
        parent="INPUT"), "")
    range: float = option(number(
        "RANGE", "Range", "km", 30.0, (0.01, 1000),
        "Cells that are farther from every site are nodata.", decimals=2))
    frequency: float = option(number(
        "FREQUENCY", "Frequency", "GHz", 7.0, (0.03, 1000), "It sets the Fresnel zone's width.",
        decimals=3))
    fresnel: float = option(number(
        "FRESNEL", "Share of the Fresnel zone", "", 0.6, (0, 2),
        "How much of the first zone's radius has to be clear; 0 is bare line of sight.",
        decimals=2))
    clutter: float = option(number(
        "CLUTTER", "Trees and buildings", "m", 0.0, (0, 1000),
        "Their height above the DEM, outside the clearing round the site and round each cell."))
    k: float | None = option(number(
        "K", "Median k", "", None, (0.1, None),
        "The effective Earth radius factor; if not set, the map's, else the climatology's.",
        decimals=4))
    g: RasterSource | FilePath | None = option(Parameter(
        "G", "raster", "Or a map of G", "Its value at each site gives k.", unit="N-units/km"))
    k_e: float | None = option(number(
        "K_E", "Effective k", "", None, (0.1, None),
        "The k that is exceeded 99.99 % of the time; if not set, Boithias's for each distance.",
        decimals=4, advanced=True))
    fresnel_e: float | None = option(number(
        "FRESNEL_E", "Share at the effective k", "", None, (0, 2),
        "The share of the Fresnel zone to keep clear at the effective k; if not set, the same.",
        decimals=2, advanced=True))
    far_height: float = option(number(
        "FAR_HEIGHT", "Far antenna, for the area", "m above ground", 10.0, (0, 10000),
        "The covered area is where an antenna of this height has a clear path."))
    clearing: float | None = option(CLEARING)
    land: Land = Land()
    ground: float | None = option(number(
        "GROUND", "Ground at the site", "m", None, (-450, 9000),
        "Its height above sea level. On a surface model the mast stands on it, and not on the "
        "canopy or roofs.", advanced=True))
    ground_field: str = option(Parameter(
        "GROUND_FIELD", "field", "Or its field",
        "Each site's own ground; GROUND serves where the field is empty.", parent="INPUT",
        advanced=True), "")
