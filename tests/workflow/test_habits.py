"""The ordinary habits of Snakemake's users give what they give in any other workflow."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from helpers import (
    METACHRON,
    OF_WAVES,
    ROOT,
    UNCHECKED_TABLES,
    append,
    command,
    configured,
    planned,
    replace_in,
    rows,
    run,
    snakemake,
)

SMALL = {"lattice": {"size": [4, 4]}, "basins": {"trajectories": 4, "max_cycles": 500}}
BASINS = "results/default/basins/basins.csv"
RING = "{type: chain, size: [5]}"
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("habits")]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    snakemake(folder, "waves", BASINS, *configured(folder, UNCHECKED_TABLES, **SMALL))
    return folder


@pytest.fixture
def copied(original, tmp_path):
    """A finished run without Snakemake's own notes, whose files are each older than their inputs."""
    shutil.copytree(original / "results", tmp_path / "results")
    shutil.copy(original / "c.yaml", tmp_path)
    for age, stage in enumerate(["friction", "waves", "basins/chunks", "basins"]):
        for file in (tmp_path / "results" / "default" / stage).glob("*.*"):
            os.utime(file, (time.time() - 100 * age,) * 2)
    return lambda *words, **keywords: snakemake(tmp_path, *words, "--configfile", "c.yaml", **keywords)


def times(folder):
    return {path: path.stat().st_mtime_ns for path in [folder / "results", *(folder / "results").rglob("*")]}


def summary(folder, name="default"):
    return (folder / "results" / name / "summary.md").read_text()


def test_a_dry_run_in_a_copied_folder_finds_nothing_to_do_and_changes_nothing(tmp_path, copied):
    before = times(tmp_path)
    assert "Nothing to be done" in copied("waves", BASINS, "-n")
    output = copied("waves", "-n", "--config", "lattice={size: [2, 2]}")
    assert planned(output) == OF_WAVES and re.search(r"Due because the config has changed: .*\bwaves\b", output)
    assert times(tmp_path) == before


def test_a_result_from_the_future_is_still_remade_for_another_config(tmp_path, copied):
    for file in (tmp_path / "results" / "default" / "waves").iterdir():
        os.utime(file, (time.time() + 3600,) * 2)
    assert planned(copied("waves", "-n", "--config", "lattice={size: [2, 2]}")) == OF_WAVES


def test_forcing_a_target_computes_its_stage_again(tmp_path, copied):
    waves = tmp_path / "results" / "default" / "waves" / "waves.csv"
    before = waves.stat().st_mtime
    copied("waves", "-R", "waves")
    assert waves.stat().st_mtime > before + 50
    assert planned(copied("basins", "--force", "-n")) == {"basin_chunk", "basins", "check", "verdicts", "draw_basins"}
    assert planned(copied(BASINS, "-n", "-R", "ready_tables")) == {"ready_tables", "basin_chunk", "basins"}


def test_the_estimate_of_a_forced_run_is_that_of_a_new_one(copied):
    forced, new = copied(BASINS, "-n", "--forceall"), copied("results/new/basins/basins.csv", "-n", "-C", "run=new")
    assert re.findall("Estimate: 3 jobs.*", forced)[0] in new


def test_touch_keeps_the_results_and_the_summary_and_says_that_it_was_used(tmp_path, copied):
    other = ["--config", "lattice={size: [2, 2]}"]
    copied("waves", "--touch", *other)
    assert "of the 16 waves are stable" in summary(tmp_path)
    assert "--touch marked the results of draw_waves, verdicts, waves as up to date" in summary(tmp_path)
    assert "Nothing to be done" in copied("waves", "-n", *other)
    copied("waves", "--force", *other)
    assert "of the 4 waves" in summary(tmp_path) and "--touch" not in summary(tmp_path)


def test_deleting_the_output_deletes_its_summary(tmp_path, copied):
    copied("waves", BASINS, "--delete-all-output", "-n")
    assert "waves are stable" in summary(tmp_path)
    copied("waves", BASINS, "--delete-all-output")
    assert not [path for pattern in ("*.md", "*.json", "*/*.csv") for path in tmp_path.glob(f"results/*/{pattern}")]


def test_the_provenance_credits_each_result_to_the_versions_that_made_it(tmp_path, copied):
    (upgrade := tmp_path / "upgrade" / "numpy-99.0.dist-info").mkdir(parents=True)
    (upgrade / "METADATA").write_text("Metadata-Version: 2.1\nName: numpy\nVersion: 99.0\n")
    copied("waves", "--force", PYTHONPATH=str(upgrade.parent))
    provenance = json.loads((tmp_path / "results" / "default" / "provenance.json").read_text())
    jobs = {group["versions"]["numpy"]: set(group["jobs"]) for group in provenance["made_with"]}
    assert jobs.pop("99.0") == OF_WAVES
    assert list(jobs.values()) == [{"ready_tables", "basin_chunk_0", "basins"}]
    assert provenance["versions"]["numpy"] == f"{next(iter(jobs))}, 99.0"


def test_another_older_input_reruns_the_rule(tmp_path, copied, checkout):
    copy, workflow = checkout
    shutil.copytree(tmp_path / "results" / "default" / "friction", tmp_path / "older")
    for file in (tmp_path / "older").iterdir():
        os.utime(file, (0, 0))
    replace_in(copy / "workflow" / "rules" / "waves.smk", "model=MODEL", 'model="older/table.json"')
    assert planned(workflow("waves", "-n", "--configfile", "c.yaml")) == {"waves", "draw_waves"}


