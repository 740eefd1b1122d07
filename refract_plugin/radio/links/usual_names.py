"""The fields that hold a link's settings under their usual names."""

import re
from functools import lru_cache

from ...readers.tables.ends import END_ROLES, PLAIN_ENDS, end_labels
from ...readers.tables.headers import Header, parse_header

A, B = (f"(?:{'|'.join(marks)})" for marks in PLAIN_ENDS)
SITE = "(?:site|point|station|end)"
HEIGHT = "(?:height|hgt|ht)"
# A bare "antenna" or "tower" is more often a model or a number than a height.
ANTENNA = f"(?:(?:antenna|ant){HEIGHT}|anth)(?:agl)?"
TOWER = f"(?:mast|(?:mast|tower){HEIGHT})(?:agl)?"
PLAIN_HEIGHT = f"(?:(?:{HEIGHT}|h(?=.))(?:agl)?|agl(?=.))"  # after "site" it may be the ground's
GAIN, LOSS = "(?:antenna|ant|dish)?gain", "loss(?:es)?"
LOSS_KIND = (
    "(?:feeder|feed|cable|coax|line|waveguide|wg|branching|radome|connector|filter|misc|other)"
)
SENSITIVITY = "(?:rx|receiver|b|brx)?(?:sensitivity|sensitivit|sens)"
DISH = "(?:dish(?:size|dia|diam|diameter)?|(?:antenna|ant)?(?:diameter|diam|dia)|antennasize)"
PATTERN = "(?:(?:antenna|ant)?pattern|(?:antenna|ant)(?:model|type|file))"
BEAMWIDTH = "(?:beamwidth|hpbw)"
TILT = "(?:pol|polari[sz]ation|polari[sz]ati)"
FREQUENCY = "freq(?:uency|uenz|uence)?"
OF_EACH_END = (
    f"{ANTENNA}|{TOWER}|{HEIGHT}?(?:agl)?|{GAIN}|{SITE}?(?:name|id|code)?|{DISH}|{PATTERN}"
)
# What a name may have in brackets. Anything else may change its meaning, as in "Power (EIRP)".
IN_BRACKETS = (
    "(?:[gmk]?hz|dbm|dbw|dbi|dbd|db|m?w|c?m|met(?:re|er)s|ft|feet|deg|hv|[gmk]b(?:ps|it/s))?"
    "(?:agl)?"
)


def _end_pattern(end: str, stem: str) -> str:
    return f"{stem}{SITE}?{end}(?:agl)?|{SITE}?{end}{SITE}?{stem}"


def _height_patterns(end: str) -> tuple[str, ...]:
    """An antenna's own height goes before that of the mast that carries it."""
    plain = f"{PLAIN_HEIGHT}{end}(?:agl)?|{end}{PLAIN_HEIGHT}|{SITE}{end}{HEIGHT}?agl"
    return _end_pattern(end, ANTENNA), plain, ANTENNA, _end_pattern(end, TOWER), TOWER, PLAIN_HEIGHT


def _name_patterns(end: str) -> tuple[str, ...]:
    name, code = _end_pattern(end, f"{SITE}?name"), _end_pattern(end, f"{SITE}?(?:id|code)")
    return f"site{end}", name, f"{SITE}{end}|{end}{SITE}", code, f"(?!.$|[rt]x){end}"


