"""What is known of a field."""

from typing import NamedTuple


class Field(NamedTuple):
    """`kind` is real, integer, text or time."""

    label: str
    unit: str = ""
    kind: str = "real"

    @property
    def alias(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit else self.label
