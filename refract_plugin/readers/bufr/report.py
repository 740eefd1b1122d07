"""One report of a BUFR message, whichever decoder has read it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats

UNDECODED = "a BUFR message that cannot be decoded"
# The elements that are read, under ecCodes's names, with their descriptors in WMO's table B.
ELEMENTS = {
    "blockNumber": (1001,),
    "stationNumber": (1002,),
    "year": (4001,),
    "month": (4002,),
    "day": (4003,),
    "hour": (4004,),
    "minute": (4005,),
    "second": (4006,),
    "latitude": (5001, 5002),
    "longitude": (6001, 6002),
    "heightOfStation": (7001,),
    "pressure": (7004,),
    "height": (7007,),
    "heightOfStationGroundAboveMeanSeaLevel": (7030,),
    "impactParameter": (7040,),
    "verticalSoundingSignificance": (8001,),
    "extendedVerticalSoundingSignificance": (8042,),
    "nonCoordinateGeopotential": (10003, 10008),
    "nonCoordinateGeopotentialHeight": (10009,),
    "airTemperature": (12001, 12101),
    "dewpointTemperature": (12003, 12103),
    "atmosphericRefractivity": (15036,),
    "radioOccultationDataQualityFlags": (33039,),
}
CALL_SIGN = "shipOrMobileLandStationIdentifier", 1011
CALENDAR = ("year", "month", "day", "hour", "minute", "second")


class Report(NamedTuple):
    """A subset of a message. It is valid only until the next one is read.

    Attributes
    ----------
    values : callable
        Gives every value of one of `ELEMENTS` in order, with NaN for the missing.
    call_sign : callable
        Gives the id of a ship or a mobile station, or an empty string.
    first_value : callable, optional
        Gives the first of an element's `values`, or NaN, where that is quicker.
    """

    values: Callable[[str], Floats]
    call_sign: Callable[[], str]
    first_value: Callable[[str], float] | None = None

    def first(self, *elements: str) -> float:
        """The first value of the first of some elements that has one; else NaN."""
        found = (value for name in elements for value in self.values(name)[:1])
        values = found if self.first_value is None else map(self.first_value, elements)
        return float(next(filter(math.isfinite, values), np.nan))

    def calendar(self) -> list[float]:
        """The report's time, from its year to its second. A missing minute or second is 0."""
        fields = [self.first(name) for name in CALENDAR]
        return [*fields[:4], *(0 if np.isnan(each) else each for each in fields[4:])]
