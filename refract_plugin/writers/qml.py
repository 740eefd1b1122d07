"""QML, the text of a QGIS layer style, from colour ramps and rules."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from ..core.fields import FIELDS
from ..core.files.companions import owner_mark as owner_mark  # released under this name

VIRIDIS = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")
OPACITY = 0.75  # of a map, so that a base map shows through
SHOWN_DECIMALS = {  # by unit
    **dict.fromkeys(("m", "km", "dB", "dBm", "N-units", "N-units/km", "mm/h", "mm"), 2),
    "% of the year": 6,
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


def element(tag: str, *children: str, **attributes: object) -> str:
    """An XML element around children that are XML already."""
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(children)}</{tag}>\n"


def document(*children: str, **attributes: object) -> str:
    """A whole style."""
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


def symbol_layer(kind: str, **settings: object) -> str:
    """One layer of a symbol, such as a SimpleLine."""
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
