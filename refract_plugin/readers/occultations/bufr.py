"""Occultations in BUFR, as WMO's sequence 3 10 026 has them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...core.tally import Tally
from ...errors import Unusable
from ..bufr import Report, read_reports
from ..files.sources import Source
from .events import Facts, Levels, Occultation, calendar_time
from .quality import fault_in_flags

KIND = "occultations in BUFR, with observed N"


def read(source: Source, tally: Tally) -> Iterator[Occultation]:
    """The nominal occultations of a file."""
    for number, found in enumerate(read_reports(source, partial(_occultation, source.name), tally)):
        if not number:
            tally.record_kind(source.name, KIND)
        yield found


def _occultation(name: str, report: Report) -> Occultation:
    # Each level has N and then its error, under one descriptor.
    n, height = report.values("atmosphericRefractivity")[::2], report.values("height")
    flags = report.values("radioOccultationDataQualityFlags")
    if not len(flags):
        raise Unusable("a BUFR message that is no occultation", f"sequence {report.template[0]}")
    if fault := fault_in_flags(flags[0], from_top=True):
        raise Unusable(fault)
    if len(n) != len(height) or not np.isfinite(n + height).any():
        raise Unusable("no refractivity profile in the message")
    lon, lat = report.values("longitude"), report.values("latitude")
    facts = Facts(name, calendar_time(report.calendar()), lon[0], lat[0], "BUFR")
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
