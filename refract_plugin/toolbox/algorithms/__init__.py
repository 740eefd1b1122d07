"""The declaration of each job, with the few lines that call its science. One module is one job."""

import pkgutil

from ...core.declarations import Job


def _find_jobs() -> dict[str, Job]:
    names = (module.name for module in pkgutil.iter_modules(__path__))
    # QGIS unloads only what went through __import__; a stale module would break a reloaded plugin.
    modules = (__import__(f"{__name__}.{name}", fromlist=["JOB"]) for name in names)
    return {module.JOB.id: module.JOB for module in modules if hasattr(module, "JOB")}


JOBS = _find_jobs()
