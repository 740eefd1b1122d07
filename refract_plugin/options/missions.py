"""The occultation missions: when and where each measured, and its streams at CDAAC."""

from datetime import date, datetime
from typing import NamedTuple

AUTO = "auto"
DEFAULT_MISSION, DEFAULT_STREAM = "cosmic2", "nrt"
WET_PRODUCTS = ("wetPf2", "wetPrf")


class Span(NamedTuple):
    """Days from `first` to `last`, both included."""

    first: date = date.min
    last: date = date.max

    def covers(self, day: date) -> bool:
        """Tell whether a day lies in the span."""
        return self.first <= day <= self.last

    @property
    def years(self) -> str:
        """The span's years as text, such as "2006-2020" or "since 2019"."""
        open_ended = self.last == date.max
        return f"since {self.first.year}" if open_ended else f"{self.first.year}-{self.last.year}"

    def __str__(self) -> str:
        return f"from {self.first}" + ("" if self.last == date.max else f" to {self.last}")


class Stream(NamedTuple):
    """One processing of a mission, which lies at CDAAC under `folder`/`name`."""

    folder: str
    name: str
    span: Span = Span()
    wet_products: tuple[str, ...] = ("wetPf2",)


class Mission(NamedTuple):
    """A satellite or a constellation.

    Attributes
    ----------
    name : str
        Its name at AWS Open Data and CDAAC.
    span : Span
        The days on which it measured.
    streams : tuple of Stream
        Its streams at CDAAC, the preferred first. A mission with none is fetched only from AWS.
    latitude : float
        How far from the equator its profiles reach, in degrees.
    family : str
        For one satellite of several, the mission in whose index AWS lists it.
    """

    name: str
    span: Span = Span()
    streams: tuple[Stream, ...] = ()
    latitude: float = 90
    family: str = ""

    @property
    def label(self) -> str:
        """Its name, with its years and any limit of latitude."""
        limit = f", within {self.latitude:g}° of the equator" if self.latitude < 90 else ""
        return f"{self.name} ({self.span.years}{limit})"


def _span(first: str, last: str = "") -> Span:
    """Parse a span from days written as CDAAC does, such as 2019-274; no `last` leaves it open."""
    return Span(*(datetime.strptime(day, "%Y-%j").date() for day in (first, last) if day))


def _mission(name: str, *streams: tuple, latitude: float = 90) -> Mission:
    """Build a mission that lasts from the first day of its streams to their last."""
    made = tuple(Stream(name, *stream) for stream in streams)
    span = Span(min(each.span.first for each in made), max(each.span.last for each in made))
    return Mission(name, span, made, latitude)


_METOP = (
    Stream("metopa", "postProc", _span("2016-001", "2021-331"), WET_PRODUCTS),
    Stream("metopb", "postProc", _span("2016-001"), WET_PRODUCTS),
    Stream("metopc", "postProc", _span("2019-195"), WET_PRODUCTS),
)
MISSIONS = {
    mission.name: mission
    for mission in (
        _mission("cosmic2", ("nrt", _span("2019-274")), latitude=45),
        _mission("spire", ("noaa/nrt", _span("2020-350"))),
        _mission("planetiq", ("noaa/nrt", _span("2023-095"))),
        _mission("geoopt", ("noaa/nrt", _span("2020-350", "2022-294"), WET_PRODUCTS)),
        Mission("metop", _span("2006-300"), _METOP),
        _mission("paz", ("nrt", _span("2023-001")), ("postProc", _span("2018-130"))),
        _mission("kompsat5", ("nrt", _span("2022-200")), ("postProc", _span("2015-022"))),
        _mission(
            "cosmic1",
            ("repro2021", _span("2006-120", "2019-344")),
            ("repro2013", _span("2006-120", "2014-120"), ("wetPrf",)),
            ("postProc", _span("2014-121", "2020-116"), ("wetPrf",)),
        ),
        _mission("champ", ("repro2016", _span("2001-139", "2008-279"))),
        _mission("grace", ("postProc", _span("2007-059", "2017-334"), ("wetPrf",))),
        # The dates are from CDAAC's lists. SAC-C also measured in 2001, before those begin.
        Mission("tsx", _span("2008-041")),
        Mission("tdx", _span("2016-001")),
        Mission("cnofs", _span("2010-060", "2015-193")),
        Mission("sacc", _span("2001-001", "2013-226")),
        Mission("gpsmet", _span("1995-111", "1997-047")),
    )
}


def mission_named(name: str) -> Mission:
    """Look up a mission, or one satellite such as metopb. An unknown one has no limit of dates."""
    if name.lower() in MISSIONS:
        return MISSIONS[name.lower()]
    for family in MISSIONS.values():
        if own := tuple(each for each in family.streams if each.folder == name.lower()):
            # The first satellite is as old as the mission, which may be older than its streams.
            first = family.span.first if own[0] is family.streams[0] else own[0].span.first
            return Mission(own[0].folder, Span(first, own[0].span.last), own, family=family.name)
    return Mission(name, streams=(Stream(name, DEFAULT_STREAM, wet_products=()),))


def stream_labels() -> list[str]:
    """Each stream's name, with the missions that have it and their years there.

    >>> stream_labels()[-1]
    'repro2016 (champ 2001-2008)'
    """
    uses: dict[str, list[str]] = {}
    for stream in (stream for mission in MISSIONS.values() for stream in mission.streams):
        uses.setdefault(stream.name, []).append(f"{stream.folder} {stream.span.years}")
    return [f"{name} ({', '.join(missions)})" for name, missions in uses.items()]
