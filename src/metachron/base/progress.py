"""Progress bars that stay out of the way of quick work and of log files."""

import sys
from typing import Any

from tqdm import tqdm


class _Lines:
    """Where no terminal redraws a bar, each update becomes a line."""

    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)

    def flush(self) -> None: ...


def progress(items: Any, name: str, total: int | None = None, done: int = 0) -> Any:
    if sys.stderr.isatty():
        return tqdm(items, name, total, initial=done, delay=3, leave=False, mininterval=0.5)
    rarely = {"delay": 60, "mininterval": 120, "miniters": 1, "bar_format": "{desc}: {n} of {total}, {remaining} left"}
    return tqdm(items, name, total, initial=done, leave=False, file=_Lines(), **rarely)
