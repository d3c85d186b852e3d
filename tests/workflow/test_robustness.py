"""Kills, changes of code and data, awkward names and bad input."""

import os
import shutil
import signal
import subprocess
import time

import pytest
from filelock import FileLock
from helpers import TEST_CONFIG, UNCHECKED_TABLES, command, configured, snakemake


@pytest.mark.slow
def test_after_a_kill_the_same_command_keeps_its_chunks_and_ends_with_the_same_numbers(tmp_path):
    arguments = [
        "results/default/basins/basins.csv",
        *configured(tmp_path, UNCHECKED_TABLES, basins={"trajectories": 64, "chunk": 16, "max_cycles": 1000}),
    ]
    basins = tmp_path / "results" / "default" / "basins"
    with subprocess.Popen(
        command("--cores", 1, *arguments), cwd=tmp_path, start_new_session=True, stderr=subprocess.DEVNULL
    ) as process:
        try:
            while len(list(basins.glob("chunks/[0-9]*.csv"))) < 2 and process.poll() is None:
                time.sleep(0.05)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    first = min(basins.glob("chunks/[0-9]*.csv"), key=lambda path: path.stat().st_mtime_ns)
    written = first.stat().st_mtime_ns
    assert not (basins / "basins.csv").exists()
    snakemake(tmp_path, *arguments, cores=1)
    assert first.stat().st_mtime_ns == written
    snakemake(
        tmp_path, "results/whole/basins/basins.csv", *arguments[1:], "--config", "run=whole", "basins={chunk: 32}"
    )
    for name in ("basins.csv", "trajectories.csv"):
        assert (basins / name).read_text() == (tmp_path / "results" / "whole" / "basins" / name).read_text()


@pytest.mark.slow
def test_users_text_stays_text_in_commands_and_the_report(tmp_path):
    name = "it's {run} $(touch made) `touch made`; \"<script>x<"
    shutil.copytree(UNCHECKED_TABLES, tmp_path / name / "script>")
    arguments = configured(tmp_path, f"{name}/script>", run="two words")
    snakemake(tmp_path, "waves", *arguments)
    snakemake(tmp_path, "waves", *arguments, "--report", "report.html")
    assert (tmp_path / "results" / "two words" / "waves" / "waves.csv").exists()
    assert not (tmp_path / "made").exists()
    assert "<script>x" not in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--config", "lattice={spacing: 14}"], "Did you mean lattice.spacing_um?"),
        (["--config", "run=../out"], "cannot name a folder"),
        (["--config", "beat={path: bad.csv}"], "bad.csv, line 2"),
        (["--config", "lattice.spacing_um=14"], "Write --config 'lattice={spacing_um: 14}'"),
        (["scan", "--config", "scan={key: coupling.strength, values: [0.1]}"], "coupling.strength has no effect"),
        (["waves", "--config", "lattice={size: [2048, 2048]}"], "over the limit of 7 days; waves alone"),
        (["--dry-run", "--config", "lattice={size: [2048, 2048]}"], "Lower"),
        (["--dry-run", "--config", "lattice={spacing_um: 8}"], "smallest lattice.spacing_um"),
        (["results/default/waves/waves.csv", "--config", "lattice={spacing_um: 8}"], "smallest lattice.spacing_um"),
        (["scan", "--dry-run", "--config", "scan={values: [9, 18]}"], "scan.values: 9 cannot be used. Cilia at"),
        (["--dry-run", "--config", "mesh={lift_um: 0.01}"], "touches the wall"),
        (["beat", "--dry-run", "--config", "beat={harmonics: 12}"], "harmonics"),
        (
            ["waves", "--workflow-profile", "none", "--quiet", "all", "--config", "lattice={size: [2048, 2048]}"],
            "7 days",
        ),
        (["fig2", "--config", "lattice={boundary: open}"], "fig2 shows exact waves"),
        (["stage"], "Target rules may not contain wildcards"),
        (["infinite", "--config", "coupling={model: many-body}"], "The target infinite needs"),
        (["pumping", "--config", "coupling={model: kuramoto}"], "The target pumping needs"),
    ],
)
def test_bad_input_is_refused_before_any_job(tmp_path, arguments, message):
    (tmp_path / "bad.csv").write_text("frame,x,y\n1,two,3\n")
    assert message in snakemake(tmp_path, *arguments, ok=False)
    assert not (tmp_path / "results").exists()


def test_a_small_run_ends_with_its_answer(tmp_path):
    """The one quick test in which jobs run."""
    ring = ["lattice={type: chain, size: [5]}", "coupling={model: kuramoto}"]
    assert "3 of the 5 waves are stable" in snakemake(tmp_path, "waves", "--config", *ring)  # those with cos ka > 0


def test_a_second_process_is_kept_out_of_a_running_run(tmp_path):
    (tmp_path / "results" / "default").mkdir(parents=True)
    with FileLock(tmp_path / "results" / "default" / ".lock"):
        assert "another run" in snakemake(tmp_path, "waves", *configured(tmp_path, UNCHECKED_TABLES), ok=False)


@pytest.mark.slow
def test_whole_tables_can_be_made_on_the_disk(tmp_path):
    from metachron import Lattice, read_friction
    from metachron.friction.checks import distances

    for wall in ("exact", "disk"):
        keys = f"friction={{wall: {wall}, neighbours: [[0, 1]], background: none}}"
        table = f"results/{wall}/friction/table.json"
        snakemake(tmp_path, table, "--configfile", TEST_CONFIG, "--config", f"run={wall}", keys)
    tables = [read_friction(tmp_path / "results" / wall / "friction") for wall in ("disk", "exact")]
    assert distances(*tables, Lattice())["difference"].between(1e-5, 0.02).all()


@pytest.mark.slow
def test_a_folder_without_locks_is_refused_unless_the_user_takes_the_risk(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import fcntl\ndef flock(*_):\n    raise OSError(38, 'Function not implemented')\nfcntl.flock = flock"
    )
    arguments = ["friction", *configured(tmp_path, UNCHECKED_TABLES)]
    assert "cannot be locked" in snakemake(tmp_path, *arguments, ok=False, PYTHONPATH=str(tmp_path))
    assert "not locked" in snakemake(tmp_path, *arguments, PYTHONPATH=str(tmp_path), METACHRON_NO_LOCK="1")
