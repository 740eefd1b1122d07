"""The styles of coverage. Its rasters let the map beneath show through."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from ..core.fields import describe_field
from .qml import OPACITY, document, element, palette_style, symbol_layer

# Masts up to each height in m. The ramp is viridis, from bright where a low antenna will do.
HEIGHTS = {2: "#fde725", 10: "#a0da39", 20: "#4ac16d", 30: "#1fa187", 50: "#277f8e", 100: "#365c8d"}
OUT_OF_REACH, OUT_OF_REACH_ALPHA = "#440154", 70
# Paul Tol's muted colours, which stay apart for the colour-blind.
SITE_COLOURS = (
    "#cc6677", "#332288", "#ddcc77", "#117733", "#88ccee", "#882255", "#44aa99", "#999933",
    "#aa4499",
)  # fmt: skip
# Neither is near a colour of the heights, over which the areas lie.
STATE_COLOURS = {"clear": "#f768a1", "lost in sub-refraction": "#b35806"}


def height_style() -> str:
    """Style antenna heights in fixed classes, so that maps compare. Deep shadow is faint.

    Returns
    -------
    str
        The style as QML.
    """
    tops = list(HEIGHTS)
    labels = [f"up to {tops[0]} m", *(f"{low} to {high} m" for low, high in pairwise(tops))]
    items = [
        element("item", value=top, color=HEIGHTS[top], alpha=255, label=label)
        for top, label in zip(tops, labels, strict=True)
    ]
    over = f"over {tops[-1]} m"
    above = element("item", value="inf", color=OUT_OF_REACH, alpha=OUT_OF_REACH_ALPHA, label=over)
    shader = element("colorrampshader", *items, above, colorRampType="DISCRETE", clip=0)
    renderer = element(
        "rasterrenderer", element("rastershader", shader), type="singlebandpseudocolor",
        band=1, opacity=OPACITY, alphaBand=-1, classificationMin=0, classificationMax=tops[-1],
    )  # fmt: skip
    return document(element("pipe", renderer))


def best_site_style(names: Mapping[int, str]) -> str:
    """Style a map of the best site, with a colour for each site's number.

    Parameters
    ----------
    names : mapping of int to str
        The legend's name for each number.

    Returns
    -------
    str
        The style as QML.
    """
    return palette_style(names, SITE_COLOURS)


def area_style(fields: Iterable[str]) -> str:
    """Style covered areas by their state, without outlines, which would hide the many small ones.

    They are opaque, since a blend with the heights beneath would be another colour of that legend.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    rules, symbols = [], []
    for n, (state, colour) in enumerate(STATE_COLOURS.items()):
        test = f"\"coverage\" = '{state}'"
        rules.append(element("rule", filter=test, label=state, symbol=n, key=f"rule{n}"))
        fill = symbol_layer("SimpleFill", color=colour, outline_style="no")
        symbols.append(element("symbol", fill, name=n, type="fill", alpha=1))
    renderer = element(
        "renderer-v2", element("rules", *rules, key="root"), element("symbols", *symbols),
        type="RuleRenderer",
    )  # fmt: skip
    aliases = [element("alias", field=name, name=describe_field(name).alias) for name in fields]
    return document(renderer, element("aliases", *aliases), styleCategories="Symbology|Fields")
