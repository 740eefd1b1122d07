"""Write the reference of algorithms and fields as Markdown, from their declarations."""

import re
import sys
import textwrap
from pathlib import Path

from refract_plugin.algorithms import JOBS
from refract_plugin.algorithms.shared import SIGNS_HELP
from refract_plugin.declaring import Job, Parameter
from refract_plugin.fields import FIELDS

GROUPS = ("links", "maps", "sites", "data")
INTRODUCTION = """# Algorithms

`tools/write reference` writes this page from the code. Each algorithm runs in three ways:

| Where | Call |
|---|---|
| QGIS | the toolbox, or `qgis_process run refract:<id> -- MAX_GAP=500` |
| The command | `refract <id-with-hyphens> --max-gap 500` |
| The [library](library.md) | `refract.<id>(max_gap=500)` |

On Debian 12, `qgis_process` is `qgis_process.bin`. Signs and definitions are in
[Methods](methods.md). A parameter marked † may vary by link: give `field:NAME`.
"""


def default(parameter: Parameter) -> str:
    value = parameter.default
    if parameter.choices:
        return ", ".join(f"**{each}**" if each == value else each for each in parameter.choices)
    if value is None:
        shown = "required" if parameter.required else "optional"
    else:
        shown = f"{value:g}" if isinstance(value, float) else str(value)
    return f"{shown}; {parameter.limits}" if parameter.limits else shown


def row(parameter: Parameter) -> str:
    key = f"`{parameter.key}` †" if parameter.per_link else f"`{parameter.key}`"
    role = "Output: " if parameter.is_output else ""
    where = "" if parameter.in_toolbox else " Not in QGIS."
    return f"| {key} | {role}{parameter.title}. {parameter.help}{where} | {default(parameter)} |"


def section(job: Job) -> str:
    signs = " ".join(SIGNS_HELP.split())
    parts = [f"## {job.id}", f"*{job.title}*"]
    parts += [textwrap.fill(re.sub("</?b>", "**", t), 100) for t in job.paragraphs if t != signs]
    rows = [
        *map(row, job.parameters),
        *(f"| `{each.key}` | Result: {each.title}. {each.help} | |" for each in job.results),
    ]
    parts.append("\n".join(["| Parameter | Meaning | Default and range |", "|---|---|---|", *rows]))
    return "\n\n".join(parts) + "\n"


def fields() -> str:
    rows = [f"| `{name}` | {field.label} | {field.unit} |" for name, field in FIELDS.items()]
    return "\n".join(["## Fields\n", "| Field | Meaning | Unit |", "|---|---|---|", *rows]) + "\n"


if __name__ == "__main__":
    jobs = sorted(JOBS.values(), key=lambda job: GROUPS.index(job.group))
    pages = [INTRODUCTION, *map(section, jobs), fields()]
    Path(sys.argv[1]).write_text("\n".join(pages), encoding="utf-8")
