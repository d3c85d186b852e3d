"""What a run shows while it works: an estimate, progress, warnings and errors.

Snakemake's job lines still go to its log file. `--verbose` shows them too, and so does a dry run.
"""

import logging
import sys
from collections.abc import Callable
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.logging import logger

_PROGRESS_LINES = 10
_PREAMBLE_EVENTS = ("workflow_started", "resources_info", "run_info")
_CHATTER = ("Assuming unrestricted", "Building DAG", "Using shell", "Conda environments", "Cannot restore")


def say(workflow: Any, text: str) -> None:
    if "all" not in {str(level) for level in workflow.output_settings.quiet or ()}:
        print(text, file=sys.stderr, flush=True)


class _Screen(logging.Handler):
    def __init__(self, workflow: Any, estimate: Callable[[int], str], idle: Callable[[], None]) -> None:
        super().__init__()
        self._workflow, self._estimate, self._idle = workflow, estimate, idle
        settings = workflow.output_settings
        self._brief = not (settings.verbose or settings.dryrun or settings.printshellcmds)
        self._started, self._shown = False, 0

    def lets_through(self, record: logging.LogRecord) -> bool:
        """The filter on Snakemake's own output to the terminal."""
        if not self._brief:
            return True
        if getattr(record, "event", None) in _PREAMBLE_EVENTS or record.getMessage().startswith(_CHATTER):
            return False
        return record.levelno >= logging.WARNING or not self._started

    def emit(self, record: logging.LogRecord) -> None:
        details = vars(record)
        if details.get("event") == "run_info" and not self._started:
            self._started = True
            say(self._workflow, self._estimate(details["stats"]["total"]))
        elif details.get("event") == "progress" and self._brief:
            step = _PROGRESS_LINES * details["done"] // details["total"]
            if step > self._shown:
                self._shown = step
                say(self._workflow, f"{details['done']} of {details['total']} jobs done")
        elif record.msg == NOTHING_TO_BE_DONE_MSG and not self._workflow.output_settings.dryrun:
            self._idle()


def watch(workflow: Any, estimate: Callable[[int], str], idle: Callable[[], None]) -> None:
    """Show `estimate(jobs)` before the first job, or call `idle` if there is none."""
    screen = _Screen(workflow, estimate, idle)
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(screen.lets_through)
    logger.addHandler(screen)
