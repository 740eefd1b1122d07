"""On made-up grids in ITU's layouts: ITU's own maps may not be redistributed."""

import made
import numpy as np
import pytest
from itu_made import field, itu_file
from pytest import approx

import refract_plugin as refract
from refract_plugin.errors import RefractError
from refract_plugin.geo.raster import open_map
from refract_plugin.jobs.export_itu_maps import export_itu_maps
from refract_plugin.jobs.import_itu_map import import_itu_map
from refract_plugin.writers.rasters import write_map


@pytest.mark.parametrize(
    ("name", "layout", "quantity"),
    [
        ("DN50.TXT", {}, "dn"),
        ("dn65m_01d00_v1.txt", {"rows": 241, "offset": -400}, "dn1"),
        ("DN_01d00_v1.txt", {"rows": 241, "offset": -120}, "g"),
        ("NWET_Annual_50.TXT", {"rows": 241, "top": -90, "left": -180}, "nwet"),
        ("renamed wet term.txt", {"rows": 241, "top": -90, "left": -180}, "value"),
        ("gtopo_30.txt", {"rows": 361}, "roughness"),
        ("R001.TXT", {"rows": 1441, "top": -90, "left": -180}, "r001"),
        ("dN75.csv", {"rows": 721, "left": -180, "delimiter": ","}, "dn75"),
    ],
)
def test_each_layout_lands_where_it_belongs(tmp_path, name, layout, quantity):
    write_map(import_itu_map(itu_file(tmp_path / name, **layout)), quantity, tmp_path / "m.tif")
    lon, lat = np.array([[0, 179.9, -179.9, -0.3, 77.7, 10], [0, 45, -45, 10, 90, -89.9]])
    with open_map(tmp_path / "m.tif", quantity) as raster:
        assert raster.sample(lon, lat) == approx(
            field(lon, lat) + layout.get("offset", 0), abs=0.005
        )


@pytest.mark.parametrize(
    "saved",
    [
        lambda t: t.encode("utf-16"),
        lambda t: t.replace(" ", ";").replace(".", ",").encode(),
        lambda t: t.replace(" ", "\t").replace("\n", " \r\n\r\n").encode("utf-8-sig"),
    ],
)
def test_a_resaved_map_reads_the_same(tmp_path, saved):
    clean = itu_file(tmp_path / "DN50.TXT")
    (tmp_path / "my DN50.csv").write_bytes(saved(clean.read_text()))
    assert import_itu_map(tmp_path / "my DN50.csv").dn.equals(import_itu_map(clean).dn)


@pytest.mark.parametrize(
    ("cut", "message"), [(-30, "row 121"), (241 * 7 * 50, "no global grid"), (0, "cannot be read")]
)
def test_a_cut_map_is_refused(tmp_path, cut, message):
    path = itu_file(tmp_path / "DN50.TXT")
    path.write_bytes(path.read_bytes()[:cut])
    with pytest.raises(RefractError, match=rf"DN50.TXT.*{message}"):
        import_itu_map(path)


@pytest.mark.parametrize(
    ("name", "offset", "caveat"),
    [
        ("DN_50d00_v1.txt", -90, ""),
        ("DN_01d00_v1.txt", -120, "lowest 1 km at 1 %"),
        ("DN65m_50d00_v1.txt", -90, "lowest 65 m at 50 %"),
        ("v12_dn65m_99d90_v1.txt", -60, "lowest 65 m at 99.9 %"),
        ("renamed.txt", -400, "lowest 65 m at an unknown share"),
        ("renamed.txt", -90, "lowest 65 m or 1 km"),
    ],
)
def test_a_gradient_says_which_layer_and_percentile_it_is(tmp_path, log, name, offset, caveat):
    maps = import_itu_map(itu_file(tmp_path / name, 241, offset=offset), monitor=log.monitor)
    assert list(maps.data_vars) == ["g"]
    assert caveat in maps.attrs["caveats"] if caveat else "caveats" not in maps.attrs
    assert bool(log.warnings) == (name == "renamed.txt")


@pytest.mark.parametrize(
    ("name", "serves", "not_as"),
    [("DN65m_01d00_v1.txt", "dn1", "g"), ("DN_01d00_v1.txt", "g", "dn1")],
)
def test_the_maps_of_65_m_and_1_km_cannot_be_swapped(tmp_path, name, serves, not_as):
    refract.import_itu_map(itu_file(tmp_path / name, 241, offset=-150), output=tmp_path / "m.tif")
    with open_map(tmp_path / "m.tif", serves) as raster:
        assert raster.quantity == serves
    with pytest.raises(RefractError, match=r"m\.tif is a map of"), open_map(raster.name, not_as):
        pass


def test_a_global_map_exports_in_itus_layout(tmp_path):
    ours = made.raster(tmp_path / "dn.tif", field, (-180, -90, 180, 90), 0.5)
    written = np.loadtxt(export_itu_maps({"dn": ours}, tmp_path / "out")["dn"])
    assert written == approx(np.loadtxt(itu_file(tmp_path / "expected")), abs=0.03)
    assert (written[:, 0] == written[:, -1]).all() and np.ptp(written[0]) == 0


def test_gaps_come_from_the_original_or_are_refused(tmp_path, log):
    ours = {"dn": made.raster(tmp_path / "dn.tif", 70, (-2, 44, 2, 46), 1, statistic="mean")}
    with pytest.raises(RefractError, match="gaps at 29157"):
        export_itu_maps(ours, tmp_path / "out")
    original = itu_file(tmp_path / "DN50.TXT")
    expected = np.loadtxt(original)
    expected[30, [0, 1, 239, 240]] = 70
    assert (
        np.loadtxt(export_itu_maps(ours, tmp_path / "out", {"dn": original}, log.monitor)["dn"])
        == expected
    ).all()
    assert "medians" in log.text
    with pytest.raises(RefractError, match="one of the originals"):
        export_itu_maps(ours, tmp_path, {"dn": original})


def test_a_gradient_or_a_swapped_original_is_not_exported(tmp_path):
    with pytest.raises(RefractError, match="no map of ΔN"):
        export_itu_maps(
            {"dn": made.raster(tmp_path / "g.tif", -45, (-180, -90, 180, 90), 10)}, tmp_path
        )
    n0 = made.raster(tmp_path / "n0.tif", 330, (0, 0, 9, 9), 1)
    with pytest.raises(RefractError, match="no map of N0"):
        export_itu_maps({"n0": n0}, tmp_path / "out", {"n0": itu_file(tmp_path / "DN50.TXT")})
