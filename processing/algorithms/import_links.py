"""refract:import_links"""

from typing import Any

from ...monitor import Monitor
from ...writers.styles import plain_line_style
from .. import layers, settings
from .. import parameters as p
from ..base import Algorithm
from ..inputs import Inputs
from ..outputs import Outputs


class ImportLinks(Algorithm):
    ID = "import_links"
    TITLE = "Import links from a table"
    GROUP = "data"
    TAGS = "csv,xlsx,spreadsheet,end points,coordinates,degrees minutes seconds,hop"
    HELP = """
    Makes a line for each row of a table or workbook that has the coordinates of both ends, and
    keeps its other columns. Headers such as lon_a, lat_a, lon_b, lat_b or lon1, lat1, lon2, lat2
    are recognised. Coordinates are WGS 84, in degrees or in degrees, minutes and seconds.
    """

    def define(self) -> list[Any]:
        return [
            p.one_file("INPUT", "Table"),
            *settings.table_parameters(),
            p.sink("OUTPUT", "Links", p.LINES),
        ]

    def perform(self, given: Inputs, outputs: Outputs) -> None:
        source, options = given.text("INPUT"), settings.tables(given)
        outputs.reserve_layers("OUTPUT")

        def work(monitor: Monitor) -> Any:
            from ...jobs.import_links import import_links

            return import_links(source, options, monitor)

        outputs.layer("OUTPUT", layers.lines(given.compute(work)), plain_line_style)
