"""Works the planner's desk inside the desktop, by mouse and key events as a person's would come."""

import os
import sys
import time
import traceback

from qgis.core import QgsApplication, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QImage, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDockWidget,
    QLabel,
    QMessageBox,
    QScrollArea,
    QTabWidget,
    QToolBar,
    QWidget,
)
from qgis.utils import iface, plugins

PROJECT, WINDOW, CANVAS = QgsProject.instance(), iface.mainWindow(), iface.mapCanvas()
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CONTROL = Qt.KeyboardModifier.ControlModifier
asked, replies = [], []  # the questions so far; and for the next dialogs a button or a function


def fail(*error):
    sys.__stderr__.writelines(traceback.format_exception(*error))
    sys.__stderr__.flush()
    os._exit(1)


def reply():
    box = QApplication.activeModalWidget() or QApplication.activePopupWidget()
    if box is None:
        return
    if box.property("answered"):
        says = [label.text() for label in box.findChildren(QLabel)]
        assert time.monotonic() < box.property("answered") + 5, f"it stays open: {says}"
        return
    box.setProperty("answered", time.monotonic())
    QApplication.setActiveWindow(box)  # as a window manager would
    asked.append(box.text() if isinstance(box, QMessageBox) else type(box).__name__)
    assert replies, f"nobody expected: {asked[-1]}"
    wanted = replies.pop(0)
    if callable(wanted):
        wanted(box)
    else:
        QTest.mouseClick(
            next(b for b in box.buttons() if wanted == b.text().replace("&", "")), LEFT
        )


sys.excepthook, _replier = fail, QTimer()
_replier.timeout.connect(reply)
_replier.start(20)


def wait(is_done=lambda: True, seconds=40):
    end = time.monotonic() + seconds
    while True:
        QgsApplication.processEvents()
        QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if is_done():
            return
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.004)


def pause(seconds):
    end = time.monotonic() + seconds
    wait(lambda: time.monotonic() > end)


def panel():
    return plugins["refract_plugin"].workbench.panel


def desk():
    return panel().desk


def settle():
    """Wait until all is planned."""
    for _ in range(2):
        wait(lambda: not (panel().desk and desk().background.tasks))
        pause(0.03)


def small_screen():
    WINDOW.findChild(QDockWidget, "Browser").hide()
    WINDOW.setGeometry(0, 0, 1366, 768 - 60)  # less a title and a task bar
    QApplication.setActiveWindow(WINDOW)
    pause(0.2)


def open_desk():
    toolbar = WINDOW.findChild(QToolBar, "RefractToolbar")
    QTest.mouseClick(toolbar.widgetForAction(toolbar.actions()[0]), LEFT)
    wait()


def part(name):
    """A widget of the panel by its name, after turning to its tab."""
    found = panel().findChildren(QWidget, name)
    widget, tabs = max(found, key=QWidget.isVisible), panel().findChild(QTabWidget)
    for page in map(tabs.widget, range(tabs.count())):
        if page.isAncestorOf(widget):
            tabs.setCurrentWidget(page)
            if isinstance(page, QScrollArea):
                page.ensureWidgetVisible(widget)
    return widget


def press(name):
    button = part(name)
    assert button.isVisible() and button.isEnabled(), name
    QTest.mouseClick(button, LEFT)
    wait()


def type_in(name, text, then=Qt.Key.Key_Return):
    QApplication.setActiveWindow(WINDOW)
    (box := part(name)).setFocus()
    QTest.keyClick(box, Qt.Key.Key_A, CONTROL)
    QTest.keyClick(box, Qt.Key.Key_Backspace)
    QTest.keyClicks(box, text)
    if then:
        QTest.keyClick(box, then)


def shortcut(key, modifiers=CONTROL):
    QApplication.setActiveWindow(WINDOW)
    QTest.keyClick(QApplication.focusWidget() or WINDOW, key, modifiers)
    wait()


def pixel(lon, lat):
    point = CANVAS.mapSettings().layerToMapCoordinates(desk().sites, QgsPointXY(lon, lat))
    found = CANVAS.getCoordinateTransform().transform(point)
    return QPoint(round(found.x()), round(found.y()))


def move(widget, to, buttons=Qt.MouseButton.NoButton):
    """QTest's own move needs a window manager."""
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(to), Qt.MouseButton.NoButton, buttons, NO_KEYS
    )
    QApplication.sendEvent(widget, event)
    wait()


def click(lon, lat, button=LEFT):
    move(CANVAS.viewport(), at := pixel(lon, lat))
    QTest.mouseClick(CANVAS.viewport(), button, NO_KEYS, at)
    wait()


def drag(widget, start, end, meanwhile=lambda: None):
    QTest.mousePress(widget, LEFT, NO_KEYS, start)
    for step in range(1, 5):
        move(widget, start + (end - start) * (step / 4), LEFT)
    meanwhile()
    QTest.mouseRelease(widget, LEFT, NO_KEYS, end)
    wait()


def banner():
    return part("verdict").text(), part("reason").text()


def needs():
    return [each.text() for each in panel().findChildren(QWidget, "need") if each.isVisible()]


def layer(ending):
    return next(
        (each for each in PROJECT.mapLayers().values() if each.name().endswith(ending)), None
    )


def rows(ending, *fields):
    return sorted([f[name] or None for name in fields] for f in layer(ending).getFeatures())


def look_at(*corners):
    from refract_plugin.processing.desk.layers import zoom_to
    from refract_plugin.toolbox.desk.state import Feature

    zoom_to([Feature(corners, ())])
    wait()


def picture(path, widget=WINDOW):
    iface.messageBar().clearWidgets()
    pause(0.6)
    wait(lambda: not CANVAS.isDrawing())
    widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB888).save(str(path))
