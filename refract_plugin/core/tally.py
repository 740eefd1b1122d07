"""The account of what a run used and what it left out."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ..errors import NothingUsable, Unusable
from ..monitor import Monitor

NAMES_PER_REASON = 5
KINDS_LOGGED = 20


class Tally:
    """Counts what was left out by reason, and keeps the first names of each reason."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._names: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._filters: set[str] = set()
        self._assumed: dict[str, str] = {}
        # For each kind of file and each doubt, its first file and the count of all.
        self._kinds: dict[str, tuple[str, int]] = {}
        self._doubts: dict[str, tuple[str, int]] = {}
        self._details: set[str] = set()

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to log."""
        return not (self.counts or self._assumed or self._kinds or self._doubts)

    def skip(self, reason: str, names: Iterable[str]) -> None:
        """Record one skip for each file name."""
        for name in names:
            self.skip_many(reason, name, 1)

    def skip_many(self, reason: str, name: str, count: int) -> None:
        """Record a number of skips in one file or station."""
        if count:
            self.counts[reason] += count
            named = self._names[reason]
            if name in named or len(named) < NAMES_PER_REASON:
                named[name] += count

    def reject(self, name: str, error: Unusable) -> None:
        """Record a file that could not be used. A detail that files share is given once."""
        is_new = error.detail and error.detail not in self._details
        self._details.add(error.detail)
        self.skip(error.reason, [f"{name} ({error.detail})" if is_new else name])

    def filter(self, reason: str, count: int) -> None:
        """Record what the user asked to leave out, which needs no warning and no names."""
        if count:
            self.counts[reason] += count
            self._filters.add(reason)

    def assume(self, name: str, units: Mapping[str, str]) -> None:
        """Record the units that a file did not state, and that its values suggested."""
        for role, unit in units.items():
            self._assumed.setdefault(f"{role} is taken to be in {unit}", name)

    def record_kind(self, name: str, kind: str) -> None:
        """Record how a file was read. The log has each kind once."""
        _count(self._kinds, kind, name, 1)

    def doubt(self, name: str, doubt: str) -> None:
        """Record a guess about a file that calls for a warning. The log has each once."""
        _count(self._doubts, doubt, name, 1)

    def doubts(self) -> list[str]:
        """The guesses that have been recorded, each with its files."""
        return [f"in {_files(*files)}, {doubt}" for doubt, files in self._doubts.items()]

    def add(self, other: "Tally") -> None:
        """Take over another tally."""
        for reason, count in other.counts.items():
            named = other._names[reason]
            for name, times in named.items():
                self.skip_many(reason, name, times)
            self.counts[reason] += count - sum(named.values())
        self._filters |= other._filters
        self._assumed = other._assumed | self._assumed
        for own, others in ((self._kinds, other._kinds), (self._doubts, other._doubts)):
            for text, (name, count) in others.items():
                _count(own, text, name, count)

    def log(self, monitor: Monitor) -> None:
        """Log a line for each kind of file, each assumption, each doubt and each reason."""
        for kind, files in list(self._kinds.items())[:KINDS_LOGGED]:
            monitor.info(f"Read {_files(*files)} as {kind}.")
        for assumption, name in self._assumed.items():
            monitor.info(
                f"With no unit stated, {assumption}, as in {name}. COLUMNS can change that."
            )
        for doubt, files in self._doubts.items():
            monitor.warn(f"In {_files(*files)}, {doubt}.")
        for reason in self.counts:
            (monitor.info if reason in self._filters else monitor.warn)(self._line(reason))

    def close(self, used: int, noun: str, source: object, monitor: Monitor) -> None:
        """Log the account and then the result, or raise it as the error if nothing was used."""
        if not used:
            causes = "\n".join(map(self._line, self.counts)) or "It holds no files."
            raise NothingUsable(f"No usable {noun} in {source}.\n{causes}")
        self.log(monitor)
        monitor.info(f"Used {used} {noun}; skipped {sum(self.counts.values())}.")

    def _line(self, reason: str) -> str:
        named = self._names[reason]
        names = [name if count == 1 else f"{count} in {name}" for name, count in named.items()]
        if names and (rest := self.counts[reason] - sum(named.values())):
            names.append(f"and {rest} more")
        line = f"Skipped {self.counts[reason]}, {reason}"
        return f"{line}: {'; '.join(names)}" if names else f"{line}."


def list_some(names: Sequence[str], most: int = NAMES_PER_REASON) -> str:
    """List the first names, and count the rest.

    >>> list_some(["a", "b", "c", "d"], 2)
    'a, b and 2 more'
    """
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _count(texts: dict[str, tuple[str, int]], text: str, name: str, count: int) -> None:
    first, before = texts.get(text, (name, 0))
    texts[text] = first, before + count


def _files(first: str, count: int) -> str:
    return first if count == 1 else f"{first} and {count - 1} more"
