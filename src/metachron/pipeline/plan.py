"""What the Snakefile needs to know about one run, so that its rules hold no logic."""

import fcntl
import json
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.config import BeatConfig, Config
from metachron.pipeline.loading import load_config, read_config, scan_points, subset
from metachron.pipeline.preflight import preflight
from metachron.pipeline.sources import PACKAGE, code_files, fingerprint, workflow_root

BEAT = tuple(f"beat.{key}" for key in BeatConfig.model_fields if key != "frequency_hz")
GEOMETRY = ("lattice.type", "lattice.spacing_um", "lattice.rotation_deg", "lattice.basis")
RESPONSES = ("mesh", "friction.phases", "friction.wall", "friction.quadrature")
METHOD = (*RESPONSES, "friction.wall_refinement", "friction.background", "friction.tolerance")
SAMPLES = (*GEOMETRY, *METHOD, "friction.neighbours")
CARPET = ("lattice", "coupling")
NOISE = ("noise.quality_factor", "noise.diffusion_per_ms", "noise.replicas", "noise.cycles")
# All the keys upstream of a stage. A point of a scan shares the stage with the main run unless its key is here.
_UPSTREAM = {
    "beat": BEAT,
    "responses": (*BEAT, *RESPONSES),
    "samples": (*BEAT, *SAMPLES),
    "table": (*BEAT, *SAMPLES, "friction.order"),
    "waves": (*BEAT, *SAMPLES, "friction.order", *CARPET),
}
_THREADED_CILIA = 128**2


def named_files(wildcards: Any, input: Any, output: Any) -> list[str]:
    """A job's inputs and outputs as the NAME=PATH arguments of its script."""
    named = [*input.items(), *output.items()]
    return [f"{name}={path}" for name, paths in named for path in ([paths] if isinstance(paths, str) else paths)]


@cache
def _code(script: str, figure: str) -> str:
    drawing = [PACKAGE / "figures" / f"{figure}.py"] if figure else []
    return fingerprint(code_files(workflow_root() / "scripts" / f"{script}.py", *drawing))


def _user_data(config: Config, keys: tuple[str, ...]) -> list[Path]:
    """Users' files are tracked by content, not as inputs, so that Snakemake never reads their names as patterns."""
    folders = [getattr(config.friction, key) for key in ("tables", "compare_with") if f"friction.{key}" in keys]
    if not any(folders) and not ("beat.path" in keys and config.beat.path):
        return []
    from metachron.friction.storage import table_files
    from metachron.pipeline.inputs import beat_files

    tables = [file for folder in filter(None, folders) for file in table_files(build.user_path(folder))]
    return tables + (beat_files(config) if "beat.path" in keys else [])


