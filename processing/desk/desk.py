"""One open network: its edits, its answers and its layers, kept in step with each other."""

import traceback
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QMessageBox
from qgis.utils import iface

from ...core.network.layout import HOPS, SITES
from ...core.network.storage import change_settings, read_radio_rows, read_settings
from ...errors import RefractError
from ...monitor import Monitor
from ...toolbox.desk.edits import emptied_fields, set_values
from ...toolbox.desk.needs import NO_HOP, Need, Situation, needs_of
from ...toolbox.desk.session import Answer, Detail, Question, Session
from ...toolbox.desk.sources import stamp_of, state_of_file
from ...toolbox.desk.state import ENDS, Change, Feature
from ...toolbox.desk.ties import follow
from ..compat import tr
from ..desktop.consent import remembered_answer
from ..worker import Rank, ahead_of_the_worker
from .background import Background, Task
from .connections import Connections
from .editor import Editor
from .jobs import Jobs
from .layers import load_layers
from .messages import tell
from .verdicts import ResultLayers

WATCH_MS = 2000  # between two looks at the network's files
SELECTED = "refract/desk_selected"


class Desk(QObject):
    """Replans the hops that an edit touches, and tells the panel and the tool of it.

    Attributes
    ----------
    changed : signal
        With the ids of the hops that have changed, or whose answers have.
    ticked : signal
        While a job is under way.
    selected : int or None
        The hop that the panel shows.
    connections : Connections
        Those that end with it.
    settings : dict
        Those of the file.
    radios : list of str
        The names of its own radios.
    """

    changed = pyqtSignal(set)
    ticked = pyqtSignal()

    def __init__(self, network: Path) -> None:
        super().__init__()
        self.network, self.settings = network, read_settings(network)
        self.radios: list[str] = []
        self._dating = False, False  # the session's is_old and is_in_doubt, as they are shown
        self.sites, self.hops = load_layers(network)
        self.session, self.stamp, self.is_open = Session(), stamp_of(network), True
        self.selected: int | None = None
        self._preview: list[Change] = []
        self._file = state_of_file(network)
        self._soon, self._watch = QTimer(), QTimer()
        self._soon.setSingleShot(True)
        self.editor = Editor(self.sites, self.hops, partial(self._soon.start, 0), self._took_hops)
        self.results = ResultLayers(network, self.sites, self.hops)
        self.background = Background(self.ticked.emit)
        self.jobs = Jobs(self)
        self.connections = Connections()
        for signal, slot in (
            (self._soon.timeout, self.refresh),
            (self._watch.timeout, self._look_at_files),
            (self.hops.selectionChanged, self._follow_selection),
            (QgsApplication.taskManager().allTasksFinished, self.retry_downloaded),
        ):
            self.connections.add(signal, slot)
        self._watch.start(WATCH_MS)
        left = str(self.hops.customProperty(SELECTED))
        hops = self.editor.state.hops
        self.selected = next((key for key in hops if str(key) == left), next(iter(hops), None))
        self.refresh()
        if not self.hops.selectedFeatureCount():
            self.select(self.selected)

    def close(self) -> None:
        """Stop all work. The sites and the hops stay in the project, with any unsaved edits."""
        self.is_open = False
        for part in (self.background, self.editor):
            part.close()
        self.connections.clear()
        self._watch.stop()

    @property
    def hop(self) -> Feature | None:
        """The selected hop."""
        return None if self.selected is None else self.session.state.hops.get(self.selected)

    @property
    def is_previewing(self) -> bool:
        """Whether something is being dragged."""
        return bool(self._preview)

    def select(self, key: int | None) -> None:
        """Show a hop in the panel, and mark it on the map."""
        self.selected = key
        self.hops.setCustomProperty(SELECTED, str(key))
        self.hops.selectByIds([] if key is None else [key])
        self._carry_on(())

    def preview(self, changes: list[Change]) -> None:
        """Plan as if some changes were made, until the next preview or edit."""
        self._preview = changes
        self._soon.start(0)

    def edit(self, changes: list[Change], title: str) -> None:
        """Make some changes as one step. A new hop is selected. Raises `RefractError`."""
        self._preview, before = [], self.editor.state
        self._soon.start(0)
        if not changes:
            return
        self.editor.apply(changes, tr(title))
        if iface.activeLayer() not in (self.sites, self.hops):
            iface.setActiveLayer(self.hops)  # which is where QGIS's own Undo and Save act
        after = self.editor.state
        touched = [key for key, hop in after.hops.items() if hop != before.hops.get(key)]
        self.jobs.want_ground(after.hops[key] for key in touched)
        self.refresh()
        is_meant = len(changes) == 1 and list(changes[0].values.values()) == [None]
        if not is_meant and (lost := emptied_fields(before, after, touched)):
            tell(tr("Emptied, since it no longer holds: the stated {}.").format(", ".join(lost)))
        for key in after.hops.keys() - before.hops.keys():
            self.select(key)

    def set_values(self, values: dict[str, Any]) -> None:
        """Change fields of the selected hop."""
        if self.selected is not None and self.selected in self.editor.state.hops:
            self.edit(set_values(self.editor.state, self.selected, values), "Change a hop")

    def show_verdicts(self) -> None:
        """Bring back the layer of verdicts, if the user has removed it."""
        self.results.restore()
        self._carry_on(self.session.state.hops)

    def delete_hop(self) -> None:
        """Delete the selected hop. Its sites stay."""
        if self.selected in self.editor.state.hops:
            self.edit([Change(HOPS, self.selected, deletes=True)], "Delete a hop")

    def delete_site(self, key: int) -> None:
        """Delete a site, and if the user agrees its hops."""
        state = self.editor.state
        count = len(state.ends_at(key))
        if not count or _may_delete(state.sites[key].get("name") or tr("this site"), count):
            self.edit([Change(SITES, key, deletes=True)], "Delete a site")

    def change_settings(self, changes: dict[str, Any]) -> None:
        """Store settings in the file at once. Raises `RefractError`."""
        change_settings(self.network, changes)
        self.refresh()

    def needs(self) -> list[Need]:
        """What the selected hop needs, or the network if there is none."""
        hop, state = self.hop, self.session.state
        if hop is None:
            return [NO_HOP]
        findings = self.jobs.findings
        situation = Situation(
            is_filtered=self.editor.is_filtered,
            is_loose=bool(hop.points) and any(state.site_of(hop, end) is None for end in ENDS),
            may_download=remembered_answer(),
            download_error=self.jobs.download_errors.get(hop.points, ""),
            finding=findings.of(hop) if findings else None,
            has_old_degradation=self.session.is_old,
        )
        return needs_of(hop, self.session.answer(self.selected), situation)

    def refresh(self) -> None:
        """Take in the layers and the files as they now are."""
        self._soon.stop()
        with ahead_of_the_worker():
            self.editor.settle()
            before, state, self.stamp = self.hop, self.editor.state, stamp_of(self.network)
            self._read_settings()
            if self._preview:
                moved = state.after(self._preview)
                state = moved.after(follow(state, moved))
            touched = self.session.update(state, self.stamp)
            if self.hop is None and (before is not None or state.hops):
                twins = [key for key, hop in state.hops.items() if hop == before]  # as after saving
                self.select(next(iter(twins or state.hops), None))
            self._carry_on(touched)

    def retry_downloaded(self) -> None:
        """Plan those hops again that lacked what may have been downloaded since."""
        keys = self.session.lacking("ground", "cover")
        self.session.forget("ground", "cover")
        self.refresh()
        self._carry_on(keys)

    def _read_settings(self) -> None:
        try:
            self.settings = read_settings(self.network)
            self.radios = list(dict.fromkeys(row["radio"] for row in read_radio_rows(self.network)))
        except RefractError:  # each hop's answer tells of it
            self.radios = []

    def _look_at_files(self) -> None:
        """Another layer of the same file, or another program, may have changed any of them."""
        before, self._file = self._file, state_of_file(self.network)
        if before != self._file:
            self.editor.read_again()
        elif stamp_of(self.network) != self.stamp:
            self.refresh()

    def _follow_selection(self, *_: Any) -> None:
        ids = self.hops.selectedFeatureIds()
        if len(ids) == 1 and ids[0] != self.selected and ids[0] in self.session.state.hops:
            self.select(ids[0])

    def _carry_on(self, keys: Iterable[int]) -> None:
        """Show what is known, and begin to plan what is not."""
        session, tasks, keys = self.session, self.background.tasks, set(keys)
        asked = session.questions.get(self.selected) if self.selected is not None else None
        if asked and Rank.PANEL not in tasks and not session.is_described(asked):
            self._begin(Rank.PANEL, [asked])
        others = [] if Rank.MAP in tasks else [q for q in session.unanswered() if q != asked]
        if others and not (self._preview and Rank.PANEL in tasks):
            self._begin(Rank.MAP, others)
        with ahead_of_the_worker():
            before, self._dating = self._dating, (session.is_old, session.is_in_doubt)
            keys |= set(session.questions if before != self._dating else ())
            self.results.show(session, keys)
            self.jobs.carry_on()
            self.changed.emit(keys)

    def _begin(self, rank: Rank, questions: list[Question]) -> None:
        work = partial(_plan, self.network, self.stamp, questions, rank is Rank.PANEL)
        self.background.start(rank, "", work, partial(self._take, questions, self.session.age))

    def _take(self, questions: list[Question], age: int, task: Task) -> None:
        if self._soon.isActive() or stamp_of(self.network) != self.stamp:
            self.refresh()
        found = task.result
        if found is None:
            found = dict.fromkeys(questions, Detail(_answer_to(task.error)))
        self.session.store(found, age)
        self._carry_on(key for key, each in self.session.questions.items() if each in found)

    def _took_hops(self, count: int) -> None:
        """Ask as soon as the tool that deleted a site has finished, and undo that on a no."""
        stack = self.sites.undoStack()
        index = stack.index()

        def ask() -> None:
            if self.is_open and stack.index() == index and not _may_delete(tr("the site"), count):
                stack.undo()

        QTimer.singleShot(0, ask)


def _plan(
    network: Path, stamp: Any, questions: list[Question], in_full: bool, monitor: Monitor
) -> Any:
    from ...toolbox.desk.planner import Planner

    planner = Planner(network, stamp)
    if in_full:
        return {each: planner.describe(each, monitor) for each in questions}
    return planner.answer(questions, monitor)


def _answer_to(error: BaseException | None) -> Answer:
    """The answer of hops whose planning has raised: for want of a package, or by a fault."""
    if isinstance(error, RefractError):
        return Answer(lacks=("packages",), error=str(error))
    lines = traceback.format_exception(error) if error else []
    QgsMessageLog.logMessage("".join(lines), "Refract", Qgis.MessageLevel.Critical)
    return Answer(lacks=("fault",), error=f"Refract has failed on this hop: {error!r}.")


def _may_delete(site: str, hops: int) -> bool:
    buttons = QMessageBox.StandardButton
    text = tr("Delete {site}? Its hops go with it: {hops}.")
    box = QMessageBox(
        QMessageBox.Icon.Question,
        "Refract",
        text.format(site=site, hops=hops),
        buttons.Yes | buttons.No,
        iface.mainWindow(),
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(buttons.No)
    answer = box.exec()
    box.deleteLater()
    return answer == buttons.Yes
