"""How many files, bytes and profiles a download of occultations is expected to bring."""

from collections import defaultdict
from dataclasses import dataclass

from ..monitor import Monitor
from ..options.missions import Mission
from . import aws, cdaac
from .fetching import Account, Wanted, describe_download, even_sample, mean_size
from .mission_days import MissionDay
from .occultation_days import DayFetcher, Plan

SAMPLED_DAYS = 7  # of each mission, whose indexes are read beforehand
MUCH = 5e9  # bytes, which someone who asks for a region does not expect


# Each with the number of days that it stands for.
WeightedPlans = list[tuple[Plan, float]]


@dataclass
class Estimate:
    """Sums over the missions. The indexes' bytes are no part of `size`."""

    present: int = 0
    files: float = 0
    archives: float = 0  # among the files
    size: float = 0  # bytes
    profiles: float = 0
    index_size: float = 0


def log_estimate(days: DayFetcher, wanted: list[MissionDay], monitor: Monitor) -> Account:
    """Log what is about to be fetched. Return the count of files held and the expected bytes."""
    by_mission: defaultdict[Mission, list[MissionDay]] = defaultdict(list)
    for each in wanted:
        by_mission[each.mission].append(each)
    total = Estimate()
    for mission, own in by_mission.items():
        _add_mission(total, days, mission, _weighted_plans(days, own, monitor))
    is_known = total.size > 0 or not total.files
    account = Account(total.present, round(total.size) if is_known else None)
    place = " in the extent" if days.request.extent else ""
    count = f", with about {total.profiles:,.0f} profiles{place}" if is_known else ""
    indexes = f" The indexes add {total.index_size / 1e6:,.1f} MB." if total.index_size else ""
    monitor.info(f"{describe_download(account, round(total.files))}{count}.{indexes}")
    if days.request.extent and total.size > MUCH and total.archives:
        monitor.warn(
            f"About {total.archives:,.0f} of the files are CDAAC's whole days, which makes "
            f"{total.size / 1e9:,.0f} GB. Fewer missions or other dates need less, and with a "
            "STORE none of them is kept."
        )
    return account


def _weighted_plans(days: DayFetcher, wanted: list[MissionDay], monitor: Monitor) -> WeightedPlans:
    """The plans that need no index, and a sample of the others, with the days each stands for."""
    ready = {each: days.plan_without_asking(each) for each in monitor.watching(wanted)}
    unknown = [each for each, plan in ready.items() if plan is None]
    sampled = [days.plan(each) for each in even_sample(unknown, SAMPLED_DAYS)]
    return [
        *((plan, 1.0) for plan in ready.values() if plan is not None),
        *((plan, len(unknown) / len(sampled)) for plan in sampled if isinstance(plan, Plan)),
    ]


def _add_mission(total: Estimate, days: DayFetcher, mission: Mission, plans: WeightedPlans) -> None:
    profiles = {file: weight for plan, weight in plans for file in plan.profiles}
    archives = {choices[0]: weight for plan, weight in plans for choices in plan.archives}
    total.present += sum(file.is_held for file in (*profiles, *archives))
    total.index_size += sum(plan.index_size * weight for plan, weight in plans)
    if needed := _not_held(profiles):
        count = sum(needed.values())
        total.files += count
        total.profiles += count
        total.size += count * (mean_size(days.aws, list(needed)) or aws.USUAL_SIZE)
    if needed := _not_held(archives):
        # The stream's own product comes last, in case it lacks the one that was asked for.
        others = [each[-1] for plan, _ in plans for each in plan.archives if len(each) > 1]
        mean = mean_size(days.cdaac, list(needed)) or mean_size(days.cdaac, others) or 0
        count = sum(needed.values())
        total.files += count
        total.archives += count
        total.size += count * mean
        worldwide = count * mean / cdaac.BYTES_A_PROFILE[days.request.product]
        total.profiles += worldwide * cdaac.share_in_extent(days.request.extent, mission)


def _not_held(weights: dict[Wanted, float]) -> dict[Wanted, float]:
    return {file: weight for file, weight in weights.items() if not file.is_held}
