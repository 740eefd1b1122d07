import gzip
import zipfile
from datetime import datetime

import made
import numpy as np
import pandas as pd
import pytest
from made import ASCENT
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.radiosonde_sites import radiosonde_sites
from refract_plugin.options import Derivation
from refract_plugin.options.sites import SoundingOptions
from refract_plugin.readers.files import text as text_reader

N = [made.n_of(p, t, dew) for p, _, t, dew in ASCENT]
VALUES = ["ns", "n0", "dn", "g", "ztd"]


@pytest.fixture
def sites(tmp_path, log):
    def read(content, options=None):
        path = tmp_path / "soundings"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return radiosonde_sites(path, options, log.monitor)

    return read


def changed(level, **values):
    rows = [dict(zip(("p", "h", "t", "dew"), row, strict=True)) for row in ASCENT]
    rows[level].update(values)
    return [tuple(row.values()) for row in rows]


@pytest.mark.parametrize("write", [made.wyoming, made.igra])
def test_an_ascent_worked_by_hand(sites, write):
    row = sites(write()).stations.iloc[0]
    assert [row.ns, row.n0, row.dn] == approx(
        [N[0], N[0] * np.exp(0.1 / 7.35), N[0] - N[2]], abs=0.02
    )
    assert (row.elev_m, row["count"], row.geometry.x, row.geometry.y) == (100, 1, 10, 45)
    assert row["first"] == datetime(2020, 6, 1, 12)
    trapezoid = sum((N[i] + N[i + 1]) / 2 * (ASCENT[i + 1][1] - ASCENT[i][1]) for i in range(6))
    assert row.ztd == approx(1e-6 * trapezoid + 0.002277 * 300, abs=0.015)


def test_g_over_a_chosen_layer(sites):
    row = sites(
        made.wyoming(), SoundingOptions(derivation=Derivation(layer_top=500))
    ).stations.iloc[0]
    assert row.g == approx(2 * (N[1] - N[0]), abs=0.02)


def test_a_stations_k_comes_from_its_mean_gradient(sites):
    result = sites(made.wyoming() + made.wyoming(changed(0, t=28, dew=26), "00Z 02 Jun 2020"))
    g = N[2] - (N[0] + made.n_of(1001, 28, 26)) / 2
    assert result.stations.k[0] == approx(157 / (157 + g), 1e-3)


@pytest.mark.parametrize(
    "variant",
    [
        made.wyoming([(1013.0, 0, None, None), *ASCENT]),
        made.wyoming([ASCENT[0], ASCENT[1], (943.3, 598, 12.0, 6.0), *ASCENT[2:]]),
        made.wyoming(changed(0, h=None)),
        made.wyoming(changed(1, h=5600)),
        made.igra([(p, h if p == 700 else None, t, dew) for p, h, t, dew in ASCENT]),
        made.igra([(1010.0, 20, 16.0, 10.0), *ASCENT], surface=1),
        made.igra([ASCENT[1], ASCENT[0], *ASCENT[2:]], surface=1),
        made.igra(
            [
                (p, h, t, None, rh)
                for (p, h, t, _), rh in zip(ASCENT, [72, 66.7, 61.5, 53.7, 44, 36, 31], strict=True)
            ]
        ),
    ],
    ids=[
        "underground",
        "repeated",
        "no-surface-height",
        "wrong-height",
        "one-height",
        "igra-underground",
        "surface-second",
        "rh-only",
    ],
)
def test_untidy_reports_give_the_tidy_values(sites, variant):
    row = sites(variant).stations.iloc[0]
    assert [row.ns, row.dn] == approx([N[0], N[0] - N[2]], abs=0.15)
    assert row.elev_m == approx(100, abs=8)


@pytest.mark.parametrize(
    ("faulty", "nulls", "note"),
    [
        (made.wyoming(ASCENT[1:]), VALUES, "does not start at the ground"),
        (made.igra(surface=None), VALUES, "does not start at the ground"),
        (made.igra(changed(0, t=None, dew=None)), VALUES, "does not start at the ground"),
        (made.wyoming(changed(0, dew=None)), VALUES, "no humidity at the ground"),
        (made.wyoming(changed(0, dew=30)), VALUES, "no humidity at the ground"),
        (
            made.wyoming([ASCENT[0], *((p, h, t, None) for p, h, t, _ in ASCENT[1:])]),
            ["dn", "g", "ztd"],
            "no ΔN",
        ),
        (made.wyoming(ASCENT[:2]), ["dn", "g", "ztd"], "no G"),
        (made.wyoming(ASCENT[:4]), ["ztd"], "no zenith delay"),
        (made.wyoming(changed(4, t=35, dew=29)), ["ztd"], "cut off"),
        (made.igra([(p, None, t, dew) for p, _, t, dew in ASCENT]), ["n0"], "no N0"),
    ],
    ids=range(10),
)
def test_what_cannot_be_known_is_null_with_a_note(tmp_path, faulty, nulls, note):
    (tmp_path / "good").write_text(made.wyoming(station="99999"))
    (tmp_path / "faulty").write_text(faulty)
    row = radiosonde_sites(tmp_path).soundings.set_index("source").loc["faulty"]
    assert [name for name in VALUES if np.isnan(row[name])] == nulls
    assert note in row.note


def test_levels_after_a_lost_header_join_no_other_ascent(sites):
    second = made.igra().split("\n", 1)[1]
    assert (
        sites(made.igra() + made.igra(ASCENT[:2], "2020 06 02 12 1130") + second).stations.count_g[
            0
        ]
        == 1
    )


