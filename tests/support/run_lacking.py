"""Run algorithms in QGIS, with the folder that is named ahead of the installed packages.

Reads the parameters of each run as JSON, by the algorithm's id and any further word. Other
outputs are left as a dialog has them. Prints each run's log or error.
"""

import json
import os
import sys

sys.path.insert(0, sys.argv[1])

import in_qgis
from qgis.core import QgsProcessingException, QgsProcessingFeedback

registry, found = in_qgis.start()[0].processingRegistry(), {}
for title, parameters in json.load(sys.stdin).items():
    name, feedback = title.split()[0], QgsProcessingFeedback()
    outputs = registry.algorithmById(f"refract:{name}").destinationParameterDefinitions()
    usual = {each.name(): "TEMPORARY_OUTPUT" for each in outputs if each.createByDefault()}
    try:
        in_qgis.run(name, feedback, **{**usual, **parameters})
        found[title] = {"log": feedback.textLog()}
    except QgsProcessingException as error:
        found[title] = {"error": f"{error}\n{feedback.textLog()}"}
print(json.dumps(found), flush=True)
os._exit(0)
