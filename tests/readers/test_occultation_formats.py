from datetime import datetime

import made
import netCDF4
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from refract_plugin.errors import RefractError
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.options import Extent, OccultationOptions
from refract_plugin.readers.netcdf import records
from refract_plugin.readers.occultations import cdaac

TIME = datetime(2020, 6, 15, 12, 30)


def aws(path, version, level):
    names = (
        ["refTime", "refLongitude", "refLatitude"]
        if version == 1
        else ["time", "reference_longitude", "reference_latitude"]
    )
    with netCDF4.Dataset(path, "w") as file:
        for name, value in zip(
            names, [(TIME - datetime(1980, 1, 6)).total_seconds(), -151, 1], strict=True
        ):
            file.createVariable(name, "f8")[...] = value
        place = file.createGroup("post_Abel") if (version, level) == (2, "2a") else file
        place.createDimension("level", 401)
        own = {"longitude": -150, "latitude": 0} if level == "2a" else {"temperature": 280}
        for name, values in {
            "altitude": made.LEVELS,
            "refractivity": made.exponential(made.LEVELS),
            **own,
        }.items():
            place.createVariable(name, "f4", ("level",), fill_value=-9.99e20)[1:] = values
    return path


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("level", "kind", "lon"), [("2a", "observed", -150), ("2b", "analysed", -151)]
)
def test_aws(tmp_path, version, level, kind, lon):
    row = import_occultations(aws(tmp_path / "a.nc", version, level)).iloc[0]
    assert (row.time, row.n_type, row.lon, row.ns) == (TIME, kind, lon, approx(315))


def test_the_real_ropp_file(data, tmp_path):
    (path,) = (data / "occultation" / "ropp").iterdir()
    with netCDF4.Dataset(path) as file:
        height, n, lat = (np.asarray(file[name][0]) for name in ("alt_refrac", "refrac", "lat_tp"))
    row = import_occultations(path).iloc[0]
    assert row.time == datetime(2009, 1, 7, 0, 41, 59)
    assert (row.lat, row.gap_m) == approx((lat[height.argmin()], height.min()), abs=0.01)
    assert row.ns - row.dn == approx(np.interp(1000, height, n), abs=0.05)
    (tmp_path / "bad.nc").write_bytes(path.read_bytes())
    with netCDF4.Dataset(tmp_path / "bad.nc", "a") as file:
        file["pcd"][0] = 131
    with pytest.raises(RefractError, match="flagged bad"):
        import_occultations(tmp_path / "bad.nc")


def test_the_real_table_in_any_order_and_dialect(data, tmp_path, log):
    path = data / "occultation" / "profiles_table.csv"
    table = import_occultations(path, None, log.monitor)
    assert len(table) == 18 and "Skipped 7, flagged bad" in log.text
    levels = pd.read_csv(path)
    own, row = levels[levels.lat == -58.9538], table[table.lat == -58.9538].iloc[0]
    assert row.ns - row.dn == approx(np.interp(1000, own.height_m, own.refractivity_N), abs=0.05)
    levels = levels.sample(frac=1, random_state=0).drop(columns=["file", "message"])
    levels = levels.assign(height_m=levels.height_m / 1000).rename(
        columns={"height_m": "Altitude (km)"}
    )
    levels.to_csv(tmp_path / "t.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    assert import_occultations(tmp_path / "t.csv").ns.tolist() == approx(
        table.ns.tolist(), nan_ok=True
    )


def test_two_products_of_one_event_count_once(tmp_path):
    stamp = "C003.2020.167.12.30.G09_0001.0002_nc"
    made.occultation(tmp_path / f"atmPrf_{stamp}", "atmPrf", (-150.2, 0.1), n0=310)
    made.occultation(tmp_path / f"wetPrf_{stamp}")
    made.occultation(tmp_path / f"atmPrf_{stamp.replace('G09', 'G10')}", "atmPrf", n0=330)
    aws(tmp_path / "same.nc", 1, "2a")
    assert sorted(import_occultations(tmp_path).ns.round()) == [315, 330]


def test_far_profiles_are_not_decoded_but_drifting_ones_are(tmp_path, monkeypatch):
    made.occultation(tmp_path / "far", place=(20, 0))
    made.occultation(tmp_path / "drifts in", lon=-153.0)
    decoded, read_levels = [], cdaac.read_levels
    monkeypatch.setattr(cdaac, "read_levels", lambda file: decoded.append(1) or read_levels(file))
    table = import_occultations(tmp_path, OccultationOptions(extent=Extent(-151, -1, -149, 1)))
    assert (table.source.tolist(), len(decoded)) == (["drifts in"], 1)


def ropp(path, flags, form="NETCDF3_CLASSIC"):
    """A profile for each flag, a minute and a degree apart, each shorter than the one before."""
    count, fill = len(flags), -99999000.0
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.createDimension("dim_unlim", None)
        file.createDimension("dim_lev", 400)
        facts = {"year": 2020, "month": 6, "day": 15, "hour": 12, "second": 0, "lat": 0}
        facts.update(minute=np.arange(count), lon=-170, pcd=flags)
        for name, values in facts.items():
            file.createVariable(name, "i4", ("dim_unlim",))[:] = np.broadcast_to(values, count)
        for name in ("alt_refrac", "refrac", "impact", "lon_tp", "lat_tp"):
            file.createVariable(name, "f4", ("dim_unlim", "dim_lev"))[:] = np.full(
                (count, 400), fill
            )
        for number in range(count):
            height = made.LEVELS[: 400 - number]
            own = {"alt_refrac": height, "refrac": made.exponential(height, 300 + number)}
            own.update(
                impact=6.4e6 + height[::-1], lon_tp=number - 170 + height[::-1] / 1e4, lat_tp=0
            )
            for name, values in own.items():
                file[name][number, : len(height)] = values
    return path


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_ropp_file_of_many_profiles_and_their_flags(tmp_path, log, monkeypatch, form):
    monkeypatch.setattr(records, "MOST_VALUES", 800)
    flags = [0, 1, 65535, 2**14, 130, -99999000, -1]
    table = import_occultations(ropp(tmp_path / "a.nc", flags, form), None, log.monitor)
    kept = np.array([0, 2, 4, 5, 6])
    assert table.time.dt.minute.tolist() == kept.tolist()
    assert [*table.ns, *table.lon] == approx([*(300 + kept), *(kept - 170)])
    assert "Skipped 1, flagged bad" in log.text and "Skipped 1, a comparison profile" in log.text


@pytest.mark.parametrize(
    "name", ["er5Prf_C003.2020.167.12.30.G09_nc", "er5Prf_2020/a", "xyzPrf_C003.2020.167.12.30.G09"]
)
def test_a_models_profile_is_no_occultation(tmp_path, name):
    made.occultation(tmp_path / name)
    with pytest.raises(RefractError, match="not an occultation"):
        import_occultations(tmp_path)


def test_wetpf2_outranks_wetprf_of_any_version(tmp_path):
    made.occultation(tmp_path / "wetPrf_C003.2020.167.12.30.G09_2099.0001_nc", n0=310)
    made.occultation(tmp_path / "wetPf2_C003.2020.167.12.30.G09_0001.0001_nc", "wetPf2", n0=320)
    assert import_occultations(tmp_path).ns.tolist() == approx([320])
