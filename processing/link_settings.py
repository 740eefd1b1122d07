"""The parameters of the link algorithms. A number with a data-defined button may vary by link."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..fields import RAIN_PERCENTS
from ..options.links import (
    COEFFICIENTS,
    RAIN_METHODS,
    RULES,
    SURFACES,
    ClearanceOptions,
    FadingOptions,
    Lookup,
    Radio,
)
from . import parameters as p
from .compat import advanced
from .inputs import Inputs
from .links import Links

LINKS_HELP = """
    Links are lines, or a table with the fields lon_a, lat_a, lon_b and lat_b in degrees. A setting
    with a data-defined button can come from a field. A faulty link keeps its row, with a note.
"""
SITE_FIELDS = ("g65_p01", "g80_p01", "g80_p9999", *RAIN_PERCENTS, "integ_min", "years", "note")


def links_parameter() -> Any:
    return p.links("INPUT", "Links")


def number(name: str, label: str, default: Any, low: float, high: float, decimals: int = 1) -> Any:
    """A number that may vary by link."""
    return p.per_feature(p.number(name, label, default, low, high, decimals))


def lookup_parameters(name: str, label: str, unit: str, low: float, high: float) -> list[Any]:
    """A quantity as a number or a field, from a map, or from the nearest site."""
    return [
        number(name, f"{label} ({unit})", None, low, high),
        p.raster(f"{name}_MAP", f"Or a map of it ({unit})"),
        p.features(f"{name}_SITES", "Or the nearest of these sites", p.POINTS, optional=True),
        advanced(
            p.field(
                f"{name}_FIELD",
                f"Field of those sites, if not Refract's: {label}",
                f"{name}_SITES",
                True,
            )
        ),
    ]


def lookup(given: Inputs, links: Links, name: str) -> Callable[[], Lookup]:
    """What gives the lookup when it is called on the worker thread."""
    field = given.text(f"{name}_FIELD")
    found = Lookup(links.setting(name), given.raster(f"{name}_MAP"), field=field)
    sites = given.point_table(f"{name}_SITES", (*SITE_FIELDS, field))
    return lambda: replace(found, sites=sites())


def radio_parameters() -> list[Any]:
    return [
        number("FREQUENCY", "Frequency (GHz)", Radio.frequency, 0.03, 1000, 3),
        number("HEIGHT_A", "Antenna at the start (m above ground)", Radio.height_a, 0, 10000),
        number("HEIGHT_B", "Antenna at the end (m above ground)", Radio.height_b, 0, 10000),
        p.per_feature(
            p.text(
                "POLARISATION",
                "Polarisation (horizontal, vertical, circular or a tilt in °)",
                str(Radio.polarisation),
            )
        ),
    ]


def radio(links: Links) -> Radio:
    return Radio(*map(links.setting, ("FREQUENCY", "HEIGHT_A", "HEIGHT_B", "POLARISATION")))


def clearance_parameters() -> list[Any]:
    return [
        number("K", "Median k", ClearanceOptions.k, -1e12, 1e12, 4),
        number("K_E", "Effective k (else Boithias's for each hop)", None, -1e12, 1e12, 4),
        p.choice("RULE", "Clearance rule", list(RULES)),
        number("CLUTTER", "Trees and buildings (m)", ClearanceOptions.clutter, 0, 1000),
        advanced(p.choice("SURFACE", "Reflecting surface", SURFACES)),
    ]


def clearance_options(given: Inputs, links: Links) -> ClearanceOptions:
    k, k_e, clutter = map(links.setting, ("K", "K_E", "CLUTTER"))
    return ClearanceOptions(k, k_e, clutter, given.choice("RULE"), given.choice("SURFACE"))


def fading_parameters() -> list[Any]:
    return [
        number("MARGIN", "Fade margin (dB)", FadingOptions.margin, 0, 300),
        number(
            "AVAILABILITY",
            "Target availability (% of the year)",
            FadingOptions.availability,
            50,
            100,
            5,
        ),
        *lookup_parameters("DN1", "dN1, G of the lowest 65 m at 1 %", "N-units/km", -3000, 0),
        *lookup_parameters("RAIN", "Rain rate exceeded 0.01 % of the year", "mm/h", 0, 500),
        advanced(
            number("ROUGHNESS", "Terrain roughness (m; else the quick method)", None, 0, 3000)
        ),
        advanced(number("GROUND_A", "Ground at the start (m; else the DEM)", None, -450, 9000)),
        advanced(number("GROUND_B", "Ground at the end (m; else the DEM)", None, -450, 9000)),
        advanced(p.choice("RAIN_METHOD", "Rain method", RAIN_METHODS)),
        advanced(p.choice("COEFFICIENTS", "Rain coefficients", COEFFICIENTS)),
        advanced(number("RAIN_A", "Own coefficient a, of a R^b in dB/km", None, 0, 100, 6)),
        advanced(number("RAIN_B", "Own exponent b", None, 0.1, 3, 4)),
    ]


def fading_options(given: Inputs, links: Links) -> Callable[[], FadingOptions]:
    """What gives the options when it is called on the worker thread."""
    names = ("margin", "availability", "roughness", "ground_a", "ground_b", "rain_a", "rain_b")
    options = FadingOptions(
        **{name: links.setting(name.upper()) for name in names},
        rain_method=given.choice("RAIN_METHOD"),
        coefficients=given.choice("COEFFICIENTS"),
    )
    dn1, rain = lookup(given, links, "DN1"), lookup(given, links, "RAIN")
    return lambda: replace(options, dn1=dn1(), rain=rain())
