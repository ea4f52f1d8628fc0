"""Tables and warnings on a terminal."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from turbodesign.base.notices import Notice


def printable(text: str) -> str:
    """Users' text, without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def print_table(title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """A titled table. With a header, all columns but the first are figures, and align to the right."""
    lines = [[printable(cell) for cell in row] for row in ([header, *rows] if header else rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print(f"\n{printable(title)}")
    for line in lines:
        cells = (
            c.rjust(w) if header and i else c.ljust(w)
            for i, (c, w) in enumerate(zip(line, widths, strict=True))
        )
        print("  " + "  ".join(cells).rstrip())


def print_warnings(notices: Sequence[Notice], title: str = "Warnings") -> None:
    if notices:
        print(f"\n{title}")
    for notice in notices:
        text = printable(f"[{notice.code}] {notice.text}")
        print(wrapped(text, 2))


def wrapped(text: str, indent: int = 0) -> str:
    """In lines for a terminal. Names with hyphens, as of flags and files, stay whole."""
    first, rest = " " * indent, " " * (2 * indent)
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
