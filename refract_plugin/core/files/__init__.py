"""Writing files safely: outputs appear whole or not at all, and never replace an input."""

from os import PathLike
from typing import Any

FilePath = str | PathLike[str]


def is_path(value: Any) -> bool:
    """Whether a value names a file or a folder."""
    return isinstance(value, str | PathLike)
