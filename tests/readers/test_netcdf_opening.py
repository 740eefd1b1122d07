import sys

import made
import netCDF4
import pytest

from refract_plugin.errors import NothingUsable, Unusable
from refract_plugin.jobs.import_occultations import import_occultations
from refract_plugin.readers.netcdf import NeedsNetCDF4, library_path, open_dataset
from refract_plugin.readers.soundings import igra_stations


def test_without_netcdf4_classic_files_are_read_and_others_say_what_they_need(
    tmp_path, monkeypatch, log
):
    made.occultation(tmp_path / "classic")
    newer = made.occultation(tmp_path / "newer", place=(-140, 5), form="NETCDF4")
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    assert len(import_occultations(tmp_path, None, log.monitor)) == 1
    assert "needs the Python package netCDF4" in log.warnings[0] and "newer" in log.warnings[0]
    with pytest.raises(NothingUsable, match="python3-netcdf4"):
        import_occultations(newer)
    with pytest.raises(NeedsNetCDF4), open_dataset(newer):
        pass


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_path_outside_ascii_never_reaches_netcdf4(tmp_path, monkeypatch, form):
    path, opened = made.occultation(tmp_path / "Łódź" / "a", form=form), netCDF4.Dataset

    def as_on_windows(name, **keywords):
        if not str(name).isascii():
            raise FileNotFoundError(name)
        return opened(name, **keywords)

    monkeypatch.setattr(netCDF4, "Dataset", as_on_windows)
    with open_dataset(path) as dataset:
        assert dataset["Ref"][0] == 315
    path.write_bytes(b"\x89HDF and no more")
    with pytest.raises(Unusable, match="damaged"), open_dataset(path):
        pass
    monkeypatch.setattr(sys, "platform", "win32")
    assert library_path(path) is None and library_path(tmp_path) == str(tmp_path)


def test_igras_list_is_read_by_characters(data):
    listed = igra_stations.read((data / "radiosonde" / "igra2-station-list.txt").read_bytes())
    foreign = listed[~listed["name"].map(str.isascii)]
    assert len(foreign) >= 2 and foreign.notna().all(axis=None)
    assert listed.first_year.notna().all() and listed.last_year.notna().all()
