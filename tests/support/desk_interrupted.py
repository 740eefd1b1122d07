"""Run inside the desktop: take things away from the desk while it plans and downloads."""

import gc
import shutil
import threading
from pathlib import Path

import desk_driver as d
from desk_driver import PROJECT, desk, rows, settle
from qgis.core import QgsDataProvider, QgsSettings, QgsVectorLayer
from qgis.utils import iface, loadPlugin, startPlugin, unloadPlugin


def in_mid_run():
    """Add the hops as any layer is added, and wait until the desk is at work on them."""
    PROJECT.addMapLayer(QgsVectorLayer("many.gpkg|layername=hops", "many hops"))
    d.wait(lambda: d.panel() and desk() and desk().background.tasks)


def leftovers():
    gc.collect()
    d.pause(0.4)
    return sorted(layer.name() for layer in PROJECT.mapLayers().values())


def close_the_panel():
    in_mid_run()
    d.panel().close()
    settle()
    assert {verdict for (verdict,) in rows("verdicts", "verdict")} <= {"pass", "fail"}
    d.open_desk()


def edit_during_a_job():
    from refract_plugin.monitor import Monitor
    from refract_plugin.processing.worker import on_worker

    def busy(monitor):
        started.set()
        while not ended.wait(0.001):
            monitor.check()

    started, ended = threading.Event(), threading.Event()
    threading.Thread(target=on_worker, args=(busy, Monitor()), daemon=True).start()
    d.wait(started.is_set)
    before = {each["name"]: each.id() for each in d.layer("verdicts").getFeatures()}
    d.type_in("height_a", "77")
    settle()
    ended.set()
    after = {each["name"]: each.id() for each in d.layer("verdicts").getFeatures()}
    assert [77] in rows("verdicts", "h_a_used") and len(before.items() - after.items()) == 1


def edit_elsewhere():
    other = QgsVectorLayer("many.gpkg|layername=hops")
    other.dataProvider().changeAttributeValues({9: {other.fields().indexOf("height_b"): 66}})
    d.wait(lambda: [66] in rows("verdicts", "h_b_used") if not desk().background.tasks else False)


def unload_with_unsaved_edits():
    d.press("Interference")
    d.type_in("RAIN", "51")
    unloadPlugin("refract_plugin")
    assert leftovers() == ["many hops", "many sites"]
    assert d.WINDOW.findChild(d.QDockWidget, "RefractDesk") is None
    assert [77] in rows("hops", "height_a") and d.layer("hops").isModified()
    loadPlugin("refract_plugin")
    startPlugin("refract_plugin")
    d.wait(lambda: d.panel() and desk())
    d.press("undo")
    assert [77] not in rows("hops", "height_a")


def filter_and_repoint():
    desk().hops.rollBack()
    d.layer("hops").setSubsetString("fid = 1")
    settle()
    assert len(desk().session.state.hops) == 200 and "filter" in d.needs()[0]
    d.press("Remove the filter")
    shutil.copy("many.gpkg", "copy.gpkg")
    for file in ("copy", "many"):
        for name in ("sites", "hops"):
            options = QgsDataProvider.ProviderOptions()
            d.layer(name).setDataSource(
                f"{file}.gpkg|layername={name}", f"many {name}", "ogr", options
            )
        assert len(leftovers()) == 3 and desk().network.stem == file


def remove_layers():
    PROJECT.removeMapLayer(d.layer("verdicts"))
    d.open_desk()
    assert d.layer("verdicts").featureCount() == 200
    PROJECT.removeMapLayer(d.layer("verdicts"))
    d.type_in("RAIN", "52")
    PROJECT.removeMapLayer(d.layer("sites"))
    assert desk() is None and leftovers() == ["many hops"]
    d.open_desk()
    assert desk().background.tasks
    PROJECT.removeMapLayer(d.layer("hops"))
    assert leftovers() == ["many sites"]


def switch_projects():
    PROJECT.clear()
    in_mid_run()
    PROJECT.write("many.qgz")
    d.press("Interference")
    iface.addProject("many.qgz")
    d.wait(lambda: desk() and desk().background.tasks)
    assert leftovers() == ["many hops", "many sites", "many verdicts"]
    QgsSettings().setValue("refract/downloads", "yes")
    d.type_in("DEM", "")
    d.wait(d.needs)
    d.press("Download")
    iface.newProject(False)
    assert desk() is None and leftovers() == []


for step in (
    close_the_panel,
    edit_during_a_job,
    edit_elsewhere,
    unload_with_unsaved_edits,
    filter_and_repoint,
    remove_layers,
    switch_projects,
):
    step()
Path("done").touch()
