"""What weakens a radiosonde site's values, as codes that a link can act on and as words.

A layer stores the codes in its field `caveats`. For a layer without it they are worked out from
the other fields, as far as those allow.
"""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask, Texts, nan_filled
from ...core.notes import notes_where
from ...geo.points import as_numbers

WORDS = {
    "coarse": "coarse levels: thin-layer gradients and ducts are understated",
    "part_year": "part of a year: some months have few or no measurements",
    "uneven": "uneven months: some weigh far more than others, unless EQUAL_MONTHS is set",
    "one_launch": "one launch a day: the distributions lack the daily cycle",
    "low_doubt": "doubtful lowest layer: it is often far from the air above, as with strong "
    "inversions or sondes that read too dry after launch",
    "low_layer": "implausible lowest layer: it is usually far from the air above, as when sondes "
    "read too dry after launch; thin-layer gradients and surface ducts are unfit for use",
}
THIN_LAYER_FIELD = re.compile(r"[gk](65|80|100)(_.*)?|beta0|.*duct.*|[se]d_.*|dn1", re.IGNORECASE)

COARSE_FIRST_M = 150.0  # over twice the depth of the thinnest layer
COARSE_STEP_M = 400.0  # two levels in the lowest kilometre: little but the standard pressures
ONE_LAUNCH_SHARE, ONE_LAUNCH_FROM = 0.75, 5
SPARSE_SHARE = 0.2  # of the mean month's ascents, under which a month hardly counts
UNEVEN_RATIO = 1.8  # of the fullest month's ascents to the median month's
# N-units/km between the usual G of the lowest 65 m and that of 100 to 1000 m. Dawn inversions
# in a high desert come near the first.
DOUBTFUL_EXCESS, IMPLAUSIBLE_EXCESS = 50.0, 100.0
# Single ascents scatter by about 75 N-units/km. Two standard errors of a median are this / √n.
SAMPLING_MARGIN = 190.0
FEWEST_TO_CONDEMN = 10  # ascents; fewer may all have met one real duct


def site_caveats(sites: pd.DataFrame, field: str) -> pd.DataFrame:
    """For each row of any site layer, the caveats that bear on one of its fields.

    The columns are a flag for each code in WORDS, `note` with their words, and `unfit` for a
    value that must not be used silently.

    >>> layer = pd.DataFrame({"first_m": [300.0], "months": ["6,7,8"]})
    >>> site_caveats(layer, "g65_p01")[["coarse", "part_year", "unfit"]].values.tolist()
    [[True, True, False]]
    """
    sites = sites.rename(columns=lambda name: str(name).lower())
    flags = _stored_flags(sites) if "caveats" in sites else _derived_flags(sites)
    thin = THIN_LAYER_FIELD.fullmatch(field) is not None
    words = dict(WORDS)
    if not thin:
        flags["coarse"] = flags["low_doubt"] = np.zeros(len(sites), dtype=bool)
        words["low_layer"] = "implausible lowest layer: N at the ground may not fit the air above"
    table = pd.DataFrame(flags, sites.index)
    return table.assign(note=caveat_notes(flags, words), unfit=table["low_layer"] & thin)


def caveat_notes(flags: Mapping[str, Mask], words: Mapping[str, str] = WORDS) -> Texts:
    """Each row's caveats as a note."""
    return notes_where({words[code]: flags[code] for code in WORDS})


def caveat_codes(flags: Mapping[str, Mask]) -> list[str]:
    """Each row's caveats as they are stored, as in coarse,part_year."""
    return [text.replace("; ", ",") for text in notes_where({code: flags[code] for code in WORDS})]


