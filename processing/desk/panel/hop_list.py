"""The list of a network's hops with their verdicts."""

from collections.abc import Iterable
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ....toolbox.desk.state import hop_name
from ....writers.desk_styles import PLANNING, SIGNS
from ...compat import tr
from ..messages import attempt

KEY = Qt.ItemDataRole.UserRole


class HopList(QTreeWidget):
    """Its current row is the desk's selected hop. Delete deletes that."""

    def __init__(self) -> None:
        super().__init__()
        self.desk: Any = None
        self._items: dict[int, QTreeWidgetItem] = {}
        self._texts: dict[int, tuple[str, str, str]] = {}
        self._findings: Any = None
        self.setObjectName("hops")
        self.setAccessibleName(tr("Hops"))
        self.setHeaderLabels([tr("Hop"), tr("Verdict")])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setMinimumSize(210, 50)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance(f"? {tr('no verdict')}") + 10)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.currentItemChanged.connect(self._choose)

    def work_on(self, desk: Any) -> None:
        """Turn to another network, or to none."""
        self.blockSignals(True)
        self.clear()
        self.blockSignals(False)
        self.desk, self._items, self._texts = desk, {}, {}

    def show_hops(self, keys: Iterable[int]) -> None:
        """Bring some rows up to date, and mark the selected hop."""
        findings, hops = self.desk.jobs.findings, self.desk.session.state.hops
        keys = keys if findings is self._findings else {*hops, *keys}
        self._findings = findings
        texts = {key: self._describe(key) if key in hops else None for key in keys}
        texts = {key: each for key, each in texts.items() if each != self._texts.get(key)}
        self.blockSignals(True)
        if len(texts) > 1:  # or each would be sorted in by itself
            self.setSortingEnabled(False)
        for key, each in texts.items():
            self._set_row(key, each)
        if not self.isSortingEnabled():
            self.setSortingEnabled(True)
        if self.currentItem() is not self._items.get(self.desk.selected):
            self.setCurrentItem(self._items.get(self.desk.selected))
        self.blockSignals(False)
        verdicts = [verdict for _, verdict, _ in self._texts.values()]
        failing = sum(each.startswith(SIGNS["fail"]) for each in verdicts)
        self.headerItem().setText(0, tr("Hops: {}, failing: {}").format(len(verdicts), failing))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Delete:
            attempt(self.desk.delete_hop)
        else:
            super().keyPressEvent(event)

    def _choose(self, item: QTreeWidgetItem | None, _: Any) -> None:
        if item is not None:
            self.desk.select(item.data(0, KEY))

    def _describe(self, key: int) -> tuple[str, str, str]:
        hop, answer = self.desk.session.state.hops[key], self.desk.session.answer(key)
        verdict, reason = (answer.verdict, answer.reason) if answer else (PLANNING, "")
        shown, finding = (
            f"{SIGNS[verdict]} {tr(verdict)}",
            self._findings and self._findings.of(hop),
        )
        if warning := finding and finding.text:
            shown, reason = f"{shown} \u26a0", f"{reason}. {warning}"
        return hop_name(hop), shown, reason

    def _set_row(self, key: int, texts: tuple[str, str, str] | None) -> None:
        if texts is None:
            del self._texts[key]
            self.takeTopLevelItem(self.indexOfTopLevelItem(self._items.pop(key)))
            return
        if key not in self._items:
            self._items[key] = QTreeWidgetItem(self)
            self._items[key].setData(0, KEY, key)
        (name, verdict, reason), self._texts[key] = texts, texts
        for column, (text, tip) in enumerate(((name, name), (verdict, reason))):
            self._items[key].setText(column, text)
            self._items[key].setToolTip(column, f"<p>{escape(tip)}</p>")
