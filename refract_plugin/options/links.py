"""The settings of the link jobs, with their defaults and checks.

A per-link setting is one value, the name of a field of the lines, or a value for each line. One
that is left out comes from an earlier plan of the links or from a field with its usual name, and
only then from its `Preset`. No verdict rests on the preset frequency, heights or margin.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..core.declarations import Parameter, Preset, PresetText, choice, number, option, option_group
from .common import FilePath, RasterSource, require, require_choice
from .land import GROUND_A, GROUND_B, Land

PerLink = float | str | Sequence[Any] | None

AUTOMATIC = "field:auto"  # the same as leaving a setting out
USUAL_GHZ, USUAL_MAST = 7.0, 30.0  # at which a bare line is told what it needs
STANDARD_K = 4 / 3
EFFECTIVE = ("boithias", "harvey")
# The clearance needed at k_e, in Fresnel radii: on hops up to 30 km, and on longer ones.
RULES = {"temperate": (0.3, 0.3), "temperate, one obstacle": (0.0, 0.0), "tropical": (0.3, 0.6)}
SURFACES = ("medium ground", "wet ground", "dry ground", "fresh water", "sea")
EDITION_19 = "p530-19"
MULTIPATH_METHODS = ("auto", "quick", EDITION_19)
RAIN_METHODS = ("p530", "crane", EDITION_19)
COEFFICIENTS = ("p838", "own", "marshall-palmer", "thunderstorm", "drizzle")


@dataclass(frozen=True)
class Lookup:
    """A quantity for each link: its own value, else a map's along it, else the nearest site's.

    `sites` is a table with `lon` and `lat`, and `field` its column if not the usual one.
    """

    value: PerLink = None
    raster: RasterSource | FilePath | None = None
    sites: Any = None
    field: str = ""

    @property
    def is_set(self) -> bool:
        return any(source is not None for source in (self.value, self.raster, self.sites))


def per_link(*declaration: Any, **more: Any) -> Any:
    """Declare a dataclass field for a `number` that may vary by link."""
    return option(number(*declaration, per_link=True, **more))


def if_unknown(preset: float, key: str, label: str, unit: str, *rest: Any, **more: Any) -> Any:
    """Declare a `per_link` field that is empty in the dialog and falls back on `preset`."""
    return option(number(key, label, unit, None, *rest, per_link=True, **more), Preset(preset))


def method(*declaration: Any, **more: Any) -> Any:
    """Declare a dataclass field for a `choice` whose default yields to an earlier plan's."""
    parameter = choice(*declaration, **more)
    return option(replace(parameter, default=PresetText(parameter.default)))


CLUTTER_HELP = "Their height above the DEM, outside the clearing round each site; if not set, none."
CLEARING = number(
    "CLEARING", "Clearing round each site", "m", None, (0, 10000),
    "The radius within which no trees or buildings stand; if not set, 50 m.", advanced=True)


def lookup(key: str, label: str, unit: str, bounds: tuple[float, float], help: str) -> Any:
    """Declare a `Lookup` field, with parameters for its number, its map and its sites."""
    return option_group(
        Lookup(),
        value=number(key, label, unit, None, bounds, help, per_link=True),
        raster=Parameter(
            f"{key}_MAP", "raster", "Or a map of it",
            f"Its mean along the path serves the links that have no {key}.", unit=unit),
        sites=Parameter(
            f"{key}_SITES", "points", "Or the nearest of these sites",
            f"The site nearest to the path's centre serves the links that still have no {key}."),
        field=Parameter(
            f"{key}_FIELD", "field", f"Field of the sites for {key}",
            "Needed only for sites that Refract did not make.", parent=f"{key}_SITES",
            advanced=True),
    )


