"""The radios, the antennas and the channels of hops, and the interference within a network."""

from dataclasses import dataclass
from typing import Any

from ..core.declarations import Parameter, Preset, number, option
from ..core.declarations.parameter import SuggestedText
from .common import FilePath, require_choice
from .links import PerLink, if_unknown, method, per_link

ENVELOPES = ("f699", "f1245")
GENERIC_RADIOS = tuple(f"generic-{ghz}ghz-{mhz}mhz" for ghz in (11, 18, 38) for mhz in (28, 56))
STANDARD_DISHES = (0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 3.0, 3.7)  # m
DISH_LIMITS = (0.05, 10)
USUAL_MHZ, USUAL_NOISE_DB = 28.0, 5.0  # at which a receiver gets numbers, but no verdict


def _dish(end: str, place: str) -> Any:
    return per_link(
        f"DISH_{end}", f"Dish at the {place}", "m", None, DISH_LIMITS,
        f"Its diameter, which gives the gain unless GAIN_{end} is set. If not set, a field such as "
        f"dish_{end.lower()}.", decimals=2)


def _pattern(end: str, place: str) -> Any:
    return option(Parameter(
        f"PATTERN_{end}", "text", f"Pattern at the {place}",
        f"The name of a file or a model in PATTERNS. If not set, a field such as "
        f"pattern_{end.lower()}, else the only pattern there.", per_link=True, advanced=True))


@dataclass(frozen=True)
class AntennaOptions:
    """The dishes of hops in m, or their pattern files.

    With `only_by_name`, the patterns serve no hop whose fields do not name one of them.
    """

    dish_a: PerLink = _dish("A", "start")
    dish_b: PerLink = _dish("B", "end")
    patterns: FilePath | None = option(Parameter(
        "PATTERNS", "files", "Antenna patterns",
        "A file, a folder or an archive of patterns as MSI or NSMA.", advanced=True))
    pattern_a: PerLink = _pattern("A", "start")
    pattern_b: PerLink = _pattern("B", "end")
    envelope: str = method(
        "ENVELOPE", "Reference pattern", ENVELOPES,
        "For antennas without a file: ITU-R F.699's envelope of peaks, or F.1245's average.",
        advanced=True)
    only_by_name: bool = False

    def __post_init__(self) -> None:
        require_choice("reference pattern", self.envelope, ENVELOPES)


@dataclass(frozen=True)
class EquipmentOptions:
    """What hops are built of, and what they have to carry. The layers are tables of points.

    With `only_by_name`, the radios serve no hop whose fields do not name one of them. With
    `without_count`, an interference that the desk has counted into those fields is left out.
    """

    radio: PerLink = option(SuggestedText(
        "RADIO", "text", "Radio",
        "A name in RADIOS, or a generic example. Its modes give the power and the threshold. If "
        "not set, a field such as radio, else the only radio in RADIOS.",
        per_link=True, suggestions=GENERIC_RADIOS))
    radios: FilePath | None = option(Parameter(
        "RADIOS", "file", "Table of radios",
        "A CSV or a workbook with a row for each mode: radio, mode, mbps, threshold_dbm and "
        "power_dbm."))
    capacity: PerLink = per_link(
        "CAPACITY", "Capacity wanted", "Mbit/s", None, (0.001, 1e6),
        "The verdict is on carrying this for the target availability. If not set, a field such as "
        "capacity, else the radio's most robust mode.", decimals=0)
    antennas: AntennaOptions = AntennaOptions()
    frequency_b: PerLink = per_link(
        "FREQUENCY_B", "Frequency from the end", "GHz", None, (0.03, 1000),
        "The carrier on which B sends to A. If not set, a field such as freq_b, else only A sends.",
        decimals=4, advanced=True)
    degradation: PerLink = if_unknown(
        0, "DEGRADATION", "Degradation by interference", "dB", (0, 200),
        "It comes off every mode's margin. If not set, a field degrad_db, else none.",
        advanced=True)
    interference: Any = option(Parameter(
        "INTERFERENCE", "points", "Or disturbed receivers",
        "The output of Network interference, which gives each direction its degradation.",
        advanced=True))
    repeaters: Any = option(Parameter(
        "REPEATERS", "points", "Passive repeaters",
        "Points where one hop ends and the next starts, with a field dish (m, two back to back) or "
        "area (m², a plane reflector).", advanced=True))
    site_names: Any = option(Parameter(
        "SITE_NAMES", "points", "Named sites",
        "Points that name the hops' ends. If not set, fields such as site_a, else link names such "
        "as Hill-Town.", advanced=True))
    only_by_name: bool = False
    without_count: bool = False

    @property
    def takes_count(self) -> bool:
        """Whether what the desk has counted holds for this run, in which nothing replaces it."""
        return self.interference is None and not self.without_count


@dataclass(frozen=True)
class ChannelOptions:
    """The receivers of a network, and what keeps its channels apart."""

    percent: float = option(number(
        "PERCENT", "Time", "% of the year", 20.0, (0.001, 50),
        "The interference is stronger than the result for this share of the time.", decimals=3))
    bandwidth: PerLink = if_unknown(
        USUAL_MHZ, "BANDWIDTH", "Bandwidth", "MHz", (0.001, 10000),
        "The channel's width. If not set, the radio's, else a field such as bandwidth_mhz, else 28 "
        "MHz with no verdict.", decimals=2)
    noise_figure: PerLink = if_unknown(
        USUAL_NOISE_DB, "NOISE_FIGURE", "Noise figure", "dB", (0, 50),
        "If not set, the radio's, else a field such as noise_figure, else 5 dB with no verdict.")
    limit: PerLink = per_link(
        "LIMIT", "Tolerable degradation", "dB", Preset(1), (0.001, 100),
        "A receiver fails if interference raises its threshold by more.", decimals=2)
    adjacent: float = option(number(
        "ADJACENT", "Rejection of a neighbouring channel", "dB", 25.0, (0, 100),
        "It holds until the gap between two channels is twice the wider one.", advanced=True))
    xpd: float = option(number(
        "XPD", "Rejection of the crossed polarisation", "dB", 20.0, (0, 60),
        "It holds only within both main beams, unless pattern files say more.", advanced=True))
    prune: bool = option(Parameter(
        "PRUNE", "flag", "Skip pairs that cannot matter",
        "In a large network, paths are left out once an upper bound shows that all of them "
        "together would not change a receiver's sum.", True, advanced=True))
