"""Run algorithms as the toolbox does, on Qt's threads, and print how each ended.

The argument is JSON: a list of rounds, each a list of [id, parameters] that run at once.
A parameter CANCEL cancels that run when it first reports progress.
"""

import json
import os
import sys
import time

import in_qgis
from qgis.core import QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback


def main():
    application, _ = in_qgis.start()
    application.setMaxThreads(4)
    endings, held = [], []
    for together in json.loads(sys.argv[1]):
        first = len(endings)
        for name, parameters in together:
            context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
            if parameters.pop("CANCEL", None):
                feedback.progressChanged.connect(lambda _, feedback=feedback: feedback.cancel())
            algorithm = application.processingRegistry().createAlgorithmById(f"refract:{name}")
            task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
            task.executed.connect(lambda ok, _, name=name: endings.append([name, ok]))
            held.append((algorithm, task, context, feedback))
            application.taskManager().addTask(task)
        while len(endings) < first + len(together):
            application.processEvents()
            time.sleep(0.01)
    print(json.dumps(endings), flush=True)
    os._exit(0)


main()
