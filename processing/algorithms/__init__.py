"""A class for each declared job, such as `LinkFading` for link_fading."""

from ...toolbox.algorithms import JOBS
from ..base import Algorithm

ALGORITHMS: tuple[type[Algorithm], ...] = tuple(
    type(name.title().replace("_", ""), (Algorithm,), {"ID": name}) for name in JOBS
)


def __getattr__(name: str) -> type[Algorithm]:
    for algorithm in ALGORITHMS:
        if algorithm.__name__ == name:
            return algorithm
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
