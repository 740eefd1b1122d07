"""Import an ITU map."""

from ...core.declarations import Arguments, Job, Parameter, Products, choice
from ...monitor import Monitor
from ...options import ITU_ORIGINS
from .map_outputs import map_file

HELP = """
    Turns your own copy of an ITU-R digital map into a raster: DN50.TXT, N050.TXT, the gradient
    percentiles and NWET maps of P.453, R001.TXT, LogK.csv or dN75.csv. Refract holds no ITU map.
    To have links fall back on ITU's dN1 and rain rate, use Install ITU maps.

    Keep ITU's file name. It tells a gradient over the lowest 65 m from one over 1 km, and with
    the file's size it tells at which corner of the globe the values start. For any other map,
    give the position of its first value.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.import_itu_map import import_itu_map

    maps = import_itu_map(arguments["INPUT"], arguments["ORIGIN"], monitor)
    name = str(next(iter(maps.data_vars)))
    return {"OUTPUT": map_file(maps[[name]], name, monitor, maps.attrs.get("gradient", ""))}


JOB = Job(
    "import_itu_map", "Import an ITU map", "data",
    "itu-r,p.452,p.453,p.530,p.837,p.1812,dn50,n050,nwet,dn1,r001,logk,dn75",
    HELP,
    [
        Parameter("INPUT", "file", "ITU map file", "A table of values at nodes.", required=True),
        choice(
            "ORIGIN", "Position of the first value", ITU_ORIGINS,
            "The corner of the globe at which the table starts.", advanced=True),
        Parameter("OUTPUT", "map", "ITU map", "A GeoTIFF with a cell on each node.", required=True),
    ],
    run,
)
