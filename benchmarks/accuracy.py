"""The errors of the climatology, of the extension to the ground and of the maps, on real data.

Usage: tools/bench accuracy [folds]

The stations of one day are left out one at a time, which takes minutes, or in so many folds.
"""

import os
import sys
import tempfile
from datetime import date
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import made
import numpy as np
import pandas as pd
import xarray as xr
from ground_truth import CUTS, ascents, corrected_month_errors, extension_errors, left_out, rms  # type: ignore
from measure import row
from scipy.interpolate import RegularGridInterpolator

from refract_plugin import climatology
from refract_plugin.climatology.ground import daily_ground_values, seasonal_ground_values
from refract_plugin.geo.grid import grid_over
from refract_plugin.jobs.grid_occultations import grid_occultations
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.monitor import SILENT
from refract_plugin.options import Derivation, Extent, GridOptions, OccultationOptions, Period
from refract_plugin.options.sites import SoundingOptions
from refract_plugin.physics.refractivity import refractivity, vapour_from_specific_humidity
from refract_plugin.weather.maps.departures import sampled_season
from refract_plugin.weather.maps.profile_maps import ProfileMapper

DATA = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[2] / "shared" / "data")
YEARS = {
    "Camborne": "wyoming_2017/03808",
    "Narsarsuaq": "wyoming_2017/04270",
    "Lindenberg": "wyoming_2017/10393",
    "Brindisi": "wyoming_2017/16320",
    "Albuquerque": "wyoming_2017/72365",
    "Ezeiza": "wyoming_2017/87576",
    "Beograd": "more/beograd_13275.tar.gz",
    "Elko": "more/elko_72582.tar.gz",
    "Smolensk": "more/smolensk_26781.tar.gz",
    "Jakarta": "more/jakarta_96749.tar.gz",
    "Chihuahua": "more/chihuahua_76225.tar.gz",
}
OTHER_RECORDS = {
    "Cotonou, 2005-23": "igra2/BNM00065344-data.txt.zip",
    "Lagos, 1953-66": "igra2/NIM00065201-data.txt.zip",
    "Vienna, 5 months": "igra2/AUM00011035-data.txt.gz",
    "Manaus, 11 weeks": "manaus_text",
}
BACKGROUNDS = {"Refract": "climatology", "BACKGROUND=none": "none"}


def itu_map(name: str) -> RegularGridInterpolator:
    """One of P.452's two maps, from the data files of the pycraf package."""
    package = find_spec("pycraf")
    if package is None or package.origin is None:
        raise SystemExit("ITU's maps come from pycraf: see benchmarks/requirements.txt.")
    values = np.loadtxt(next(Path(package.origin).parent.glob(f"itudata/p.452*/*/{name}.TXT")))
    return RegularGridInterpolator(
        (np.linspace(-90, 90, 121), np.linspace(0, 360, 241)), values[::-1]
    )


def print_stations(errors: pd.DataFrame) -> None:
    """A row for each station, and the rms over the station years."""
    row("Station", *errors.columns)
    years = errors.loc[list(YEARS)]
    for name, values in errors.iterrows():
        row(name, *("" if np.isnan(value) else f"{value:+.1f}" for value in values))
        if name == years.index[-1]:
            for label, part in (("rms", years), ("rms without Chihuahua", years[:-1])):
                row(f"**{label}**", *(f"**{rms(part[column]):.1f}**" for column in part))
    print()


