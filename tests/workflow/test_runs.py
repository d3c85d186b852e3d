"""Real runs of the workflow in throwaway folders."""

import json

import meshio
import pandas as pd
import pytest
from helpers import ROOT, TEST_CONFIG, planned, snakemake
from PIL import Image

from metachron.pipeline.loading import load_config, read_config

COLUMNS = {
    "beat/centrelines.csv": "phase,s_um,x_um,y_um,z_um",
    "friction/self.csv": "n,coeff",
    "friction/pairs.csv": "dx_um,dy_um,n1,n2,coeff",
    "waves/waves.csv": "n1,n2,kx_per_um,ky_per_um,omega,max_exponent,stable,tau",
    "basins/basins.csv": "n1,n2,count,fraction,error",
    "disorder/disorder.csv": "spread,trajectories,synchronized,partial",
    "pumping/random.csv": "qx_um3_per_ms,qy_um3_per_ms",
    "validation/validation.csv": "claim,published,ours,tolerance,holds",
}
PAPER_FIGURES = {"fig1", "fig2", "fig3", "figS1", "figS2", "figS3", "figS4"}
EVERYTHING = ["--configfile", TEST_CONFIG, "--", "all", "noise", "scan", "animation"]
STOKES_RULES = {"responses", "samples", "fit", "wall", "convergence", "flow", "pairwise"}
EXAMPLES = ROOT / "config" / "examples"
pytestmark = pytest.mark.slow
on_the_test_run = pytest.mark.xdist_group("test run")


