"""Write the shipped models, or those that are named. Run it on QGIS 3.22, which later ones read.

Each module tools/model_<name>.py has a function `model` that writes one.
"""

import importlib
import sys
from pathlib import Path

from qgis.core import QgsApplication

from refract_plugin import classFactory

if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    plugin = classFactory(None)
    plugin.initProcessing()
    every = [path.stem for path in sorted(Path(__file__).parent.glob("model_*.py"))]
    for name in [f"model_{name}" for name in sys.argv[1:]] or every:
        module = importlib.import_module(name)
        if hasattr(module, "model"):
            module.model()
    plugin.unload()
