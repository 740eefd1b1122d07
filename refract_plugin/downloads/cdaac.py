"""The daily archives of UCAR's COSMIC Data Analysis and Archive Center."""

import math
from pathlib import Path

from ..options import Extent
from ..options.downloads import OccultationRequest
from ..options.missions import DEFAULT_MISSION, WET_PRODUCTS, Mission, Stream
from .fetching import Wanted
from .mission_days import MissionDay

# Of a compressed archive: a day of COSMIC-2 has about 6,000 profiles in 170 MB, or 2.2 GB.
BYTES_A_PROFILE = {**dict.fromkeys(WET_PRODUCTS, 28_000), "atmPrf": 370_000}


def archives_of(
    wanted: MissionDay, request: OccultationRequest, folder: Path
) -> list[list[Wanted]]:
    """For each satellite that CDAAC keeps apart, the archives of which the first found will do."""
    streams = wanted.mission.streams
    covering = [each for each in streams if each.span.covers(wanted.day)]
    # Before its first stream, a mission may still be on AWS.
    is_early = not covering and wanted.mission.span.covers(wanted.day)
    found: dict[str, list[Wanted]] = {}
    for stream in () if is_early else covering or streams:
        found.setdefault(stream.folder, []).extend(
            _archive(request.base_url, stream, product, wanted, folder)
            for product in _products(stream, request.product)
        )
    return list(found.values())


def _products(stream: Stream, asked: str) -> list[str]:
    """The product asked for, and then any other wet one that the stream is known to have."""
    return list(dict.fromkeys([asked, *(stream.wet_products if asked in WET_PRODUCTS else ())]))


def _archive(base: str, stream: Stream, product: str, wanted: MissionDay, folder: Path) -> Wanted:
    *owners, tag = stream.name.split("/")
    name = f"{product}_{tag}_{wanted.day:%Y_%j}.tar.gz"
    url = f"{base.rstrip('/')}/{stream.folder}/{stream.name}/level2/{wanted.day:%Y/%j}/{name}"
    # Missions name their days alike, so all but the default carry their own name.
    prefixes = owners if stream.folder == DEFAULT_MISSION else [stream.folder, *owners]
    return Wanted(url, folder / f"{wanted.day:%Y}" / "_".join([*prefixes, name]))


def share_in_extent(extent: Extent | None, mission: Mission) -> float:
    """The share of a mission's profiles that an extent in degrees holds, if they lie evenly.

    >>> round(share_in_extent(Extent(0, 0, 90, 60), Mission("tropical", latitude=30)), 6)
    0.125
    """
    if extent is None:
        return 1.0
    reach = mission.latitude
    south, north, limit = (
        math.sin(math.radians(max(-reach, min(lat, reach))))
        for lat in (extent.south, extent.north, reach)
    )
    width = min((extent.east - extent.west) % 360 or 360, 360)
    return width / 360 * (north - south) / (2 * limit)
