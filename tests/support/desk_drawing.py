"""Run inside the desktop: draw, drag, type, undo, save and reopen a network."""

import sqlite3
from pathlib import Path

import desk_driver as d
from desk_driver import CANVAS, PROJECT, Qt, QTest, banner, click, desk, needs, press, rows, settle
from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayerUtils
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

import processing

WEST, EAST, NORTH = (6.2, 0.5), (6.4, 0.5), (6.4, 0.6)  # a ridge runs north at 6.3


def verdicts():
    return rows("verdicts", "name", "verdict")


def ends():
    return sorted(hop.points for hop in desk().editor.state.hops.values())


def is_tied():
    places = {site.points[0] for site in desk().editor.state.sites.values()}
    return all(set(points) <= places for points in ends())


def saved(table):
    with sqlite3.connect(desk().network) as file:
        return file.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def first_hop():
    d.small_screen()
    d.open_desk()
    press("Draw a hop")
    assert "click twice" in needs()[0]
    d.look_at((6.1, 0.45), (6.5, 0.65))
    d.replies.append("Ask later")
    click(*WEST)
    click(*EAST)
    d.wait(lambda: d.asked)
    settle()
    assert banner()[0] == "? No verdict" and "needs the ground" in needs()[0]
    assert not Path("home", "terrain").exists()
    d.replies.append("Download")
    press("Download")
    settle()
    assert banner()[0] == "\u2717 Fail" and "m masts" in banner()[1], banner()
    assert len(d.asked) == 2 and verdicts() == [["Site 1 \u2013 Site 2", "fail"]]


def masts():
    press("Least masts")
    assert banner()[0] == "\u2026 Planning" and verdicts()[0][1] == "planning"
    settle()
    assert banner()[0] == "\u2713 Pass" and verdicts()[0][1] == "pass", banner()
    least, profile = desk().hop.get("height_a"), d.part("profile")

    def while_held():
        settle()
        assert banner()[0] == "\u2717 Fail" and rows("hops", "height_a") == [[least]], banner()

    knob = profile.antenna(0).toPoint()
    d.drag(profile, knob, knob + QPoint(0, 25), while_held)
    assert desk().hop.get("height_a") < least - 5
    d.shortcut(Qt.Key.Key_Z)
    assert banner()[0] == "\u2713 Pass"  # at once, since that answer is known
    d.type_in("height_b", "abc")
    assert (
        d.part("height_b").text() == f"{least:g}"
        and "abc" in iface.messageBar().currentItem().text()
    )
    QTest.keyClick(d.part("height_b"), Qt.Key.Key_Up)
    assert desk().hop.get("height_b") == round(least + 1, 1)
    d.shortcut(Qt.Key.Key_Z)  # with the focus in a box
    assert desk().hop.get("height_b") == least


def cursors_and_air():
    settle()
    profile = d.part("profile")
    middle = (profile.antenna(0) + profile.antenna(1)).toPoint() / 2
    d.move(profile, middle)
    (mark,) = (
        i for i in CANVAS.scene().items() if isinstance(i, QgsVertexMarker) and i.isVisible()
    )
    assert (mark.pos().toPoint() - d.pixel(6.3, 0.5)).manhattanLength() <= 3
    QTest.keyClick(profile, Qt.Key.Key_Escape)
    d.move(CANVAS.viewport(), d.pixel(6.25, 0.5))
    assert (mark.pos().toPoint() - d.pixel(6.25, 0.5)).manhattanLength() <= 3 and mark.isVisible()
    usual = d.part("tried").text()
    QTest.keyClick(d.part("gradient"), Qt.Key.Key_End)
    assert d.part("try_k").text() == f"{157 / 457:.3f}" and d.part("tried").text() != usual
    assert "Rain" in d.part("Result").toPlainText() and "4QAM" in d.part("Modes").toPlainText()


def second_hop():
    click(EAST[0] + 0.002, EAST[1])  # which snaps
    click(*NORTH)
    settle()
    assert len(rows("sites", "name")) == 3 and is_tied() and len(d.asked) == 2
    assert verdicts()[1] == ["Site 2 \u2013 Site 3", "pass"]
    before, lengths = ends(), rows("verdicts", "length_km")

    def while_held():
        d.pause(0.1)
        settle()
        assert ends() == before and rows("verdicts", "length_km") != lengths

    d.drag(CANVAS.viewport(), d.pixel(*EAST), d.pixel(6.38, 0.52), while_held)
    moved = ends()
    assert is_tied() and all(a != b for a, b in zip(before, moved, strict=True))
    iface.setActiveLayer(desk().sites)
    d.shortcut(Qt.Key.Key_Z)
    assert ends() == before and is_tied()
    iface.setActiveLayer(desk().hops)
    d.shortcut(Qt.Key.Key_Z, d.CONTROL | Qt.KeyboardModifier.ShiftModifier)
    assert ends() == moved and is_tied()
    escape = lambda: QTest.keyClick(CANVAS, Qt.Key.Key_Escape)  # noqa: E731
    d.drag(CANVAS.viewport(), d.pixel(6.38, 0.52), d.pixel(6.2, 0.6), escape)
    click(6.25, 0.505)
    assert ends() == moved and "Site 1" in banner()[1]
    d.type_in("lat_b", "0d30'N")
    d.type_in("name_b", "<b>Ridge")
    assert desk().hop.points[1][1] == 0.5 and is_tied() and "&lt;b&gt;Ridge" in banner()[1]
    assert rows("hops", "site_a", "site_b")[0] == ["<b>Ridge", "Site 3"]