@dataclass(frozen=True)
class GradientOptions:
    """How the gradients along links are found.

    `tail` is the G at a point that is not exceeded 99.99 % of the time, in N-units/km. `monthly`
    are monthly maps of G.
    """

    tail: Lookup = lookup(
        "TAIL", "Point value of G at 99.99 %", "N-units/km", (-157, 5000),
        "The sub-refractive gradient that is not exceeded 99.99 % of the time at one place.")
    effective: str = option(choice(
        "EFFECTIVE", "Method that sets k_e", EFFECTIVE,
        "Boithias's needs only the length; Harvey's needs the point value."))
    monthly: Sequence[RasterSource | FilePath] = ()
    error_length: float = option(number(
        "ERROR_LENGTH", "Correlation length of map errors", "km", 500.0, (0.001, None),
        "The distance over which the map's errors are alike; it sets g_se.",
        decimals=0, advanced=True))

    def __post_init__(self) -> None:
        require_choice("effective gradient", self.effective, EFFECTIVE)
        require(
            self.effective != "harvey" or self.tail.is_set,
            "Harvey's method needs a point tail value.",
        )
        require(self.error_length > 0, "The correlation length must be above 0.")


@dataclass(frozen=True)
class Radio:
    """The frequency in GHz, the antennas' heights in m above the ground, and the polarisation."""

    frequency: PerLink = if_unknown(
        USUAL_GHZ, "FREQUENCY", "Frequency", "GHz", (0.03, 1000),
        "The link's carrier. If not set, a field such as freq_ghz, else 7 GHz with no verdict.",
        decimals=3)
    height_a: PerLink = if_unknown(
        USUAL_MAST, "HEIGHT_A", "Antenna at the start", "m above ground", (0, 10000),
        "The height of the antenna's centre at the first point of each line. If not set, a field "
        "such as height_a or a KML line's own, else 30 m with no verdict.")
    height_b: PerLink = if_unknown(
        USUAL_MAST, "HEIGHT_B", "Antenna at the end", "m above ground", (0, 10000),
        "The height of the antenna's centre at the last point of each line. If not set, a field "
        "such as height_b or a KML line's own, else 30 m with no verdict.")
    polarisation: PerLink = option(Parameter(
        "POLARISATION", "text", "Polarisation",
        "One of horizontal, vertical and circular, or a tilt in degrees. If not set, a field such "
        "as pol, else horizontal.", per_link=True), PresetText("horizontal"))


@dataclass(frozen=True)
class ClearanceOptions:
    """How the clearance of hops is checked.

    Without `k` and `k_e`, the lines' fields k_mean and k_e are used, and failing those 4/3 and
    Boithias's formula.
    """

    k: PerLink = per_link(
        "K", "Median k", "", None, (-1e12, None),
        "The Earth radius factor of usual air; if not set, the links' field k_mean, else 4/3.",
        decimals=4)
    k_e: PerLink = per_link(
        "K_E", "Effective k", "", None, (-1e12, None),
        "The k exceeded 99.99 % of the time; if not set, the links' field k_e, else Boithias's.",
        decimals=4)
    clutter: PerLink = if_unknown(
        0, "CLUTTER", "Trees and buildings", "m", (0, 1000), CLUTTER_HELP)
    rule: str = method(
        "RULE", "Clearance rule", list(RULES),
        "How much of the Fresnel zone has to be clear at the effective k.")
    surface: str = method(
        "SURFACE", "Reflecting surface", SURFACES,
        "Sets the coefficient of the ground reflection, except where LAND_COVER has water.",
        advanced=True)
    clearing: PerLink = option(replace(CLEARING, per_link=True))
    land: Land = Land()

    def __post_init__(self) -> None:
        require_choice("rule", self.rule, RULES)
        require_choice("surface", self.surface, SURFACES)


