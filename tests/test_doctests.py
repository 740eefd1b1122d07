import doctest
import importlib
import pkgutil

import refract_plugin


def test_the_examples_in_docstrings_hold():
    names = [m.name for m in pkgutil.walk_packages(refract_plugin.__path__, "refract_plugin.")]
    results = [
        doctest.testmod(importlib.import_module(name))
        for name in names
        if ".processing" not in name
    ]
    assert sum(result.attempted for result in results) > 15
    assert sum(result.failed for result in results) == 0
