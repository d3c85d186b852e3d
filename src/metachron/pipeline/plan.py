"""What the rules need to know about one run, so that they hold no logic. The wildcard `run` is a results folder."""

import json
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, expand, is_flagged

from metachron.beat.series import Beat, load_beat
from metachron.files.stored import write_text
from metachron.pipeline import build, costs, fingerprints, keys, scans
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, subset
from metachron.pipeline.models import MODELS, NEEDS
from metachron.pipeline.records import Ledger, record_path


def named_files(wildcards: Any, input: Any, output: Any) -> list[str]:
    """A job's inputs and outputs as the NAME=PATH arguments of its script."""

    def named(files: Any) -> list[str]:
        entries = []
        for name, paths in files.items():
            entries += [f"{name}={paths}"] if isinstance(paths, str) else [f"{name}={path}" for path in paths]
        return entries

    return ["--inputs", *named(input), "--outputs", *named(output)]


def order_file(content: dict[str, Any]) -> Path:
    """A file named after its content, which therefore never changes while a job waits."""
    text = json.dumps(content, sort_keys=True)
    path = fingerprints.SCRATCH / f"{fingerprints.digest(text.encode())}.json"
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
        self.model = MODELS[given.coupling.model]
        self.periodic = given.lattice.boundary == "periodic"
        self._targets = self.model.targets(self.config)
        self.solves_stokes = self.makes("hydrodynamics")
        self.predicts = bool(given.video.path) and self.makes("tissue")
        self.on_lattice = not given.tissue.path and not self.predicts
        points = scans.scan_points(given).items()
        self.scan = {f"{self.folder}/scan/{given.scan.key}/{name}": keys.effective(at) for name, at in points}
        self._configs = {self.folder: self.config} | self.scan
        self._can_touch: dict[str, bool] = {}
        self._costs: dict[str, costs.Cost] = {}
        self.due: dict[str, costs.Cost] = {}  # the jobs met so far whose results are missing or out of date

    def makes(self, target: str) -> bool:
        """Whether the model has the target."""
        return target in self._targets or target not in NEEDS

    @cached_property
    def beat(self) -> Beat | None:
        """The fitted beat, if the model uses one."""
        from metachron.pipeline.inputs import fitted_beat

        stored = Path(self.folder, "beat", "beat.json")
        if not self.model.uses_beat(self.config):
            return None
        with warnings.catch_warnings(action="ignore"):  # its job will give them
            return load_beat(stored) if self.ledger.is_current(stored) else fitted_beat(self.config).beat

    @property
    def unusual_beat(self) -> Beat | None:
        """The beat, unless it is the default one, for which the costs are known without loading it."""
        return self.beat if self.config.beat.path or self.config.beat.example != "paramecium" else None

    def _is_tissue(self, folder: str) -> bool:
        from metachron.mesh.contact import can_touch

        config = self._configs[folder]
        if not self.on_lattice or config.tissue.jitter_um or config.tissue.jitter_deg:
            return True
        if config.mechanics.stiffness_pn_um2 is not None or self.beat is None:
            return True
        if folder not in self._can_touch:
            beat = replace(self.beat, length_um=config.beat.length_um)
            self._can_touch[folder] = can_touch(beat, build.tube_mesh(config), build.bravais(config))
        return self._can_touch[folder]

    @cached_property
    def tissue_only(self) -> bool:
        """Whether the cilia stand irregularly, bend or can touch, so that the carpet has no exact waves."""
        return self.makes("tissue") and self._is_tissue(self.folder)

    @cached_property
    def scans_tissue(self) -> bool:
        """Whether a scan gathers the measures of a tissue, rather than the dominant wave."""
        if not self.makes("tissue"):
            return False
        by_key = self.config.scan.key.startswith("tissue.")
        return by_key or self.tissue_only or any(map(self._is_tissue, self.scan))

    def for_each_start(self, pattern: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: expand(
            pattern, run=wildcards.run, start=range(self._configs[wildcards.run].tissue.starts)
        )

    def for_each_check(self, pattern: str, *checks: str) -> Callable[[Any], list[str]]:
        """The files of those of the `checks` that the run makes."""

        def for_job(wildcards: Any) -> list[str]:
            made = build.tissue_checks(self._configs[wildcards.run], self.on_lattice)
            return [pattern.format(run=wildcards.run, check=check) for check in checks if check in made]

        return for_job

    def read_ledger(self) -> Ledger:
        known = set(all_keys())  # a record of another version may name other keys
        return Ledger(self._configs, lambda folder, names: subset(self._configs[folder], sorted(known & set(names))))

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
            order: dict[str, Any] = {"stage": stage, "item": which, "job": job, "folder": folder, "keys": wanted}
            order |= {"settings": subset(config, wanted), "files": list(keys.user_files(config, wanted).values())}
            path = order_file(order)
            apart = script == "follow" and not self._is_tissue(folder)  # such cilia need no beads
            cost = costs.cost(config, "follow_apart" if apart else script, which, self.unusual_beat)
            self._costs[str(path)] = cost
            record = record_path(folder, job)
            if self.remote or (self.ledger.holds(record) and self.ledger.records[record].keys == wanted):
                return ancient(str(path))
            path.touch()
            self.due[f"{folder}/{job}"] = cost
            return str(path)

        return for_job

    def settings_after(self, check: str, stage: str, *names: str) -> dict[str, Callable[[Any], Any]]:
        """`settings` for a job that waits for the file `check`, but is not repeated when only that is.

        A current job does not name the file at all. Were it `ancient`, Snakemake would overlook stale jobs after it.
        """
        settings = self.settings(stage, *names)

        def after(wildcards: Any) -> list[str]:
            is_current = is_flagged(settings(wildcards), "ancient")
            return [] if is_current else [check.format(run=wildcards.run)]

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
