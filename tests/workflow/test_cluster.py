"""The profile `slurm` on a real SLURM with two nodes."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
import yaml
from cluster import MISSING, NODES, two_nodes, wait_for
from helpers import METACHRON, UNCHECKED_TABLES, append, configured, insert, replace_in, run, snakemake

pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("cluster"),
    pytest.mark.skipif(bool(MISSING), reason="needs SLURM: apt-get install slurmctld slurmd slurm-client munge"),
]
# This cluster is asked more often than a shared one should be.
ON_THE_CLUSTER = ["--profile", "slurm", "--seconds-between-status-checks", "1"]
ON_THE_CLUSTER += ["--slurm-init-seconds-before-status-checks", "1"]
BASINS = "results/default/basins/basins.csv"
TISSUE = {
    "lattice": {"size": [3, 3], "spacing_um": 3.4},
    "coupling": {"model": "many-body"},
    "mesh": {"along": 16, "around": 4},
    "friction": {"phases": 12},
    "tissue": {"starts": 1, "cycles": 30, "checks": []},
}
# Where a checkpoint has been written: note the cycle, and wait to be cancelled.
PAUSE = """\
                Path(f"set_out_from_{cycle}").touch()
                while cycle and Path("pause").exists():
                    time.sleep(0.1)
"""


@pytest.fixture(scope="module")
def cluster():
    with two_nodes() as cluster:
        yield cluster


@contextmanager
def started(words, folder, environment):
    with (folder / "output").open("w") as output:
        process = subprocess.Popen(words, cwd=folder, env=os.environ | environment, stdout=output, stderr=output)
        try:
            yield process
        finally:
            process.terminate()
            process.wait()


def test_a_sweep_is_spread_over_both_nodes_and_gives_the_numbers_of_a_local_run(tmp_path, cluster):
    config = configured(tmp_path, UNCHECKED_TABLES, basins={"trajectories": 16, "chunk": 8, "max_cycles": 500})
    earlier = cluster.jobs()
    output = run([METACHRON, "run", BASINS, *ON_THE_CLUSTER, *config], tmp_path, **cluster.environment)
    chunks = [job for job in cluster.jobs() if job not in earlier and "basin_chunk" in job[2]]
    assert sorted(node for _, node, _ in chunks) == list(NODES)
    assert output.strip().endswith((tmp_path / "results/default/summary.md").read_text().strip())
    assert "Nothing to be done" in snakemake(tmp_path, BASINS, *config)

    snakemake(tmp_path, BASINS.replace("default", "local"), *config, "--config", "run=local")
    for name in ("basins.csv", "trajectories.csv"):
        here, there = ((tmp_path / "results" / one / "basins" / name).read_text() for one in ("local", "default"))
        assert here == there


def test_a_jobs_error_reaches_the_screen_from_its_node(tmp_path, checkout, cluster):
    copy = checkout[0]
    refusal = 'from metachron import InputError\nraise InputError("No such luck.")\n'
    append(copy / "scripts/friction/ready_tables.py", refusal)
    words = [METACHRON, "run", "friction", *ON_THE_CLUSTER, *configured(tmp_path, UNCHECKED_TABLES)]
    assert "Error: No such luck." in run(words, tmp_path, False, **cluster.environment, PYTHONPATH=str(copy / "src"))


def test_a_cancelled_tissue_goes_on_from_its_checkpoint_to_the_numbers_of_a_local_run(tmp_path, checkout, cluster):
    copy, locally = checkout
    source = copy / "src/metachron/analysis/tissue/checkpoints.py"
    replace_in(source, "SAVE_EVERY_SECONDS = 10", "SAVE_EVERY_SECONDS = 0")
    insert(source, "                last_saved = time.monotonic()\n", PAUSE)
    (tmp_path / "c.yaml").write_text(yaml.safe_dump(TISSUE))
    local, results = tmp_path / "results" / "local", tmp_path / "results" / "default"
    locally("results/local/tissue/tissue.csv", "--configfile", "c.yaml", "--config", "run=local")
    shutil.copytree(local, results, ignore=shutil.ignore_patterns("tissue"))  # so that the cilium is solved only once
    words = [METACHRON, "run", "results/default/tissue/tissue.csv", *ON_THE_CLUSTER, "--configfile", "c.yaml"]
    environment = cluster.environment | {"PYTHONPATH": str(copy / "src")}

    for note in tmp_path.glob("set_out_from_*"):
        note.unlink()
    (tmp_path / "pause").touch()
    with started(words, tmp_path, environment) as command:
        wait_for(lambda: (tmp_path / "set_out_from_20").exists() or command.poll() is not None, "the checkpoint")
        assert command.poll() is None, (tmp_path / "output").read_text()
        ((number, _, _),) = cluster.jobs("running")
        cluster.ask("scancel", number)
        assert command.wait(600) != 0
    output = (tmp_path / "output").read_text()
    assert "CANCELLED" in output and "the same command again" in output and "Traceback" not in output
    assert not (results / "tissue" / "starts" / "0.npz").exists()

    for name in ("pause", "set_out_from_0"):
        (tmp_path / name).unlink()
    earlier = cluster.jobs()
    assert "The transport speed" in run(words, tmp_path, **environment)
    assert len(cluster.jobs()) == len(earlier) + 2 and not (tmp_path / "set_out_from_0").exists()
    assert (results / "tissue/tissue.csv").read_text() == (local / "tissue/tissue.csv").read_text()
    np.testing.assert_array_equal(*(np.load(one / "tissue/starts/0.npz")["phases"] for one in (results, local)))
