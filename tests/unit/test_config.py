import json

import pytest
import yaml
from helpers import ROOT

from metachron import InputError
from metachron.pipeline import build, costs
from metachron.pipeline.arguments import Arguments
from metachron.pipeline.config import Config
from metachron.pipeline.loading import all_keys, load_config, read_config
from metachron.pipeline.preflight import preflight
from metachron.pipeline.scans import scan_points


def test_the_commented_config_lists_every_key_with_its_default():
    written = read_config(ROOT / "config" / "config.yaml")
    inner = [f"{block}.{key}" for block, keys in written.items() if isinstance(keys, dict) for key in keys]
    assert sorted([*written, *inner]) == sorted(all_keys())
    assert load_config(written) == Config()


def test_the_schema_is_the_models():
    assert json.loads((ROOT / "workflow" / "schemas" / "config.schema.json").read_text()) == Config.model_json_schema()


def test_strings_from_yaml_and_the_command_line_are_coerced():
    config = load_config(
        yaml.safe_load("disorder: {spreads: [1e-3]}\nrun: 2024\nmesh:\nnoise: {quality_factor: 50}"),
        {
            "lattice": {"size": ["8", "4"], "spacing_um": "14.5"},
            "basins": {"trajectories": "1e3"},
            "beat": {"path": "null"},
        },
    )
    assert (config.disorder.spreads, config.run, config.noise.quality_factor) == ([0.001], "2024", [50])
    assert (config.lattice.size, config.lattice.spacing_um, config.basins.trajectories) == ([8, 4], 14.5, 1000)
    assert config.beat.path is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "c.yaml").write_bytes("# µm\r\nlattice:\r\n  spacing_um: 14\r\n".encode(encoding))
    assert load_config(read_config(tmp_path / "c.yaml")).lattice.spacing_um == 14


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lattice: {spacing: 14}", "Did you mean lattice.spacing_um"),
        ("latice: {size: [4, 4]}", "Did you mean lattice"),
        ("spacing_um: 14", "Did you mean lattice.spacing_um"),
        ("lattice:\n  spacing_um: 14,5", "decimals with a point"),
        ("lattice: {spacing_um: .nan}", "lattice.spacing_um"),
        ("lattice: {spacing_um: yes}", "lattice.spacing_um.*number"),
        ("lattice: {size: [4000, 4000]}", "lattice.size.*4,194,304"),
        ("lattice: {type: cubic, size: [4, 4, 4]}", "kuramoto"),
        ("lattice: 5", "block of keys"),
        ("lattice:\n\ttype: square", "line 2"),
        ("seed: 1\nseed: 2", "line 2.*twice"),
        ("basins: {trajectories: 1e9}", "basins.trajectories.*1000000"),
        ("basins: {trajectories: 100000, chunk: 1}", "basins.chunk"),
        ("friction: {neighbours: [[0, 0]]}", "friction.neighbours"),
        ("friction: {tables: results/default/friction}", "overwrites"),
        ("beat: {path: nowhere.csv}", "nowhere.csv: no such file"),
        ("scan: {key: lattice.spacing}", "Did you mean lattice.spacing_um"),
        ("scan: {values: [-1]}", "scan.values"),
        *[
            (f"run: {json.dumps(name)}", "cannot name a folder")
            for name in ("..", "../x", "/tmp/x", "a/b", "", "{x}", "$(id)", "a\n")
        ],
    ],
)
def test_a_faulty_config_is_refused_with_its_cause(tmp_path, monkeypatch, text, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        config = load_config(read_config(tmp_path / "c.yaml"))
        preflight(config, tmp_path / "results" / "default")
        scan_points(config)


def test_chunks_hold_each_trajectory_once():
    chunks = build.chunks(load_config({"basins": {"trajectories": 101, "chunk": 25}}), "basins")
    assert sorted(number for chunk in chunks for number in chunk) == list(range(101))
    assert max(map(len, chunks)) <= 25


def test_a_quality_factor_and_a_diffusion_constant_say_the_same():
    by_quality = load_config({"noise": {"quality_factor": [100]}})
    assert build.omega0(by_quality) == pytest.approx(0.20106, abs=1e-5)  # 32 turns a second, in rad/ms
    assert build.diffusions(by_quality) == [0.005]
    by_diffusion = load_config({"noise": {"diffusion_per_ms": [0.0010053096]}})
    assert build.diffusions(by_diffusion) == pytest.approx(build.diffusions(by_quality))


def test_the_paper_config_has_the_published_sample_sizes():
    config = load_config(read_config(ROOT / "config" / "paper.yaml"))
    assert (config.disorder.sets, config.disorder.starts, config.disorder.max_cycles) == (25, 10, 16_000)
    assert config.slice.points >= 39
    assert len(config.disorder.spreads) >= 8


def test_every_config_flag_counts_and_values_are_read_as_typed(tmp_path):
    (tmp_path / "a.yaml").write_text("lattice: {rotation_deg: 045, size: [016, 016]}")
    (tmp_path / "b.yaml").write_text("beat: {path: 2024-01-02}")
    words = ["waves", "--configfile", f"{tmp_path}/a.yaml", "--config", "run=1.10", "-n", "--config=seed=010"]
    words += ["-C", "lattice.spacing_um=14", "--configfile", f"{tmp_path}/b.yaml", "--", "basins"]
    arguments = Arguments.split(words)
    config = load_config(*arguments.layers())
    assert (config.run, config.seed, config.beat.path) == ("1.10", 10, "2024-01-02")
    assert (config.lattice.rotation_deg, config.lattice.size, config.lattice.spacing_um) == (45, [16, 16], 14)
    assert arguments.others == ["waves", "-n", "--", "basins"]


def test_the_estimate_of_large_stability_maps_is_near_what_they_take():
    """64 × 64 takes half a minute, and 512 × 512 about seven hours."""
    small, large = (costs.cost(load_config({"lattice": {"size": [n, n]}}), "waves/waves", "") for n in (64, 512))
    assert (small.seconds, large.seconds) == pytest.approx((35, 7 * 3600), rel=0.3)
    assert large.minutes_to_request > 2 * 7 * 60
