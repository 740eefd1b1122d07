"""Occultations of a region from AWS Open Data, and whole days from UCAR's CDAAC."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.declarations import Host
from ..core.packages.dependencies import is_available
from ..downloads.fetching import Outcome
from ..downloads.mission_days import MissionDay, mission_days
from ..downloads.occultation_days import DayFetcher, FetchedDay
from ..downloads.occultation_estimate import log_estimate
from ..monitor import SILENT, Monitor
from ..options import FilePath
from ..options.downloads import NetworkOptions, OccultationRequest

if TYPE_CHECKING:
    from .store_days import DayStore

INCOMING = ".incoming"  # holds the files that are on their way into a store


def download_occultations(
    folder: FilePath,
    request: OccultationRequest | None = None,
    network: NetworkOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    store: FilePath | None = None,
    keep_files: bool = False,
    host: Host = Host(),  # noqa: B008 (it is frozen)
) -> Outcome:
    """Fetch the days of occultations that an archive lacks, into its year folders.

    Parameters
    ----------
    folder : path-like
        The archive.
    request : OccultationRequest, optional
        The dates, the missions, and an extent in degrees. None means the defaults.
    network : NetworkOptions, optional
        The time-out, pace and proxy, and whether only to estimate. None means the defaults.
    monitor : Monitor, optional
        Receives the expected size first, and at the end what could not be had.
    store : path-like, optional
        A profile store that each day is added to. A day that it has is not fetched. None only saves
        the files.
    keep_files : bool, optional
        Whether the files that were fetched for the store are kept as well. Files that the folder
        held before always are.
    host : Host, optional
        Runs the scientific work, on a thread where that is safe.

    Returns
    -------
    Outcome
        The files `saved`, the counts of those `present` already and `failed`, and `expected_bytes`.

    Raises
    ------
    RefractError
        If every transfer fails and nothing was there before, or the store cannot be written.

    Notes
    -----
    The files of AWS Open Data can be read only with netCDF4. Without it, the source `auto` takes
    whole days from CDAAC, which are far larger.
    """
    request = request or OccultationRequest()
    if request.uses_aws:
        request = host.compute(partial(_choose_readable_source, request), monitor.part(0, 0))
    network, folder = network or NetworkOptions(), Path(folder)
    wanted = mission_days(request, monitor)
    path = None if store is None else Path(store).expanduser().resolve()
    if path is None or (network.estimate_only and not path.exists()):
        return _download_days(DayFetcher(request, network, monitor, folder), wanted, monitor)
    # In QGIS even importing the science belongs on the worker's thread.
    host.compute(lambda _: __import__(f"{__package__}.store_days"), monitor.part(0, 0))
    from .store_days import day_store

    incoming = None if keep_files else folder / INCOMING
    with day_store(path, request.extent, host.compute, monitor) as stored:
        days = DayFetcher(request, network, monitor, folder, incoming, stored.has)
        new = [each for each in wanted if not stored.has(days.name_of(each))]
        days.account.present = len(wanted) - len(new)
        monitor.info(f"The store has {days.account.present} of the missions' {len(wanted)} days.")
        return _download_days(days, new, monitor.part(0, 0.95), stored, incoming)


def _choose_readable_source(request: OccultationRequest, monitor: Monitor) -> OccultationRequest:
    """Warn if netCDF4, which AWS's files need, is missing, and then turn `auto` into CDAAC."""
    if is_available("netCDF4"):
        return request
    monitor.warn(
        "The files of AWS Open Data can be read only with the Python package netCDF4, which is "
        "missing."
        + (" Whole days come from CDAAC, and are far larger." if request.source == "auto" else "")
    )
    return replace(request, source="cdaac") if request.source == "auto" else request


def _download_days(
    days: DayFetcher,
    wanted: list[MissionDay],
    monitor: Monitor,
    stored: "DayStore | None" = None,
    incoming: Path | None = None,
) -> Outcome:
    estimate, account = log_estimate(days, wanted, monitor), days.account
    if days.cdaac.options.estimate_only:
        return estimate.outcome()
    account.expected_bytes = estimate.expected_bytes
    try:
        for number, each in enumerate(wanted):
            part = monitor.part(number / len(wanted), (number + 1) / len(wanted))
            day = days.fetch(each, part.part(0, 0.8))
            if stored:
                stored.add(days.name_of(each), day, part.part(0.8, 1))
                _discard_incoming(day, incoming)
            part.step(1)
    finally:
        account.tally.log(monitor)
    if lacking := days.lacking_on_aws:
        first, last = min(each.day for each in lacking), max(each.day for each in lacking)
        monitor.info(
            f"AWS lacks {len(lacking)} of the missions' days, from {first} to {last}. "
            "CDAAC was asked for those."
        )
    outcome = account.closed(monitor)
    if not outcome.saved and not outcome.present:
        monitor.warn("No profile lies in the extent on these days. Widen it, or take more days.")
    return outcome._replace(saved=[path for path in outcome.saved if path.parent != incoming])


def _discard_incoming(day: FetchedDay, incoming: Path | None) -> None:
    """Delete those of a day's files that were fetched only for the store."""
    for path in (*day.profiles, *day.archives):
        if path.parent == incoming:
            path.unlink()
    if incoming:
        with suppress(OSError):  # it still holds a part to resume
            incoming.rmdir()
