"""One Snakemake command from start to end: which jobs are out of date, its refusals, its lock, and what it says."""

import json
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock
from snakemake.logging import logger

from metachron.errors import InputError
from metachron.files.text import read_text
from metachron.pipeline import description, internals
from metachron.pipeline.arguments import Arguments
from metachron.pipeline.config import Config
from metachron.pipeline.configuring import WorkflowSource, refusals
from metachron.pipeline.costs import Cost, estimate
from metachron.pipeline.loading import load_config
from metachron.pipeline.places import SCRATCH
from metachron.pipeline.plan import Plan, Settings
from metachron.pipeline.preflight import check_jobs, check_target, preflight
from metachron.pipeline.records import JobSpec, write_by_content
from metachron.pipeline.summary import summary

FROZEN = "METACHRON_CONFIG"  # names the files of the resolved configs, for cluster jobs


def python(wildcards: Any, input: Any) -> str:
    """The interpreter of the jobs. It takes `input` so that Snakemake does not rerun them when only this changes."""
    return sys.executable


def _say(text: str) -> None:
    logger.info(text, extra={"metachron": True})


@dataclass(frozen=True)
class Target:
    """A target's name, and the files that are its own, from the run's folder."""

    plan: Plan
    name: str
    files: list[str]

    def includes(self, job: JobSpec) -> bool:
        """Whether forcing the target forces the job: one of its stage, or one that makes a file of its own."""
        outputs = [name for names in job.from_folder(job.outputs).values() for name in names]
        is_own = job.stage.startswith(f"{self.name}/") or any(name in self.files for name in outputs)
        return is_own and job.folder not in self.plan.scan and job.folder not in self.plan.conditions


def _frozen_config(source: WorkflowSource, config: Mapping[str, Any], number: int) -> Config:
    """A cluster job reads the Snakefile again, but must get the config as it was when the command was given.

    A workflow may use us as a module several times, and `number` counts those uses.
    """
    names = os.environ.get(FROZEN, "").split()
    if source.workflow.is_main_process:
        resolved = source.resolve(config)
        os.environ[FROZEN] = " ".join([*names[:number], write_by_content(resolved.model_dump()).name])
        return resolved
    if number >= len(names):
        raise InputError(f"This job was started without {FROZEN}. Let the cluster pass on the environment.")
    return load_config(json.loads(read_text(SCRATCH / names[number])))


