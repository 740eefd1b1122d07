"""Which missions are fetched on which days, and what is said of dates and places they miss."""

from datetime import date
from typing import NamedTuple

from ..errors import RefractError
from ..monitor import Monitor
from ..options import Extent
from ..options.downloads import OccultationRequest
from ..options.missions import DEFAULT_MISSION, MISSIONS, Mission, Span, Stream, mission_named

FEW_DAYS = 31  # So many outside a mission's dates are still asked for: our table may be wrong.


class MissionDay(NamedTuple):
    """What one mission measured on one day."""

    mission: Mission
    day: date

    def __str__(self) -> str:
        return f"{self.mission.name} {self.day}"


def mission_days(request: OccultationRequest, monitor: Monitor) -> list[MissionDay]:
    """What a request asks for, by day. Raises `RefractError` if no mission has any of it."""
    if request.extent and not request.missions:
        found, remarks = _by_extent(request, request.extent)
    else:
        found, remarks = _by_name(request)
    if not found:
        raise RefractError(" ".join([*remarks, _suggest_missions(request)]))
    for remark in remarks:
        monitor.warn(remark)
    labels = dict.fromkeys(each.mission.label for each in found if each.mission.span != Span())
    if labels:
        monitor.info(f"Missions: {'; '.join(labels)}.")
    return sorted(found, key=lambda each: each.day)


def _by_extent(request: OccultationRequest, extent: Extent) -> tuple[list[MissionDay], list[str]]:
    """Every mission that measured in the extent, on the days when it did."""
    found, remarks, days, stream = [], [], request.days(), request.stream_name
    for mission in MISSIONS.values():
        if stream and not any(each.name == stream for each in mission.streams):
            continue
        mission = _limit_to_stream(mission, stream)
        covered = [MissionDay(mission, day) for day in days if mission.span.covers(day)]
        if covered and (mission.streams or request.source != "cdaac"):
            remarks += _latitude_remarks(mission, extent)
            found += covered if _reaches(mission, extent) else []
    if found and (missed := sorted(set(days) - {each.day for each in found})):
        remarks.append(f"No mission covers {len(missed)} days from {missed[0]} to {missed[-1]}.")
    return found, remarks


def _by_name(request: OccultationRequest) -> tuple[list[MissionDay], list[str]]:
    found, remarks, days = [], [], request.days()
    for name, stream in request.missions or [(DEFAULT_MISSION, request.stream_name)]:
        whole = mission_named(name)
        mission, offered = _limit_to_stream(whole, stream), [each.name for each in whole.streams]
        if stream and stream not in offered and offered and whole.span != Span():
            listed = ", ".join(dict.fromkeys(offered))
            remarks.append(f"The known streams of {whole.name} are {listed}, and not {stream}.")
        outside = [day for day in days if not mission.span.covers(day)]
        left_out = set(outside) if len(outside) > FEW_DAYS else set()
        if outside:
            remarks.append(
                f"{len(outside)} of the {len(days)} days lie outside "
                f"{'/'.join(filter(None, (mission.name, stream)))}, which runs {mission.span}. "
                f"They are {'left out' if left_out else 'asked for all the same'}."
            )
        remarks += _latitude_remarks(mission, request.extent)
        if _reaches(mission, request.extent):
            found += [MissionDay(mission, day) for day in days if day not in left_out]
    return found, remarks


def _limit_to_stream(mission: Mission, name: str) -> Mission:
    """The mission with only the stream of that name, known or not; with no name, as it is."""
    if not name:
        return mission
    if streams := tuple(each for each in mission.streams if each.name == name):
        span = Span(min(each.span.first for each in streams), max(e.span.last for e in streams))
        return mission._replace(span=span, streams=streams)
    folders = dict.fromkeys(each.folder for each in mission.streams) or [mission.name]
    return mission._replace(streams=tuple(Stream(each, name, wet_products=()) for each in folders))


def _reaches(mission: Mission, extent: Extent | None) -> bool:
    return not extent or (extent.south < mission.latitude and extent.north > -mission.latitude)


def _latitude_remarks(mission: Mission, extent: Extent | None) -> list[str]:
    if not extent or min(max(extent.north, -extent.south), 90) <= mission.latitude:
        return []
    share = "Part of the extent" if _reaches(mission, extent) else "The extent"
    return [
        f"{share} lies outside the latitudes of {mission.name}, which has profiles only within "
        f"{mission.latitude:g}° of the equator."
    ]


def _suggest_missions(request: OccultationRequest) -> str:
    days = request.days()
    labels = [
        mission.label
        for mission in MISSIONS.values()
        if _reaches(mission, request.extent) and any(map(mission.span.covers, days))
    ]
    if not labels:
        return f"No mission measured from {days[0]} to {days[-1]}."
    return f"Nothing can be fetched as asked. Missions that would fit: {'; '.join(labels)}."
