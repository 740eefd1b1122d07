"""The styles of planned and ranked hops, their modes and routes, and interference."""

from collections.abc import Iterable

from .qml import Rule, element, symbol_layer, vector_style
from .styles import NO_VALUE, VERDICTS

MECHANISM_COLOURS = {
    "line of sight": "#f0e442",
    "diffraction": "#009e73",
    "ducting": "#cc79a7",
    "troposcatter": "#56b4e9",
}

LEVEL_COLOURS = ("#d55e00", "#e69f00", "#0072b2")  # from bad to good
ARROW_COLOURS = ("#542788", "#998ec3", "#777777")  # unlike those of the receivers among them
LABEL = '"headline"'  # of a planned hop


def interference_style(fields: Iterable[str]) -> str:
    """Style paths by verdict, labelled with the excess, and those without one by mechanism.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    passing, failing, _ = VERDICTS
    rules = [
        passing._replace(label="pass: under the threshold"),
        failing._replace(label="fail: interferes"),
        *(
            Rule(f""""verdict" IS NULL AND "mechanism" = '{name}'""", f"no verdict: {name}", colour)
            for name, colour in MECHANISM_COLOURS.items()
        ),
        Rule('"loss_db" IS NULL', "no value: see note", NO_VALUE),
    ]
    label = """CASE WHEN "verdict" = 'fail' THEN ceil(-"spare_db") || ' dB over'
        WHEN "verdict" IS NULL THEN round("loss_db") || ' dB' END"""
    style = vector_style(rules, fields, 0.6, line=True, label=" ".join(label.split()))
    return _draw_least_on_top(style, 'coalesce("spare_db", "loss_db")')


def propagation_style(fields: Iterable[str]) -> str:
    """Style hops by how far their loss lies from that of free space, labelled with the loss.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    weak, usual, strong = LEVEL_COLOURS
    rules = [
        Rule('"loss_db" <= "fsl_db" + 3', "about as strong as in free space, or more", strong),
        Rule(
            '"loss_db" > "fsl_db" + 3 AND "loss_db" <= "fsl_db" + 20', "up to 20 dB weaker", usual
        ),
        Rule('"loss_db" > "fsl_db" + 20', "over 20 dB weaker", weak),
        Rule('"loss_db" IS NULL', "no value: see note", NO_VALUE),
    ]
    return vector_style(rules, fields, 0.6, line=True, label="""round("loss_db") || ' dB'""")


def rank_style(fields: Iterable[str]) -> str:
    """Style clear hops by verdict, labelled with their rank.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    passing, failing, undecided = VERDICTS
    rules = [
        passing._replace(label="clear, and meets the target"),
        failing._replace(label="clear, but fades too often"),
        undecided._replace(label="clear, no verdict: see reason"),
    ]
    style = vector_style(rules, fields, 0.7, line=True, label="concat('#', rank)")
    return _draw_least_on_top(style, '"rank"')


def _draw_least_on_top(style: str, expression: str) -> str:
    """Change a vector style so that it draws the features with the least value last."""
    order = element("orderby", element("orderByClause", expression, asc=0, nullsFirst=1))
    style = style.replace("<renderer-v2", '<renderer-v2 enableorderby="1"')
    return style.replace("</renderer-v2>", f"{order}</renderer-v2>")


def plan_style(fields: Iterable[str]) -> str:
    """Style hops by verdict, labelled with their availability, what fails, or what they need.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    rules = [*VERDICTS[:2], Rule('"verdict" IS NULL', "no verdict: see reason", NO_VALUE)]
    return vector_style(rules, fields, 0.9, line=True, label=LABEL)


def mode_style(fields: Iterable[str]) -> str:
    """Style the modes of hops by verdict, with the slowest on top.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    return _draw_least_on_top(vector_style(VERDICTS, fields, 0.5, line=True), '"mbps"')


def route_style(fields: Iterable[str]) -> str:
    """Style the lines between sites by the availability that they have at least.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    steps = ("< 99.9", "under 99.9"), ("< 99.99", "99.9 to 99.99"), ("<= 100", "99.99 or more")
    rules = [
        Rule(f'"avail_low" {test} AND "avail_low" >= {low}', f"{label} %", colour)
        for (test, label), low, colour in zip(steps, (0, 99.9, 99.99), LEVEL_COLOURS, strict=True)
    ]
    rules.append(Rule('"avail_low" IS NULL', "no value: see note", NO_VALUE))
    return vector_style(rules, fields, 0.4, line=True)


def receiver_style(fields: Iterable[str]) -> str:
    """Style receivers by verdict, each set off from its site towards the far end of its hop.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    passing, failing, undecided = VERDICTS
    rules = [
        passing,
        Rule(f"""{failing.expression} AND coalesce("conflict", '') = ''""", "fail", failing.colour),
        Rule(
            f"""{failing.expression} AND "conflict" <> ''""", "fail: high/low conflict", "#cc79a7"
        ),
        undecided._replace(label="no verdict: see reason"),
    ]

    def marker(number: int, colour: str) -> str:
        turned = element(
            "Option",
            element("Option", name="active", value="true", type="bool"),
            element("Option", name="field", value="az_used", type="QString"),
            element("Option", name="type", value=2, type="int"),
            name="angle", type="Map",
        )  # fmt: skip
        properties = element("Option", turned, name="properties", type="Map")
        layer = symbol_layer(
            "SimpleMarker",
            element("data_defined_properties", element("Option", properties, type="Map")),
            name=("circle", "star", "diamond", "square")[number], color=colour,
            size=4 + 2 * (number == 1),
            outline_color="#000", offset="0,-4",
        )  # fmt: skip
        return element("symbol", layer, name=number, type="marker", alpha=1)

    label = """CASE WHEN "conflict" <> '' THEN "site" || ': high/low'
        WHEN "verdict" = 'fail' THEN "site" || ': ' || round("degrad_db", 1) || ' dB by' || char(10)
        || "worst" END"""
    return vector_style(rules, fields, 4, label=" ".join(label.split()), symbol=marker)


def disturbance_style(fields: Iterable[str]) -> str:
    """Style paths as arrows from the transmitter, by what each alone costs its receiver.

    Those that cost under 0.01 dB are not drawn.

    Parameters
    ----------
    fields : iterable of str
        The names of the layer's fields, which get their aliases.

    Returns
    -------
    str
        The style as QML.
    """
    steps = (1, 1e3, "1 dB or more"), (0.1, 1, "0.1 to 1 dB"), (0.01, 0.1, "0.01 to 0.1 dB")
    rules = [
        Rule(f'"degrad_db" >= {low} AND "degrad_db" < {high:g}', f"degrades by {label}", colour)
        for (low, high, label), colour in zip(steps, ARROW_COLOURS, strict=True)
    ]

    def arrow(number: int, colour: str) -> str:
        width, aside = (0.9, 0.5, 0.2)[number], 1.5  # mm; the two directions lie side by side
        head = symbol_layer(
            "SimpleMarker", name="filled_arrowhead", color=colour, size=3 + 4 * width,
            outline_style="no",
        )  # fmt: skip
        heads = element("symbol", head, name=f"@{number}@1", type="marker", alpha=1)
        layers = [
            symbol_layer("SimpleLine", line_color=colour, line_width=width, offset=aside),
            symbol_layer("MarkerLine", heads, placement="interval", interval=25, offset=aside,
                         offset_along_line=12, rotate=1),
        ]  # fmt: skip
        return element("symbol", *layers, name=number, type="line", alpha=1)

    style = vector_style(rules, fields, 0.5, line=True, symbol=arrow)
    return _draw_least_on_top(style, '-"degrad_db"')
