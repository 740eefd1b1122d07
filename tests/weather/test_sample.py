"""The synthetic sample, as a newcomer meets it."""

import numpy as np
import rasterio

import refract_plugin as refract
from refract_plugin.weather.sample.air import moistness


def test_most_hops_pass_with_ordinary_masts(sample):
    hops = refract.link_clearance(sample.links, sample.dem, height_a=30, height_b=30)[0]
    failing = hops.loc[hops["verdict"] != "pass", "link"]
    assert failing.tolist() == ["Synthetic strait", "Synthetic island"] and len(hops) == 7


def test_the_dem_states_its_range(sample):
    with rasterio.open(sample.dem) as dem:
        tags, heights = dem.tags(1), dem.read(1, masked=True)
    assert [int(tags[f"STATISTICS_{end}IMUM"]) for end in ("MIN", "MAX")] == [
        heights.min(),
        heights.max(),
    ]


def test_it_is_the_climatology_plus_a_made_up_year(sample):
    maps = refract.grid_occultations(
        sample.occultations, extent=(6, 36, 19, 47), cell_size=0.5, n0_departure=True
    )
    moist = np.vectorize(moistness)(*np.meshgrid(maps.lon, maps.lat))
    assert np.corrcoef(maps.n0_departure.values.ravel(), moist.ravel())[0, 1] > 0.7
    assert abs(maps.n0_departure.mean()) < 1.5 and "caveats" not in maps.attrs


def test_occultations_find_the_samples_moist_and_dry_patches(sample):
    maps = refract.grid_occultations(sample.occultations, extent=(6, 36, 21, 47), n0_departure=True)
    departure, error = maps["n0_departure"], maps["n0_departure_se"]
    for place, sign in (({"lon": 12, "lat": 39.5}, 1), ({"lon": 18, "lat": 44.5}, -1)):
        assert sign * departure.interp(place) > max(2.5 * error.interp(place), 8)
    assert abs(departure.interp(lon=7, lat=45)) < 3
