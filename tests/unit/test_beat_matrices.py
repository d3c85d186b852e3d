"""Beats in matrices and trackers' tables: each gives the right beat, or a question that names the key to set."""

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from helpers import DAMAGE, TABLES, damaged
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import loadmat, savemat

from metachron import InputError, digitize, read_traces
from metachron.base.fourier import phase_grid

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
X, Y = (loadmat(TABLES / "beat_right.mat")[axis] for axis in "xy")


@pytest.fixture(scope="module")
def right():
    return digitize(TABLES / "beat_right.mat")


def tip_swings(beat):
    return np.ptp(beat.positions(phase_grid(200), [1.0])[:, 0], axis=0)


def test_the_right_beat_has_its_swing_and_an_account(right):
    assert tip_swings(right)[:2] == pytest.approx([0, 10.52], abs=0.15)
    assert "'x', 'y' as x, y, with a frame in each row; 60 frames; y up" in str(right.account)


@pytest.mark.parametrize(
    ("name", "options"),
    [("cell_of_recordings.mat", {}), ("coordX.txt", {"y_path": TABLES / "coordY.txt"}), ("trackmate_beat.csv", {})],
)
def test_cell_arrays_spermq_and_trackmate_give_the_right_beat(right, name, options):
    assert right.distance(digitize(read_traces(TABLES / name, **options))) < 0.012


@pytest.mark.parametrize(
    ("name", "key"),
    [("curvature.mat", "beat.matrix"), ("coordX_no_footer.txt", "beat.y_path"), ("coordX.txt", "beat.y_path")],
)
def test_a_lone_matrix_that_is_named_for_something_else_is_not_taken_for_angles(name, key):
    with pytest.raises(InputError, match=key):
        read_traces(TABLES / name)


def test_a_lone_matrix_without_a_name_is_taken_for_angles_only_aloud(tmp_path, recwarn):
    angles = np.angle(np.diff(X + 1j * Y, axis=1))
    for name in ("psi.csv", "data.csv"):
        np.savetxt(tmp_path / name, angles, delimiter=",")
    read_traces(tmp_path / "psi.csv")
    read_traces(tmp_path / "data.csv", matrix="angles")
    assert not [one for one in recwarn if "TANGENT" in str(one.message)]
    with pytest.warns(UserWarning, match="TANGENT ANGLES"):
        assert "tangent angles in radians" in str(read_traces(tmp_path / "data.csv").account)


def test_three_matrices_give_a_beat_in_space_in_one_file_or_in_three(tmp_path):
    beat = digitize(TABLES / "xyz.mat")
    assert tip_swings(beat)[0] == pytest.approx(7.75, abs=0.15)
    for axis in "XYZ":
        np.savetxt(tmp_path / f"{axis}.csv", loadmat(TABLES / "xyz.mat")[axis], delimiter=",")
    apart = read_traces(tmp_path / "X.csv", y_path=tmp_path / "Y.csv", z_path=tmp_path / "Z.csv")
    assert beat.distance(digitize(apart)) < 1e-6


def test_points_in_space_keep_their_handedness_unless_their_axes_are_mirrored(tmp_path, beat):
    x, y, z = np.moveaxis(beat.positions(phase_grid(20), np.linspace(0, 1, 21)), -1, 0)
    savemat(tmp_path / "turned.mat", {"X": y, "Y": z, "Z": x})
    assert beat.distance(digitize(tmp_path / "turned.mat")) < 0.01
    assert digitize(read_traces(tmp_path / "turned.mat", axes=["-z", "x", "y"])).handedness == "clockwise"
    savemat(tmp_path / "down.mat", {"X": y, "Y": -z, "Z": x})
    with pytest.raises(InputError, match=r"beat\.axes"):
        read_traces(tmp_path / "down.mat")


