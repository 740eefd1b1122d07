"""The style of planned links."""

from collections.abc import Iterable

from .styles import NO_VALUE, VERDICTS, Rule, vector_style

# The first part of the reason says what fails. A hop that passes shows its availability.
LABEL = """CASE
WHEN "verdict" = 'pass' THEN format_number(floor("avail_pct" * 10000) / 10000, 4) || ' %'
WHEN "verdict" = 'fail' THEN regexp_replace("reason", '( [(]|;).*', '')
ELSE 'no verdict: see reason' END"""


def plan_style(fields: Iterable[str]) -> str:
    """Hops by verdict, labelled with their availability or with what fails."""
    rules = [*VERDICTS[:2], Rule('"verdict" IS NULL', "no verdict: see reason", NO_VALUE)]
    return vector_style(rules, fields, 0.9, line=True, label=" ".join(LABEL.splitlines()))
