"""What Windows does to files, played on any system."""

import os
import stat
import sys
from pathlib import Path

import made
import netCDF4
import pytest
import xarray as xr

import refract_plugin as refract
from refract_plugin.core.files.staging import staged
from refract_plugin.errors import RefractError


@pytest.mark.parametrize("has_links", [True, False])
def test_netcdf4_is_never_given_a_path_outside_ascii(tmp_path, monkeypatch, has_links):
    def no_link(*_):
        raise PermissionError("A required privilege is not held by the client")

    class Checking(type):
        def __call__(cls, path, *arguments, **keywords):
            assert str(path).isascii()
            return real(path, *arguments, **keywords)

        def __instancecheck__(cls, value):
            return isinstance(value, real)

    real = netCDF4.Dataset
    days = sorted(made.days(tmp_path / "days", 2, 25).iterdir())
    monkeypatch.setattr(netCDF4, "Dataset", Checking("Dataset", (), {}))
    if not has_links:
        monkeypatch.setattr(Path, "symlink_to", no_link)
    folder = tmp_path / "Niš 日本"
    counts = [len(refract.import_occultations(day, store=folder / "é.nc")) for day in days]
    refract.grid_occultations(folder / "é.nc", method="idw", cell_size=5, netcdf=folder / "ü.nc")
    monkeypatch.undo()
    assert counts == [25, 50]
    with xr.open_dataset(folder / "ü.nc") as maps:
        assert float(maps["n0"].mean()) == pytest.approx(315, abs=2)


def test_the_staging_folder_has_the_rights_of_any_new_folder(tmp_path):
    usual = os.umask(0o022)
    try:
        with staged() as staging:
            folder = staging.path(tmp_path / "map.tif").parent
            assert stat.S_IMODE(folder.stat().st_mode) == 0o755
    finally:
        os.umask(usual)


def test_an_output_that_a_program_holds_open_is_refused_before_the_work(tmp_path, monkeypatch):
    def refused(*_):
        raise PermissionError("The process cannot access the file")

    (tmp_path / "links.csv").write_text("old")
    with monkeypatch.context() as patch, staged() as staging:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(Path, "rename", refused)
        with pytest.raises(RefractError, match=r"links\.csv is open in QGIS or another program"):
            staging.path(tmp_path / "links.csv")
    assert (tmp_path / "links.csv").read_text() == "old"
