"""Real runs of imposed beating, outside flows and spheres. They share one folder, and so the cilium's solves."""

import numpy as np
import pandas as pd
import pytest
import tifffile
from films import disc, recorded, texture, wave
from helpers import TEST_CONFIG, snakemake
from PIL import Image

from metachron import Carpet, Lattice, ManyBody, impose, read_beat
from metachron.pipeline.costs import cost
from metachron.pipeline.loading import load_config
from metachron.pipeline.scales import resolved

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("fluid runs")]
DENSE = ["--configfile", TEST_CONFIG, "--config", "coupling={model: many-body}"]
BOX = "lattice={size: [4, 4], spacing_um: 3.4}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fluid")


def means(path):
    return pd.read_csv(path, index_col="measure")["mean"]


def test_an_imposed_wave_gives_what_python_gives_and_its_fields_and_a_scan(folder):
    keys = [
        BOX,
        "tissue={imposed: {wavelength_um: 13.6, direction_deg: 90}}",
        "fields={resolution: 8, tracer_cycles: 1}",
    ]
    output = snakemake(folder, "all", "fields", "scan", *DENSE, *keys, "scan={key: tissue.coverage, values: [0.5, 1]}")
    results, lattice = folder / "results" / "test", Lattice(size=4, spacing_um=3.4)
    assert all(text in output for text in ("The beating is imposed", "Tracers depart", "no layer of mucus"))
    carpet = Carpet(lattice, ManyBody(read_beat(results / "beat" / "beat.json"), panels=(16, 4), phases=12))
    expected = impose(carpet, 2 * np.pi * lattice.positions[:, 0] / 13.6).summary
    assert dict(means(results / "imposed" / "imposed.csv")) == pytest.approx(expected, rel=1e-3)
    half, whole = pd.read_csv(results / "scan" / "scan.csv")["clearance_um_per_s"]
    assert 0.3 * whole < half < whole and not (results / "tissue").exists()
    assert (results / "fields" / "paraview" / "flow.pvd").exists()


def test_the_wave_of_a_video_is_imposed_at_its_own_frequency(folder):
    tifffile.imwrite(folder / "v.tif", recorded(texture() + disc() * wave(21, 12, 0)))
    video = "video={path: v.tif, fps: 108, um_per_pixel: 0.5, cilia_per_um2: 0.15, stroke_deg: 90}"
    snakemake(folder, *DENSE, video, "tissue={imposed: video}")
    results = folder / "results" / "test" / "imposed"
    assert means(results / "imposed.csv")["frequency_hz"] == pytest.approx(21, rel=0.01)
    cilia = pd.read_csv(results / "cilia.csv")
    assert abs(np.exp(1j * (cilia["phase"] + 2 * np.pi * cilia["x_um"] / 12)).mean()) > 0.9


def test_a_pair_in_open_fluid_locks_to_a_stream(folder):
    keys = ["lattice={type: chain, size: [2], spacing_um: 200, boundary: open}", "locking={amplitudes: [1]}"]
    keys += ["tissue={wall: false, cycles: 40, starts: 1, checks: []}", "flow={speed_um_per_s: 300, frequency_hz: 33}"]
    output, results = snakemake(folder, "all", "locking", *DENSE, *keys), folder / "results" / "test"
    assert "100% of the cilia keep step" in output and "a mean force" in output
    assert pd.read_csv(results / "locking" / "locking.csv")["highest_hz"].item() > 1
    assert means(results / "tissue" / "tissue.csv")["frequency_hz"] == pytest.approx(33, abs=0.02)


def test_dense_waves_are_mapped_with_the_one_that_forms(folder):
    keys = [BOX, "tissue={start: in-phase, starts: 1, cycles: 4, checks: []}", "mechanics={drive: in-phase}"]
    assert "the wave that forms by itself" in snakemake(folder, "pumping", *DENSE, *keys, "pumping={side: 2}")
    waves = pd.read_csv(folder / "results" / "test" / "pumping" / "imposed.csv")
    mapped, formed = waves.loc[waves["kind"] == "in-phase", "power_per_cilium_pw"]  # in boxes of two sizes
    assert len(waves) == 5 and mapped == pytest.approx(formed, rel=0.01)