def drag_onto_new_ground():
    d.look_at((6.3, 0.5), (7.1, 0.65))
    north = max(site.points[0] for site in desk().editor.state.sites.values())
    d.drag(CANVAS.viewport(), d.pixel(*north), d.pixel(7.02, 0.6), lambda: (d.pause(0.1), settle()))
    settle()
    assert not needs() and "verdict" not in banner()[0], needs()
    press("undo")
    d.look_at((6.1, 0.45), (6.5, 0.65))


def typed_hop():
    def fill(dialog):
        for text in ("Site 3", "0.6, 6.45"):
            QTest.keyClicks(dialog.focusWidget(), text)
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    d.replies.append(fill)
    press("type_hop")
    assert desk().hop.points[1] == (6.45, 0.6) and desk().hop.get("site_a") == "Site 3"
    QTest.keyClick(CANVAS, Qt.Key.Key_Delete)
    d.wait()
    assert len(ends()) == 2
    d.look_at((6.1, 0.45), (6.5, 0.65))


def other_tools():
    sites, hops, before = desk().sites, desk().hops, ends()
    ridge = next(f.id() for f in sites.getFeatures() if "Ridge" in f["name"])
    for lat in (0.51, 0.52):  # QGIS merges these two
        sites.changeGeometry(ridge, QgsGeometry.fromPointXY(QgsPointXY(6.39, lat)))
        assert is_tied() and (6.39, lat) in ends()[0]
    d.shortcut(Qt.Key.Key_Z)
    assert is_tied() and ends() == before
    for reply, left in (("No", 2), ("Yes", 0)):
        d.replies.append(reply)
        sites.deleteFeature(ridge)
        d.wait(lambda: not d.replies)
        assert len(ends()) == left and is_tied()
    press("undo")
    line = QgsGeometry.fromWkt("LineString (6.1 0.6, 6.15 0.62)")
    hops.addFeature(QgsVectorLayerUtils.createFeature(hops, line))
    settle()
    assert len(ends()) == 3 and is_tied()
    listed = d.part("hops")
    (item,) = listed.findItems("? no verdict", Qt.MatchFlag.MatchExactly, 1)
    QTest.mouseClick(listed.viewport(), d.LEFT, d.NO_KEYS, listed.visualItemRect(item).center())
    settle()
    assert "frequency" in str(needs()), (banner(), needs())
    press("undo")
    assert len(ends()) == len(before) and len(rows("sites", "name")) == 4


def the_toolbox_agrees():
    settle()
    run = processing.run("refract:plan_links", {"INPUT": desk().hops, "OUTPUT": "memory:"})
    fields = ("reason", "fade_db", "avail_pct", "h_equal")
    found = sorted([each[name] or None for name in fields] for each in run["OUTPUT"].getFeatures())
    assert found == rows("verdicts", *fields)


def interference_and_report():
    press("Interference")
    settle()
    assert d.layer("receivers").featureCount() == 2 and "conflict" in " ".join(needs()) + str(
        rows("receivers", "reason")
    )
    press("Count it")
    the_toolbox_agrees()
    assert "conflict" in str(rows("verdicts", "note")) and not desk().session.is_old
    d.type_in("freq_ghz", "18")
    the_toolbox_agrees()
    assert all("another design" in note for (note,) in rows("verdicts", "note"))
    assert desk().hop.get("radio") == "generic-18ghz-28mhz" and "Pass" not in banner()
    assert d.layer("receivers (out of date)") and not d.layer("receivers")
    press("Forget it")
    the_toolbox_agrees()
    assert "another design" not in str(rows("verdicts", "note"))
    for _ in range(3):
        press("undo")
    settle()
    assert d.layer("receivers") and not desk().hop.get("deg_for")
    d.replies.append(lambda dialog: dialog.accept())
    press("Report\u2026")
    settle()
    assert "&lt;b&gt;Ridge" in desk().network.with_suffix(".html").read_text()


def save_and_reopen():
    assert saved("hops") == 0
    d.type_in("name", "Backbone", then=None)
    press("save")
    settle()
    assert (saved("hops"), saved("sites")) == (2, 4) and desk().hop.get("name") == "Backbone"
    kept, selected = verdicts(), banner()
    d.type_in("height_a", "1")
    d.replies.append("Discard")
    iface.actionToggleEditing().trigger()
    settle()
    assert verdicts() == kept and not desk().sites.isEditable()
    d.type_in("RAIN", "150")
    settle()
    assert banner() != selected
    kept, selected = verdicts(), banner()
    PROJECT.write("project.qgz")
    d.type_in("height_a", "1", then=None)
    d.replies.append("Cancel")
    d.shortcut(Qt.Key.Key_N)
    assert not d.replies and desk().editor.is_modified
    press("undo")
    PROJECT.clear()
    d.wait()
    assert desk() is None and d.part("Draw a hop").isVisible()
    PROJECT.read("project.qgz")
    d.wait(desk)
    settle()
    assert (verdicts(), banner()) == (kept, selected) and len(PROJECT.mapLayers()) == 4


def keyboard():
    QApplication.setActiveWindow(d.WINDOW)
    d.part("freq_ghz")
    d.part("draw").setFocus()
    reached = set()
    for _ in range(40):
        reached.add(QApplication.focusWidget().objectName())
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        if not d.panel().isAncestorOf(QApplication.focusWidget()):
            break
    assert {"type_hop", "hops", "Report\u2026", "height_a", "Least masts", "radio"} <= reached, (
        reached
    )


for step in (
    *(
        first_hop,
        masts,
        cursors_and_air,
        second_hop,
        drag_onto_new_ground,
        typed_hop,
        other_tools,
        the_toolbox_agrees,
    ),
    *(interference_and_report, save_and_reopen, keyboard),
):
    step()
Path("done").touch()
