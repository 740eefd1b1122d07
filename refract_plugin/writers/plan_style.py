"""The style of planned links."""

from collections.abc import Iterable

from .styles import NO_VALUE, VERDICTS, Rule, vector_style

LABEL = '"headline"'


def plan_style(fields: Iterable[str]) -> str:
    """Hops by verdict, labelled with their availability, what fails, or what they need."""
    rules = [*VERDICTS[:2], Rule('"verdict" IS NULL', "no verdict: see reason", NO_VALUE)]
    return vector_style(rules, fields, 0.9, line=True, label=LABEL)
