"""The fields that hold a link's settings under their usual names."""

import re

import pandas as pd

from ..monitor import Monitor
from ..readers.tables.headers import parsed_header

# A bare "antenna" or "tower" is more often a model or a number than a height.
MAST = "(?:mast|(?:antenna|ant|mast|tower)?(?:height|hgt|ht)|(?:ant)?h(?=.))(?:agl)?"
SITE_MAST = "(?:antenna|tower|agl)(?:_m|_ft)?"  # enough for a warning on sites
GAIN, LOSS = "(?:antenna|ant|dish)?gain", "loss(?:es)?"
LOSS_KIND = "(?:feeder|feed|cable|line|waveguide|branching|radome|connector|misc|other)"
A, B = "(?:a|1|tx|start)", "(?:b|2|rx|end)"


def _at(end: str, letter: str, stem: str, *first: str) -> tuple[str, ...]:
    """The names of what each end has. One of that end goes before one that could be of both."""
    return (*first, f"{stem}{end}(?:agl)?|(?:site)?{end}{stem}|{stem}site{letter}", stem)


# By parameter, patterns for a name without its unit and punctuation, from the best.
USUAL_NAMES = {
    "FREQUENCY": (
        "freq(?:uency|uenz|uence)?",
        "(?:tx|link|carrier)freq(?:uency|uenz|uence)?|carrier|[gm]hz|f[gm]hz",
    ),
    "HEIGHT_A": _at(A, "a", MAST, "heighta", "masta"),
    "HEIGHT_B": _at(B, "b", MAST, "heightb", "mastb"),
    "POLARISATION": ("pol|polari[sz]ation|polari[sz]ati",),
    "POWER": (
        "(?:tx|transmit|transmitter|output)?(?:power|pwr)(?:tx)?|ptx|txdbm|txlevel",
        "(?:tx)?powera|a(?:tx)?power|atxdbm",
    ),
    "THRESHOLD": (
        "(?:rx|receiver)?(?:threshold|thresh|thr)",
        "(?:rx|receiver)?(?:sensitivity|sensitivit|sens)",
        "(?:rx)?thresholdb|b(?:rx)?(?:threshold|sensitivity)",
    ),
    "GAIN_A": _at(A, "a", GAIN, "gaina", "gtx"),
    "GAIN_B": _at(B, "b", GAIN, "gainb", "grx"),
    "LOSSES": (f"(?:total|system)?{LOSS}",),
    "MARGIN": ("(?:flat)?fademargin|fademargi", "(?:link|flat)?margin"),
}
# Without a field of all losses, those of each end and each kind are added up.
PARTIAL_LOSSES = (
    f"{LOSS_KIND}{LOSS}|{LOSS_KIND}?{LOSS}(?:{A}|{B})|(?:{A}|{B}){LOSS_KIND}?{LOSS}"
    f"|{LOSS_KIND}(?:{A}|{B})?db"
)


def usual_fields(names: list[str], key: str) -> list[str]:
    """Those of the names that are usual for a parameter, from the best. Their order is ignored.

    >>> usual_fields(["antenna_height", "elev_a", "Mast A (ft)", "h_a_min"], "HEIGHT_A")
    ['Mast A (ft)', 'antenna_height']
    """
    found = (name for pattern in USUAL_NAMES.get(key, ()) for name in matching(names, pattern))
    return list(dict.fromkeys(found))


def matching(names: list[str], pattern: str) -> list[str]:
    """The names that fit a pattern, with or without their unit, in alphabetical order."""
    headers = {name: parsed_header(name) for name in sorted(names)}
    return [
        name
        for name, header in headers.items()
        if "msl" not in header.qualifiers
        and any(
            re.fullmatch(pattern, bare)
            for bare in (header.name, re.sub(r"[\W_]", "", name.lower()))
        )
    ]


def is_of_both_ends(name: str) -> bool:
    """Whether a name of a height or a gain does not say which end it belongs to."""
    return bool(matching([name], f"{MAST}|{GAIN}"))


def warn_of_unused_heights(sites: pd.DataFrame, height: float, monitor: Monitor) -> None:
    """Warn if sites that all get one antenna height have a field of their own heights."""
    names = list(map(str, sites))
    also = [name for name in names if re.fullmatch(SITE_MAST, name.lower())]
    for field in (*usual_fields(names, "HEIGHT_A"), *also):
        if sites[field].astype(str).str.match(r"\s*\d").any():
            monitor.warn(
                f"Every antenna is {height:g} m high. To use the field {field}, set HEIGHT_FIELD."
            )
            return
