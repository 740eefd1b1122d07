"""The middle of the panel: the verdict, what is needed, the profile and the masts."""

import math
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from ....core.network.layout import HOPS
from ....toolbox.desk.needs import Need
from ....toolbox.desk.session import Detail
from ....toolbox.desk.sources import PLAN
from ....toolbox.desk.state import ENDS, Change, hop_name
from ....writers.desk_styles import COLOURS, PLANNING, SIGNS
from ...compat import tr
from ..messages import attempt
from .boxes import NumberBox, plain_label
from .forms import push_button
from .profile import Profile
from .results import notes_of

MOST_NEEDS = 2
LONGEST_TEXT = 220  # characters; a tooltip has the whole
LEAST = {"a": "Least at A", "ab": "Least masts", "b": "Least at B"}


class HopView(QWidget):
    """Shows the selected hop of its `desk`. `act` does what the action of a `Need` names."""

    def __init__(self, act: Callable[[str], None]) -> None:
        super().__init__()
        self.desk: Any = None
        self._awaited: tuple[Any, str] | None = None  # a hop, and the ends whose least are wanted
        self.profile = Profile()
        self.profile.dragged.connect(self._drag)
        self.profile.dropped.connect(lambda end, metres: attempt(self._drop, end, metres))
        self._verdict, self._reason = plain_label(), plain_label(wraps=True)
        self._verdict.setObjectName("verdict")
        self._reason.setObjectName("reason")
        self._reason.setTextFormat(Qt.TextFormat.RichText)
        self._notes = push_button("Notes", partial(act, "notes"))
        self._needs = [_NeedRow(act) for _ in range(MOST_NEEDS)]
        self.masts = {
            end: NumberBox(
                f"height_{end}", PLAN[f"HEIGHT_{end.upper()}"], partial(self._set, end), 1
            )
            for end in ENDS
        }
        self._least = {
            e: push_button(text, partial(self._set_least, e)) for e, text in LEAST.items()
        }
        banner, masts, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        banner.addWidget(self._verdict, 0, Qt.AlignmentFlag.AlignVCenter)
        banner.addWidget(self._reason, 1)
        banner.addWidget(self._notes)
        for widget in (
            *(plain_label("A"), self.masts["a"], *self._least.values()),
            *(plain_label("B"), self.masts["b"], plain_label("m")),
        ):
            masts.addWidget(widget, int(isinstance(widget, NumberBox)))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(banner)
        for row in self._needs:
            layout.addWidget(row)
        layout.addWidget(self.profile, 1)
        layout.addLayout(masts)

    def show_hop(self, last: Detail | None) -> None:
        """Show the selected hop. The `last` detail of it is drawn pale until there is a new one."""
        desk, hop = self.desk, self.desk.hop
        answer, detail = desk.session.answer(desk.selected), desk.session.detail(desk.selected)
        verdict, reason = (answer.verdict, answer.reason) if answer else (PLANNING, "")
        if answer and {"ground", "climate"} & set(answer.lacks):
            reason = answer.fields["headline"]  # its needs say the rest more plainly
        if answer is None and last and desk.is_previewing:
            reason = tr("a moment ago: {}").format(last.answer.reason)
        self._verdict.setVisible(hop is not None)
        self._verdict.setText(f"{SIGNS[verdict]} {tr(verdict).capitalize()}")
        self._verdict.setStyleSheet(
            f"background: {COLOURS[verdict]}; color: white; font-weight: bold; padding: 3px 6px"
        )
        self._reason.setText(f"<b>{escape(hop_name(hop))}:</b> {_short(reason)}" if hop else "")
        self._reason.setToolTip(f"<p style='white-space: pre-wrap'>{escape(reason)}</p>")
        notes = len(notes_of(last)) if last else 0
        self._notes.setVisible(bool(notes))
        self._notes.setText(tr("Notes: {}").format(notes))
        needs = desk.needs()
        if not desk.is_previewing:  # the profile must keep its size under the mouse
            for place, row in enumerate(self._needs):
                row.show_need(needs[place] if place < len(needs) else None, bool(desk.jobs.task))
        instead = (
            "The profile shows here, with a hop's ground." if detail or not hop else "Planning…"
        )
        self.profile.show_sketch(last and last.sketch, detail is not None, tr(instead))
        for end, box in self.masts.items():
            box.setEnabled(hop is not None)
            box.show_value(hop and hop.get(f"height_{end}"), desk.selected)
        for ends, button in self._least.items():
            metres = last.least_masts.get(ends) if last else None
            button.setEnabled(metres is not None)
            button.setToolTip(tr("The lowest that clear the path") if metres is not None else "")
        if self._awaited and (detail or self._awaited[0] != hop):
            (wanted, ends), self._awaited = self._awaited, None
            if wanted == hop:
                QTimer.singleShot(0, partial(attempt, self._set_least, ends))

    def _set(self, end: str, metres: float | None) -> None:
        self.desk.set_values({f"height_{end}": metres})

    def _set_least(self, ends: str) -> None:
        """Set those masts, as soon as the hop has been planned as it now is."""
        desk, self._awaited = self.desk, None
        if desk is None or desk.hop is None:
            return
        if (detail := desk.session.detail(desk.selected)) is None:
            self._awaited = desk.hop, ends
        elif (metres := detail.least_masts.get(ends)) is not None:
            desk.set_values({f"height_{end}": metres for end in ends})

    def _drag(self, end: str, metres: float) -> None:
        self.desk.preview([Change(HOPS, self.desk.selected, values={f"height_{end}": metres})])

    def _drop(self, end: str, metres: float) -> None:
        self.desk.preview([])
        if not math.isnan(metres):
            self._set(end, metres)


class _NeedRow(QWidget):
    def __init__(self, act: Callable[[str], None]) -> None:
        super().__init__()
        self._text, self._button, self._action = plain_label(wraps=True), QPushButton(), ""
        self._text.setTextFormat(Qt.TextFormat.RichText)
        self._text.setObjectName("need")
        self._button.clicked.connect(lambda: attempt(act, self._action))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._text, 1)
        layout.addWidget(self._button)

    def show_need(self, need: Need | None, is_busy: bool) -> None:
        self.setVisible(need is not None)
        if need is not None:
            self._action = need.action
            self._text.setText(_short(tr(need.text)))
            self._text.setToolTip(f"<p>{escape(need.text)}</p>")
            self._button.setText(tr(need.button))
            self._button.setObjectName(need.button)
            self._button.setEnabled(not (is_busy and need.action in ("download", "interference")))


def _short(text: str) -> str:
    text = text.replace(" %", "\u00a0%")
    return escape(text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}…")
