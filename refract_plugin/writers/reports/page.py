"""An HTML page that needs no other file. Every text that is added is escaped."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from cycler import cycler
from matplotlib.figure import Figure

from ...core.fields import SYNTHETIC
from ...core.files.staging import writing
from ...core.version import __version__
from ...monitor import SILENT, Monitor
from ..vectors import csv_text, write_csv

# Okabe and Ito's colour-blind-safe colours, each with a dash that survives a grey print.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00")
VERDICT_COLOURS = {"pass": COLOURS[0], "fail": COLOURS[1], "": "#555555"}
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)))
PLOT_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.88",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "legend.fontsize": 8.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "refract",
    "text.parse_math": False,
}
WIDTH = 8.0  # inches
CSS = """
body { font: 15px/1.45 "DejaVu Sans", Verdana, sans-serif; max-width: 860px; margin: 2em auto;
       padding: 0 1em; color: #111; background: #fff }
h2 { border-bottom: 1px solid #999; margin-top: 1.8em } h2, h3 { break-after: avoid }
table { border-collapse: collapse; margin: 1em 0; font-size: 12.5px; break-inside: avoid }
th, td { border-bottom: 1px solid #ccc; padding: 2px 8px; text-align: left }
.number { text-align: right } .warning { border-left: 4px solid #d55e00; padding-left: .7em }
div { display: flex; gap: 2em; align-items: start } div th { font-weight: normal }
figure { margin: 1em 0; break-inside: avoid } svg { width: 100%; height: auto }
figcaption, footer { font-size: 13px; color: #444 }
caption { text-align: left; font-weight: bold; padding: 2px 8px; border-bottom: 1px solid #777 }
.small { font-size: 12px; color: #444 } p, td, h2 { overflow-wrap: break-word }
.verdict { border: 1px solid; border-left-width: 8px; padding: .4em .7em; font-size: 17px }
section div { gap: 1.2em; flex-wrap: wrap } section div table { flex: auto }
section > table { width: 100% } section div td { text-align: right }
section div th, section div td, section div caption { padding: 2px 4px; font-size: 12px }
.row figure { flex: 0 0 36%; margin: .4em 0 } section .row td { text-align: left }
section .row th { font-weight: bold }
@page { margin: 11mm }
@media print {
  body { margin: 0; padding: 0; font-size: 11pt } .screen { display: none }
  h1 { font-size: 15pt; margin: 0 } .new-page { break-before: page }
  .annex h2 { margin-top: 1em }
  body > table, .annex table { break-inside: auto } tr { break-inside: avoid }
  .small, section figcaption, footer { font-size: 7pt; line-height: 1.3 }
  section { font-size: 9pt; line-height: 1.25 } .verdict { font-size: 11pt }
  section h2 { margin: .3em 0; font-size: 13pt } section p, section figure { margin: .5em 0 }
  section table { margin: .4em 0 } section div { flex-wrap: nowrap }
  section th, section td, section caption, section div th, section div td, section div caption {
    font-size: 7.5pt; line-height: 1.15; padding: 1px 4px }
}
"""


class Page:
    """A page that grows from top to bottom.

    Parameters
    ----------
    title : str
        Its title and first heading.
    synthetic : bool, optional
        Whether the title says that the data are synthetic.
    monitor : Monitor, optional
        Can cancel the drawing before each figure.
    """

    def __init__(self, title: str, synthetic: bool = False, monitor: Monitor = SILENT) -> None:
        self._monitor, self._tables = monitor, dict[str, pd.DataFrame]()
        self._title = f"{title} ({SYNTHETIC})" if synthetic else title
        self._parts = [f"<h1>{escape(self._title)}</h1>"]

    def add_heading(self, text: str, level: int = 2) -> None:
        """Add a heading, of HTML's `level` from 1 to 6."""
        self._parts.append(f"<h{level}>{escape(text)}</h{level}>")

    def add_paragraph(self, text: str) -> None:
        """Add a paragraph of plain text."""
        self._parts.append(f"<p>{escape(text)}</p>")

    def add_warning(self, text: str) -> None:
        """Add a paragraph that stands out by a coloured bar."""
        self._parts.append(f'<p class="warning">{escape(text)}</p>')

    def add_small_print(self, text: str) -> None:
        """Add a paragraph in small type."""
        self._parts.append(f'<p class="small">{escape(text)}</p>')

    def add_verdict(self, verdict: str, reason: str) -> None:
        """Add a box with a verdict and its reason. The verdict is "pass", "fail" or "" for none."""
        self._parts.append(
            f'<p class="verdict" style="border-color: {VERDICT_COLOURS[verdict]}">'
            f"<b>{verdict.capitalize() or 'No verdict'}:</b> {escape(reason)}</p>"
        )

    @contextmanager
    def sheet(self, new_page: bool = True) -> Iterator[None]:
        """Set what the block adds tightly in print, so that it fits one page."""
        self._parts.append('<section class="new-page">' if new_page else "<section>")
        yield
        self._parts.append("</section>")

    @contextmanager
    def annex(self) -> Iterator[None]:
        """Set what the block adds as tightly, from a new page on, over as many as it takes."""
        self._parts.append('<section class="new-page annex">')
        yield
        self._parts.append("</section>")

    @contextmanager
    def side_by_side(self) -> Iterator[None]:
        """Set the tables and figures that the block adds in one row."""
        self._parts.append('<div class="row">')
        yield
        self._parts.append("</div>")

    def add_facts(self, *groups: Mapping[str, Any], titles: Sequence[str] = ()) -> None:
        """Add tables of names and values, side by side, with a title each if there are any."""
        captions = [f"<caption>{escape(title)}</caption>" for title in titles] or [""] * len(groups)
        rows = (
            "".join(f"<tr><th>{escape(name)}</th>{_cell(v)}</tr>" for name, v in group.items())
            for group in groups
        )
        tables = (f"<table>{a}{b}</table>" for a, b in zip(captions, rows, strict=True))
        self._parts.append(f"<div>{''.join(tables)}</div>")

    def add_table(self, table: pd.DataFrame) -> None:
        """Add a table under its column names. A missing value shows as a dash."""
        numeric = [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
        starts = ['<th class="number">' if is_number else "<th>" for is_number in numeric]
        head = "".join(f"{a}{escape(str(b))}</th>" for a, b in zip(starts, table, strict=True))
        body = "".join(
            f"<tr>{''.join(map(_cell, row))}</tr>\n" for row in table.itertuples(index=False)
        )
        self._parts.append(f"<table><thead><tr>{head}</tr></thead>\n{body}</table>")

    @contextmanager
    def plot(
        self, caption: str, columns: int = 1, rows: int = 1, height: float = 3.4, **shared: Any
    ) -> Iterator[Any]:
        """Yield the axes of a new figure: one, or a flat array. Labelled lines get a legend."""
        with self._figure(caption, height) as figure:
            axes = figure.subplots(rows, columns, squeeze=False, **shared).ravel()
            yield axes if len(axes) > 1 else axes[0]

    @contextmanager
    def panels(
        self, caption: str, names: list[list[str]], height: float, width: float = WIDTH
    ) -> Iterator[Any]:
        """Yield axes by name, laid out as the rows of names. A repeated name spans its places."""
        with self._figure(caption, height, width) as figure:
            yield figure.subplot_mosaic(names)

    @contextmanager
    def _figure(self, caption: str, height: float, width: float = WIDTH) -> Iterator[Any]:
        self._monitor.check()
        with matplotlib.rc_context(PLOT_STYLE):
            figure = Figure(figsize=(width, height), layout="constrained")
            yield figure
            for each in figure.axes:
                if each.get_legend_handles_labels()[0] and not each.get_legend():
                    each.legend()
            svg = io.StringIO()
            nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
            figure.savefig(svg, format="svg", dpi=130, metadata=nothing)
        drawing = svg.getvalue()[svg.getvalue().index("<svg") :]
        self._parts.append(f"<figure>{drawing}<figcaption>{escape(caption)}</figcaption></figure>")

    def add_downloads(self, tables: Mapping[str, pd.DataFrame], on_paper: bool = True) -> None:
        """Add links that save each table as CSV from the page itself. `write` also saves them."""
        self._tables.update(tables)
        links = []
        for name, table in tables.items():
            content = base64.b64encode(csv_text(table).encode("utf-8-sig")).decode()
            file = escape(f"{name}.csv")
            links.append(f'<a download="{file}" href="data:text/csv;base64,{content}">{file}</a>')
        if on_paper:
            self.add_heading("Tables as CSV")
            self._parts.append(f"<p>{', '.join(links)}</p>")
        else:
            self._parts.append(f'<p class="small screen">As CSV: {", ".join(links)}</p>')

    @property
    def html(self) -> str:
        """The whole page."""
        head = f'<meta charset="utf-8"><title>{escape(self._title)}</title><style>{CSS}</style>'
        body = "\n".join([*self._parts, f"<footer>Made by Refract {__version__}.</footer>"])
        return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head>\n<body>{body}</body></html>\n'

    def write(self, path: Path) -> None:
        """Save the page, and beside it each of its downloads as `<stem>_<name>.csv`.

        Parameters
        ----------
        path : pathlib.Path
            The HTML file to write.

        Raises
        ------
        RefractError
            If a file cannot be written.
        """
        for name, table in self._tables.items():
            write_csv(table, path.with_name(f"{path.stem}_{name}.csv"))
        with writing(path):
            path.write_text(self.html, encoding="utf-8")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return f"<td>{escape(value)}</td>"
    if value is None or pd.isna(value):
        return '<td class="number">&ndash;</td>'
    if isinstance(value, pd.Timestamp):
        return f"<td>{value:%Y-%m-%d}</td>"
    # An availability is all in its last digits.
    shown = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.{7 if 99.9 < value < 100 else 4}g}"
    return f'<td class="number">{shown}</td>'