def station_flags(stations: pd.DataFrame, ascents: pd.DataFrame) -> dict[str, Mask]:
    """The caveats of stations, indexed by id, from their statistics and their usable ascents."""
    flags = _from_statistics(stations)
    month = ascents["nominal"].dt.month
    counts = pd.crosstab(ascents["station"], month).reindex(stations.index, columns=range(1, 13))
    by_month = counts.fillna(0).to_numpy(float)
    flags["part_year"] = by_month.min(axis=1) < SPARSE_SHARE * by_month.mean(axis=1)
    flags["uneven"] = ~flags["part_year"] & (
        by_month.max(axis=1) > UNEVEN_RATIO * np.median(by_month, axis=1)
    )
    commonest = ascents.groupby(["station", "hour"]).size().groupby("station").max()
    flags["one_launch"] = (
        (commonest.reindex(stations.index) > ONE_LAUNCH_SHARE * stations["count"])
        & (stations["count"] >= ONE_LAUNCH_FROM)
    ).to_numpy()
    # A fault of one make of sonde, or of one launch hour, hides from the median of all. A bad
    # year still sets the tails; a steep month or hour may be the climate.
    flags["low_layer"] |= _has_implausible_part(stations, ascents, ascents["nominal"].dt.year)
    for part in (month, ascents["hour"]):
        flags["low_doubt"] |= _has_implausible_part(stations, ascents, part)
    flags["low_doubt"] &= ~flags["low_layer"]
    return flags


def _has_implausible_part(stations: pd.DataFrame, ascents: pd.DataFrame, part: pd.Series) -> Mask:
    groups = ascents.groupby([ascents["station"], part])[["g65", "g100", "g1000"]]
    medians = groups.median()
    g65, g100, g1000 = medians.to_numpy(float).T
    count = groups.count()["g65"].to_numpy()
    fails = (_excess(g65, g100, g1000, count) > IMPLAUSIBLE_EXCESS) & (count >= FEWEST_TO_CONDEMN)
    return stations.index.isin(medians.index.get_level_values(0)[fails])


def _excess(g65: Floats, g100: Floats, g1000: Floats, count: Floats) -> Floats:
    """How far the usual G of the lowest 65 m is from that above, beyond the sampling's error."""
    above = (1000 * g1000 - 100 * g100) / 900
    return np.abs(g65 - above) - SAMPLING_MARGIN / np.sqrt(np.fmax(count, 1))


def _from_statistics(sites: pd.DataFrame) -> dict[str, Mask]:
    flags = {code: np.zeros(len(sites), dtype=bool) for code in WORDS}
    flags["coarse"] = (as_numbers(sites, "first_m") > COARSE_FIRST_M) | (
        as_numbers(sites, "res_m") > COARSE_STEP_M
    )
    count = nan_filled(as_numbers(sites, "count"), nan=np.inf)
    medians = [as_numbers(sites, f"g{depth}_p50") for depth in (65, 100, 1000)]
    excess = _excess(medians[0], medians[1], medians[2], count)
    flags["low_layer"] = (excess > IMPLAUSIBLE_EXCESS) & (count >= FEWEST_TO_CONDEMN)
    flags["low_doubt"] = (excess > DOUBTFUL_EXCESS) & ~flags["low_layer"]
    return flags


def _derived_flags(sites: pd.DataFrame) -> dict[str, Mask]:
    flags = _from_statistics(sites)
    months, split = _texts(sites, "months"), _texts(sites, "split")
    listed = months.str.fullmatch(r"\d\d?(,\d\d?)*")
    flags["part_year"] = (
        (listed & (months.str.count(",") < 11)) | split.isin(["month", "season"])
    ).to_numpy(bool)
    once = _texts(sites, "note").str.contains("one launch a day")
    flags["one_launch"] = (once | (split == "hour")).to_numpy(bool)
    return flags


def _stored_flags(sites: pd.DataFrame) -> dict[str, Mask]:
    """The stored codes. A layer merged from old and new ones has rows without any."""
    codes, worked_out = _texts(sites, "caveats"), _derived_flags(sites)
    return {
        code: codes.str.contains(rf"\b{code}\b").to_numpy(bool)
        | (worked_out[code] & (codes == "").to_numpy(bool))
        for code in WORDS
    }


def _texts(sites: pd.DataFrame, name: str) -> pd.Series:
    values = sites[name] if name in sites else [""] * len(sites)
    texts = [value if isinstance(value, str) else "" for value in values]
    return pd.Series(texts, sites.index, dtype=object)