# By parameter, patterns for a name without its unit and punctuation, from the best.
USUAL_NAMES = {
    "FREQUENCY": (
        FREQUENCY,
        f"(?:tx|link|carrier){FREQUENCY}|freq(?:uency)?tx|carrier|[gm]hz|f[gm]hz",
        f"(?:tx)?{FREQUENCY}(?:a|ab|go)|(?:site)?a(?:tx)?{FREQUENCY}",
    ),
    "FREQUENCY_B": (
        f"(?:tx)?{FREQUENCY}(?:b|ba|return)|(?:site)?b(?:tx)?{FREQUENCY}|return{FREQUENCY}",
        f"rx{FREQUENCY}|{FREQUENCY}rx",
    ),
    "HEIGHT_A": _height_patterns(A),
    "HEIGHT_B": _height_patterns(B),
    # A site's bare "height" is as often that of its ground.
    "HEIGHT": (ANTENNA, f"(?:{HEIGHT}|h)?agl", TOWER),
    "SITE_A": _name_patterns(A),
    "SITE_B": _name_patterns(B),
    "POLARISATION": (f"(?:tx)?{TILT}", _end_pattern("a", TILT), _end_pattern("b", TILT)),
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
    "DISH_A": (_end_pattern(A, DISH), DISH),
    "DISH_B": (_end_pattern(B, DISH), DISH),
    "PATTERN_A": (_end_pattern(A, PATTERN), PATTERN),
    "PATTERN_B": (_end_pattern(B, PATTERN), PATTERN),
    "BEAMWIDTH": (_end_pattern(A, BEAMWIDTH), BEAMWIDTH),
    "BEAMWIDTH_B": (_end_pattern(B, BEAMWIDTH),),
    "RADIO": ("radio", "radio(?:name|model|type)|equipment"),
    "CAPACITY": ("capacity", "(?:wanted|required|target)(?:capacity|throughput)"),
    "AVAILABILITY": ("targetpct|targetavailability",),
    "DEGRADATION": ("(?:threshold)?degrad(?:ation)?",),
    "BANDWIDTH": ("(?:channel)?bandwidth|bw|channelwidth",),
    "NOISE_FIGURE": ("noisefig(?:ure)?|nf",),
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
END_LOSSES = [_end_pattern(end, f"{LOSS_KIND}?{LOSS}") + f"|{LOSS_KIND}{end}db" for end in (A, B)]


def usual_fields(names: list[str], key: str) -> list[str]:
    """Those of the names that are usual for a parameter, from the best. Their order is ignored.

    >>> usual_fields(["antenna_height", "elev_a", "Mast A (ft)", "h_a_min"], "HEIGHT_A")
    ['antenna_height', 'Mast A (ft)']
    """
    found = (name for pattern in USUAL_NAMES.get(key, ()) for name in match_names(names, pattern))
    return list(dict.fromkeys(found))


def match_names(names: list[str], pattern: str) -> list[str]:
    """The names that fit a pattern, with or without their unit, in alphabetical order."""
    spellings = _spellings(tuple(names))
    return [
        name for name, forms in spellings.items() if any(re.fullmatch(pattern, f) for f in forms)
    ]


@lru_cache(maxsize=64)
def _spellings(names: tuple[str, ...]) -> dict[str, list[str]]:
    """Each name that may be a setting's, in the forms that patterns are tried on."""
    headers = [parse_header(name) for name in names]
    labels = end_labels(
        [each for each in headers if each.text.rstrip("_") not in END_ROLES]
    ) or end_labels(headers)
    found = {}
    for name in sorted(names):
        header = parse_header(name)
        is_plain = all(re.fullmatch(IN_BRACKETS, each) for each in _bracket_contents(name))
        if is_plain and "msl" not in header.qualifiers:
            by_end = _by_end(header, labels) or _by_unmarked_end(header, labels, headers)
            # Beside a site 0, or one without a mark, site 1 or tx is not the first.
            is_renumbered = by_end and (
                "0" in labels[0] or labels[0] < labels[1] or labels[1] < labels[0]
            )
            own = [] if is_renumbered else [header.name, re.sub(r"[\W_]", "", name.lower())]
            found[name] = [*own, *by_end]
    return found


def _by_end(header: Header, labels: list[set[str]]) -> list[str]:
    """A name with a or b in place of the words that mark the coordinates of its end.

    >>> _by_end(parse_header("Hub mast (m)"), [{"hub"}, {"client"}])
    ['masta']
    """
    words = set(header.words)
    for end, own, other in zip("ab", labels, labels[::-1], strict=False):
        if own - other and own - other <= words and not words & (other - own):
            rest = "".join(word for word in header.words if word not in own)
            if re.fullmatch(OF_EACH_END, rest):
                is_ground = re.fullmatch(HEIGHT, rest) and "site" in words
                return [f"site{end}{rest}" if is_ground or not rest else rest + end]
    return []


def _by_unmarked_end(header: Header, labels: list[set[str]], headers: list[Header]) -> list[str]:
    """The same for a name without a mark, if one end has none and the name has a marked twin.

    >>> mast, twin = parse_header("mast"), parse_header("hub_mast")
    >>> _by_unmarked_end(mast, [set(), {"hub"}], [mast, twin])
    ['masta']
    """
    words, rest = set(header.words), "".join(header.words)
    for end, own, other in zip("ab", labels, labels[::-1], strict=False):
        has_twin = any(set(each.words) == words | other for each in headers)
        if own < other and not words & (other - own) and has_twin:
            return [rest + end] if re.fullmatch(OF_EACH_END, rest) else []
    return []


def _bracket_contents(name: str) -> list[str]:
    """What stands in each pair of brackets, in lower case and without blanks, stops or commas."""
    contents = re.findall(r"[(\[]([^)\]]*)", name.lower())
    return [re.sub(r"[\s.,]|(?<=^h)/", "", each) for each in contents]
