"""Write the toolbox's texts, as they reach `tr`, into a Qt Linguist file."""

import sys
from html import escape
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTranslator

from refract_plugin.core.fields import FIELDS
from refract_plugin.processing.provider import ALGORITHMS

TEXTS = {field.alias: None for field in FIELDS.values()}


class Recorder(QTranslator):
    def isEmpty(self) -> bool:
        return False

    def translate(self, context: str, text: str, *rest: object) -> None:
        if context == "Refract":
            TEXTS[text] = None


if __name__ == "__main__":
    application, recorder = QgsApplication([], False), Recorder()
    application.installTranslator(recorder)
    for algorithm in (each() for each in ALGORITHMS):
        algorithm.initAlgorithm()
        for text in (
            algorithm.displayName,
            algorithm.group,
            algorithm.tags,
            algorithm.shortHelpString,
        ):
            text()
    application.removeTranslator(recorder)
    blank = '<translation type="unfinished"/>'
    messages = "".join(
        f"<message><source>{escape(text)}</source>{blank}</message>\n" for text in TEXTS
    )
    context = f"<context><name>Refract</name>\n{messages}</context>"
    page = f'<!DOCTYPE TS>\n<TS version="2.1">{context}</TS>\n'
    Path(sys.argv[1]).write_text(page, encoding="utf-8")
