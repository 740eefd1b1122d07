"""The settings of the downloads, with their defaults and checks."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

from ..core.declarations import Parameter, choice, number, option
from ..core.declarations.parameter import SuggestedText
from .common import Extent, Period, require, require_choice, require_url
from .missions import AUTO, MISSIONS, stream_labels

CDAAC_URL = "https://data.cosmic.ucar.edu/gnss-ro"
AWS_URL = "https://gnss-ro-data.s3.amazonaws.com"
GHCNH_URL = "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly"
IGRA_URL = "https://www.ncei.noaa.gov/data/integrated-global-radiosonde-archive"
WYOMING_URL = "https://weather.uwyo.edu/wsgi/sounding"
PRODUCTS = ("wetPf2", "wetPrf", "atmPrf")
SOUNDING_SOURCES = ("igra", "wyoming")
OCCULTATION_SOURCES = (AUTO, "aws", "cdaac")
RESOLUTIONS = (AUTO, "standard", "high")
MOST_CONNECTIONS = 8
RECENT_DAYS = 7
EARLIEST = date(1900, 1, 1)




def _require_name(what: str, name: str) -> None:
    is_name = re.fullmatch(r"[A-Za-z0-9][\w-]{0,39}", name, re.ASCII) is not None
    require(is_name, f"{name!r} is not a {what}.")


def _names_in(text: str) -> list[str]:
    """Split a list of names, dropping the explanations in brackets that a dialog's choices add."""
    return re.findall(r"[^,;\s]+", re.sub(r"\(.*?\)", " ", text))


@dataclass(frozen=True)
class NetworkOptions:
    """How the downloads use the network. Times are in seconds.

    Without `proxy` the system's proxy settings apply. Addresses that begin with one of `direct`
    bypass the proxy. With `offline`, terrain that is not held already raises `RefractError`.
    """

    timeout: float = option(number(
        "TIMEOUT", "Time-out", "s", 60.0, (0.1, 3600),
        "How long to wait for a server that is silent.", advanced=True))
    retries: int = option(number(
        "RETRIES", "Retries", "", 3, (0, 10),
        "How often a failed request is made again.", decimals=0, advanced=True))
    backoff: float = 1.0  # before the first retry; it doubles
    pause: float = option(number(
        "PAUSE", "Pause between requests", "s", 1.0, (0, 600),
        "Spares the public servers. Between the small files of AWS it is a twentieth.",
        decimals=2, advanced=True))
    estimate_only: bool = option(Parameter(
        "ESTIMATE_ONLY", "flag", "Only report the expected size",
        "Says how much would be fetched, and stops.", False))
    proxy: str = field(default="", repr=False)
    direct: tuple[str, ...] = ()  # beginnings of addresses
    connections: int = option(number(
        "CONNECTIONS", "Requests at once", "", 4, (1, MOST_CONNECTIONS),
        "For AWS and NOAA. CDAAC and Wyoming always get one at a time.", decimals=0,
        advanced=True))
    offline: bool = False

    def __post_init__(self) -> None:
        require(
            1 <= self.connections <= MOST_CONNECTIONS,
            f"Give from 1 to {MOST_CONNECTIONS} requests at once.",
        )
        object.__setattr__(self, "connections", round(self.connections))
        require(
            self.timeout > 0 and 0 <= self.retries <= 10,
            "Give a time-out above 0 and up to 10 retries.",
        )


@dataclass(frozen=True)
class _Request:
    period: Period = Period()

    def days(self) -> list[date]:
        """The days of the period up to today. It ends yesterday, and lasts a week, unless set."""
        last = min(self.period.end or date.today() - timedelta(1), date.today())
        first = self.period.start or last - timedelta(RECENT_DAYS - 1)
        require(first >= EARLIEST, f"The first date must not be before {EARLIEST}.")
        days = [first + timedelta(number) for number in range((last - first).days + 1)]
        days = [day for day in days if not self.period.months or day.month in self.period.months]
        require(bool(days), f"There is no past day from {first} to {last}.")
        return days


