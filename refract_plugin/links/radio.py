"""Each hop's frequency, antenna heights and polarisation, and what is doubtful about them."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..basics.arrays import Floats, Mask, Texts, nan_filled, within
from ..basics.notes import joined, notes
from ..monitor import Monitor
from ..options.links import AUTOMATIC, PerLink, Radio
from ..readers.tables.headers import parsed_header
from .earlier import pair_caveats, was_assumed
from .hops import Hops, field_named, per_line
from .remarks import where

TILTS = {"h": 0, "horizontal": 0, "v": 90, "vertical": 90, "c": 45, "circular": 45}
HIGHEST_LIKELY_GHZ = 100.0
LIKE_MHZ = f"a frequency over {HIGHEST_LIKELY_GHZ:g} GHz: if it is in MHz, divide it by 1000"
Z_IGNORED = "the line's own heights (Z) are not used"
# A bare "antenna" or "tower" is more often a model or a number than a height.
MAST = "(?:mast|(?:antenna|ant|mast|tower)?(?:height|hgt|ht)|(?:ant)?h(?=.))(?:agl)?"
SITE_MAST = "(?:antenna|tower|agl)(?:_m|_ft)?"  # enough for a warning on sites


class Setting(NamedTuple):
    """A setting of the radio. `usual` matches the bare names of fields that hold it."""

    key: str
    usual: str
    unit: str
    limits: tuple[float, float]
    default: str  # in words


def _mast_at(end: str) -> str:
    return f"{MAST}(?:{end})(?:agl)?|(?:site)?(?:{end}){MAST}|{MAST}"


SETTINGS = {
    "frequency": Setting(
        "FREQUENCY", "(?:tx|link|carrier)?freq(?:uency|uenz|uence)?|carrier|[gm]hz|f[gm]hz",
        "ghz", (0.03, 1000), f"{Radio.frequency:g} GHz"),
    "height_a": Setting(
        "HEIGHT_A", _mast_at("a|1|tx|start"), "m", (0, 10000), f"{Radio.height_a:g} m at A"),
    "height_b": Setting(
        "HEIGHT_B", _mast_at("b|2|rx|end"), "m", (0, 10000), f"{Radio.height_b:g} m at B"),
    "polarisation": Setting(
        "POLARISATION", "pol|polari[sz]ation", "", (-180, 180), "horizontal polarisation"),
}  # fmt: skip
PLANNED = {"frequency": "f_used", "height_a": "h_a_used", "height_b": "h_b_used"}  # by Plan links


def hop_radio(hops: Hops, radio: Radio, monitor: Monitor) -> pd.DataFrame:
    """`frequency` (GHz), `height_a`, `height_b` (m), `tilt` (°), `note` and `assumed`, by hop.

    A setting that is `AUTOMATIC` comes from a field with a usual name, or for a height from a
    KML line's own. Failing that it has its default, which `assumed` then names. A setting that
    is left at its default though the lines have such a field gets a warning and a note.
    """
    values, note = {}, pair_caveats(hops)
    assumed: dict[str, ArrayLike] = {}
    for name, setting in SETTINGS.items():
        value = getattr(radio, name)
        if isinstance(value, str) and value == AUTOMATIC:
            values[name], assumed[setting.default] = _automatic(hops, name, monitor)
        else:
            values[name] = _values(hops, name, value)
            note = joined(note, _doubts(hops, name, value, values[name], monitor))
    assumed.pop(SETTINGS["polarisation"].default, None)  # it is the worst case in rain
    table = pd.DataFrame(values).rename(columns={"polarisation": "tilt"})
    note = joined(note, _faults(table, hops, radio, monitor))
    return table.assign(note=note, assumed=notes(assumed) if assumed else "")


def usual_field(fields: pd.DataFrame, name: str) -> str:
    """The field that by its name and its cells holds one of `SETTINGS`; empty if there is none."""
    headers = {str(field): parsed_header(str(field)) for field in fields}
    fitting = [
        field
        for field, header in headers.items()
        if "msl" not in header.qualifiers
        and any(
            re.fullmatch(SETTINGS[name].usual, bare)
            for bare in (header.name, re.sub(r"[\W_]", "", field.lower()))
        )
        and np.isfinite(_per_line(fields, name, f"field:{field}")).any()
    ]
    # A field of one end goes before one that could be of both.
    fitting.sort(key=lambda field: bool(re.fullmatch(MAST, headers[field].name)))
    return fitting[0] if fitting else field_named(PLANNED.get(name), fields)


def warn_of_unused_heights(sites: pd.DataFrame, height: float, monitor: Monitor) -> None:
    """Warn if sites that all get one antenna height have a field of their own heights."""
    also = (field for field in sites if re.fullmatch(SITE_MAST, str(field).lower()))
    if field := usual_field(sites, "height_a") or next(also, ""):
        monitor.warn(
            f"Every antenna is {height:g} m high. To use the field {field}, set HEIGHT_FIELD."
        )


def _per_line(fields: pd.DataFrame, name: str, value: PerLink) -> Floats:
    return per_line(value, fields, TILTS if name == "polarisation" else None, SETTINGS[name].unit)


def _values(hops: Hops, name: str, value: PerLink) -> Floats:
    return within(_per_line(hops.lines.fields, name, value), *SETTINGS[name].limits)[hops.line]


def _automatic(hops: Hops, name: str, monitor: Monitor) -> tuple[Floats, Mask]:
    """The values, and where they are the default."""
    key = SETTINGS[name].key
    if field := usual_field(hops.lines.fields, name):
        monitor.warn(f"{key} is not set, so it is taken from the links' field {field}.")
        values = _values(hops, name, f"field:{field}")
        if name == "polarisation":
            values = nan_filled(values, nan=TILTS["horizontal"])
        return values, was_assumed(hops, SETTINGS[name].default) & (field in PLANNED.values())
    drawn = np.where(_above_ground(hops), _drawn_heights(hops, name), np.nan)
    if np.isfinite(drawn).any():
        monitor.info(f"{key} is not set, so it is taken from the lines' heights above the ground.")
    default = np.isnan(drawn) & np.isfinite(hops.length)
    if default.any() and name != "polarisation":
        monitor.warn(f"{key} is not set, so {SETTINGS[name].default} is assumed.")
    return np.where(np.isnan(drawn), _values(hops, name, getattr(Radio, name)), drawn), default


def _drawn_heights(hops: Hops, name: str) -> Floats:
    """The Z of each hop's vertex at the end that a setting is for; NaN for none, and for 0."""
    if hops.lines.z is None or not name.startswith("height"):
        return np.full(len(hops.line), np.nan)
    vertex = hops.paths.vertex + (1 if name == "height_b" else 0)
    return within(hops.per_hop(hops.lines.z[vertex]), 0.01, SETTINGS[name].limits[1])


