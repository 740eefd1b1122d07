"""Run inside the desktop: the field of the selected hop, as the air and the hop are changed."""

import json
from pathlib import Path

import desk_driver as d
from desk_driver import Qt, QTest, desk, part, press, settle
from qgis.PyQt.QtWidgets import QApplication, QLineEdit
from qgis.utils import plugins, unloadPlugin

seen = {}


def window():
    return part("field").window()


def shown():
    d.wait(lambda: part("field").isEnabled() and not desk().background.tasks)
    return part("field_says").text()


def choose(name, row):
    box = part(name)
    while box.currentIndex() != row:
        QTest.keyClick(box, Qt.Key.Key_Down if row > box.currentIndex() else Qt.Key.Key_Up)


def give_file(name):
    def reply(dialog):
        dialog.findChild(QLineEdit).setText(str(Path(name).resolve()))
        dialog.accept()

    d.replies.append(reply)
    press("File…")


d.small_screen()
plugins["refract_plugin"].workbench.open(Path("two.gpkg").resolve())
settle()
press("Ducts…")
seen["k"] = shown()
assert window().isVisible() and not part("field").pixmap.isNull()

choose("field_air", 1)
assert not part("field").isEnabled() and "dB" not in part("field_says").text()
d.type_in("field_duct", "15")
seen["duct"] = shown()

choose("field_air", 2)
assert "Choose" in part("field_says").text() and part("field").pixmap.isNull()
give_file("junk.txt")
seen["junk"] = shown()
give_file("air.csv")
seen["strongest"] = shown()
seen["listed"] = [part("field_ascent").itemText(row) for row in range(2)]
d.picture("field.png", window())
d.picture("panel.png")
choose("field_ascent", 0)
seen["first"] = shown()

d.type_in("height_b", "60")
d.wait(lambda: not part("field").isEnabled())
seen["higher"] = shown()
desk().select(max(desk().editor.state.hops))
d.wait(lambda: not part("field").isEnabled())
seen["other"], seen["title"] = shown(), window().windowTitle()

desk().hops.rollBack()
choose("field_air", 1)
d.wait(lambda: desk().jobs.task)
window().close()
settle()
press("Ducts…")
d.wait(lambda: desk().jobs.task)
unloadPlugin("refract_plugin")
d.pause(0.3)
assert not any("Field" in w.windowTitle() and w.isVisible() for w in QApplication.topLevelWidgets())
Path("seen.json").write_text(json.dumps(seen))
Path("done").touch()
