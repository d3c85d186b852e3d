"""Whole runs of the workflow on two cores."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from timing import Result, seconds

ROOT = Path(__file__).resolve().parents[1]


def _snakemake(folder: Path, *arguments: str, cores: int = 2) -> float:
    command = [sys.executable, "-m", "snakemake", "-s", str(ROOT / "Snakefile"), "--cores", str(cores), *arguments]
    command += ["--workflow-profile", str(ROOT / "workflow" / "profiles" / "default")]
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder / "numba")}
    with (folder / "benchmark.log").open("a") as log:
        return seconds(lambda: subprocess.run(command, cwd=folder, env=settings, stdout=log, stderr=log, check=True))


def default_run(folder: Path) -> Iterator[Result]:
    """From an empty compiler cache, as a new user would."""
    yield "default_run_minutes", _snakemake(folder) / 60, "<= 5"


def warm_runs(folder: Path) -> Iterator[Result]:
    yield "friction_tables_seconds", _snakemake(folder, "friction", "--config", "run=tables"), "<= 120"
    yield "test_run_minutes", _snakemake(folder, "--configfile", str(ROOT / "config" / "test.yaml")) / 60, "<= 1"
    sweep = ["friction={tables: results/default/friction}", "shortcuts=off", "basins={trajectories: 256, chunk: 64}"]
    one, two = (
        _snakemake(folder, f"results/on{n}/basins/basins.csv", "--config", f"run=on{n}", *sweep, cores=n)
        for n in (1, 2)
    )
    yield "two_core_speedup", one / two, ">= 1.8"


def paper_run(folder: Path) -> Iterator[Result]:
    """From an empty compiler cache."""
    (work := folder / "paper").mkdir()
    paper = ["--configfile", str(ROOT / "config" / "paper.yaml")]
    exact = _snakemake(work, *paper)
    yield "paper_run_minutes", exact / 60, ""
    (work := folder / "averaged").mkdir()
    yield (
        "paper_averaged_over_exact",
        _snakemake(work, *paper, "--config", "coupling={model: averaged}") / exact,
        "<= 0.4",
    )
