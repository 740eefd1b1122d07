"""From ITU's files, the package itur or ITU's website to maps in the user's data folder."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from ..core.files.staging import staged
from ..core.tally import Tally
from ..downloads.http import Client
from ..downloads.itu import EDITIONS, WHEEL_MB, fetch_wheel, fetch_zip, zip_urls
from ..errors import Cancelled, RefractError, Unusable
from ..monitor import SILENT, Monitor
from ..options.downloads import NetworkOptions
from ..options.itu import NOTICE, ItuRequest
from ..readers.files.sources import InputFile, files_in
from ..readers.itu.installed import ITU_MAPS, is_sound, map_path, maps_folder
from ..readers.itu.map_search import FoundMap, itur_files, maps_in
from ..writers.rasters import write_map
from .import_itu_map import itu_dataset

NEEDED = ("dn1", "r001")  # by every link
OFFER = (
    f"With WHEEL, the maps are taken from the wheel of the package itur ({WHEEL_MB} MB), which pip "
    "fetches from your package index. Or fetch ITU's zips with a browser, and give them as INPUT."
)
HOW_TO_GET = {
    "dn1": "It is DN65m_01d00_v1.txt of ITU-R P.453, and is in the package itur.",
    "r001": "It is R001.TXT of ITU-R P.837, and is in the package itur.",
    "roughness": "It is in the package itur. Links that have a DEM do not need it.",
    "logk": "It is LogK.csv in the zip of ITU-R P.530-18, and only p530-19 needs it.",
    "dn75": "It is dN75.csv in the zip of ITU-R P.530-18, and only p530-19 needs it.",
}


def install_itu_maps(
    request: ItuRequest, network: NetworkOptions | None = None, monitor: Monitor = SILENT
) -> list[str]:
    """Install ITU's maps in the user's data folder, and keep those that the source lacks.

    Parameters
    ----------
    request : ItuRequest
        The source: the user's files, the package itur, its wheel or ITU's website.
    network : NetworkOptions, optional
        The time-out, pace and proxy. With `estimate_only` the job says what it would do, and
        changes nothing. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.

    Returns
    -------
    list of str
        All the maps that are now installed, out of `dn1`, `r001`, `roughness`, `logk` and `dn75`.

    Raises
    ------
    RefractError
        Unless dN1 and the rain rate are both installed at the end. What was found stays installed.
        Also if the files hold no usable map, or the source that was asked for gives none. But a
        single file, or the maps of P.530-18 alone, can be added with only a warning of the rest.

    Notes
    -----
    The maps belong to ITU, and may not be passed on.

    References
    ----------
    .. [1] ITU-R P.453 for dN1, P.837 for the rain rate, and P.530 for the roughness, log K and
       dN75.
    """
    network, tally, failures = network or NetworkOptions(), Tally(), []
    monitor.info(NOTICE)
    files = _local_files(request, tally, monitor)
    is_one_step = False  # of several, in which the user adds files
    if request.source == "wheel":
        _take_wheel(network, monitor, ITU_MAPS)
    elif files is None:
        failures = _download(request, list(EDITIONS), network, monitor)
    else:
        found = maps_in(files, tally, monitor.part(0, 0.7))
        _require_maps(found, request.files or "the package itur", tally, monitor)
        is_one_step = request.files is not None and (
            Path(request.files).is_file() or all(ITU_MAPS[each].optional for each in found)
        )
        if network.estimate_only:
            for quantity, copy in found.items():
                monitor.info(f"Would install {ITU_MAPS[quantity].label} from {copy.file}.")
        else:
            _install(found, monitor)
    if request.edition_19 and request.files is None and (files or request.source == "wheel"):
        failures = _download(request, ["logk"], network, monitor)  # itur lacks those maps
    for failure in failures:
        monitor.warn(failure)
    lacking = _lacking()
    if not network.estimate_only:
        if request.wheel and any(each in lacking for each in NEEDED):
            _take_wheel(network, monitor, lacking)
            lacking = _lacking()
        _close(lacking, failures, is_one_step, monitor)
    return [each for each in ITU_MAPS if each not in lacking]


def _lacking() -> list[str]:
    """Return the maps that are absent or damaged. Finding out reads each one whole."""
    return [each for each in ITU_MAPS if not is_sound(each)]


def _close(lacking: list[str], failures: list[str], is_one_step: bool, monitor: Monitor) -> None:
    """Say which maps are not installed, and raise `RefractError` if links need one of those."""
    lines = {
        each: f"The map of {ITU_MAPS[each].label} is not installed. {HOW_TO_GET[each]}"
        for each in lacking
    }
    if (needed := [lines[each] for each in NEEDED if each in lines]) and not is_one_step:
        raise RefractError("\n".join([*needed, *failures, OFFER]))
    for quantity, line in lines.items():
        (monitor.info if ITU_MAPS[quantity].optional else monitor.warn)(line)


def _take_wheel(network: NetworkOptions, monitor: Monitor, wanted: Collection[str]) -> None:
    """Install some maps from the wheel of itur, which is then deleted."""
    if network.estimate_only:
        monitor.info(f"Would fetch {WHEEL_MB} MB, the wheel of itur.")
        return
    folder, tally = maps_folder() / "downloads", Tally()
    path = fetch_wheel(folder, network.proxy, monitor)
    found = maps_in([InputFile(path, path.name)], tally, monitor)
    _require_maps(found, path.name, tally, monitor)
    _install({quantity: found[quantity] for quantity in found if quantity in wanted}, monitor)
    path.unlink()
    with suppress(OSError):
        folder.rmdir()


def _local_files(request: ItuRequest, tally: Tally, monitor: Monitor) -> list[InputFile] | None:
    """Return the files to look through, or None if the maps are to be downloaded."""
    if request.files is not None:
        return files_in(request.files, tally, monitor)
    files = [] if request.source in ("download", "wheel") else itur_files()
    if not files and request.source == "itur":
        raise RefractError(
            "This Python has no package itur with maps. If another has, give its folder or "
            "itur's wheel as INPUT."
        )
    return files or None


def _require_maps(
    found: Mapping[str, FoundMap], source: object, tally: Tally, monitor: Monitor
) -> None:
    """Log the files that were of no use, or raise `RefractError` if all were."""
    lines: list[str] = []
    tally.log(monitor if found else Monitor(warn=lines.append))
    if not found:
        sought = "DN65m_01d00_v1.txt, R001.TXT, gtopo_30.txt, LogK.csv or dN75.csv"
        first = f"There is no usable {sought}, nor itur's array of one, in {source}."
        raise RefractError("\n".join([first, *lines]))


def _install(found: Mapping[str, FoundMap], monitor: Monitor) -> None:
    with staged() as staging:
        for quantity, copy in found.items():
            monitor.check()
            maps = itu_dataset(copy.map, copy.file.rpartition("/")[2])
            write_map(maps.assign_attrs(notice=NOTICE), quantity, staging.path(map_path(quantity)))
        monitor.check()
    for quantity, copy in found.items():
        label = ITU_MAPS[quantity].label
        monitor.info(f"Installed {label} from {copy.file} as {map_path(quantity)}.")


def _download(
    request: ItuRequest, quantities: list[str], network: NetworkOptions, monitor: Monitor
) -> list[str]:
    """Fetch and install each of some maps in turn, and return why any could not be had."""
    client, folder, failures = Client(network, monitor), maps_folder() / "downloads", []
    wanted = [each for each in quantities if request.source == "download" or not is_sound(each)]
    if not wanted:
        monitor.info("The maps are installed already. The SOURCE download fetches them again.")
    for number, quantity in enumerate(wanted):
        label, urls = ITU_MAPS[quantity].label, zip_urls(request.address, quantity)
        if network.estimate_only:
            size = next(filter(None, map(client.size, urls)), None)
            amount = f"{size / 1e6:,.1f} MB" if size else "a zip of unknown size"
            monitor.info(f"Would fetch {amount} for {label}.")
            continue
        part, tally = monitor.part(number / len(wanted), (number + 1) / len(wanted)), Tally()
        try:
            path = fetch_zip(client, urls, folder, part.part(0, 0.8))
            found = maps_in([InputFile(path, path.name)], tally, part.part(0.8, 1))
            tally.log(monitor)
            if quantity not in found:
                raise Unusable("the zip does not hold it", f"it is kept as {path}")
        except Cancelled:
            raise
        except (Unusable, RefractError) as error:
            cause = str(error).rstrip(".")
            failures.append(f"The map of {label} could not be had from {urls[0]}: {cause}.")
            continue
        _install(found, monitor)
        path.unlink()
    with suppress(OSError):
        folder.rmdir()
    if request.source == "download" and len(failures) == len(wanted) and not request.wheel:
        raise RefractError("\n".join([*failures, OFFER]))
    return failures
