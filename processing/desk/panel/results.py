"""The tabs that list a hop's results: the budget and the outage, the modes, and the sources."""

from collections.abc import Collection, Iterable
from html import escape

from qgis.PyQt.QtWidgets import QTextBrowser

from ....toolbox.desk.session import Detail
from ....writers.desk_styles import SIGNS
from ...compat import tr

OF_MODES = ("Mode", "Capacity", "Margin", "Availability", "Verdict")


class Page(QTextBrowser):
    """Text that stays where it was scrolled to when it changes."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setAccessibleName(tr(name))
        self.setOpenLinks(False)
        self.setTabChangesFocus(True)
        self._html = ""

    def show_html(self, html: str, is_current: bool) -> None:
        """Show other text. What is out of date is grey and struck out."""
        if not is_current:
            html = f'<body style="color: gray; text-decoration: line-through">{html}</body>'
        if html != self._html:
            self._html, place = html, self.verticalScrollBar().value()
            self.setHtml(html)
            self.verticalScrollBar().setValue(place)


def facts_html(detail: Detail) -> str:
    """The outage, the budget and the clearance, from what is asked most, and then the notes."""
    if not detail.facts:
        return f'<p style="white-space: pre-wrap">{escape(detail.answer.reason)}</p>'
    rows = []
    for title, facts in reversed(list(detail.facts.items())):
        rows += [f'<tr><th colspan="2" align="left">{escape(title)}</th></tr>']
        rows += [_row(each) for each in facts.items()]
    notes = "".join(f"<p>{escape(note[0].upper() + note[1:])}.</p>" for note in notes_of(detail))
    heading = f'<p><a name="notes"></a><b>{tr("Notes")}</b></p>' if notes else ""
    return f'<table width="100%">{"".join(rows)}</table>{heading}{notes}'


def modes_html(detail: Detail) -> str:
    """The capacity by mode."""
    if not detail.modes:
        return f"<p>{tr('Modes need a radio. Choose one on the tab Radio.')}</p>"
    headers, *modes = detail.modes
    rows = [[row[headers.index(name)] for name in OF_MODES] for row in modes]
    cells = "".join(_row([*row[:-1], SIGNS.get(row[-1], "?")]) for row in rows)
    heads = _row([*map(tr, OF_MODES[:-1]), ""], "th")
    held, mean = (detail.answer.fields[name] for name in ("mbps", "mbps_mean"))
    sums = [tr("{:g} Mbit/s hold for the target.").format(held)] if held is not None else []
    sums += [tr("The mean is {:.1f} Mbit/s.").format(mean)] if mean is not None else []
    sums += [tr("Selective fading is left out.")]
    return f'<table width="100%">{heads}{cells}</table><p>{" ".join(sums)}</p>'


def sources_html(sources: Collection[list[str]]) -> str:
    """Each input with its value, and where that comes from."""
    return "".join(
        f"<p><b>{escape(name)}:</b> {escape(value)}, {escape(source)}.</p>"
        for name, value, source in sources
    )


def notes_of(detail: Detail) -> list[str]:
    """A hop's caveats, one by one."""
    return [note for note in (detail.answer.fields.get("note") or "").split("; ") if note]


def _row(cells: Iterable[str], tag: str = "td") -> str:
    shown = (
        f'<{tag} align="{"right" if place else "left"}">{escape(cell)}</{tag}>'
        for place, cell in enumerate(cells)
    )
    return f"<tr>{''.join(shown)}</tr>"