class Command:
    def __init__(self, source: WorkflowSource, config: Config, folder: str) -> None:
        self._workflow, self._notes = source.workflow, list(source.notes)
        self._arguments = Arguments.of_this_command()
        self.reports = self._arguments.has("--report", "--reporter")
        self._jobs: dict[Any, JobSpec] = {}  # ours in the graph, each after those that it needs
        self._changes: dict[Any, str] = {}  # of those that are out of date
        self._lock: filelock.BaseFileLock | None = None
        if self._workflow.is_main_process:
            preflight(config, Path(folder))
            internals.watch_planning(self._workflow, self._check_targets, self._consult_records, self._start)
        self.plan = Plan(config, folder, source.root / "scripts")
        self._notes += self.plan.notes() + self.plan.scales.doubts()
        # These may fit or edit a beat, and so may refuse it.
        _ = self.plan.unusual_beat, self.plan.tissue_only, self.plan.scans_tissue, self.plan.compares_tissue

    @classmethod
    def of(cls, source: WorkflowSource, config: Mapping[str, Any]) -> "Command":
        """Snakemake reads a module again for each `use rule`, and all of those readings share one command."""
        earlier: list[Command] = vars(source.workflow).setdefault("metachron_commands", [])
        with refusals():
            resolved = _frozen_config(source, config, len(earlier))
            folder = internals.take_over_prefix(source.workflow, f"results/{resolved.run}")
            command = next((one for one in earlier if one.plan.folder == folder), None) or cls(source, resolved, folder)
            if command.plan.given != resolved:
                raise InputError(f"Two modules with different configs would write {folder}. Give each its own `run`.")
        earlier.append(command)
        return command

    def _ours(self, rule: Any, name: str) -> Any:
        """A rule's parameter `settings` or `target`, if the rule belongs to this command."""
        value = rule.params.get(name)
        return value if isinstance(value, Settings | Target) and value.plan is self.plan else None

    def keep_outputs_of_failed_jobs(self) -> None:
        for rule in self._workflow.rules:
            if self._ours(rule, "settings"):
                internals.keep_outputs_on_failure(rule)

    def _cost(self, wildcards: Any, rulename: str) -> Cost:
        return self._workflow.get_rule(rulename).params.settings.cost(wildcards)

    def threads(self, wildcards: Any, rulename: str) -> int:
        return self._cost(wildcards, rulename).threads

    def memory_mb(self, wildcards: Any, rulename: str) -> int:
        return self._cost(wildcards, rulename).memory_mb

    def minutes(self, wildcards: Any, rulename: str) -> int:
        return self._cost(wildcards, rulename).minutes_to_request

    def _targets(self, rules: Any) -> Iterator[Target]:
        return (target for rule in rules if (target := self._ours(rule, "target")))

    def _check_targets(self, dag: Any) -> None:
        with refusals():
            for target in self._targets(dag.targetrules):
                check_target(self.plan, target.name)

    def _consult_records(self, dag: Any) -> None:
        """Force the jobs that are out of date. Of the others, overlook the times, which a copy shuffles."""
        ledger, forced = self.plan.ledger, list(self._targets(dag.forcerules))
        in_order = [job for level in dag.toposorted() for job in level if self._ours(job.rule, "settings")]
        new = [job for job in in_order if job not in self._jobs]
        for job in new:
            spec = self._jobs[job] = job.rule.params.settings.spec(job.wildcards, job.input, job.output)
            change = ledger.change_in(spec)
            if change is None and not ledger.is_up_to_date(spec.record_path):
                change = "an earlier job is out of date"
            # In an empty folder Snakemake finds the missing files by itself, and says so.
            if change and (ledger.records or any(Path(file).exists() for file in job.output)):
                self._changes[job] = change
            if job in self._changes or any(target.includes(spec) for target in forced):
                internals.force(dag, job)
        internals.overlook_times(self._workflow, [job for job in new if job not in self._changes])

    def _start(self, dag: Any) -> None:
        """All is planned, and nothing has run."""
        jobs = {job: self._jobs[job] for job in dag.jobs if job in self._jobs}
        due = {job: spec for job, spec in jobs.items() if dag.needrun(job)}
        with refusals():
            if not internals.is_executing(self._workflow):
                self._start_other_command(list(jobs.values()), list(due.values()))
                return
            for note in self._notes:
                _say(f"Note: {note}")
            if due and not self._workflow.touch:
                self._announce(due)
            if self._workflow.dryrun:
                return
            if len(dag) == 0 and jobs:
                self._idle()
            elif due:
                self._take_lock()
            internals.after_the_run(self._workflow, self._finish)

    def _start_other_command(self, jobs: list[JobSpec], due: list[JobSpec]) -> None:
        if self.reports and due:
            raise InputError(
                f"The results of {due[0].name} are missing, or were not made from this config and this version, so "
                "the report would mislabel them. Run the same command without --report first."
            )
        if jobs and self._arguments.has("--delete-all-output") and not self._workflow.output_settings.dryrun:
            for name in description.FILES:
                Path(self.plan.folder, name).unlink(missing_ok=True)

    def _announce(self, due: dict[Any, JobSpec]) -> None:
        """Refuse what is impossible or hopeless, and otherwise say what will be done."""
        check_jobs(self.plan, list(due.values()))
        costs = [(spec.name, self._cost(job.wildcards, job.rule.name)) for job, spec in due.items()]
        targets = self._targets(job.rule for job in self._workflow.dag.needrun_jobs())
        costs += [(target.name, Cost(seconds=0)) for target in targets]  # Snakemake counts these as jobs
        _say(estimate(costs, self._workflow.cores if self._workflow.local_exec else None))
        if Path(self.plan.folder, "provenance.json").exists() and not self.plan.ledger.records:
            _say(f"Note: {self.plan.folder} has no records of what made its results, so they are made again.")
        elif self._workflow.dryrun:
            changes = {(spec.stage, spec.name): self._changes[job] for job, spec in due.items() if job in self._changes}
            for change in dict.fromkeys(changes.values()):
                _say(f"Due because {change}: {', '.join(key[1] for key in changes if changes[key] == change)}.")

    def _take_lock(self) -> None:
        """Keep a second command out of this run. The system drops the lock with the process, even after a kill."""
        if self._lock is not None:
            return
        folder = Path(self.plan.folder)
        self._lock = filelock.FileLock(folder / ".lock", blocking=False, thread_local=False, fallback_to_soft=False)
        try:
            self._lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"{folder} is being written by another run. Wait for it, or choose another `run` name."
            ) from None
        except OSError as error:
            if not os.environ.get("METACHRON_NO_LOCK"):
                raise InputError(
                    f"{folder} cannot be locked ({error.strerror}). Run in a folder that can, or set "
                    "METACHRON_NO_LOCK=1 if no other command will write this run."
                ) from None
            logger.warning(f"Warning: {folder} is not locked.")

    def _idle(self) -> None:
        """With nothing to do, the folder's description stands as it was written, if it is still true."""
        text = summary(self.plan, self.plan.ledger, True)
        if description.is_described(self.plan, self.plan.ledger, text):
            _say(f"\n{text}")
        else:
            self._finish(True)

    def _finish(self, succeeded: bool) -> None:
        """Write what describes the whole folder. A command that failed before it changed anything leaves that alone."""
        if not self._jobs:
            return
        if self._workflow.touch:
            for job in filter(self._workflow.dag.finished, self._jobs):
                self.plan.ledger.mark_as_up_to_date(self._jobs[job])
        ledger = self.plan.read_ledger()
        if ledger.records and (succeeded or ledger.records != self.plan.ledger.records):
            with refusals():
                self._take_lock()
            text = summary(self.plan, ledger, succeeded)
            description.describe(self.plan, ledger, text)
            if succeeded:
                _say(f"\n{text}")
        if not succeeded:
            _say("The finished jobs are kept. Mend any error above, and give the same command again to go on.")
        if self._lock is not None:
            self._lock.release()
