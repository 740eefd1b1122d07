"""The styles of planned hops, ranked hops and interference paths."""

from collections.abc import Iterable

from .qml import Rule, element, vector_style
from .styles import NO_VALUE, VERDICTS

MECHANISM_COLOURS = {
    "line of sight": "#f0e442",
    "diffraction": "#009e73",
    "ducting": "#cc79a7",
    "troposcatter": "#56b4e9",
}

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
