"""The settings of the link jobs, with their defaults and checks.

A per-link setting is one value, the name of a field of the lines, or a value for each line.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from . import FilePath, RasterSource, require, require_choice

PerLink = float | str | Sequence[Any] | None

EFFECTIVE = ("boithias", "harvey")
# The clearance needed at k_e, in Fresnel radii: on hops up to 30 km, and on longer ones.
RULES = {"temperate": (0.3, 0.3), "temperate, one obstacle": (0.0, 0.0), "tropical": (0.3, 0.6)}
SURFACES = ("medium ground", "wet ground", "dry ground", "fresh water", "sea")
RAIN_METHODS = ("p530", "crane")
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


@dataclass(frozen=True)
class GradientOptions:
    """`tail` is G at a point, not exceeded 99.99 % of the time. `monthly` are maps of G."""

    tail: Lookup = Lookup()
    effective: str = EFFECTIVE[0]
    monthly: Sequence[RasterSource | FilePath] = ()
    error_length: float = 500.0  # km over which a map's errors are correlated

    def __post_init__(self) -> None:
        require_choice("effective gradient", self.effective, EFFECTIVE)
        require(
            self.effective != "harvey" or self.tail.is_set,
            "Harvey's method needs a point tail value.",
        )
        require(self.error_length > 0, "The correlation length must be above 0.")


@dataclass(frozen=True)
class Radio:
    """Heights are in m above the ground, at the start and the end of each hop."""

    frequency: PerLink = 7.0  # GHz
    height_a: PerLink = 30.0
    height_b: PerLink = 30.0
    polarisation: PerLink = "horizontal"  # or vertical, circular, or a tilt in degrees


@dataclass(frozen=True)
class ClearanceOptions:
    """Without `k_e`, it is Boithias's for each hop's length."""

    k: PerLink = 4 / 3
    k_e: PerLink = None
    clutter: PerLink = 0.0  # m
    rule: str = next(iter(RULES))
    surface: str = SURFACES[0]

    def __post_init__(self) -> None:
        require_choice("rule", self.rule, RULES)
        require_choice("surface", self.surface, SURFACES)


@dataclass(frozen=True)
class FadingOptions:
    """`dn1` is G over the lowest 65 m at 1 %, and `rain` the rate exceeded 0.01 % of the year."""

    margin: PerLink = 35.0  # dB
    availability: PerLink = 99.99  # % of the year
    dn1: Lookup = Lookup()
    rain: Lookup = Lookup()
    roughness: PerLink = None  # m, the terrain's standard deviation in a 110 km box
    ground_a: PerLink = None  # m above sea level, in place of a DEM
    ground_b: PerLink = None
    rain_method: str = RAIN_METHODS[0]
    coefficients: str = COEFFICIENTS[0]
    rain_a: PerLink = None
    rain_b: PerLink = None

    def __post_init__(self) -> None:
        require_choice("rain method", self.rain_method, RAIN_METHODS)
        require_choice("source of coefficients", self.coefficients, COEFFICIENTS)
        given = [value is not None for value in (self.rain_a, self.rain_b)]
        own = self.coefficients == "own"
        require(
            all(given) if own else not any(given), "The coefficients 'own' go with both a and b."
        )