def climatology_at_stations(stations: dict[str, pd.DataFrame]) -> None:
    maps, held = {"n0": itu_map("N050"), "dn": itu_map("DN50")}, []
    errors: dict[str, dict[str, float]] = {}
    for station, table in stations.items():
        lon, lat, ground = table[["lon", "lat", "ground_m"]].median()
        season = sampled_season(table["time"], True)
        usual = seasonal_ground_values(lon, lat, ground, season, Derivation())
        months = table.groupby(table["time"].dt.month)[["n0", "dn"]].mean()
        errors[station] = {}
        for name, symbol in (("n0", "N0"), ("dn", "ΔN")):
            measured = months[name].mean()
            itu = maps[name]([lat, lon % 360])[0] if len(months) == 12 else np.nan
            errors[station][f"{symbol}, climatology"] = usual[name].value - measured
            errors[station][f"{symbol}, ITU's map"] = itu - measured
            held.append(abs(usual[name].value - measured) <= 1.96 * usual[name].error)
    print_stations(pd.DataFrame(errors).T)
    whole = pd.DataFrame(errors).T.dropna()
    row(f"rms of all {len(whole)} with every month", *(f"{rms(whole[each]):.1f}" for each in whole))
    print(f"The 95 % band holds {sum(held)} of these {len(held)} means.")
    for name in ("n0", "dn"):
        error, band = np.hstack([monthly_errors(stations[each], name) for each in YEARS])
        print(f"Single months of {name}: rms {rms(error):.1f}, in the band {within(error, band)}.")
    print()


def monthly_errors(table: pd.DataFrame, name: str) -> np.ndarray:
    """The climatology's error and its band 2 in each month of a station's first year."""
    table = table[table["time"].dt.year == table["time"].dt.year.min()]
    means = table.groupby(table["time"].dt.month)[name].mean().reindex(range(1, 13))
    usual = climatology.monthly_ground_values(*table[["lon", "lat", "ground_m"]].median())[name]
    return np.array([usual.value - means, usual.error])


def within(error: np.ndarray, band: np.ndarray) -> str:
    return f"{100 * np.mean((np.abs(error) <= 1.96 * band)[np.isfinite(error)]):.0f} %"


def own_air_errors(table: pd.DataFrame, cut: int) -> np.ndarray:
    """A trial that is not used: carry the lowest level's own temperature and humidity down."""
    pressure, kelvin = table[f"pressure{cut}"], table[f"temperature{cut}"] + 273.15
    warmer = 1 + 0.0065 * cut / kelvin
    dry = 77.6 * pressure / kelvin
    place, day = (table["lon"], table["lat"]), climatology.day_of_year(table["time"])
    low, high = (climatology.air(*place, table["ground_m"] + up, day) for up in (0, cut))
    wet_low, wet_high = (
        air.n - 77.6 * air.pressure / (air.temperature + 273.15) for air in (low, high)
    )
    ns = dry * warmer**4.256 + (table[f"n{cut}"] - dry) * wet_low / wet_high
    return (ns - table["ns"]).to_numpy()


def extension_at_stations(stations: dict[str, pd.DataFrame]) -> None:
    single = {}
    for cut in CUTS:
        for label, background in BACKGROUNDS.items():
            single[f"{cut} m, {label}"] = {
                name: extension_errors(table, cut, background) for name, table in stations.items()
            }
        single[f"{cut} m, own air"] = {
            name: own_air_errors(table, cut) for name, table in stations.items()
        }
    print_stations(pd.DataFrame(single).apply(lambda column: column.map(np.nanmean)))
    row(
        "rms of single profiles",
        *(f"{rms([rms(each[name]) for name in YEARS]):.1f}" for each in single.values()),
    )
    print()


