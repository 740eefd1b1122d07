"""The styles of maps, sites and links. Ramps are colour-blind-safe, and legends carry units."""

import math
from collections.abc import Iterable, Sequence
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
K_LIMITS = (0.1, 1.0)  # the least that k's ramp spans, and the most on each side of 4/3
MOST_STEPS = 10  # between the round ticks of a ramp
BREAKS = {
    "n0": (300, 320, 340, 360, 380),
    "g": (-157, -79, -55, -45, -35),
    "r001": (20, 35, 50, 70, 100),
}


def ramp(quantity: str, low: float, high: float) -> Ramp:
    """Choose the colours for a map, one for each round tick over the range of its values.

    Parameters
    ----------
    quantity : str
        The name of the map's field, or "difference".
    low, high : float
        The range of values to show, in the quantity's unit.

    Returns
    -------
    Ramp
        Viridis for most. For k it is orange under 4/3 and purple above, and for differences and
        departures the same about 0. Only the part that the values need is used.

    Examples
    --------
    >>> ramp("n0", 302, 339)[:2], ramp("difference", -1, 3)[:2], ramp("k", 1.42, 1.68)[:2]
    ((300.0, 340.0), (-1.0, 3.0), (1.4, 1.7))
    """
    centre = None
    if quantity == "k":
        centre, (least, most) = STANDARD_K, K_LIMITS
        if low < centre + most and high > centre - most:  # near a duct, k is without bounds
            low, high = max(low, centre - most), min(high, centre + most)
        margin = max(least - (high - low), 0) / 2
        low, high = low - margin, high + margin
    elif quantity == DIFFERENCE or quantity.endswith("_departure"):
        centre, low, high = 0.0, min(low, 0), max(high, 0)
    elif quantity == "share":
        low, high = 0, 1
    ticks = round_ticks(low, high)
    first, last = ticks[0], ticks[-1]
    if centre is None:
        colours = [_blend(VIRIDIS, (tick - first) / (last - first)) for tick in ticks]
    else:
        centre = min(max(centre, first), last)
        reach = max(last - centre, centre - first)
        colours = [_blend(ORANGE_TO_PURPLE, 0.5 + (tick - centre) / reach / 2) for tick in ticks]
    return Ramp(first, last, tuple(colours))


def round_ticks(low: float, high: float) -> list[float]:
    """Return multiples of 1, 2 or 5 times a power of ten that take in a range.

    Parameters
    ----------
    low, high : float
        The range. If it has no width, it gets some.

    Returns
    -------
    list of float
        From 5 to 11 evenly spaced values.

    Examples
    --------
    >>> round_ticks(-57.3, -31)
    [-60.0, -55.0, -50.0, -45.0, -40.0, -35.0, -30.0]
    """
    if high - low <= 1e-6 * max(abs(low), abs(high), 1e-3):
        low, high = low - 0.5 - 1e-3 * abs(low), high + 0.5 + 1e-3 * abs(high)
    power = math.floor(math.log10((high - low) / MOST_STEPS))
    for factor in (1, 2, 5, 10, 20):
        step = factor * 10.0**power
        first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
        if last - first <= MOST_STEPS:
            break
    return [round(number * step, -power) for number in range(first, last + 1)]


def blend_colours(colours: Sequence[str], count: int) -> tuple[str, ...]:
    """Spread some colours evenly over another number of steps.

    Parameters
    ----------
    colours : sequence of str
        The colours as #rrggbb, in order.
    count : int
        The number of steps, from 2.

    Returns
    -------
    tuple of str
        The colour at each.
    """
    return tuple(_blend(colours, step / (count - 1)) for step in range(count))


def _blend(colours: Sequence[str], place: float) -> str:
    """Return the colour at a place from 0 to 1 along evenly spaced colours."""
    before = min(int(place * (len(colours) - 1)), len(colours) - 2)
    share = place * (len(colours) - 1) - before
    pairs = zip(*(bytes.fromhex(each[1:]) for each in colours[before : before + 2]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()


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


def pair_style(fields: Iterable[str]) -> str:
    """Style paired occultations by how their N0 compares with the sonde's.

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
        Rule('"d_n0" < -5', "N0 over 5 below the sonde's", ORANGE_TO_PURPLE[0]),
        Rule('abs("d_n0") <= 5', "N0 within 5 of the sonde's", ORANGE_TO_PURPLE[2]),
        Rule('"d_n0" > 5', "N0 over 5 above the sonde's", ORANGE_TO_PURPLE[-1]),
        _null_rule("d_n0"),
    ]
    return vector_style(rules, fields, 2.2)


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
