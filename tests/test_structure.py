import ast
import re
from graphlib import TopologicalSorter

import pytest

from refract_plugin.core.packages.dependencies import OPTIONAL, PACKAGES, remedy

LAYOUT = [
    *("core", "options", "physics", "geo", "climatology", "readers", "downloads", "weather"),
    *("radio", "writers", "jobs", "toolbox"),
]
# Each may import itself and those before it. The empty name is the package's own __init__.
ORDER = ["old_names", "errors", "monitor", *LAYOUT, "__main__", "processing", ""]


@pytest.fixture(scope="module")
def imports(root):
    """For each module, the modules of Refract that it imports anywhere, and the other packages."""
    files = {
        (*prefix, *path.relative_to(root / folder).with_suffix("").parts): path
        for folder, prefix in (("refract_plugin", ()), ("processing", ("processing",)))
        for path in (root / folder).rglob("*.py")
    }
    names = {parts: ".".join(part for part in parts if part != "__init__") for parts in files}
    return {
        names[parts]: imported_by(parts, ast.parse(path.read_text()), set(names.values()))
        for parts, path in files.items()
    }


def imported_by(parts, tree, modules):
    own, foreign = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            foreign |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            foreign.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            source = [*parts[: -node.level], *filter(None, [node.module])]
            for alias in node.names:
                child = ".".join([*source, alias.name])
                own.add(child if child in modules else ".".join(source))
    return own, foreign


def floor(module):
    return ORDER.index(module.partition(".")[0])


def test_the_packages_are_those_of_the_layout(root):
    found = {path.parent.name for path in (root / "refract_plugin").glob("*/__init__.py")}
    assert found == set(LAYOUT)
    page = (root / "docs" / "development.md").read_text()
    assert [name for name in re.findall(r"(?m)^\| `(\w+)` \|", page) if name in LAYOUT] == LAYOUT


def test_imports_point_one_way_and_only_processing_knows_qgis(imports):
    for module, (own, foreign) in imports.items():
        assert all(floor(each) <= floor(module) for each in own), module
        is_qgis_side = module.startswith("processing")
        assert not foreign & ({*PACKAGES, *OPTIONAL} if is_qgis_side else {"qgis"}), module
        assert not foreign & {"PyQt5", "PyQt6", "multiprocessing", "refract_plugin"}, module


def test_modules_import_each_other_by_todays_names_and_in_no_circle(imports):
    graph = {module: own for module, (own, _) in imports.items()}
    order = list(TopologicalSorter(graph).static_order())  # a CycleError names the circle
    assert set(order) == set(graph)


@pytest.mark.parametrize("platform", ["linux", "win32", "darwin"])
def test_no_remedy_lets_pip_bring_a_compiled_package(platform):
    text = remedy([*PACKAGES, *OPTIONAL], platform)
    assert all(name.lower() in text.lower() for name in [*PACKAGES, *OPTIONAL])
    for line in re.findall(r"pip install.*", text):
        named = {word.split("==")[0] for word in line.split()[2:] if not word.startswith("-")}
        assert "--no-deps" in line and named <= {
            "xarray",
            "rioxarray",
            "openpyxl",
            "packaging",
            "et_xmlfile",
            *("pybufrkit", "six", "bitstring"),
        }
