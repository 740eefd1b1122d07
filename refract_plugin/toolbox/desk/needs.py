"""What keeps a hop from its verdict, as a sentence and the button that deals with it."""

from typing import NamedTuple

from ...core.network.layout import COUNTED_DB, DOUBT
from .findings import Finding
from .session import Answer
from .state import Feature

NOTEWORTHY_DB = 0.05


class Need(NamedTuple):
    """A sentence, the text of its button, and the name of what that does."""

    text: str
    button: str
    action: str


# From the most pressing.
NEEDS = {
    "filtered": Need(
        "A filter hides a part of the network, so it cannot be edited.",
        "Remove the filter",
        "unfilter",
    ),
    "settings": Need("It cannot be planned with the network's data.", "Choose the data", "data"),
    "packages": Need("Refract cannot plan until that is mended.", "Check the set-up", "setup"),
    "fault": Need("The log has the details, for a report of the fault.", "Show the log", "log"),
    "line": Need("This hop has no line.", "Delete it", "delete"),
    "bent": Need(
        "A bend needs a site, and a hop to it from each side.", "Straighten", "straighten"
    ),
    "loose": Need("An end of this hop is not on its site.", "Tie it again", "tie"),
    "ends": Need("Its ends cannot be right.", "Type coordinates", "sites"),
    "values": Need("One of its numbers cannot be used.", "Mend it", "freq_ghz"),
    "ground": Need("A verdict needs the ground under this hop.", "Download", "download"),
    "void": Need("The DEM has no heights for a part of this hop.", "Choose the data", "data"),
    "climate": Need("A verdict needs ITU's maps of rain and multipath.", "Download", "download"),
    "frequency": Need("A verdict needs the frequency.", "Type it", "freq_ghz"),
    "masts": Need("A verdict needs both antenna heights.", "Type them", "masts"),
    "radio": Need(
        "A verdict needs a radio for this frequency, and two dishes.", "Choose them", "radio"
    ),
    "legs": Need("One hop must end at a passive site, and one start.", "Reverse this", "reverse"),
    "section": Need("The legs at a passive site need one radio.", "Use this one", "share"),
    "band": Need("The frequency from B is in another band, and unused.", "Type it", "freq_b"),
    "canopy": Need(
        "A mast stands on trees or roofs, and not on the ground.", "Type the ground", "ground"
    ),
    "cover": Need("The land cover has not been downloaded.", "Download", "download"),
}
WITHOUT_DOWNLOADS = {
    "ground": Need("A verdict needs a DEM, since downloads are off.", "Choose the data", "data"),
    "climate": Need("A verdict needs dN1 and the rain rate.", "Type them", "climate"),
    "cover": None,
}
NO_HOP = Need("Zoom in, then click twice on the map for a hop.", "Type coordinates…", "type_hop")
FORGET = Need("Or plan without interference for now.", "Forget it", "forget")
OLD_COUNT = Need("No hop can pass by an old interference.", "Check again", "interference")
DOUBTFUL_COUNT = Need("The counted interference allows no pass.", "Check again", "interference")


class Situation(NamedTuple):
    """What bears on a hop's needs besides its answer.

    Attributes
    ----------
    may_download : bool or None
        The user's answer; None if they have not been asked.
    download_error : str
        Why its last download failed.
    finding : Finding or None
        Its interference, if that is current.
    has_old_degradation : bool
        Whether the network counts the interference of another design.
    """

    is_filtered: bool = False
    is_loose: bool = False
    may_download: bool | None = None
    download_error: str = ""
    finding: Finding | None = None
    has_old_degradation: bool = False


def needs_of(hop: Feature, answer: Answer | None, situation: Situation) -> list[Need]:
    """A hop's needs from the most pressing. Interference comes after what a verdict needs."""
    lacks = set(answer.lacks if answer else ())
    lacks |= {"filtered"} if situation.is_filtered else {"loose"} if situation.is_loose else set()
    known = {**NEEDS, **(WITHOUT_DOWNLOADS if situation.may_download is False else {})}
    found = {key: need for key, need in known.items() if key in lacks and need}
    downloads = [key for key, need in found.items() if need.action == "download"]
    if downloads and situation.download_error:
        found[downloads[0]] = Need(situation.download_error, "Try again", "download")
    found = {key: need for key, need in found.items() if key not in downloads[1:]}
    minor = [found.pop(key) for key in ("canopy", "cover") if key in found]
    return [*found.values(), *_of_interference(hop, situation), *minor]


def is_counted(finding: Finding, hop: Feature) -> bool:
    """Whether a hop's verdict goes by what was found, but for a trifle."""
    is_near = abs(finding.db - (hop.get(COUNTED_DB) or 0)) <= NOTEWORTHY_DB
    return is_near and finding.doubt == (hop.get(DOUBT) or "")


def _of_interference(hop: Feature, situation: Situation) -> list[Need]:
    finding, is_old = situation.finding, situation.has_old_degradation
    if finding is None:
        if is_old:
            return [OLD_COUNT, FORGET]
        return [DOUBTFUL_COUNT, FORGET] if hop.get(DOUBT) else []
    needs = [Need(finding.text, "Swap its channels", "swap")] if finding.is_conflict else []
    if finding.doubt and finding.doubt != hop.get(DOUBT):
        what = "the conflict" if finding.is_conflict else f"that {finding.doubt}"
        needs.append(Need(f"The verdict does not count {what}.", "Count it", "degrade"))
    elif is_old or not is_counted(finding, hop):
        counted = hop.get(COUNTED_DB) or 0
        text = f"Interference takes {finding.db:.1f} dB, and the verdict counts {counted:.1f}."
        needs.append(Need(text, "Count it", "degrade"))
        if is_old:
            needs.append(FORGET)
    elif finding.text and not finding.is_conflict:
        needs.append(Need(finding.text, "Show the receivers", "receivers"))
    return needs
