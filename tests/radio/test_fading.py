import made
import numpy as np
import pandas as pd
import pytest
from made import DEGREE, lines
from pytest import approx
from scipy.integrate import quad

from refract_plugin.errors import RefractError
from refract_plugin.jobs.link_fading import link_fading
from refract_plugin.options.links import FadingOptions, Lookup, Radio
from refract_plugin.physics import multipath, rain, water


def faded(km=10, frequency=20, heights=(30, 30), polarisation="h", dem=None, **options):
    drawn = lines(*([(0, 0), (each / DEGREE, 0)] for each in np.atleast_1d(km)))
    return link_fading(
        drawn, Radio(frequency, *heights, polarisation), FadingOptions(**options), dem
    )


def test_p838_validation_rows(data):
    rows = pd.read_csv(
        data / "reference" / "ITURP838-3_rain_specific_attenuation.csv",
        encoding="latin-1",
        skiprows=[1],
    )
    k, alpha = rain.p838_coefficients(rows.f, rows.tau, rows.el)
    assert np.array([k, alpha, k * rows.R**alpha]) == approx(
        rows[["k", "alpha", "gamma_r"]].to_numpy().T, 1e-6
    )


def test_published_rain_examples(data):
    for row in pd.read_csv(data / "reference" / "published_rain_examples.csv").itertuples():
        found = faded(row.d_km, row.f_GHz, rain=Lookup(row.R_mm_h)).iloc[0]
        assert (found.crane_db if "Crane" in row.model else found.a001_db) == approx(
            row.attenuation_dB, 1e-4
        )


def test_the_peers_deep_fades_and_rain(data):
    rows = pd.read_csv(data / "reference" / "P530-17_itur040_peer_values.csv")
    given = {
        "dn1": Lookup(rows.dN1),
        "rain": Lookup(rows.R001),
        "roughness": rows.sa_m,
        "ground_a": rows.he_m,
        "ground_b": rows.hr_m,
    }
    for percent in (0.001, 0.01, 0.1, 1):
        found = faded(rows.d_km, rows.f_GHz, (0, 0), availability=100 - percent, **given)
        assert found.rain_db.tolist() == approx(rows[f"rainH_dB_p{percent}"].tolist(), 1e-5)
    assert found[["p0_pct", "mp_wm_pct"]].to_numpy() == approx(
        rows[["p0_pct", "pw35_pct"]].to_numpy(), 1e-5
    )


def test_shallow_fades_of_the_worked_case():
    found = multipath.fade_percentage([0, 5, 10, 15, 20], 5.553647)
    assert found == approx([63.212, 2.42546, 0.45704, 0.14149, 0.04884], 1e-4)


def test_the_quick_method_and_the_year_by_hand():
    row = faded(40, 7, (50, 90), dn1=Lookup(-300), ground_a=0, ground_b=0).iloc[0]
    p0 = 10 ** (-4.6 + 0.81) * 40**3.1 * 2**-1.29 * 7**0.8 * 10 ** (-0.00089 * 50)
    gain = 10.5 - 5.6 * np.log10(2.1) - 2.7 * np.log10(40) + 1.7 * np.log10(2)
    assert [row.p0_pct, row.mp_pct, row.mp_min] == approx(
        [p0, p0 * 10 ** (-3.5 - gain / 10), row.mp_pct * 5259.6]
    )
    assert row.mp_db == approx(10 * np.log10(p0 / 0.01) - gain, abs=1e-3)
    assert multipath.year_conversion(2, 30, 60) == 10.8


@pytest.mark.parametrize("seed", range(20))
def test_fades_are_continuous_and_monotonic(seed):
    random = np.random.default_rng(seed)
    p0, gain = 10 ** random.uniform(-4, 3.3), random.choice([0, random.uniform(0, 10.8)])
    transition = 25 + 1.2 * np.log10(p0)
    below, above = multipath.fade_percentage([transition - 1e-7, transition + 1e-7], p0, gain)
    assert below == approx(above, 1e-5)
    assert (np.diff(multipath.fade_percentage(np.arange(0, 60, 0.1), p0, gain)) < 0).all()


@pytest.mark.parametrize("seed", range(5))
def test_the_needed_margin_just_meets_the_target_and_nothing_is_negative(seed):
    random = np.random.default_rng(seed)
    km, frequency, rate, dn1 = random.uniform([0.1, 1, 0, -700], [70, 90, 150, -100], (200, 4)).T
    given = {"km": km, "frequency": frequency, "dn1": Lookup(dn1), "rain": Lookup(rate)}
    first = faded(**given)
    assert not (first.select_dtypes(float).drop(columns="dn1") < 0).any(axis=None)
    within = first.margin_db < 299
    more, less = (
        faded(margin=first.margin_db + change, **given)[within] for change in (0.01, -0.01)
    )
    assert within.sum() > 100 and set(more.verdict) == {"pass"} and "pass" not in set(less.verdict)
    in_range = more.length_km <= 60
    assert set(less.verdict[in_range]) == {"fail"} and (more.mp_pct < less.mp_pct).all()
    assert more.outage_pct[in_range].between(0.009, 0.011).all()


