"""Tracks of free axonemes and of simulated rods, as their programs save them."""

import numpy as np
import pytest
from scipy.io import savemat
from tracks import Formula, steady

from metachron import digitize, read_traces

BEAT = Formula(curl=0)
POINTS = 12 * BEAT.curves(steady(40, 15.3), 25)


def assert_the_beat(traces, said=""):
    beat = digitize(traces)
    assert BEAT.error(beat) < 0.01 and said in str(beat.account)


@pytest.mark.parametrize("base", [(0, 0), (14, 9)])
@pytest.mark.parametrize("lost", [0, 2])
def test_zeros_that_pad_the_curves_are_no_points(tmp_path, base, lost):
    xy = np.pad(POINTS[..., 1:] + base, ((0, 0), (0, 3), (0, 0)))
    xy[::7, 25 - lost :] = 0
    np.savez(tmp_path / "t.npz", xy=xy)
    traces = read_traces(tmp_path / "t.npz")
    assert [len(line) for line in traces.side[:2]] == [25 - lost, 25] and "zeros that pad" in str(traces.account)


def test_a_base_at_the_origin_that_ends_each_curve_is_kept(tmp_path):
    np.savez(tmp_path / "t.npz", xy=POINTS[:, [*range(24, 4, -1), 0], 1:])
    assert len(read_traces(tmp_path / "t.npz").side[0]) == 21


@pytest.mark.parametrize("kind", ["angles", "wrapped", "points"])
def test_the_steady_turn_of_a_free_axoneme_is_taken_out(tmp_path, kind):
    phases = steady(300, 15.3)
    turns = 0.45 * phases[:, None] / (2 * np.pi) - 7
    psi = turns - BEAT.angles(phases, np.linspace(0, 1, 25))
    places = (BEAT.curves(phases, 25)[..., 1:] @ [1, 1j] + 3) * np.exp(1j * turns)
    saved = {"angles": {"psi": psi}, "wrapped": {"psi": np.angle(np.exp(1j * psi)).T}}
    np.savez(tmp_path / "t.npz", **saved.get(kind, {"x": places.real, "y": places.imag}))
    assert_the_beat(read_traces(tmp_path / "t.npz"), "without a steady turn of 0.029")


def test_angles_that_are_turned_upright_say_so(tmp_path):
    np.savez(tmp_path / "t.npz", psi=-BEAT.angles(steady(40, 15.3), np.linspace(0, 1, 25)))
    assert_the_beat(read_traces(tmp_path / "t.npz", rows="frames"), "turned by 90°")


@pytest.mark.filterwarnings("ignore:.*right-handed")
def test_points_are_preferred_to_the_angles_beside_them_and_a_rods_velocity_is_left_unread(tmp_path):
    cell = {"xy_in_micron": POINTS[..., 1:], "tangent_angle_psi_in_rad": 0 * POINTS[..., 0]}
    savemat(tmp_path / "t.mat", {"Master": np.array([cell, cell], dtype=object)})
    assert_the_beat(read_traces(tmp_path / "t.mat", cilium="1.Master"), "a length of 1")
    np.savez(tmp_path / "t.npz", position=POINTS.swapaxes(1, 2), velocity=np.gradient(POINTS, axis=0).swapaxes(1, 2))
    assert_the_beat(read_traces(tmp_path / "t.npz"), "Left unread: 'velocity'")
