import gzip

import made
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.jobs.surface_sites import surface_sites
from refract_plugin.options.sites import Place, RecordOptions, SurfaceOptions
from refract_plugin.physics.salamon import gradient_distribution, is_monotonic, tail_gradients
from refract_plugin.weather.sites.tails import predicted_tails
from refract_plugin.writers.reports.stations import surface_page

PERCENTS = [0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99]


def sites(path, monitor=None, zone="", elevation=None, stations=None, **options):
    record = RecordOptions(place=Place(elevation=elevation), time_zone=zone)
    return surface_sites(
        path, SurfaceOptions(record, **options), *filter(None, [monitor]), stations=stations
    )


def record(path, time, dew_point=10.0, **columns):
    pd.DataFrame(
        {"time": time, "temperature": 25.0, "pressure": 1000.0, "dew point": dew_point, **columns}
    ).to_csv(path, index=False)
    return path


def test_salamons_worked_case():
    assert tail_gradients(-60, 60) == approx((-727.2, 563.0))
    expected = [-726.7, -509.9, -327.8, -168.2, -50.0, 30.0, 112.1, 253.9, 542.6]
    assert gradient_distribution(PERCENTS, -60, 60, -50) == approx(expected, abs=0.05)
    assert is_monotonic(-60, 60, -50)


def test_a_curve_that_is_no_distribution_is_withheld():
    fields, remarks = predicted_tails(np.linspace(-15, 15, 20_000), -40, 12)
    assert "g80_p50" not in fields and "not monotonic" in remarks[0]


def test_rio(data, tmp_path):
    found = sites(data / "surface" / "rio", elevation=25, median=-50)
    row = found.stations.iloc[0]
    assert (row.station, row.ns, row.n0) == (
        "São Cristóvão",
        approx(354.6, abs=0.05),
        approx(355.8, abs=0.05),
    )
    assert row.g80_p50 == approx(-50) and row.g80_p01 < -50 < row.g80_p99 < row.g80_p9999
    assert "short" not in row.note
    surface_page(found.stations, found.cycles, "").write(tmp_path / "r.html")
    assert (tmp_path / "r.html").read_text().count("<svg") == 2


def test_rp5s_overlapping_exports_in_mmhg(data):
    rows = []
    for path in (data / "surface" / "rp5").iterdir():
        text = (
            gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        ).decode()
        rows += [line[1:].split('";"') for line in text.splitlines()[7:]]
    values = {
        row[0]: (float(row[2]) * 1.333224, float(row[1]), float(row[22]))
        for row in rows
        if row[1] and row[2] and row[22]
    }
    row = sites(data / "surface" / "rp5").stations.iloc[0]
    assert (row.station, row["count"]) == ("23804", approx(len(values), abs=3))
    assert row.ns == approx(np.mean([made.n_of(*each) for each in values.values()]), abs=0.02)
    assert row.elev_m == approx(116, abs=4) and "short record" in row.note


def test_everything_in_the_real_folder_loads_with_a_station_layer(data, log):
    ids = [
        "7181",
        "071900-99999",
        "31832",
        "31845",
        "CLE",
        "CXTO",
        "GRB",
        "MSP",
        "ORD",
        "são cristóvão",
    ]
    layer = pd.DataFrame({"ID": ids, "Elevation": 200, "lon": 1.0, "lat": 2.0})
    found = sites(data / "surface", log.monitor, stations=layer).stations.set_index("station")
    assert len(found) == 16 and found.ns.between(250, 360).all() and found.n0.notna().all()
    assert "CLE: 142 sea-level pressures are reduced to 200 m" in log.text
    assert found.ns["FPI0000NTAT"] == approx(made.n_of(1015.2, 25.9, 17.3), abs=1e-3)
    assert found.loc["722874-93134", ["lon", "lat", "elev_m"]].tolist() == [-118.296, 34.028, 56]


def test_isds_station_pressure_is_the_second_of_its_group(data, tmp_path):
    lines = gzip.decompress((data / "surface" / "isd_raw" / "ISD.gz").read_bytes()).splitlines()
    (tmp_path / "one").write_bytes(
        next(line for line in lines if b"+01305+00905" in line and b"MA1102105101425" in line)
    )
    assert sites(tmp_path / "one").stations.ns[0] == approx(made.n_of(1014.2, 13, 9))


