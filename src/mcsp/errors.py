"""Expected failures. Each carries one message that a user can act on."""

import difflib
from collections.abc import Iterable

from mcsp.notes import Note, bounded, joined

_MOST_CHOICES = 30


class McspError(Exception):
    """Base class of every expected failure."""

    def __str__(self) -> str:
        return bounded(super().__str__())


class InputError(McspError):
    """A fault of the input, which is stored as a result, since trying again changes nothing. It may carry notes."""

    status = "invalid"
    code = ""  # the code of its note, where that is not the status

    @property
    def notes(self) -> tuple[Note, ...]:
        return Note(self.code or self.status, bounded(self.args[0])), *self.args[1:]

    def __str__(self) -> str:
        return joined(self.notes)


class SettingError(InputError):
    """A fault of the run's settings, not of one pair: it stops the run, and is never stored as a result."""


class UnrelatedError(InputError):
    status = "unrelated"


class NotApplicableError(InputError):
    status = "not_applicable"


class TooLargeError(InputError):
    status = "too_large"


class LicenceLimitError(TooLargeError):
    code = "small_licence"


class NotValidError(McspError):
    """A result does not hold for its input."""


class LicenceBusyError(McspError):
    """No licence could be had at this moment. Never stored as a result."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a misspelt word, or else lists the choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    if nearest:
        return f"Did you mean '{by_lower[nearest[0]]}'?"
    names = list(by_lower.values())
    if len(names) > _MOST_CHOICES:
        return f"Choose from: {', '.join(names[:_MOST_CHOICES])}, …"
    return f"Choose from: {', '.join(names)}."


class NotCompiledError(KeyboardInterrupt):
    """The run was stopped before a stage's kernels were compiled. Code that can do without the stage catches this."""
