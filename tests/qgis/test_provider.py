import in_qgis
from qgis.core import QgsApplication

from refract_plugin.fields import FIELDS


def algorithms():
    return QgsApplication.processingRegistry().providerById("refract").algorithms()


def test_each_algorithm_has_help_tags_and_an_icon():
    assert {"import_occultations", "grid_occultations", "radiosonde_sites", "link_gradients"} <= {
        a.name() for a in algorithms()
    }
    for algorithm in algorithms():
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
