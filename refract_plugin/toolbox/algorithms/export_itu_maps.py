"""Export maps in ITU's layout."""


from ...core.declarations import Arguments, Job, Parameter, Products
from ...monitor import Monitor

HELP = """
    Writes maps of ΔN and N0 as DN50.TXT and N050.TXT, at the nodes of ITU's 1.5° grid, so that
    tools for ITU-R P.452 and P.1812 can use them unchanged. ITU's maps are annual medians: make
    yours with the statistic median. ΔN is positive in normal air.

    Nodes that your maps do not cover are filled from your own copies of ITU's files. Without
    those, a map with gaps is refused.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.export_itu_maps import export_itu_maps

    maps = {"dn": arguments["DN"], "n0": arguments["N0"]}
    originals = {name: path for name in maps if (path := arguments[f"{name.upper()}_ORIGINAL"])}
    written = export_itu_maps(maps, arguments["OUTPUT"], originals, monitor)
    return {path.stem: path for path in written.values()}


JOB = Job(
    "export_itu_maps", "Export maps in ITU's layout", "maps",
    "itu-r,p.452,p.1812,dn50,n050,export,median",
    HELP,
    [
        Parameter(
            "DN", "raster", "Map of ΔN", "An annual median, positive in normal air.",
            unit="N-units", required=True),
        Parameter("N0", "raster", "Map of N0", "An annual median.", unit="N-units", required=True),
        Parameter("DN_ORIGINAL", "file", "ITU's DN50.TXT", "Fills the nodes that your map lacks."),
        Parameter("N0_ORIGINAL", "file", "ITU's N050.TXT", "Fills the nodes that your map lacks."),
        Parameter("OUTPUT", "folder", "Folder", "It gets the two files.", required=True),
    ],
    run,
    results=[
        Parameter("DN50", "file_result", "DN50.TXT", "The file of ΔN."),
        Parameter("N050", "file_result", "N050.TXT", "The file of N0."),
    ],
)
