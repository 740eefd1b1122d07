"""The desk's runs on a whole network, with its unsaved edits: the report and the interference."""

from pathlib import Path
from typing import Any

from ...core.declarations import Host
from ...core.network.layout import Network
from ...core.network.parameters import find_source
from ...core.network.storage import add_radios, read_radio_rows, read_settings, write_network
from ...errors import RefractError
from ...monitor import Monitor
from ..algorithms import JOBS
from ..library.running import run_job
from .findings import Findings, gather_findings
from .sources import PLAN
from .state import State

RECEIVERS, PAIRS = "receivers.gpkg", "pairs.gpkg"


def write_report(
    network: Path, state: State, folder: Path, report: Path, host: Host | None, monitor: Monitor
) -> None:
    """Write the report of Plan links. With a `host`, what is lacking may be downloaded."""
    keywords = {"output": folder / "plan.gpkg", "report": report}
    _run("plan_links", network, state, folder, keywords, host, monitor)


def find_interference(
    network: Path, state: State, folder: Path, design: str, host: Host | None, monitor: Monitor
) -> Findings:
    """Run Network interference into `RECEIVERS` and `PAIRS` in a folder; give its findings."""
    keywords = {"output": folder / RECEIVERS, "pairs": folder / PAIRS}
    table = _run("network_interference", network, state, folder, keywords, host, monitor)["OUTPUT"]
    drawn = [key for key, hop in state.hops.items() if len(hop.points) > 1]
    receivers = [
        (state.hops[leg], row)
        for row in table.drop(columns="geometry").to_dict("records")
        for leg in state.section_of(drawn[row["link_no"] - 1])
    ]
    return gather_findings(design, receivers)


def import_radios(network: Path, table: Path, monitor: Monitor) -> list[str]:
    """Copy a table's radios into a network, and give their names."""
    from ...readers.radios import radio_rows, read_radios

    rows = radio_rows(read_radios(table, monitor).values())
    add_radios(network, rows)
    return list(dict.fromkeys(row["radio"] for row in rows))


def _run(
    job: str,
    network: Path,
    state: State,
    folder: Path,
    keywords: dict[str, Any],
    host: Host | None,
    monitor: Monitor,
) -> dict[str, Any]:
    """Run a job on a copy of the network as it now is."""
    settings = read_settings(network)
    for key in settings.keys() & {each.key for each in PLAN.parameters if each.is_input}:
        settings[key] = find_source(network, key, str(settings[key]))
    sites = [(site.points[0], dict(site.values)) for site in state.sites.values() if site.points]
    hops: Any = [
        (hop.points, dict(hop.values)) for hop in state.hops.values() if len(hop.points) > 1
    ]
    if not hops:
        raise RefractError("The network has no hop yet.")
    write_network(folder / network.name, Network(sites, hops, read_radio_rows(network), settings))
    switches = {"download": host is not None and "DEM" not in settings}
    given = {"input": folder / network.name, **keywords, **switches}
    return run_job(JOBS[job], given, monitor, host=host or Host())
