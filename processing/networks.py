"""A network file as an algorithm's input: its settings serve what the run leaves unset."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProject

from ..core.declarations import Job
from ..core.declarations.parameter import OF_THE_DOOR
from ..core.files.inputs import layer_in
from ..core.network.layout import SITES
from ..core.network.parameters import OF_THE_SITES, check_input, network_behind, network_parameters
from ..core.network.storage import read_settings
from ..errors import RefractError
from .desktop.loaded import layers_of
from .inputs import Inputs


def network_of(job: Job, inputs: Inputs) -> Path | None:
    """The network file behind a run's INPUT, if it is one."""
    kind = next((each.kind for each in job.parameters if each.key == "INPUT"), "")
    sources = inputs.data_sources("INPUT", kind) if kind in OF_THE_DOOR else []
    return network_behind(sources[0]) if sources else None


def from_network(job: Job, inputs: Inputs) -> dict[str, Any]:
    """The values that the network behind INPUT gives to the parameters that are not set."""
    if not (network := network_of(job, inputs)):
        return {}
    # A parameter that varies by link has no value until it meets one.
    given = [
        key
        for key, value in inputs.parameters.items()
        if hasattr(value, "asExpression") or inputs.raw(key) is not None
    ]
    check_input(job, inputs.data_sources("INPUT", job["INPUT"].kind)[0], given, inputs.monitor)
    found = network_parameters(job, network, given)
    project = inputs.context.project()
    if not inputs.existing_path("INPUT"):
        # Hops that come with their unsaved edits need the sites with theirs.
        sites = layer_of(network, SITES, project)
        if sites is not None and sites.isModified():
            found |= {key: sites.id() for key in OF_THE_SITES if key in found}
    elif any(each.isModified() for each in layers_of(network, project)):
        inputs.monitor.warn(
            f"{network.name} has unsaved edits, which this run leaves out. Save them, or give its "
            "layer of hops."
        )
    inputs.monitor.info(f"{network.name} is a network, whose settings serve what is not set here.")
    return found


def stored_keys(network: Path | None) -> list[str]:
    """The parameters that a network sets. If it cannot be read, the run says so."""
    try:
        return list(read_settings(network)) if network else []
    except RefractError:
        return []


def layer_of(network: Path, name: str, project: QgsProject | None) -> Any:
    """The project's layer of a network's sites or hops, with one that is being edited first."""
    layers = [each for each in layers_of(network, project) if layer_in(each.source()) == name]
    return max(layers, key=lambda each: each.isEditable(), default=None)