def figures(results):
    assert {path.stem for path in results.glob("figures/*.pdf")} == {
        path.stem for path in results.glob("figures/*.png")
    }
    return {path.stem for path in results.glob("figures/*.png")}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """config/test.yaml, in a path with a space, on a machine whose gmsh cannot be loaded."""
    folder, broken = tmp_path_factory.mktemp("my results"), tmp_path_factory.mktemp("broken")
    (broken / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    return folder, folder / "results" / "test", snakemake(folder, *EVERYTHING, PYTHONPATH=str(broken))


@on_the_test_run
def test_the_run_makes_every_figure_and_the_documented_columns(finished):
    _, results, _ = finished
    assert figures(results) == PAPER_FIGURES | {"beat_fit", "convergence", "pumping", "infinite", "noise", "scan"}
    for name, columns in COLUMNS.items():
        assert (results / name).read_text().startswith(columns)
    assert Image.open(results / "figures" / "animation.gif").n_frames == 6
    assert meshio.read(results / "hydrodynamics" / "flow.vtu").point_data["velocity_um_per_ms"].max() > 0.1
    assert json.loads((results / "beat" / "beat.json").read_text())["handedness"] == "anticlockwise"
    assert list(pd.read_csv(results / "basins" / "basins.csv").loc[0, ["n1", "n2", "kind"]]) == [-4, 2, "antiphase"]


@on_the_test_run
def test_without_gmsh_the_wall_is_still_meshed_and_that_is_said_once(finished):
    _, results, output = finished
    assert output.split("# Summary")[0].count("gmsh cannot be loaded") == 1
    assert "Warning: gmsh cannot be loaded" in (results / "summary.md").read_text()
    assert pd.read_csv(results / "hydrodynamics" / "walls.csv")["difference"].abs().max() < 0.02


@on_the_test_run
def test_the_run_records_its_config_versions_and_seed(finished):
    _, results, _ = finished
    assert load_config(read_config(results / "config.yaml")) == load_config(read_config(TEST_CONFIG))
    record = json.loads((results / "provenance.json").read_text())
    assert record["seed"] == 1
    assert {"metachron", "numpy", "snakemake"} <= record["versions"].keys()


@on_the_test_run
def test_a_scan_shares_the_stages_that_its_key_leaves_alone(finished):
    _, results, _ = finished
    assert [path.name for path in results.glob("scan/*/*/friction/*.npz")] == ["samples.npz"]
    assert list(pd.read_csv(results / "scan" / "scan.csv")["value"]) == [16, 18]


@on_the_test_run
def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in snakemake(finished[0], *EVERYTHING)


@on_the_test_run
@pytest.mark.parametrize(
    ("change", "repeated", "kept"),
    [
        ("lattice={size: [6, 6]}", {"waves", "basin_chunk"}, {"digitize", "infinite", *STOKES_RULES}),
        ("lattice={spacing_um: 17}", {"clearance", "samples", "waves"}, {"digitize", "responses", "flow"}),
        ("mesh={along: 18}", {"responses", "samples", "flow", "wall"}, {"digitize"}),
        ("seed=2", {"basin_chunk", "disorder_chunk"}, {"samples", "waves", "slice_chunk"}),
        ("friction={order: 3}", {"fit", "basin_chunk"}, {"responses", "samples"}),
        ("beat={length_um: 9}", {"digitize", "responses", "samples"}, {"draw_traces"}),
    ],
)  # fmt: skip
def test_a_changed_key_reruns_the_stages_it_affects(finished, change, repeated, kept):
    rules = planned(snakemake(finished[0], "--dry-run", "--configfile", TEST_CONFIG, "--config", change))
    assert repeated <= rules
    assert not kept & rules


@on_the_test_run
def test_each_figure_of_the_paper_is_a_target(finished):
    output = snakemake(finished[0], *PAPER_FIGURES, "--force", "--dry-run", "--configfile", TEST_CONFIG)
    assert planned(output) == {f"draw_{figure}" for figure in PAPER_FIGURES}


@on_the_test_run
def test_no_job_depends_on_the_costs_or_on_the_readers_of_users_tables(finished):
    used = {name for path in finished[1].glob("records/*.json") for name in json.loads(path.read_text())["code"]}
    assert {"metachron/stokes/kernels.py", "metachron/beat/data/paramecium.json"} <= used
    unrelated = ("cost", "rates.py", "config.py", "tabular.py", "tissue_file.py", "geometry/table/", "beat/formats/")
    assert [name for name in used if any(part in name for part in unrelated)] == []


@on_the_test_run
def test_a_changed_spread_reruns_exactly_the_disorder(finished):
    output = snakemake(finished[0], "--dry-run", "--configfile", TEST_CONFIG, "--config", "disorder={spreads: [1e-3]}")
    assert planned(output) == {"disorder_chunk", "disorder", "draw_fig3", "validation"}


@on_the_test_run
def test_the_run_says_little_and_ends_with_its_answer(finished):
    _, results, output = finished
    summary, best = (results / "summary.md").read_text(), pd.read_csv(results / "basins" / "basins.csv").iloc[0]
    assert len(output.splitlines()) <= 60
    assert output.strip().endswith(summary.strip())
    assert (
        f"({best['n1']}, {best['n2']}), {best['kind']}, with a wavelength of {best['wavelength_um']:.1f} µm" in summary
    )
    assert all(
        text in summary
        for text in ("relaxation time", "Without the cut-off, the dominant wave", "results/test/figures")
    )
    assert "rule draw:" in snakemake(
        finished[0], "beat", "--configfile", TEST_CONFIG, "--verbose", "--forcerun", "results/test/figures/beat_fit.png"
    )


@on_the_test_run
def test_keys_without_effect_are_named_and_rerun_nothing(finished):
    keys = ["coupling={strength: 0.1}", "beat={period: 7, y_axis: down}"]
    output = snakemake(finished[0], "--configfile", TEST_CONFIG, "--config", *keys)
    assert "Nothing to be done" in output
    assert "coupling.strength: no effect" in output and "beat.period, beat.y_axis: no effect" in output
    output = snakemake(finished[0], "-n", "--configfile", TEST_CONFIG, "--config", "friction={wall_refinement: 0.6}")
    assert planned(output) == {"wall", "convergence", "draw_figS1", "draw_convergence"}


@on_the_test_run
def test_a_refused_typo_changes_nothing(finished):
    folder, results, _ = finished
    kept = {name: (results / name).read_bytes() for name in ("config.yaml", "summary.md", "mesh/clearance.json")}
    assert "touch" in snakemake(folder, "--configfile", TEST_CONFIG, "--config", "lattice={spacing_um: 1.8}", ok=False)
    assert kept == {name: (results / name).read_bytes() for name in kept}
    assert "Nothing to be done" in snakemake(folder, *EVERYTHING)


@on_the_test_run
def test_the_report_refuses_figures_of_another_config(finished):
    arguments = ["--configfile", TEST_CONFIG, "--config", "seed=2", "--report", "other.html"]
    assert "would mislabel" in snakemake(finished[0], *arguments, ok=False)


@on_the_test_run
def test_the_report_is_one_file_with_captions_validation_and_provenance(finished):
    snakemake(finished[0], "--configfile", TEST_CONFIG, "--report", "report.html")
    page = (finished[0] / "report.html").read_text()
    assert [
        text for text in ("One wave dominates", "validation.html", "provenance.json", "figS4.png") if text not in page
    ] == []


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("open", {"fig1", "fig3", "figS1", "local_waves", "pumping", "infinite"}),
        ("kuramoto-ring", PAPER_FIGURES - {"fig1", "figS1"}),
    ],
)
def test_an_example_makes_its_figures_and_fails_no_claim_that_does_not_apply(tmp_path, stored, example, expected):
    ready = [] if example == "kuramoto-ring" else ["--config", f"friction={{tables: '{stored}/friction'}}"]
    snakemake(tmp_path, "--configfile", TEST_CONFIG, EXAMPLES / f"{example}.yaml", *ready)
    assert figures(tmp_path / "results" / example) >= expected
    assert set(pd.read_csv(tmp_path / "results" / example / "validation" / "validation.csv")["holds"]) == {
        "not applicable"
    }


