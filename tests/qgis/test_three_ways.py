"""The toolbox, the command and the library are one job, with one set of bounds."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from in_qgis import run
from qgis.core import QgsApplication, QgsProcessingException

import refract_plugin as refract
from refract_plugin.toolbox.algorithms import JOBS
from refract_plugin.toolbox.commands.main import main


def command(name, **keywords):
    flags = (f"--{key.replace('_', '-')}={value}" for key, value in keywords.items())
    return main([name.replace("_", "-"), *flags])


def files_of_each_way(name, output, ending, folder, **keywords):
    """The library's result, and the files that the toolbox and the command wrote."""
    paths = [folder / f"{name}_{way}.{ending}" for way in ("toolbox", "command")]
    run(name, **{key.upper(): value for key, value in {**keywords, output: paths[0]}.items()})
    assert command(name, **keywords, **{output: paths[1]}) == 0
    return getattr(refract, name)(**keywords), paths


def assert_same_layer(layer, path):
    written = gpd.read_file(path)
    assert list(written.columns.drop("geometry")) == list(layer.columns.drop("geometry"))
    for name in layer.select_dtypes("number"):
        np.testing.assert_allclose(written[name].astype(float), layer[name].astype(float), 1e-12)
    assert written["note"].fillna("").tolist() == layer["note"].tolist()


def test_the_three_main_jobs_agree_on_real_files(data, tmp_path):
    stations = data / "radiosonde" / "wyoming_single"
    sites, paths = files_of_each_way("radiosonde_sites", "output", "gpkg", tmp_path, input=stations)
    assert sites.output["ns"].count() > 2
    for path in paths:
        assert_same_layer(sites.output, path)

    profiles = data / "occultation" / "profiles_table.csv"
    settings = {"input": profiles, "max_gap": 3000, "radius": 20000, "cell_size": 10}
    maps, paths = files_of_each_way("grid_occultations", "g", "tif", tmp_path, **settings)
    assert maps["g"].count() > 50
    for path in paths:
        with rasterio.open(path) as file:
            np.testing.assert_array_equal(file.read(), [maps["g"], maps["g_se"]])

    settings = {"input": data / "links" / "emilia_romagna.geojson", "g": paths[0]}
    links, paths = files_of_each_way("link_gradients", "output", "gpkg", tmp_path, **settings)
    assert links["g_mean"].count() == 151
    for path in paths:
        assert_same_layer(links, path)
    in_memory = refract.link_gradients(settings["input"], g=maps["g"])
    pd.testing.assert_frame_equal(in_memory, links)


@pytest.mark.parametrize("key", ["frequency", "height_a", "margin", "rain", "rain_b"])
@pytest.mark.parametrize("value", [-1, 1e6])
def test_a_bound_holds_in_all_three(sample, tmp_path, capsys, key, value):
    keywords = {"input": sample.links, key: value, "output": tmp_path / "out.gpkg"}
    with pytest.raises(QgsProcessingException, match=key.upper()):
        run("link_fading", **{name.upper(): each for name, each in keywords.items()})
    with pytest.raises(refract.RefractError, match=f"{key.upper()} must be from"):
        refract.link_fading(**keywords)
    assert command("link_fading", **keywords) == 1
    assert f"{key.upper()} must be from" in capsys.readouterr().err


@pytest.mark.parametrize("name", JOBS)
def test_every_parameter_has_help_in_the_dialog_and_the_command(name, capsys):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"refract:{name}")
    with pytest.raises(SystemExit):
        main([name.replace("_", "-"), "--help"])
    printed = "".join(capsys.readouterr().out.split())
    for each in JOBS[name].parameters:
        assert each.flag in printed and "".join(each.help.split()) in printed
        if each.in_toolbox:
            assert each.help in algorithm.parameterDefinition(each.key).toolTip()
