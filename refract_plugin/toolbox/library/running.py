"""One run of a job without QGIS: its values checked, its inputs read and its outputs written."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ...core.declarations import Arguments, File, Host, Job, Parameter
from ...core.declarations.parameter import FILES, LAYERS
from ...core.declarations.values import check_value
from ...core.files import is_path
from ...core.files.inputs import file_behind, layer_in
from ...core.files.staging import ENDINGS, Staging, require_ending, staged
from ...core.network.parameters import check_input, network_behind, network_parameters
from ...core.packages.dependencies import explaining_missing_packages
from ...errors import RefractError
from ...monitor import Monitor
from ...options import RasterSource
from .inputs import Inputs

VECTOR_ENDINGS = (".gpkg", ".geojson", ".shp", ".csv")


def run_job(
    job: Job,
    keywords: Mapping[str, Any],
    monitor: Monitor,
    only_files: bool = False,
    host: Host | None = None,
) -> dict[str, Any]:
    """Run a job, and give its outputs and results by key, in the order of its declaration.

    Parameters
    ----------
    job : Job
        The declaration.
    keywords : mapping
        Values by the lower case of their keys. An output is a path, or True.
    monitor : Monitor
        Gets progress and messages.
    only_files : bool
        Whether only the outputs that have a path are wanted, and only results returned.
    host : Host, optional
        The program that runs it, for its proxy.
    """
    given = {each.key: keywords.get(each.name) for each in job.parameters}
    source: Any = given.get("INPUT")
    if is_path(source) and (network := network_behind(os.fspath(source))):
        are_set = [key for key, value in given.items() if value is not None]
        check_input(job, os.fspath(source), are_set, monitor)
        given |= network_parameters(job, network, are_set)
    values = {each.key: _check_value(each, given[each.key]) for each in job.parameters}
    in_memory = {
        each.key
        for each in job.outputs
        if not only_files and (values[each.key] is True or not each.on_request)
    }
    places = {each.key: values[each.key] for each in job.outputs if is_path(values[each.key])}
    with explaining_missing_packages(), staged(monitor.warn) as staging, ExitStack() as stack:
        _protect_inputs(job, values, staging)
        paths = {key: _reserve_output(job[key], place, staging) for key, place in places.items()}
        inputs = Inputs(stack, monitor)
        read = {each.key: inputs.read(each, values[each.key]) for each in job.parameters}
        made = job.run(Arguments(read, frozenset({*in_memory, *places}), host or Host()), monitor)
        made = {**{key: read[key] for key in places if job[key].kind == "folder"}, **made}
        found = _deliver_products(job, made, paths, in_memory, inputs, monitor)
        monitor.check()
        for key in places.keys() & made.keys():
            if paths[key] is None and job[key].kind in LAYERS:
                _add_to_geopackage(found[key], os.fspath(places[key]))
    returned = [each for each in job.outputs if each.key in in_memory]
    return {each.key: found[each.key] for each in (*returned, *job.results) if each.key in found}


def _check_value(parameter: Parameter, value: Any) -> Any:
    if parameter.kind not in (*LAYERS, *FILES):
        return check_value(parameter, value)
    if not (value is None or isinstance(value, bool) or is_path(value)):
        raise RefractError(f"{parameter.key} is an output: give a path, or True.")
    return value or None


def _protect_inputs(job: Job, values: Mapping[str, Any], staging: Staging) -> None:
    for each in job.parameters:
        if each.is_input or each.kind == "store":
            value = values[each.key]
            for source in value if isinstance(value, list | tuple) else [value]:
                path = source.path if isinstance(source, RasterSource) else source
                if is_path(path):
                    staging.inputs.add(each.key, os.fspath(path))


def _reserve_output(output: Parameter, place: Any, staging: Staging) -> Path | None:
    """Where an output is staged; None for a folder, a store and a layer within a GeoPackage."""
    text = os.fspath(place)
    if output.kind in LAYERS and layer_in(text):
        require_ending(file_behind(text), (".gpkg",))
        staging.inputs.refuse_as_output_layer(text)
        return None
    if endings := VECTOR_ENDINGS if output.kind in LAYERS else ENDINGS.get(output.kind):
        require_ending(text, endings)
    return staging.path(text) if output.kind in (*LAYERS, *FILES) else None


def _deliver_products(
    job: Job,
    products: Mapping[str, Any],
    paths: Mapping[str, Path | None],
    in_memory: set[str],
    inputs: Inputs,
    monitor: Monitor,
) -> dict[str, Any]:
    """Write each product that has a path, and give each in the form that the library returns."""
    found: dict[str, Any] = {}
    labelled: dict[int, Any] = {}  # by identity: several maps may share a Dataset
    for key, product in products.items():
        monitor.check()
        output, path = job[key], paths.get(key)
        if output.kind in LAYERS and (key in in_memory or key in paths):
            from .layers import as_layer, write_layer

            found[key] = as_layer(product, inputs.layers, monitor)
            if path:
                write_layer(found[key], path, output, monitor)
        elif isinstance(product, File):
            if path:
                product.write(path)
            found[key] = product.value
            is_dataset = not isinstance(product.value, RasterSource)
            if output.kind in ("map", "netcdf") and key in in_memory and is_dataset:
                from .rasters import attach_metadata

                if id(product.value) not in labelled:
                    labelled[id(product.value)] = attach_metadata(product.value)
                found[key] = labelled[id(product.value)]
        else:
            found[key] = product
    for key in paths.keys() - products.keys():
        if job[key].kind != "store":
            monitor.warn(f"{key} was not written: these inputs do not give it.")
    return found


def _add_to_geopackage(layer: Any, destination: str) -> None:
    from ...writers.vectors import add_layer

    add_layer(layer, file_behind(destination), layer_in(destination) or "")
