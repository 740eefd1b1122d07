"""The tabs in which a hop's radio and its sites are typed."""

from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QWidget

from ....core.declarations import number
from ....core.network.layout import HOP_COLUMNS, SITES
from ....errors import RefractError
from ....options.equipment import GENERIC_RADIOS
from ....toolbox.desk import edits
from ....toolbox.desk.sources import PLAN
from ....toolbox.desk.state import ENDS, Change, Feature
from ....toolbox.desk.typed import read_angle
from ...compat import tr
from ..messages import attempt
from .boxes import ChoiceBox, NumberBox, TextBox, plain_label

# Each row's label, and the hop's fields in it.
RADIO_ROWS = {
    "GHz from A, B": ("freq_ghz", "freq_b"),
    "Radio": ("radio",),
    "Dish at A, B (m)": ("dish_a", "dish_b"),
    "Polarisation": ("pol",),
    "Target (%)": ("target_pct",),
    "Capacity (Mbit/s)": ("capacity",),
    "Losses (dB)": ("losses",),
    "Name": ("name",),
    "Degradation (dB)": ("degrad_db",),
    "Gain at A, B (dBi)": ("gain_a", "gain_b"),
    "Pattern at A, B": ("pattern_a", "pattern_b"),
    "Power (dBm)": ("tx_dbm",),
    "Threshold (dBm)": ("sens_dbm",),
    "Margin (dB)": ("margin",),
}
POLARISATIONS = ("V", "H", "circular")
PASSIVE = {
    "passive_dish": number("", "Passive dishes", "m", None, (0.05, 10), "Two, back to back."),
    "passive_area": number("", "Reflector", "m²", None, (0.01, 1000), "A flat one."),
}
AXES = {"lon": 0, "lat": 1}  # their places in a position


class Form(QWidget):
    """Rows of a label and one or two boxes, which edit the network of `desk`."""

    def __init__(self) -> None:
        super().__init__()
        self.desk: Any = None
        self.boxes: dict[str, Any] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(6, 4, 6, 4)
        self._grid.setVerticalSpacing(3)
        for column in (1, 2):
            self._grid.setColumnStretch(column, 1)

    def add_row(self, label: str, *widgets: Any) -> None:
        """Add a row. Its boxes are kept in `boxes` under their object names."""
        row, shown = self._grid.rowCount(), plain_label(tr(label))
        shown.setBuddy(widgets[0])
        self._grid.addWidget(shown, row, 0)
        for column, widget in enumerate(widgets, 1):
            self._grid.addWidget(widget, row, column, 1, 2 // len(widgets))
            self.boxes[widget.objectName()] = widget

    def add_buttons(self, acts: dict[str, Any]) -> None:
        """Add a row of buttons, by their texts."""
        row = QHBoxLayout()
        for text, act in acts.items():
            row.addWidget(push_button(text, act))
        self._grid.addLayout(row, self._grid.rowCount(), 0, 1, 3)

    def finish(self) -> None:
        """Keep the rows at the top."""
        self._grid.setRowStretch(self._grid.rowCount(), 1)

    def hop_box(self, field: str, step: float = 0) -> Any:
        """A box for a field of the selected hop."""
        about, key = HOP_COLUMNS[field]

        def commit(value: Any) -> None:
            self.desk.set_values({field: value})

        if about.kind != "text":
            return NumberBox(field, PLAN[key], commit, step)
        return (ChoiceBox if field in ("radio", "pol") else TextBox)(field, tr(about.alias), commit)


class RadioForm(Form):
    """The frequency, the radio, the dishes and the target."""

    def __init__(self) -> None:
        super().__init__()
        for label, fields in RADIO_ROWS.items():
            self.add_row(label, *map(self.hop_box, fields))
        self.boxes["freq_b"].setPlaceholderText(tr("one way"))
        self.boxes["capacity"].setPlaceholderText(tr("any"))
        self.finish()

    def show_hop(self, hop: Feature) -> None:
        """Show a hop's values."""
        choices = {"radio": [*self.desk.radios, *GENERIC_RADIOS, ""], "pol": POLARISATIONS}
        for field, box in self.boxes.items():
            if field in choices:
                box.show_choice(hop.get(field), choices[field])
            else:
                box.show_value(hop.get(field), self.desk.selected)


class SitesForm(Form):
    """The names and the coordinates of a hop's two sites."""

    def __init__(self) -> None:
        super().__init__()
        for label, field in (("Site A, B", "name"), ("Latitude", "lat"), ("Longitude", "lon")):
            boxes = (
                TextBox(
                    f"{field}_{end}", f"{tr(label)} {end.upper()}", partial(self._set, end, field)
                )
                for end in ENDS
            )
            self.add_row(label, *boxes)
        self.add_row("Ground (m)", self.hop_box("foot_a"), self.hop_box("foot_b"))
        for field, about in PASSIVE.items():
            boxes = (NumberBox(f"{field}_{e}", about, partial(self._set, e, field)) for e in ENDS)
            self.add_row(f"{about.label} ({about.unit})", *boxes)
        self.add_buttons(
            {
                "Delete A": lambda: self.desk.delete_site(self._site("a")),
                "Delete B": lambda: self.desk.delete_site(self._site("b")),
                "Reverse": self._reverse,
            }
        )
        self.finish()

    def show_hop(self, hop: Feature) -> None:
        """Show a hop's ends."""
        state = self.desk.session.state
        for end in ENDS:
            site, place = state.sites.get(state.site_of(hop, end), Feature((), ())), hop.end(end)
            values = {field: site.get(field) for field in ("name", *PASSIVE)}
            values |= {axis: place and f"{place[n]:.6f}" for axis, n in AXES.items()}
            for field, value in {**values, "foot": hop.get(f"foot_{end}")}.items():
                self.boxes[f"{field}_{end}"].show_value(value, self.desk.selected)

    def _site(self, end: str) -> int:
        if (key := self.desk.editor.state.site_of(self.desk.hop, end)) is None:
            raise RefractError(tr("This end is on no site. Tie it again first."))
        return key

    def _set(self, end: str, field: str, value: Any) -> None:
        key, state = self._site(end), self.desk.editor.state
        if field in AXES:
            place = list(state.sites[key].points[0])
            place[AXES[field]] = read_angle(value or "", field)
            self.desk.edit(edits.move_site(state, key, (place[0], place[1])), "Move a site")
        else:
            other = dict.fromkeys(PASSIVE if field in PASSIVE and value else ())
            self.desk.edit([Change(SITES, key, values={**other, field: value})], "Change a site")

    def _reverse(self) -> None:
        self.desk.edit(edits.reverse(self.desk.editor.state, self.desk.selected), "Reverse a hop")


def push_button(text: str, act: Any) -> QPushButton:
    """A button whose deed may be refused with a message."""
    button = QPushButton(tr(text))
    button.setObjectName(text)
    button.clicked.connect(lambda: attempt(act))
    return button
