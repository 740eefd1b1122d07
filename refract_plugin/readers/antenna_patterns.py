"""Makers' antenna patterns, as MSI (Planet) or NSMA (TIA-804) files."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.tally import Tally
from ..errors import Unusable
from ..monitor import Monitor
from ..options import FilePath
from .files.sources import Source, read_all
from .files.text import lines_in_bulk
from .radios import name_key

DIPOLE_DBI = 2.15
LARGEST = 8 * 2**20  # bytes of one file
WIDEST_STEP = 15.0  # degrees, by which a cut may stop short of the whole circle
NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
POINT = re.compile(rf"({NUMBER})[\s,;]+({NUMBER})[\s,;]*")
MSI_CUT = re.compile(r"(HORIZONTAL|VERTICAL)\b\W*(\d*)", re.IGNORECASE)
NSMA_KEY = re.compile(r"([A-Z][A-Z0-9]{4,5}) ?:[,;\t ]*(.*?)[,;\t ]*", re.IGNORECASE)
NSMA_PLANES = {"H": "horizontal", "AZ": "horizontal", "V": "vertical", "EL": "vertical"}


class Cut(NamedTuple):
    """The dB under the antenna's gain, by rising angles from -180 to 180° off its axis.

    Those count to the right in the horizontal plane, and upwards in the vertical one.
    """

    angle: Floats
    attenuation: Floats

    def at(self, angle: Floats) -> Floats:
        """The attenuation at angles from -180 to 180°, straight between the points."""
        return np.interp(angle, self.angle, self.attenuation)


class Pattern(NamedTuple):
    """An antenna's pattern.

    Attributes
    ----------
    name, model : str
        The file's name, and that which it states.
    gain : float
        In dBi.
    band : tuple[float, float]
        The frequencies that it states, in GHz; NaN without any.
    cuts, crossed : tuple[Cut, Cut]
        Horizontal and vertical, for its own polarisation and if known for the other.
    guesses : str
        What had to be guessed in reading it.
    """

    name: str
    model: str
    gain: float
    band: tuple[float, float]
    cuts: tuple[Cut, Cut]
    crossed: tuple[Cut, Cut] | None = None
    guesses: str = ""


def read_patterns(path: FilePath, monitor: Monitor) -> list[Pattern]:
    """The patterns in a file, a folder or an archive. If there is none, raises `NothingUsable`."""
    tally = Tally()
    patterns = list(read_all(path, partial(_read_file, tally=tally), tally, monitor))
    tally.close(len(patterns), "antenna patterns", path, monitor)
    return patterns


def index_patterns(patterns: list[Pattern]) -> dict[str, int]:
    """The place of each pattern by the `name_key` of its file's name or stem, or of its model.

    A name that several go by is left out, unless it is a file's whole name.
    """
    index: dict[str, int] = {}
    files = [PurePosixPath(each.name.replace("\\", "/")) for each in patterns]
    models, paths = [each.model for each in patterns], list(map(str, files))
    for names in (models, [each.stem for each in files], [each.name for each in files], paths):
        places: dict[str, list[int]] = {}
        for place, name in enumerate(names):
            places.setdefault(name_key(name), []).append(place)
        index |= {key: found[0] for key, found in places.items() if key and len(found) == 1}
    return index


def _read_file(source: Source, tally: Tally) -> Iterator[Pattern]:
    content = b""
    for piece in lines_in_bulk(source):
        if len(content := content + piece) > LARGEST:
            raise Unusable(f"larger than a pattern's limit of {LARGEST // 2**20} MB")
    lines = [line.strip().replace('"', "") for line in content.decode(errors="replace").split("\n")]
    doubts: list[str] = []
    if any(line.upper().startswith("PATCUT") for line in lines):
        pattern = _read_nsma(source.name, lines, doubts)
    elif any(MSI_CUT.match(line) for line in lines):
        pattern = _read_msi(source.name, lines, doubts)
    else:
        raise Unusable("neither MSI nor NSMA")
    for doubt in doubts:
        tally.doubt(source.name, doubt)
    yield pattern._replace(guesses=", and ".join(doubts))


def _point(line: str) -> tuple[float, float] | None:
    """The angle and the value in a row. A comma is decimal if something else parts the two."""
    line = line.replace("\u2212", "-").rstrip(",;\t ")
    if re.fullmatch(r"[-+\d,eE]*\d[\s;]+[-+\d,eE]+", line):
        line = line.replace(",", ".")
    match = POINT.fullmatch(line)
    return (float(match[1]), float(match[2])) if match else None


def _numbers(text: str) -> list[float]:
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", text.replace(",", "."))]


def _first_number(text: str, what: str) -> float:
    if not (match := re.search(NUMBER, text.replace(",", "."))):
        raise Unusable(f"it states no {what}")
    return float(match[0])


def _read_msi(name: str, lines: list[str], doubts: list[str]) -> Pattern:
    keys: dict[str, str] = {}
    points: dict[str, list[tuple[float, float]]] = {}
    counts, plane = dict[str, str](), ""
    for line in filter(None, lines):
        if heading := MSI_CUT.match(line):
            plane = heading[1].lower()
            if plane in points:
                raise Unusable(f"it has two {plane} cuts")
            points[plane], counts[plane] = [], heading[2]
        elif plane and (point := _point(line)):
            points[plane].append(point)
        elif keyword := re.fullmatch(r"([A-Za-z_]+)[\s:=,;]*(.*?)[,;\t ]*", line):
            keys.setdefault(keyword[1].upper(), keyword[2])
    for plane in ("horizontal", "vertical"):
        _require_points(points.get(plane, []), counts.get(plane, ""), plane)
    gain = _first_number(keys.get("GAIN", ""), "GAIN")
    gain += 0 if "dbi" in keys["GAIN"].lower() else DIPOLE_DBI
    if not re.search("db[id]", keys["GAIN"].lower()):
        doubts.append("the gain has no unit, and is taken as dBd")
    (across, level), (down, loss) = (np.array(points[p]).T for p in ("horizontal", "vertical"))
    if max(level.max(), loss.max()) <= 0 > min(level.min(), loss.min()):
        level, loss = -level, -loss
        doubts.append("the cuts are negative, and are taken as gains under the peak")
    vertical = _whole_cut(-down, loss)
    if vertical.at(np.zeros(1)) > 15 and vertical.at(np.array([-90, 90])).max() < 6:
        vertical = _whole_cut(90 - down, loss)
        doubts.append("the vertical cut peaks at 90°, and is taken to count from the zenith")
    band = _band(_numbers(keys.get("FREQUENCY", "")), "ghz" in keys.get("FREQUENCY", "").lower())
    cuts = _whole_cut(across, level), vertical
    return _checked(Pattern(name, keys.get("NAME", ""), gain, band, cuts))


def _band(stated: list[float], in_ghz: bool) -> tuple[float, float]:
    """The least and the greatest in GHz. They are in MHz, unless the file says otherwise."""
    scale = 1 if in_ghz else 1e-3
    return (min(stated) * scale, max(stated) * scale) if stated else (np.nan, np.nan)


def _require_points(points: list[tuple[float, float]], count: str, plane: str) -> None:
    if len(points) < 2:
        raise Unusable(f"it lacks the {plane} cut")
    if count.isdigit() and len(points) < int(count):
        raise Unusable("a cut is cut short or has a faulty row", f"{len(points)} of {count} points")


class _NsmaCut(NamedTuple):
    keys: dict[str, str]
    points: list[tuple[float, float]]


def _read_nsma(name: str, lines: list[str], doubts: list[str]) -> Pattern:
    keys, cuts = dict[str, str](), list[_NsmaCut]()
    for line in lines:
        if keyed := NSMA_KEY.fullmatch(line):
            key, value = keyed[1].upper(), keyed[2]
            if key == "PATCUT":
                cuts.append(_NsmaCut({}, []))
            keys.setdefault(key, value)
            if cuts:
                cuts[-1].keys.setdefault(key, value.upper())
        elif cuts and (point := _point(line)):
            cuts[-1].points.append(point)
    of_gain, _, of_cuts = keys.get("GUNITS", "").upper().replace(" ", "").partition("/")
    if of_gain not in ("DBI", "DBD") or of_cuts not in ("DBI", "DBD", "DBR", "LIN"):
        raise Unusable("its GUNITS are not two of DBI, DBD, DBR and LIN, as in DBI/DBR")
    gain = _first_number(keys.get("MDGAIN", ""), "MDGAIN") + DIPOLE_DBI * (of_gain == "DBD")
    if of_cuts == "DBR" and max((v for cut in cuts for _, v in cut.points), default=0) > 1:
        of_cuts = of_gain
        doubts.append("the cuts rise above 0 dB, and are taken as gains in spite of GUNITS")
    found: dict[tuple[str, bool], list[Cut]] = {}
    for cut in cuts:
        if plane := NSMA_PLANES.get(cut.keys["PATCUT"]):
            _require_points(cut.points, cut.keys.get("NUPOIN", ""), plane)
            own, _, other = cut.keys.get("POLARI", "").replace(" ", "").partition("/")
            angle, value = np.array(cut.points).T
            loss = _nsma_attenuation(value, of_cuts, gain)
            found.setdefault((plane, other not in ("", own)), []).append(Cut(angle, loss))
    own_cuts = _nsma_planes(found, crossed=False)
    if own_cuts is None:
        raise Unusable("it lacks the horizontal cut")
    stated = [n for key in ("LOWFRQ", "HGHFRQ", "PATFRE") for n in _numbers(keys.get(key, ""))]
    crossed = _nsma_planes(found, crossed=True)
    model = keys.get("MODNUM", "")
    return _checked(Pattern(name, model, gain, _band(stated, False), own_cuts, crossed))


def _nsma_attenuation(value: Floats, unit: str, gain: float) -> Floats:
    if unit == "LIN":
        return -20 * np.log10(np.maximum(value, 1e-5))
    return {"DBR": 0, "DBI": gain, "DBD": gain - DIPOLE_DBI}[unit] - value


def _nsma_planes(found: dict[tuple[str, bool], list[Cut]], crossed: bool) -> tuple[Cut, Cut] | None:
    """The envelope of all ports and frequencies. Past a vertical cut's ends, the horizontal one."""
    if ("horizontal", crossed) not in found:
        return None
    horizontal = _envelope([_whole_cut(*cut) for cut in found["horizontal", crossed]])
    either_side = _envelope(
        [horizontal, Cut(-horizontal.angle[::-1], horizontal.attenuation[::-1])]
    )
    upright = [_whole_cut(*cut, rest=either_side) for cut in found.get(("vertical", crossed), [])]
    return horizontal, _envelope(upright or [either_side])


