"""Writing files safely: outputs appear whole or not at all, and never replace an input."""

from os import PathLike
from typing import Any

FilePath = str | PathLike[str]


def is_path(value: Any) -> bool:
    """Tell whether a value names a file or a folder.

    Parameters
    ----------
    value : object
        Anything.

    Returns
    -------
    bool
        Whether it is a string or path-like. The file need not exist.
    """
    return isinstance(value, str | PathLike)