def year_from_weeks(stations: dict[str, pd.DataFrame]) -> None:
    """Each station's annual mean, from every run of three weeks of its own ascents."""
    options = GridOptions(1, "idw")
    found: dict[str, dict[str, list]] = {}
    grid = grid_over(Extent(-180, -90, 180, 90), options)
    mapper = ProfileMapper(grid, options, Derivation(), background="climatology")
    for table, name in product((stations[each] for each in YEARS), ("n0", "dn")):
        table = table[table["time"].dt.year == table["time"].dt.year.min()]
        (lon, lat), truth = table[["lon", "lat"]].to_numpy()[:1].T, table[name].mean()
        for _, part in table.groupby((table["time"].dt.day_of_year - 1).clip(upper=356) // 21):
            season = sampled_season(part["time"], True)
            for label, whole_year in (("WHOLE_YEAR", True), ("The weeks' own mean", False)):
                mapped = mapper.quantity(part, name, season, whole_year, SILENT)
                value, error = mapped.surface(lon, lat, SILENT)
                found.setdefault(label, {}).setdefault(name, []).append((value - truth, error))
    row("The year from three weeks", "N0", "In the band", "ΔN", "In the band")
    for label, each in found.items():
        print_skill(label, [np.hstack(pairs) for pairs in each.values()])
    print()


def one_day_left_out(folds: int | None) -> None:
    table = ascents(DATA / "radiosonde" / "world_2008-12-08.csv")
    lon, lat, ground = (table[name].to_numpy() for name in ("lon", "lat", "ground_m"))
    usual = daily_ground_values(
        lon, lat, ground, climatology.day_of_year(table["time"]), Derivation()
    )
    row(f"{len(table)} stations", "N0", "In the band", "ΔN", "In the band")
    for label, background in BACKGROUNDS.items():
        found = [left_out(table, name, background, folds or len(table)) for name in ("n0", "dn")]
        print_skill(label, found)
    print_skill(
        "Climatology alone", [(usual[n].value - table[n], usual[n].error) for n in ("n0", "dn")]
    )
    itu = {"n0": itu_map("N050"), "dn": itu_map("DN50")}
    n0, dn = (rms(itu[name](np.c_[lat, lon % 360]) - table[name]) for name in itu)
    row("ITU's maps", f"{n0:.1f}", "", f"{dn:.1f}", "")
    print()


def print_skill(label: str, found: list) -> None:
    row(
        label,
        *(text for error, band in found for text in (f"{rms(error):.1f}", within(error, band))),
    )


def gfs_columns() -> tuple[xr.Dataset, list[tuple[np.ndarray, np.ndarray]]]:
    """The GFS field, and the heights and N of each of its columns from 2 m up, row by row."""
    model = xr.load_dataset(DATA / "model" / "gfs_2011101100.nc").squeeze()

    def n_of(pressure: xr.DataArray, kelvin: xr.DataArray, humidity: xr.DataArray) -> np.ndarray:
        p, t, q = (each.values for each in xr.broadcast(kelvin * 0 + pressure, kelvin, humidity))
        return refractivity(p, t - 273.15, vapour_from_specific_humidity(q, p))

    aloft = n_of(model["pressure_level"], model["t"], model["q"]).reshape(len(model["t"]), -1).T
    heights = (model["z"].values / 9.80665).reshape(len(model["t"]), -1).T
    surface = n_of(model["sp"] / 100, model["t2m"], model["q2m"]).ravel()
    grounds = model["orog"].values.clip(min=0).ravel()
    return model, [
        (np.r_[ground, height[height > ground + 30]], np.r_[ns, n[height > ground + 30]])
        for ground, ns, height, n in zip(grounds, surface, heights, aloft, strict=True)
    ]


def through_gfs(folder: Path) -> None:
    """Columns at real occultations' places, cut and given noise, then mapped from a file."""
    model, columns = gfs_columns()
    random, (rows, across) = np.random.default_rng(0), model["orog"].shape
    places = pd.read_csv(DATA / "occultation" / "spire_positions.csv")
    nodes = ((90 - places["lat"]) / 2.5).round() * across + (places["lon"] / 2.5).round() % across
    parts = []
    for number, node in enumerate(nodes.astype(int).unique()):
        height, n = columns[node]
        levels = height[0] + random.exponential(500) + np.arange(0, 2000, 100)
        seen = np.exp(np.interp(levels, height, np.log(n))) * random.normal(1, 0.01)
        place = {"lon": 2.5 * (node % across), "lat": 90 - 2.5 * (node // across)}
        facts = {"profile": number, "time": "2011-10-11 00:00", **place}
        parts.append(pd.DataFrame({**facts, "height_m": levels, "refractivity": seen}))
    pd.concat(parts).to_csv(folder / "profiles.csv", index=False)
    ground = model["orog"].values.clip(min=0)
    dem = made.raster(folder / "dem.tif", lambda *_: ground, (-1.25, -91.25, 358.75, 91.25), 2.5)
    ns, above = np.array(
        [(n[0], np.exp(np.interp(h[0] + 1000, h, np.log(n)))) for h, n in columns]
    ).T.reshape(2, rows, across)
    truth = {"n0": (ns * np.exp(ground / 7350))[8:-8], "dn": (ns - above)[8:-8]}
    row("GFS, 70 S to 70 N", "N0", "In the band", "ΔN", "In the band")
    for label, background in BACKGROUNDS.items():
        # The model's values are those of points, so the cells on its nodes are kept small.
        options = OccultationOptions(
            dem, extent=Extent(-0.125, -70.125, 357.625, 70.125), background=background
        )
        maps = grid_occultations(folder / "profiles.csv", options, GridOptions(0.25))
        maps = maps.isel(lon=slice(0, None, 10), lat=slice(0, None, 10))
        print_skill(label, [(maps[n].values - truth[n], maps[f"{n}_se"].values) for n in truth])
    lon, lat = np.meshgrid(maps["lon"], maps["lat"])
    usual = daily_ground_values(lon, lat, ground[8:-8], 284.0, Derivation())
    mapped = np.where(np.isnan(maps["n0"]), np.nan, 1)
    print_skill(
        "Climatology alone", [(mapped * (usual[n].value - truth[n]), usual[n].error) for n in truth]
    )
    print(f"{maps.attrs['profiles']} profiles; {np.nansum(mapped):.0f} cells.")


def months_by_stations() -> None:
    """Maps by month against stations that are left out, and against a station's other years."""
    paths = [DATA / "radiosonde" / path for path in (YEARS | OTHER_RECORDS).values()]
    every = [radiosonde_sites(path).stations for path in paths]
    sites = pd.concat(every, ignore_index=True).dropna(subset=["lon", "elev_m"])
    sites = sites.reset_index(drop=True)
    years = pd.concat(
        [
            radiosonde_sites(
                paths[list(YEARS).index("Jakarta")],
                SoundingOptions(period=Period(date(year, 1, 1), date(year, 12, 31))),
            ).stations
            for year in range(2016, 2023)
        ],
        ignore_index=True,
    )
    runs = {
        "No station": corrected_month_errors(sites, lambda _: None),
        "All other stations": corrected_month_errors(
            sites, lambda number: sites.drop(index=number)
        ),
        "The station itself": corrected_month_errors(sites, lambda number: sites.loc[[number]]),
        "Jakarta, no station": corrected_month_errors(years, lambda _: None),
        "Jakarta, its year before": corrected_month_errors(
            years[1:], lambda number: years.loc[[number]]
        ),
    }
    row("Corrected by", "Months", "N0", "In the band", "ΔN", "In the band")
    for name, found in runs.items():
        cells = [
            text
            for _, part in reversed(list(found.groupby("quantity")))
            for text in (f"{rms(part['error']):.1f}", f"{100 * part['held'].mean():.0f} %")
        ]
        row(name, len(found) // 2, *cells)
    held = runs["All other stations"].groupby("month")["held"]
    row("Left out, in the band by month", *(f"{100 * share:.0f}" for share in held.mean()))
    print()


if __name__ == "__main__":
    records = {
        name: ascents(DATA / "radiosonde" / path) for name, path in (YEARS | OTHER_RECORDS).items()
    }
    climatology_at_stations(records)
    extension_at_stations(records)
    year_from_weeks(records)
    months_by_stations()
    one_day_left_out(int(sys.argv[1]) if sys.argv[1:] else None)
    with tempfile.TemporaryDirectory() as scratch:
        through_gfs(Path(scratch))
