"""Bias and rms of occultations less sondes, with 95 % confidence intervals.

Occultations that share an ascent share its error and much of its weather, so the intervals count
ascents, and not pairs. They hold for the stations at hand.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...core.arrays import Floats, Integers, ratio
from .pairing import AT_2_KM, LEVELS, Pairs

FEWEST_ASCENTS = 5  # for an interval
GAP_EDGES = (0, 100, 250, 500, 750, 1000, 1500, 2000, 3000, np.inf)  # m; each class holds its top
QUANTITIES = {"n0": "N0", "dn": "ΔN"}


class Errors(NamedTuple):
    """For each column of differences, its counts, bias and rms, and the ends of their intervals."""

    pairs: Integers
    ascents: Integers
    bias: Floats
    bias_low: Floats
    bias_high: Floats
    rms: Floats
    rms_low: Floats
    rms_high: Floats

    def columns(self, unit: str) -> dict[str, Floats]:
        """The same under the names of a table's columns."""
        names = ["Pairs", "Ascents"]
        for measure in ("Bias", "rms"):
            names += [f"{measure}{end} ({unit})" for end in ("", ", 95 % from", ", 95 % to")]
        return dict(zip(names, self, strict=True))


def error_statistics(differences: Floats, ascent: Integers) -> Errors:
    """The statistics of each column of differences, which have a row for each pair and may be NaN.

    The bias has Student's interval, from a jackknife that leaves out one ascent at a time. That of
    the rms is found in the same way for the logarithm of the mean square.

    >>> found = error_statistics(np.array([[1.0], [3], [1], [3], [2]]), np.arange(5))
    >>> np.round([found.bias, found.bias_high], 2).tolist()  # 2.776 / √5 above the mean
    [[2.0], [3.24]]
    """
    values = pd.DataFrame(differences)
    count, total, squares = (
        each.groupby(ascent).sum().to_numpy(float) for each in (values.notna(), values, values**2)
    )
    pairs, ascents = count.sum(axis=0), (count > 0).sum(axis=0)
    student = np.where(
        ascents >= FEWEST_ASCENTS, stdtrit(np.maximum(ascents - 1, 1), 0.975), np.nan
    )

    def half_width(left_out: Floats) -> Floats:
        left_out = np.where(count > 0, left_out, np.nan)
        spread = left_out - ratio(np.nansum(left_out, axis=0), ascents)
        return student * np.sqrt(np.nansum(spread**2, axis=0) * ratio(ascents - 1, ascents))

    bias, rms = ratio(total.sum(axis=0), pairs), np.sqrt(ratio(squares.sum(axis=0), pairs))
    width = half_width(ratio(total.sum(axis=0) - total, pairs - count))
    mean_squares = ratio(squares.sum(axis=0) - squares, pairs - count)
    factor = np.exp(half_width(np.log(np.maximum(mean_squares, 1e-12)) / 2))
    return Errors(
        pairs.astype(int),
        ascents,
        bias,
        bias - width,
        bias + width,
        rms,
        rms / factor,
        rms * factor,
    )


def pair_tables(pairs: Pairs) -> dict[str, pd.DataFrame]:
    """The tables `summary`, `heights`, `gaps` and `stations`. Column names carry the units."""
    return {
        "summary": _summary(pairs),
        "heights": _by_height(pairs),
        "gaps": _by_gap(pairs),
        "stations": _by_station(pairs),
    }


def _summary(pairs: Pairs) -> pd.DataFrame:
    table = pairs.table
    differences = {
        "N0 (N-units)": table["d_n0"],
        "N0, less the places' difference (N-units)": table["d_n0"] - table["n0_place"],
        "ΔN (N-units)": table["d_dn"],
        "ΔN, less the places' difference (N-units)": table["d_dn"] - table["dn_place"],
        "N at 2 km (%)": _in_percent(pairs)[:, AT_2_KM],
    }
    found = error_statistics(np.column_stack(list(differences.values())), pairs.ascent)
    columns = {name.removesuffix(" ()"): values for name, values in found.columns("").items()}
    return pd.DataFrame({"Quantity": list(differences), **columns})


def _in_percent(pairs: Pairs) -> Floats:
    """The differences of N in % of each level's mean.

    A mean of each pair's own ratio would be biased by the sondes' scatter.
    """
    difference = pairs.occultation_n - pairs.sonde_n
    sonde_n = np.where(np.isnan(difference), np.nan, pairs.sonde_n)
    return 100 * difference / ratio(np.nansum(sonde_n, axis=0), np.isfinite(sonde_n).sum(axis=0))


def _by_height(pairs: Pairs) -> pd.DataFrame:
    difference = pairs.occultation_n - pairs.sonde_n
    columns = {
        "Height (km)": LEVELS / 1000,
        **error_statistics(_in_percent(pairs), pairs.ascent).columns("%"),
        **error_statistics(difference, pairs.ascent).columns("N-units"),
    }
    return pd.DataFrame(columns).query("Pairs > 0").reset_index(drop=True)


def _by_gap(pairs: Pairs) -> pd.DataFrame:
    table, parts = pairs.table, []
    number = np.searchsorted(GAP_EDGES[1:], table["gap_m"].round(1))
    in_class = number[:, None] == np.arange(len(GAP_EDGES) - 1)
    labels = [f"{a:g} to {b:g}" for a, b in pairwise(GAP_EDGES[:-1])]
    for name, symbol in QUANTITIES.items():
        raw, of_place = (table[each].to_numpy()[:, None] for each in (f"d_{name}", f"{name}_place"))
        found, alike = (
            error_statistics(np.where(in_class, each, np.nan), pairs.ascent)
            for each in (raw, raw - of_place)
        )
        gaps = {"Quantity": symbol, "Gap (m)": [*labels, f"over {GAP_EDGES[-2]:g}"]}
        last = {"Bias less the places' difference (N-units)": alike.bias}
        parts.append(pd.DataFrame({**gaps, **found.columns("N-units"), **last}))
    return pd.concat(parts).query("Pairs > 0").reset_index(drop=True)


def _by_station(pairs: Pairs) -> pd.DataFrame:
    own, sonde = (n[:, AT_2_KM] for n in (pairs.occultation_n, pairs.sonde_n))
    at_2_km = {"d_n2": own - sonde, "n2": np.where(np.isnan(own), np.nan, sonde)}
    stations = pairs.table.assign(ascent=pairs.ascent, **at_2_km).groupby("station")
    table = pd.DataFrame(
        {
            "Name": stations["name"].last(),
            "Pairs": stations.size(),
            "Ascents": stations["ascent"].nunique(),
            "Mean distance (km)": stations["apart_km"].mean(),
            "Bias of N0 (N-units)": stations["d_n0"].mean(),
            "Bias of ΔN (N-units)": stations["d_dn"].mean(),
            "Bias of N at 2 km (%)": 100 * stations["d_n2"].mean() / stations["n2"].mean(),
        }
    )
    return (
        table.sort_values("Pairs", ascending=False, kind="stable")
        .rename_axis("Station")
        .reset_index()
    )
