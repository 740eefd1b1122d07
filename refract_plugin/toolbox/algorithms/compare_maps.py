"""Compare a map with a map or sites."""

from functools import partial

from ...core.declarations import AddedFields, Arguments, File, Job, Parameter, Products
from ...core.fields import SYNTHETIC
from ...errors import RefractError
from ...monitor import Monitor
from ...writers.styles import residual_style
from .common_parameters import REPORT, report_file

HELP = """
    Compares a map with either a reference map, such as an imported ITU map, or a site layer.
    Differences are map minus reference. A reference map gives a difference raster on the first
    map's cells; sites give residual points. The report has the bias, the rms, a map of the
    differences and a scatter plot. It lists the sites by their field name, station or id.

    Sites that were used to correct the map agree with it by construction, and prove nothing.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.compare_maps import compare_with_map, compare_with_sites
    from ...weather.maps.dataset import frame_dataset
    from ...writers.rasters import write_difference

    source, other, sites = arguments["INPUT"], arguments["REFERENCE"], arguments["STATIONS"]
    if (other is None) == (sites is None):
        raise RefractError("Give either REFERENCE or STATIONS.")
    products: dict[str, object] = {}
    if other:
        pairs, difference, frame = compare_with_map(source, other, monitor)
        products["DIFFERENCE"] = File(
            frame_dataset(frame, "difference", difference, pairs.title, pairs.unit),
            partial(write_difference, pairs, difference, frame),
            SYNTHETIC if pairs.synthetic else "")
    else:
        pairs, residuals = compare_with_sites(source, sites, arguments["FIELD"], monitor)
        products["RESIDUALS"] = AddedFields(residuals, "STATIONS")
    if "REPORT" in arguments.wanted:
        from ...writers.reports.comparison import comparison_page

        products["REPORT"] = report_file(comparison_page(pairs))
    statistics = pairs.statistics()
    return {**products, "BIAS": statistics["bias"], "RMS": statistics["rms"]}


JOB = Job(
    "compare_maps", "Compare a map with a map or sites", "maps",
    "validate,difference,residual,bias,rms,scatter,itu",
    HELP,
    [
        Parameter("INPUT", "raster", "Map", "The map to be judged.", required=True),
        Parameter("REFERENCE", "raster", "Reference map", "Another map of the same quantity."),
        Parameter("STATIONS", "points", "Or reference sites", "Points with measured values."),
        Parameter(
            "FIELD", "field", "Field of the sites",
            "The measured value; if not set, the field of the map's quantity.", parent="STATIONS"),
        Parameter("DIFFERENCE", "map", "Map minus reference", "Made with a reference map."),
        Parameter(
            "RESIDUALS", "point_layer", "Map minus sites", "Made with reference sites.",
            style=residual_style),
        REPORT,
    ],
    run,
    results=[
        Parameter("BIAS", "number_result", "Bias", "The mean of map minus reference."),
        Parameter("RMS", "number_result", "rms difference", "It includes the bias."),
    ],
)
