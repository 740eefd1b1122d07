"""Numbers and positions as a planner types them."""

import math
import re

from ...core.declarations import Parameter
from ...core.network.layout import Position
from ...errors import RefractError

# Between a latitude and a longitude, from the surest.
SEPARATORS = (
    r"\s*[;\t/]\s*",
    r",\s+",
    r"(?<=.[NSns])[\s,]*(?=[-+\dEWew])",
    r"\s+(?=[EWew])",
    ",",
    r"\s+",
)


def show_number(value: float | None, decimal: str = ".") -> str:
    """A value as `read_number` takes it back.

    >>> show_number(7.125, ","), show_number(None)
    ('7,125', '')
    """
    return "" if value is None else f"{value:.10g}".replace(".", decimal)


def read_number(text: str, about: Parameter, decimal: str = ".") -> float | None:
    """A number within a parameter's limits, perhaps with its unit; None for an empty text.

    Either mark may be decimal, unless it could as well group thousands in the user's language.
    """
    text = text.strip().removesuffix(about.unit).strip().replace("\u2212", "-")
    if not text:
        return None
    other = re.escape("," if decimal == "." else ".")
    if re.fullmatch(rf"[1-9]\d{{0,2}}{other}\d{{3}}", text):
        raise RefractError(f"{text} could be read in two ways. The decimal mark is '{decimal}'.")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not (math.isfinite(value) and about.low <= value <= about.high):
        wanted = f"a number {about.limits} {about.unit}".strip()
        raise RefractError(f"{about.label} must be {wanted}, and not {text}.")
    return value


def read_angle(text: str, axis: str) -> float:
    """A `lat` or a `lon` in degrees, from any form that a list of links may have."""
    from ...readers.tables.angles import parse_angle

    degrees, name = parse_angle(text, axis), {"lat": "latitude", "lon": "longitude"}[axis]
    if not abs(degrees) <= (90 if axis == "lat" else 180):
        raise RefractError(f"{text!r} is no {name}. Type degrees, as in -33.75 or 33°45'S.")
    return float(degrees)


def read_position(text: str) -> Position:
    """The longitude and latitude from a text that has the latitude first, as maps give it.

    >>> read_position("44.5, -71.25"), read_position("44°30'N 71°15'W")
    ((-71.25, 44.5), (-71.25, 44.5))
    """
    splits = (re.split(separator, text.strip()) for separator in SEPARATORS)
    parts = next((each for each in splits if len(each) == 2), None)
    # Such as 44,5, which is one number to many.
    if parts is None or re.fullmatch(r"[-+]?\d+,\d+", text.strip()):
        raise RefractError(
            f"{text!r} is no site, and no latitude and longitude such as 44.5, -71.2."
        )
    return read_angle(parts[1], "lon"), read_angle(parts[0], "lat")
