"""The styles of maps, sites and links. Ramps are colour-blind-safe, and legends carry units."""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from ..core.fields import FIELDS
from ..core.files.companions import owner_mark
from .qml import VIRIDIS, Ramp, Rule, vector_style
from .qml import class_style as class_style
from .qml import raster_style as raster_style

# For sites and links: they lie over maps whose viridis ramp has another scale.
PINKS = ("#49006a", "#ae017e", "#dd3497", "#f768a1", "#fcc5c0", "#fff7f3")
ORANGE_TO_PURPLE = ("#b35806", "#f1a340", "#f7f7f7", "#998ec3", "#542788")
NO_VALUE = "#bdbdbd"
DIFFERENCE = "difference"
STATION_LABEL = 'coalesce("name", "station")'
STANDARD_K = 4 / 3
K_LIMITS = (0.1, 1.0)  # the least and the most that k's ramp spans on each side of 4/3
BREAKS = {
    "n0": (300, 320, 340, 360, 380),
    "g": (-157, -79, -55, -45, -35),
    "r001": (20, 35, 50, 70, 100),
}


def ramp(quantity: str, low: float, high: float) -> Ramp:
    """The ramp for a map whose values mostly lie from `low` to `high`. k's is centred on 4/3."""
    if quantity == "k":
        reach = min(max(STANDARD_K - low, high - STANDARD_K, K_LIMITS[0]), K_LIMITS[1])
        return Ramp(STANDARD_K - reach, STANDARD_K + reach, ORANGE_TO_PURPLE)
    if quantity == "share":
        return Ramp(0, 1, VIRIDIS)
    if quantity == DIFFERENCE or quantity.endswith("_departure"):
        reach = max(-low, high, 1e-3)
        return Ramp(-reach, reach, ORANGE_TO_PURPLE)
    margin = 0.5 if high - low < 1e-3 else 0
    return Ramp(low - margin, high + margin, VIRIDIS)


def graduated(field: str, quantity: str) -> list[Rule]:
    """Rules that colour a field by fixed steps of a quantity, so that layers compare."""
    breaks, unit = BREAKS[quantity], FIELDS[quantity].unit
    steps = [
        (f'"{field}" < {breaks[0]}', f"below {breaks[0]}"),
        *((f'"{field}" >= {a} AND "{field}" < {b}', f"{a} to {b}") for a, b in pairwise(breaks)),
        (f'"{field}" >= {breaks[-1]}', f"{breaks[-1]} and above"),
    ]
    rules = [
        Rule(expression, f"{field} {span} {unit}", colour)
        for (expression, span), colour in zip(steps, PINKS, strict=True)
    ]
    return [*rules, _without_value(field)]


def _without_value(field: str) -> Rule:
    return Rule(f'"{field}" IS NULL', "no value: see note", NO_VALUE)


VERDICTS = [
    Rule("\"verdict\" = 'pass'", "pass", "#0072b2"),
    Rule("\"verdict\" = 'fail'", "fail", "#d55e00"),
    _without_value("verdict"),
]


def profile_style(fields: Iterable[str]) -> str:
    """A small point for each occultation or ascent, by N0."""
    return vector_style(graduated("n0", "n0"), fields, 1.8, hours=3)


def site_style(fields: Iterable[str]) -> str:
    """A labelled point for each station, by G."""
    return vector_style(graduated("g", "g"), fields, 3.5, label=STATION_LABEL)


def surface_style(fields: Iterable[str]) -> str:
    """A labelled point for each weather station, by N0."""
    return vector_style(graduated("n0", "n0"), fields, 3.5, label=STATION_LABEL)


def rain_style(fields: Iterable[str]) -> str:
    """A labelled point for each gauge, by R0.01, or for a curve by its rates."""
    names = list(fields)
    return vector_style(
        graduated("r001" if "r001" in names else "rate", "r001"), names, 3.5, label='"station"'
    )


def link_style(fields: Iterable[str]) -> str:
    """Links by their mean G."""
    return vector_style(graduated("g_mean", "g"), fields, 0.9, line=True)


def sample_style(fields: Iterable[str]) -> str:
    """Small points along links, by G."""
    return vector_style(graduated("g", "g"), fields, 1.2)


def plain_line_style(fields: Iterable[str]) -> str:
    """Links that have no values yet."""
    return vector_style([Rule("TRUE", "link", VIRIDIS[1])], fields, 0.6, line=True)


def verdict_style(fields: Iterable[str]) -> str:
    """Hops by verdict, labelled with what those need that do not pass."""
    names = list(fields)
    remedy = (
        """'masts ' || ceil("h_equal") || ' m'"""
        if "clear_m" in names and "margin_db" not in names
        else """'needs ' || ceil("margin_db") || ' dB'"""
    )
    return vector_style(
        VERDICTS, names, 0.9, line=True, label=f"""if("verdict" = 'pass', '', {remedy})"""
    )


def critical_style(fields: Iterable[str]) -> str:
    """Critical points by their hop's verdict."""
    return vector_style(VERDICTS, fields, 2.4)


def residual_style(fields: Iterable[str]) -> str:
    """Sites by the sign of the map's error, labelled with it."""
    rules = [
        Rule('"residual" < 0', "map below site", ORANGE_TO_PURPLE[0]),
        Rule('"residual" >= 0', "map above site", ORANGE_TO_PURPLE[-1]),
        _without_value("residual"),
    ]
    return vector_style(rules, fields, 3.5, label='round("residual", 2)')


def write_style(layer: Path, style: str) -> None:
    """Save the style beside a layer's file, where QGIS finds it when the file is opened.

    Its last line names that file, since layers that differ only in their endings share the name.
    """
    layer.with_suffix(".qml").write_text(style + owner_mark(layer.name), encoding="utf-8")
