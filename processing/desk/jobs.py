"""The desk's longer runs, one at a time: downloads, interference, reports, fields and radios."""

import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...core.declarations import Host
from ...core.network.layout import Position
from ...errors import RefractError
from ...monitor import Monitor
from ...toolbox.desk import whole_network
from ...toolbox.desk.edits import forget_interference
from ...toolbox.desk.field_request import FieldRequest, FieldView
from ...toolbox.desk.findings import NOTHING, Findings, design_of
from ...toolbox.desk.needs import is_counted
from ...toolbox.desk.session import Question
from ...toolbox.desk.state import Feature
from ..compat import tr
from ..desktop.consent import ask, remembered_answer
from ..host import qgis_host
from ..worker import Rank
from .background import Task
from .messages import tell, tell_of

DOWNLOADED = ("ground", "climate", "cover")  # what an answer may lack that a download brings


class Jobs:
    """Runs them for a `Desk`.

    Attributes
    ----------
    download_errors : dict
        By the ends of a hop, why its last download failed.
    """

    def __init__(self, desk: Any) -> None:
        self._desk, self._has_asked = desk, False
        self._wanted: set[tuple[Position, ...]] = set()
        self._findings: Findings | None = None
        self._known: tuple[Any, str] = None, ""
        self.download_errors: dict[tuple[Position, ...], str] = {}

    @property
    def task(self) -> Task | None:
        """The one that is under way."""
        return self._desk.background.tasks.get(Rank.JOB)

    @property
    def findings(self) -> Findings | None:
        """The interference, if it is of the network as it now is."""
        return self._findings if self._findings and self._findings.design == self.design else None

    @property
    def design(self) -> str:
        """The `design_of` the network, which is worked out once for each state."""
        now = self._desk.session.state, self._desk.stamp
        if self._known[0] != now:
            self._known = now, design_of(*now)
        return self._known[1]

    def want_ground(self, hops: Iterable[Feature]) -> None:
        """Note hops that the user has drawn or moved. Only those are fetched without a click."""
        self._wanted |= {hop.points for hop in hops}

    def carry_on(self) -> None:
        """Date the interference, and fetch what the wanted hops lack, after the one question."""
        desk = self._desk
        desk.results.date_interference(self.findings is not None)
        if self.task or desk.is_previewing or not self._wanted:
            return
        hops, untried = desk.session.state.hops, self._wanted - self.download_errors.keys()
        keys = [key for key in desk.session.lacking(*DOWNLOADED) if hops[key].points in untried]
        if keys and remembered_answer():
            self._download(keys)
        elif keys and remembered_answer() is None and not self._has_asked:
            self._has_asked = True
            QTimer.singleShot(0, self._ask_and_go_on)

    def cancel(self) -> None:
        """Stop the job that is under way."""
        if self.task:
            self.task.stop.set()

    def download_all(self) -> None:
        """Fetch what any hop lacks, if the user allows downloads."""
        if (remembered_answer() or ask()) and self._desk.is_open:
            self._require_idle()
            self._download(self._desk.session.lacking(*DOWNLOADED))

    def find_interference(self) -> None:
        """Run Network interference, and show its layers."""
        desk, design, folder = self._desk, self.design, _new_folder()
        given = desk.network, desk.editor.state, folder, design, _host_if_allowed()

        def show(findings: Findings) -> str:
            files = {"receivers": whole_network.RECEIVERS, "disturbances": whole_network.PAIRS}
            self._findings = findings
            desk.results.show_interference({key: folder / name for key, name in files.items()})
            disturbed = sum(bool(each.text) for each in findings.by_hop.values())
            return tr("Hops with a receiver that does not pass: {}.").format(disturbed)

        self._run("Interference", partial(whole_network.find_interference, *given), show)

    def count_interference(self) -> None:
        """Put the current degradations into the hops, as one edit."""
        desk, digest = self._desk, self._desk.session.digest_to_count()
        if findings := self.findings:
            desk.edit(findings.count_in(desk.editor.state, digest), "Count the interference")

    def forget_interference(self) -> None:
        """Take them out again."""
        self._desk.edit(forget_interference(self._desk.editor.state), "Forget the interference")

    def write_report(self, report: Path) -> None:
        """Write the report, and open it in the browser."""
        desk = self._desk
        if desk.session.is_old:
            raise RefractError(
                tr("The hops count an old interference. Count it again, or forget it.")
            )
        findings, hops = self.findings, desk.editor.state.hops.values()
        if findings and not all(is_counted(findings.of(hop) or NOTHING, hop) for hop in hops):
            tell(tr("The report's verdicts leave out the interference, until you count it."))
        given = desk.network, desk.editor.state, _new_folder(), report, _host_if_allowed()

        def show(_: None) -> str:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(report)))
            return tr("The report is in {}.").format(report)

        self._run("Report", partial(whole_network.write_report, *given), show)

    def import_radios(self, table: Path) -> None:
        """Copy a table's radios into the network."""
        work = partial(whole_network.import_radios, self._desk.network, table)
        self._run("Radios", work, lambda names: tr("Added: {}.").format(", ".join(names)))

    def view_field(
        self, request: FieldRequest, size: tuple[int, int], show: Callable[[Task], None]
    ) -> Task:
        """Work out a field. `show` gets the task when it has ended, however that was."""
        self._start("Field", partial(_view_field, request, size), show)
        return self._desk.background.tasks[Rank.JOB]

    def _require_idle(self) -> None:
        if self.task:
            raise RefractError(tr("Wait for the job that is under way, or cancel it."))

    def _run(self, title: str, work: Callable[[Monitor], Any], show: Callable[[Any], str]) -> None:
        def tell_end(task: Task) -> None:
            tell_of(task, "" if task.future.exception() else show(task.result))

        self._start(title, work, tell_end)

    def _start(
        self, title: str, work: Callable[[Monitor], Any], end: Callable[[Task], None]
    ) -> None:
        def done(task: Task) -> None:
            end(task)
            self._desk.retry_downloaded()
            self._desk.changed.emit(set(self._desk.session.state.hops))

        self._require_idle()
        self._desk.background.start(Rank.JOB, tr(title), work, done)

    def _ask_and_go_on(self) -> None:
        if self._desk.is_open:
            ask()
        if self._desk.is_open:
            self._desk.refresh()

    def _download(self, keys: list[int]) -> None:
        desk = self._desk
        questions = [desk.session.questions[key] for key in keys]
        ends = [each.hop.points for each in questions]

        def done(task: Task) -> None:
            # Whatever is still lacking after this is not fetched again without a click.
            failure = task.error or next(iter(task.warnings), "")
            cause = tr("It was cancelled.") if task.stop.is_set() else failure
            text = tr("The download has not brought all that is needed. {}").format(cause)
            self.download_errors |= dict.fromkeys(ends, text.strip())
            desk.retry_downloaded()

        try:
            work = partial(_fetch, desk.network, desk.stamp, questions, _host())
        except RefractError as error:
            self.download_errors |= dict.fromkeys(ends, str(error))
            tell(str(error))
        else:
            if questions:
                desk.background.start(Rank.JOB, tr("Downloading"), work, done)


def _fetch(
    network: Path, stamp: Any, questions: list[Question], host: Host, monitor: Monitor
) -> None:
    from ...toolbox.desk.planner import Planner

    Planner(network, stamp).download(questions, host, monitor)


def _view_field(request: FieldRequest, size: tuple[int, int], monitor: Monitor) -> FieldView:
    from ...toolbox.desk.field_view import view_field

    return view_field(request, size, monitor)


def _host() -> Host:
    """QGIS's proxy, as read on this thread, for work that is on the worker already."""
    proxy = qgis_host().proxy()
    return Host(proxy=lambda: proxy)


def _host_if_allowed() -> Host | None:
    return _host() if remembered_answer() else None


def _new_folder() -> Path:
    """One that QGIS deletes when it ends."""
    return Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
