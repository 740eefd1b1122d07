"""The output parameters and the files of the jobs that make maps."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ...core.declarations import Arguments, File, Parameter, Products, choice
from ...core.fields import FIELDS, MAP_SYMBOLS, SYNTHETIC, describe_field
from ...errors import RefractError
from ...monitor import Monitor

FIGURE_OPTIONS = [
    choice(
        "FIGURE_SHOWS", "The figure shows", ("auto", "four maps", *MAP_SYMBOLS),
        "The four maps, or one quantity in each of the periods on one scale. With periods, auto "
        "shows G.", advanced=True),
    Parameter(
        "FIGURE_CREDIT", "text", "Credit in the figure",
        "A sentence that credits your data, beside the credits for what is built in.",
        advanced=True),
]


def map_outputs(extras: Iterable[str], netcdf_help: str) -> list[Parameter]:
    """The four GeoTIFFs, the NetCDF, the figure, and the further maps that are made on request."""
    return [
        *(
            Parameter(
                name.upper(), "map", FIELDS[name].alias, "A GeoTIFF with its error as band 2.")
            for name in MAP_SYMBOLS
        ),
        Parameter("NETCDF", "netcdf", "All maps as NetCDF", netcdf_help),
        Parameter(
            "FIGURE", "figure", "Figure",
            "A finished sheet as PNG, SVG or PDF, with coasts, period and credit.",
            extra=True, on_request=True),
        *(
            Parameter(
                name.upper(), "map", describe_field("points" if name == "count" else name).alias,
                "A further GeoTIFF, made on request.", advanced=True, extra=True, on_request=True)
            for name in extras
        ),
    ]


def advanced_except(keys: Collection[str], parameters: Iterable[Parameter]) -> list[Parameter]:
    """The parameters, with all but those of some keys under Advanced."""
    return [replace(each, advanced=each.key not in keys) for each in parameters]


def require_wanted_maps(arguments: Arguments) -> frozenset[str]:
    """The names of the outputs that are to be made. A run with none is refused."""
    if not arguments.wanted:
        raise RefractError(
            "No output is chosen. Give at least one of N0, DN, G, K, NETCDF and FIGURE.")
    return frozenset(key.lower() for key in arguments.wanted)


def map_products(maps: Any, arguments: Arguments, monitor: Monitor, kind: str = "") -> Products:
    """A file for each wanted output. Its layer's name gives `kind` and any chosen months."""
    months = ",".join(map(str, sorted(arguments["MONTHS"] or ())))
    remark = ", ".join(filter(None, [kind, f"month {months}" if months else ""]))
    products, keys = {}, arguments.wanted - {"FIGURE"}
    if "FIGURE" in arguments.wanted:
        from ...weather.maps.dataset import without_evidence
        from ...writers.figure import draw_figure, write_figure

        figure = draw_figure(maps, arguments["FIGURE_SHOWS"], arguments["FIGURE_CREDIT"] or "")
        products["FIGURE"] = File(figure, partial(write_figure, figure))
        maps = without_evidence(maps)
    return {**{key: map_file(maps, key.lower(), monitor, remark) for key in keys}, **products}


def map_file(maps: Any, name: str, monitor: Monitor, remark: str = "") -> File:
    """One quantity of a Dataset as a GeoTIFF, or with the name `netcdf` all of them."""
    from ...writers.rasters import write_maps

    remarks = [remark, SYNTHETIC if SYNTHETIC in maps.attrs["title"] else ""]
    label = ", ".join(filter(None, remarks))
    return File(maps, lambda path: write_maps(maps, {name: path}, monitor=monitor), label)