@pytest.mark.parametrize(
    ("example", "spacing_um", "rotation_deg", "planar"),
    [
        ("square", 18, 0, False),
        ("rotated", 18, 10, False),
        ("dense", 14, 0, False),
        ("fulford-blake", 18, 0, True),
    ],
)
def test_an_example_finds_the_waves_of_its_own_lattice_and_beat(
    tmp_path_factory, example, spacing_um, rotation_deg, planar
):
    folder = tmp_path_factory.getbasetemp() / "examples"
    folder.mkdir(exist_ok=True)
    extra = ["--config", "lattice={size: [4, 4]}", "friction={background: none, neighbours: [[1, 0], [0, 1], [-1, 1]]}"]
    table = "results/shared/waves/waves.csv"
    extra.append("run=shared")  # the lattices need the cilium solved only once
    snakemake(folder, table, "--configfile", TEST_CONFIG, EXAMPLES / f"{example}.yaml", *extra)
    waves = pd.read_csv(folder / table).set_index(["n1", "n2"])
    assert list(waves.loc[(1, 0), ["wavelength_um", "direction_deg"]]) == pytest.approx(
        [4 * spacing_um, rotation_deg - 90]
    )
    # A planar beat is its own mirror image, and so are its waves. The coupling falls off as the cube of the spacing.
    assert (abs(waves["omega"][1, 1] - waves["omega"][-1, 1]) < 1e-5) == planar
    assert (waves["omega"][0, 0] > 1.07) == (example == "dense")
    assert (waves["wavelength_um"][0, 1] == pytest.approx(4 * spacing_um)) == (example == "square")


def test_the_coral_example_gives_a_planar_beat_that_clears_its_neighbours(tmp_path, reference):
    traces = f"beat={{path: '{reference('coral-traces/trace_realunits_1.csv')}'}}"
    snakemake(
        tmp_path, "results/coral/mesh/clearance.json", "--configfile", EXAMPLES / "coral.yaml", "--config", traces
    )
    assert json.loads((tmp_path / "results" / "coral" / "beat" / "beat.json").read_text())["handedness"] == "planar"


def test_no_stable_wave_is_a_result(tmp_path):
    drawn = [f"results/test/figures/{name}.png" for name in ("fig2", "fig3", "figS2", "figS3")]
    snakemake(tmp_path, *drawn, "--configfile", TEST_CONFIG, "--config", "coupling={model: kuramoto, strength: 0}")
    results = tmp_path / "results" / "test"
    assert not pd.read_csv(results / "waves" / "waves.csv")["stable"].any()
    assert pd.read_csv(results / "basins" / "basins.csv").empty
    assert "32 of 32 starts reached no wave" in (results / "logs" / "basins.log").read_text()
    assert {"fig2", "fig3", "figS3"} <= figures(results)


def test_every_stage_runs_without_a_cut_off(tmp_path):
    small = [
        "lattice={size: [4, 4]}",
        "basins={trajectories: 4}",
        "slice={points: 2, inset_points: 2, max_cycles: 100}",
    ]
    small += ["disorder={sets: 1, max_cycles: 200}", "scaling={sizes: [4, 8], cells: [], maps: [4], sampled_cilia: 0}"]
    small += [
        "chimera={cycles: 50}",
        "noise={sizes: [4], replicas: 2}",
        "scan={values: [20]}",
        "coupling={model: many-body}",
    ]
    # Figures do not know the model, so their tables are enough.
    made = ["validation/validation.csv", "slice/chimera.npz", "scaling/maps.csv", "noise/noise.csv", "scan/scan.csv"]
    targets = [*(f"results/test/{name}" for name in made), "animation", "reach"]
    output = snakemake(tmp_path, *targets, "--configfile", TEST_CONFIG, "--config", *small)
    results = tmp_path / "results" / "test"
    assert figures(results) == {"beat_fit", "reach"}
    assert "The dominant wave is (-2, 1), antiphase" in output
    in_phase = pd.read_csv(results / "reach" / "waves.csv").query("n1 == 0 and n2 == 0").set_index("model")["omega"]
    assert pd.read_csv(results / "waves" / "waves.csv")["omega"][0] == in_phase["many-body"] > in_phase["hydrodynamic"]
