"""GDAL's virtual rasters (VRT), which hide two things: where no tile lies, and the tiles' unit."""

import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

# It parses only what GDAL has written out of a dataset that is already open.
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring  # nosec B405

import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile

from ..errors import RefractError

DEEPEST = 8  # VRTs within VRTs
TILES_ASKED = 16  # of a mosaic, which may have many thousands
UNREADABLE = (RasterioError, OSError)  # before rasterio 1.4 its I/O error is only the latter
SCALINGS = ("ScaleRatio", "LUT", "Exponent")
FILE_TAGS = ("SourceFilename", "SourceDataset")


def open_dataset(name: str, **options: Any) -> rasterio.DatasetReader:
    """A raster, without a warning if it has no position. `options` are `rasterio.open`'s."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(name, **options)


def block_span(file: rasterio.DatasetReader, row: int, column: int) -> tuple[int, int]:
    """Where a block of a GeoTIFF's first band starts, and its size in bytes; 0 if it is absent."""
    start, size = (
        int(file.get_tag_item(f"BLOCK_{what}_{column}_{row}", "TIFF", bidx=1) or 0)
        for what in ("OFFSET", "SIZE")
    )
    return start, size


def mark_holes(
    dataset: rasterio.DatasetReader, files: ExitStack, depth: int = 0
) -> rasterio.DatasetReader:
    """A VRT that gives NaN where no tile lies, in place of GDAL's 0. Other rasters stay as is.

    What is opened for it is closed with `files`.
    """
    layout = _vrt_xml(dataset)
    if layout is None:
        return dataset
    if depth > DEEPEST:
        raise RefractError(f"{dataset.name} nests VRTs more than {DEEPEST} deep, or holds itself.")
    changed = _add_warp_nodata(layout) if layout.get("subClass") else _add_mosaic_nodata(layout)
    for source, file in _source_files(layout):
        if (file.text or "").lower().endswith(".vrt"):
            inner = files.enter_context(open_dataset(file.text or ""))
            if (mended := mark_holes(inner, files, depth + 1)) is not inner:
                file.text, changed = mended.name, True
                _skip_holes(source, str(mended.nodata))
    if not changed:
        return dataset
    copy = files.enter_context(MemoryFile(tostring(layout), ext=".vrt"))
    return files.enter_context(open_dataset(copy.name))


def some_tiles(dataset: rasterio.DatasetReader, depth: int = 0) -> Iterator[rasterio.DatasetReader]:
    """An even choice of the local files behind a VRT, each open until the next is asked for.

    Files whose values the VRT changes are left out.
    """
    layout = _vrt_xml(dataset)
    if layout is None or depth > DEEPEST:
        return
    if layout.find(".//PixelFunctionType") is not None or converts_heights(dataset):
        return
    names = [
        file.text or ""
        for source, file in _source_files(layout)
        if not any(child.tag in SCALINGS for child in source)
    ]
    for name in names[:: math.ceil(len(names) / TILES_ASKED) or 1]:
        if name.startswith("/vsi") and "://" in name:
            continue
        try:
            tile = open_dataset(name)
        except UNREADABLE:
            continue  # reported if a cell of it is ever needed
        with tile:
            yield tile
            yield from some_tiles(tile, depth + 1)


def converts_heights(dataset: rasterio.DatasetReader) -> bool:
    """Whether it is a warped VRT that turns its source's heights into another unit."""
    layout = _vrt_xml(dataset)
    option = "GDALWarpOptions/Option[@name='MULT_FACTOR_VERTICAL_SHIFT']"
    return layout is not None and float(layout.findtext(option, "1")) != 1


def _vrt_xml(dataset: rasterio.DatasetReader) -> Element | None:
    """A VRT's XML, with absolute paths."""
    text = dataset.tags(ns="xml:VRT").get("xml:VRT") if dataset.driver == "VRT" else None
    if not text:
        return None
    layout = fromstring(text.removeprefix("xml:VRT="))  # noqa: S314  # nosec B314
    path = Path(dataset.name)
    folder = (path.resolve() if path.is_symlink() else path).parent
    for _, file in _source_files(layout):
        if file.get("relativeToVRT") == "1":
            file.set("relativeToVRT", "0")
            file.text = _absolute_name(folder, file.text or "", dataset.name)
    return layout


def _source_files(layout: Element) -> list[tuple[Element, Element]]:
    """Each source of a VRT, and the element that names its file."""
    return [(source, file) for source in layout.iter() for file in source if file.tag in FILE_TAGS]


def _absolute_name(folder: Path, name: str, mosaic: str) -> str:
    """A relative name as an absolute one, also inside one such as NETCDF:"tile.nc":height."""
    # A Path would fold the double slash of an address or of /vsizip//folder.
    start = mosaic.rpartition("/")[0] if mosaic.startswith("/vsi") else folder.absolute()
    driver, quote, rest = name.partition(':"')
    return f"{driver}{quote}{start}/{rest}" if quote else f"{start}/{name}"


def _add_mosaic_nodata(layout: Element) -> bool:
    """Give nodata to each band of a mosaic that shows none. Returns whether there was one."""
    bare = [
        band
        for band in layout.iterfind("VRTRasterBand")
        if not band.get("subClass")
        and (band.find("NoDataValue") is None or band.findtext("HideNoDataValue") == "1")
    ]
    for band in bare:
        for hidden in band.findall("HideNoDataValue"):
            band.remove(hidden)
        if band.find("NoDataValue") is None:
            _set_nan_nodata(band)
    return bool(bare)


def _add_warp_nodata(layout: Element) -> bool:
    """Give nodata to a warped VRT, whose corners lie outside its source. Say if it lacked one."""
    warp = layout.find("GDALWarpOptions")
    if warp is None or layout.find(".//NoDataValue") is not None:
        return False
    if warp.find("DstAlphaBand") is not None:
        return False
    for band in layout.iterfind("VRTRasterBand"):
        _set_nan_nodata(band)
    _set_child(warp, "WorkingDataType", "Float64")
    for option in warp.findall("Option[@name='INIT_DEST']"):
        warp.remove(option)
    SubElement(warp, "Option", name="INIT_DEST").text = "NO_DATA"
    for mapping in warp.iterfind("BandList/BandMapping"):
        _set_child(mapping, "DstNoDataReal", "nan")
        _set_child(mapping, "DstNoDataImag", "0")
    return True


def _set_nan_nodata(band: Element) -> None:
    if band.get("dataType") != "Float64":
        band.set("dataType", "Float32")
    _set_child(band, "NoDataValue", "nan")


def _skip_holes(source: Element, nodata: str) -> None:
    """Tell a source of its mended VRT's nodata, so that a hole hides no tile beneath it."""
    for stale in source.findall("SourceProperties"):
        source.remove(stale)
    if source.tag == "GDALWarpOptions":
        _set_child(source, "WorkingDataType", "Float64")
        for mapping in source.iterfind("BandList/BandMapping"):
            if mapping.find("SrcNoDataReal") is None:
                _set_child(mapping, "SrcNoDataReal", nodata)
                _set_child(mapping, "SrcNoDataImag", "0")
    elif source.find("NODATA") is None:
        source.tag = "ComplexSource"
        _set_child(source, "NODATA", nodata)


def _set_child(parent: Element, tag: str, text: str) -> None:
    child = parent.find(tag)
    (SubElement(parent, tag) if child is None else child).text = text
