"""The declaration of each job, with the few lines that call its science. One module is one job."""

import importlib
import pkgutil

from ..declaring import Job


def _declared() -> dict[str, Job]:
    names = (module.name for module in pkgutil.iter_modules(__path__))
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names)
    return {module.JOB.id: module.JOB for module in modules if hasattr(module, "JOB")}


JOBS = _declared()
