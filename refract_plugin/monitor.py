"""How a job reports to its caller and learns that it should stop."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from .errors import Cancelled

Item = TypeVar("Item")


@dataclass(frozen=True)
class Monitor:
    """Four plain callables. `progress` gets a fraction from 0 to 1."""

    progress: Callable[[float], None] = lambda fraction: None
    cancelled: Callable[[], bool] = lambda: False
    info: Callable[[str], None] = lambda message: None
    warn: Callable[[str], None] = lambda message: None

    def check(self) -> None:
        """Raise `Cancelled` if the caller wants to stop."""
        if self.cancelled():
            raise Cancelled("Cancelled.")

    def step(self, fraction: float) -> None:
        """Report progress, and stop if cancelled."""
        self.check()
        self.progress(fraction)

    def watching(self, items: Iterable[Item], every: int = 256) -> Iterator[Item]:
        """The items, stopping if cancelled."""
        for number, item in enumerate(items):
            if number % every == 0:
                self.check()
            yield item

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for the stage that fills the bar from `start` to `end`."""
        return replace(self, progress=lambda done: self.progress(start + done * (end - start)))


SILENT = Monitor()
