import geopandas as gpd
import made
import pandas as pd
import pytest
import rasterio
from pytest import approx

from refract_plugin.toolbox.commands.main import main


def refract(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp", "csv"])
def test_import_to_each_format(tmp_path, ending):
    made.occultation(tmp_path / "in" / "low")
    made.occultation(tmp_path / "in" / "high", lowest=3000)
    assert refract("import", tmp_path / "in", tmp_path / f"pö ints.{ending}") == 0
    table = (pd.read_csv if ending == "csv" else gpd.read_file)(tmp_path / f"pö ints.{ending}")
    assert table.ns.dropna().tolist() == approx([315])
    assert pd.Timestamp(table.time[0]) == pd.Timestamp("2020-06-15T12:30Z")


def test_grid_then_links(tmp_path, sample):
    made.occultation(tmp_path / "p", place=(12, 40))
    made.raster(tmp_path / "dem.tif", 0, (0, 30, 30, 50), 1)
    area = [
        "--extent",
        6,
        36,
        19,
        47,
        "--cell-size",
        1,
        "--radius",
        2000,
        "--dem",
        tmp_path / "dem.tif",
    ]
    assert refract("grid", tmp_path / "p", tmp_path / "maps", *area, "--background", "none") == 0
    with rasterio.open(tmp_path / "maps" / "k.tif") as file:
        assert file.shape == (11, 13)
    maps = [
        tmp_path / "maps" / "g.tif",
        tmp_path / "links.gpkg",
        "--n0",
        tmp_path / "maps" / "n0.tif",
    ]
    assert refract("links", sample.links, *maps) == 0
    links = gpd.read_file(tmp_path / "links.gpkg")
    assert (
        links[["g_mean", "n0_centre"]].to_numpy().tolist() == [approx([-40.07, 315], abs=0.01)] * 6
    )


def test_a_station_name_stays_text_in_a_spreadsheet(tmp_path):
    (tmp_path / "page").write_text(made.wyoming(name="TEST =1+1"))
    assert (
        refract("sites", tmp_path / "page", tmp_path / "s.csv", "--soundings", tmp_path / "a.gpkg")
        == 0
    )
    assert pd.read_csv(tmp_path / "s.csv")["name"][0] == "'=1+1"
    assert gpd.read_file(tmp_path / "a.gpkg")["name"][0] == "=1+1"


def test_a_failure_is_a_message_and_leaves_the_older_output(tmp_path, capsys):
    (tmp_path / "junk").write_text("junk")
    (tmp_path / "out.gpkg").write_text("old")
    assert refract("sites", tmp_path / "junk", tmp_path / "out.gpkg") == 1
    assert "junk" in capsys.readouterr().err
    assert (tmp_path / "out.gpkg").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


def test_flags_may_stand_between_the_paths(tmp_path, sample):
    out = tmp_path / "out.csv"
    assert refract("link-fading", sample.links, "--dn1", -300, out, "--rain", 30) == 0
    assert set(pd.read_csv(out)["dn1"]) == {-300}


def test_a_job_without_a_file_for_its_result_is_refused(sample, capsys):
    assert refract("link-fading", sample.links) == 1
    assert "--output" in capsys.readouterr().err


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(tmp_path, capsys, monkeypatch, terminal):
    made.occultation(tmp_path / "p")
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    assert refract("import-occultations", tmp_path / "p", tmp_path / "out.csv") == 0
    assert ("\r[" in capsys.readouterr().err) == terminal
