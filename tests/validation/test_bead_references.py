"""The beads' mobility against the reference values of libMobility."""

import numpy as np
import pytest

from metachron.stokes.beads.tensor import bead_matrix


def test_one_bead_near_the_wall(reference):
    stored = np.load(reference("libmobility/self_mobility_bw_ref_noimg.npz"))
    points = stored["heights"].reshape(-1, 1, 1) * [0, 0, 1]
    assert 6 * np.pi * bead_matrix(points, 1) == pytest.approx(stored["M"][:, :3, :3], abs=1e-6)


@pytest.mark.parametrize("axis", "xy")
def test_two_beads_near_the_wall(reference, axis):
    stored = np.load(reference(f"libmobility/pair_mobility_bw_ref_noimg_offset_{axis}.npz"))
    sides = np.outer([0.5, -0.5], np.eye(3)["xy".index(axis)])
    points = np.reshape([3, 4, 8], (3, 1, 1, 1)) * sides + stored["heights"].reshape(-1, 1, 1) * [0, 0, 1]
    assert 6 * np.pi * bead_matrix(points, 1) == pytest.approx(stored["M"][..., :6, :6], abs=1e-6)


def test_two_beads_far_from_the_wall(reference):
    stored = np.load(reference("libmobility/pair_mobility_nbody_freespace.npz"))
    for points, radius, viscosity, right in zip(
        stored["r_vecs"], *stored["a"], *stored["eta"], stored["M"], strict=True
    ):
        assert bead_matrix(points + [0, 0, 1e7], radius) / viscosity == pytest.approx(
            right[:6, :6], abs=1e-6 * right[0, 0] + 1e-8
        )
