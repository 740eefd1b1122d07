"""The style of planned links."""

from collections.abc import Iterable

from .qml import Rule, vector_style
from .styles import NO_VALUE, VERDICTS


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
    return vector_style(rules, fields, 0.9, line=True, label='"headline"')
