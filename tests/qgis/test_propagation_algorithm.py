"""Link propagation in the toolbox."""

import made
import pytest
import xarray as xr
from in_qgis import rows, run
from qgis.core import QgsProperty


def test_the_toolbox_takes_fields_and_fills_every_output(tmp_path):
    links = made.lines(*[[(20, 0), (20 + 100 / made.DEGREE, 0)]] * 2, far=[30, 200])
    links.to_file(tmp_path / "links.gpkg")
    levels = [f"2020-01-01 12:00,{level}" for level in ("0,350", "100,330")]
    (tmp_path / "air.csv").write_text("\n".join(["time,height,M", *levels]))
    found = run(
        "link_propagation", INPUT=tmp_path / "links.gpkg", PROFILES=tmp_path / "air.csv",
        FREQUENCY=3, HEIGHT_A=30, HEIGHT_B=QgsProperty.fromField("far"), BEAMWIDTH=2,
        POLARISATION="horizontal", SURFACE="conductor", OUTPUT=tmp_path / "out.shp",
        ASCENTS="TEMPORARY_OUTPUT", REPORT=tmp_path / "out.html", NETCDF=tmp_path / "out.nc",
    )  # fmt: skip
    for key in ("OUTPUT", "ASCENTS"):
        assert [row["pe_db"] for row in rows(found[key])] == pytest.approx(
            [131.49, 160.1], abs=0.05
        )
    assert rows(found["OUTPUT"])[0]["loss_p99"] is None
    assert (tmp_path / "out.html").read_text().count("<figure>") == 4
    with xr.open_dataset(found["NETCDF"]) as fields:
        assert fields["pe_db"].dims == ("field", "row", "column") and fields.sizes["field"] == 2
