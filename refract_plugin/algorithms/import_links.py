"""Import links from a table."""

from ..declaring import Arguments, Job, LineTable, Parameter, Products, parameters_of
from ..monitor import Monitor
from ..options import TableOptions
from ..writers.styles import plain_line_style

HELP = """
    Makes a line for each row of a table or workbook that has the coordinates of both ends, and
    keeps its other columns. Headers such as lon_a, lat_a, lon_b, lat_b or lon1, lat1, lon2, lat2
    are recognised. Coordinates are WGS 84, in degrees or in degrees, minutes and seconds.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ..jobs.import_links import import_links

    links = import_links(arguments["INPUT"], arguments.options(TableOptions), monitor)
    return {"OUTPUT": LineTable(links)}


JOB = Job(
    "import_links", "Import links from a table", "data",
    "csv,xlsx,spreadsheet,end points,coordinates,degrees minutes seconds,hop",
    HELP,
    [
        Parameter("INPUT", "file", "Table", "Text or a workbook with a row a link.", required=True),
        *parameters_of(TableOptions),
        Parameter(
            "OUTPUT", "line_layer", "Links", "A line for each row, with the table's columns.",
            required=True, style=plain_line_style),
    ],
    run,
)
