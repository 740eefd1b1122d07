"""The downloads in the toolbox, and the model that begins with them."""

from datetime import date
from pathlib import Path

import numpy as np
import pytest
import rasterio
from in_qgis import rows, run
from made import haversine
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingUtils,
)
from services import asked, aws_day, cdaac_day, igra_list, igra_record

from refract_plugin.processing.optional_outputs import is_temporary_file
from refract_plugin.processing.provider import MODELS

MODEL = "Measured maps for a region"
DAYS = [date(2020, 6, 1), date(2020, 6, 2)]
DATES = {"START": "2020-06-01", "END": "2020-06-02"}


def algorithm(name):
    return QgsApplication.processingRegistry().algorithmById(f"refract:{name}")


@pytest.fixture
def addresses(server):
    places = [(8.5 + 0.6 * x, 43.5 + 0.7 * y) for x in range(5) for y in range(5)]
    aws_day(server, "cosmic2", DAYS[0], [*places[::2], (100.0, 0.0)], n0=300)
    cdaac_day(server, "cosmic2/nrt", DAYS[1], places[1::2], n0=300)
    igra_list(server, ("ZZM00012345", 45, 10, "TESTVILLE", 2099), under="/igra")
    server.files["/igra/access/data-por/ZZM00012345-data.txt.zip"] = igra_record(2019, *DAYS)
    return {f"{name}_URL": f"{server.url}/{name.lower()}" for name in ("AWS", "CDAAC", "IGRA")}


def test_measured_maps_for_a_region(server, addresses, tmp_path):
    outputs = {
        each.description(): each.name()
        for each in algorithm(MODEL).destinationParameterDefinitions()
    }
    places = {
        name: tmp_path / label if "archive" in label else "TEMPORARY_OUTPUT"
        for label, name in outputs.items()
    }
    extent = "9,11,44,46 [EPSG:4326]"
    found = run(MODEL, EXTENT=extent, PAUSE=0, **DATES, **addresses, **places)
    (site,) = rows(found[outputs["Radiosonde sites"]])
    assert (site["name"], site["count"]) == ("TESTVILLE", 2)
    assert len(asked(server, ".nc")) == 13
    assert len(list((tmp_path / "Occultation archive").rglob("*.tar.gz"))) == 1
    with rasterio.open(found[outputs["Map of N0"]]) as file:
        assert tuple(file.bounds) == approx((9, 44, 11, 46), abs=0.3)
        assert int(file.tags()["profiles"]) > 12 and "n0" in file.tags()["corrected_by_stations"]
        # The occultations have N0 = 300, and the site draws the map towards its own.
        assert 303 < np.mean(file.read(1)) < site["n0"] + 1


def test_occultations_against_soundings(addresses, tmp_path):
    model = "Occultations against soundings"
    outputs = {
        p.description(): p.name() for p in algorithm(model).destinationParameterDefinitions()
    }
    places = {name: tmp_path / label for label, name in outputs.items()}
    places.update({outputs["Pairs"]: "TEMPORARY_OUTPUT", outputs["Report"]: tmp_path / "r.html"})
    found = run(
        model, EXTENT="9,11,44,46 [EPSG:4326]", PAUSE=0, DISTANCE=100, HOURS=24,
        **DATES, **addresses, **places,
    )  # fmt: skip
    pairs = rows(found[outputs["Pairs"]])
    grid = [(8.5 + 0.6 * x, 43.5 + 0.7 * y) for x in range(5) for y in range(5)]
    assert len(pairs) == sum(haversine(*place, 10, 45) <= 100 for place in grid)
    assert all(pair["d_n0"] == approx(300 - pair["n0_sonde"], abs=0.5) for pair in pairs)
    assert f"Pairs: {len(pairs)}, with" in (tmp_path / "r.html").read_text()


def test_a_store_is_filled_from_the_toolbox(addresses, tmp_path):
    found = run(
        "download_occultations", EXTENT="800000,1400000,5300000,5900000 [EPSG:3857]", PAUSE=0,
        AWS_URL=addresses["AWS_URL"], BASE_URL=addresses["CDAAC_URL"], **DATES,
        OUTPUT=tmp_path / "days", STORE=tmp_path / "store.nc",
    )  # fmt: skip
    points = run("import_occultations", INPUT=found["STORE"], OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert points.featureCount() == 25 and not list((tmp_path / "days").rglob("*.*"))


def dialog_values(name):
    from processing.gui.wrappers import WidgetWrapperFactory
    from qgis.core import QgsProcessingContext

    made, context, found = algorithm(name), QgsProcessingContext(), {}
    for each in made.parameterDefinitions():
        if each.type() == "folderDestination":
            wrapper = WidgetWrapperFactory.create_wrapper(each, None)
            widget = wrapper.createWrappedWidget(context)
            found[each.name()] = wrapper.parameterValue()
            widget.deleteLater()
    return found


@pytest.mark.parametrize(
    "name", ["download_occultations", "download_radiosondes", "download_weather", MODEL]
)
def test_no_dialog_proposes_a_temporary_folder(name, monkeypatch, tmp_path):
    monkeypatch.setenv("REFRACT_HOME", str(tmp_path))
    QgsApplication.processingRegistry().providerById("refract").refreshAlgorithms()
    proposed = dialog_values(name).values()
    assert proposed and all(Path(place).parent == tmp_path / "downloads" for place in proposed)
    assert "downloads/" not in (MODELS / "measured_maps_for_a_region.model3").read_text()


def test_a_temporary_folder_that_is_asked_for_gets_a_warning(addresses):
    feedback = QgsProcessingFeedback()
    found = run(
        "download_radiosondes", feedback, STATIONS="12345", BASE_URL=addresses["IGRA_URL"],
        PAUSE=0, OUTPUT="TEMPORARY_OUTPUT",
    )  # fmt: skip
    assert "lost when QGIS closes" in feedback.textLog() and is_temporary_file(found["OUTPUT"])
    assert not is_temporary_file(QgsProcessingUtils.tempFolder() + "-kept")


def test_the_dialog_offers_missions_with_their_years_and_takes_typed_ones(context):
    from processing.gui.wrappers import WidgetWrapperFactory

    made = algorithm("download_occultations")
    wrapper = WidgetWrapperFactory.create_wrapper(made.parameterDefinition("MISSION"), None)
    box = wrapper.createWrappedWidget(context)
    assert wrapper.parameterValue() == "auto"
    box.setCurrentIndex(2)
    assert wrapper.parameterValue() == "spire (since 2020)"
    box.setEditText("newsat")
    assert wrapper.parameterValue() == "newsat"


def test_qgis_4_is_offered_geotiff():
    provider = QgsApplication.processingRegistry().providerById("refract")
    pairs = provider.supportedOutputRasterLayerFormatAndExtensions()
    assert pairs == [("GTiff", "tif"), ("GTiff", "tiff")]


@pytest.mark.parametrize("name", ["sites_to_ranked_hops", "stations_to_verdicts"])
def test_a_model_that_cannot_download_the_ground_requires_a_dem(name):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(MODELS / f"{name}.model3"))
    dem = model.parameterDefinition("DEM")
    assert not dem.checkValueIsAcceptable(None) and "DOWNLOAD" not in dem.help()