@pytest.mark.parametrize("rate", [2.379, 10, 62.75, 120])
@pytest.mark.parametrize("km", [0.5, 20])
def test_cranes_formula_is_the_integral_of_his_rain_profile(rate, km):
    b, c, delta = 2.3 * rate**-0.17, 0.026 - 0.03 * np.log(rate), 3.8 - 0.6 * np.log(rate)
    u = np.log(b * np.exp(c * delta)) / delta
    along = quad(
        lambda x: (rate * (np.exp(u * x) if x < delta else b * np.exp(c * x))) ** 1.1,
        0,
        km,
        points=[min(delta, km)],
    )[0]
    assert rain.crane_attenuation(km, rate, 0.1, 1.1) == approx(0.1 * along)


def test_cranes_outage_needs_a_curve():
    gauge = pd.DataFrame({"lon": [0.0], "lat": 0, "r1": 2, "r01": 10, "r001": 100, "integ_min": 15})
    short, long = faded(
        [10, 45], rain=Lookup(sites=gauge), rain_method="crane", margin=[12.5988, 10]
    ).itertuples()
    assert short.rain_pct == approx(0.1, 1e-4) and "not 1-minute" in short.note
    assert np.isnan(long.crane_db)
    alone = faded(4, rain=Lookup(100), rain_method="crane", margin=60).iloc[0]
    assert (alone.rain_bound, alone.verdict) == (approx(0.01), "pass")
    assert np.isnan(alone.rain_pct) and "upper bound" in alone.note


def test_a_missing_cause_gives_no_pass():
    assert faded([30, 30], [20, 2], dn1=Lookup(-200), margin=60).verdict.fillna("").tolist() == [
        "",
        "pass",
    ]
    assert faded([30, 3], rain=Lookup(5), margin=60).verdict.fillna("").tolist() == ["", "pass"]
    assert faded(30, rain=Lookup(90), margin=2).verdict[0] == "fail"
    assert "not negative" in faded(dn1=Lookup(45)).note[0]


def test_heights_come_from_the_dem_and_dn1_from_sites_but_not_from_a_mean_map(tmp_path):
    dem = made.raster(tmp_path / "d.tif", lambda x, y: 200 + 10 * DEGREE * x, (-1, -1, 1, 1), 0.01)
    sites = pd.DataFrame({"lon": [5.0], "lat": 0, "g65_p01": -250})
    row = faded(30, dem=dem, dn1=Lookup(sites=sites), multipath_method="quick").iloc[0]
    stated = faded(30, ground_a=200, ground_b=500, dn1=Lookup(-250))
    assert row.p0_pct == approx(stated.p0_pct[0])
    assert "over 200 km" in row.note and row.dn1_km == approx(made.haversine(15 / DEGREE, 0, 5, 0))
    with pytest.raises(RefractError, match="map of G, not"):
        faded(
            dn1=Lookup(
                raster=made.raster(tmp_path / "g.tif", -40, (-1, -1, 1, 1), 1, refract_quantity="g")
            )
        )


def test_own_coefficients_and_polarisations():
    assert faded(coefficients="own", rain_a=0.2, rain_b=1, rain=Lookup(10)).rain_k[0] == 0.2
    found = faded([10] * 5, polarisation=["H", " Vertical", 90, "circular", "?"], rain=Lookup(50))
    assert found.a001_db[0] > found.a001_db[3] > found.a001_db[1] == approx(found.a001_db[2])
    assert "polarisation" in found.note[4]


def test_mie_against_bohren_and_huffman_and_rayleigh():
    assert water.extinction_efficiency(1.55, np.array([2 * np.pi * 0.525 / 0.6328])) == approx(
        3.10543, 1e-5
    )
    index = complex(np.sqrt(water.water_permittivity(10)))
    assert water.extinction_efficiency(index, np.array([1e-3])) == approx(
        4e-3 * ((index**2 - 1) / (index**2 + 2)).imag, 1e-2
    )


@pytest.mark.parametrize("frequency", [12, 20, 38])
def test_marshall_palmer_drops_attenuate_about_as_p838_says(frequency):
    drops, p838 = (
        faded(frequency=frequency, polarisation="c", rain=Lookup(25), coefficients=name).iloc[0]
        for name in ("marshall-palmer", "p838")
    )
    assert drops.rain_k * 25**drops.rain_alpha == approx(p838.rain_k * 25**p838.rain_alpha, 0.2)
