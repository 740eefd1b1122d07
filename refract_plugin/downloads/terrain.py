"""From an area to Copernicus's heights and WorldCover's classes, fetched or already held."""

import shutil
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.data_folder import terrain_folder
from ..core.fields import CREDIT_TAG, QUANTITY_TAG, SURFACE_TAG
from ..core.tally import list_some
from ..core.version import __version__
from ..errors import RefractError
from ..geo.areas import Area, Square
from ..geo.patchwork import ClassPatchwork, FetchedRaster, Patchwork
from ..geo.terrain import built_in_cells
from ..monitor import Monitor
from ..options.downloads import NetworkOptions
from ..options.land import MOST_SQUARES, TerrainRequest
from .tile_cache import UNCONFIRMED, Tile, TilePatch, folder_of_answers, keep, make_decoder, recall
from .tile_layout import COARSE, FINE
from .tile_products import GLO_30, GLO_90, WORLDCOVER, Product

COARSE_PER_DEGREE = 450
LEAST_LAND_CELLS = 3  # of a square's 144 in the built-in grid, which may err on a few
COVERED_LATITUDES = range(-60, 81)  # in which WorldCover has all land


class Wish(NamedTuple):
    """The level of the tiles that is wanted within an area."""

    area: Area
    level: int


def require_within_limit(area: Area) -> None:
    """Refuse an area that is empty or too large, before any request."""
    if not len(area.boxes):
        raise RefractError("There is no line or point with a position to fetch the ground for.")
    if (count := area.touched.sum()) > MOST_SQUARES:
        raise RefractError(
            f"The area touches {count:,} squares of one degree, and the limit of a download is "
            f"{MOST_SQUARES}. Check the positions, or take it in parts."
        )


