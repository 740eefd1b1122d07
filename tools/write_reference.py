"""Write the reference of algorithms and fields from their declarations.

The argument is the index. A page for each algorithm goes into a folder of the same name, and
fields.md and parameters.md beside it.
"""

import re
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from refract_plugin.core.declarations import Job, Parameter
from refract_plugin.core.fields import FIELDS, MONTHLY_FIELDS
from refract_plugin.toolbox.algorithms import JOBS

GROUPS = ("links", "maps", "sites", "data")
INTRODUCTION = """# Algorithms

`tools/write reference` writes these pages from the code. Each algorithm runs in three ways:

| Where | Call |
|---|---|
| QGIS | the toolbox, or `qgis_process run refract:<id> -- MAX_GAP=500` |
| The command | `refract <id-with-hyphens> --max-gap 500` |
| The [library](library.md) | `refract.<id>(max_gap=500)` |

Signs and definitions are in [Methods](methods.md), the outputs' columns in [Fields](fields.md), and
the set-up of `qgis_process` in [Installing](installing.md#in-qgis).
"""
SHARED = """# Shared parameters

Several [algorithms](algorithms.md) have these among their advanced parameters, with one meaning."""
PER_FEATURE = "† may vary by feature: give `field:NAME`, or use the button beside the box."
MONTHLY = """## A site's months

`n0_jan` to `n0_dec` are a site's mean N0 in each calendar month, and `dn_`, `g_` and `count_` with
the same endings its ΔN, its G and the ascents or readings behind them. Weather stations have only
N0 and the count.
"""
PERCENTILE_FIELD = re.compile(r"g\d+_p\d+")
PERCENTILES = """## Percentiles of the gradient

Each `g` field is G in N-units/km, over the lowest layer of air of the stated depth, that is not
exceeded for the stated share of the time. The `k` field beside it is k at that G.
"""


def default(parameter: Parameter) -> str:
    value = parameter.default
    if parameter.kind.endswith("_result"):
        return "always given"
    if parameter.choices:
        between = "; " if any("," in each for each in parameter.choices) else ", "
        return between.join(f"**{each}**" if each == value else each for each in parameter.choices)
    if value is None:
        shown = "required" if parameter.required else "optional"
    else:
        shown = f"{value:g}" if isinstance(value, float) else str(value)
    return f"{shown}; {parameter.limits}" if parameter.limits else shown


def row(parameter: Parameter) -> str:
    key = f"`{parameter.key}` †" if parameter.per_link else f"`{parameter.key}`"
    where = "" if parameter.in_toolbox else " Not in QGIS."
    return f"| {key} | {parameter.title}. {parameter.help}{where} | {default(parameter)} |"


def table(parameters: Sequence[Parameter]) -> str:
    head = ["| Parameter | Meaning | Default and range |", "|---|---|---|"]
    return "\n".join([*head, *map(row, parameters)])


@cache
def shared_parameters() -> dict[str, Parameter]:
    """The advanced parameters that three algorithms or more have alike, by key."""
    every = [each for job in JOBS.values() for each in job.parameters if each.advanced]
    by_row, shared = (
        {row(each): each for each in every if not each.is_output},
        dict[str, Parameter](),
    )
    for text, count in Counter(map(row, every)).most_common():
        if count >= 3 and text in by_row:
            shared.setdefault(by_row[text].key, by_row[text])
    return shared


def is_shared(parameter: Parameter) -> bool:
    other = shared_parameters().get(parameter.key)
    return parameter.advanced and other is not None and row(other) == row(parameter)


def shared_page() -> str:
    parameters = [each for _, each in sorted(shared_parameters().items())]
    return "\n\n".join([SHARED, table(parameters), PER_FEATURE]) + "\n"


def page(job: Job) -> str:
    parts = [f"# {job.title}", f"`{job.id}`, one of Refract's [algorithms](../algorithms.md)."]
    parts += [textwrap.fill(re.sub("</?b>", "**", text), 100) for text in job.paragraphs]
    settings = [each for each in job.parameters if not each.is_output]
    shared = ", ".join(f"`{each.key}`" for each in settings if is_shared(each))
    settings = [each for each in settings if not is_shared(each)]
    sections = {
        "Parameters": [each for each in settings if not each.advanced],
        "Advanced": [each for each in settings if each.advanced],
        "Outputs": [*job.outputs, *job.results],
    }
    for heading, parameters in sections.items():
        body = [table(parameters)] if parameters else []
        if heading == "Advanced" and shared:
            body.append(
                textwrap.fill(
                    f"It takes these [shared parameters](../parameters.md): {shared}.", 100
                )
            )
        parts += [f"## {heading}", *body] if body else []
    if any(each.per_link for each in settings):
        parts.append(PER_FEATURE)
    return "\n\n".join(parts) + "\n"


def index() -> str:
    parts = [INTRODUCTION]
    for group in GROUPS:
        rows = [
            f"| [{job.title}](algorithms/{job.id}.md) | `{job.id}` | {first_sentence(job)} |"
            for job in JOBS.values()
            if job.group == group
        ]
        head = [f"## {group.title()}\n", "| Algorithm | Id | What it does |", "|---|---|---|"]
        parts.append("\n".join([*head, *rows]) + "\n")
    return "\n".join(parts)


def first_sentence(job: Job) -> str:
    return re.sub("</?b>", "", re.split(r"(?<=\.) (?=[A-Zk<])", job.paragraphs[0])[0])


def fields() -> str:
    gradients = [name for name in FIELDS if PERCENTILE_FIELD.fullmatch(name)]
    in_grid = {*gradients, *map(k_field, gradients), *MONTHLY_FIELDS}
    rows = [
        f"| `{name}` | {field.label} | {field.unit} |"
        for name, field in FIELDS.items()
        if name not in in_grid
    ]
    head = ["# Fields\n", "| Field | Meaning | Unit |", "|---|---|---|"]
    return "\n".join([*head, *rows, "", MONTHLY, PERCENTILES, *percentile_grid(gradients)]) + "\n"


def k_field(gradient: str) -> str:
    return f"k{gradient[1:]}"


def percentile_grid(gradients: Sequence[str]) -> list[str]:
    """A table of these fields, with a row for each share of time and a column for each layer."""
    cells = {}
    for name in gradients:
        depth, percent = map(float, re.findall(r"[\d.]+", FIELDS[name].label))
        cells[percent, depth] = f"`{name}`, `{k_field(name)}`"
    percents, depths = (sorted(set(each)) for each in zip(*cells, strict=True))
    head = ["Time not exceeded", *(f"Lowest {depth:g} m" for depth in depths)]
    rows = [
        [f"{percent:g} %", *(cells.get((percent, depth), "") for depth in depths)]
        for percent in percents
    ]
    first, *others = (f"| {' | '.join(each)} |" for each in [head, *rows])
    return [first, "|---" * len(head) + "|", *others]


if __name__ == "__main__":
    target = Path(sys.argv[1])
    folder = target.with_name("algorithms")
    folder.mkdir(exist_ok=True)
    pages = {folder / f"{job.id}.md": page(job) for job in JOBS.values()}
    pages.update(
        {target.with_name("fields.md"): fields(), target.with_name("parameters.md"): shared_page()}
    )
    for path, text in {**pages, target: index()}.items():
        path.write_text(text, encoding="utf-8")
