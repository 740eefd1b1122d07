"""The desk's work on the worker thread, whose results are handed over on the window's."""

import threading
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass, field
from typing import Any

from qgis.PyQt.QtCore import QTimer

from ...errors import Cancelled
from ...monitor import Monitor
from ..worker import Rank, errand

POLL_MS = 10
LONGEST_STOP_SECONDS = 10
_stopping: list[Any] = []  # the futures of tasks that have been told to stop


def wait_for_stopped_tasks() -> None:
    """Let them tidy up before the plugin goes, whose successor has another worker thread."""
    wait(_stopping, LONGEST_STOP_SECONDS)


@dataclass
class Task:
    """One piece of work. `done` gets it once it has its `result` or its `error`, or is stopped."""

    title: str
    done: Callable[["Task"], None]
    progress: float = 0.0
    warnings: list[str] = field(default_factory=list)
    stop: threading.Event = field(default_factory=threading.Event)
    future: Any = None

    @property
    def error(self) -> BaseException | None:
        """What it raised, other than that it was stopped."""
        error = self.future.exception()
        return None if isinstance(error, Cancelled) else error

    @property
    def result(self) -> Any:
        """What it gave; None if it raised."""
        return None if self.future.exception() else self.future.result()


class Background:
    """At most one task of each rank. `ticked` is called while a job is under way."""

    def __init__(self, ticked: Callable[[], None]) -> None:
        self.tasks: dict[Rank, Task] = {}
        self._ticked, self._timer = ticked, QTimer()
        self._timer.timeout.connect(self._collect)

    def start(
        self, rank: Rank, title: str, work: Callable[[Monitor], Any], done: Callable[[Task], None]
    ) -> None:
        """Begin a task. `work` must touch nothing of Qt's."""
        task = self.tasks[rank] = Task(title, done)
        monitor = Monitor(
            progress=lambda share: setattr(task, "progress", share),
            cancelled=task.stop.is_set,
            warn=task.warnings.append,
        )
        task.future = errand(work, rank, monitor)
        self._timer.start(POLL_MS)

    def close(self) -> None:
        """Stop all tasks, and hear no more of them."""
        self._timer.stop()
        for task in self.tasks.values():
            task.stop.set()
        futures = (*_stopping, *(task.future for task in self.tasks.values()))
        _stopping[:] = [future for future in futures if not future.done()]
        self.tasks.clear()

    def _collect(self) -> None:
        for rank in Rank:
            if rank in self.tasks and self.tasks[rank].future.done():
                task = self.tasks.pop(rank)
                task.done(task)
        if Rank.JOB in self.tasks:
            self._ticked()
        elif not self.tasks:
            self._timer.stop()
