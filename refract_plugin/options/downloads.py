"""The settings of the downloads, with their defaults and checks."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta

from ..declaring import Parameter, choice, number, option
from .common import Extent, Period, require, require_choice

CDAAC_URL = "https://data.cosmic.ucar.edu/gnss-ro"
IGRA_URL = "https://www.ncei.noaa.gov/data/integrated-global-radiosonde-archive"
WYOMING_URL = "https://weather.uwyo.edu/wsgi/sounding"
PRODUCTS = ("wetPf2", "wetPrf", "atmPrf")
SOUNDING_SOURCES = ("igra", "wyoming")
RECENT_DAYS = 7
EARLIEST = date(1900, 1, 1)


def _require_url(url: str) -> None:
    require(
        bool(re.fullmatch(r"https?://[!-~]+", url)), f"{url!r} is not an http or https address."
    )


def _require_name(what: str, name: str) -> None:
    require(
        bool(re.fullmatch(r"[A-Za-z0-9][\w-]{0,39}", name, re.ASCII)), f"{name!r} is not a {what}."
    )


@dataclass(frozen=True)
class NetworkOptions:
    """Times are in seconds. Without `proxy` the system's settings apply, except to `direct`."""

    timeout: float = option(number(
        "TIMEOUT", "Time-out", "s", 60.0, (0.1, 3600),
        "How long to wait for a server that is silent.", advanced=True))
    retries: int = option(number(
        "RETRIES", "Retries", "", 3, (0, 10),
        "How often a failed request is made again.", decimals=0, advanced=True))
    backoff: float = 1.0  # before the first retry; it doubles
    pause: float = option(number(
        "PAUSE", "Pause between requests", "s", 1.0, (0, 600),
        "Spares the servers, which are a public service.", decimals=2, advanced=True))
    estimate_only: bool = option(Parameter(
        "ESTIMATE_ONLY", "flag", "Only report the expected size",
        "Says how much would be fetched, and stops.", False))
    proxy: str = field(default="", repr=False)
    direct: tuple[str, ...] = ()  # beginnings of addresses

    def __post_init__(self) -> None:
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
    """One product of one mission's processing stream."""

    mission: str = option(Parameter(
        "MISSION", "text", "Mission", "The satellites, by their name at CDAAC.", "cosmic2"))
    stream: str = option(Parameter(
        "STREAM", "text", "Processing stream",
        "The mission's processing, such as nrt or repro2021.", "nrt"))
    product: str = option(choice(
        "PRODUCT", "Product", PRODUCTS,
        "The wet products have analysed N; atmPrf has observed N and is far larger."))
    base_url: str = option(Parameter(
        "BASE_URL", "text", "Address of the archive", "CDAAC, or a mirror of it.", CDAAC_URL,
        advanced=True))

    def __post_init__(self) -> None:
        _require_name("mission", self.mission)
        _require_name("stream", self.stream)
        require_choice("product", self.product, PRODUCTS)
        _require_url(self.base_url)


@dataclass(frozen=True)
class SoundingRequest(_Request):
    """Stations by id, by an extent in degrees, or both."""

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

    def __post_init__(self) -> None:
        require_choice("source", self.source, SOUNDING_SOURCES)
        for id in self.ids:
            _require_name("station id", id)
        for url in (self.igra_url, self.wyoming_url):
            _require_url(url)
        hour = r"\s*([01]?\d|2[0-3])\s*"
        require(
            bool(re.fullmatch(f"{hour}(,{hour})*", self.hours)), "Hours are a list such as 0,12."
        )

    @property
    def ids(self) -> list[str]:
        return re.findall(r"[^,;\s]+", self.stations.upper())

    @property
    def launch_hours(self) -> list[int]:
        return sorted({int(hour) for hour in self.hours.split(",")})

    @property
    def igra_url(self) -> str:
        return ((self.base_url if self.source == "igra" else self.list_url) or IGRA_URL).rstrip("/")

    @property
    def wyoming_url(self) -> str:
        return self.base_url or WYOMING_URL
