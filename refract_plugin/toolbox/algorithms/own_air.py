"""The air of the link algorithms that take k as 4/3 unless they are told otherwise."""

from dataclasses import replace

from ...core.declarations import Arguments, Parameter, parameters_of
from ...options.planning import Weather

OF_THE_AIR = [
    Parameter(
        "CLIMATOLOGY", "flag", "Without K, take the climatology's",
        "As Plan links does, in place of 4/3. A network file sets it.", False, advanced=True),
    *(replace(each, advanced=True) for each in parameters_of(Weather)),
]


def weather_of(arguments: Arguments) -> Weather:
    """The sources of k that `OF_THE_AIR` give."""
    return arguments.options(Weather, standard_air=not arguments["CLIMATOLOGY"])