def test_an_appended_rule_keeps_snakemakes_own_triggers_and_handlers(tmp_path, copied, checkout):
    copy, workflow = checkout
    snakefile, arguments = copy / "workflow" / "Snakefile", ["mine.txt", "--configfile", "c.yaml"]
    rule = 'rule mine:\n    input: "results/default/waves/waves.csv"\n    output: "mine.txt"\n    params: word="one"\n'
    append(snakefile, f'\n{rule}    shell: "echo {{params.word}} > {{output}}"\nonsuccess:\n    print("my handler")\n')
    output = workflow(*arguments)
    assert all(text in output for text in ("rule mine:", "my handler", "waves are stable"))
    replace_in(snakefile, '"one"', '"two"')
    workflow(*arguments)
    assert (tmp_path / "mine.txt").read_text() == "two\n"


def test_a_second_clone_uses_its_own_config_and_scripts_with_the_installed_library(tmp_path, checkout):
    copy = checkout[0]
    shutil.copy(ROOT / "Snakefile", copy)
    (copy / "config" / "config.yaml").write_text("coupling: {model: kuramoto}\nlattice: {type: chain, size: [012]}")
    append(copy / "scripts" / "waves" / "waves.py", 'print("my script")\n')
    assert "my script" in run([sys.executable, "-m", "snakemake", "-c1", "waves"], copy)
    assert rows(copy) == 12
    append(copy / "src" / "metachron" / "errors.py", "CHANGED = 1\n")
    output = run([METACHRON, "run", "waves"], copy)
    assert "Nothing to be done" in output and "differs from the library that is in use" in output


def parent(folder, text, *words, ok=True):
    (folder / "Snakefile").write_text(text.replace("OURS", repr(str(ROOT / "workflow" / "Snakefile"))))
    return run([sys.executable, "-m", "snakemake", "--cores", 2, *words], folder, ok)


@pytest.mark.slow
def test_two_modules_get_their_own_configs_prefixes_overrides_and_summaries(tmp_path):
    (tmp_path / "mine.yaml").write_text(f"samples: [a]\nshortcuts: on\nlattice: {RING}\ncoupling: {{model: kuramoto}}")
    text = """
configfile: "mine.yaml"
module one:
    snakefile: OURS
    config: config
module two:
    snakefile: OURS
    config: {"lattice": {"size": [2, 3]}, "coupling": {"model": "kuramoto"}}
    prefix: "second"
use rule * from one as one_*
use rule * from two as two_*
use rule find_waves from one as one_find_waves with:
    benchmark: "{run}/logs/waves.tsv"
rule both:
    default_target: True
    input: rules.one_waves.input, rules.two_waves.input
"""
    output = parent(tmp_path, text, "--config", "mine=1")
    assert (rows(tmp_path), rows(tmp_path / "second")) == (5, 6)
    assert "of the 5 waves" in summary(tmp_path) and "of the 6 waves" in summary(tmp_path / "second")
    assert "left to the parent workflow" in output
    assert "max_rss" in pd.read_csv(tmp_path / "results" / "default" / "logs" / "waves.tsv", sep="\t")
    assert "Nothing to be done" in parent(tmp_path, text)
    assert "Did you mean lattice?" in parent(tmp_path, text, "--config", "latice={size: [4]}", ok=False)
    assert "Give each its own `run`" in parent(tmp_path, text.replace('prefix: "second"', ""), ok=False)


def test_an_including_workflow_keeps_its_own_config(tmp_path):
    (tmp_path / "mine.yaml").write_text(f"samples: [a]\nlattice: {RING}\ncoupling: {{model: kuramoto}}")
    parent(tmp_path, 'configfile: "mine.yaml"\ninclude: OURS\n', "waves")
    assert rows(tmp_path) == 5


@pytest.mark.slow
def test_a_workflow_that_snakedeploy_has_deployed_runs_and_has_its_summary(tmp_path, checkout):
    copy, folder = checkout[0].rename(tmp_path / "metachron"), tmp_path / "deployed"
    for words in (["init"], ["add", "."], ["-c", "user.name=a", "-c", "user.email=a@b", "commit", "-m", "a"]):
        run(["git", *words], copy)
    run(["git", "tag", "v1"], copy)
    run([METACHRON.with_name("snakedeploy"), "deploy-workflow", copy, folder, "--tag", "v1"], tmp_path)
    # For a hosted repository snakedeploy names the Snakefile by a URL, which has no folder around it.
    snakefile = folder / "workflow" / "Snakefile"
    hosted = f'gitfile("{copy}", path="workflow/Snakefile", tag="v1")'
    snakefile.write_text(snakefile.read_text().replace('"workflow/Snakefile"', hosted))
    assert hosted in snakefile.read_text()
    replace_in(folder / "config" / "config.yaml", "model: hydrodynamic", "model: kuramoto")
    replace_in(folder / "config" / "config.yaml", "size: [16, 16]", "size: [3, 3]")
    run([sys.executable, "-m", "snakemake", "--cores", 2, "waves"], folder, XDG_CACHE_HOME=str(tmp_path / "cache"))
    assert "of the 9 waves" in summary(folder)


def test_ctrl_c_ends_a_run_at_once_and_without_a_traceback(tmp_path):
    arguments = configured(tmp_path, UNCHECKED_TABLES, shortcuts="off", basins={"chunk": 400, "max_cycles": 100_000})
    with subprocess.Popen(
        command("--cores", 1, BASINS, *arguments),
        cwd=tmp_path,
        start_new_session=True,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),  # CI may run us with it ignored
    ) as process:
        try:
            while not list(tmp_path.glob("results/*/logs/basin_chunk*")) and process.poll() is None:
                time.sleep(0.05)
            os.killpg(process.pid, signal.SIGINT)
            output = process.communicate(timeout=120)[1]
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode != 0 and "Traceback" not in output, output
    assert "interrupted" in summary(tmp_path)
