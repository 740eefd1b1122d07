"""A full disk, and an output that is an input, in the toolbox and in the library alike."""

import resource
import shutil
from contextlib import contextmanager

import made
import pytest
from in_qgis import rows, run
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
)

import refract_plugin as refract
from refract_plugin.core.files.write_checks import geopackage_layers

ERRORS = (QgsProcessingException, refract.RefractError)


def toolbox(name, **keywords):
    return run(name, **{key.upper(): value for key, value in keywords.items()})


def library(name, **keywords):
    return getattr(refract, name)(**keywords)


both = pytest.mark.parametrize("call", [toolbox, library])


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def ends(path, count):
    lines = (f"l{n * 7919 % 10007},{10 + n / 9973},45,10.2,{45 + n / 7919}" for n in range(count))
    path.write_text("\n".join(["name,lon1,lat1,lon2,lat2", *lines]))
    return path


def layer_in(call, path, name):
    return (
        f"ogr:dbname='{path}' table=\"{name}\" (geom)"
        if call is toolbox
        else f"{path}|layername={name}"
    )


@pytest.mark.parametrize(
    ("call", "ending"),
    [
        *((toolbox, e) for e in ("gpkg", "shp", "geojson", "csv", "xlsx", "ods", "fgb", "kml")),
        *((library, e) for e in ("gpkg", "shp", "geojson", "csv")),
    ],
)
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_file_that_does_not_fit_replaces_nothing(tmp_path, call, ending):
    few, many = ends(tmp_path / "few.csv", 5), ends(tmp_path / "many.csv", 1000)
    call("import_links", input=many, output=tmp_path / "whole" / f"l.{ending}")
    size = max(path.stat().st_size for path in (tmp_path / "whole").iterdir())
    call("import_links", input=few, output=tmp_path / "out" / f"l.{ending}")
    before = contents(tmp_path / "out")
    for limit in (size // 2, size - 20):
        with pytest.raises(ERRORS, match="disk full"), files_limited_to(limit):
            call("import_links", input=many, output=tmp_path / "out" / f"l.{ending}")
        assert contents(tmp_path / "out") == before
        assert len(list((tmp_path / "out").iterdir())) == len(before)


@both
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_layer_that_does_not_fit_leaves_its_geopackage(tmp_path, call):
    place = layer_in(call, tmp_path / "p.gpkg", "links")
    call("import_links", input=ends(tmp_path / "few.csv", 5), output=place)
    many = ends(tmp_path / "many.csv", 2000)
    with pytest.raises(ERRORS, match="disk full"), files_limited_to(200_000):
        call("import_links", input=many, output=place)
    assert len(rows(str(tmp_path / "p.gpkg"))) == 5


@pytest.fixture
def files(tmp_path, sample, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made.occultation(tmp_path / "in" / "p")
    refract.import_occultations("in", store="store.nc")
    made.raster(tmp_path / "dem.tif", 0, (9, 44, 11, 46), 0.002)
    (tmp_path / "dem.vrt").write_text(
        '<VRTDataset rasterXSize="1000" rasterYSize="1000"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>9,0.002,0,46,0,-0.002</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        '<SourceFilename relativeToVRT="1">dem.tif</SourceFilename>'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )
    (tmp_path / "alias.tif").symlink_to("dem.tif")
    (tmp_path / "twin.tif").hardlink_to(tmp_path / "dem.tif")
    for output in ("p.gpkg|layername=links", "p.gpkg|layername=other", "l.shp"):
        refract.import_links(ends(tmp_path / "ends.csv", 3), output=output)
    return tmp_path


@both
def test_an_output_that_is_an_input_is_refused(files, call):
    links, before = f"{files}/p.gpkg|layername=links", contents(files)
    maps = {"input": files / "in", "cell_size": 1}
    attempts = [
        ("grid_occultations", {"input": files / "store.nc", "netcdf": files / "in/../store.nc"}),
        ("grid_occultations", {**maps, "dem": files / "dem.tif", "g": files / "alias.tif"}),
        ("grid_occultations", {**maps, "dem": files / "twin.tif", "g": files / "dem.tif"}),
        ("grid_occultations", {**maps, "dem": files / "dem.vrt", "g": files / "dem.tif"}),
        ("grid_occultations", {"input": files, "netcdf": files / "store.nc"}),
        ("import_links", {"input": "ends.csv", "output": files / "ends.csv"}),
        ("surface_sites", {"input": files, "output": files / "ends.csv"}),
        ("link_fading", {"input": links, "output": files / "p.gpkg"}),
        ("link_fading", {"input": links, "output": layer_in(call, files / "p.gpkg", "LINKS")}),
        (
            "link_fading",
            {"input": files / "p.gpkg", "output": layer_in(call, files / "p.gpkg", "links")},
        ),
        ("link_fading", {"input": files / "l.shp", "output": files / "l.shp"}),
    ]
    for name, keywords in attempts:
        with pytest.raises(ERRORS, match="would destroy it"):
            call(name, **keywords)
    assert {name: contents(files)[name] for name in before} == before


def test_the_file_of_a_selection_is_an_input(files, project):
    layer = project.addMapLayer(QgsVectorLayer(str(files / "l.shp"), "links"))
    layer.selectAll()
    selection = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    with pytest.raises(QgsProcessingException, match="would destroy it"):
        run("link_fading", INPUT=selection, OUTPUT=files / "l.shp")


@both
def test_a_geopackage_and_a_store_that_are_inputs_can_be_added_to(files, call):
    place = layer_in(call, files / "p.gpkg", "fading")
    call("link_fading", input=f"{files}/p.gpkg|layername=links", output=place)
    assert sorted(geopackage_layers(files / "p.gpkg")) == ["fading", "links", "other"]
    made.occultation(files / "in" / "second", place=(-30, 10))
    for source in ("in", "store.nc"):
        call(
            "import_occultations",
            input=files / source,
            store=files / "store.nc",
            output=files / "o.csv",
        )
        assert len(rows(str(files / "o.csv"))) == 2


@both
def test_a_rerun_replaces_its_own_outputs_in_the_input_folder(tmp_path, sample, call):
    shutil.copy(min(sample.stations.iterdir()), tmp_path)
    made.occultation(tmp_path / "p")
    for _ in range(2):
        call("import_occultations", input=tmp_path, output=tmp_path / "points.csv")
        call("grid_occultations", input=tmp_path, netcdf=tmp_path / "maps.nc")
    assert len(rows(str(tmp_path / "points.csv"))) == 1


@both
def test_a_csv_is_marked_as_utf8_and_its_header_stays_text(tmp_path, call):
    (tmp_path / "in.csv").write_text("=1+1,lon1,lat1,lon2,lat2\nŁódź,10,45,10.2,45\n", "utf-8")
    call("import_links", input=tmp_path / "in.csv", output=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf'=1+1,")
    assert "Łódź" in (tmp_path / "out.csv").read_text("utf-8")
