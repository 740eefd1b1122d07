"""Timing and memory for the benchmarks."""

import multiprocessing
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple


class Seconds(NamedTuple):
    """The median of repeated timings, and their range."""

    median: float
    least: float
    most: float

    def __str__(self) -> str:
        return f"{self.median:.3g} ({self.least:.3g} to {self.most:.3g})"


def timed(work: Callable[..., Any], *arguments: Any, repeats: int = 1) -> tuple[float, Any]:
    """The least seconds that the work takes, and its result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments)
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def repeated(work: Callable[..., Any], *arguments: Any, repeats: int = 3) -> tuple[Seconds, Any]:
    """The seconds that the work takes, with their spread, and its result."""
    seconds = []
    for _ in range(repeats):
        taken, result = timed(work, *arguments)
        seconds.append(taken)
    return Seconds(statistics.median(seconds), min(seconds), max(seconds)), result


def with_peak(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, Any]:
    """Seconds, this process's peak resident megabytes and the result of the work."""
    seconds, result = timed(work, *arguments)
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return seconds, int(peak) / 1024, result


def isolated(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, Any]:
    """Seconds, peak resident megabytes and the result of the work in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(with_peak, work, *arguments).result()


def row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    texts = (f"{cell:.3g}" if isinstance(cell, float) and cell < 1000 else cell for cell in cells)
    print(
        "|",
        " | ".join(f"{t:.0f}" if isinstance(t, float) else str(t) for t in texts),
        "|",
        flush=True,
    )
