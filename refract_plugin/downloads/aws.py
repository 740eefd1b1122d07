"""AWS Open Data, which has a file for each occultation and an index of each mission's day."""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import Unusable
from ..options import Extent
from ..options.downloads import OccultationRequest
from .mission_days import MissionDay

ABSENT = (403, 404, 410)  # S3 says "forbidden" of a missing key where it may not be listed
PAUSE_SHARE = 0.05  # of the usual pause: the files are small, and S3 is built for many requests
USUAL_SIZE = 35_000  # bytes of a profile
CENTRES = ("ucar", "romsaf", "eumetsat", "jpl")  # the first that has an event is taken
ANALYSED, OBSERVED = "atmosphericRetrieval", "refractivityRetrieval"
# No part begins with a dot, so a key can neither leave the bucket nor name a hidden file.
KEY = re.compile(r"(\w[\w.+-]*/)*\w[\w.+-]*", re.ASCII)
BUCKET = re.compile(r"^(s3://[^/]+)?/")
NO_INDEX = "not an index of occultations"


class Listing(NamedTuple):
    """The paths of the wanted files in the bucket, and the bytes of the index that gave them."""

    keys: list[str]
    index_size: int = 0


def index_url(wanted: MissionDay, request: OccultationRequest) -> str:
    """The address of a day's index."""
    name = wanted.mission.family or wanted.mission.name
    return file_url(f"dynamo/v1.1/export_subsets/{name}_{wanted.day}.json", request)


def file_url(key: str, request: OccultationRequest) -> str:
    """The address of a path in the bucket."""
    return f"{request.aws_url.rstrip('/')}/{key}"


def listing_in(index: bytes, wanted: MissionDay, request: OccultationRequest) -> Listing | None:
    """One file for each event in the extent. None if the index has no file anywhere on Earth."""
    try:
        records = json.loads(index)
        entries = records.values() if isinstance(records, dict) else records
        events = [dict(each) for each in entries]
    except (ValueError, TypeError) as error:
        raise Unusable(NO_INDEX) from error
    if wanted.mission.family:
        events = [event for event in events if event.get("receiver") == wanted.mission.name]
    kinds = (OBSERVED,) if request.product == "atmPrf" else (ANALYSED, OBSERVED)
    filed = [(event, key) for event in events if (key := _key_of(event, kinds))]
    inside = {
        str(event.get("occid") or key): key
        for event, key in filed
        if _lies_in(event, request.extent)
    }
    return Listing(sorted(set(inside.values())), len(index)) if filed else None


def _key_of(event: Mapping[str, Any], kinds: tuple[str, ...]) -> str:
    paths = (event.get(f"{centre}_{kind}") for kind in kinds for centre in CENTRES)
    keys = (BUCKET.sub("", path) for path in paths if isinstance(path, str))
    return next(filter(KEY.fullmatch, keys), "")


def _lies_in(event: Mapping[str, Any], extent: Extent | None) -> bool:
    try:
        lon, lat = float(event["longitude"]), float(event["latitude"])
    except (KeyError, TypeError, ValueError):
        return extent is None
    return extent is None or (abs(lon) <= 360 and extent.holds(lon, lat))  # unknown is -999.99
