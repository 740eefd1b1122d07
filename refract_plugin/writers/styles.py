"""The styles of maps, sites and links. Ramps are colour-blind-safe, and legends carry units."""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from ..core.fields import FIELDS
from ..core.files.companions import owner_mark
from ..options.links import STANDARD_K
from .qml import VIRIDIS, Ramp, Rule, vector_style
from .qml import class_style as class_style
from .qml import raster_style as raster_style

# For sites and links: they lie over maps whose viridis ramp has another scale.
PINKS = ("#49006a", "#ae017e", "#dd3497", "#f768a1", "#fcc5c0", "#fff7f3")
ORANGE_TO_PURPLE = ("#b35806", "#f1a340", "#f7f7f7", "#998ec3", "#542788")
NO_VALUE = "#bdbdbd"
DIFFERENCE = "difference"
STATION_LABEL = 'coalesce("name", "station")'
K_LIMITS = (0.1, 1.0)  # the least and the most that k's ramp spans on each side of 4/3
BREAKS = {
    "n0": (300, 320, 340, 360, 380),
    "g": (-157, -79, -55, -45, -35),
    "r001": (20, 35, 50, 70, 100),
}


def ramp(quantity: str, low: float, high: float) -> Ramp:
    """Choose the colours for a map, and the range that they span.

    Parameters
    ----------
    quantity : str
        The map's name. The ramp of "k" is centred on 4/3, that of a difference or a departure on 0,
        and that of "share" runs from 0 to 1.
    low, high : float
        The range in which most of its values lie.

    Returns
    -------
    Ramp
        The colours and their range.

    Examples
    --------
    >>> ramp("n0", 300, 340)[:2], ramp("difference", -1, 3)[:2]
    ((300, 340), (-3, 3))
    """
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
    """Make the rules that colour a field by fixed steps, so that layers compare.

    Parameters
    ----------
    field : str
        The field to colour by.
    quantity : str
        Whose steps and unit to use: "n0", "g" or "r001".

    Returns
    -------
    list of Rule
        Six steps from the lowest, and a rule for features with no value.

    Examples
    --------
    >>> [rule.label for rule in graduated("rate", "r001")[:2]]
    ['rate below 20 mm/h', 'rate 20 to 35 mm/h']
    """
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
    return [*rules, _null_rule(field)]


def _null_rule(field: str) -> Rule:
    return Rule(f'"{field}" IS NULL', "no value: see note", NO_VALUE)


VERDICTS = [
    Rule("\"verdict\" = 'pass'", "pass", "#0072b2"),
    Rule("\"verdict\" = 'fail'", "fail", "#d55e00"),
    _null_rule("verdict"),
]


def profile_style(fields: Iterable[str]) -> str:
    """Style occultations or ascents as small points, by N0.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(graduated("n0", "n0"), fields, 1.8, hours=3)


def site_style(fields: Iterable[str]) -> str:
    """Style radiosonde stations as labelled points, by G.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(graduated("g", "g"), fields, 3.5, label=STATION_LABEL)


def surface_style(fields: Iterable[str]) -> str:
    """Style weather stations as labelled points, by N0.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(graduated("n0", "n0"), fields, 3.5, label=STATION_LABEL)


def rain_style(fields: Iterable[str]) -> str:
    """Style gauges as labelled points by R0.01, or the points of their curves by rate.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    names = list(fields)
    field = "r001" if "r001" in names else "rate"
    return vector_style(graduated(field, "r001"), names, 3.5, label='"station"')


def link_style(fields: Iterable[str]) -> str:
    """Style links by their mean G.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(graduated("g_mean", "g"), fields, 0.9, line=True)


def sample_style(fields: Iterable[str]) -> str:
    """Style the samples along links as small points, by G.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(graduated("g", "g"), fields, 1.2)


def plain_line_style(fields: Iterable[str]) -> str:
    """Style links that have no values yet, in one colour.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style([Rule("TRUE", "link", VIRIDIS[1])], fields, 0.6, line=True)


def verdict_style(fields: Iterable[str]) -> str:
    """Style hops by verdict, and label those that do not pass with the masts or margin needed.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    names = list(fields)
    if "clear_m" in names and "margin_db" not in names:
        remedy = """'masts ' || ceil("h_equal") || ' m'"""
    else:
        remedy = """'needs ' || ceil("margin_db") || ' dB'"""
    label = f"""if("verdict" = 'pass', '', {remedy})"""
    return vector_style(VERDICTS, names, 0.9, line=True, label=label)


def critical_style(fields: Iterable[str]) -> str:
    """Style critical points by their hop's verdict.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return vector_style(VERDICTS, fields, 2.4)


def residual_style(fields: Iterable[str]) -> str:
    """Style sites by the sign of the map's error, labelled with that error.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    rules = [
        Rule('"residual" < 0', "map below site", ORANGE_TO_PURPLE[0]),
        Rule('"residual" >= 0', "map above site", ORANGE_TO_PURPLE[-1]),
        _null_rule("residual"),
    ]
    return vector_style(rules, fields, 3.5, label='round("residual", 2)')


def write_style(layer: Path, style: str) -> None:
    """Save a style beside a layer's file, where QGIS finds it when the file is opened.

    Its last line names that file, since layers that differ only in their endings share the name.

    Parameters
    ----------
    layer : pathlib.Path
        The layer's file. The style gets its name, with the ending .qml.
    style : str
        The style as QML.
    """
    layer.with_suffix(".qml").write_text(style + owner_mark(layer.name), encoding="utf-8")
