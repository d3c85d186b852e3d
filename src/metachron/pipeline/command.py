"""One Snakemake command from start to end: its config, its refusals, its lock, and what it leaves and says."""

import json
import os
import platform
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

import filelock
import psutil
import yaml

from metachron.base.seeds import STREAMS
from metachron.errors import InputError
from metachron.files.stored import read_json, write_json, write_text
from metachron.files.text import read_text
from metachron.pipeline import costs, fingerprints, keys, screen, warm
from metachron.pipeline.arguments import Arguments
from metachron.pipeline.config import Config
from metachron.pipeline.loading import load_config, read_config
from metachron.pipeline.plan import Plan, order_file
from metachron.pipeline.preflight import check_target, preflight
from metachron.pipeline.records import Ledger
from metachron.pipeline.summary import summary

FROZEN = "METACHRON_CONFIG"  # names the file of the resolved config, for cluster jobs


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")


def _resolve(workflow: Any, arguments: Arguments) -> Config:
    # Snakemake knows where the last files lie even after --directory, and holds what a profile or a caller has set.
    last = [Path(file) for file in workflow.configfiles]
    files = [*arguments.files[: len(arguments.files) - len(last)], *last]
    entries = Arguments(entries=arguments.entries).layers() or [workflow.config_settings.config]
    return load_config(*map(read_config, [fingerprints.workflow_root() / "config" / "config.yaml", *files]), *entries)


class Command:
    def __init__(self, workflow: Any) -> None:
        self._workflow, self._arguments = workflow, Arguments.split(sys.argv[1:])
        self.reports = bool({"--report", "--reporter"} & set(self._arguments.others))
        with _refusals():
            if workflow.is_main_process:
                config = _resolve(workflow, self._arguments)
                preflight(config, Path("results", config.run))
                os.environ[FROZEN] = order_file(config.model_dump()).name
            elif FROZEN in os.environ:
                config = load_config(json.loads(read_text(fingerprints.SCRATCH / os.environ[FROZEN])))
            else:
                raise InputError(f"This job was started without {FROZEN}. Let the cluster pass on the environment.")
            self.plan = Plan(config, remote=not workflow.is_main_process)
            _ = self.plan.unusual_beat, self.plan.tissue_only  # these may fit the beat, and so may refuse it

    def check(self, targets: Mapping[str, list[str]]) -> None:
        """Refuse what cannot be made, or reported, of the `targets` and their files. Then take over the screen."""
        plan, words = self.plan, self._arguments.others
        if plan.remote:
            return
        wanted = [target for target in targets if target in words] or ["all"]
        with _refusals():
            for target in wanted:
                check_target(plan, target)
            if self.reports:
                for file in (file for target in wanted for file in targets[target]):
                    if not plan.ledger.is_current(Path(file)):
                        raise InputError(
                            f"{file} is missing, or was not made from this config and this version, so the report "
                            "would mislabel it. Run the same command without --report first."
                        )
        for note in keys.notes(plan.given):
            print(f"Note: {note}", file=sys.stderr)
        screen.watch(self._workflow, self._estimate, self._idle)

    def _estimate(self, jobs: int) -> str:
        """Refuses the hopeless."""
        due, local = self.plan.due or {"": costs.Cost()}, self._workflow.local_exec
        cores = self._workflow.cores if local else sum(cost.threads for cost in due.values())
        alone = {job: cost.seconds / min(cost.threads, cores) for job, cost in due.items()}
        longest, largest = max(due, key=lambda job: alone[job]), max(due, key=lambda job: due[job].memory_mb)
        total, memory = sum(cost.seconds for cost in due.values()), due[largest].memory_mb
        wait = max(total / cores, alone[longest])
        if wait > costs.MAX_SECONDS:
            sys.exit(
                f"Error: this run would take about {costs.duration(wait)}, over the limit of "
                f"{costs.duration(costs.MAX_SECONDS)}; {Path(longest).name} alone takes "
                f"{costs.duration(alone[longest])}. {due[longest].remedy}"
            )
        if local and memory * 1e6 > psutil.virtual_memory().total:
            sys.exit(
                f"Error: {Path(largest).name} needs about {memory / 1e3:.0f} GB, more than this machine has. "
                f"{due[largest].remedy}"
            )
        where = f"on {cores} core{'s' if cores > 1 else ''}" if local else "if no job has to queue"
        return f"Estimate: {jobs} jobs, about {costs.duration(wait)} {where}; {memory / 1e3:.1f} GB for the largest."

    def start(self) -> None:
        """Keep a second command out of this run. The system drops the lock with the process, even after a kill."""
        folder = Path(self.plan.folder)
        self._lock = filelock.FileLock(folder / ".lock", blocking=False, thread_local=False, fallback_to_soft=False)
        try:
            self._lock.acquire()
        except filelock.Timeout:
            sys.exit(f"Error: {folder} is being written by another run. Wait for it, or choose another `run` name.")
        except OSError as error:
            if not os.environ.get("METACHRON_NO_LOCK"):
                sys.exit(
                    f"Error: {folder} cannot be locked ({error.strerror}). Run in a folder that can, or set "
                    "METACHRON_NO_LOCK=1 if no other command will write this run."
                )
            print(f"Warning: {folder} is not locked.", file=sys.stderr)
        if self._workflow.local_exec and len(self.plan.due) > 1:
            warm.start()
        if (folder / "provenance.json").exists() and not self.plan.ledger.records:
            print(f"Note: {folder} has no records of what made its results, so they are made again.", file=sys.stderr)

    def finish(self, succeeded: bool) -> None:
        """Write what describes the whole folder. A command that failed before it changed anything leaves that alone."""
        ledger = self.plan.read_ledger()
        if succeeded or ledger.records != self.plan.ledger.records:
            text = self._describe(ledger, succeeded)
            if succeeded:
                screen.say(self._workflow, f"\n{text}")

    def _idle(self) -> None:
        """With nothing to do, the folder's description stands as it was written, if it is still true."""
        folder, ledger = Path(self.plan.folder), self.plan.ledger
        text = summary(self.plan, ledger, True)
        with suppress(InputError):  # a missing or damaged file is written again
            same_config = keys.effective(load_config(read_config(folder / "config.yaml"))) == self.plan.config
            same_files = read_json(folder / "provenance.json").get("outdated") == ledger.outdated(folder)
            if same_config and same_files and read_text(folder / "summary.md") == text:
                return screen.say(self._workflow, f"\n{text}")
        if ledger.records:
            self.start()
            self.finish(True)

    def _describe(self, ledger: Ledger, succeeded: bool) -> str:
        folder, config = Path(self.plan.folder), self.plan.given.model_dump(mode="json")
        provenance = {
            "library": fingerprints.of_library(),
            "python": platform.python_version(),
            "platform": platform.platform(),
            "seed": config["seed"],
            "seed_streams": STREAMS,
            "config": config,
            "outdated": ledger.outdated(folder),
            "versions": dict(sorted((package.name, package.version) for package in distributions())),
        }
        text = summary(self.plan, ledger, succeeded)
        write_text(folder / "config.yaml", yaml.safe_dump(config, sort_keys=False, default_flow_style=None))
        write_json(folder / "provenance.json", provenance)
        write_text(folder / "summary.md", text)
        return text
