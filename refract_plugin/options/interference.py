"""The settings of interference by ITU-R P.452, and of the pairs of points that it can take."""

from dataclasses import dataclass, replace
from typing import Any

from ..core.declarations import Parameter, number, option, option_group
from .common import FilePath, RasterSource, require
from .equipment import AntennaOptions, ChannelOptions
from .land import Land
from .links import CLEARING, Lookup, PerLink, Radio, if_unknown, per_link
from .planning import PlanOptions

# The settings that can come from a field of one end's points, with what that field holds.
OF_TRANSMITTERS = {
    "FREQUENCY": "frequency",
    "HEIGHT_A": "antenna height",
    "GAIN_A": "gain",
    "POWER": "power",
    "DISH_A": "dish",
    "AZIMUTH_A": "azimuth",
    "ELEVATION_A": "elevation angle",
}
OF_RECEIVERS = {
    "HEIGHT_B": "antenna height",
    "GAIN_B": "gain",
    "THRESHOLD": "threshold",
    "DISH_B": "dish",
    "AZIMUTH_B": "azimuth",
    "ELEVATION_B": "elevation angle",
}


def _at_centre(key: str, label: str, unit: str, bounds: tuple[float, float]) -> Any:
    """Declare a `Lookup` field for a number, or a map that is read at the path's centre."""
    return option_group(
        Lookup(),
        value=number(
            key, label, unit, None, bounds,
            "Its value at the path's centre; if not set, the map's, else the climatology's.",
            per_link=True, advanced=True, decimals=3),
        raster=Parameter(
            f"{key}_MAP", "raster", f"Or a map of {label}",
            f"It is read at the centre of the paths that have no {key}.", unit=unit, advanced=True),
    )


@dataclass(frozen=True)
class Coupling:
    """The gains, power and losses that give the interference at B, and its tolerable level."""

    gain_a: PerLink = if_unknown(
        0, "GAIN_A", "Gain at the start", "dBi", (-60, 90),
        "Of the transmitter's antenna towards its horizon along this path, or with AZIMUTH_A of "
        "its main beam. If not set, a field such as gain_a, else 0 dBi with no verdict.")
    gain_b: PerLink = if_unknown(
        0, "GAIN_B", "Gain at the end", "dBi", (-60, 90),
        "Of the receiver's antenna towards its horizon along this path, or with AZIMUTH_B of "
        "its main beam. If not set, a field such as gain_b, else 0 dBi with no verdict.")
    power: PerLink = per_link(
        "POWER", "Transmitter power", "dBm", None, (-100, 120),
        "Within the receiver's band. It gives the level of the interference. If not set, a field "
        "such as tx_dbm.")
    threshold: PerLink = per_link(
        "THRESHOLD", "Tolerable interference", "dBm", None, (-250, 50),
        "The level that the receiver tolerates. With POWER it gives the margin and the verdict. "
        "If not set, a field such as threshold_dbm.")
    losses: PerLink = if_unknown(
        0, "LOSSES", "Losses of both ends", "dB", (0, 200),
        "The sum of feeder losses and of any rejection by filters or by polarisation. If not set, "
        "a field such as losses, else none.",
        advanced=True)


def _azimuth(end: str, place: str) -> Any:
    return per_link(
        f"AZIMUTH_{end}", f"Azimuth of the antenna at the {place}", "°", None, (-360, 360),
        "From true north. With it the antenna's pattern gives the gain along the path.",
        advanced=True)


def _elevation(end: str, place: str) -> Any:
    return if_unknown(
        0, f"ELEVATION_{end}", f"Elevation angle at the {place}", "°", (-90, 90),
        f"Of the antenna's axis above the horizontal, with AZIMUTH_{end}; if not set, level.",
        advanced=True)


@dataclass(frozen=True)
class Pointing:
    """Where the antennas are aimed, in degrees. Without an azimuth that is along the path."""

    azimuth_a: PerLink = _azimuth("A", "start")
    elevation_a: PerLink = _elevation("A", "start")
    azimuth_b: PerLink = _azimuth("B", "end")
    elevation_b: PerLink = _elevation("B", "end")


@dataclass(frozen=True)
class Air:
    """The radio climate at the centre of each path."""

    dn: Lookup = _at_centre("DN", "ΔN", "N-units/km", (0, 500))
    n0: Lookup = _at_centre("N0", "N0", "N-units", (100, 600))
    beta0: Lookup = option_group(
        Lookup(),
        value=number(
            "BETA0", "β0", "%", None, (0, 100),
            "The share of time with G under -100 in the lowest 100 m; if not set, the nearest "
            "site's, else the Recommendation's.", per_link=True, advanced=True, decimals=3),
        sites=Parameter(
            "BETA0_SITES", "points", "Or sites that measured β0",
            "Radiosonde sites, or any points with a field beta0.", advanced=True))
    pressure: PerLink = per_link(
        "PRESSURE", "Pressure of the dry air", "hPa", 1013.0, (300, 1100),
        "It sets the absorption by gases.", advanced=True)
    temperature: PerLink = per_link(
        "TEMPERATURE", "Temperature", "°C", 15.0, (-80, 60),
        "It sets the absorption by gases.", advanced=True)


@dataclass(frozen=True)
class Surface:
    """What lies on the DEM. `sea` is a GeoDataFrame of polygons."""

    sea: Any = option(Parameter(
        "SEA", "polygons", "Sea",
        "Polygons of the sea and of great lakes. If not set, the water of LAND_COVER, else the DEM "
        "at or under 0 m.",
        advanced=True))
    sea_is_outside: bool = option(Parameter(
        "SEA_OUTSIDE", "flag", "Those polygons are land",
        "The sea is then what lies outside them.", False, advanced=True))
    inland: bool = option(Parameter(
        "INLAND", "flag", "There is no sea",
        "Every path is inland, also over ground at or under 0 m.", False, advanced=True))
    clutter: PerLink = if_unknown(
        0, "CLUTTER", "Trees and buildings", "m", (0, 1000),
        "Their height wherever no map gives it. None stand at sea, or in the clearing at an end.",
        advanced=True)
    clutter_map: RasterSource | FilePath | None = option(Parameter(
        "CLUTTER_MAP", "raster", "Or a map of their heights",
        "Heights above the ground of the DEM. Classes go in LAND_COVER.", unit="m", advanced=True))
    clearing: PerLink = option(replace(CLEARING, per_link=True))
    land: Land = Land()

    def __post_init__(self) -> None:
        require(self.sea is None or not self.inland, "SEA and INLAND contradict: set only one.")
        require(self.sea is not None or not self.sea_is_outside, "SEA_OUTSIDE needs a layer, SEA.")


@dataclass(frozen=True)
class InterferenceOptions:
    """All settings of paths that run from a transmitter at A to a receiver at B."""

    percent: PerLink = per_link(
        "PERCENT", "Time", "% of the year", 20.0, (0, 100),
        "The loss is lower than the result for this share of the time: from 0.001 to 50.",
        decimals=3)
    radio: Radio = Radio()
    coupling: Coupling = Coupling()
    air: Air = Air()
    surface: Surface = Surface()
    antennas: AntennaOptions = AntennaOptions()
    pointing: Pointing = Pointing()


@dataclass(frozen=True)
class NetworkInterferenceOptions:
    """All settings of the interference among hops: those that plan them, and those between them."""

    plan: PlanOptions = PlanOptions()
    channels: ChannelOptions = ChannelOptions()
    air: Air = Air()
    surface: Surface = Surface()
