"""A function for each job, with the signature and the docstring that its declaration gives."""

import logging
import re
import textwrap
import warnings
from collections import namedtuple
from collections.abc import Callable, Mapping
from inspect import Parameter as Keyword
from inspect import Signature
from itertools import takewhile
from keyword import iskeyword
from typing import Any

from ...core.declarations import Job, Parameter
from ...errors import RefractError, RefractWarning
from ...monitor import Monitor
from ..algorithms import JOBS
from .running import run_job

LOG = logging.getLogger("refract")


def function_for(job: Job) -> Callable[..., Any]:
    """The job as a function. Its leading inputs may be passed by position."""
    signature = _signature(job)

    def function(*arguments: Any, **keywords: Any) -> Any:
        keywords = {f"{key}_" if iskeyword(key) else key: value for key, value in keywords.items()}
        values = dict(signature.bind(*arguments, **keywords).arguments)
        cautions: list[str] = []
        monitor = values.pop("monitor", None) or Monitor(info=LOG.info, warn=cautions.append)
        try:
            return _pack_products(job, run_job(job, values, monitor))
        finally:
            for caution in cautions:
                warnings.warn(caution, RefractWarning, stacklevel=2)

    function.__name__ = function.__qualname__ = job.id
    function.__module__ = __name__.partition(".")[0]
    function.__doc__ = _docstring(job)
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _signature(job: Job) -> Signature:
    leading = list(takewhile(lambda each: each.is_input or each.required, job.parameters))
    leading = [each for each in leading if not each.is_output]
    leading = leading or [each for each in job.parameters if each.kind == "folder"]
    keywords, all_required = [], True
    for each in leading:
        all_required = all_required and each.required
        default = Keyword.empty if all_required else each.default
        keywords.append(Keyword(each.name, Keyword.POSITIONAL_OR_KEYWORD, default=default))
    keywords += [
        Keyword(each.name, Keyword.KEYWORD_ONLY, default=each.default)
        for each in job.parameters
        if each not in leading
    ]
    return Signature([*keywords, Keyword("monitor", Keyword.KEYWORD_ONLY, default=None)])


def _docstring(job: Job) -> str:
    def entries(parameters: list[Parameter]) -> str:
        lines = (f"{each.name}: {each.explanation}" for each in parameters)
        return "\n".join(textwrap.fill(line, 96, subsequent_indent=" " * 4) for line in lines)

    returned = [*(each for each in job.outputs if not each.on_request), *job.results]
    parts = [
        f"{job.title}.",
        *(textwrap.fill(re.sub("</?b>", "", text), 100) for text in job.paragraphs),
        "Args:\n" + textwrap.indent(entries(list(job.parameters)), " " * 4),
        "    An output takes a path to write to, or True to have it returned too. `monitor` is a\n"
        "    `Monitor` that gets progress and messages in place of Python's warnings and logging.",
        "Returns:\n    " + ", ".join(each.name for each in returned),
    ]
    return "\n\n".join(parts)


def _pack_products(job: Job, products: Mapping[str, Any]) -> Any:
    """The one product, or a named tuple of several. Maps that share a Dataset count as one."""
    distinct: dict[str, Any] = {}
    for key, product in products.items():
        is_repeated = any(product is other for other in distinct.values())
        if not (is_repeated and job[key].kind in ("map", "netcdf")):
            distinct[job[key].name] = product
    if len(distinct) == 1:
        return next(iter(distinct.values()))
    return namedtuple("Result", distinct)(**distinct)  # type: ignore[misc]


PUBLIC: dict[str, Any] = {
    **{name: function_for(job) for name, job in JOBS.items()},
    **{each.__name__: each for each in (Monitor, RefractError, RefractWarning)},
}
