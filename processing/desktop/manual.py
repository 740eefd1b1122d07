"""Where the manual's pages are."""

from pathlib import Path

from qgis.PyQt.QtCore import QUrl


def page_url(name: str) -> str:
    """The address of a page such as "algorithms/plan_links"; empty if there is no such page.

    The zip has the manual as HTML in the package. A checkout has only its source, in docs.
    """
    shipped = Path(__file__).parents[2] / "manual" / f"{name}.html"
    source = Path(__file__).resolve().parents[2] / "docs" / f"{name}.md"
    found = next(filter(Path.is_file, (shipped, source)), None)
    return QUrl.fromLocalFile(str(found)).toString() if found else ""
