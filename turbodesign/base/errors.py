"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class TurbodesignError(Exception):
    """Bad input or an impossible design. The message gives the cause and the remedy.

    `key` is the dotted path of the setting to change, such as `meanline.reaction`. The host turns it
    into `place`, the file and line. Where the file lacks that key, it sets `written_key` to the nearest one
    that the file has, and the error is told under that.
    """

    def __init__(self, message: str, key: str = "", place: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.place = place
        self.written_key: str | None = None

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.place, self.without_place()]))

    def without_place(self) -> str:
        """The key and the message."""
        if self.written_key is None:
            return ": ".join(filter(None, [self.key, self.message]))
        stop = "" if self.message.endswith((".", "?")) else "."
        advice = f"{self.message}{stop} To replace the default, add `{self.key}`."
        return ": ".join(filter(None, [self.written_key, advice]))


class InputError(TurbodesignError):
    """The input cannot be used as it is written."""


class DesignError(TurbodesignError):
    """The input is well formed, but no such machine or flow exists."""


class FluidError(DesignError):
    """The fluid has no state with the properties asked for."""


class PluginError(TurbodesignError):
    """A user's plugin failed to load, or failed in use."""


class Mistakes(InputError):
    """Every mistake found in one input, a line each."""

    def __init__(self, errors: list[TurbodesignError]) -> None:
        super().__init__("\n".join(map(str, errors)))
        self.args = (errors,)  # what pickle passes back to __init__
        self.errors = errors


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str:
    """A "did you mean ...?" if one of the choices is close to the word, and otherwise nothing."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word[:80].lower(), by_lower, n=1, cutoff=cutoff)
    return f"did you mean '{by_lower[close[0]]}'?" if close else ""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest valid one, or else all of them."""
    names = list(choices)
    if not names:
        return "there is nothing to choose here, so remove it"
    return nearest(word, names) or "choose from " + ", ".join(names)


def first_sentence(message: str) -> str:
    """A message's cause, without its full stop and the remedies that follow."""
    return message.partition(". ")[0].rstrip(".")
