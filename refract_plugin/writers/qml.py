"""QML, the text of a QGIS layer style, from colour ramps and rules."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from html import escape
from itertools import cycle
from typing import NamedTuple

from ..core.fields import FIELDS
from ..core.files.companions import owner_mark as owner_mark  # released under this name

DUCT = "#000000"  # beyond the darkest purple of a large k
VIRIDIS = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")
OPACITY = 0.75  # of a map, so that a base map shows through
SHOWN_DECIMALS = {  # by unit
    **dict.fromkeys(("m", "km", "dB", "dBm", "N-units", "N-units/km", "mm/h", "mm"), 2),
    "% of the year": 6,
}


class Ramp(NamedTuple):
    """Colours that are evenly spaced over a range of values.

    Attributes
    ----------
    low, high : float
        The values of the first and the last colour.
    colours : sequence of str
        The colours, such as "#440154".
    """

    low: float
    high: float
    colours: Sequence[str]


class Rule(NamedTuple):
    """A colour for the features that match an expression.

    Attributes
    ----------
    expression : str
        The filter, in QGIS's expression language.
    label : str
        The text in the legend.
    colour : str
        The colour, such as "#0072b2".
    """

    expression: str
    label: str
    colour: str


def element(tag: str, *children: str, **attributes: object) -> str:
    """Build an XML element.

    Parameters
    ----------
    tag : str
        Its name.
    *children : str
        Its content, which is XML already and is not escaped.
    **attributes : object
        Its attributes, whose values are escaped.

    Returns
    -------
    str
        The element, and a line break.

    Examples
    --------
    >>> element("rule", filter="g < 0").strip()
    '<rule filter="g &lt; 0"></rule>'
    """
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(children)}</{tag}>\n"


def document(*children: str, **attributes: object) -> str:
    """Build a whole style from its elements.

    Parameters
    ----------
    *children : str
        The elements under the root.
    **attributes : object
        Further attributes of the root.

    Returns
    -------
    str
        The style as QML.
    """
    return "<!DOCTYPE qgis>\n" + element("qgis", *children, version="3.22.0", **attributes)


def ramp_stops(
    colours: Ramp, unit: str, held: tuple[float, float] | None = None
) -> list[tuple[float, str, str]]:
    """List the entries of a ramp's legend.

    Parameters
    ----------
    colours : Ramp
        The colours and their range.
    unit : str
        Follows each number; it may be empty.
    held : tuple of float, optional
        The least and the greatest value of the map. An end of the ramp that they pass is marked.

    Returns
    -------
    list of tuple
        The value, colour and label of each entry.

    Examples
    --------
    >>> [label for *_, label in ramp_stops(Ramp(0, 1, VIRIDIS[:3]), "m", held=(0.1, 7))]
    ['0.0 m', '0.5 m', '≥ 1.0 m']
    """
    low, high, stops = colours
    decimals, step = _decimals(colours), (high - low) / (len(stops) - 1)
    values = [round(low + number * step, decimals + 6) + 0.0 for number in range(len(stops))]
    labels = [f"{value:.{decimals}f} {unit}".strip() for value in values]
    least, greatest = held or (low, high)
    labels[0] = f"≤ {labels[0]}" if least < low else labels[0]
    labels[-1] = f"≥ {labels[-1]}" if greatest > high else labels[-1]
    return list(zip(values, stops, labels, strict=True))


def _decimals(colours: Ramp) -> int:
    step = (colours.high - colours.low) / (len(colours.colours) - 1)
    return max(-math.floor(math.log10(step) + 1e-6), 0) if step > 0 else 2


def raster_style(
    colours: Ramp, unit: str, held: tuple[float, float] | None = None, ducts: bool = False
) -> str:
    """Style band 1 in continuous colour.

    Parameters
    ----------
    colours : Ramp
        The colours and their range. Values beyond it take the colour of its nearer end.
    unit : str
        Follows each number in the legend; it may be empty.
    held : tuple of float, optional
        The least and the greatest value of the map. An end of the ramp that they pass is marked.
    ducts : bool, optional
        Whether values under 0 are ducting, as those of k are, and get a colour of their own.

    Returns
    -------
    str
        The style as QML.
    """
    (low, high, _), decimals = colours, _decimals(colours)
    suffix = f" {unit}" if unit else ""
    stops = list(ramp_stops(colours, unit, held))
    if ducts:
        stops = [(-0.001, DUCT, "ducting"), *([(0, stops[0][1], "0")] if low > 0 else []), *stops]
    items = [
        element("item", value=value, color=colour, alpha=255, label=label)
        for value, colour, label in stops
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
    """Style band 1 as named classes, numbered from 1.

    Parameters
    ----------
    names : sequence of str
        The names of two or more classes, in order.

    Returns
    -------
    str
        The style as QML.
    """
    colours = [VIRIDIS[-1 - n * (len(VIRIDIS) - 1) // (len(names) - 1)] for n in range(len(names))]
    return palette_style(dict(enumerate(names, 1)), colours)


def palette_style(labels: Mapping[int, str], colours: Iterable[str]) -> str:
    """Style band 1 with a colour and a label for each whole number.

    Parameters
    ----------
    labels : mapping of int to str
        The legend's text for each number.
    colours : iterable of str
        The colours in that order. They repeat if there are too few.

    Returns
    -------
    str
        The style as QML.
    """
    entries = [
        element("paletteEntry", value=number, label=label, color=colour, alpha=255)
        for (number, label), colour in zip(labels.items(), cycle(colours))
    ]
    palette = element("colorPalette", *entries)
    renderer = element("rasterrenderer", palette, type="paletted", band=1, opacity=OPACITY)
    return document(element("pipe", renderer))


def symbol_layer(kind: str, parts: str = "", **settings: object) -> str:
    """Build one layer of a symbol.

    Parameters
    ----------
    kind : str
        QGIS's class of the layer, such as "SimpleLine".
    parts : str, optional
        Further elements in it, such as a symbol of its own.
    **settings : object
        Its properties, under QGIS's names.

    Returns
    -------
    str
        The XML element.
    """
    options = [element("Option", name=k, value=v, type="QString") for k, v in settings.items()]
    return element("layer", element("Option", *options, type="Map"), parts, **{"class": kind})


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
    symbol: Callable[[int, str], str] | None = None,
) -> str:
    """Style points or lines by rule, with field aliases and labels.

    Parameters
    ----------
    rules : sequence of Rule
        Which features get which colour.
    fields : iterable of str
        The names of the layer's fields. Those that Refract knows get their aliases and rounding.
    size : float
        The diameter of a point or the width of a line, in mm.
    line : bool, optional
        Whether the features are lines, and not points.
    label : str, optional
        The QGIS expression of the labels. If it is empty, there are none.
    hours : int, optional
        How long the temporal controller shows each feature, from its `time`. With 0 the layer is
        not temporal.
    symbol : callable, optional
        Builds the symbol for a rule's number and colour, in place of a plain point or line.

    Returns
    -------
    str
        The style as QML.
    """
    names = [name for name in fields if name in FIELDS]
    listed = [
        element("rule", filter=rule.expression, label=rule.label, symbol=n, key=f"rule{n}")
        for n, rule in enumerate(rules)
    ]
    symbol = symbol or partial(_symbol, size=size, line=line)
    symbols = [symbol(n, rule.colour) for n, rule in enumerate(rules)]
    renderer = element(
        "renderer-v2", element("rules", *listed, key="root"), element("symbols", *symbols),
        type="RuleRenderer",
    )  # fmt: skip
    aliases = [element("alias", field=name, name=FIELDS[name].alias) for name in names]
    return document(
        renderer, _label_settings(label, line) if label else "", element("aliases", *aliases),
        _time_settings(hours), _field_precision(names),
        labelsEnabled=int(bool(label)), styleCategories="Symbology|Labeling|Fields|Forms|Temporal",
    )  # fmt: skip


def _field_precision(names: Iterable[str]) -> str:
    """Make the attribute table show fewer digits than the file holds."""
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


def _time_settings(hours: int) -> str:
    return element(
        "temporal",
        enabled=int(hours > 0),
        mode=1,
        startField="time",
        fixedDuration=hours,
        durationUnit="h",
    )


def _label_settings(expression: str, line: bool) -> str:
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
    placement = element(
        "placement",
        placement=2 if line else 0,
        placementFlags=10,
        dist=2,
        overrunDistance=50,
        overrunDistanceUnit="MM",
    )
    return element("labeling", element("settings", text, placement), type="simple")
