"""The account of what a run used and what it left out."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from .errors import RefractError, Unusable
from .monitor import Monitor

NAMES_PER_REASON = 20


class Tally:
    """Counts what was left out by reason, and keeps the first names of each reason."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._names: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._filters: set[str] = set()

    def skip(self, reason: str, names: Iterable[str]) -> None:
        """Record one skip for each file name."""
        for name in names:
            self.counts[reason] += 1
            named = self._names[reason]
            if name in named or len(named) < NAMES_PER_REASON:
                named[name] += 1

    def reject(self, name: str, error: Unusable) -> None:
        """Record a file that could not be used."""
        self.skip(error.reason, [f"{name} ({error.detail})" if error.detail else name])

    def filter(self, reason: str, count: int) -> None:
        """Record what the user asked to leave out, which needs no warning and no names."""
        if count:
            self.counts[reason] += count
            self._filters.add(reason)

    def close(self, used: int, noun: str, source: object, monitor: Monitor) -> None:
        """Log the account, or raise it as the error if nothing was used."""
        lines = {reason: self._line(reason) for reason in self.counts}
        if not used:
            causes = "\n".join(lines.values()) or "It holds no files."
            raise RefractError(f"No usable {noun} in {source}.\n{causes}")
        monitor.info(f"Used {used} {noun}; skipped {sum(self.counts.values())}.")
        for reason, line in lines.items():
            (monitor.info if reason in self._filters else monitor.warn)(line)

    def _line(self, reason: str) -> str:
        named = self._names[reason]
        names = [name if count == 1 else f"{count} in {name}" for name, count in named.items()]
        if names and (rest := self.counts[reason] - sum(named.values())):
            names.append(f"and {rest} more")
        line = f"Skipped {self.counts[reason]}, {reason}"
        return f"{line}: {'; '.join(names)}" if names else f"{line}."
