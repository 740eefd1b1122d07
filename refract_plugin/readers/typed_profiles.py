"""Profiles that a user has typed: a table with a height, and M or N, in each row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Floats
from ..core.tally import Tally
from ..errors import Unusable
from ..options import TableOptions
from ..physics.rays import STANDARD_M_GRADIENT
from ..physics.refractivity import modified_refractivity
from .files.sources import Source
from .profiles.ragged import Profiles, profiles
from .tables.reader import TableSpec, require_tables
from .tables.roles import NO_READING, ROLES, Role
from .tables.table import CLOCK_ROLES, Table
from .tables.units import LENGTH

VALUES = ("modified", "refractivity")
OWN_ROLES = {
    "height": ROLES["height"]._replace(
        names="height hght hgt altitude alt mslalt z h hohe hoehe altura",
        words="*height*, *altitude*, alt, hgt, z agl, h agl, z msl, h msl, agl",
    ),
    "modified": Role("m munits mref mprofile", "modif*, m units, m unit", NO_READING + "grad*"),
    "refractivity": Role(
        ROLES["refractivity"].names + " nunits",
        "*refractivity*, n units, n unit",
        NO_READING + "modif* m grad*",
    ),
    "distance": Role("distance range dist km:km x", "distance, range", NO_READING, units=LENGTH),
}
WANTED = TableSpec(
    ("height", *VALUES, "distance", "lon", "lat", *CLOCK_ROLES, "profile"),
    [["height"], VALUES],
    OWN_ROLES,
)
UNKNOWN = "not a table with the columns height, and M or N"
SEVERAL = "several need a column profile, time, distance, or lon and lat"
KEYS = ["name", "time", "distance", "lon", "lat"]  # rows that agree in these are one profile
HIGHEST_KM, LEAST_PER_KM = 60.0, 15.0  # heights and gradients that can only be in km
OCCULTATION_TOP = 10_000.0  # m; they all reach higher
STATION_HEIGHT = 100.0  # m; a table that starts higher counts from sea level
FARTHEST_KM = 1000.0  # greater distances without a unit are in m
OTHER_LENGTHS = {"nmi": 1852.0, "nm": 1852.0, "nautical": 1852.0, "kft": 304.8}  # in m
DEEP_LAYER, STRONGEST_LAYER = 1000.0, 150.0  # m, and M-units


def read_typed_profiles(source: Source, options: TableOptions, tally: Tally) -> Iterator[Profiles]:
    """The profiles in each table of a file, with `height` in m and `m`. Raises `Unusable`.

    Each has a `name`, a `time`, a `distance` from A in m, `lon` and `lat`, as far as the table has
    them; its `sheet`, `has_m` for whether it was typed as M, and `above_sea` for what its
    heights count from.
    """
    for table in require_tables(source, WANTED, options, unknown=UNKNOWN):
        times, levels, names = table.times(), _levels(table), table.texts("profile")
        is_placed = bool(times) and "lon" in table and "lat" in table
        if "modified" not in table and is_placed and levels["height"].max() > OCCULTATION_TOP:
            raise Unusable("N up to great heights with times and places, as occultations have")
        counts_rows = names.is_unique and all(names)
        rows = levels.assign(
            name="" if counts_rows else names.replace("", np.nan).ffill().fillna(""),
            time=times.utc if times else np.datetime64("NaT", "ns"),
            distance=_distances(table),
            lon=table.numbers("lon"),
            lat=table.numbers("lat"),
        )
        batch = _grouped(rows, table)
        table.report(tally)
        yield batch


def _levels(table: Table) -> pd.DataFrame:
    role = "modified" if "modified" in table else "refractivity"
    height, values = table.as_written("height"), table.as_written(role)
    if role == "refractivity" and (np.abs(values - 1.00025) < 0.00025)[np.isfinite(values)].all():
        values = 1e6 * (values - 1)  # the refractive index itself
    if (stated := _in_stated_unit(table, "height")) is not None:
        height = stated
    elif _is_in_km(height, values):
        height = 1000 * height
        table.doubts.append("the heights are taken to be in km; else write height (m)")
    m = values if role == "modified" else modified_refractivity(values, height)
    return pd.DataFrame({"height": height, "m": m}).replace([np.inf, -np.inf], np.nan)


def _in_stated_unit(table: Table, role: str) -> Floats | None:
    """A column of lengths in m; None if its header has no unit."""
    header = table.columns[role].header
    for word in OTHER_LENGTHS.keys() & set(header.words):
        return table.as_written(role) * OTHER_LENGTHS[word]
    return table.numbers(role) if header.unit else None


def _is_in_km(height: Floats, values: Floats) -> bool:
    """Whether heights without a unit are in km. Those of an evaporation duct are as small in m."""
    levels = pd.Series(values).groupby(height).median().dropna()
    if len(levels) < 2 or levels.index[-1] > HIGHEST_KM:
        return False
    upper = levels.iloc[min(len(levels) // 2, len(levels) - 2) :]
    gradient = (upper.iloc[-1] - upper.iloc[0]) / (upper.index[-1] - upper.index[0])
    thins_out = levels.iloc[0] - levels.iloc[-1] > STRONGEST_LAYER  # as N does far up
    return bool(abs(gradient) > LEAST_PER_KM or thins_out)


def _distances(table: Table) -> Floats:
    if "distance" not in table:
        return table.numbers("distance")
    if (stated := _in_stated_unit(table, "distance")) is not None:
        return stated
    values = table.as_written("distance")
    unit = "m" if np.fmax.reduce(values) > FARTHEST_KM else "km"
    table.doubts.append(f"the distances are taken to be in {unit}")
    return values * (1000 if unit == "km" else 1)


def _grouped(rows: pd.DataFrame, table: Table) -> Profiles:
    # The keys may stand only in a first row, but a new name or time inherits nothing.
    stated = _as_keys(rows.assign(time=rows["time"].ffill()), KEYS[:2])
    run = sum((key != key.shift()).cumsum() for key in stated)
    rows[KEYS[1:]] = rows[KEYS[1:]].groupby(run).ffill()
    if lacking := (rows["height"].isna() != rows["m"].isna()).sum():
        table.doubts.append(f"{lacking} rows lack a height or a value, and are left out")
    rows = _without_drift(rows.dropna(subset=["height", "m"]).drop_duplicates())
    if 0 < rows["distance"].count() < len(rows):
        raise Unusable("some profiles have a distance, and others none")
    groups = [each for _, each in rows.groupby(_as_keys(rows, KEYS), sort=False)]
    if any(_starts_over(each["height"].to_numpy()) for each in groups):
        table.doubts.append(f"the heights start over, yet are taken as one profile; {SEVERAL}")
    groups = [each.sort_values("height") for each in groups]
    if not groups or min(map(len, groups)) < 2:
        raise Unusable(
            "a profile has fewer than two levels",
            "the rows of one profile need the same name, time and place",
        )
    for each in groups:
        _check_levels(each["height"].to_numpy(), each["m"].to_numpy(), table)
    levels, first = pd.concat(groups), pd.concat([each[:1] for each in groups])
    facts: dict[str, Any] = {key: first[key].to_numpy() for key in KEYS}
    facts |= {"source": table.source, "sheet": table.sheet, "has_m": "modified" in table}
    facts |= {"above_sea": _is_above_sea(first["height"], table)}
    columns = {name: levels[name].to_numpy(float) for name in ("height", "m")}
    return profiles(list(map(len, groups)), columns, facts)


def _as_keys(rows: pd.DataFrame, names: list[str]) -> list[pd.Series]:
    """Columns to group by, in which what is missing counts as a value, and letter case does not."""
    return [rows[name].map(str).str.normalize("NFKC").str.casefold() for name in names]


def _without_drift(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with those of a sonde that drifts as it climbs at its first position."""
    flights = rows.groupby(_as_keys(rows, KEYS[:3]), sort=False)
    climbs = flights["height"].transform(lambda z: (np.diff(z) > 0).all()).astype(bool)
    first = flights[["lon", "lat"]].transform("first")
    return rows.assign(**{axis: rows[axis].mask(climbs, first[axis]) for axis in first})


