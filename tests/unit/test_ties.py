"""No wave gets its direction from a tie, and a mirror image gets the mirrored name."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metachron import Carpet, Kuramoto, Lattice, Tissue, find_waves, measure_waves
from metachron.analysis.basins import count_basins
from metachron.analysis.report import basins_in_words
from metachron.geometry.zone import Zone, fold
from metachron.measures.naming import describe

MIRRORED = {"dexioplectic": "laeoplectic", "laeoplectic": "dexioplectic"}


def named(lattice, k):
    return {name: values[0] for name, values in describe(lattice, fold(lattice, np.array([k]))).items()}


def test_the_wave_of_the_full_model_is_antiphase_with_rows_at_30_degrees_to_the_stroke():
    zone = Zone(Lattice())
    k = zone.k[zone.wave_at([-8, 4])]
    assert np.cos(zone.lattice.positions @ k) ** 2 == pytest.approx(1)
    found = named(zone.lattice, k)
    assert found["kind"] == "antiphase" and np.isnan(found["direction_deg"])
    # The rows of equal phase run along the second basis vector, which points 30° to the right of +y.
    assert np.cos(zone.lattice.vectors[1] @ k) == pytest.approx(1) and found["row_axis_deg"] == pytest.approx(-30)
    assert found["tied_directions"] == "60° left or 120° right"
    assert named(zone.lattice, zone.k[zone.wave_at([-7, 4])])["kind"] == "dexioplectic"


@pytest.mark.parametrize("kind", ["triangular", "square", "chain"])
def test_the_mirror_image_of_every_wave_has_the_mirrored_name(kind):
    lattice = Lattice(type=kind, size=12)
    k = Zone(lattice).k
    own, mirror = describe(lattice, k), describe(lattice, fold(lattice, k * [-1, 1]))
    assert [MIRRORED.get(one, one) for one in own["kind"]] == list(mirror["kind"])
    for column, turns in (("direction_deg", 1), ("row_axis_deg", 2)):
        angles, mirrored = (np.exp(1j * turns * np.radians(table[column])) for table in (own, mirror))
        assert angles.conj() == pytest.approx(mirrored, nan_ok=True)
    assert list(own["kind"]).count("antiphase") == (1 if kind == "chain" else 3)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(kind=st.sampled_from(["triangular", "square"]), wave=st.integers(1, 143), turn=st.floats(0, 360))
def test_measured_waves_are_named_as_exact_ones_however_the_tissue_is_turned(kind, wave, turn):
    lattice = Lattice(type=kind, size=12)
    k, (cos, sin) = Zone(lattice).k[wave], (np.cos(np.radians(turn)), np.sin(np.radians(turn)))
    turned = Tissue(lattice.positions @ [[cos, sin], [-sin, cos]], 90 + turn)
    found, exact = measure_waves(turned, [0], -lattice.positions @ k).summary, named(lattice, k)
    assert found["wavelength_um"] == pytest.approx(exact["wavelength_um"], rel=1e-4)
    assert np.isnan(found["direction_deg"]) == np.isnan(exact["direction_deg"])
    assert found["kind"] == exact["kind"]


@pytest.mark.parametrize(
    ("lattice", "steps"),
    [
        (Lattice(size=8), [np.pi, 0]),
        (Lattice(size=[400, 8], boundary="open"), [np.pi, 0]),
        (Lattice(type="square", size=9, boundary="open"), [np.pi, np.pi]),
        (Lattice(type="chain", size=40), [np.pi]),
    ],
)
@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_noisy_antiphase_pattern_and_its_reverse_get_no_direction(lattice, steps, noise):
    phases = lattice.coordinates @ steps + np.random.default_rng(0).normal(0, noise, (3, lattice.count))
    for sign in (1, -1):
        found = measure_waves(lattice, [0, 1, 2], sign * phases)
        assert found.summary["kind"] == "antiphase" and np.isnan(found.summary["direction_deg"])
        assert found.cilia["direction_deg"].isna().all() and "no direction of travel" in str(found)


def test_a_symmetric_ring_has_no_hand():
    carpet = Carpet(Lattice(type="chain", size=8), Kuramoto(strength=-0.05))
    waves = find_waves(carpet)
    assert waves["kind"][waves["max_exponent"].argmin()] == "antiphase"
    ends = waves.iloc[[3] * 22 + [5] * 18].rename_axis("wave").reset_index().assign(converged=True)
    ends = ends.assign(order=1.0, locked=True, stopped_early=False, has_defects=False)
    assert "do not decide the kind" in " ".join(
        basins_in_words(count_basins(carpet, ends), None, ends, carpet.mechanics)
    )
    assert "do not decide" not in " ".join(
        basins_in_words(count_basins(carpet, ends[:24]), None, ends[:24], carpet.mechanics)
    )
