"""Running Refract in QGIS: in this process, or in qgis_process."""

import json
import os
import subprocess
import sys
from functools import cache


@cache
def start():
    from qgis.core import QgsApplication

    application = QgsApplication([], True)
    application.initQgis()
    sys.path.append(f"{QgsApplication.pkgDataPath()}/python/plugins")
    from processing.core.Processing import Processing

    import refract_plugin

    Processing.initialize()
    plugin = refract_plugin.classFactory(None)
    plugin.initGui()
    return application, plugin


def run(name, feedback=None, context=None, **parameters):
    start()
    import processing

    plain = {key: str(v) if isinstance(v, os.PathLike) else v for key, v in parameters.items()}
    return processing.run(f"refract:{name}", plain, feedback=feedback, context=context)


def rows(layer):
    from qgis.core import NULL, QgsVectorLayer

    layer = QgsVectorLayer(layer) if isinstance(layer, str) else layer
    names = layer.fields().names()
    return [
        {
            name: None if value == NULL else value
            for name, value in zip(names, feature.attributes(), strict=True)
        }
        for feature in layer.getFeatures()
    ]


def scratch(kind, *shapes, fields="field=label:string"):
    from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer

    start()
    layer = QgsVectorLayer(f"{kind}&{fields}", "scratch", "memory")
    for wkt, *attributes in shapes:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return layer


class QgisProcess:
    """qgis_process with a profile of its own, and the plugin enabled."""

    def __init__(self, profile, **environment):
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(profile),
            "PYTHONPATH": "",
            **environment,
        }
        self.call("plugins", "enable", "refract_plugin")

    def call(self, *arguments):
        command = [os.environ["QGIS_PROCESS"], *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=300
        )

    def attempt(self, name, **parameters):
        return self.call(
            "run", f"refract:{name}", "--json", "--", *(f"{k}={v}" for k, v in parameters.items())
        )

    def run(self, name, **parameters):
        done = self.attempt(name, **parameters)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["results"]
