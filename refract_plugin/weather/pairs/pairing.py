"""Each occultation with the ascent that is nearest to it in space and time."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from ...climatology import day_of_year
from ...climatology.ground import daily_ground_values
from ...core.arrays import Floats, Integers, Mask, nan_filled
from ...core.fields import SYNTHETIC
from ...core.notes import join_notes, notes_where
from ...geo.sphere import chord_to_km, km_to_chord, unit_vectors
from ...monitor import Monitor
from ...options import Derivation
from ...options.profiles import PairingOptions
from ...physics.atmosphere import geometric_height
from ...readers.profiles.levels import HEIGHTS, SONDE_TOP

LEVELS = HEIGHTS[HEIGHTS <= SONDE_TOP]  # m above sea level, at which both kinds have N
AT_2_KM = int(np.searchsorted(LEVELS, 2000))
OTHER_GROUND_M = 200.0
USUAL_SCALE_M = 7000.0  # over which N falls by a factor e
ONLY_MIDNIGHT = "the hour may be unknown: a table has only 00:00"
ONE_SECOND = 1 / 3600  # h


class Pairs(NamedTuple):
    """A row for each pair, and each pair's two profiles of N at `LEVELS`, with NaN for none.

    Occultations are not extended here: they have N only where they measured it. `ascent` numbers
    the ascents, which several pairs may share.
    """

    table: pd.DataFrame
    occultation_n: Floats
    sonde_n: Floats
    ascent: Integers


def nearest_ascents(
    occultations: pd.DataFrame, ascents: pd.DataFrame, options: PairingOptions, monitor: Monitor
) -> pd.DataFrame:
    """The row numbers `occultation` and `ascent` of each pair, with `apart_km` and `apart_h`.

    Of the ascents within both limits, an occultation gets the nearest, with distance and time each
    counted in its limit. One that has an `n0` goes before one that has none. Both tables have
    `time`, `lon` and `lat`.
    """
    origin, hours = ascents["time"].min(), options.hours + ONE_SECOND

    def scaled(rows: pd.DataFrame) -> Floats:
        place = unit_vectors(rows["lon"].to_numpy(float), rows["lat"].to_numpy(float))
        time = ((rows["time"] - origin) / pd.Timedelta(hours=1)).to_numpy(float)
        return np.column_stack([place / km_to_chord(options.distance), time / hours])

    these, those, parts = scaled(occultations), scaled(ascents), []
    tree, lacks_n0 = cKDTree(those), ascents.reindex(columns=["n0"])["n0"].isna().to_numpy()
    for start in range(0, max(len(these), 1), 5000):
        monitor.check()
        near = cKDTree(these[start : start + 5000]).sparse_distance_matrix(
            tree, 2**0.5, output_type="ndarray"
        )
        found = pd.DataFrame({"occultation": near["i"] + start, "ascent": near["j"]})
        offset = these[found["occultation"]] - those[found["ascent"]]
        chord = np.linalg.norm(offset[:, :3], axis=1)
        found["apart_km"] = chord_to_km(chord * km_to_chord(options.distance))
        found["apart_h"], found["score"] = offset[:, 3] * hours, near["v"]
        found["score"] += 2 * lacks_n0[found["ascent"]]  # more than any distance
        found = found[(chord <= 1) & (np.abs(offset[:, 3]) <= 1)]
        parts.append(
            found.sort_values(["occultation", "score", "ascent"]).drop_duplicates("occultation")
        )
    return pd.concat(parts, ignore_index=True).drop(columns="score")


def describe_pairs(
    links: pd.DataFrame, occultations: pd.DataFrame, ascents: pd.DataFrame, derivation: Derivation
) -> Pairs:
    """The differences, occultation less sonde, of the pairs that `nearest_ascents` has found."""
    own = occultations.iloc[links["occultation"]].reset_index(drop=True)
    sonde = ascents.iloc[links["ascent"]].reset_index(drop=True)
    own_n, sonde_n = (
        np.stack(rows["levels"])[:, : len(LEVELS)].astype(float) for rows in (own, sonde)
    )
    sonde_n = _with_local_gravity(sonde_n, sonde)
    day = day_of_year(own["time"])
    here, there = (
        daily_ground_values(rows["lon"], rows["lat"], rows["ground_m"], day, derivation)
        for rows in (own, sonde)
    )
    table = own[["time", "lon", "lat"]].assign(
        station=sonde["station"],
        name=sonde["name"],
        sonde_time=sonde["time"],
        apart_km=links["apart_km"],
        apart_h=links["apart_h"].round(6),
        d_n0=own["n0"] - sonde["n0"],
        d_dn=own["dn"] - sonde["dn"],
        d_n2_pct=100 * (own_n[:, AT_2_KM] / sonde_n[:, AT_2_KM] - 1),
        gap_m=own["gap_m"],
        ground_m=own["ground_m"],
        d_ground=own["ground_m"] - sonde["ground_m"],
        n0=own["n0"],
        n0_sonde=sonde["n0"],
        dn=own["dn"],
        dn_sonde=sonde["dn"],
        n0_place=here["n0"].value - there["n0"].value,
        dn_place=here["dn"].value - there["dn"].value,
        n_type=own["n_type"],
        source=own["source"],
    )
    remarks = {
        "the occultation has no N at 2 km": np.isnan(own_n[:, AT_2_KM]),
        "the ascent has no N at 2 km": np.isnan(sonde_n[:, AT_2_KM]),
        f"the grounds differ by over {OTHER_GROUND_M:g} m, and so do N0 and ΔN: see n0_place and "
        "dn_place": table["d_ground"].abs() > OTHER_GROUND_M,
        ONLY_MIDNIGHT: _lacks_hours(links, occultations, ascents),
        SYNTHETIC: own["note"].str.contains(SYNTHETIC) | sonde["synthetic"],
    }
    notes = (_attributed(own, "occultation"), _attributed(sonde, "ascent"), notes_where(remarks))
    return Pairs(table.assign(note=join_notes(*notes)), own_n, sonde_n, links["ascent"].to_numpy())


def _lacks_hours(links: pd.DataFrame, occultations: pd.DataFrame, ascents: pd.DataFrame) -> Mask:
    """Which pairs may have a profile from a table of bare dates, which are read as midnight."""
    own, sonde = (rows["time"] == rows["time"].dt.floor("D") for rows in (occultations, ascents))
    in_table = (ascents["kind"] == "table") & sonde.groupby(ascents["source"]).transform("all")
    is_modelled = (occultations["n_type"] == "model").all()
    return in_table.to_numpy()[links["ascent"]] | (own.all() and not is_modelled)


def _with_local_gravity(n: Floats, ascents: pd.DataFrame) -> Floats:
    """N at `LEVELS` of ascents whose geopotential heights were converted with standard gravity.

    At the equator those lie 54 m too low at 20 km, which would pass for a bias of 0.9 %.
    """
    lat, ground = (ascents[name].to_numpy(float)[:, None] for name in ("lat", "ground_m"))
    above = np.where(ascents["geometric"].to_numpy(bool)[:, None], 0, LEVELS - ground)
    too_low = geometric_height(above, lat) - geometric_height(above)
    slope = nan_filled(np.gradient(np.log(n), LEVELS, axis=1), nan=-1 / USUAL_SCALE_M)
    return n * np.exp(-slope * too_low)


def _attributed(rows: pd.DataFrame, kind: str) -> pd.Series:
    """The rows' own notes, as far as they bear on a pair, with whose they are."""

    def reworded(note: str) -> str:
        kept = (each for each in note.split("; ") if each != SYNTHETIC and "delay" not in each)
        return "; ".join(f"{kind}: {each}" for each in kept if each)

    return rows["note"].map({each: reworded(each) for each in rows["note"].unique()})
