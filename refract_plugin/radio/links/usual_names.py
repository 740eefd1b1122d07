"""The fields that hold a link's settings under their usual names."""

import re

import pandas as pd

from ...monitor import Monitor
from ...readers.tables.headers import parse_header

A, B = "(?:a|1|tx|start)", "(?:b|2|rx|end)"
HEIGHT = "(?:height|hgt|ht)"
# A bare "antenna" or "tower" is more often a model or a number than a height.
ANTENNA = f"(?:(?:antenna|ant){HEIGHT}|anth)(?:agl)?"
TOWER = f"(?:mast|(?:mast|tower){HEIGHT})(?:agl)?"
PLAIN_HEIGHT = f"(?:(?:{HEIGHT}|h(?=.))(?:agl)?|agl(?=.))"  # after "site" it may be the ground's
SITE_MAST = "(?:antenna|tower|agl)(?:_m|_ft)?"  # enough for a warning on sites
GAIN, LOSS = "(?:antenna|ant|dish)?gain", "loss(?:es)?"
LOSS_KIND = (
    "(?:feeder|feed|cable|coax|line|waveguide|wg|branching|radome|connector|filter|misc|other)"
)
SENSITIVITY = "(?:rx|receiver|b|brx)?(?:sensitivity|sensitivit|sens)"
# What a name may have in brackets. Anything else may change its meaning, as in "Power (EIRP)".
IN_BRACKETS = "(?:[gmk]?hz|dbm|dbw|dbi|dbd|db|m?w|m|met(?:re|er)s|ft|feet|deg|hv)?(?:agl)?"


def _end_pattern(end: str, stem: str) -> str:
    return f"{stem}(?:site)?{end}(?:agl)?|(?:site)?{end}{stem}"


def _height_patterns(end: str) -> tuple[str, ...]:
    """An antenna's own height goes before that of the mast that carries it."""
    plain = f"{PLAIN_HEIGHT}{end}(?:agl)?|{end}{PLAIN_HEIGHT}"
    return _end_pattern(end, ANTENNA), plain, ANTENNA, _end_pattern(end, TOWER), TOWER, PLAIN_HEIGHT


# By parameter, patterns for a name without its unit and punctuation, from the best.
USUAL_NAMES = {
    "FREQUENCY": (
        "freq(?:uency|uenz|uence)?",
        "(?:tx|link|carrier)freq(?:uency|uenz|uence)?|freq(?:uency)?tx|carrier|[gm]hz|f[gm]hz",
    ),
    "HEIGHT_A": _height_patterns(A),
    "HEIGHT_B": _height_patterns(B),
    "POLARISATION": ("(?:tx)?(?:pol|polari[sz]ation|polari[sz]ati)",),
    "POWER": (
        "(?:tx|transmit|transmitter|output)?(?:power|pwr)(?:tx)?|ptx|txdbm|txlevel",
        _end_pattern("a", "(?:(?:tx)?power|txdbm)"),
        "(?:tx)?powerb",
    ),
    "THRESHOLD": (
        "(?:rx|receiver|rsl)?(?:threshold|thresh|thr)",
        _end_pattern("b", "(?:rx)?threshold"),
        SENSITIVITY,
        "(?:rx)?thresholda",
    ),
    "GAIN_A": (_end_pattern(A, GAIN) + "|gtx", GAIN),
    "GAIN_B": (_end_pattern(B, GAIN) + "|grx", GAIN),
    "LOSSES": (f"(?:total|system){LOSS}|losses", "loss"),
    "MARGIN": ("(?:flat)?fademargin|fademargi", "(?:link|flat)?margin"),
}
# The losses of each end and of each kind are added up.
PARTIAL_LOSSES = "|".join(
    [
        LOSS_KIND + LOSS,
        _end_pattern(f"(?:{A}|{B})", f"{LOSS_KIND}?{LOSS}"),
        f"{LOSS_KIND}(?:{A}|{B})?db",
    ]
)


def usual_fields(names: list[str], key: str) -> list[str]:
    """Those of the names that are usual for a parameter, from the best. Their order is ignored.

    >>> usual_fields(["antenna_height", "elev_a", "Mast A (ft)", "h_a_min"], "HEIGHT_A")
    ['antenna_height', 'Mast A (ft)']
    """
    found = (name for pattern in USUAL_NAMES.get(key, ()) for name in match_names(names, pattern))
    return list(dict.fromkeys(found))


def match_names(names: list[str], pattern: str) -> list[str]:
    """The names that fit a pattern, with or without their unit, in alphabetical order."""
    headers = {name: parse_header(name) for name in sorted(names)}
    return [
        name
        for name, header in headers.items()
        if "msl" not in header.qualifiers
        and all(re.fullmatch(IN_BRACKETS, each) for each in _bracket_contents(name))
        and any(
            re.fullmatch(pattern, bare)
            for bare in (header.name, re.sub(r"[\W_]", "", name.lower()))
        )
    ]


def _bracket_contents(name: str) -> list[str]:
    """What stands in each pair of brackets, in lower case and without blanks, stops or commas."""
    contents = re.findall(r"[(\[]([^)\]]*)", name.lower())
    return [re.sub(r"[\s.,]|(?<=^h)/", "", each) for each in contents]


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