@pytest.mark.parametrize("column", ["mslp", "altimeter", "pressure"])
def test_sea_level_pressure_is_reduced(tmp_path, column):
    (tmp_path / "s").write_text(f"time,temp,{column},dewpoint\n2020-01-01 00:00,5.25,1013.25,0\n")
    assert sites(tmp_path / "s", elevation=1500).stations.ns[0] == approx(
        made.n_of(845.6, 5.25, 0), abs=0.02
    )


def test_valmas_cycles_by_hand(tmp_path):
    time = pd.date_range("2019", "2020-12-31 23:00", freq="60min")
    dew_point = (
        10
        + 3.0 * ((time.month == 7) & (time.hour == 15))
        - 1.0 * (time.year == 2020) * (time.month == 2)
    )
    found = sites(record(tmp_path / "s", time, dew_point))
    base, moist, dry = (made.n_of(1000, 25, dew) for dew in (10, 13, 9))
    rows = dict(list(found.cycles.groupby("split")))
    assert rows["month"].day_range.tolist() == approx([0] * 6 + [moist - base] + [0] * 5, abs=1e-4)
    assert rows["year"][["ns_min", "ns_max"]].to_numpy() == approx(
        np.array([[base, moist], [dry, moist]])
    )
    assert rows["month and hour"].set_index(["month", "hour"]).ns.idxmax() == (7, 15)


@pytest.mark.parametrize(
    ("stamp", "zone", "hour", "utc"),
    [
        ("2020-07-01 12:00", "", 12, 12),
        ("2020-07-01 12:00", "-03:00", 12, 15),
        ("2020-07-01 12:00", "Europe/Rome", 11, 10),
        ("2020-07-01 12:00Z", "Europe/Rome", 13, 12),
        ("2020-07-01 12:00+05:00", "UTC-3", 4, 7),
    ],
)
def test_hours_are_local_standard_time(tmp_path, stamp, zone, hour, utc):
    found = sites(record(tmp_path / "s", [stamp]), zone=zone)
    assert (found.cycles.hour.max(), found.stations["first"][0].hour) == (hour, utc)


def test_the_hour_that_the_clock_repeats_is_kept(tmp_path):
    time = pd.date_range("2020-10-24 22:00", periods=6, freq="60min", tz="UTC").tz_convert(
        "Europe/Rome"
    )
    assert (
        sites(record(tmp_path / "s", time.tz_localize(None)), zone="Europe/Rome").stations["count"][
            0
        ]
        == 6
    )


def test_spikes_and_codes_set_no_tail_but_a_front_stays(tmp_path, log):
    time = pd.date_range("2020", periods=40_000, freq="15min")
    dew_point = 10 + 4 * np.sin(np.arange(40_000) / 300) + 9.0 * (np.arange(40_000) // 500 == 40)
    clean = sites(record(tmp_path / "s", time, dew_point)).stations.iloc[0]
    dew_point[[100, 5000, 5001, 9000, 12_000]] = [24, -25, -25, -9999, 40]
    spoilt = sites(record(tmp_path / "s", time, dew_point), log.monitor).stations.iloc[0]
    assert (clean["count"], spoilt["count"]) == (40_000, 39_995)
    assert [spoilt.anom_lo, spoilt.anom_hi] == approx([clean.anom_lo, clean.anom_hi], abs=0.2)
    assert "Skipped 3, a spike" in log.text and "Skipped 2, a missing" in log.text


def test_the_median_comes_from_a_field_then_a_map_then_a_number(sample, tmp_path):
    layer = pd.DataFrame({"name": ["Synthetic Po"], "med": [-41], "lon": [10.6], "lat": [45.0]})
    south = made.raster(tmp_path / "g.tif", -62, (0, 30, 20, 39), 1)
    found = sites(
        sample.stations, stations=layer, median=-55, median_field="med", median_map=south
    ).stations
    assert found.g80_p50.tolist() == approx([-55, -55, -55, -55, -41, -62])
    assert found.note.str.contains("synthetic").all()
