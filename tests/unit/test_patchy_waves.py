"""Waves that hold only among neighbours."""

import numpy as np
import pytest

from metachron import Lattice, Sphere, Tissue, measure_waves

SPHERE, FLAT = Sphere(30, 2500), Tissue.of(Lattice(size=50, spacing_um=2, boundary="open"))


def patchy_phases(layout, wavelength_um, seed, crowding):
    """A wave against the stroke under smooth random offsets. The phases crowd where the cilia are slow."""
    random = np.random.default_rng(seed)
    along_um = 30 * layout.polar_angles if layout is SPHERE else layout.bases[:, 1]
    modes = np.cos(layout.bases @ random.normal(0, 0.06, (8, 3, 20)) + random.uniform(0, 7, (8, 1, 20)))
    even = 2 * np.pi * along_um / wavelength_um + 0.8 * modes.sum(axis=-1)
    return even + crowding * np.sin(even)


@pytest.mark.parametrize("layout", [SPHERE, FLAT], ids=["sphere", "flat"])
def test_crowded_phases_do_not_turn_a_patchy_wave_into_beating_in_phase(layout):
    found = measure_waves(layout, np.arange(8), patchy_phases(layout, 14, 1, crowding=0.7)).summary
    assert found["kind"] == "antiplectic" and found["wavelength_um"] == pytest.approx(14, rel=0.25)


@pytest.mark.parametrize("layout", [SPHERE, FLAT], ids=["sphere", "flat"])
def test_patches_that_beat_in_phase_get_no_short_wave(layout):
    assert measure_waves(layout, np.arange(8), patchy_phases(layout, np.inf, 1, 0.7)).summary["kind"] == "in-phase"


def test_the_error_of_a_patchy_wave_on_a_sphere_covers_its_true_direction():
    for seed in range(6):
        found = measure_waves(SPHERE, np.arange(8), patchy_phases(SPHERE, 14, seed, crowding=0)).summary
        assert 180 - abs(found["direction_deg"]) < 2 * found["direction_error_deg"] < 20
