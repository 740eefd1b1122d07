"""Real soundings as ground truth for the extension, the climatology and the maps."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

import refract_plugin as refract
from refract_plugin.core.fields import monthly_field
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


def sonde_profiles(path):
    """The time, place, heights and N of each ascent that starts on the ground and reaches 10 km."""
    found = {}
    for reports in read_all(path, read_soundings, Tally(), SILENT):
        reports = with_refractivity(measured_levels(reports), "p453-14")
        ground = find_launch(reports).ground
        whole = refractivity_profiles(reports, ground)
        starts = level_layout(whole).start[1:]
        levels = (np.split(whole[name].values, starts) for name in ("height", "n"))
        for facts, base, height, n in zip(
            facts_table(whole).itertuples(), ground, *levels, strict=True
        ):
            if len(height) > 10 and height[0] <= base + 1 and height[-1] > 10_000:
                found[facts.time] = facts.time, (facts.lon, facts.lat), height, n
    return list(found.values())


def corrected_month_errors(sites, corrected_by):
    """Climatology maps by month less each site's own months, and band 2 there.

    `corrected_by` gives the stations that correct the map at a site. A map has one cell, on a
    level DEM at the site's elevation.
    """
    rows = []
    for number, site in enumerate(sites.itertuples()):
        box = (site.lon - 0.01, site.lat - 0.01, site.lon + 0.01, site.lat + 0.01)
        level = xr.DataArray(
            np.full((2, 2), site.elev_m),
            {"lat": site.lat + np.array([0.02, -0.02]), "lon": site.lon + np.array([-0.02, 0.02])},
        )
        maps = refract.climatology_maps(
            extent=box, cell_size=0.02, dem=level, periods="month",
            stations=corrected_by(number), monitor=SILENT,
        )  # fmt: skip
        for name, month in product(("n0", "dn"), range(1, 13)):
            value, error = (maps[f"{name}_by_period{end}"][month - 1].item() for end in ("", "_se"))
            if getattr(site, monthly_field("count", month)) >= 15:
                own = getattr(site, monthly_field(name, month))
                rows.append((site.station, name, month, value - own, error))
    table = pd.DataFrame(rows, columns=["station", "quantity", "month", "error", "band"]).dropna()
    return table.assign(held=table["error"].abs() <= 1.96 * table["band"])
