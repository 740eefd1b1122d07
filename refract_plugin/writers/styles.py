"""QGIS layer styles as QML text. Ramps are colour-blind-safe, and legends carry units."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ..fields import FIELDS

VIRIDIS = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")
# For sites and links: they lie over maps whose viridis ramp has another scale.
PINKS = ("#49006a", "#ae017e", "#dd3497", "#f768a1", "#fcc5c0", "#fff7f3")
ORANGE_TO_PURPLE = ("#b35806", "#f1a340", "#f7f7f7", "#998ec3", "#542788")
NO_VALUE = "#bdbdbd"
OPACITY = 0.75  # of a map, so that a base map shows through
DIFFERENCE = "difference"
STATION_LABEL = 'coalesce("name", "station")'
SHOWN_DECIMALS = {  # by unit
    **dict.fromkeys(("m", "km", "dB", "dBm", "N-units", "N-units/km", "mm/h", "mm"), 2),
    "% of the year": 6,
}
STANDARD_K = 4 / 3
K_LIMITS = (0.1, 1.0)  # the least and the most that k's ramp spans on each side of 4/3
BREAKS = {
    "n0": (300, 320, 340, 360, 380),
    "g": (-157, -79, -55, -45, -35),
    "r001": (20, 35, 50, 70, 100),
}


class Ramp(NamedTuple):
    """Colours evenly spaced from `low` to `high`."""

    low: float
    high: float
    colours: Sequence[str]


class Rule(NamedTuple):
    """Features that match a QGIS expression get a colour."""

    expression: str
    label: str
    colour: str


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


def element(tag: str, *children: str, **attributes: object) -> str:
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(children)}</{tag}>\n"


def document(*children: str, **attributes: object) -> str:
    return "<!DOCTYPE qgis>\n" + element("qgis", *children, version="3.22.0", **attributes)


def raster_style(colours: Ramp, unit: str) -> str:
    """Band 1 in continuous colour."""
    low, high, stops = colours
    decimals = 0 if high - low >= 20 else 1 if high - low >= 3 else 2
    values = [low + (high - low) * step / (len(stops) - 1) for step in range(len(stops))]
    suffix = f" {unit}" if unit else ""
    items = [
        element("item", value=value, color=colour, alpha=255, label=f"{value:.{decimals}f}{suffix}")
        for value, colour in zip(values, stops, strict=True)
    ]
    legend = element("rampLegendSettings", useContinuousLegend=0, suffix=suffix)
    shader = element(
        "colorrampshader", *items, legend, colorRampType="INTERPOLATED", clip=0,
        minimumValue=low, maximumValue=high, labelPrecision=decimals,
    )  # fmt: skip
    renderer = element(
        "rasterrenderer", element("rastershader", shader), type="singlebandpseudocolor",
        band=1, opacity=OPACITY, alphaBand=-1, classificationMin=low, classificationMax=high,
    )  # fmt: skip
    return document(element("pipe", renderer))


def class_style(names: Sequence[str]) -> str:
    """Band 1 as named classes, numbered from 1."""
    colours = [VIRIDIS[-1 - n * (len(VIRIDIS) - 1) // (len(names) - 1)] for n in range(len(names))]
    entries = [
        element("paletteEntry", value=number, label=name, color=colour, alpha=255)
        for number, (name, colour) in enumerate(zip(names, colours, strict=True), 1)
    ]
    palette = element("colorPalette", *entries)
    renderer = element("rasterrenderer", palette, type="paletted", band=1, opacity=OPACITY)
    return document(element("pipe", renderer))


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


def symbol_layer(kind: str, **settings: object) -> str:
    options = [element("Option", name=k, value=v, type="QString") for k, v in settings.items()]
    return element("layer", element("Option", *options, type="Map"), **{"class": kind})


def _symbol(number: int, colour: str, size: float, line: bool) -> str:
    if line:
        layers = [
            symbol_layer("SimpleLine", line_color=ink, line_width=width, capstyle="round")
            for ink, width in (("#ffffff", size + 0.8), ("#000000", size + 0.4), (colour, size))
        ]
    else:
        layers = [
            symbol_layer(
                "SimpleMarker", name="circle", color=colour, size=size, outline_color="#000"
            )
        ]
    return element("symbol", *layers, name=number, type="line" if line else "marker", alpha=1)


def vector_style(
    rules: Sequence[Rule],
    fields: Iterable[str],
    size: float,
    line: bool = False,
    label: str = "",
    hours: int = 0,
) -> str:
    """Points or lines of `size` mm by rule, with field aliases and a label expression.

    With `hours`, the temporal controller shows each feature for that long from its `time`.
    """
    names = [name for name in fields if name in FIELDS]
    listed = [
        element("rule", filter=rule.expression, label=rule.label, symbol=n, key=f"rule{n}")
        for n, rule in enumerate(rules)
    ]
    symbols = [_symbol(n, rule.colour, size, line) for n, rule in enumerate(rules)]
    renderer = element(
        "renderer-v2", element("rules", *listed, key="root"), element("symbols", *symbols),
        type="RuleRenderer",
    )  # fmt: skip
    aliases = [element("alias", field=name, name=FIELDS[name].alias) for name in names]
    return document(
        renderer, _labels(label, line) if label else "", element("aliases", *aliases),
        _temporal(hours), _rounding(names),
        labelsEnabled=int(bool(label)), styleCategories="Symbology|Labeling|Fields|Forms|Temporal",
    )  # fmt: skip


def _rounding(names: Iterable[str]) -> str:
    """Has the attribute table show fewer digits than the file holds."""
    entries = []
    for name in names:
        decimals = SHOWN_DECIMALS.get(FIELDS[name].unit)
        if FIELDS[name].kind == "real" and decimals:
            settings = [
                element("Option", name="Precision", value=decimals, type="int"),
                element("Option", name="AllowNull", value="true", type="bool"),
            ]
            config = element("config", element("Option", *settings, type="Map"))
            entries.append(element("field", element("editWidget", config, type="Range"), name=name))
    return element("fieldConfiguration", *entries)


def _temporal(hours: int) -> str:
    return element(
        "temporal",
        enabled=int(hours > 0),
        mode=1,
        startField="time",
        fixedDuration=hours,
        durationUnit="h",
    )


def _labels(expression: str, line: bool) -> str:
    halo = element("text-buffer", bufferDraw=1, bufferSize=0.8, bufferColor="255,255,255,255")
    text = element(
        "text-style",
        halo,
        fieldName=expression,
        isExpression=1,
        fontSize=9,
        textColor="0,0,0,255",
        textOpacity=1,
        fontWeight=63,
    )
    settings = element(
        "settings",
        text,
        element(
            "placement",
            placement=2 if line else 0,
            placementFlags=10,
            dist=2,
            overrunDistance=50,
            overrunDistanceUnit="MM",
        ),
    )
    return element("labeling", settings, type="simple")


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
    """Hops by verdict, labelled with what would make a failing one pass."""
    names = list(fields)
    remedy = (
        """'masts ' || ceil("h_equal") || ' m'"""
        if "clear_m" in names and "margin_db" not in names
        else """'needs ' || ceil("margin_db") || ' dB'"""
    )
    return vector_style(
        VERDICTS, names, 0.9, line=True, label=f"""if("verdict" = 'fail', {remedy}, '')"""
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
    """Save the style beside a layer's file, where QGIS finds it when the file is opened."""
    layer.with_suffix(".qml").write_text(style, encoding="utf-8")
