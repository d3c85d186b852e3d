"""Real runs on tissues and videos. They share one folder, and so the cilium's solves."""

import json
import shutil

import pandas as pd
import pytest
import tifffile
from films import disc, recorded, texture, wave
from helpers import TABLES, TEST_CONFIG, planned, snakemake
from PIL import Image

from metachron.files.stored import read_csv

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tissue runs")]
DENSE = ["--configfile", TEST_CONFIG, "--config", "coupling={model: many-body}"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tissues")


def test_a_lattice_of_cilia_that_yield_is_measured_checked_and_scanned(folder):
    arguments = [*DENSE, "lattice={size: [3, 3], spacing_um: 3.4, boundary: open}", "tissue={starts: 1}"]
    arguments += ["mechanics={efficiency: 0.2, stiffness_pn_um2: 800, contact_um: 1}"]
    arguments += ["scan={key: mechanics.viscosity_mpa_s, values: [6], series: [{tissue.checks: []}]}"]
    assert "Use the target tissue" in snakemake(folder, "waves", *arguments, ok=False)
    output, results = snakemake(folder, "all", "packing", "scan", *arguments), folder / "results" / "test"
    assert {path.stem for path in results.glob("figures/*.png")} >= {"layout", "tissue", "packing", "scan"}
    assert Image.open(results / "figures" / "tissue.gif").n_frames == 6
    for text in (
        "in contact",
        "At half the smoothing",
        "At a larger size of 25 cilia",
        "With periodic edges",
        "among neighbours",
        "With bending as calibrated on Volvox",
        "With bending as calibrated on Chlamydomonas",
        "of 8 variants",
    ):
        assert text in output
    found = pd.read_csv(results / "tissue" / "tissue.csv").set_index("measure")["mean"]
    assert 60 < found["transport_deg"] < 110 and 0 < found["contact"] < 1
    lone = 1 / (0.2 * 6 + 0.8)  # cilia that share their drag do no worse
    assert 0.9 * lone < pd.read_csv(results / "scan" / "scan.csv")["omega"].item() < 0.9 * found["omega"]


def test_a_tables_run_says_how_it_was_read_and_never_shows_an_old_answer(folder):
    table, results = shutil.copy(TABLES / "labels.csv", folder / "mine.csv"), folder / "results" / "test"
    arguments = [*DENSE, "tissue={path: mine.csv, starts: 1, checks: []}"]
    output = snakemake(folder, *arguments)
    assert "mine.csv was read as: 4 cilia" in output and "The transport speed" in output
    assert "=1+1" in set(read_csv(results / "tissue" / "maps.csv")["cell"])
    assert ",=1+1" not in (results / "tissue" / "maps.csv").read_text()

    (results / "tissue" / "coherence.csv").unlink()
    (results / "provenance.json").write_text('{"format_ver')
    assert "The transport speed" in snakemake(folder, "beat", *arguments)
    shutil.copy(TABLES / "tissue_right.csv", table)
    assert planned(snakemake(folder, "beat", "--dry-run", *arguments)) == {"describe"}  # at the table's frequency
    snakemake(folder, "beat", *arguments)
    assert "The transport speed" not in (results / "summary.md").read_text()
    assert "tissue/tissue.csv" in json.loads((results / "provenance.json").read_text())["outdated"]


def test_a_video_is_measured_and_then_predicted_at_its_own_frequency(folder):
    tifffile.imwrite(folder / "v.tif", recorded(texture() + disc() * wave()))
    video, results = "video={path: v.tif, fps: 108, um_per_pixel: 0.5", folder / "results" / "test"
    assert "a wave of 9.0" in snakemake(folder, "--config", "run=test", video + "}")
    assert "Set video.cilia_per_um2" in snakemake(folder, *DENSE, video + "}", ok=False)

    measured = (results / "video" / "maps.npz").stat().st_mtime_ns
    keys = [video + ", cilia_per_um2: 0.08, stroke_deg: 90}", "tissue={starts: 1, cycles: 24, checks: []}"]
    assert "Predicted: " in snakemake(folder, *DENSE, *keys, "film={cycles: 12}")
    assert (results / "video" / "maps.npz").stat().st_mtime_ns == measured
    assert (results / "figures" / "prediction.png").exists()
    assert abs(json.loads((results / "video" / "calibration.json").read_text())["shift"]) > 0.02
    assert json.loads((results / "film" / "summary.json").read_text())["frequency_hz"] == pytest.approx(21, rel=0.05)


def test_many_recordings_give_one_table_and_a_bad_one_stops_no_other(tmp_path):
    for name, light in {"a 2": wave(), "a 10": wave(12, 6, -90), "=$a$ still": 0 * wave()}.items():
        tifffile.imwrite(tmp_path / f"{name}.tif", recorded(texture() + disc() * light))
    (tmp_path / "cut.tif").write_bytes((tmp_path / "a 2.tif").read_bytes()[:500_000])
    keys, results = "video={path: '*.tif', fps: 108, um_per_pixel: 0.5}", tmp_path / "results" / "default"
    assert "Of 4 recordings, 2 show a beat, 1 show none, and 1 could not" in snakemake(tmp_path, "--config", keys)
    table = read_csv(results / "video" / "recordings.csv").set_index("recording")
    assert list(table["status"].items()) == [
        ("=$a$ still.tif", "no beat"),
        ("a 2.tif", "measured"),
        ("a 10.tif", "measured"),
        ("cut.tif", "failed"),
    ]
    assert list(table.loc["a 10.tif", ["frequency_hz", "wavelength_um", "direction_deg"]]) == pytest.approx(
        [12, 6, -90], 0.02
    )
    assert "truncated" in table["error"]["cut.tif"] and (results / "figures" / "recordings.png").exists()
    assert all((results / name / "figures" / "video.png").exists() for name in table["folder"])
    shutil.copy(tmp_path / "a 2.tif", tmp_path / "new.tif")
    assert snakemake(tmp_path, "-n", "--config", keys).count("logs/measure_video.log") == 1
    assert "no file matches" in snakemake(tmp_path, "--config", keys.replace("*.tif", "*.avi"), ok=False)
