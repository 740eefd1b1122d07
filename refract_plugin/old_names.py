"""Modules that have moved since a release stay importable under their old names."""

import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PACKAGE = __name__.rpartition(".")[0]


def _into(package: str, old_package: str, names: str) -> dict[str, str]:
    """The moves of modules that went from one package into another under their own names."""
    return {f"{old_package}.{name}".lstrip("."): f"{package}.{name}" for name in names.split()}


def _merged(module: str, old_package: str, names: str) -> dict[str, str]:
    """The moves of modules of one package that became part of another module."""
    return {f"{old_package}.{name}": module for name in names.split()}


# Each table maps a release's names to those of the next. A package takes its modules with it,
# unless they have entries of their own. No old name may be used for another module later.
MOVED_AFTER_0_1 = {
    **_into("basics", "", "arrays notes rows"),
    **_into("running", "", "dependencies spreading tally"),
    **_into("readers.files", "readers", "cut_zip gunzip sources tar text"),
    **_into("readers.occultations", "readers", "aws cdaac era5 ropp selection stored"),
    **_into("readers.soundings", "readers", "arm igra igra_stations wyoming"),
    **_merged("commands.released", "commands", "download grid imports links sites"),
    **_merged("processing.parameters", "processing", "link_settings settings"),
    **_merged(
        "processing.algorithms",
        "processing.algorithms",
        """check_setup compare_maps download_occultations download_radiosondes export_itu_maps
        grid_occultations grid_points import_itu_map import_links import_occultations
        link_clearance link_fading link_gradients link_report radiosonde_sites rain_statistics
        sample_data site_report surface_sites""",
    ),
    "cli": "commands.main",
    "download_options": "options.downloads",
    "link_options": "options.links",
    "site_options": "options.sites",
    "links.along": "links.path_means",
    "maps.periods": "basics.calendar",
    "processing.network": "processing.host",
    "readers.columns": "readers.files.fixed_columns",
    "readers.isd": "readers.stations.isd",
    "readers.netcdf3": "readers.netcdf.classic",
    "readers.occultation": "readers.occultations.events",
    "readers.occultation_table": "readers.occultations.table",
    "readers.readings": "readers.stations",
    "readers.sounding_table": "readers.soundings.table",
    "readers.times": "basics.calendar",
    "sites.climatology": "sites.sonde_statistics",
    "sites.known": "sites.station_facts",
}
MOVED_AFTER_0_2 = {
    "basics": "core",
    "declaring": "core.declarations",
    "running": "core.packages",
    **_into("core", "", "fields"),
    **_into("radio", "", "coverage interference links"),
    **_into("readers", "", "itu profiles"),
    **_into("toolbox", "", "algorithms commands library"),
    **_into("weather", "", "maps sample sites"),
    **_into("writers", "", "reports"),
    **_into("core", "running", "blas_threads tally"),
    **_into("core.files", "writers", "companions hidden_folders locking staging"),
    **_merged("core.declarations.parameter", "declaring", "presets suggesting"),
    "algorithms.shared": "toolbox.algorithms.common_parameters",
    "commands.released": "toolbox.commands.short_forms",
    "itu.finding": "readers.itu.map_search",
    "links.caveats": "core.caveats",
    "links.climate": "radio.links.path_climatology",
    "links.codes": "core.caveat_codes",
    "links.curves": "radio.links.interpolation",
    "links.earlier": "radio.links.prior_results",
    "links.found": "radio.links.sources",
    "links.kept": "radio.links.recorded_settings",
    "links.months": "radio.links.monthly_gradients",
    "links.path_means": "geo.path_means",
    "links.radio": "radio.links.radio_settings",
    "links.remarks": "core.notes",
    "links.tables": "radio.links.end_coordinates",
    "links.terrain": "geo.path_terrain",
    "maps.refractivity": "weather.maps.profile_maps",
    "maps.usual": "weather.maps.ground_climate",
    "maps.usual_maps": "weather.maps.climatology_maps",
    "processing.kml": "processing.places",
    "readers.occultations.era5.beside": "readers.occultations.era5.file_search",
    "readers.occultations.stored": "readers.occultations.store",
    "readers.soundings.logged": "readers.soundings.flight_logs",
    "readers.tables.qualifying": "readers.tables.normalisation",
    "readers.tables.refusal": "readers.tables.search",
    "running.home": "core.data_folder",
    "running.spreading": "core.cluster",
    "writers.checking": "core.files.write_checks",
    "writers.overwriting": "core.files.inputs",
    "writers.plan_style": "writers.network_styles",
}


def current_name(name: str) -> str:
    """The name that a module of any release has today. Both are without `refract_plugin.`.

    >>> current_name("readers.era5.axes")
    'readers.occultations.era5.axes'
    """
    for moves in (MOVED_AFTER_0_1, MOVED_AFTER_0_2):
        prefix = name
        while prefix and prefix not in moves:
            prefix = prefix.rpartition(".")[0]
        if prefix:
            name = moves[prefix] + name.removeprefix(prefix)
    return name


# `from links import terrain` asks for the module under its old package's successor.
UNDER_NEW_PACKAGES = {
    f"{current_name(old.rpartition('.')[0])}.{old.rpartition('.')[2]}": current_name(old)
    for old in (*MOVED_AFTER_0_1, *MOVED_AFTER_0_2)
}


def _successor(full_name: str) -> str:
    """The full name of the module that has taken another's place; empty if that has not moved."""
    package, _, name = full_name.partition(".")
    new = UNDER_NEW_PACKAGES.get(name, current_name(name)) if package == PACKAGE else name
    return "" if new == name else f"{PACKAGE}.{new}"


class OldNameImporter:
    """Answers the import of an old name with the module that has taken its place."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        importer: Any = self
        new = _successor(name)
        return ModuleSpec(name, importer) if new and importlib.util.find_spec(new) else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # QGIS unloads only what went through __import__.
        sys.modules[module.__name__] = __import__(_successor(module.__name__), fromlist=["*"])


def install() -> None:
    """Put the importer before Python's own, in place of one from an earlier load of the plugin.

    Python's own would find the modules of a moved package too, and run each a second time.
    """
    others = [each for each in sys.meta_path if type(each).__module__ != __name__]
    sys.meta_path[:] = [OldNameImporter(), *others]