@dataclass(frozen=True)
class FadingOptions:
    """The margin, the target, the climate and the methods that give the outage of hops.

    `dn1` is the G of the lowest 65 m that is not exceeded 1 % of the year, in N-units/km. `rain` is
    the rate that is exceeded 0.01 % of the year, in mm/h.
    """

    margin: PerLink = if_unknown(
        35, "MARGIN", "Fade margin", "dB", (0, 300),
        "How far the unfaded signal lies above the receiver's threshold, with no obstacle. If not "
        "set, that of the power, gains and threshold, else a field such as margin, else there is "
        "no verdict.")
    availability: PerLink = per_link(
        "AVAILABILITY", "Target availability", "% of the year", Preset(99.99), (50, 100),
        "A hop passes if it is up for at least this share of the time.", decimals=5)
    dn1: Lookup = lookup(
        "DN1", "dN1, G of the lowest 65 m at 1 %", "N-units/km", (-3000, 0),
        "The gradient that sets multipath fading: a large negative number, and not ΔN.")
    rain: Lookup = lookup(
        "RAIN", "Rain rate at 0.01 %", "mm/h", (0, 500),
        "The 1-minute rate that is exceeded 0.01 % of the year.")
    roughness: PerLink = per_link(
        "ROUGHNESS", "Terrain roughness", "m", None, (0, 3000),
        "The standard deviation of heights in a 110 km box; if not set, the DEM's or ITU's.",
        advanced=True)
    ground_a: PerLink = option(GROUND_A)
    ground_b: PerLink = option(GROUND_B)
    rain_method: str = method(
        "RAIN_METHOD", "Rain method", RAIN_METHODS,
        "How a rain rate at a point becomes the attenuation of a path; p530 is edition 17.",
        advanced=True)
    coefficients: str = method(
        "COEFFICIENTS", "Rain coefficients", COEFFICIENTS,
        "ITU-R P.838's, your own, or those of a distribution of drop sizes.", advanced=True)
    rain_a: PerLink = per_link(
        "RAIN_A", "Own coefficient a", "", None, (0, 100),
        "The factor in the specific attenuation a R^b, in dB/km.", decimals=6, advanced=True)
    rain_b: PerLink = per_link(
        "RAIN_B", "Own exponent b", "", None, (0.1, 3),
        "The exponent in the specific attenuation a R^b.", decimals=4, advanced=True)
    multipath_method: str = method(
        "MULTIPATH_METHOD", "Multipath method", MULTIPATH_METHODS,
        "With auto, edition 17's detailed method is used wherever the roughness is known; p530-19 "
        "needs LOGK and DN75.", advanced=True)
    spacing: PerLink = per_link(
        "SPACING", "Space diversity: spacing", "m", None, (0, 100),
        "How far a second antenna is below the first, at each end (a second-hand method).",
        advanced=True)
    gain_difference: PerLink = per_link(
        "GAIN_DIFFERENCE", "Space diversity: gain gap", "dB", Preset(0), (0, 60),
        "The difference between the gains of the two receiving antennas.", advanced=True)
    separation: PerLink = per_link(
        "SEPARATION", "Frequency diversity", "GHz", None, (0, 100),
        "The distance between two carriers of the same traffic (a second-hand method).",
        decimals=3, advanced=True)
    logk: PerLink = per_link(
        "LOGK", "P.530-19: log K", "", None, (-12, 0),
        "The logarithm of the geoclimatic factor, about -5; if not set, ITU's installed map's.",
        decimals=3, advanced=True)
    dn75: PerLink = per_link(
        "DN75", "P.530-19: dN75", "N-units", None, (0, 300),
        "The sub-refractive parameter; if not set, ITU's installed map's.", advanced=True)

    def __post_init__(self) -> None:
        require_choice("rain method", self.rain_method, RAIN_METHODS)
        require_choice("source of coefficients", self.coefficients, COEFFICIENTS)
        require_choice("multipath method", self.multipath_method, MULTIPATH_METHODS)
        are_set = [value is not None for value in (self.rain_a, self.rain_b)]
        own = self.coefficients == "own"
        require(
            all(are_set) if own else not any(are_set),
            "The coefficients 'own' go with both a and b."
        )
