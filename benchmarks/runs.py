"""Whole runs of the workflow on two cores."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from timing import Result, seconds

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "097d815"


def _snakemake(folder: Path, *arguments: str, cores: int = 2, root: Path = ROOT, **environment: str) -> float:
    command = [sys.executable, "-m", "snakemake", "-s", str(root / "Snakefile"), "--cores", str(cores), *arguments]
    command += ["--workflow-profile", str(root / "workflow" / "profiles" / "default")]
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder / "numba")} | environment
    with (folder / "benchmark.log").open("a") as log:
        return seconds(lambda: subprocess.run(command, cwd=folder, env=settings, stdout=log, stderr=log, check=True))


def default_run(folder: Path) -> Iterator[Result]:
    """From an empty compiler cache, as a new user would. All of Snakemake's own work counts as overhead."""
    (records := folder / "probe").mkdir()
    probe = {"PYTHONPATH": str(ROOT / "benchmarks" / "probe"), "METACHRON_PROBE": str(records)}
    yield "default_run_minutes", _snakemake(folder, **probe) / 60, "<= 5"
    processes = pd.DataFrame(json.loads(path.read_text()) for path in records.iterdir())
    own = processes["script"] == "stage"
    jobs, scheduler = processes[own], processes["cpu"][~own].sum()
    yield "startup_share", (jobs["overhead"].sum() + scheduler) / (jobs["seconds"].sum() + scheduler), "<= 0.15"
    yield "largest_job_gb", jobs["peak_gb"].max(), "<= 4"


def warm_runs(folder: Path) -> Iterator[Result]:
    yield "friction_tables_seconds", _snakemake(folder, "friction", "--config", "run=tables"), "<= 120"
    yield "test_run_minutes", _snakemake(folder, "--configfile", str(ROOT / "config" / "test.yaml")) / 60, "<= 1"
    sweep = ["friction={tables: results/default/friction}", "shortcuts=off", "basins={trajectories: 256, chunk: 64}"]
    one, two = (
        _snakemake(folder, f"results/on{n}/basins/basins.csv", "--config", f"run=on{n}", *sweep, cores=n)
        for n in (1, 2)
    )
    yield "two_core_speedup", one / two, ">= 1.8"


def paper_runs(folder: Path) -> Iterator[Result]:
    """Today's code against the first release, which is taken from git. Both start from an empty compiler cache."""
    release = folder / "release"
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", str(ROOT), str(release)], check=True)
    subprocess.run(["git", "-C", str(release), "checkout", "--quiet", FIRST_RELEASE], check=True)

    def minutes(root: Path, work: Path) -> float:
        work.mkdir()
        config = str(root / "config" / "paper.yaml")
        return _snakemake(work, "--configfile", config, root=root, PYTHONPATH=str(root / "src")) / 60

    today = minutes(ROOT, folder / "paper")
    yield "paper_run_minutes", today, ""
    yield "paper_over_first_release", today / minutes(release, folder / "paper-release"), "<= 0.5"
