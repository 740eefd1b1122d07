"""Install ITU's maps."""

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.downloads import NetworkOptions
from ...options.itu import NOTICE, ItuRequest
from .downloading import network_options

HELP = f"""
    Run this once. Links then take dN1, the rain rate and the terrain roughness from ITU-R's maps
    wherever you give none of your own. The maps are kept in your own data folder, for QGIS, the
    command and the library alike.

    {NOTICE} Refract holds none of them.

    Give ITU's zips of P.453 and P.837 as they are, or the files in them. Without files, the maps
    are copied from the Python package itur if that is installed, and else <b>downloaded from
    ITU</b>, with those of P.530-18. Only itur has the roughness, which a DEM gives too.

    The run fails unless dN1 and the rain rate are both installed at its end; only a single file
    can be added without the other. ITU's zips may lack dN1: WHEEL then takes it from itur's wheel.
"""
ONLY_REPORT = Parameter(
    "ESTIMATE_ONLY", "flag", "Only say what would be done",
    "Lists the maps that were found, or the size of the download, and installs nothing.", False)


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.install_itu_maps import install_itu_maps
    from ...readers.itu.installed import maps_folder

    installed = install_itu_maps(arguments.options(ItuRequest), network_options(arguments), monitor)
    return {"FOLDER": maps_folder(), "INSTALLED": ", ".join(installed)}


JOB = Job(
    "install_itu_maps", "Install ITU maps", "data",
    "itu-r,p.453,p.837,p.530,dn1,rain rate,r001,roughness,itur,download,set-up",
    HELP,
    [
        *parameters_of(ItuRequest),
        ONLY_REPORT,
        *parameters_of(NetworkOptions, without=["ESTIMATE_ONLY", "CONNECTIONS"]),
    ],
    run,
    results=[
        Parameter("FOLDER", "folder_result", "Folder of the maps", "Each is a GeoTIFF there."),
        Parameter(
            "INSTALLED", "text_result", "Maps that are installed",
            "Those of dn1, r001, roughness, logk and dn75 that links can now use."),
    ],
)
