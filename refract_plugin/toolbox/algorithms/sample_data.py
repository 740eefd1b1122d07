"""Make synthetic sample data."""


from ...core.declarations import Arguments, Job, Parameter, Products
from ...monitor import Monitor

HELP = """
    Writes a year of synthetic occultations, radiosonde ascents and weather-station records over
    Italy in the real file formats, with a few links and the terrain under them. The values are
    plausible but made up: use them to learn Refract, never to plan a link. Whatever is made from
    them is marked as synthetic.
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.sample_data import sample_data

    parts = sample_data(arguments["OUTPUT"], monitor)._asdict()
    return {name.upper(): path for name, path in parts.items()}


JOB = Job(
    "sample_data", "Make synthetic sample data", "data",
    "demo,example,tutorial,synthetic,sample",
    HELP,
    [
        Parameter("OUTPUT", "folder", "Folder", "It gets the sample's files.", required=True),
    ],
    run,
    results=[
        Parameter("OCCULTATIONS", "folder_result", "Synthetic occultations", "Daily archives."),
        Parameter("SOUNDINGS", "folder_result", "Synthetic soundings", "Radiosonde files."),
        Parameter("STATIONS", "folder_result", "Synthetic station records", "Weather and rain."),
        Parameter("DEM", "raster_result", "Synthetic terrain", "The ground under the links."),
        Parameter("LINKS", "layer_result", "Synthetic links", "A few lines."),
    ],
)
