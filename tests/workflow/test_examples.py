"""Every shipped config can be planned."""

import pytest
from helpers import ROOT, snakemake


@pytest.mark.parametrize("config", sorted(ROOT.glob("config/**/*.yaml")), ids=lambda path: path.stem)
def test_a_shipped_config_passes_a_dry_run_of_its_target(tmp_path, config):
    (tmp_path / "config").symlink_to(ROOT / "config")
    target = next((name for name in ("scan", "video") if f"run {name} --configfile" in config.read_text()), "all")
    assert "Estimate: " in snakemake(tmp_path, target, "--dry-run", "--configfile", config)
