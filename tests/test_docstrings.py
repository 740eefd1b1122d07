"""The examples in docstrings hold, and public functions can be used from their docstrings alone."""

import doctest
import importlib
import inspect
import pkgutil
import re

import pytest

import refract_plugin


def modules(*packages):
    found = pkgutil.walk_packages(refract_plugin.__path__, "refract_plugin.")
    starts = tuple(f"refract_plugin.{package}" for package in packages or [""])
    names = (each.name for each in found if ".processing" not in each.name)
    return [importlib.import_module(name) for name in names if name.startswith(starts)]


def public_functions(package):
    for module in (each for each in modules(package) if "._" not in each.__name__):
        for name, thing in inspect.getmembers(module, callable):
            is_function = inspect.isfunction(inspect.unwrap(thing))
            if is_function and thing.__module__ == module.__name__ and not name.startswith("_"):
                yield f"{module.__name__}.{name}", thing


def sections(function):
    """The parts of a docstring in NumPy's style, by their headings."""
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "")
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_the_examples_in_docstrings_hold():
    results = [doctest.testmod(module) for module in modules()]
    assert sum(result.attempted for result in results) > 15
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("package", ["physics", "jobs", "writers", "core.files"])
def test_public_functions_state_their_parameters_and_results(package):
    lacking = []
    for name, function in public_functions(package):
        found, signature = sections(function), inspect.signature(function)
        entries = re.findall(r"(?m)^(\S.*?) : ", found.get("Parameters", ""))
        stated = [each.lstrip("*") for entry in entries for each in entry.split(", ")]
        if stated != list(signature.parameters):
            lacking.append(f"{name}: Parameters")
        if signature.return_annotation is not None and not found.keys() & {"Returns", "Yields"}:
            lacking.append(f"{name}: Returns")
    assert lacking == []
