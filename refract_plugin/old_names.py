"""Modules that have moved since a release stay importable under their old names."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PACKAGE = __name__.rpartition(".")[0]
FIRST_COMMANDS = ("download", "grid", "imports", "links", "sites")
FIRST_ALGORITHMS = (
    *("check_setup", "compare_maps", "download_occultations", "download_radiosondes"),
    *("export_itu_maps", "grid_occultations", "grid_points", "import_itu_map", "import_links"),
    *("import_occultations", "link_clearance", "link_fading", "link_gradients", "link_report"),
    *("radiosonde_sites", "rain_statistics", "sample_data", "site_report", "surface_sites"),
)
MOVED = {
    "arrays": "basics.arrays",
    "cli": "commands.main",
    "dependencies": "running.dependencies",
    "download_options": "options.downloads",
    "link_options": "options.links",
    "links.along": "links.path_means",
    "links.earlier": "links.prior_results",
    "links.found": "links.sources",
    "maps.periods": "basics.calendar",
    "notes": "basics.notes",
    "readers.arm": "readers.soundings.arm",
    "readers.aws": "readers.occultations.aws",
    "readers.cdaac": "readers.occultations.cdaac",
    "readers.columns": "readers.files.fixed_columns",
    "readers.cut_zip": "readers.files.cut_zip",
    "readers.era5": "readers.occultations.era5",
    "readers.gunzip": "readers.files.gunzip",
    "readers.igra": "readers.soundings.igra",
    "readers.igra_stations": "readers.soundings.igra_stations",
    "readers.isd": "readers.stations.isd",
    "readers.netcdf3": "readers.netcdf.classic",
    "readers.occultation": "readers.occultations.events",
    "readers.occultation_table": "readers.occultations.table",
    "readers.readings": "readers.stations",
    "readers.ropp": "readers.occultations.ropp",
    "readers.selection": "readers.occultations.selection",
    "readers.sounding_table": "readers.soundings.table",
    "readers.sources": "readers.files.sources",
    "readers.stored": "readers.occultations.stored",
    "readers.tar": "readers.files.tar",
    "readers.text": "readers.files.text",
    "readers.times": "basics.calendar",
    "readers.wyoming": "readers.soundings.wyoming",
    "rows": "basics.rows",
    "site_options": "options.sites",
    "sites.known": "sites.station_facts",
    "sites.climatology": "sites.sonde_statistics",
    "spreading": "running.spreading",
    "tally": "running.tally",
    "processing.settings": "processing.parameters",
    "processing.link_settings": "processing.parameters",
    "processing.network": "processing.host",
    **{f"commands.{name}": "commands.released" for name in FIRST_COMMANDS},
    **{f"processing.algorithms.{name}": "processing.algorithms" for name in FIRST_ALGORITHMS},
}


class OldNameImporter:
    """Answers the import of an old name with the module that has taken its place."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        package, _, old = name.partition(".")
        importer: Any = self
        return ModuleSpec(name, importer) if package == PACKAGE and old in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = importlib.import_module(f"{PACKAGE}.{new}")


def install() -> None:
    """Add the importer to Python's, in place of one from an earlier load of the plugin."""
    others = [each for each in sys.meta_path if type(each).__module__ != __name__]
    sys.meta_path[:] = [*others, OldNameImporter()]
