"""refract:compare_maps"""

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...errors import RefractError
from ...fields import FIELDS, SYNTHETIC
from ...monitor import Monitor
from ...writers.styles import residual_style
from .. import layers
from .. import parameters as p
from ..base import Algorithm
from ..compat import tr
from ..inputs import Inputs
from ..outputs import Outputs


class CompareMaps(Algorithm):
    ID = "compare_maps"
    TITLE = "Compare a map with a map or sites"
    GROUP = "maps"
    TAGS = "validate,difference,residual,bias,rms,scatter,itu"
    HELP = """
    Compares a map with either a reference map, such as an imported ITU map, or a site layer.
    Differences are map minus reference. A reference map gives a difference raster on the first
    map's cells; sites give residual points. The report has the bias, the rms and a scatter plot.

    Sites that were used to correct the map agree with it by construction, and prove nothing.
    """

    def define(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputNumber("BIAS", tr("Bias")))
        self.addOutput(QgsProcessingOutputNumber("RMS", tr("rms difference")))
        return [
            p.raster("INPUT", "Map", optional=False),
            p.raster("REFERENCE", "Reference map"),
            p.features("STATIONS", "Or reference sites", p.POINTS, optional=True),
            p.field("FIELD", "Field of the sites (else the map's quantity)", "STATIONS", True),
            p.raster_output("DIFFERENCE", "Map minus reference"),
            p.sink("RESIDUALS", "Map minus sites", p.POINTS, optional=True),
            p.report_output("REPORT"),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, other, field = (
            given.required_raster("INPUT"),
            given.raster("REFERENCE"),
            given.text("FIELD"),
        )
        sites, by_sites = (
            given.point_table("STATIONS", [field] if field else FIELDS),
            given.raw("STATIONS") is not None,
        )
        if by_sites == (other is not None):
            raise RefractError("Give either REFERENCE or STATIONS.")
        report, path = outputs.file("REPORT"), outputs.raster("DIFFERENCE") if other else None
        if by_sites:
            outputs.reserve_layers("RESIDUALS")

        def work(monitor: Monitor) -> tuple[Any, Any]:
            from ...jobs.compare_maps import compare_with_map, compare_with_sites
            from ...reports.comparison import comparison_page
            from ...writers.rasters import write_difference

            residuals = None
            if other:
                pairs, difference, frame = compare_with_map(source, other, monitor)
                if path:
                    write_difference(pairs, difference, frame, path)
            else:
                pairs, residuals = compare_with_sites(source, sites(), field, monitor)
            if report:
                comparison_page(pairs).write(report)
            return pairs, residuals

        pairs, residuals = given.compute(work)
        outputs.results.update({name.upper(): pairs.statistics()[name] for name in ("bias", "rms")})
        outputs.style_rasters(SYNTHETIC * pairs.synthetic)
        if by_sites:
            points = layers.extended(given.features("STATIONS"), residuals, given.monitor)
            outputs.layer("RESIDUALS", points, residual_style)
