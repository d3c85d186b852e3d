"""Tissues from files, and each measure on phase fields whose answer is known."""

import numpy as np
import pandas as pd
import pytest

from metachron import Carpet, InputError, Kuramoto, Lattice, Tissue, jitter, measure_waves, read_tissue
from metachron.analysis.basins import settle_random
from metachron.analysis.packing import closest_packing
from metachron.analysis.scan import tissue_scan_table
from metachron.analysis.tissue import checkpoints
from metachron.analysis.tissue.report import coherence_in_words, scan_in_words
from metachron.analysis.tissue.starts import is_same_wave, starting_phases
from metachron.analysis.tissue.tables import frequencies, main_results, mean_and_spread
from metachron.base.fourier import phase_grid
from metachron.beat.series import NODES, fit_beat
from metachron.carpet.state import State
from metachron.files.stored import read_arrays
from metachron.measures.waves import wave_phases

PATCH = jitter(Lattice(size=12, spacing_um=3, boundary="open"), 0.3)
TIMES = np.arange(41) / 1.1


def written(tmp_path, text, **options):
    (tmp_path / "map.csv").write_text(text)
    return read_tissue(tmp_path / "map.csv", **options)


def test_a_pixel_map_of_cells_is_scaled_turned_upright_and_filled(tmp_path):
    text = "Cell;X;Y;Stroke (deg);Frequency (Hz)\na;10;20;45;30\nb;110;20,5;90;33\n"
    tissue = written(tmp_path, text, um_per_unit=0.2, y_axis="down", cilia_per_cell=7, frequency_hz=30)
    assert tissue.positions.reshape(2, 7, 2).mean(axis=1) == pytest.approx(np.array([[2, -4], [22, -4.1]]))
    assert tissue.nearest_um == pytest.approx(0.7)
    assert (tissue.stroke_deg[6], tissue.frequencies[7], tissue.cells[7]) == (45, pytest.approx(1.1), "b")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x_um,y_um\n0,0\n5,5\n0,0\n", {}, "cilia 1 and 3.*coincide"),
        ("x_um,y_um\n0,0\n2e-6,0\n", {}, "positions are in µm"),
        ("x_um,y_um\n0,0\n1e7,0\n", {}, "cm wide"),
        ("x_um,y_um\n0,0\nnan,0\n", {}, "line 3"),
        ("x,y\n0,0\n5,0\n", {}, "um_per_unit"),
        ("x,y\n0,0\n5,0\n", {"um_per_unit": 1}, "y_axis.*mirrors"),
        ("x_um,y_um,angle\n0,0,1\n5,0,1\n", {}, r"tissue\.columns"),
        ("x_um,y_um,frequency_hz\n0,0,1\n5,0,1\n", {"frequency_hz": 32}, "frequencies must lie"),
        ("x_um,y_um\n0,0\n0.7,0\n", {"cilia_per_cell": 7}, "coincide"),
        ("x_um,y_um\n" + "".join(f"{50 * n},0\n" for n in range(60)), {"cilia_per_cell": 1000}, "limit of 50,000"),
    ],
)
def test_a_faulty_tissue_is_refused_with_its_cause(tmp_path, text, options, message):
    with pytest.raises(InputError, match=rf"map\.csv.*{message}"):
        written(tmp_path, text, **options)


def test_jitter_has_the_given_size_and_follows_the_seed():
    lattice = Lattice(size=40)
    first, again, other = (jitter(lattice, 1.5, 10, seed) for seed in (1, 1, 2))
    assert (np.std(first.positions - lattice.positions), first.stroke_deg.std()) == pytest.approx((1.5, 10), rel=0.05)
    assert np.array_equal(first.positions, again.positions) and not np.array_equal(first.positions, other.positions)
    assert first.periodic


def test_frequencies_count_the_cycles_and_the_phase_gained():
    gained = np.outer(TIMES, [0.2, -0.2])
    assert frequencies(TIMES, gained) == pytest.approx(1.1 + np.array([0.2, -0.2]) / (2 * np.pi))


def test_a_given_start_is_that_wave_or_the_nearest_that_fits_the_cell():
    def measured(tissue):
        phases = starting_phases(tissue.count, 1, 0, wave_phases("tissue.start", tissue, 10.7, 80))
        found = measure_waves(tissue, [0], phases).summary
        assert is_same_wave(measure_waves(tissue, [0], wave_phases("key", tissue, 10.7, 80)).summary, found)
        assert not is_same_wave(measure_waves(tissue, [0], wave_phases("key", tissue, 10.7, 120)).summary, found)
        return found["wavelength_um"], found["direction_deg"]

    assert measured(Tissue(PATCH.positions, 30)) == pytest.approx((10.7, 80), rel=0.01)
    with pytest.warns(UserWarning, match="nearest that does"):
        assert measured(Tissue.of(Lattice(type="square", size=4, spacing_um=3))) == pytest.approx((12, 90))
    with pytest.raises(InputError, match=r"tissue\.start.*too short"):
        wave_phases("tissue.start", PATCH, 3, 0)


def test_starts_without_a_value_and_single_starts_give_plain_words():
    assert mean_and_spread(np.array([np.nan, 10, 12]), "wavelength_um") == pytest.approx((11, 2**0.5))
    assert np.isnan(mean_and_spread(np.array([80.0]), "direction_deg")[1])
    assert coherence_in_words(np.array([4, 5, np.inf])) == "4.5 ± 0.7 µm in 2 starts, and longer than the tissue in 1"


