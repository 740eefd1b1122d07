"""Import links from a table."""

from ...core.declarations import Arguments, Job, LineTable, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options import TableOptions
from ...writers.styles import plain_line_style

HELP = """
    Makes a line for each row of a table or workbook that has the coordinates of both ends, and
    keeps its other columns. Headers such as lat_a, lat1, Site A Latitude or Tx Lat are recognised.
    Coordinates are WGS 84, in degrees or in degrees, minutes and seconds. Also reads links in
    OpenSense's netCDF, the lines in all folders of a KML or KMZ, and any vector layer.

    Every link algorithm reads the same files by itself. This one shows what they make of a file,
    and has the parameters for a table that does not explain itself.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.import_links import import_links

    links = import_links(arguments["INPUT"], arguments.options(TableOptions), monitor)
    return {"OUTPUT": LineTable(links)}


JOB = Job(
    "import_links", "Import links from a table", "data",
    "csv,xlsx,kml,opensense,spreadsheet,end points,coordinates,degrees minutes seconds,hop",
    HELP,
    [
        Parameter(
            "INPUT", "file", "Table", "Text, a workbook, netCDF, KML or a vector layer.",
            required=True),
        *parameters_of(TableOptions),
        Parameter(
            "OUTPUT", "line_layer", "Links", "A line for each row, with the table's columns.",
            required=True, style=plain_line_style),
    ],
    run,
)
