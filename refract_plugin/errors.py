"""The errors and warnings that Refract raises on purpose."""


class RefractWarning(UserWarning):
    """A result rests on a guess, a fallback or weak evidence, or some input was left out."""


class RefractError(Exception):
    """A run cannot go on. The message is written for the user."""


class Cancelled(RefractError):
    """The user stopped the run."""


class NothingUsable(RefractError):
    """An input gave no data. The message counts what was skipped."""


class Ambiguous(RefractError):
    """A file can be read in more than one way, and a parameter has to say which."""

    def __init__(self, source: str, cause: str, parameter: str) -> None:
        super().__init__(source, cause, parameter)

    def __str__(self) -> str:
        return "In {}, {}. Set {}.".format(*self.args)


class Unusable(Exception):
    """One file or record is skipped, and the run goes on.

    The log groups skips by `reason`, so what is particular to this one goes in `detail`.
    """

    def __init__(self, reason: str, detail: str = "") -> None:
        super().__init__(f"{reason} ({detail})" if detail else reason)
        self.reason = reason
        self.detail = detail


class Spoilt(Unusable):
    """A server's reply is no good, but the next one to the same request may be."""
