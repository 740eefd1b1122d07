"""Lines between sites, and the ranking of planned hops."""

from itertools import combinations

import geopandas as gpd
import made
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from pytest import approx

import refract_plugin as refract

WGS84 = Geod(ellps="WGS84")


def sites(places, **fields):
    return gpd.GeoDataFrame(fields, geometry=gpd.points_from_xy(*np.transpose(places)), crs=4326)


@pytest.mark.parametrize("centre", [(10, 0), (180, -40), (0, 89)])
def test_the_pairs_are_all_those_within_the_distance_on_the_ellipsoid(centre):
    places = centre + np.random.default_rng(0).uniform(-0.8, 0.8, (60, 2))
    places[:, 0] = (places[:, 0] + 180) % 360 - 180
    apart = {
        (str(a + 1), str(b + 1)): WGS84.inv(*places[a], *places[b])[2] / 1000
        for a, b in combinations(range(60), 2)
    }
    found = refract.site_pairs(sites(places), distance=60)
    lengths = found.set_index(["site_a", "site_b"])["apart_km"].to_dict()
    assert lengths == approx({pair: km for pair, km in apart.items() if km <= 60})
    assert found.geometry[0].coords[0] == approx(places[int(found["site_a"][0]) - 1])


def test_each_end_has_its_name_its_fields_and_its_mast(log):
    places = [(10, 45), (10.1, 45), (10, 45.1), (np.nan, np.nan)]
    layer = sites(places, NAME=["Alp", None, "Col", "Lost"], tower=["100 ft", "45", None, "5"])
    layer.loc[3, "geometry"] = None
    found = refract.site_pairs(layer, height=20, height_field="tower", monitor=log.monitor)
    assert found[["site_a", "site_b"]].agg("-".join, axis=1).tolist() == [
        "Alp-2",
        "Alp-Col",
        "2-Col",
    ]
    expected = np.array([[30.48, 45], [30.48, 20], [45, 20]])
    assert found[["mast_a", "mast_b"]].to_numpy() == approx(expected)
    assert ["20 m is assumed" in note for note in found["note"]] == [False, True, True]
    assert found["a_tower"].tolist() == ["100 ft", "100 ft", "45"]
    assert "left out: Lost" in log.text


def test_a_hub_is_joined_to_the_others_only():
    found = refract.site_pairs([(10, 45)], [(10.1, 45), (10.1, 45.1), (12, 45)])
    assert found["site_b"].tolist() == ["1", "2"] and set(found["mast_a"]) == {30}


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ([(10, 45)], "only one point"),
        ([(10, 45), (10, 46)], "nearest are about 111.2 km apart"),
        ([(10 + n / 1e4, 45) for n in range(1100)], "604,450 pairs .* Lower DISTANCE"),
    ],
)
def test_no_pairs_and_too_many_are_refused(places, words):
    with pytest.raises(refract.RefractError, match=words):
        refract.site_pairs(sites(places))


def plan(*hops):
    """Lines with the fields of a plan, from name, verdict, availability, margin, need and mast."""
    table = pd.DataFrame(
        hops, columns=["name", "verdict", "avail_pct", "fade_db", "margin_db", "h_a_min"]
    ).assign(h_a_used=30, h_b_used=30, h_b_min=lambda t: t["h_a_min"], note="kept")
    return made.lines(*([(10, 45), (10.5 - n / 100, 45)] for n in range(len(hops))), **table)


def test_clear_hops_are_ranked_by_verdict_availability_margin_and_length(log):
    planned = plan(
        ("fades", "fail", 99.9, 30, 40, 10),
        ("blocked", "fail", 100, 60, 10, 30.01),
        ("unknown, long", None, None, 35, None, 0),
        ("good", "pass", 99.995, 50, 20, 30),
        ("void", None, 99.9999, 50, 20, None),
        ("second", "pass", 99.999, 45, 40, 5),
        ("best", "pass", 99.999, 40, 30, 5),
        ("unknown, short", None, None, 35, None, 0),
    )
    found = refract.rank_links(planned, monitor=log.monitor)
    order = ["best", "second", "good", "unknown, short", "unknown, long", "fades"]
    assert found["name"].tolist() == order and found["rank"].tolist() == [1, 2, 3, 4, 5, 6]
    assert found.geometry[0] == planned.geometry[6] and set(found["note"]) == {"kept"}
    assert "1 hops are left out" in log.text and "2 clear hops have no availability" in log.text


def test_no_clear_hop_is_an_empty_layer_and_a_warning(log):
    assert refract.rank_links(plan(("a", "fail", 0, 1, 2, 90)), monitor=log.monitor).empty
    assert "No hop is clear" in log.warnings[0]
    with pytest.raises(refract.RefractError, match="run Plan links"):
        refract.rank_links([(10, 45), (11, 45)])