class TerrainDownload:
    """The heights and the land cover of one run. Nothing is asked of a server that is held already.

    Call `find` with what is wanted, then `fetch`, and then take `heights` and `classes`.
    """

    def __init__(self, request: TerrainRequest, network: NetworkOptions, monitor: Monitor) -> None:
        self._request, self._network, self._monitor = request, network, monitor
        self._tiles: dict[tuple[Product, Square], Tile] = {}
        self._wanted: list[tuple[Tile, int, Any]] = []  # a level, and the boxes in it
        self._decode, self._unconfirmed = make_decoder(), set[Tile]()
        self._dems = (GLO_90,) if request.dataset == "glo-90" else (GLO_30, GLO_90)

    def find(self, heights: Iterable[Wish] = (), classes: Area | None = None) -> None:
        """Learn which tiles there are. That takes a small request for each that is not known."""
        for area, level in heights:
            squares = area.squares(1)
            for product in self._dems:
                squares = self._find_tiles(product, squares, level)
        if classes is not None:
            self._find_tiles(WORLDCOVER, classes.squares(WORLDCOVER.size), FINE)
        self._settle_absences()

    def fetch(self, monitor: Monitor) -> None:
        """Say the size of what is lacking and fetch it, unless only the size is asked for."""
        whole = {tile for tile, *_ in self._wanted if tile.layout is None}
        lacking, held = self._sort_blocks()
        tasks = [self._server.fetch_whole(tile) for tile in whole]
        for (tile, place), blocks in lacking.items():
            layout: Any = tile.layout
            tasks += self._server.fetch_blocks(tile, layout, layout.levels[place], sorted(blocks))
        size, self._wanted = sum(task.size for task in tasks), []
        if not tasks:
            monitor.info(f"All {held / 1e6:,.1f} MB that are needed are in {terrain_folder()}.")
            return
        monitor.info(
            f"To fetch: {size / 1e6:,.1f} MB, into {terrain_folder()}. "
            f"{held / 1e6:,.1f} MB are already there."
        )
        if not self._network.estimate_only:
            self._server.run(tasks, monitor)

    def heights(self, fine: Area, coarse: Area | None, monitor: Monitor) -> FetchedRaster:
        """The DEM of an area, with the `coarse` one as its surroundings."""
        patches, products, caveats = self._height_patches(fine, FINE)
        around = None
        if coarse is not None:
            wide, more, _ = self._height_patches(coarse, COARSE)
            products += [each for each in more if each not in products]
            around = Patchwork(wide, coarse.extent, {}, COARSE_PER_DEGREE).source(
                "the surroundings"
            )
        products = products or [self._dems[0]]
        title = " and ".join(each.title for each in products)
        tags = {
            **_tags("elevation", title, products, caveats, monitor),
            SURFACE_TAG: "yes",
            "vertical_datum": "EGM2008",
        }
        return Patchwork(patches, fine.extent, tags).source(title, around)

    def classes(self, area: Area, monitor: Monitor) -> FetchedRaster:
        """The land cover of an area."""
        patches, lacking = {}, []
        for square, boxes in area.squares(WORLDCOVER.size).items():
            if patch := self._patch(WORLDCOVER, square, FINE, boxes):
                patches[square] = patch
            elif square[1] in COVERED_LATITUDES and _has_land(square, WORLDCOVER.size):
                lacking.append(WORLDCOVER.name(square))
        caveats = [f"the server has no land cover in {list_some(lacking)}"] if lacking else []
        tags = _tags("land_cover", WORLDCOVER.title, [WORLDCOVER], caveats, monitor)
        return ClassPatchwork(patches, area.extent, tags).source(WORLDCOVER.title)

    @cached_property
    def _server(self) -> Any:
        from .tile_server import TileServer  # a run that needs no request saves its import

        if self._network.offline:
            raise RefractError("It has not been downloaded.")
        return TileServer(self._request.mirror, self._network, self._monitor)

    def _answer(self, tile: Tile) -> bytes | None:
        """What the server has said of a tile that it lacks."""
        if tile in self._unconfirmed:
            return UNCONFIRMED
        return recall(folder_of_answers(tile.product, self._request.mirror) / tile.name)

    def _settle_absences(self) -> None:
        """Believe a server that has no list only if it has something. It may be out of order."""
        if not self._unconfirmed:
            return
        known = next((tile for tile in self._tiles.values() if tile.layout), None)
        if self._server.is_sound(known):
            for tile in self._unconfirmed:
                keep(folder_of_answers(tile.product, self._request.mirror) / tile.name, UNCONFIRMED)
        elif any(tile.product == GLO_90 for tile in self._unconfirmed):
            raise self._nothing_there()

    def _nothing_there(self) -> RefractError:
        return RefractError(
            f"{self._dems[0].address(self._request.mirror)} has no tile for this area, and nothing "
            "shows that it is sea. Check BASE_URL."
        )

    def _find_tiles(
        self, product: Product, squares: Mapping[Square, Any], level: int
    ) -> dict[Square, Any]:
        """Want the boxes in a product's tiles, and return the squares that have none."""
        new = [Tile(product, each) for each in squares if (product, each) not in self._tiles]
        self._tiles |= {(product, tile.square): tile for tile in new}
        if unknown := [each for each in new if not each.layout and self._answer(each) is None]:
            self._server.run(list(map(self._server.look_for, unknown)), self._monitor.part(0, 0))
            self._unconfirmed |= self._server.unconfirmed
        absent = {}
        for square, boxes in squares.items():
            tile = self._tiles[product, square]
            if tile.layout or self._answer(tile) is None:
                self._wanted.append((tile, level, boxes))
            else:
                absent[square] = boxes
        return absent

    def _sort_blocks(self) -> tuple[dict[tuple[Tile, int], set[int]], int]:
        """The wanted blocks that are lacking, by tile and level, and the bytes of the others."""
        wanted: dict[tuple[Tile, int], set[int]] = {}
        for tile, place, boxes in self._wanted:
            if tile.layout:
                place %= len(tile.layout.levels)
                wanted.setdefault((tile, place), set()).update(
                    tile.layout.levels[place].blocks_in(boxes)
                )
        held = 0
        for (tile, place), blocks in wanted.items():
            self._monitor.check()
            level = tile.layout.levels[place]  # type: ignore[union-attr]
            sound = {each for each in blocks if recall(tile.block_path(level, each)) is not None}
            held += sum(level.sizes[each] for each in sound)
            blocks -= sound
        return {key: blocks for key, blocks in wanted.items() if blocks}, held

    def _patch(self, product: Product, square: Square, place: int, boxes: Any) -> TilePatch | None:
        tile = self._tiles[product, square]
        if tile.layout is None:
            return None
        blocks = tile.layout.levels[place].blocks_in(boxes)
        return TilePatch(tile, tile.layout, place, blocks, self._decode)

    def _height_patches(
        self, area: Area, place: int
    ) -> tuple[dict[Square, TilePatch | None], list[Product], list[str]]:
        """The patch of each square that has heights, the products used, and their caveats."""
        patches: dict[Square, TilePatch | None] = {}
        used: set[Product] = set()
        lost, unsure = [], False
        for square, boxes in area.squares(1).items():
            for product in self._dems:
                if patch := self._patch(product, square, place, boxes):
                    patches[square] = patch
                    used.add(product)
                    break
            else:
                if _has_land(square, 1):
                    lost.append(GLO_90.name(square)[22:-7].replace("_00_", ""))
                else:
                    patches[square] = None
                    unsure |= self._answer(self._tiles[GLO_90, square]) == UNCONFIRMED
        if place == FINE and not patches:
            for product in self._dems:  # so that a mirror is asked again once it is mended
                shutil.rmtree(folder_of_answers(product, self._request.mirror), ignore_errors=True)
            raise self._nothing_there()
        remarks = {
            "part of the DEM is GLO-90, whose 90 m cells can miss obstacles": GLO_90 in used,
            f"the server has no heights for the land in {list_some(lost)}, which is a void": lost,
            "the server has no list of its tiles, so the sea in the DEM is unconfirmed": unsure,
        }
        if used == {GLO_90}:
            remarks = {text.removeprefix("part of "): holds for text, holds in remarks.items()}
        products = [each for each in self._dems if each in used]
        return patches, products, [text for text, holds in remarks.items() if holds]


def _has_land(square: Square, size: int) -> bool:
    """Whether the built-in grid has land in a square, so that it cannot be open sea."""
    cells, (west, south) = built_in_cells(), square
    step = len(cells) // 180
    rows = slice((90 - south - size) * step, (90 - south) * step)
    return (
        np.count_nonzero(cells[rows, (west + 180) * step :][:, : size * step]) >= LEAST_LAND_CELLS
    )


def _tags(
    quantity: str, title: str, products: list[Product], caveats: list[str], monitor: Monitor
) -> dict[str, str]:
    credit = ". ".join(f"{each.title}: {each.credit}" for each in products) + "."
    monitor.info(credit)
    return {
        QUANTITY_TAG: quantity,
        "title": title,
        CREDIT_TAG: credit,
        "caveats": "; ".join(caveats),
        "refract_version": __version__,
    }
