"""How often each kind of refraction occurs at a site, overall and by launch hour."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...core.arrays import Floats, Mask
from ...options import Derivation
from ...physics.classes import refraction_class
from ...physics.gradient import DUCTING
from ..maps.statistics import least_sample
from .modes import density_of_k, most_probable_gradient, most_probable_k
from .periods import period_labels
from .sonde_statistics import BETA0_GRADIENT, group_statistics
from .study_samples import FEWEST, k_unless_ducting, share_of

THIN, DEEP = "lowest 65 m", "lowest 1 km"
HOUR, ALL_HOURS = "Launch hour (UTC)", "all"
STRONG = BETA0_GRADIENT  # N-units/km; super-refraction is strong below it, where k is over 2.75
GRADES = ("perfect", "ideal", "average", "difficult", "bad")
CLASSES = ("ducting", "strong super-refraction", "mild super-refraction", *GRADES, "below 0.4")
PERCENTS = (0.1, 0.2, 0.5, 1, 2, *range(5, 100, 5), 98, 99, 99.5, 99.8, 99.9)
NEAR_THE_MODE = "Within a tenth of the most probable k (%)"
K_GRID = np.arange(10, 601, 2) / 100


def classify_gradients(g: Floats) -> dict[str, Mask]:
    """For each of CLASSES, which gradients in N-units/km are in it. Each is in exactly one."""
    grade = refraction_class(g, "guide")
    beyond = grade == "beyond the guide"
    return {
        "ducting": g <= DUCTING,
        "strong super-refraction": (g > DUCTING) & (g < STRONG),
        "mild super-refraction": beyond & (g >= STRONG) & (g < 0),
        **{name: grade == name for name in GRADES},
        "below 0.4": beyond & (g > 0),
    }


def _layers(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """The known gradients of each layer, in N-units/km."""
    for layer, column, sign in ((DEEP, "dn", -1), (THIN, "g65", 1)):
        if column in rows and rows[column].notna().any():
            yield layer, sign * rows[column].dropna()


def condition_table(near: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each source and layer. Shares need FEWEST profiles; counts are always given."""
    found = []
    for source, rows in near.items():
        for layer, g in _layers(rows):
            held = classify_gradients(g.to_numpy(float))
            shares = {
                "above 4/3 or ducting": np.any([held[name] for name in CLASSES[:3]], axis=0),
                **{name: held[name] for name in (*CLASSES[3:], *CLASSES[:3])},
            }
            found.append(
                {
                    "Source": source,
                    "Layer": layer,
                    "Profiles": len(g),
                    "Median k": float(k_unless_ducting(g.median())),
                    **{f"{name} (%)": share_of(flags) for name, flags in shares.items()},
                    "Median G (N-units/km)": g.median(),
                    **{f"{name} (number)": int(held[name].sum()) for name in CLASSES},
                }
            )
    return pd.DataFrame(found)


def gradient_table(ascents: pd.DataFrame) -> pd.DataFrame:
    """Percentiles of G over the lowest 65 m, and ducts, by launch hour."""
    parts = [
        group_statistics(ascents, period.rename(HOUR), Derivation()).reset_index()
        for name, period in period_labels(ascents).items()
        if name in ("all", "hour") and period.notna().any()
    ]
    shares = {"beta0": "β0 (%)", "duct_pct": "Any duct (%)", "cduct_pct": "Clear duct (%)"}
    names = {
        HOUR: HOUR,
        "count": "Ascents",
        **{f"g65_p{p:02d}": f"G65 at {p} % (N-units/km)" for p in (1, 10, 50, 90, 99)},
        "k65_p99": "k at 99 %",
        **shares,
    }
    table = pd.concat(parts, ignore_index=True)
    table = table.iloc[np.argsort(table[HOUR].astype(str).replace(ALL_HOURS, "").to_numpy())].copy()
    table["k65_p99"] = k_unless_ducting(table["g65_p99"])
    table.loc[table["count"] < FEWEST, list(shares)] = np.nan
    return table.loc[table["count"] > 0, list(names)].rename(columns=names)


def distribution_tables(ascents: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """`classes`, `percentiles` and `k_density`, for each layer and hour with FEWEST ascents."""
    classes, percentiles, densities = [], [], []
    for layer, every in _layers(ascents):
        by_hour = {f"{hour:02.0f}": g for hour, g in every.groupby(ascents["hour"])}
        for hour, part in {ALL_HOURS: every, **by_hour}.items():
            if len(part) < FEWEST:
                continue
            key, g = {"Layer": layer, HOUR: hour}, part.to_numpy(float)
            stations = ascents.loc[part.index, "station"].nunique()
            classes.append({**key, "Ascents": len(g), "Stations": stations, **_summarise(g)})
            percents = [each for each in PERCENTS if len(g) >= least_sample(each / 100)]
            values = np.percentile(g, percents)
            curve = {"G (N-units/km)": values, "k": k_unless_ducting(values)}
            percentiles.append(pd.DataFrame({**key, "Ascents with lower G (%)": percents, **curve}))
            density = {"k": K_GRID, "Density (% per unit of k)": 100 * density_of_k(g, K_GRID)}
            densities.append(pd.DataFrame({**key, **density}).dropna())
    if not classes:
        return {}
    return {
        "classes": pd.DataFrame(classes),
        "percentiles": pd.concat(percentiles),
        "k_density": pd.concat(densities),
    }


def _summarise(g: Floats) -> dict[str, float]:
    k, peak = most_probable_k(g), most_probable_gradient(g)
    close = np.abs(k_unless_ducting(g) / k.value - 1) <= 0.1
    return {
        "Median G (N-units/km)": float(np.median(g)),
        "Most probable G (N-units/km)": peak.value,
        "Median k": float(k_unless_ducting(np.median(g))),
        "Most probable k": k.value,
        "Most probable k, 95 % from": k.low,
        "Most probable k, 95 % to": k.high,
        NEAR_THE_MODE: share_of(close) if np.isfinite(k.value) else np.nan,
        **{f"{name} (%)": share_of(flags) for name, flags in classify_gradients(g).items()},
    }
