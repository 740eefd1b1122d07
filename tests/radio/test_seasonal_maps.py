"""Maps of G by season give a link its worst season."""

import made
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.errors import RefractError

LINK, BOX = ((12.0, 39.5), (12.2, 39.6)), (11, 39, 13, 40)
SEASONS = {"12,1,2": -45, "3,4,5": -50, "6,7,8": -70, "9,10,11": -41}


def season_maps(folder, tagged=True):
    return [
        made.raster(folder / f"{g}.tif", g, BOX, 0.5, **({"months": months} if tagged else {}))
        for months, g in SEASONS.items()
    ]


@pytest.mark.parametrize("in_memory", [True, False])
def test_a_netcdf_by_season(tmp_path, in_memory):
    maps = refract.climatology_maps(extent=BOX, periods="season", netcdf=tmp_path / "s.nc")
    row = refract.link_gradients(LINK, monthly=maps if in_memory else tmp_path / "s.nc").iloc[0]
    seasons = maps["g_by_period"].interp(lon=12.1, lat=39.55)
    assert (row.worst_seas, int(seasons.argmax("time"))) == ("DJF", 0)
    assert row.g_worst == approx(seasons[0].item(), abs=0.05) and row.isna()["worst_mon"]
    assert "a single month can be worse" in row.note and "fewer" not in row.note


def test_maps_that_name_their_months_in_any_order_and_number(tmp_path):
    maps = season_maps(tmp_path)
    row = refract.link_gradients(LINK, monthly_maps=maps[::-1]).iloc[0]
    assert (row.worst_seas, row.g_worst, row.k_worst) == ("SON", approx(-41), approx(157 / 116))
    assert "fewer than 12 months" in refract.link_gradients(LINK, monthly_maps=maps[:2]).note[0]


def test_four_maps_that_name_none_are_taken_in_order_with_a_warning(tmp_path):
    with pytest.warns(refract.RefractWarning, match="taken as DJF, MAM, JJA, SON"):
        found = refract.link_gradients(LINK, monthly_maps=season_maps(tmp_path, tagged=False))
    assert found.worst_seas[0] == "SON"


def test_seasons_that_overlap_and_a_map_of_the_year_are_refused(tmp_path):
    july = made.raster(tmp_path / "july.tif", -60, BOX, 0.5, months="7")
    with pytest.raises(RefractError, match=r"july\.tif is a second map of month 7"):
        refract.link_gradients(LINK, monthly_maps=[*season_maps(tmp_path), july])
    refract.climatology_maps(extent=BOX, g=tmp_path / "year.tif")
    with pytest.raises(RefractError, match="not a map of one month or season"):
        refract.link_gradients(LINK, monthly_maps=[tmp_path / "year.tif"])
