"""Real soundings as ground truth for the extension, the climatology and the maps."""

import numpy as np
import pandas as pd

from refract_plugin.core.tally import Tally
from refract_plugin.geo.grid import grid_over
from refract_plugin.monitor import SILENT
from refract_plugin.options import Derivation, Extent, GridOptions
from refract_plugin.readers.files.sources import read_all
from refract_plugin.readers.profiles.ascents import (
    measured_levels,
    refractivity_profiles,
    with_refractivity,
)
from refract_plugin.readers.profiles.extension import extend_to_ground
from refract_plugin.readers.profiles.launch import find_launch
from refract_plugin.readers.profiles.quantities import refractivity_at
from refract_plugin.readers.profiles.ragged import facts_table, level_layout, profiles
from refract_plugin.readers.soundings import read_soundings
from refract_plugin.weather.maps.departures import sampled_season
from refract_plugin.weather.maps.profile_maps import ProfileMapper

CUTS = (500, 1000)


def rms(values):
    return float(np.sqrt(np.nanmean(np.square(values))))


def ascents(path):
    """A row for each ascent: N0, ΔN, Ns, and the air at each cut above the ground."""
    parts = []
    for reports in read_all(path, read_soundings, Tally(), SILENT):
        reports = with_refractivity(measured_levels(reports), "p453-14")
        ground = find_launch(reports).ground
        whole, layout = refractivity_profiles(reports, ground), level_layout(reports)
        table = facts_table(whole)[["station", "time", "lon", "lat"]]
        table = table.assign(ground_m=ground, ns=refractivity_at(whole, ground))
        height = reports["height"].values
        for cut in CUTS:
            table[f"n{cut}"] = refractivity_at(whole, ground + cut)
            below = layout.count(height <= layout.spread(ground + cut)) - 1
            low, high = layout.at(height, below), layout.at(height, below + 1)
            share = (ground + cut - low) / np.where(high > low, high - low, np.nan)
            for name in ("pressure", "temperature"):
                first, second = (layout.at(reports[name].values, below + up) for up in (0, 1))
                table[f"{name}{cut}"] = first + share * (second - first)
        parts.append(table)
    table = pd.concat(parts).drop_duplicates(["station", "time"])
    table = table.dropna(subset=["lon", "ns", "n500", "n1000"]).reset_index(drop=True)
    n0 = table["ns"] * np.exp(table["ground_m"] / 7350)
    return table.assign(n0=n0, dn=table["ns"] - table["n1000"], gap_m=0.0)


def extension_errors(table, cut, background):
    """The error in Ns of each ascent that is cut above the ground and extended down again."""
    ground = table["ground_m"].to_numpy()
    levels = {"height": ground + cut, "n": table[f"n{cut}"].to_numpy()}
    above = profiles(np.ones(len(table)), levels, table[["time", "lon", "lat"]].to_dict("series"))
    return (
        refractivity_at(extend_to_ground(above, ground, cut, background), ground)
        - table["ns"].values
    )


def left_out(table, name, background, folds):
    """Each ascent's error in a map that is made without its fold, and that map's band 2."""
    options, found = GridOptions(1), np.empty((2, len(table)))
    grid = grid_over(Extent(-180, -90, 180, 90), options)
    mapper = ProfileMapper(grid, GridOptions(1, radius=20000), Derivation(), background=background)
    season, fold = sampled_season(table["time"], True), np.arange(len(table)) % folds
    for number in range(folds):
        out = table[fold == number]
        mapped = mapper.quantity(table[fold != number], name, season, False, SILENT)
        value, error = mapped.surface(out["lon"].to_numpy(), out["lat"].to_numpy(), SILENT)
        found[:, fold == number] = value - out[name], error
    return found
