import subprocess
import sys

import in_qgis
import numpy
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTranslator

from refract_plugin.core.fields import FIELDS
from refract_plugin.core.packages.dependencies import OPTIONAL, PACKAGES


def algorithms():
    return QgsApplication.processingRegistry().providerById("refract").algorithms()


def test_each_algorithm_has_help_tags_and_an_icon():
    assert {"import_occultations", "grid_occultations", "radiosonde_sites", "link_gradients"} <= {
        a.name() for a in algorithms()
    }
    for algorithm in (each for each in algorithms() if each.group() != "Models"):
        assert len(algorithm.shortHelpString()) > 150
        assert len(algorithm.tags()) > 2
        assert not algorithm.icon().pixmap(24, 24).isNull()


def test_unload_undoes_load():
    _, plugin = in_qgis.start()
    plugin.unload()
    assert QgsApplication.processingRegistry().providerById("refract") is None
    plugin.initGui()
    assert algorithms()


def test_field_names_fit_a_shapefile():
    assert all(name == name.lower() and len(name) <= 10 for name in FIELDS)


def test_loading_imports_no_scientific_package(root):
    script = (
        "import sys; from qgis.core import QgsApplication; app = QgsApplication([], False);"
        "before = set(sys.modules); import refract_plugin as r; p = r.classFactory(None);"
        "p.initProcessing(); print(*set(sys.modules) - before, flush=True); import os; os._exit(0)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=root / "docs"
    ).stdout.split()
    assert "refract_plugin.processing.provider" in loaded
    assert not {*PACKAGES, *OPTIONAL} & set(loaded)


def test_check_setup_lists_versions():
    found = in_qgis.run("check_setup")
    assert found["READY"] and f"numpy {numpy.__version__}" in found["REPORT"]


def test_texts_can_be_translated():
    class Shouting(QTranslator):
        def isEmpty(self):
            return False

        def translate(self, context, text, *_):
            return text.upper() if context == "Refract" else None

    translator = Shouting()
    QgsApplication.installTranslator(translator)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("refract:link_clearance")
    texts = [
        algorithm.displayName(),
        algorithm.group(),
        algorithm.shortHelpString(),
        *(p.description() for p in algorithm.parameterDefinitions()),
    ]
    QgsApplication.removeTranslator(translator)
    assert all(text == text.upper() for text in texts)
