"""What a network file gives to the parameters of a job that takes it as its input."""

from collections.abc import Collection
from pathlib import Path, PureWindowsPath
from typing import Any

from ...errors import RefractError
from ...monitor import Monitor
from ..declarations import Job
from ..files.inputs import file_behind, layer_in
from .layout import HOPS, SITES
from .storage import has_hops, is_network, read_radio_rows, read_settings

OF_THE_SITES = ("SITE_NAMES", "REPEATERS")  # the parameters that take the layer of sites
IMPLIED = {
    "GROUND_A": "field:foot_a",
    "GROUND_B": "field:foot_b",
    "RADIO": "field:radio",  # so that a name that is not known is no mere remark
    "PATTERN_A": "field:pattern_a",
    "PATTERN_B": "field:pattern_b",
    "CLIMATOLOGY": True,
    "HELD_GROUND": True,
}
# A stored number would go before these, so it yields if a run is given any.
SOURCES_OF = {
    "K": ("G", "SITES"),
    "K_E": ("TAIL", "TAIL_MAP", "SITES"),
    "DN1": ("DN1_MAP", "DN1_SITES", "SITES"),
    "RAIN": ("RAIN_MAP", "RAIN_SITES", "SITES"),
    "TAIL": ("TAIL_MAP",),
}
# A file from someone else must not make Refract ask a server for anything.
NEVER_STORED = ("INPUT", "DOWNLOAD", "INSTALL_ITU", "BASE_URL")


def network_behind(source: str) -> Path | None:
    """The network file that a data source names, or whose sites or hops it does."""
    path = file_behind(source)
    return path if layer_in(source) in (None, HOPS, SITES) and is_network(path) else None


def layer_source(path: Path, layer: str) -> str:
    """The data source of one of a network's layers."""
    return f"{path}|layername={layer}"


def check_input(job: Job, source: str, given: Collection[str], monitor: Monitor) -> None:
    """Refuse a network that a job cannot take, and warn of what goes before its own settings."""
    path = file_behind(source)
    if job.id == "create_network":
        raise RefractError(f"{path} is a network already. For another, copy the file.")
    if job["INPUT"].kind == "links" and layer_in(source) == SITES:
        raise RefractError(f"INPUT is the sites of {path}. Give its hops.")
    if job["INPUT"].kind == "links" and source == str(path) and not has_hops(path):
        raise RefractError(f"{path} has no hops yet. Draw them on the desk, and save.")
    of_plans = (
        each.key for each in job.parameters if each.per_link or each.is_input or each.choices
    )
    if job.group == "links" and (
        keys := [key for key in of_plans if key in given and key != "INPUT"]
    ):
        monitor.warn(
            f"What is set here goes before {path.name}, so the desk may show other numbers: "
            f"{', '.join(keys)}."
        )


def network_parameters(job: Job, path: Path, given: Collection[str] = ()) -> dict[str, Any]:
    """The network's values for those of a job's parameters that are not `given`.

    Raises `RefractError` if a data source among them is missing.
    """
    if job.group != "links":
        return {}
    values = {**dict.fromkeys(OF_THE_SITES, layer_source(path, SITES)), **IMPLIED}
    if read_radio_rows(path):
        values["RADIOS"] = str(path)
    stored, found = read_settings(path), {}
    for each in job.parameters:
        if each.is_output or each.key in given or each.key in NEVER_STORED:
            continue
        if any(key in given for key in SOURCES_OF.get(each.key, ())):
            continue
        if each.key in stored:
            value = stored[each.key]
            value = find_source(path, each.key, str(value)) if each.is_input else value
        elif (value := values.get(each.key)) is None:
            continue
        is_of_hops = isinstance(value, str) and value.startswith("field:")
        if not is_of_hops or (each.per_link and job["INPUT"].kind == "links"):
            found[each.key] = value
    return found


def find_source(network: Path, key: str, source: str) -> str:
    """A data source where it was stored, or else where it lies after moving with the network."""
    stored, bar, options = source.partition("|")
    if file_behind(source).exists():
        return source
    parts = PureWindowsPath(stored).parts[1:]  # which takes both kinds of slash
    for first in range(len(parts)):
        if (moved := network.parent.joinpath(*parts[first:])).exists():
            return f"{moved}{bar}{options}"
    raise RefractError(
        f"The network's {key}, {stored}, is missing. Put it back or beside {network.name}, or "
        "choose another."
    )
