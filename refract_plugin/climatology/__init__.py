"""The built-in climatology: the usual air at any place, height and day of the year.

It is GPT2w, a fit of annual and half-yearly waves to ERA-Interim on a 1° grid. It has no
daily cycle and no surface layers. Positions are in degrees and heights in metres above sea
level. Arguments broadcast, and NaN in any of them gives NaN.
"""

from .column import Air, air, monthly_air, refractivity, usual_profiles
from .credit import CAVEAT, CREDIT, SOURCE
from .ground import Normal, ground_values, monthly_ground_values
from .seasons import day_of_year
from .uncertainty import ERROR_LENGTH_KM

__all__ = [
    "CAVEAT",
    "CREDIT",
    "ERROR_LENGTH_KM",
    "SOURCE",
    "Air",
    "Normal",
    "air",
    "day_of_year",
    "ground_values",
    "monthly_air",
    "monthly_ground_values",
    "refractivity",
    "usual_profiles",
]
