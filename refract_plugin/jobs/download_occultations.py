"""Daily archives of occultations from UCAR's COSMIC Data Analysis and Archive Center."""

from pathlib import Path

from ..downloads.fetching import Outcome, Wanted, fetch_missing
from ..downloads.http import Client
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.downloads import NetworkOptions, OccultationRequest

NETCDF = (b"CDF", b"\x89HDF")


def download_occultations(
    folder: FilePath,
    request: OccultationRequest | None = None,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
) -> Outcome:
    """Fetch the days that `folder` lacks into its year folders."""
    request, network = request or OccultationRequest(), network or NetworkOptions()
    base, stream = request.base_url.rstrip("/"), request.stream
    files = []
    for day in request.days():
        name = f"{request.product}_{stream}_{day:%Y_%j}.tar.gz"
        url = f"{base}/{request.mission}/{stream}/level2/{day:%Y/%j}/{name}"
        # Missions name their days alike, so all but the default carry their own name.
        prefix = "" if request.mission == OccultationRequest.mission else f"{request.mission}_"
        files.append(Wanted(url, Path(folder, f"{day:%Y}", prefix + name)))
    client = Client(network, monitor)
    return fetch_missing(
        client, files, lambda head: head.startswith(NETCDF), network.estimate_only, monitor
    )
