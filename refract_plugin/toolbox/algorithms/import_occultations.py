"""Import occultations."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from ...core.declarations import Arguments, Job, Parameter, PointTable, Products, parameters_of
from ...monitor import Monitor
from ...options import OccultationOptions
from ...writers.styles import profile_style
from .common_parameters import OCCULTATIONS, SIGNS_HELP

HELP = f"""
    Makes a point for each GNSS radio occultation. Reads CDAAC's wetPrf, wetPf2 and atmPrf, AWS
    Open Data, ROPP, BUFR, tables with a row for each level, and ERA5 or GFS on pressure levels as
    NetCDF or GRIB. Folders and
    archives are searched without being unpacked.

    A store keeps the profiles in one NetCDF file, which serves as the input of later runs. An
    existing store is added to, never overwritten, and only files that are new to it are read.
    The points then come from the whole store.

    Each profile is extended down to the ground along the built-in climatology (GPT2w, from TU
    Wien and ECMWF). One that ends further above the ground than the largest gap keeps its
    point, with a note in place of values. A single profile's Ns is uncertain by about 10
    N-units, so use means of many.

    Analysed refractivity blends the observation with a weather model, and is used where the
    file has it. Observed refractivity is the measurement alone.

    {SIGNS_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...core.cluster import dask_cluster, run_here
    from ...jobs.import_occultations import import_occultations

    source, options = arguments["INPUT"], arguments.options(OccultationOptions)
    scheduler, dem = arguments["SCHEDULER"], arguments["DEM"]
    if scheduler:  # workers run in other folders
        source = Path(source).absolute()
        if dem is not None:
            options = replace(options, dem=replace(dem, path=Path(dem.path).absolute()))
    with dask_cluster(scheduler) if scheduler else nullcontext(run_here) as spread:
        table = import_occultations(
            source, options, monitor, store=arguments["STORE"], spread=spread)
    return {"OUTPUT": PointTable(table)}


JOB = Job(
    "import_occultations", "Import occultations", "data",
    "gnss,gps,radio occultation,cosmic,cdaac,wetPrf,wetPf2,atmPrf,refractivity,profile",
    HELP,
    [
        OCCULTATIONS,
        *parameters_of(OccultationOptions),
        Parameter(
            "SCHEDULER", "text", "Dask scheduler",
            "The address of a cluster to spread the files over.", in_toolbox=False),
        Parameter(
            "OUTPUT", "point_layer", "Occultations", "A point for each profile.", required=True,
            style=profile_style),
        Parameter(
            "STORE", "store", "Profile store to add to",
            "A NetCDF file, new or not; the points then come from all that it holds.",
            extra=True, on_request=True),
    ],
    run,
)
