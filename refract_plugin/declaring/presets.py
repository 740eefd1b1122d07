"""Defaults that a job can tell from the same value given on purpose."""

from typing import Any


class Preset(float):
    """A number that stands in because none was given. It behaves as the plain number does.

    >>> Preset(7) == 7, is_unset(Preset(7)), is_unset(7.0)
    (True, True, False)
    """


class PresetText(str):
    """The same for a word."""


def is_unset(value: Any) -> bool:
    """Whether a setting was left out."""
    return value is None or isinstance(value, Preset | PresetText)


def plain(value: Any) -> Any:
    """A value in a type that Qt knows."""
    if isinstance(value, Preset):
        return float(value)
    return "".join(value) if isinstance(value, PresetText) else value
