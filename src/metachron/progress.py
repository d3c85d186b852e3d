"""Progress bars that stay out of the way of quick work and of log files."""

import sys
from typing import Any

from tqdm import tqdm


def progress(items: Any, name: str, total: int | None = None) -> Any:
    return tqdm(items, name, total, delay=3, leave=False, mininterval=0.5 if sys.stderr.isatty() else 15)
