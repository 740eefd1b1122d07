"""Fetching one mission's day: a region's profiles from AWS, or else CDAAC's archive."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from ..errors import Cancelled, RefractError, Unusable
from ..monitor import Monitor
from ..options.downloads import NetworkOptions, OccultationRequest
from . import aws, cdaac
from .fetching import LATE_DAYS, Account, Wanted, fetch_each, make_verifier, write_note
from .http import MISSING, Client
from .mission_days import MissionDay

NETCDF = (b"CDF", b"\x89HDF")


class Plan(NamedTuple):
    """Where a day comes from: single `profiles`, or for each satellite a choice of `archives`."""

    profiles: list[Wanted]
    archives: list[list[Wanted]]
    index_size: int = 0  # bytes


class FetchedDay(NamedTuple):
    """The files that a day gave, old or new, and whether asking again could give no more."""

    profiles: list[Path]
    archives: list[Path]
    is_complete: bool


class DayFetcher:
    """Plans and fetches the missions' days of one request.

    Parameters
    ----------
    folder : Path
        The archive, with a folder for each year.
    incoming : Path, optional
        Where new files go instead, if they are not to be kept.
    is_stored : callable, optional
        Whether a profile's file, by name, is in a store and so not wanted again.
    """

    def __init__(
        self,
        request: OccultationRequest,
        network: NetworkOptions,
        monitor: Monitor,
        folder: Path,
        incoming: Path | None = None,
        is_stored: Callable[[str], bool] | None = None,
    ) -> None:
        self.request, self.account = request, Account()
        self.aws = Client(
            replace(network, pause=network.pause * aws.PAUSE_SHARE), monitor, aws.ABSENT
        )
        self.cdaac = Client(network, monitor)
        self.lacking_on_aws: list[MissionDay] = []
        self._folder, self._incoming, self._is_stored = folder, incoming, is_stored
        self._verify = make_verifier(lambda head: head.startswith(NETCDF), monitor)
        self._plans: dict[MissionDay, Plan | Unusable] = {}

    def name_of(self, wanted: MissionDay) -> str:
        """A key for a mission's day, which differs between extents, products and streams."""
        streams = [(each.folder, each.name) for each in wanted.mission.streams]
        chosen = f"{self.request.extent} {self.request.product} {streams}"
        digest = hashlib.blake2b(chosen.encode(), digest_size=6).hexdigest()
        return f"{wanted.mission.name}_{wanted.day}_{digest}"

    def plan_without_asking(self, wanted: MissionDay) -> Plan | None:
        """A day's plan, if it needs no index."""
        archives = self._archives(wanted)
        if not self.request.uses_aws or (archives and all(each[0].is_held for each in archives)):
            return Plan([], archives)
        if (note := self._note_path(wanted)).exists():
            keys = filter(aws.KEY.fullmatch, note.read_text().split())
            return Plan(self._profiles(wanted, list(keys)), [])
        return None

    def plan(self, wanted: MissionDay) -> Plan | Unusable:
        """Where a day comes from, or why its index could not be had. That is asked only once."""
        if wanted not in self._plans:
            self._plans[wanted] = self.plan_without_asking(wanted) or self._plan_from_index(wanted)
        return self._plans[wanted]

    def fetch(self, wanted: MissionDay, monitor: Monitor) -> FetchedDay:
        """Fetch what is lacking of a day, and enter each file in the account."""
        plan, failed = self.plan(wanted), self.account.outcome().failed
        del self._plans[wanted]
        if isinstance(plan, Unusable):
            url = aws.index_url(wanted, self.request)
            self.account.record(Wanted(url, Path(url.rpartition("/")[2])), plan)
            return FetchedDay([], [], False)
        if not self._fetch_profiles(plan.profiles, monitor):
            plan = self._plan_in_place_of_aws(wanted, plan.profiles[0])
        chosen = [self._fetch_first(choices, monitor) for choices in plan.archives]
        is_late = (date.today() - wanted.day).days >= LATE_DAYS
        is_complete = self.account.outcome().failed == failed and (is_late or bool(plan.archives))
        if is_complete and plan.index_size and not self._is_stored:
            self._write_note(wanted, plan.profiles)
        profiles = [file.path for file in plan.profiles if file.is_held]
        return FetchedDay(profiles, [file.path for file in chosen if file.is_held], is_complete)

    def _plan_from_index(self, wanted: MissionDay) -> Plan | Unusable:
        try:
            listing = self.aws.read(
                aws.index_url(wanted, self.request),
                lambda index: aws.listing_in(index, wanted, self.request),
            )
        except Unusable as error:
            if error.reason not in (MISSING, aws.NO_INDEX):
                return error
            listing = None
        except Cancelled:
            raise
        except RefractError as error:
            raise RefractError(f"{error}. With SOURCE cdaac, AWS is not asked.") from error
        if listing is not None:
            return Plan(self._profiles(wanted, listing.keys), [], listing.index_size)
        if not wanted.mission.streams and not self.request.missions:
            return Plan([], [])  # a small mission that was only tried on the chance
        archives = self._archives(wanted)
        self.lacking_on_aws += [wanted] if archives else []
        return Plan([], archives) if archives else Unusable(MISSING)

    def _plan_in_place_of_aws(self, wanted: MissionDay, missing: Wanted) -> Plan:
        if archives := self._archives(wanted):
            self.lacking_on_aws.append(wanted)
        else:
            self.account.record(missing, Unusable(MISSING))
        return Plan([], archives)

    def _fetch_profiles(self, files: list[Wanted], monitor: Monitor) -> bool:
        """False, with nothing entered, if AWS has none of the files that its index lists."""
        needed = [file for file in files if not file.is_held]
        at_once = self.aws.options.connections
        results = dict(fetch_each(self.aws, needed, self._verify, monitor, at_once))
        if files and all(_is_missing(results.get(file)) for file in files):
            return False
        for file in files:
            self.account.record(file, results.get(file, False))
        return True

    def _fetch_first(self, choices: list[Wanted], monitor: Monitor) -> Wanted:
        """Fetch the first archive that the server has. They are large, so one goes at a time."""
        if choices[0].is_held:
            self.account.record(choices[0], False)
            return choices[0]
        for choice in choices:
            ((_, result),) = fetch_each(self.cdaac, [choice], self._verify, monitor)
            if not _is_missing(result):
                self.account.record(choice, result)
                return choice
        self.account.record(choices[0], Unusable(MISSING))
        return choices[0]

    def _archives(self, wanted: MissionDay) -> list[list[Wanted]]:
        """CDAAC's choices for each satellite, with one that is held first."""
        if self.request.source == "aws":
            return []
        return [
            sorted(map(self._redirect_to_incoming, choices), key=lambda file: not file.is_held)
            for choices in cdaac.archives_of(wanted, self.request, self._folder)
        ]

    def _profiles(self, wanted: MissionDay, keys: list[str]) -> list[Wanted]:
        place = self._folder / f"{wanted.day:%Y}" / f"{wanted.day:%j}"
        files = (Wanted(aws.file_url(key, self.request), place / Path(key).name) for key in keys)
        is_stored = self._is_stored or (lambda name: False)
        return [self._redirect_to_incoming(file) for file in files if not is_stored(file.path.name)]

    def _redirect_to_incoming(self, file: Wanted) -> Wanted:
        if self._incoming is None or file.is_held:
            return file
        return file._replace(path=self._incoming / file.path.name)

    def _note_path(self, wanted: MissionDay) -> Path:
        """The hidden list of a finished day's files, which spares later runs its index."""
        return self._folder / ".aws" / f"{wanted.day:%Y}" / f"{self.name_of(wanted)}.txt"

    def _write_note(self, wanted: MissionDay, profiles: list[Wanted]) -> None:
        keys = (each.url.removeprefix(aws.file_url("", self.request)) for each in profiles)
        write_note(self._note_path(wanted), "\n".join(keys))


def _is_missing(result: object) -> bool:
    return isinstance(result, Unusable) and result.reason == MISSING
