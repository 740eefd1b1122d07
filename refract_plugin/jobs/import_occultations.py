"""From occultation files to a table with a row for each profile."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from ..climatology import CREDIT
from ..core.cluster import Spread, run_here
from ..core.tally import Tally
from ..geo.extents import normalise_extent
from ..geo.terrain import open_terrain
from ..monitor import SILENT, Monitor
from ..options import FilePath, OccultationOptions
from ..readers.files.sources import InputFile, files_in, group_files
from ..readers.occultations.grounded import read_grounded
from ..readers.profiles.occultation_rows import (
    OFF_DEM,
    GroundedProfiles,
    faults,
    occultation_rows,
)
from ..readers.profiles.repeats import repeated_events
from .update_store import update_store

THINNEST_LAYER = 200.0  # m that an occultation resolves


def import_occultations(
    source: FilePath,
    options: OccultationOptions | None = None,
    monitor: Monitor = SILENT,
    *,
    store: FilePath | None = None,
    spread: Spread = run_here,
    keep_all: bool = False,
) -> pd.DataFrame:
    """Read occultation profiles, take them to the ground, and derive N0, ΔN, G and k.

    Parameters
    ----------
    source : path-like
        A file, an archive, a folder or a profile store.
    options : OccultationOptions, optional
        Which profiles are read, and how they are taken to the ground. None means the defaults.
    monitor : Monitor, optional
        Receives progress and messages, and can cancel the run.
    store : path-like, optional
        A profile store. The files are first added to it, and the rows come from all that it holds.
        None reads `source` directly.
    spread : callable, optional
        Runs the reading of each group of files: by default on this thread, else on a cluster.
    keep_all : bool, optional
        Whether profiles that do not reach the ground count as used, for the sake of their levels.

    Returns
    -------
    pandas.DataFrame
        A row for each good profile, in order of time: `time` (UTC), `lon` and `lat` (degrees),
        `ground_m` and `gap_m` (m), `ns`, `n0` and `dn` (N-units), `g` (N-units/km), `k`, `source`
        and `note`, among others.

    Raises
    ------
    NothingUsable
        If no profile gives values.
    RefractError
        If the extent or the DEM is unusable.

    Notes
    -----
    A profile that ends more than `options.max_gap` above the ground keeps its row, with the gap and
    a note in place of the values. The larger the gap, the more of ΔN and G comes from the
    background. Occultations do not resolve a layer thinner than 200 m. The method is in
    docs/methods/occultations.md.

    References
    ----------
    .. [1] Böhm, Möller, Schindelegger, Pain and Weber 2015, the GPT2w grid, for the background.
    """
    options = options or OccultationOptions()
    _check_settings(options, monitor)
    if store is not None:
        update_store(source, store, options.tables, monitor.part(0, 0.7), spread)
        source, monitor, spread = store, monitor.part(0.7, 1), run_here
    tally, parts = Tally(), []
    groups = group_files(files_in(source, tally, monitor))
    for item in spread(partial(_read_rows, options), groups, monitor):
        if isinstance(item, Tally):
            tally.add(item)
        else:
            parts.append(item)
    if not parts:
        tally.close(0, "occultation profiles", source, monitor)
    table = pd.concat(parts, ignore_index=True)
    parts.clear()
    repeated = repeated_events(table, monitor)
    tally.skip("a repeat of another profile", table["source"][repeated])
    order = table.loc[~repeated, ["time", "lon", "lat"]].sort_values(["time", "lon", "lat"]).index
    table = table.loc[order, table.columns.drop(["product", "satellites"])].reset_index(drop=True)
    for reason, faulty in () if keep_all else faults(table, options).items():
        tally.skip(reason, table["source"][faulty])
    _log_profiles(table, options, monitor)
    tally.close(
        len(table) if keep_all else int(table["ns"].count()),
        "occultation profiles",
        source,
        monitor,
    )
    return table


def grounded_profiles(
    options: OccultationOptions, files: Sequence[InputFile], tally: Tally, monitor: Monitor
) -> Iterator[GroundedProfiles]:
    """Read the wanted profiles of some files, and take them to the ground.

    Parameters
    ----------
    options : OccultationOptions
        The extent, the period, the kind of refractivity and the ground.
    files : sequence of InputFile
        The files to read.
    tally : Tally
        Counts what is left out.
    monitor : Monitor
        Receives progress and messages, and can cancel the run.

    Yields
    ------
    GroundedProfiles
        A batch of at least one profile, with the ground under each and the gap to it, in m.
    """
    yield from read_grounded(options, files, tally, monitor, may_read_ahead=False)


def _read_rows(
    options: OccultationOptions, files: Sequence[InputFile], tally: Tally, monitor: Monitor
) -> Iterator[pd.DataFrame]:
    # A DEM may itself be netCDF.
    for profiles in read_grounded(options, files, tally, monitor, options.dem is None):
        yield occultation_rows(profiles, options)


def _check_settings(options: OccultationOptions, monitor: Monitor) -> None:
    """Refuse a bad extent or DEM before any file is read, and warn of too thin a layer."""
    if options.extent:
        normalise_extent(options.extent)
    with open_terrain(options.dem):
        depth = options.derivation.layer_top - options.derivation.layer_base
    if depth < THINNEST_LAYER:
        monitor.warn(
            f"Occultations cannot resolve a layer thinner than {THINNEST_LAYER:g} m. G over "
            f"{depth:g} m is a smoothed or extrapolated value: use radiosondes for thin layers."
        )


def _log_profiles(table: pd.DataFrame, options: OccultationOptions, monitor: Monitor) -> None:
    used = table.loc[table["ns"].notna(), ["n_type", "gap_m", "note"]]
    if len(used):
        kinds = ", ".join(f"{n} {kind}" for kind, n in used["n_type"].value_counts().items())
        monitor.info(f"Refractivity: {kinds}. Median gap: {used['gap_m'].median():.0f} m.")
    if options.background == "climatology" and (used["gap_m"] > 0).any():
        monitor.info(f"The climatology gives the air below each lowest level. {CREDIT}")
    if off_dem := sum(n for note, n in used["note"].value_counts().items() if OFF_DEM in note):
        monitor.warn(f"The DEM has no height for {off_dem} profiles: they use the built-in grid.")
