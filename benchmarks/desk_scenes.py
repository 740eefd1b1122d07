"""Run inside the desktop by `desk.py`: time one scene, and print its rows."""

import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import desk_driver as d
from desk_driver import PROJECT, desk
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer

import processing

REPEATS = 9
beats: list[float] = []  # when the window was last free
heart = QTimer()
heart.timeout.connect(lambda: beats.append(time.perf_counter()))
heart.start(5)


def measure(case: str, *steps: Callable[[], Any]) -> None:
    """Print the median and the range of the steps' seconds, and the window's longest pause."""
    seconds, pause = [], 0.0
    for step in steps:
        beats[:] = [start := time.perf_counter()]
        step()
        seconds.append((end := time.perf_counter()) - start)
        pause = max(pause, *(b - a for a, b in pairwise([*beats, end])))
    spread = f" ({min(seconds):.2f} to {max(seconds):.2f})" * (len(seconds) > 1)
    os.write(1, f"| {case} | {statistics.median(seconds):.2f}{spread} | {pause:.2f} |\n".encode())


def add(name: str) -> None:
    PROJECT.clear()
    PROJECT.addMapLayer(QgsVectorLayer(f"{name}.gpkg|layername=hops", "hops"))
    d.wait(lambda: d.panel() and desk())


def until_redrawn() -> None:
    d.wait(lambda: desk().session.detail(desk().selected))
    d.panel().repaint()


def until_all_are_planned() -> None:
    d.wait(lambda: not desk().background.tasks, 400)


def edit(box: str, text: str) -> None:
    d.type_in(box, text)
    until_redrawn()


def edits(case: str) -> None:
    lat, numbers = desk().hop.points[1][1], range(1, REPEATS + 1)
    measure(f"{case}: a mast", *(partial(edit, "height_a", f"{30 + n}") for n in numbers))
    measure(f"{case}: a site", *(partial(edit, "lat_b", f"{lat + n / 5e3:.5f}") for n in numbers))
    desk().hops.rollBack()


def download() -> None:
    d.wait(d.needs)
    desk().jobs.download_all()


def in_the_toolbox() -> None:
    processing.run("refract:plan_links", {"INPUT": desk().hops, "OUTPUT": "memory:"})


def scene_of_edits() -> None:
    for name in ("srtm_1", "fetched_1", "srtm_1000"):
        add(name)
        until_redrawn()
        if name == "fetched_1":
            download()
        d.settle()
        edits(name)
        measure(f"{name}: Plan links", *[in_the_toolbox] * 3)


def scene_while_busy() -> None:
    add("srtm_1000")
    d.settle()
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(
        "refract:network_interference"
    )
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    given = {"INPUT": str(desk().network), "OUTPUT": "TEMPORARY_OUTPUT"}
    tasks = QgsApplication.taskManager()
    tasks.addTask(QgsProcessingAlgRunnerTask(algorithm, given, context, feedback))
    d.wait(lambda: feedback.progress() > 12)
    edits("during Network interference")
    if not tasks.countActiveTasks():
        raise RuntimeError("The run has ended before the edits.")
    measure("the rest of that run", lambda: d.wait(lambda: not tasks.countActiveTasks(), 200))
    add("fetched_1000")
    measure("fetched_1000: finding that the ground is lacking", until_all_are_planned)
    desk().jobs.download_all()
    d.pause(0.3)
    measure("during its download: a mast", partial(edit, "height_a", "44"))
    measure("the rest of it", lambda: d.wait(lambda: not desk().jobs.task, 200))
    desk().hops.rollBack()


def scene_of_opening(name: str) -> None:
    measure(f"{name}: to the map and the list", partial(add, name))
    measure(f"{name}: then to the first hop's panel", until_redrawn)
    measure(f"{name}: then to the last verdict", until_all_are_planned)


d.small_screen()
QgsSettings().setValue("refract/downloads", "yes")
scene = os.environ["SCENE"]
{"edits": scene_of_edits, "busy": scene_while_busy}.get(
    scene, partial(scene_of_opening, f"{scene}_1000")
)()