class Plan:
    """The validated config, and the questions that rules ask of it. The wildcard `run` is a results folder."""

    def __init__(self, overrides: Mapping[str, Any], files: Iterable[Path], command_line: Iterable[str]) -> None:
        for file in files:
            read_config(Path(file))  # Snakemake has merged them, but lets repeated keys through
        self.config = load_config(read_config(workflow_root() / "config" / "config.yaml"), overrides)
        self.folder = f"results/{self.config.run}"
        preflight(self.config, Path(self.folder))
        self.hydrodynamic = self.config.coupling.model == "hydrodynamic"
        self.solves_stokes = self.hydrodynamic and not self.config.friction.tables
        self.periodic = self.config.lattice.boundary == "periodic"
        self.cilia = math.prod(self.config.lattice.size)
        self.scan = {
            f"{self.folder}/scan/{self.config.scan.key}/{v:.12g}": c for v, c in scan_points(self.config).items()
        }
        self._check_targets(set(command_line))

    @classmethod
    def or_exit(cls, *args: Any) -> "Plan":
        try:
            return cls(*args)
        except InputError as error:
            sys.exit(f"Error: {error}")

    def _check_targets(self, targets: Iterable[str]) -> None:
        """Refuse a target that this config cannot make. The default scan need not suit every config, so its points
        are checked only when it is asked for."""
        needs = {
            "friction": (self.hydrodynamic, "coupling.model: hydrodynamic"),
            "pumping": (self.pumps, "flux tables, which only our own Stokes solves give (friction.tables: null)"),
            "hydrodynamics": (self.solves_stokes, "the Stokes stages (friction.tables: null, a hydrodynamic coupling)"),
            "animation": (self.config.lattice.type != "cubic", "cilia on a wall, not a cubic lattice"),
        }
        for target in needs.keys() & set(targets):
            if not needs[target][0]:
                raise InputError(f"The target {target} needs {needs[target][1]}. Change the config or the target.")
        for folder, point in self.scan.items() if "scan" in targets else ():
            try:
                preflight(point, Path(self.folder))
            except InputError as error:
                raise InputError(f"scan.values: {Path(folder).name} cannot be used. {error}") from None

    @cached_property
    def pumps(self) -> bool:
        if self.config.friction.tables:
            from metachron.pipeline.inputs import ready_table

            return ready_table(self.config).own_flux is not None
        return self.hydrodynamic

    def files(self, *names: str) -> list[str]:
        """Paths in the run's folder, with what every target leaves: the run's record, and the fit of its beat."""
        always = ["provenance.json"] + ["figures/beat_fit.png"] * self.solves_stokes
        return [f"{self.folder}/{name}" for name in dict.fromkeys([*always, *names])]

    def _at(self, wildcards: Any) -> Config:
        return self.scan.get(wildcards.get("run"), self.config)

    @staticmethod
    def command(script: str, item: str = "") -> str:
        """The shell line of a rule. Snakemake caps the threads of BLAS, but not those of numba."""
        start = f'NUMBA_NUM_THREADS={{threads}} "$METACHRON_PYTHON" "$METACHRON_SCRIPTS/{script}.py"'
        return start + f" --item {item}" * bool(item) + " --log {log:q} --settings {params.settings:q} {params.files:q}"

    def settings(self, script: str, *keys: str, figure: str = "") -> Callable[[Any], str]:
        """The keys that a script may read, with fingerprints of its code and data: a change in any reruns the job."""

        def for_job(wildcards: Any) -> str:
            config = self._at(wildcards)
            data = fingerprint(_user_data(config, keys))
            text = json.dumps({"config": subset(config, keys), "code": _code(script, figure), "data": data})
            return text.replace("<", "\\u003c")  # the report shows params inside a script element

        return for_job

    @property
    def files_and_geometry(self) -> Callable[[Any, Any, Any], list[str]]:
        """`named_files` and the lattice, for a job that must refuse contact although its result needs no lattice.

        Snakemake does not track a param that is made from the inputs, so a new spacing does not repeat the job.
        """
        return lambda wildcards, input, output: [
            "--untracked", json.dumps(subset(self._at(wildcards), GEOMETRY)), *named_files(wildcards, input, output)
        ]  # fmt: skip

    def owner(self, folder: str, stage: str) -> str:
        """The folder that holds a stage's files: the main run's, if they would be the same there."""
        same = subset(self.scan.get(folder, self.config), _UPSTREAM[stage]) == subset(self.config, _UPSTREAM[stage])
        return self.folder if same else folder

    def shared(self, stage: str, *patterns: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [pattern.format(run=self.owner(wildcards.run, stage)) for pattern in patterns]

    def chunks(self, sweep: str, pattern: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [
            pattern.format(run=wildcards.run, chunk=n) for n in range(len(build.chunks(self._at(wildcards), sweep)))
        ]

    @property
    def carpet_threads(self) -> int:
        """Small carpets spread over cores as chunks; a large one is threaded."""
        return 8 if self.cilia >= _THREADED_CILIA else 1

    @property
    def carpet_memory_mb(self) -> int:
        return 1000 + self.cilia // 500

    def stokes_memory_mb(self) -> int:
        """Room for the largest dense matrix: that of a tube, or of the meshed wall."""
        tube = 6 * self.config.mesh.along * self.config.mesh.around
        wall = 8000 * self.config.friction.wall_refinement**2
        return round(2000 + 1.2e-5 * max(tube, wall) ** 2)

    def lock(self) -> None:
        """Keep a second Snakemake out of this run. The system drops the lock with the process, even after a kill."""
        Path(self.folder).mkdir(parents=True, exist_ok=True)
        self._lock = Path(self.folder, ".lock").open("w")  # noqa: SIM115
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            sys.exit(
                f"Error: {self.folder} is being written by another run. Wait for it, or choose another `run` name."
            )
        except OSError:
            pass  # some cluster file systems have no locks
