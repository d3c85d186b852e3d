"""Against the authors' data, and against values computed independently from it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import tolerances

from metachron import Carpet, FrictionTable, Lattice, digitize, find_waves, phase_speeds, read_friction, read_traces
from metachron.analysis.pumping import random_flux
from metachron.base.arrays import rms
from metachron.base.fourier import phase_grid
from metachron.beat.polyline import spline_tangents
from metachron.beat.series import NODES, fit_beat
from metachron.carpet import reference
from metachron.carpet.state import State
from metachron.friction.checks import distances
from metachron.friction.method import Method
from metachron.friction.responses import solve_responses
from metachron.friction.samples import fit_table
from metachron.friction.tabulate import sample_friction
from metachron.geometry.bravais import Bravais

pytestmark = pytest.mark.xdist_group("published")


@pytest.fixture(scope="module")
def shapes(reference_data):
    return np.stack([np.loadtxt(reference_data / "paramecium-shapes" / f"{axis}-data") for axis in "xyz"], axis=-1)


@pytest.fixture(scope="module")
def published(reference_data):
    return read_friction(reference_data / "published-friction")


@pytest.fixture(scope="module")
def solved(shapes):
    """Our tables from the authors' shapes on the paper's mesh, for each background."""
    beat = fit_beat(phase_grid(20), np.array([spline_tangents(line, NODES) for line in shapes]), 10, 9, 16)
    method, offsets = Method(), [[1, 0], [0, 1], [-1, 1], [-1, 2]]
    responses = solve_responses(beat, method.mesh, phase_grid(20), "exact", 4)
    return {
        background: fit_table(sample_friction(responses, Bravais(), replace(method, background=background), offsets))
        for background in ("ring", "none")
    }


def test_the_real_traces_digitise_to_the_authors_shapes_and_to_the_bundled_fit(reference_data, shapes, beat):
    found = digitize(read_traces(reference_data / "paramecium-traces"))
    misses = np.linalg.norm(found.positions(phase_grid(20), np.linspace(0, 1, 121)) - shapes, axis=-1) / 10
    assert rms(misses) < tolerances.SHAPE_RMS
    assert misses.max() < tolerances.SHAPE_WORST
    assert found.positions(np.pi / 2, [1.0])[0, 0, 0] < -3  # the recovery stroke sweeps through x < 0
    assert beat.distance(found) < 1e-3


@pytest.mark.slow
def test_our_tables_match_the_published_ones(solved, published):
    own, *pairs = distances(solved["ring"], published, Bravais())["difference"]
    assert own < tolerances.SELF_FRICTION
    assert len(pairs) == 4
    assert max(pairs) < tolerances.PAIR_FRICTION


@pytest.mark.slow
def test_our_tables_without_a_background_match_the_trial_solver(solved, reference_values):
    rows = pd.read_csv(reference_values / "pair_friction_exact_wall.csv").query("background == 'none'")
    rows = rows.sort_values(["dx_um", "dy_um", "n1", "n2"])
    offsets, pairs = rows[["dx_um", "dy_um"]].to_numpy()[::81], rows["coeff"].to_numpy().reshape(4, 9, 9)
    trial = FrictionTable(solved["none"].own, offsets, pairs)
    assert distances(solved["none"], trial, Bravais())["difference"].max() < tolerances.PAIR_FRICTION


@pytest.mark.slow
def test_pumping_at_random_phases_matches_ringers_et_al(solved):
    found = random_flux(Carpet(Lattice(), solved["ring"]), 2 * np.pi * 0.032).iloc[0].to_numpy()
    assert found == pytest.approx([1.452, 7.739], rel=tolerances.PUMPING)


@pytest.mark.parametrize("side", [8, 16, 20])
def test_frequencies_and_exponents_match_the_reference(published, reference_values, side):
    carpet, expected = (
        Carpet(Lattice(size=(side, side)), published),
        pd.read_csv(reference_values / f"waves_{side}x{side}.csv"),
    )
    waves = find_waves(carpet).iloc[[carpet.zone.wave_at(label) for label in expected[["n1", "n2"]].to_numpy()]]
    assert waves.index.is_unique
    assert np.abs(waves["omega"].to_numpy() - expected["omega"]).max() < tolerances.FREQUENCY
    assert np.abs(waves["max_exponent"].to_numpy() - expected["max_exponent"]).max() < tolerances.EXPONENT


def test_the_reference_integrator_matches_the_authors_code(published, reference_values):
    rows = pd.read_csv(reference_values / "one_cycle_16x16.csv").round({"y_um": 3}).sort_values(["y_um", "x_um"])
    carpet, start = Carpet(Lattice(), published), rows["phase_start"].to_numpy()
    end, period = reference.one_cycle(carpet, start, 1e-10)
    assert np.abs(phase_speeds(carpet, start) - rows["rate_start"]).max() < tolerances.FREQUENCY
    assert np.abs(end - rows["phase_end"]).max() < tolerances.ONE_CYCLE
    assert period == pytest.approx(1.0034555, abs=1e-7)


def test_the_fast_integrator_has_the_floquet_frequency_and_slowest_decay(published):
    carpet = Carpet(Lattice(), published)
    floquet, k, integrator = (
        carpet.coupling.waves,
        carpet.zone.k[carpet.zone.wave_at([-7, 4])],
        carpet.coupling.integrator(),
    )
    wave, x = floquet.wave(k), carpet.lattice.positions
    spectrum = floquet.spectrum(wave).real
    slowest = 1 + np.argmax(spectrum[1:])
    integrator.load(
        [0, 1], State.unbent(wave.snapshot(x @ k) + np.outer([0, 0.02], np.cos(x @ carpet.zone.k[slowest])))
    )
    amplitudes, times = [], []
    for _ in range(2):
        integrator.advance(500)
        amplitudes.append(
            abs(carpet.zone.transform(integrator.states.phases[1] - integrator.states.phases[0])[slowest])
        )
        times.append(integrator.times[0])
    assert np.log(amplitudes[1] / amplitudes[0]) / 500 == pytest.approx(spectrum[slowest], rel=tolerances.DECAY_RATE)
    assert 500 / (times[1] - times[0]) == pytest.approx(wave.omega, abs=2 * tolerances.FREQUENCY)