def test_a_sphere_swims_and_says_which_statements_survive(folder):
    keys = ["sphere={radius_um: 60, cilia: 12, frequency_gradient: 0.1}", "tissue={starts: 1, checks: [size, drive]}"]
    output, results = snakemake(folder, *DENSE, *keys), folder / "results" / "test"
    assert "In 3 of 3 variants, the body swims forwards" in output and "the smoothing, the bending" in output
    assert Image.open(results / "figures" / "sphere.gif").n_frames == 6
    end = pd.read_csv(results / "tissue" / "path.csv").iloc[-1]
    assert end["z_um"] / end["time_s"] == pytest.approx(
        means(results / "tissue" / "tissue.csv")["speed_um_per_s"], 0.03
    )
    assert end["time_s"] == pytest.approx(4 / 32, rel=0.05)  # the measured half, however long the animation is
    maps = pd.read_csv(results / "tissue" / "maps.csv")
    assert np.polyfit(maps["latitude_deg"], maps["omega"], 1)[0] * 180 == pytest.approx(0.1, rel=0.2)


def test_a_held_spheres_scan_gives_its_thrust_and_a_tissues_scan_keeps_its_caveats(folder):
    keys = ["sphere={radius_um: 12, cilia: 8, free: false}", "flow={elevation_deg: -90}", "tissue={imposed: in-phase}"]
    output = snakemake(folder, "scan", *DENSE, *keys, "scan={key: flow.speed_um_per_s, values: [0, 500]}")
    assert "forward thrust" in output and "swims" not in output and "flow.elevation_deg: no effect" not in output
    scan = pd.read_csv(folder / "results" / "test" / "scan" / "scan.csv")
    assert scan["pumped_thrust_pn"][1] == pytest.approx(scan["thrust_pn"][0], abs=3 * scan["thrust_pn_error"][0])
    keys = ["lattice={size: [3, 3], spacing_um: 1, boundary: open}", "tissue={starts: 1, cycles: 4, checks: []}"]
    output = snakemake(folder, "scan", *DENSE, *keys, "scan={key: flow.shear_per_s, values: [0, 9000]}")
    assert all(text in output for text in ("overlaps another", "9000: the cilia stall", "too short for a sound mean"))


def test_keys_without_effect_get_a_note_and_the_estimate_counts_the_steps_of_a_fast_flow(tmp_path):
    def dry_run(*keys):
        return snakemake(tmp_path, "--dry-run", *DENSE, *keys)

    output = dry_run(BOX, "tissue={imposed: in-phase}", "mechanics={efficiency: 0.5, stiffness_pn_um2: 800}")
    assert "tissue.cycles, mechanics.efficiency, mechanics.stiffness_pn_um2: no effect on imposed beating" in output
    (tmp_path / "ball.csv").write_text("latitude_deg,longitude_deg\n0,0\n30,90\n-40,200\n")
    output = dry_run("sphere={radius_um: 20, path: ball.csv}", "tissue={checks: [size, edges]}")
    assert "the size and the edges cannot be varied" in output
    config = {"coupling": {"model": "many-body"}, "lattice": {"size": [4, 4], "spacing_um": 3.4}}
    slow, fast = (
        cost(
            resolved(load_config(config, {"flow": {"shear_per_s": 9, "frequency_hz": hertz}})), "tissue/integrate", "0"
        )
        for hertz in (1, 320)
    )
    assert fast.seconds - 6 == pytest.approx((slow.seconds - 6) * 240 / 40)


@pytest.mark.parametrize(
    "words, message",
    [
        (["--config", "flow={shear_per_s: 5}"], "flow: needs the shape"),
        (["--config", "sphere={radius_um: 50}"], "Set coupling.model: many-body"),
        ([*DENSE, "flow={speed_um_per_s: 5}"], "give flow.shear_per_s"),
        ([*DENSE, "tissue={wall: false}"], "endless flow"),
        ([*DENSE, "tissue={imposed: video}"], "needs the recording"),
        (["locking", *DENSE], "needs a flow"),
        (["locking", *DENSE, "sphere={radius_um: 50}", "flow={speed_um_per_s: 5}"], "a free body moves with"),
        (["imposed", *DENSE], "needs tissue.imposed"),
        (["film", *DENSE, "sphere={radius_um: 50}"], "films a flat tissue"),
        (["pumping", *DENSE, "sphere={radius_um: 50}"], "regular lattice"),
    ],
)
def test_what_cannot_run_is_refused_at_once(tmp_path, words, message):
    assert message in snakemake(tmp_path, "--dry-run", *words, ok=False)
