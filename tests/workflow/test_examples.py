"""Every shipped config, and every command of the manual that sets keys, can be planned."""

import re
import shlex

import pytest
from helpers import METACHRON, ROOT, run, snakemake

pytestmark = pytest.mark.slow


def documented_commands():
    """Those that set keys, and need neither a file of the user's nor an earlier run."""
    for page in sorted(ROOT.glob("docs/**/*.md")):
        lines = page.read_text().replace("\\\n", " ")
        for line in re.findall(r"^metachron (run .*--config .*)$", lines, re.MULTILINE):
            if "FILE" not in line and "results/" not in line:
                yield pytest.param(shlex.split(line, comments=True), id=page.stem)


@pytest.mark.parametrize("config", sorted(ROOT.glob("config/**/*.yaml")), ids=lambda path: path.stem)
def test_a_shipped_config_passes_a_dry_run_of_its_target(tmp_path, config):
    (tmp_path / "config").symlink_to(ROOT / "config")
    text = config.read_text()
    target = re.search(r"(?:run|snakemake) ([a-z ]+) --", text)
    assert "Estimate: " in snakemake(
        tmp_path, *(target[1].split() if target else ["all"]), "--dry-run", "--configfile", config
    )


@pytest.mark.parametrize("words", list(documented_commands()))
def test_a_documented_command_passes_a_dry_run(tmp_path, words):
    for folder in ("config", "tests"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    assert "Estimate: " in run([METACHRON, *words, "--dry-run"], tmp_path)
