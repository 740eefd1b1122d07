"""Download occultations."""

from ...core.declarations import Arguments, Job, Parameter, Products, parameters_of
from ...monitor import Monitor
from ...options.downloads import NetworkOptions, OccultationRequest
from ...options.missions import MISSIONS, stream_labels
from .downloading import DOWNLOAD_HELP, MARGIN, archive_folder, download_region, network_options

HELP = f"""
    Fetches GNSS radio occultations; without dates, those of the last seven days. With an
    <b>extent</b>, it chooses the missions that cover it and takes only its profiles from AWS Open
    Data: a few MB a day. Days that AWS lacks come whole from UCAR's CDAAC, at 50 to 400 MB for a
    large mission. Without an extent it fetches CDAAC's days of COSMIC-2, or of your mission.

    With a <b>store</b>, each day is added to it and its files are then discarded, so years of
    data need no more disk than the store and one day.

    <b>Missions</b>: {"; ".join(mission.label for mission in MISSIONS.values())}.

    <b>Streams</b> at CDAAC: {"; ".join(stream_labels())}.

    {DOWNLOAD_HELP}
"""


def run(arguments: Arguments, monitor: Monitor) -> Products:
    from ...jobs.download_occultations import download_occultations

    request = arguments.options(OccultationRequest, extent=download_region(arguments, monitor))
    download_occultations(
        arguments["OUTPUT"], request, network_options(arguments), monitor,
        store=arguments["STORE"], keep_files=arguments["KEEP_FILES"], host=arguments.host)
    return {}


JOB = Job(
    "download_occultations", "Download occultations", "data",
    "cdaac,cosmic,ucar,aws,spire,planetiq,metop,gnss,radio occultation,region,fetch,archive",
    HELP,
    [
        *sorted(parameters_of(OccultationRequest), key=lambda each: each.key != "EXTENT"),
        MARGIN,
        Parameter(
            "KEEP_FILES", "flag", "Keep the files beside the store",
            "With a store, the fetched files are otherwise discarded day by day.", False,
            advanced=True),
        *parameters_of(NetworkOptions),
        archive_folder("occultations"),
        Parameter(
            "STORE", "store", "Profile store to add to",
            "A NetCDF file, new or not. Days that it has are not fetched again.",
            extra=True, on_request=True),
    ],
    run,
    waits=True,
)