def test_a_repeat_counts_once_but_a_second_launch_in_the_hour_counts(sites):
    content = (
        made.igra() * 2
        + made.igra(when="2020 06 01 99 1130")
        + made.igra(when="2020 06 01 12 1210")
    )
    assert sites(content).stations["count"][0] == 2


def test_an_impossible_date_is_skipped(sites, log):
    assert sites(made.igra() + made.igra(when="2021 02 29 12 1130")).stations["count"][0] == 1
    assert "no valid date" in log.text


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "title": lambda text: ("# My soundings\n" + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize(
    "text", [made.wyoming(name="LSZH Zürich"), made.igra()], ids=["wyoming", "igra"]
)
def test_a_file_however_saved_gives_the_clean_result(sites, text, saved):
    pd.testing.assert_frame_equal(sites(SAVED[saved](text)).stations, sites(text).stations)


@pytest.mark.parametrize(
    "text",
    [
        "".join(made.wyoming(when=f"12Z {day:02d} Jun 2020") for day in range(1, 29)),
        "".join(made.igra(when=f"2020 06 {day:02d} 12 1130") for day in range(1, 29)),
    ],
    ids=["wyoming", "igra"],
)
def test_reading_in_pieces_splits_no_ascent(sites, monkeypatch, text):
    whole = sites(text).soundings
    monkeypatch.setattr(text_reader, "BLOCK", 777)
    assert len(whole) == 28
    pd.testing.assert_frame_equal(sites(text).soundings, whole)


def test_means_agree_with_the_reference(data):
    expected = pd.read_csv(data / "reference" / "wyoming_2017_means.csv", dtype={"station": str})
    found = radiosonde_sites(data / "radiosonde" / "wyoming_2017").stations
    for ours, theirs in {
        "station": "station",
        "lat": "lat",
        "lon": "lon",
        "elev_m": "elevation_m",
        "count": "soundings",
    }.items():
        assert found[ours].tolist() == expected[theirs].tolist()
    for name, tolerance in {"ns": 0.5, "n0": 0.5, "dn": 1.0}.items():
        assert found[name].tolist() == approx(expected[name].tolist(), abs=tolerance)
    assert found["name"].tolist()[::5] == ["Camborne", "Ezeiza Aero"]


def noaa_levels(folder):
    """For each derived ascent, rows of pressure, height, kelvin, vapour pressure and NOAA's N."""
    with zipfile.ZipFile(folder / "USM00070026-drvd.txt.zip") as archive:
        text = archive.read("USM00070026-drvd.txt").decode()
    text += (folder / "USM00072501-drvd.txt").read_text()
    records = [
        np.array([row.split() for row in record.splitlines()[1:]], float)
        for record in text.split("#")[1:]
    ]
    return [rows[:, [0, 2, 3, 9, 18]] / [100, 1, 10, 1000, 1] for rows in records if len(rows)]


@pytest.mark.parametrize("formula", ["p453-14", "p453-9"])
def test_n_agrees_with_noaas_at_every_level(data, formula):
    from refract_plugin.physics.refractivity import refractivity

    levels = np.concatenate(noaa_levels(data / "radiosonde" / "igra2_derived"))
    p, _, kelvin, e, n = levels[(levels >= 0).all(axis=1)].T
    assert len(n) > 200
    assert refractivity(p, kelvin - 273.15, e, formula) == approx(n, abs=0.6)


def test_derived_files_give_noaas_surface_values(data):
    folder = data / "radiosonde" / "igra2_derived"
    found = radiosonde_sites(folder).soundings.query(
        "station.str.startswith('USM')", engine="python"
    )
    expected = noaa_levels(folder)
    assert found.ns.tolist() == approx([rows[0, 4] for rows in expected], abs=0.6)
    falls = [rows[0, 4] - np.interp(rows[0, 1] + 1000, rows[:, 1], rows[:, 4]) for rows in expected]
    assert found.dn.tolist() == approx(falls, abs=1)


def test_real_igra_files(data, tmp_path, log):
    for name in ("igra2", "igra2-station-list.txt"):
        (tmp_path / name).symlink_to(data / "radiosonde" / name)
    found = radiosonde_sites(tmp_path, None, log.monitor).stations.set_index("station")
    assert found.elev_m[["AUM00011035", "BNM00065344", "NIM00065201"]].tolist() == approx(
        [198, 5, 38], abs=3
    )
    assert found["name"]["BNM00065344"] == "COTONOU"
    assert found.ns["USM00072518"] == approx(made.n_of(1002.9, 27.1, 13.4), abs=0.01)
    assert "no level with pressure and temperature" in log.text and "CWPL" in log.text


def test_real_single_pages(data, log):
    found = radiosonde_sites(
        data / "radiosonde" / "wyoming_single", None, log.monitor
    ).stations.set_index("station")
    assert found["count"].to_dict() == {"72349": 1, "72357": 3, "72681": 1, "82244": 1}
    assert found.ns["72681"] == approx(made.n_of(919, -0.1, -0.2))
    assert found.geometry["82244"] is None and "position unknown" in found.note["82244"]
    assert "no data: wyoming_no_data.html" in log.text


def test_a_new_page_that_starts_aloft_gives_no_surface(data):
    with pytest.raises(RefractError, match="does not start at the ground"):
        radiosonde_sites(data / "radiosonde" / "wyoming_new" / "93112_2026102800_EXCERPT.html")