@dataclass(frozen=True)
class OccultationRequest(_Request):
    """Which missions' profiles to download, within an extent in degrees or everywhere."""

    mission: str = option(SuggestedText(
        "MISSION", "text", "Mission",
        "One or several. With auto, all that cover the extent and dates; with no extent, cosmic2.",
        AUTO, suggestions=(AUTO, *(mission.label for mission in MISSIONS.values()))))
    stream: str = option(SuggestedText(
        "STREAM", "text", "Processing stream at CDAAC",
        "Such as noaa/nrt or repro2021. With auto, the one that has each day.",
        AUTO, suggestions=(AUTO, *stream_labels())))
    product: str = option(choice(
        "PRODUCT", "Product", PRODUCTS,
        "The wet products have analysed N; atmPrf has observed N and is far larger."))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of the archive", "CDAAC, or a mirror of it.", CDAAC_URL,
        advanced=True))
    extent: Extent | None = option(Parameter(
        "EXTENT", "extent", "Extent", "The region. Without it, whole days are fetched."))
    source: str = option(choice(
        "SOURCE", "Source", OCCULTATION_SOURCES,
        "With auto, AWS Open Data for an extent, and CDAAC for all that it lacks.", advanced=True))
    aws_url: str = option(Parameter(
        "AWS_URL", "text", "Address of AWS Open Data", "Its bucket of occultations, or a mirror.",
        AWS_URL, advanced=True))

    def __post_init__(self) -> None:
        require(len(_names_in(self.stream)) <= 1, f"{self.stream!r} is not a single stream.")
        for mission, stream in [*self.missions, (AUTO, self.stream_name)]:
            _require_name("mission", mission)
            for part in stream.split("/") if stream else ():
                _require_name("stream", part)
        require_choice("product", self.product, PRODUCTS)
        require_choice("source", self.source, OCCULTATION_SOURCES)
        require_url(self.base_url)
        require_url(self.aws_url)

    @property
    def stream_name(self) -> str:
        """The stream; empty if it is to be chosen."""
        name = "".join(_names_in(self.stream)).strip("/")
        return "" if name.lower() == AUTO else name

    @property
    def missions(self) -> list[tuple[str, str]]:
        """The missions that are named, each with its stream. A name may bring its own.

        >>> OccultationRequest(mission="paz (since 2018), spire/noaa/nrt").missions
        [('paz', ''), ('spire', 'noaa/nrt')]
        """
        found, stream = [], self.stream_name
        for mission, _, own in (name.strip("/").partition("/") for name in _names_in(self.mission)):
            parts = dict.fromkeys(filter(None, f"{own}/{stream}".split("/")))
            if mission.lower() != AUTO:
                found.append((mission, "/".join(parts)))
        return list(dict.fromkeys(found))

    @property
    def uses_aws(self) -> bool:
        """Whether AWS Open Data is asked first."""
        return self.source == "aws" or (self.source == AUTO and self.extent is not None)


@dataclass(frozen=True)
class SoundingRequest(_Request):
    """Which radiosonde stations to download: by id, by an extent in degrees, or both."""

    source: str = option(choice(
        "SOURCE", "Source", SOUNDING_SOURCES, "NOAA's archive, or the University of Wyoming's."))
    stations: str = option(Parameter(
        "STATIONS", "text", "Stations", "WMO numbers or IGRA ids, such as 87576, AUM00011035."), "")
    extent: Extent | None = option(Parameter(
        "EXTENT", "extent", "And the stations in this extent",
        "Adds every station there that was active in the period."))
    hours: str = option(Parameter(
        "HOURS", "text", "Launch hours, for Wyoming", "The hours that are asked for on each day.",
        "0,12", "UTC", advanced=True))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of the source", "A mirror to use in place of the source.",
        advanced=True), "")
    list_url: str = option(Parameter(
        "LIST_URL", "text", "Address of IGRA, for Wyoming",
        "A mirror of IGRA, whose list finds the stations in an extent.", advanced=True), "")
    resolution: str = option(choice(
        "RESOLUTION", "Resolution, for Wyoming", RESOLUTIONS,
        "Standard is the coded report, and high is BUFR. With auto, that of the folder's series; "
        "for a new one, standard if the station has it.", advanced=True))

    def __post_init__(self) -> None:
        require_choice("resolution", self.resolution, RESOLUTIONS)
        require_choice("source", self.source, SOUNDING_SOURCES)
        for id in self.ids:
            _require_name("station id", id)
        for url in (self.igra_url, self.wyoming_url):
            require_url(url)
        hour = r"\s*([01]?\d|2[0-3])\s*"
        require(
            bool(re.fullmatch(f"{hour}(,{hour})*", self.hours)), "Hours are a list such as 0,12."
        )

    @property
    def ids(self) -> list[str]:
        """The stations that are named."""
        return _names_in(self.stations.upper())

    @property
    def launch_hours(self) -> list[int]:
        return sorted({int(hour) for hour in self.hours.split(",")})

    @property
    def igra_url(self) -> str:
        return ((self.base_url if self.source == "igra" else self.list_url) or IGRA_URL).rstrip("/")

    @property
    def wyoming_url(self) -> str:
        return self.base_url or WYOMING_URL


@dataclass(frozen=True)
class WeatherRequest:
    """Weather stations by id, by an extent in degrees, or both."""

    stations: str = option(Parameter(
        "STATIONS", "text", "Stations",
        "GHCNh ids, WMO numbers or ICAO codes, such as USW00094789, 13274, EGLL."), "")
    extent: Extent | None = option(Parameter(
        "EXTENT", "extent", "And the stations in this extent", "Adds every station there."))
    period: Period = Period()
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of the archive", "GHCNh, or a mirror of it.", GHCNH_URL,
        advanced=True))

    def __post_init__(self) -> None:
        for id in self.ids:
            _require_name("station id", id)
        require_url(self.base_url)

    @property
    def ids(self) -> list[str]:
        """The stations that are named."""
        return _names_in(self.stations.upper())

    def years(self) -> range:
        """List the period's years up to the current one; without a first date, the last two."""
        last = min(self.period.end or date.max, date.today()).year
        first = self.period.start.year if self.period.start else last - 1
        require(first >= EARLIEST.year, f"The first date must not be before {EARLIEST}.")
        require(first <= last, f"The year {first} has not begun.")
        return range(first, last + 1)
