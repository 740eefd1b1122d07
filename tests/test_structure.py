import ast
import re

import pytest

from refract_plugin.running.dependencies import OPTIONAL, PACKAGES, remedy

# Each may import itself and those before it.
ORDER = [
    *("old_names", "errors", "monitor", "fields", "declaring", "options", "basics", "running"),
    *("physics", "geo", "climatology", "profiles", "readers", "itu", "maps", "sites", "links"),
    *("interference", "coverage", "writers"),
    *("reports", "downloads", "sample", "jobs", "algorithms", "library", "commands", "__main__"),
    *("processing", "__init__"),
]


def modules(root):
    for folder, prefix in (("refract_plugin", ()), ("processing", ("processing",))):
        for path in (root / folder).rglob("*.py"):
            yield (
                (*prefix, *path.relative_to(root / folder).with_suffix("").parts),
                ast.parse(path.read_text()),
            )


def imports(parts, tree):
    """The units of Refract that a module imports, and the other packages."""
    own, foreign = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            foreign |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            foreign.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            own |= {
                (*parts[: -node.level], *(node.module or alias.name).split("."))[0]
                for alias in node.names
            }
    return own - {"__version__"}, foreign


def test_imports_point_one_way_and_only_processing_knows_qgis(root):
    for parts, tree in modules(root):
        own, foreign = imports(parts, tree)
        assert all(ORDER.index(unit) <= ORDER.index(parts[0]) for unit in own), parts
        assert not foreign & ({*PACKAGES, *OPTIONAL} if parts[0] == "processing" else {"qgis"}), (
            parts
        )
        assert not foreign & {"PyQt5", "PyQt6", "multiprocessing", "refract_plugin"}, parts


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
        }