def test_directions_are_averaged_on_the_circle():
    mean, spread = mean_and_spread(np.array([175.0, -165]), "direction_deg")
    assert (mean, spread) == pytest.approx((-175, 200**0.5))


def test_a_coherent_open_chain_that_still_drifts_has_not_converged():
    chain = Carpet(Lattice(type="chain", size=30, boundary="open"), Kuramoto(0.02))
    early, late = (settle_random(chain, 1, range(4), cycles) for cycles in (200, 20_000))
    assert (early["order"] > 0.9).all() and not early["converged"].any()
    assert late["converged"].all()


@pytest.mark.xdist_group("many-body")
def test_after_a_kill_a_trajectory_goes_on_to_the_same_numbers(many_body, tmp_path, monkeypatch):
    carpet, start = Carpet(Tissue([[0, 0], [2, 1], [1, 3]]), many_body), State.unbent(np.array([0.0, 2, 4]))
    monkeypatch.setattr(checkpoints, "SAVE_EVERY_SECONDS", 0)
    checkpoints.integrate_with_checkpoints(carpet, start, 50, tmp_path / "whole.npz", "run")

    def killed(cycles, *_):
        yield from cycles[:47]
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoints, "progress", killed)
        checkpoints.integrate_with_checkpoints(carpet, start, 50, tmp_path / "cut.npz", "run")
    (tmp_path / "other.checkpoint.npz").write_bytes((tmp_path / "cut.checkpoint.npz").read_bytes())
    checkpoints.integrate_with_checkpoints(
        carpet, State.unbent(np.zeros(3)), 50, tmp_path / "cut.npz", "run"
    )  # the start is no longer needed
    checkpoints.integrate_with_checkpoints(carpet, State.unbent(np.zeros(3)), 2, tmp_path / "other.npz", "another run")
    assert "fluid_sums" in read_arrays(tmp_path / "whole.npz")
    for name in read_arrays(tmp_path / "whole.npz"):
        np.testing.assert_array_equal(
            read_arrays(tmp_path / "cut.npz")[name], read_arrays(tmp_path / "whole.npz")[name]
        )
    assert not read_arrays(tmp_path / "other.npz")["phases"][0].any()


def test_rods_on_cones_pack_as_geometry_says():
    """In phase they are parallel, and in antiphase their tips meet."""
    phases, lean = phase_grid(7), 0.5
    tangents = np.column_stack([np.sin(lean) * np.cos(phases), np.sin(lean) * np.sin(phases), np.full(7, np.cos(lean))])
    rod = fit_beat(phases, np.repeat(tangents[:, None], len(NODES), axis=1), 10, 1, 2)
    spacing = closest_packing(rod, 0.125, Lattice(type="chain", size=2), 8)["spacing_um"]
    assert spacing[0] == pytest.approx(0.25 / np.cos(lean), rel=0.02)
    assert spacing[4] == pytest.approx(20 * np.sin(lean) + 0.25, abs=0.01)


def test_just_inside_the_closest_spacing_of_a_wave_cilia_touch_and_outside_they_do_not(beat):
    from scipy.spatial import KDTree

    def gap(row, spacing):
        bases = Lattice(size=5, spacing_um=spacing).positions
        delays, least = 2 * np.pi * bases / spacing @ row[["kx_a", "ky_a"]].to_numpy(dtype=float), np.inf
        for now in phase_grid(240):
            lines = beat.positions(now - delays, np.linspace(0, 1, 81)) + np.pad(bases, ((0, 0), (0, 1)))[:, None]
            least = min(least, KDTree(lines[12]).query(np.delete(lines, 12, axis=0))[0].min())
        return least - 0.25

    row = closest_packing(beat, 0.125, Lattice(), 6).iloc[8]
    assert gap(row, row["spacing_um"] - 0.05) < 0 < gap(row, row["spacing_um"] + 0.05)


@pytest.mark.parametrize(
    "waves, expected",
    [
        (
            [("laeoplectic", 30, -112), ("dexioplectic", 16, 100), ("dexioplectic", 18, 110), ("none", None, None)],
            "dexioplectic, 17.0 ± 1.4 µm long, travelling 105 ± 7° to the left of the effective stroke, in 2 of 4 "
            "starts (also 1 laeoplectic)",
        ),
        (
            [("dexioplectic", 27, 90), ("in-phase", None, None), ("in-phase", None, None)],
            "beating in phase, in 2 of 3 starts (also 1 dexioplectic)",
        ),
        (
            [("dexioplectic", 20, 130), ("antiplectic", 20, 140)],
            "135 ± 7° to the left",
        ),
        ([("none", None, None)], ": no wave; the order"),
    ],
)
def test_unlike_waves_of_several_starts_are_counted_apart_and_not_averaged(waves, expected):
    starts = pd.DataFrame(waves, columns=["kind", "wavelength_um", "direction_deg"])
    starts = starts.astype({"wavelength_um": float, "direction_deg": float})
    starts = starts.assign(start=range(len(waves)), state="locked", order=0.9, frequency_hz=30.0)
    starts = starts.assign(row_axis_deg=np.nan, tied_directions=None)
    table = tissue_scan_table([{"key": "seed", "value": 1}], [main_results(starts, {})], [starts])
    assert expected in next(scan_in_words(table))
