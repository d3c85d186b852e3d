"""What a run shows while it works: Metachron's own lines, progress, warnings, errors, and the jobs of other rules.

The default profile chooses this plugin. Snakemake's log file still gets every line, and so does the screen in a dry
run or with --verbose.
"""

import logging
import re
import sys
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase

_PROGRESS_LINES = 10
_PREAMBLE_EVENTS = ("workflow_started", "resources_info", "run_info")
_CHATTER = (
    "Assuming unrestricted",
    "Building DAG",
    "Using shell",
    "Conda environments",
    "Cannot restore",
    "Config file",
    "No account was given, not able",  # the SLURM executor says that again in its next line
)


def _cause_in_log(details: dict) -> str:
    """Of a job that failed on a cluster, and so could not print its error on this screen."""
    logs = [Path(name) for name in details.get("log") or []]
    if "external_jobid" not in (details.get("aux") or {}) or not logs or not logs[0].is_file():
        return ""
    found = re.search(r"^(Error: .*|Traceback (?s:.*))", logs[0].read_text(errors="replace"), re.MULTILINE)
    return f"\n{found[0].strip()}" if found else ""


class LogHandler(LogHandlerBase):
    writes_to_stream, writes_to_file = True, False
    has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        settings = self.common_settings
        self._is_brief = not (settings.verbose or settings.dryrun or settings.printshellcmds or settings.debug_dag)
        self._has_started, self._shown = False, 0

    def emit(self, record: logging.LogRecord) -> None:
        text = self._brief(record) if self._is_brief else self.format(record)
        if text:
            print(text, file=sys.stdout if self.common_settings.stdout else sys.stderr, flush=True)

    def _brief(self, record: logging.LogRecord) -> str:
        details = vars(record)
        event = details.get("event")
        self._has_started = self._has_started or event == "run_info"
        if event == "progress":
            return self._progress(details["done"], details["total"])
        if event in _PREAMBLE_EVENTS or record.getMessage().startswith(_CHATTER):
            return ""
        if event == "job_error":
            return self.format(record) + _cause_in_log(details)
        if event == "job_info":
            is_users = details["output"] and "metachron.pipeline" not in (details.get("shellcmd") or "")
            return self.format(record) if is_users else ""
        is_shown = record.levelno >= logging.WARNING or "metachron" in details or not self._has_started
        return self.format(record) if is_shown else ""

    def _progress(self, done: int, total: int) -> str:
        step = _PROGRESS_LINES * done // total
        if step <= self._shown:
            return ""
        self._shown = step
        return f"{done} of {total} jobs done"
