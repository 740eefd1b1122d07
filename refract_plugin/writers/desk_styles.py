"""The styles of a network's layers on the planner's desk."""

from collections.abc import Iterable

from .qml import Rule, element, symbol_layer, vector_style
from .styles import VERDICTS

PLANNING = "planning"  # the verdict of a hop that has no current one
SIGNS = dict(zip(("pass", "fail", "no verdict", PLANNING), "\u2713\u2717?\u2026", strict=True))
COLOURS = dict(
    zip(SIGNS, (*(rule.colour for rule in VERDICTS[:2]), "#555555", "#999999"), strict=True)
)
DASHES = ("solid", "dash", "dot", "solid")


def live_verdict_style(fields: Iterable[str]) -> str:
    """Style hops by their current verdict, which a dash and a sign tell as well as the colour.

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
        Rule(f"""coalesce("verdict", 'no verdict') = '{name}'""", f"{sign} {name}", COLOURS[name])
        for name, sign in SIGNS.items()
    ]

    def line(number: int, colour: str) -> str:
        width = 0.3 if rules[number].label.endswith(PLANNING) else 0.9
        layer = symbol_layer(
            "SimpleLine", line_color=colour, line_width=width, line_style=DASHES[number],
            capstyle="flat",
        )  # fmt: skip
        return element("symbol", layer, name=number, type="line", alpha=1)

    signs = " ".join(f"WHEN \"verdict\" = '{name}' THEN '{sign} '" for name, sign in SIGNS.items())
    label = f"""concat(CASE {signs} ELSE '? ' END, "headline")"""
    style = vector_style(rules, fields, 0.9, line=True, label=label, symbol=line)
    # A verdict goes before a site's name, and lies level so that it fits on a short hop.
    return style.replace('<placement placement="2"', '<placement priority="10" placement="4"')


def network_hop_style() -> str:
    """Style a network's hops as the casing of their verdicts, which shows the selection.

    Returns
    -------
    str
        The style as QML.
    """

    def casing(number: int, colour: str) -> str:
        layers = [
            symbol_layer("SimpleLine", line_color=ink, line_width=width, capstyle="round")
            for ink, width in (("#444444", 2.1), (colour, 1.8))
        ]
        return element("symbol", *layers, name=number, type="line", alpha=1)

    return vector_style([Rule("", "hop", "#ffffff")], (), 1.8, line=True, symbol=casing)


def network_site_style() -> str:
    """Style a network's sites with their names, and the passive ones as squares.

    Returns
    -------
    str
        The style as QML.
    """
    size = 'coalesce("passive_dish", 0) + coalesce("passive_area", 0)'
    rules = [Rule(f"{size} = 0", "site", "#222222"), Rule(f"{size} <> 0", "passive", "#f0e442")]

    def marker(number: int, colour: str) -> str:
        layer = symbol_layer(
            "SimpleMarker", name=("circle", "square")[number], color=colour, size=3.2,
            outline_color=("#ffffff", "#000000")[number], outline_width=0.4,
        )  # fmt: skip
        return element("symbol", layer, name=number, type="marker", alpha=1)

    return vector_style(rules, (), 3.2, label='"name"', symbol=marker)
