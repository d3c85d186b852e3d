"""What the rules need to know about one run, so that they hold no logic. The wildcard `run` is a results folder."""

import json
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, expand, is_flagged

from metachron.files.stored import write_text
from metachron.pipeline import build, costs, fingerprints, keys, scans
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, subset
from metachron.pipeline.records import Ledger, record_path

ORDERS = Path(".snakemake", "metachron")


def named_files(wildcards: Any, input: Any, output: Any) -> list[str]:
    """A job's inputs and outputs as the NAME=PATH arguments of its script."""

    def named(files: Any) -> list[str]:
        return [
            f"{name}={path}" for name, paths in files.items() for path in ([paths] if isinstance(paths, str) else paths)
        ]

    return ["--inputs", *named(input), "--outputs", *named(output)]


def order_file(content: dict[str, Any]) -> Path:
    """A file named after its content, which therefore never changes while a job waits."""
    text = json.dumps(content, sort_keys=True)
    path = ORDERS / f"{fingerprints.digest(text.encode())}.json"
    if not path.exists():
        write_text(path, text)
    return path


class Plan:
    """`given` is the user's config, and `config` the same without the keys that have no effect.

    A `remote` plan is the one that a cluster job makes when it reads the Snakefile again. It decides nothing.
    """

    def __init__(self, given: Config, remote: bool = False) -> None:
        self.given, self.config, self.remote = given, keys.effective(given), remote
        self.folder = f"results/{given.run}"
        self.hydrodynamic = given.coupling.model == "hydrodynamic"
        self.many_body = given.coupling.model == "many-body"
        self.solves_stokes = self.hydrodynamic and not given.friction.tables
        self.periodic = given.lattice.boundary == "periodic"
        points = scans.scan_points(given).items()
        self.scan = {f"{self.folder}/scan/{given.scan.key}/{value:.12g}": keys.effective(at) for value, at in points}
        self._configs = {self.folder: self.config} | self.scan
        self._costs: dict[str, costs.Cost] = {}
        self.due: dict[str, costs.Cost] = {}  # the jobs met so far whose results are missing or out of date

    @cached_property
    def pumps(self) -> bool:
        if self.config.friction.tables:
            from metachron.pipeline.inputs import ready_table

            with warnings.catch_warnings(action="ignore"):  # its job will give them
                return ready_table(self.config).own_flux is not None
        return self.hydrodynamic or self.many_body

    @cached_property
    def _beat(self) -> Any:
        from metachron.beat.series import load_beat
        from metachron.pipeline.inputs import fitted_beat

        stored = Path(self.folder, "beat", "beat.json")
        with warnings.catch_warnings(action="ignore"):  # its job will give them
            return load_beat(stored) if self.ledger.is_current(stored) else fitted_beat(self.config).beat

    def _is_tissue(self, config: Config) -> bool:
        from metachron.mesh.contact import can_touch

        if config.tissue.path or config.tissue.jitter_um or config.tissue.jitter_deg:
            return True
        beat = replace(self._beat, length_um=config.beat.length_um)
        return can_touch(beat, build.tube_mesh(config), build.bravais(config))

    @cached_property
    def tissue_only(self) -> bool:
        """Whether the cilia stand irregularly or can touch, so that the carpet has no exact waves."""
        return self.many_body and self._is_tissue(self.config)

    @cached_property
    def scans_tissue(self) -> bool:
        """Whether a scan gathers the measures of a tissue, rather than the dominant wave."""
        by_key = self.config.scan.key.startswith("tissue.")
        return self.many_body and (by_key or self.tissue_only or any(map(self._is_tissue, self.scan.values())))

    def for_each_start(self, pattern: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: expand(
            pattern, run=wildcards.run, start=range(self._configs[wildcards.run].tissue.starts)
        )

    def for_each_check(self, pattern: str, *checks: str) -> Callable[[Any], list[str]]:
        """The files of those of the `checks` that the run makes."""

        def for_job(wildcards: Any) -> list[str]:
            made = build.tissue_checks(self._configs[wildcards.run])
            return [pattern.format(run=wildcards.run, check=check) for check in checks if check in made]

        return for_job

    def read_ledger(self) -> Ledger:
        known = set(all_keys())
        return Ledger(
            self._configs, lambda folder, names: subset(self._configs[folder], filter(known.__contains__, names))
        )

    @cached_property
    def ledger(self) -> Ledger:
        """The records as they were before this run."""
        ledger = self.read_ledger()
        if not self.remote:
            ledger.order_times()
        return ledger

    def settings(self, stage: str, *names: str) -> Callable[[Any], Any]:
        """The input that tells a job its script, scripts/<stage>.py, and the config keys that it may read.

        Unless the record beside the job's results shows that they are current, the file is newer than they are.
        """

        def for_job(wildcards: Any) -> Any:
            folder, script = wildcards.run, stage.split("/")[1]
            config = self._configs[folder]
            which = "_".join(value for name, value in wildcards.items() if name != "run")
            job = f"{script}_{which}" if which else script
            wanted = sorted(set(names))
            order = {"stage": stage, "item": which, "job": job, "folder": folder, "keys": wanted}
            path = order_file(order | {"settings": subset(config, wanted)})
            cost = self._costs[str(path)] = costs.cost(config, script, which)
            record = record_path(folder, job)
            if self.remote or (self.ledger.holds(record) and self.ledger.records[record].keys == wanted):
                return ancient(str(path))
            path.touch()
            self.due[f"{folder}/{job}"] = cost
            return str(path)

        return for_job

    def settings_after(self, check: str, stage: str, *names: str) -> dict[str, Callable[[Any], Any]]:
        """`settings` for a job that waits for the file `check`, but is not repeated when only that is.

        The file is not always ancient, since Snakemake then overlooks a job's own reasons to run.
        """
        settings = self.settings(stage, *names)

        def after(wildcards: Any) -> Any:
            file = check.format(run=wildcards.run)
            return ancient(file) if is_flagged(settings(wildcards), "ancient") else file

        return {"settings": settings, "after": after}

    def figure_inputs(self, figures: dict[str, tuple[dict[str, Any], list[str]]]) -> Callable[[Any], dict[str, Any]]:
        """From a table of each figure's named files and config keys."""

        def for_job(wildcards: Any) -> dict[str, Any]:
            files, names = figures[wildcards.figure]
            inputs = {name: expand(paths, run=wildcards.run) for name, paths in files.items()}
            return inputs | {"settings": self.settings("figures/draw", *names)(wildcards)}

        return for_job

    def threads(self, wildcards: Any, input: Any) -> int:
        return self._costs[input.settings].threads

    def memory_mb(self, wildcards: Any, input: Any) -> int:
        return self._costs[input.settings].memory_mb

    def minutes(self, wildcards: Any, input: Any) -> int:
        return self._costs[input.settings].minutes_to_request

    def owner(self, folder: str, stage: str) -> str:
        """The folder that holds a stage's files: the main run's, if they would be the same there."""
        return self.folder if scans.shares(self._configs[folder], self.config, stage) else folder

    def shared(self, stage: str, *patterns: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [pattern.format(run=self.owner(wildcards.run, stage)) for pattern in patterns]

    def chunks(self, sweep: str, pattern: str) -> Callable[[Any], list[str]]:
        def for_job(wildcards: Any) -> list[str]:
            count = len(build.chunks(self._configs[wildcards.run], sweep))
            return [pattern.format(**dict(wildcards.items()), chunk=n) for n in range(count)]

        return for_job