def _above_ground(hops: Hops) -> Mask:
    """Which hops are of KML lines whose Z is above the ground."""
    if field := field_named("altitudeMode", hops.lines.fields):
        return hops.lines.fields[field].isin(["relativeToGround"]).to_numpy()[hops.line]
    return np.zeros(len(hops.line), dtype=bool)


def _doubts(hops: Hops, name: str, value: PerLink, values: Floats, monitor: Monitor) -> Texts:
    """A note where a setting may not be what the user meant."""
    setting, fields = SETTINGS[name], hops.lines.fields
    if field := field_named(value, fields):
        header = parsed_header(str(field))
        if header.unit in ("mhz", "khz", "hz", "ft") and setting.unit:
            monitor.warn(f"{setting.key} is converted from the unit that the name {field} states.")
        if "msl" in header.qualifiers and setting.unit == "m":
            monitor.warn(f"{setting.key} is above the ground, but {field} says above sea level.")
            return where(np.isfinite(values), f"{field} is taken as a height above the ground")
    elif _is_default(name, value) and (field := usual_field(fields, name)):
        own = _values(hops, name, f"field:{field}")
        if (differs := np.isfinite(own) & ~np.isclose(own, values)).any():
            monitor.warn(
                f"The links have a field {field}, but the default, {setting.default}, is used. "
                f"To use the field, set {setting.key} to field:{field}."
            )
            return where(differs, f"{setting.default} is used, not the field {field}")
    return np.full(len(values), "", dtype=object)


def _is_default(name: str, value: PerLink) -> bool:
    return isinstance(value, int | float | str) and value == getattr(Radio, name)


def _faults(table: pd.DataFrame, hops: Hops, radio: Radio, monitor: Monitor) -> Texts:
    like_mhz = table["frequency"] > HIGHEST_LIKELY_GHZ
    if like_mhz.any():
        monitor.warn(f"FREQUENCY is in GHz, and {like_mhz.sum()} hops have {LIKE_MHZ}.")
    if count := table["frequency"].isna().sum():
        monitor.warn(
            f"{count} hops have no usable frequency. It is in GHz, unless its cell or the name of "
            "its field states another unit, as freq_mhz does."
        )
    ignored = np.zeros(len(table), dtype=bool)
    for name in ("height_a", "height_b"):
        value, drawn = getattr(radio, name), _drawn_heights(hops, name)
        if _is_default(name, value) or (isinstance(value, str) and value == AUTOMATIC):
            ignored |= np.isfinite(drawn) & ~np.isclose(drawn, table[name])
    if ignored.any():
        usable = (ignored & _above_ground(hops)).any()
        how = f"to {AUTOMATIC} to use them" if usable else "to the heights above the ground"
        monitor.warn(f"On {ignored.sum()} hops {Z_IGNORED}. Set HEIGHT_A and HEIGHT_B {how}.")
    return notes(
        {
            "no frequency from 0.03 to 1000 GHz": table["frequency"].isna(),
            "no antenna height of 0 m or more": (table["height_a"] + table["height_b"]).isna(),
            "no known polarisation": table["tilt"].isna(),
            LIKE_MHZ: like_mhz,
            Z_IGNORED: ignored,
        }
    )
