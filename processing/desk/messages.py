"""What the desk says in QGIS's message bar."""

from collections.abc import Callable
from html import escape
from typing import Any

from qgis.core import Qgis, QgsMessageLog
from qgis.utils import iface

from ...errors import RefractError
from ..compat import tr
from .background import Task

SECONDS = 12


def tell(text: str, level: Any = Qgis.MessageLevel.Warning, more: str = "") -> None:
    """Show a text as it is, with a button for `more`."""
    first, _, rest = text.partition("\n")
    more = "\n".join(filter(None, [rest, more]))
    if more:
        iface.messageBar().pushMessage("Refract", escape(first), more, level, SECONDS)
    else:
        iface.messageBar().pushMessage("Refract", escape(first), level, SECONDS)


def tell_of(task: Task, success: str) -> None:
    """Say how a job has ended, with its warnings. The log keeps those."""
    warnings = "\n".join(dict.fromkeys(task.warnings))
    if warnings:
        QgsMessageLog.logMessage(warnings, "Refract", Qgis.MessageLevel.Warning, False)
    if task.error:
        tell(f"{task.title}: {task.error}", Qgis.MessageLevel.Critical, warnings)
    elif success and warnings:
        tell(f"{success} {tr('There are warnings.')}", more=warnings)
    elif success:
        tell(success, Qgis.MessageLevel.Success)


def attempt(act: Callable[..., Any], *arguments: Any) -> bool:
    """Do what the user has asked for, or tell them why it cannot be done."""
    try:
        act(*arguments)
    except RefractError as error:
        tell(str(error))
        return False
    return True
