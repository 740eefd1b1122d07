"""BUFR, by each decoder, against the same reports as others have decoded them."""

import gzip
import os
import sys
import tarfile
from unittest.mock import patch

import bulletins
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import refract_plugin as refract
from refract_plugin.core.packages.dependencies import is_available
from refract_plugin.errors import RefractError

HEIGHTS = np.arange(10, 4000, 5.0)
LEVELS = [(1010 * np.exp((10 - z) / 8500), z, 22 - z / 154, 18 - z / 120) for z in HEIGHTS]


@pytest.fixture(params=["eccodes", "pybufrkit"])
def decoder(request, monkeypatch):
    pytest.importorskip(request.param)
    if request.param == "pybufrkit":
        monkeypatch.setitem(sys.modules, "eccodes", None)


def sites(path, log):
    found = refract.radiosonde_sites(path, monitor=log.monitor)[0]
    return found.set_index(found["station"].str.zfill(5))


def test_occultations_equal_their_decoded_twins(decoder, data, tmp_path, log):
    with tarfile.open(tmp_path / "day.tar.gz", "w:gz") as archive:
        for path in [*(data / "bufr").glob("bfrPrf*"), *(data / "bufr").glob("gnssro*")]:
            archive.add(path, path.name)
    found = refract.import_occultations(tmp_path / "day.tar.gz", monitor=log.monitor)
    twins = pd.read_csv(data / "occultation" / "profiles_table.csv", parse_dates=["time"])
    lowest = twins[twins.non_nominal == 0].groupby(["file", "message"]).first()
    assert len(found) == 18 and "Skipped 7, flagged bad" in log.text
    assert sorted(found.time.dt.floor("min")) == sorted(lowest.time)
    reach = (found.ground_m + found.gap_m)[found.gap_m > 0]
    assert np.abs(reach.to_numpy()[:, None] - lowest.height_m.to_numpy()).min(axis=1).max() < 0.01
    # A profile lies at its lowest level, whose position this table has.
    level = pd.read_csv(data / "bufr" / "decoded" / "raw_flags.csv").iloc[0]
    first = found.sort_values("time").iloc[0]
    assert (first.lon, first.lat) == approx((level.lon, level.lat), abs=1e-4)
    table = refract.import_occultations(data / "bufr" / "decoded" / "raw_flags.csv")
    in_order = [each[each.time < "2019"].sort_values("lat").dn for each in (found, table)]
    assert in_order[0].tolist() == approx(in_order[1].tolist(), abs=0.02, nan_ok=True)


def test_old_temp_equals_its_decoded_twin(decoder, data, tmp_path, log):
    (tmp_path / "part").write_bytes((data / "bufr" / "temp_2008-12-08.bufr").read_bytes()[:60_000])
    found = sites(tmp_path / "part", log)
    twins = pd.read_csv(data / "radiosonde" / "world_2008-12-08.csv", dtype={"station": str})
    twins[twins.station.str.zfill(5).isin(found.index)].to_csv(tmp_path / "twin.csv", index=False)
    expected = sites(tmp_path / "twin.csv", log).loc[found.index]
    assert len(found) > 40 and "Skipped 1, a BUFR message that is damaged or cut" in log.text
    for name in ("lon", "lat", "ns", "dn"):
        assert found[name].tolist() == approx(expected[name].tolist(), abs=0.01, nan_ok=True)


def test_high_resolution_subsets_among_bad_messages(decoder, tmp_path, log):
    subsets = [bulletins.temp(91285, -155.05, 19.72, LEVELS), bulletins.temp(3808, -5, 50, LEVELS)]
    good = bulletins.bufr(309052, subsets)
    short_of_data = bulletins.bufr(309052, [subsets[0][:500]])
    parts = (
        b"IUSK01 PHNL 092300\r\r\n",
        good[:900],
        short_of_data,
        bulletins.bufr(309056, subsets),
        good,
    )
    (tmp_path / "bulletins.dat").write_bytes(gzip.compress(b"".join(parts)))
    found = sites(tmp_path / "bulletins.dat", log)
    assert found.index.tolist() == ["03808", "91285"]
    assert (found.lon.iloc[1], found.lat.iloc[1]) == approx((-155.05, 19.72))
    assert str(found["first"].iloc[0]) == "2021-03-09 23:10:05"
    # P.453: at a dew point of 17.92 °C e is 20.62 hPa, and 77.6 / T (P + 4810 e / T) follows.
    assert found.ns.tolist() == approx(
        [77.6 / 295.08 * (1010 + 4810 * 20.62 / 295.08)] * 2, abs=0.1
    )
    for cause in ("is damaged or cut short", "cannot be decoded", "holds no ascents"):
        assert f"Skipped 1, a BUFR message that {cause}" in log.text


def test_without_a_decoder_the_remedy_is_given(data, monkeypatch):
    for name in ("eccodes", "pybufrkit"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(RefractError, match=r"(?s)temp_2008.*python3-eccodes.*check_setup"):
        refract.radiosonde_sites(data / "bufr" / "temp_2008-12-08.bufr")


def test_importing_eccodes_leaves_the_environment_as_it_was(tmp_path, monkeypatch):
    (tmp_path / "eccodes.py").write_text("import os\nos.environ.update(PATH='', FONTS='its own')")
    monkeypatch.syspath_prepend(tmp_path)
    before = dict(os.environ)
    with patch.dict(sys.modules):
        sys.modules.pop("eccodes", None)
        assert is_available("eccodes") and dict(os.environ) == before