def test_several_recordings_are_asked_about(tmp_path):
    savemat(tmp_path / "two.mat", {"first": {"x": X, "y": Y}, "second": {"x": X[:40], "y": Y[:40]}})
    with pytest.raises(InputError, match=r"beat\.cilium to one of 'first', 'second'"):
        read_traces(tmp_path / "two.mat")
    assert len(read_traces(tmp_path / "two.mat", cilium="second").frames) == 40


def test_nodes_that_were_sorted_as_text_sort_as_numbers_in_both_views():
    traces = read_traces(TABLES / "sleap_sorted_side.csv", top_path=TABLES / "sleap_sorted_top.csv")
    for view, lines in (("side", traces.side), ("top", traces.top)):
        first = pd.read_csv(TABLES / f"sleap_sorted_{view}.csv").iloc[0]
        assert lines[0] == pytest.approx(np.array([[first[f"p{n}.x"], first[f"p{n}.y"]] for n in range(1, 13)]))


def test_a_beat_that_dips_into_the_wall_is_refused(tmp_path):
    tilted = (X + 1j * Y) * np.exp(-1j)
    savemat(tmp_path / "low.mat", {"x": tilted.real, "y": tilted.imag})
    with pytest.raises(InputError, match="into the wall"):
        digitize(tmp_path / "low.mat")


def test_a_rolling_cell_gets_a_warning_and_a_steady_one_none(tmp_path, recwarn):
    x, y = np.tile(X, (4, 1)), np.tile(Y, (4, 1))
    savemat(tmp_path / "steady.mat", {"x": x, "y": y})
    digitize(tmp_path / "steady.mat")
    assert not [one for one in recwarn if "second spectral peak" in str(one.message)]
    rocked = (x + 1j * y) * np.exp(0.35j * np.sin(2 * np.pi * np.arange(240) / 53))[:, None]
    savemat(tmp_path / "rolling.mat", {"x": rocked.real, "y": rocked.imag})
    with pytest.warns(UserWarning, match="second spectral peak"), suppress(InputError):
        digitize(tmp_path / "rolling.mat")


@settings(max_examples=200)
@given(damage=DAMAGE, name=st.sampled_from(["xyz.mat", "cell_of_recordings.mat", "coordX.txt", "trackmate_beat.csv"]))
def test_a_damaged_matrix_gives_finite_points_or_an_input_error(tmp_path_factory, damage, name):
    path = damaged(tmp_path_factory.mktemp("fuzz") / name, (TABLES / name).read_bytes(), damage)
    with suppress(InputError):
        traces = read_traces(path, y_path=TABLES / "coordY.txt" if name == "coordX.txt" else None)
        assert np.isfinite(np.vstack(traces.side + (traces.top or []))).all()


@pytest.mark.parametrize("name", ["sleap_all_frames", "matlab_wide", "napari_shapes", "manual_tracking"])
def test_sleap_matlab_napari_and_manual_tracking_give_the_right_beat(name):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        beat = digitize(TABLES / f"beat_{name}.csv")
    assert digitize(TABLES / "beat_right.csv").distance(beat) < 0.012
    assert tip_swings(beat)[1] == pytest.approx(10.68, abs=0.15)
    assert not any("jump" in str(warning.message) for warning in warned)


def test_frames_that_were_lost_and_renumbered_give_a_warning():
    with pytest.warns(UserWarning, match="jump.*lost"):
        digitize(TABLES / "beat_sleap_renumbered.csv")


@pytest.mark.parametrize("names", [("u_{}", "v_{}"), ("x_{}", "row_{}")])
def test_two_series_of_columns_are_never_taken_for_angles(tmp_path, names):
    table = pd.read_csv(TABLES / "beat_matlab_wide.csv")
    table.columns = ["t", *(name.format(point) for name in names for point in range(9))]
    table.to_csv(tmp_path / "t.csv", index=False)
    with pytest.raises(InputError, match="open which are the cilium's points"):
        read_traces(tmp_path / "t.csv", matrix="angles", rows="frames", angle_unit="deg")
