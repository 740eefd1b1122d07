"""Refract's interface as plain data. `tests/released/*.json` hold it for each release.

Run as a script, with a release first on PYTHONPATH, this prints that release's file.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import os
import re
import tempfile
from pathlib import Path
from unittest import mock

import in_qgis
import made

import refract_plugin

PLAIN = (type(None), bool, int, float, str)
NEW = "TEMPORARY_OUTPUT"
PUBLIC = ("errors", "monitor", "options", "physics", "writers", "jobs")


def signature(function):
    """Each parameter's name and kind, and its default if that is a plain value."""
    return [
        {
            "name": each.name,
            "kind": each.kind.name,
            "required": each.default is each.empty,
            **({"default": each.default} if isinstance(each.default, PLAIN) else {}),
        }
        for each in inspect.signature(function).parameters.values()
    ]


def described(thing):
    """The signature of a function, or of a class with those of its public members."""
    if not inspect.isclass(thing):
        return {"signature": signature(thing)}
    members = {
        name: signature(member) if inspect.isfunction(member) else None
        for name, member in inspect.getmembers(thing)
        if not name.startswith("_")
    }
    has_own_constructor = inspect.isfunction(thing.__init__) or hasattr(thing, "_fields")
    return {"signature": signature(thing) if has_own_constructor else [], "members": members}


def toolbox_algorithm(algorithm):
    """An algorithm's parameters and results."""
    parameters = {}
    for each in algorithm.parameterDefinitions():
        default = each.defaultValue()
        parameters[each.name()] = {
            "type": each.type(),
            "default": default if type(default) in PLAIN else None,
            "optional": bool(each.flags() & each.Flag.FlagOptional),
            "dynamic": each.isDynamic(),
            "choices": each.options() if each.type() == "enum" else [],
            "range": [each.minimum(), each.maximum()] if each.type() == "number" else [],
        }
    results = {each.name(): each.type() for each in algorithm.outputDefinitions()}
    return {"parameters": parameters, "results": results}


def subcommand(name):
    """The arguments of a subcommand, from the parser that prints its help."""
    main = importlib.import_module("refract_plugin.cli").main
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        contextlib.suppress(SystemExit),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        main([name, "--help"])
    actions = print_help.call_args.args[0]._actions
    return {
        "positional": [each.dest for each in actions if not each.option_strings],
        "flags": {
            flag: {"values": each.nargs, "choices": list(each.choices or ())}
            for each in actions
            for flag in each.option_strings
        },
    }


def output_layers(name, keys, sample, released, folder):
    """The layers of an algorithm's outputs, from inputs that give them all their fields."""
    day, page, record = (
        min(part.iterdir()) for part in (sample.occultations, sample.soundings, sample.stations)
    )
    n0, dn = (made.raster(folder / f"{n}.tif", n, (0, 30, 30, 50), 10) for n in (330, 45))
    g, monthly = released / "g.tif", released / "maps_by_month.nc"
    (folder / "ends.csv").write_text("lon1,lat1,lon2,lat2\n10,45,10.2,45\n")
    (folder / "site.geojson").write_text('{"type": "Point", "coordinates": [10.1, 45.1]}')
    hill = made.raster(folder / "hill.tif", 100, (10, 45, 10.2, 45.2), 0.002)
    inputs = {
        "import_occultations": {"INPUT": day},
        "import_links": {"INPUT": folder / "ends.csv"},
        "radiosonde_sites": {"INPUT": page},
        "surface_sites": {"INPUT": record},
        "rain_statistics": {"INPUT": record},
        "compare_maps": {"INPUT": g, "STATIONS": released / "sites.gpkg"},
        "link_gradients": {"G": g, "N0": n0, "DN": dn, "TAIL": 300, "MONTHLY": monthly},
        "link_clearance": {"DEM": sample.dem},
        "link_fading": {},
        "link_interference": {"DEM": sample.dem},
        "plan_links": {"DEM": sample.dem},
        "rank_links": {"INPUT": released / "0.2.0" / "plan.gpkg"},
        "site_coverage": {"INPUT": folder / "site.geojson", "DEM": hill, "OUTPUT": NEW},
        "site_pairs": {"INPUT": released / "sites.gpkg", "DISTANCE": 1000},
    }[name]
    outputs = dict.fromkeys(keys, NEW)
    found = in_qgis.run(name, **{"INPUT": sample.links, **inputs}, **outputs)
    return {key: found[key] for key in keys}


def module_names():
    """The names of all modules, also through the links of a staged plugin."""
    top = Path(refract_plugin.__file__).parent
    files = (Path(at, name) for at, _, names in os.walk(top, followlinks=True) for name in names)
    parts = (file.relative_to(top).with_suffix("").parts for file in files if file.suffix == ".py")
    names = {".".join(("refract_plugin", *each)).removesuffix(".__init__") for each in parts}
    return sorted(names - {"refract_plugin"})


def public_things():
    """The library's functions, and those and the classes of the public subpackages, by path."""
    for name in refract_plugin.__all__:
        yield f"refract_plugin:{name}", getattr(refract_plugin, name)
    for module in (name for name in module_names() if name.split(".")[1] in PUBLIC):
        for name, thing in vars(importlib.import_module(module)).items():
            home = getattr(thing, "__module__", "")
            is_own = home == module or home.startswith(f"{module}.")
            if is_own and callable(thing) and not name.startswith("_"):
                yield f"{module}:{name}", thing


def whole_interface(released, folder):
    """All that a release promises to keep."""
    provider = in_qgis.start()[0].processingRegistry().providerById("refract")
    algorithms = {each.name(): toolbox_algorithm(each) for each in provider.algorithms()}
    sample, layers = refract_plugin.sample_data(folder / "sample"), {}
    for name, algorithm in algorithms.items():
        keys = [key for key, each in algorithm["parameters"].items() if each["type"] == "sink"]
        if keys and " " not in name:  # a model's title has blanks
            found = output_layers(name, keys, sample, released, folder)
            layers[name] = {key: " ".join(each.fields().names()) for key, each in found.items()}
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()) as usage:
        importlib.import_module("refract_plugin.cli").main(["--help"])
    fields = importlib.import_module("refract_plugin.fields").FIELDS
    return {
        "modules": module_names(),
        "signatures": {path: described(thing) for path, thing in public_things()},
        "algorithms": algorithms,
        "fields": {name: [each.kind, each.unit] for name, each in fields.items()},
        "layers": layers,
        "commands": {
            name: subcommand(name) for name in re.findall(r"(?m)^    ([a-z-]+)", usage.getvalue())
        },
    }


def as_json(interface):
    """The text of a release's file, with an entry on each line."""
    sections = []
    for title, part in interface.items():
        is_list = isinstance(part, list)
        entries = part if is_list else ({key: value} for key, value in part.items())
        texts = (json.dumps(each, ensure_ascii=False) for each in entries)
        body = ",\n".join(f"  {text if is_list else text[1:-1]}" for text in texts)
        opening, closing = "[]" if is_list else "{}"
        sections.append(f' "{title}": {opening}\n{body}\n {closing}')
    return "{\n" + ",\n".join(sections) + "\n}"


if __name__ == "__main__":
    data = Path(os.environ.get("REFRACT_DATA") or Path(__file__).parents[3] / "shared" / "data")
    with tempfile.TemporaryDirectory() as scratch:
        print(as_json(whole_interface(data.parent / "released", Path(scratch))), flush=True)
    os._exit(0)  # QGIS may crash while Python ends
