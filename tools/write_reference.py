"""Write the reference of algorithms and fields as Markdown."""

import re
import sys
import textwrap
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

from refract_plugin.fields import FIELDS
from refract_plugin.processing.provider import ALGORITHMS
from refract_plugin.processing.settings import SIGNS_HELP

INTRODUCTION = """# Algorithms

`tools/write reference` writes this page from the code. Run an algorithm as
`qgis_process run refract:<id> -- KEY=value`; on Debian 12 the command is `qgis_process.bin`.
Signs and definitions are in [Methods](methods.md).
"""


def default(parameter: Any) -> str:
    value = parameter.defaultValue()
    if parameter.type() == "enum":
        return ", ".join(f"**{o}**" if o == value else o for o in parameter.options())
    if value is None or parameter.isDestination():
        optional = parameter.flags() & parameter.Flag.FlagOptional
        return "optional" if optional else "required"
    return f"{value:g}" if isinstance(value, float) else str(value)


def section(algorithm: Any) -> str:
    algorithm.initAlgorithm()
    text = re.sub("</?b>", "**", algorithm.HELP.replace(SIGNS_HELP, ""))
    paragraphs = [textwrap.fill(" ".join(part.split()), 100) for part in text.split("\n\n")]
    rows = [
        f"| `{p.name()}` | {'Output: ' * p.isDestination()}{p.description()} | {default(p)} |"
        for p in algorithm.parameterDefinitions()
    ]
    table = "\n".join(["| Parameter | Meaning | Default |", "|---|---|---|", *rows])
    parts = [f"## {algorithm.ID}", f"*{algorithm.TITLE}*", *filter(None, paragraphs), table]
    return "\n\n".join(parts) + "\n"


def fields() -> str:
    rows = [f"| `{name}` | {field.label} | {field.unit} |" for name, field in FIELDS.items()]
    return "\n".join(["## Fields\n", "| Field | Meaning | Unit |", "|---|---|---|", *rows]) + "\n"


if __name__ == "__main__":
    application = QgsApplication([], False)
    pages = [INTRODUCTION, *(section(algorithm()) for algorithm in ALGORITHMS), fields()]
    Path(sys.argv[1]).write_text("\n".join(pages), encoding="utf-8")
