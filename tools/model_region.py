"""The model from an extent and dates to measured maps."""

from typing import Any

from model_building import Model, Source
from qgis.core import QgsProcessingModelChildDependency

MARGIN_KM = 300.0  # holds a radiosonde station around most regions on land
# A whole year that AWS Open Data has. Later days may come whole from CDAAC, and are far larger.
PROPOSED_DATES = {"START": "2024-01-01", "END": "2024-12-31"}


def model() -> None:
    steps = Model(
        "Measured maps for a region",
        "Downloads the radiosonde ascents and the GNSS radio occultations in and around an extent, "
        "makes a site layer of the ascents, and maps N0, ΔN, G and k with the bias at those sites "
        "removed. Take a whole year or more: the maps stand only for the months that they hold. "
        "A second run fetches only what the folders lack. The downloads have not been tried on "
        "the live services.",
    )
    extent, dates = download_steps(steps, "The region of the maps.", with_sites=True)
    measured = {
        "INPUT": Source.fromChildOutput("profiles", "OUTPUT"),
        "STATIONS": Source.fromChildOutput("sites", "OUTPUT"),
    }
    maps = {"N0": "Map of N0", "DN": "Map of ΔN", "G": "Map of G", "K": "Map of k"}
    steps.step("maps", "grid_occultations", {**measured, "EXTENT": extent, **dates}, maps)
    steps.write("measured_maps_for_a_region")


def download_steps(steps: Model, about_extent: str, with_sites: bool) -> tuple[Any, dict[str, Any]]:
    """Add the steps `ascents`, perhaps `sites`, and `profiles`. Return the extent and the dates."""
    extent = steps.requires("download_occultations", "EXTENT", about_extent)
    dates = {
        "START": steps.requires(
            "download_occultations", "START", "The first day of the measurements."
        ),
        "END": steps.requires("download_occultations", "END", "The last day of the measurements."),
    }
    for name, day in PROPOSED_DATES.items():
        steps.model.parameterDefinition(name).setGuiDefaultValueOverride(day)
    shared = {name: steps.asks("download_occultations", name) for name in ("MARGIN", "PAUSE")}
    steps.model.parameterDefinition("MARGIN").setDefaultValue(MARGIN_KM)
    # Only a dialog fills in a model's defaults.
    shared["MARGIN"] = Source.fromExpression(f"coalesce(@MARGIN, {MARGIN_KM:g})")
    occultations = {
        "MISSION": steps.asks("download_occultations", "MISSION"),
        "AWS_URL": steps.asks("download_occultations", "AWS_URL"),
        "BASE_URL": steps.asks("download_occultations", "BASE_URL", "CDAAC_URL"),
    }
    igra = {"BASE_URL": steps.asks("download_radiosondes", "BASE_URL", "IGRA_URL")}
    for name in ("CDAAC", "IGRA"):
        steps.model.parameterDefinition(f"{name}_URL").setDescription(f"Address of {name}")
    region = {"EXTENT": extent, **dates, **shared}
    steps.step(
        "ascents", "download_radiosondes", {**region, **igra}, {"OUTPUT": "Radiosonde archive"}
    )
    if with_sites:
        ascents = {"INPUT": Source.fromChildOutput("ascents", "OUTPUT"), **dates}
        steps.step("sites", "radiosonde_sites", ascents, {"OUTPUT": "Radiosonde sites"})
    steps.step(
        "profiles",
        "download_occultations",
        {**region, **occultations},
        {"OUTPUT": "Occultation archive"},
    )
    # A region with no usable station then fails before the longer download.
    steps.model.childAlgorithm("profiles").setDependencies(
        [QgsProcessingModelChildDependency("sites" if with_sites else "ascents")]
    )
    return extent, dates
