"""The averaged model against the exact ones, against closed forms, and its kernels against their plain twin."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import fitted_order
from scipy.integrate import solve_ivp

from metachron import (
    Averaged,
    Carpet,
    InputError,
    Kuramoto,
    Lattice,
    Mechanics,
    State,
    Tissue,
    explain_coupling,
    find_basins,
    find_waves,
    phase_speeds,
    simulate,
)
from metachron.analysis.basins import settle_random
from metachron.analysis.interaction_words import blamed_pair
from metachron.analysis.interactions import Pairs, removal_table
from metachron.base.arrays import rms, wrap
from metachron.base.fourier import phase_grid
from metachron.carpet.drive import Drive

pytestmark = pytest.mark.xdist_group("many-body")
BOX = Lattice(size=(6, 4))


def random_phases(count, seed=0):
    return np.random.default_rng(seed).uniform(0, 2 * np.pi, count)


def weakened(table, factor):
    return replace(table, pairs=factor * table.pairs)


def with_defects(lattice):
    kept = np.random.default_rng(1).permutation(lattice.count)[4:]
    return Tissue(lattice.positions[kept], 90, 1 + 0.01 * (kept % 2), periods_um=Tissue.of(lattice).periods_um)


@pytest.fixture(scope="module")
def models(table, many_body):
    return {"pairs": Averaged(table), "all": Averaged(many_body)}


def test_the_speeds_and_the_exponents_miss_the_exact_ones_at_second_order(table):
    factors, phases, speeds, exponents = [0.4, 0.2, 0.1], random_phases(BOX.count), [], []
    for factor in factors:
        exact, averaged = Carpet(BOX, weakened(table, factor)), Carpet(BOX, Averaged(weakened(table, factor)))
        mean = np.mean([phase_speeds(exact, phases + shift) for shift in phase_grid(32)], axis=0)
        speeds.append(rms(phase_speeds(averaged, phases) - mean))
        exponents.append(rms((find_waves(averaged)["max_exponent"] - find_waves(exact)["max_exponent"]).to_numpy()))
    assert fitted_order(factors, speeds) == pytest.approx(2, abs=0.05)
    assert fitted_order(factors, exponents) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    "lattice",
    [
        Lattice(size=(6, 4), spacing_um=45),
        Lattice(size=(5, 3), spacing_um=45, rotation_deg=20, boundary="open"),
        Lattice(type="chain", size=7, spacing_um=45, rotation_deg=70),
    ],
)
def test_without_a_cut_off_far_cilia_have_the_mean_speeds_of_the_many_body_model(many_body, models, lattice):
    phases, exact = random_phases(lattice.count), Carpet(lattice, many_body)
    mean = np.mean([phase_speeds(exact, phases + shift) for shift in phase_grid(24)], axis=0)
    assert rms(phase_speeds(Carpet(lattice, models["all"]), phases) - mean) < 0.02 * rms(mean - 1)


@pytest.mark.parametrize("name", ["pairs", "all"])
@pytest.mark.parametrize("one_trajectory", [False, True])
@pytest.mark.parametrize("layout", [BOX, with_defects(BOX), with_defects(Lattice(size=(7, 5), boundary="open"))])
def test_the_kernels_follow_the_plain_equation(models, name, one_trajectory, layout):
    carpet, start = Carpet(layout, models[name], steps=16), random_phases(layout.count)
    integrator = carpet.integrator(one_trajectory)
    integrator.load([0], State.unbent(start[None]))
    integrator.advance(10)
    plain = solve_ivp(lambda _, now: phase_speeds(carpet, now), (0, 2 * np.pi * integrator.times[0]), start, rtol=1e-8)
    assert rms(plain.y[:, -1] - 20 * np.pi - integrator.states.phases[0]) < 1e-4


def test_the_steps_are_of_third_order_and_one_in_a_cycle_is_the_default(models):
    carpet, start, ends = Carpet(BOX, models["pairs"]), random_phases(BOX.count), {}
    for steps in (None, 2, 4, 8, 64):
        integrator = carpet.coupling.integrator(True, steps)
        integrator.load([0], State.unbent(start[None]))
        integrator.advance(20)
        ends[integrator.steps] = integrator.states.phases
    assert fitted_order([1 / 2, 1 / 4, 1 / 8], [rms(ends[n] - ends[64]) for n in (2, 4, 8)]) == pytest.approx(
        3, abs=0.3
    )
    assert rms(ends[1] - ends[64]) < 0.01


@pytest.mark.parametrize("name", ["pairs", "all"])
def test_the_spectrum_is_that_of_the_jacobian(models, name):
    carpet = Carpet(BOX, models[name], mechanics=Mechanics(efficiency=0.5, viscosity_mpa_s=3))
    k = carpet.zone.k[9]
    wave, phases = carpet.coupling.waves.wave(k), -BOX.positions @ k
    assert phase_speeds(carpet, phases) == pytest.approx(wave.omega, rel=1e-12)
    steps = 1e-5 * np.eye(BOX.count)
    jacobian = (
        np.array([phase_speeds(carpet, phases + one) - phase_speeds(carpet, phases - one) for one in steps]) / 2e-5
    )
    plain = np.sort(np.linalg.eigvals(jacobian).real) * 2 * np.pi / wave.omega
    assert np.sort(carpet.coupling.waves.spectrum(wave).real) == pytest.approx(plain, abs=1e-8)


def test_a_sine_coupling_is_its_own_mean():
    model, ring = Kuramoto(0.02, 0.4), Lattice(type="chain", size=12)
    exact, averaged = Carpet(ring, model), Carpet(ring, Averaged(model))
    for column in ("omega", "max_exponent"):
        assert find_waves(averaged)[column].to_numpy() == pytest.approx(find_waves(exact)[column].to_numpy(), abs=1e-8)
    solvers = [carpet.coupling.waves for carpet in (exact, averaged)]
    ours, theirs = (solver.long_waves(solver.wave(exact.zone.k[1]))[0] for solver in solvers)
    assert ours == pytest.approx(theirs, rel=1e-5, abs=1e-9)


def test_frequency_and_viscosity_only_rescale_the_time(models):
    start, own = random_phases(BOX.count), 1 + 0.02 * np.sin(np.arange(BOX.count))
    times, phases = simulate(Carpet(BOX, models["pairs"]), start, 20, frequencies=own)
    thick = Carpet(BOX, models["pairs"], mechanics=Mechanics(viscosity_mpa_s=10))
    other_times, other = simulate(thick, start, 20, frequencies=4 * own)
    assert np.asarray(other_times) == pytest.approx(2.5 * np.asarray(times))
    assert other == pytest.approx(phases, abs=1e-4)


def test_noise_spreads_uncoupled_phases_by_twice_its_diffusion_constant(table):
    lattice = Lattice(size=64)
    carpet = Carpet(lattice, Averaged(weakened(table, 0)), mechanics=Mechanics(viscosity_mpa_s=2))
    times, phases = simulate(carpet, np.zeros(lattice.count), 50, every=50, noise=1e-3)
    assert phases[-1].var() == pytest.approx(2 * 1e-3 * 2 * np.pi * times[-1], rel=0.07)
    with pytest.warns(UserWarning, match="quality factor below 100"):
        simulate(carpet, np.zeros(lattice.count), 1, noise=0.02)


@pytest.mark.parametrize("name", ["pairs", "all"])
def test_a_trajectory_does_not_depend_on_its_lane_its_moment_or_its_company(models, name):
    carpet, start = Carpet(BOX, models[name]), State.unbent(random_phases(BOX.count)[None])
    alone, joined = carpet.integrator(), carpet.integrator()
    joined.load([0], start, Drive(np.linspace(0.9, 1.1, BOX.count)))
    joined.advance(7)
    for integrator, slot in ((alone, 0), (joined, 5)):
        integrator.load([slot], start)
        integrator.advance(100)
    assert np.array_equal(alone.states.phases[0], joined.states.phases[5])


def test_cilia_that_slip_quickly_get_more_steps(table, models):
    own, start = 1 + 0.16 * (np.arange(BOX.count) % 2), random_phases(BOX.count)
    coarse, fine = (simulate(Carpet(BOX, models["pairs"]), start, 20, frequencies=own, steps=n)[1] for n in (None, 256))
    assert rms(coarse - fine) < 0.005


def test_the_papers_carpet_has_the_same_dominant_wave(table, models):
    found = find_basins(Carpet(Lattice(), models["pairs"]), 32).iloc[0]
    assert (found["n1"], found["n2"]) == (-7, 4) and found["fraction"] > 0.6


def test_what_cannot_be_averaged_is_refused(table, models):
    with pytest.raises(InputError, match="too strong to average"):
        Carpet(BOX, Averaged(weakened(table, 5)))
    with pytest.raises(InputError, match=r"within a factor of 1\.25"):
        simulate(Carpet(BOX, models["pairs"]), np.zeros(BOX.count), 1, frequencies=1 + np.arange(BOX.count) % 2 / 2)
    with pytest.raises(InputError, match="touch"):
        Carpet(Lattice(spacing_um=5), models["all"])
    with pytest.raises(InputError, match="cannot bend"):
        Carpet(BOX, models["all"], mechanics=Mechanics(efficiency=0.5, stiffness_pn_um2=800))
    with pytest.raises(InputError, match="FrictionTable or a ManyBody"):
        Averaged(models["pairs"])


def test_a_pair_locks_at_the_lag_and_the_rate_that_the_table_of_neighbours_gives(table):
    weak = weakened(table, 0.2)
    for _, row in explain_coupling(Carpet(BOX, weak)).head(2).iterrows():
        pair = Carpet(Tissue([[0, 0], [row["dx_um"], row["dy_um"]]]), weak)
        cycles = round(row["lock_cycles"])
        phases = simulate(pair, [0, row["preferred_lag_rad"] + 0.02], cycles, every=cycles)[1]
        assert wrap(np.diff(phases[-1]) - row["preferred_lag_rad"]) == pytest.approx(0.02 / np.e, rel=0.1)


def test_the_shares_of_the_pairs_add_up_to_the_exponent_of_the_wave(models):
    carpet = Carpet(Lattice(), models["pairs"])
    wave = find_waves(carpet).nsmallest(1, "max_exponent").iloc[0]
    assert explain_coupling(carpet, wave)["exponent_share"].sum() == pytest.approx(wave["max_exponent"], rel=1e-9)


def test_an_open_carpet_has_the_roles_of_the_periodic_one(models):
    wave = find_waves(Carpet(BOX, models["all"])).iloc[9]
    periodic, open_ = (
        explain_coupling(Carpet(box, models["all"]), wave) for box in (BOX, replace(BOX, boundary="open"))
    )
    assert open_.equals(periodic)


def test_a_sine_coupling_pulls_by_its_cosine_and_shifts_by_its_sine():
    carpet = Carpet(Lattice(type="chain", size=12), Kuramoto(0.02, 0.4))
    twisted = find_waves(carpet).query("n1 == 4").iloc[0]
    row = explain_coupling(carpet, twisted).iloc[0]
    assert (row["pull"], row["shift"]) == pytest.approx(0.01 / 2**0.5 * np.array([np.cos(0.4), np.sin(0.4)]))
    assert row["preferred_lag_rad"] == pytest.approx(0, abs=1e-6) and row["role"] == "frustrates"


def test_removing_a_pair_is_the_table_without_it(table):
    carpet = Carpet(BOX, Averaged(table))
    pairs = Pairs.of(carpet)
    removals = removal_table(carpet, pairs, 8, 200, seed=1).set_index("pair")
    without = table.select(np.abs(table.offsets_um - pairs.steps_um[2]).max(axis=1) > 1e-3)
    assert len(without.pairs) == 3
    ends = settle_random(Carpet(BOX, Averaged(without)), 1, range(8), 200)
    assert removals["median_order"][2] == pytest.approx(ends["order"].median(), abs=1e-3)
    assert blamed_pair(explain_coupling(carpet)) is None
    square = Carpet(Lattice(type="square", size=4), Kuramoto())
    assert removal_table(square, Pairs.of(square), 2, 25, seed=1)["pair"].tolist() == [-1]  # rows alone fall apart
