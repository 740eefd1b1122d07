"""Running a job for the toolbox, and turning what it makes into what QGIS can hold."""

from typing import Any

from ..core.declarations import (
    AddedFields,
    Arguments,
    File,
    Job,
    LineTable,
    PointTable,
    PolygonTable,
)
from ..core.packages.dependencies import explaining_missing_packages
from ..monitor import Monitor
from . import layers
from .host import qgis_host
from .inputs import Inputs
from .outputs import Outputs, Written
from .values import Values
from .worker import in_worker


def run_job(job: Job, inputs: Inputs, outputs: Outputs) -> dict[str, Any]:
    """Run the job and write its files. Gives layers, a `Written` for each file, and results."""
    values, host = Values(job, inputs), qgis_host(inputs.feedback)

    def work(monitor: Monitor) -> dict[str, Any]:
        is_handed_over = job.waits and values.has_layers
        found = (
            host.compute(values.completed, monitor) if is_handed_over else values.completed(monitor)
        )
        arguments = Arguments(found, outputs.wanted, host)
        places = {
            each.key: arguments[each.key]
            for each in job.outputs
            if each.kind in ("folder", "store") and each.key in outputs.wanted
        }
        return {
            key: _detach(product, outputs.paths.get(key), monitor)
            for key, product in {**places, **job.run(arguments, monitor)}.items()
            if key in outputs.wanted or not job[key].is_output
        }

    with explaining_missing_packages():
        made = work(inputs.monitor) if job.waits else in_worker(work, inputs.feedback)
    return {key: _for_qgis(product, values, inputs) for key, product in made.items()}


def _detach(product: Any, path: Any, monitor: Monitor) -> Any:
    """A product with nothing of pyproj's or GDAL's in it, so it may leave the worker thread."""
    if isinstance(product, File):
        product.write(path)
        time = getattr(product.value, "indexes", {}).get("time")
        return Written(product.remark, [] if time is None else list(time.to_pydatetime()))
    if isinstance(product, PointTable):
        return PointTable(product.table.drop(columns="geometry", errors="ignore"))
    if isinstance(product, PolygonTable):
        return product._replace(shapes=[shape.wkb for shape in product.shapes])
    if isinstance(product, AddedFields) and product.hops is not None:
        return product._replace(hops=(product.hops.frame(), product.hops.corrections(monitor)))
    return product


def _for_qgis(product: Any, values: Values, inputs: Inputs) -> Any:
    if isinstance(product, PointTable):
        return layers.points(product.table)
    if isinstance(product, LineTable):
        return layers.lines(*product)
    if isinstance(product, PolygonTable):
        return layers.polygons(*product)
    if not isinstance(product, AddedFields):
        return product
    if product.source not in values.links:
        source = values.points.get(product.source) or inputs.features(product.source)
        return layers.with_added_fields(source, product.table, inputs.monitor)
    links = values.links[product.source]
    if product.hops is None:
        return links.with_values(product.table, product.replaces)
    frame, corrections = product.hops
    hops = links.as_hops(frame, corrections, product.table, product.replaces)
    return layers.with_leading(hops, product.leading)
