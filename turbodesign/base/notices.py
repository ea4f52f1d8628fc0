"""Warnings that reach results.json from any depth, without every function passing them up."""

import warnings
from collections.abc import Iterable
from contextvars import ContextVar

from attrs import frozen


class DesignWarning(UserWarning):
    """What `warn` raises outside a run, as when a physics function is called from a notebook."""


@frozen
class Notice:
    """One warning: a stable `code` for programs, and a `message` that says what to do about it.

    `row` names the blade row that it is about, or the worst of several.
    """

    code: str
    message: str
    row: str | None = None

    @property
    def text(self) -> str:
        """The message, led by its row unless it names that itself."""
        return f"{self.row}: {self.message}" if self.row and self.row not in self.message else self.message


_sink: ContextVar[list[Notice] | None] = ContextVar("notices", default=None)


def warn(code: str, message: str, row: str | None = None) -> None:
    """Add a warning to the result that is being computed. `row` is the name of the row that it is about."""
    sink = _sink.get()
    if sink is None:
        warnings.warn(f"{code}: {message}", DesignWarning, stacklevel=2)
    elif (notice := Notice(code, message, row)) not in sink:
        sink.append(notice)


def repeat(notices: Iterable[Notice]) -> None:
    """Pass on warnings that `Collect` held back."""
    for notice in notices:
        warn(notice.code, notice.message, notice.row)


class Collect:
    """`with Collect() as notices:` holds back warnings, so that a solver reports its last pass only."""

    def __enter__(self) -> list[Notice]:
        notices: list[Notice] = []
        self._token = _sink.set(notices)
        return notices

    def __exit__(self, *_: object) -> None:
        _sink.reset(self._token)
