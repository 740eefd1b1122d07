"""Parameters for which a dialog has more to offer than an empty box."""

from dataclasses import dataclass

from .parameter import Parameter


@dataclass(frozen=True)
class SuggestedText(Parameter):
    """Text that a dialog offers as a list, while any other may be typed."""

    suggestions: tuple[str, ...] = ()


@dataclass(frozen=True)
class LastingFolder(Parameter):
    """A folder whose files are costly to get again, so that a dialog proposes no temporary one.

    Attributes:
        proposal: The name of the folder that it proposes among the user's downloads.
    """

    proposal: str = ""
