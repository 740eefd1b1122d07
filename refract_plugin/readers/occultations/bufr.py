"""Occultations in BUFR, as WMO's sequence 3 10 026 has them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...core.tally import Tally
from ...errors import Unusable
from ..bufr import Report, Wanted, read_reports
from ..files.sources import Source
from .events import Facts, Levels, Occultation, calendar_time
from .quality import fault_in_flags

WANTED = Wanted("occultations", (310026, 310226))  # the second is ECMWF's own form of the first


def read(source: Source, tally: Tally) -> Iterator[Occultation]:
    """The nominal occultations of a file. Their N is observed."""
    return read_reports(source, WANTED, partial(_occultation, source.name), tally)


def _occultation(name: str, report: Report) -> Occultation:
    # Each level has N and then its error, under one descriptor.
    n, height = report.values("atmosphericRefractivity")[::2], report.values("height")
    if fault := fault_in_flags(report.first("radioOccultationDataQualityFlags"), from_top=True):
        raise Unusable(fault)
    if len(n) != len(height) or not np.isfinite(n + height).any():
        raise Unusable("no refractivity profile in the message")
    lon, lat = report.values("longitude"), report.values("latitude")
    nominal = report.first("longitude"), report.first("latitude")
    facts = Facts(name, calendar_time(report.calendar()), *nominal, "BUFR")
    # The tangent points belong to the bending angles, which may be more, or in the other order.
    impact = report.values("impactParameter")
    is_same_order = (np.nansum(np.diff(impact)) > 0) == (np.nansum(np.diff(height)) > 0)
    points = np.array([lon[1:], lat[1:]])[:, :: 1 if is_same_order else -1]
    if points.shape[1] and points.shape[1] != len(height):
        placed = points[:, np.isfinite(points).all(axis=0)]
        lowest = placed[:, :1] if np.nansum(np.diff(height)) > 0 else placed[:, -1:]
        points = np.repeat(lowest, len(height), axis=1)
    has_points = points.shape[1] == len(height)
    return Occultation(facts, Levels(height, 1, None, n, *(points if has_points else (None, None))))
