"""Tracks of free axonemes and of simulated rods, as their programs save them."""

import pickle

import numpy as np
import pytest
from scipy.io import savemat
from tracks import Formula, steady

from metachron import InputError, digitize, read_traces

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


@pytest.mark.parametrize("kind", ["angles", "points", "tip first"])
@pytest.mark.parametrize("degrees", [0, 20, -60, 150])
def test_a_small_steady_turn_is_taken_out_too_and_leaves_the_frequency(tmp_path, kind, degrees):
    phases, turns = steady(120, 20.3), np.radians(degrees) * np.linspace(-0.5, 0.5, 120)[:, None]
    places = (BEAT.curves(phases, 25)[..., 1:] @ [1, 1j]) * np.exp(1j * turns) + 3
    places = places[:, ::-1] if kind == "tip first" else places
    psi = np.pi / 2 + turns - BEAT.angles(phases, np.linspace(0, 1, 25))
    saved = {"psi": psi} if kind == "angles" else {"x": places.real, "y": places.imag}
    np.savez(tmp_path / "t.npz", t_s=np.arange(120) / 500, **saved)
    beat = digitize(tmp_path / "t.npz")
    assert beat.frequency_hz == pytest.approx(500 / 20.3, rel=2e-3) and BEAT.error(beat) < 0.02
    assert ("steady turn" in str(beat.account)) == bool(degrees)


@pytest.mark.parametrize("lost", [0, 2])
def test_zeros_that_pad_tangent_angles_are_no_part_of_the_cilium(tmp_path, lost):
    psi = np.pad(np.pi / 2 - BEAT.angles(steady(40, 15.3), np.linspace(0, 1, 25)), ((0, 0), (0, 5)))
    psi[::7, 25 - lost :] = 0
    np.savez(tmp_path / "t.npz", psi=psi, s_um=0.5 * np.arange(30))
    with pytest.warns(UserWarning, match="dropped|tip was lost"):
        beat = digitize(tmp_path / "t.npz")
    assert beat.length_um == pytest.approx(12, rel=0.01) and "zeros that pad" in str(beat.account)


@pytest.mark.parametrize("clock", ["cells", "fps", "unused frames"])
def test_the_frequency_comes_from_a_cell_of_times_or_a_frame_rate(tmp_path, clock):
    x, y, times = POINTS[..., 1], POINTS[..., 2], np.arange(40) / 300

    def cells(*values):
        return np.array([*values, None], dtype=object)[:-1]

    saved = {
        "cells": {"x_um": cells(x[:30], x), "y_um": cells(y[:30], y), "t_s": cells(2 * times[:30], times)},
        "fps": {"x_um": x, "y_um": y, "fps": 300},
        "unused frames": {
            "x": np.pad(x, ((0, 9), (0, 0))),
            "y": np.pad(y, ((0, 9), (0, 0))),
            "t_s": [*times, *[0] * 9],
        },
    }
    savemat(tmp_path / "t.mat", saved[clock])
    traces = read_traces(tmp_path / "t.mat", cilium=2 if clock == "cells" else None)
    assert digitize(traces).frequency_hz == pytest.approx(300 / 15.3, rel=2e-3)


def test_a_wall_that_is_found_says_by_how_much_it_turned_the_beat(tmp_path):
    np.savez(tmp_path / "t.npz", x=POINTS[..., 2], y=-POINTS[..., 1])
    assert "turned by 90° so that" in str(digitize(tmp_path / "t.npz", wall_angle_deg="auto", y_axis="up").account)


def test_a_pickle_is_named_and_not_opened(tmp_path):
    (tmp_path / "rod.dat").write_bytes(pickle.dumps({"position": POINTS}))
    with pytest.raises(InputError, match=r"a pickle.*np\.savez"):
        read_traces(tmp_path / "rod.dat")
