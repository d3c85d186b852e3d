"""Progress bars that stay out of the way of quick work and of log files."""

import sys
from typing import Any

from tqdm import tqdm


def progress(items: Any, name: str, total: int | None = None) -> Any:
    delay, interval = (3, 0.5) if sys.stderr.isatty() else (120, 120)
    return tqdm(items, name, total, delay=delay, leave=False, mininterval=interval, maxinterval=10 * interval)
