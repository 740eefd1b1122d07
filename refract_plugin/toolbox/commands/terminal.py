"""Messages and a progress bar for a command's user."""

import sys

from ...monitor import Monitor

BAR_WIDTH = 40


class Terminal:
    """Prints messages. Where the error stream is a terminal, a bar stays below them."""

    def __init__(self) -> None:
        self._has_bar, self._bar = sys.stderr.isatty(), ""
        self.monitor = Monitor(progress=self._progress, info=self._info, warn=self._warn)

    def clear_bar(self) -> None:
        """Wipe the bar from its line."""
        if self._bar:
            print(f"\r{' ' * len(self._bar)}\r", end="", file=sys.stderr, flush=True)
        self._bar = ""

    def _progress(self, fraction: float) -> None:
        bar = f"[{'#' * round(BAR_WIDTH * fraction):{BAR_WIDTH}}] {fraction:4.0%}"
        if self._has_bar and bar != self._bar:
            print(f"\r{bar}", end="", file=sys.stderr, flush=True)
            self._bar = bar

    def _info(self, text: str) -> None:
        self.clear_bar()
        print(text, flush=True)

    def _warn(self, text: str) -> None:
        self.clear_bar()
        print(f"Warning: {text}", file=sys.stderr)