def _envelope(cuts: list[Cut]) -> Cut:
    angle = np.unique(np.concatenate([cut.angle for cut in cuts]))
    return Cut(angle, np.min([cut.at(angle) for cut in cuts], axis=0))


def _whole_cut(angle: Floats, loss: Floats, rest: Cut | None = None) -> Cut:
    """A cut round the whole circle. One half is mirrored, and what it still lacks is `rest`'s."""
    if np.abs(angle).max() > 360:
        raise Unusable("a cut has angles over 360°")
    if angle.min() == 0 and angle.max() <= 180:
        angle, loss = np.r_[-angle, angle], np.r_[loss, loss]
    if np.ptp(angle) < 360 - 2 * WIDEST_STEP:
        if rest is None:
            raise Unusable("a cut does not go round the antenna")
        outside = (rest.angle < angle.min()) | (rest.angle > angle.max())
        angle, loss = np.r_[angle, rest.angle[outside]], np.r_[loss, rest.attenuation[outside]]
    angle = (angle + 180) % 360 - 180
    # An envelope may step at one angle. There the higher gain counts.
    order = np.lexsort((loss, angle))
    angle, first = np.unique(angle[order], return_index=True)
    ends = np.unique(np.r_[-180, angle, 180])
    return Cut(ends, np.interp(ends, angle, loss[order][first], period=360))


def _checked(pattern: Pattern) -> Pattern:
    if not -30 <= pattern.gain <= 90:
        raise Unusable("its gain is not from -30 to 90 dBi")
    if any(not -1 <= cut.attenuation.min() <= 10 for cut in pattern.cuts):
        raise Unusable("its cuts do not peak near its gain")
    return pattern
