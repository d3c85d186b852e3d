"""How a file was read. Every reader gives one with its data, so that no guess is made in silence."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

_LISTED = 12


def listed(names: Iterable[object]) -> str:
    """Users' names in quotes, and not too many."""
    quoted = [repr(str(name)[:60]) for name in names]
    more = f" and {len(quoted) - _LISTED} more" if len(quoted) > _LISTED else ""
    return ", ".join(quoted[:_LISTED]) + more


@dataclass
class Account:
    """What was `taken` for what, and in which unit; the names left `unread`; and the `defaults` that stood in.

    A reader fills it in as it goes. As text, it is a line for each of the three.
    """

    path: Path
    taken: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        """Of what might change the answer."""
        warnings.warn(f"{self.path}: {text}", stacklevel=3)

    def lines(self) -> list[str]:
        lines = [f"{self.path.name} was read as: {'; '.join(self.taken)}."]
        if self.unread:
            lines.append(f"Left unread: {listed(dict.fromkeys(self.unread))}.")
        if self.defaults:
            lines.append(f"Not in the file, so assumed: {'; '.join(self.defaults)}.")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())
