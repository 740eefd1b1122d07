"""Downloaded terrain: its size, and clearing it."""

from ...core.data_folder import clear_terrain, terrain_bytes, terrain_folder
from ...core.declarations import Arguments, Job, Parameter, Products
from ...monitor import Monitor

HELP = """
    Says where downloaded terrain and land cover are kept, and how much room they take. On request
    it deletes them; they are fetched again when they are needed. The DEMs that Download terrain has
    written are not touched.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    before = left = terrain_bytes() / 1e6
    if arguments["CLEAR"]:
        clear_terrain()
        left = terrain_bytes() / 1e6
        monitor.info(f"Deleted {before - left:,.1f} MB.")
        if left:
            monitor.warn("Some files could not be deleted: they may be in use, or protected.")
    monitor.info(f"{terrain_folder()} holds {left:,.1f} MB of terrain and land cover.")
    return {"FOLDER": terrain_folder(), "MEGABYTES": left}


JOB = Job(
    "downloaded_terrain", "Downloaded terrain", "data",
    "cache,clear,delete,size,disk,dem,copernicus,worldcover",
    HELP,
    [Parameter("CLEAR", "flag", "Delete it all", "Frees the room that it takes.", False)],
    run,
    results=[
        Parameter("FOLDER", "folder_result", "Folder", "It is in your data folder."),
        Parameter("MEGABYTES", "number_result", "Size", "After any clearing.", unit="MB"),
    ],
    waits=True,
)