def _starts_over(height: Floats) -> bool:
    """Whether rising heights go back to the bottom, and rise again."""
    first, *others = np.split(height, np.flatnonzero(np.diff(height) < 0) + 1)
    return len(first) > 1 and any(len(each) > 1 and each[0] < first[1] for each in others)


def _check_levels(height: Floats, m: Floats, table: Table) -> None:
    if (is_twice := np.diff(height) == 0).any():
        raise Unusable(
            "a height has two values",
            f"at {height[1:][is_twice][0]:g} m; {SEVERAL}",
        )
    steps = np.diff(m) - STANDARD_M_GRADIENT * np.diff(height)
    is_absurd = np.abs(steps) > STRONGEST_LAYER + 0.3 * np.diff(height)
    if is_absurd.any():
        where = np.argmax(is_absurd)
        raise Unusable(
            "the values jump as no air does", f"from {height[where]:g} to {height[where + 1]:g} m"
        )
    depth = height[-1] - height[0]
    gradient = (m[-1] - m[0]) / depth
    doubt = ""
    if depth >= DEEP_LAYER and "modified" in table and gradient < -0.01:
        doubt = "M falls all the way up, as N does: if it is N, name the column so"
    elif depth >= DEEP_LAYER / 4 and "modified" not in table and gradient > 0.2:
        doubt = "N rises all the way up, as M does: if it is M, name the column so"
    if doubt and doubt not in table.doubts:
        table.doubts.append(doubt)


def _is_above_sea(lowest: pd.Series, table: Table) -> bool:
    qualifiers = table.columns["height"].header.qualifiers
    if qualifiers & {"msl", "agl"}:
        return "msl" in qualifiers
    if lowest.min() >= STATION_HEIGHT:
        table.doubts.append(
            f"the heights start at {lowest.min():g} m, so they are taken to be above sea level, "
            "with the first row on the ground; else write height_agl"
        )
    return bool(lowest.min() >= STATION_HEIGHT)
