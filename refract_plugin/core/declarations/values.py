"""The checks of a parameter's value, which are the same whoever calls the job."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from numbers import Real
from typing import Any

from ...errors import RefractError
from .parameter import Parameter


def check_value(parameter: Parameter, value: Any) -> Any:
    """The value in the type that jobs take, or the default. A bad one raises `RefractError`."""
    if value is None or (isinstance(value, str) and not value):
        if parameter.required:
            raise RefractError(f"{parameter.key} is required. {parameter.help}")
        return parameter.default
    check = CHECKS.get(parameter.kind)
    return check(parameter, value) if check else value


def parse_months(text: str) -> frozenset[int]:
    """The months in a list of numbers and ranges. A range may pass December.

    >>> sorted(parse_months("11-2, 7"))
    [1, 2, 7, 11, 12]
    """
    months: set[int] = set()
    for item in re.findall(r"[^,;\s]+", re.sub(r"\s*[-\u2013]\s*", "-", text)):
        if not re.fullmatch(r"(0?[1-9]|1[0-2])(-(0?[1-9]|1[0-2]))?", item):
            raise RefractError(f"Months are numbers from 1 to 12, as in 6-8,12, not {item!r}.")
        first, last = int(item.split("-")[0]), int(item.split("-")[-1])
        months.update((first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1))
    return frozenset(months)


def _refusal(parameter: Parameter, wanted: str, value: Any) -> RefractError:
    return RefractError(f"{parameter.key} must be {wanted}, not {value!r}.")


def _number(parameter: Parameter, value: Any) -> Any:
    if parameter.per_link and not isinstance(value, (Real, str)):
        return value  # one for each link: a bad one gets a note, and stops no other link
    try:
        number = float(value)
    except (TypeError, ValueError):
        if parameter.per_link:
            return value  # the name of a field
        raise _refusal(parameter, "a number", value) from None
    if not parameter.low <= number <= parameter.high:
        raise _refusal(parameter, f"{parameter.limits or 'finite'} {parameter.unit}".strip(), value)
    return number


def _choice(parameter: Parameter, value: Any) -> str:
    if not isinstance(value, str) or value not in parameter.choices:
        raise _refusal(parameter, parameter.limits, value)
    return value


def _flag(parameter: Parameter, value: Any) -> bool:
    if value not in (True, False):
        raise _refusal(parameter, "True or False", value)
    return bool(value)


def _date(parameter: Parameter, value: Any) -> date:
    if isinstance(value, datetime):
        return value.date()
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise _refusal(parameter, "a date as YYYY-MM-DD", value) from None


def _months(parameter: Parameter, value: Any) -> frozenset[int]:
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return parse_months(",".join(map(str, value)) if is_list else str(value))


def _text(parameter: Parameter, value: Any) -> Any:
    if parameter.per_link:
        return value
    return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)


CHECKS = {
    "number": _number,
    "choice": _choice,
    "flag": _flag,
    "date": _date,
    "months": _months,
    "text": _text,
}
