"""Cilia that yield, against closed forms, a plain dense solve, balances and symmetries."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import fitted_order, plain_loads, plain_rates, plain_terms

from metachron import Carpet, InputError, Kuramoto, Lattice, ManyBody, Mechanics, Tissue, find_waves, jitter, simulate
from metachron.analysis.fluid.courses import Free
from metachron.analysis.tissue.encounters import encounters
from metachron.base.arrays import rms
from metachron.carpet.filaments.dynamics import solve, time_stepper
from metachron.carpet.filaments.loads import spring_constant
from metachron.carpet.filaments.modes import tangent_changes
from metachron.carpet.filaments.shape import Filament
from metachron.carpet.state import State
from metachron.stokes.beads.tensor import bead_matrix

pytestmark = pytest.mark.xdist_group("many-body")
SOFT = Mechanics(efficiency=0.2, stiffness_pn_um2=800)
TISSUE = jitter(Lattice(size=(3, 2), spacing_um=3, boundary="open"), 0.4, 20)
START = np.random.default_rng(2).uniform(0, 2 * np.pi, 6)


def after_a_cycle(cilia, state, steps=None):
    stepper = time_stepper(cilia, steps)
    stepper.load([0], state[None])
    stepper.advance(1)
    return stepper.states[0]


@pytest.mark.parametrize("model", ["tables", "dilute", "beads"])
def test_a_lone_ciliums_period_is_its_closed_form(table, many_body, model):
    carpet = {
        "tables": (Lattice(size=4), replace(table, pairs=0 * table.pairs)),
        "dilute": (Lattice(size=2, spacing_um=300, boundary="open"), many_body),
        "beads": (Tissue([[0, 0]]), many_body),
    }[model]
    carpet = Carpet(*carpet, mechanics=Mechanics(efficiency=0.3, viscosity_mpa_s=6))
    times, _ = simulate(carpet, np.zeros(carpet.lattice.count), 1)
    assert times[1] == pytest.approx(0.3 * 6 + 0.7, rel=1e-3)


def test_inner_friction_shrinks_weak_coupling_by_the_efficiency(table):
    weak, lattice = replace(table, pairs=0.05 * table.pairs), Lattice(size=4)
    whole, part = (find_waves(Carpet(lattice, weak, mechanics=Mechanics(efficiency=share))) for share in (1, 0.25))
    for shift, shrunk in ((whole["omega"] - 1, part["omega"] - 1), (whole["max_exponent"], part["max_exponent"])):
        assert rms(shrunk - shift / 4) < 0.03 * rms(shrunk)


@pytest.mark.parametrize("stiffness", [200, 1e9])
def test_a_lone_cilium_in_water_follows_the_traced_beat_at_any_stiffness(many_body, stiffness):
    carpet = Carpet(Tissue([[0, 0]], 10), many_body, mechanics=replace(SOFT, stiffness_pn_um2=stiffness, contact_um=1))
    assert simulate(carpet, [1.0], 2)[0][2] == pytest.approx(2, abs=1e-3)
    assert np.abs(after_a_cycle(carpet.coupling.cilia, State.unbent(np.ones(1))).bends).max() < 1e-3


def test_a_clamped_beam_in_slow_shear_bends_as_beam_theory_says():
    """Under a drag that grows linearly to q at the tip, the tip moves by 11 q L⁴ / (120 EI)."""
    upright = SimpleNamespace(tangents=lambda phases, places: np.tile([0, 0, 1.0], (len(phases), len(places), 1)))
    beads, length, misses = 200, 10, []
    forces = (np.arange(beads) + 0.5) / beads * length / beads
    for modes in (1, 2, 3):
        turns = tangent_changes(upright, np.zeros(1), beads, modes)[0, :, :, 1]
        motions = (np.cumsum(turns, axis=1) - turns / 2) * length / beads
        bends = motions @ forces / (spring_constant(SOFT, length) * SOFT.omega0)
        misses.append(abs(bends @ turns.sum(axis=1) * length / beads / (11 * length**4 / 120 / 800) - 1))
    assert 0.1 > misses[0] > 30 * misses[1] and max(misses[1:]) < 1e-3


def test_bent_cilia_move_as_a_plain_dense_solve_says(many_body):
    cilia = many_body.as_filaments(TISSUE, replace(SOFT, viscosity_mpa_s=3))
    state = State(START, np.random.default_rng(0).normal(0, 0.2, (6, 4)))
    exact = plain_rates(cilia, state)
    assert rms(solve(cilia, state).rates - exact) < 3e-3 * rms(exact)


def test_the_drives_work_is_lost_in_the_fluid_and_the_cilia_or_stored_in_the_springs(many_body):
    cilia = many_body.as_filaments(TISSUE, replace(SOFT, viscosity_mpa_s=3))
    stepper, times = time_stepper(cilia, 120), np.linspace(0, 0.7, 71)
    stepper.load([0], State(START, np.full((6, 4), 0.3))[None])
    course = np.array(
        [np.column_stack([START, np.full((6, 4), 0.3)])] + [stepper.state_at(t).coordinates(4) for t in times[1:]]
    )
    work = lost = 0
    for middle, step in zip((course[1:] + course[:-1]) / 2, np.diff(course, axis=0), strict=True):
        state = State.from_coordinates(middle)
        (mobility, motions), (drive, springs, inner) = plain_terms(cilia, state), plain_loads(cilia, state)
        moves = motions @ step.ravel()
        work += np.sum(drive * step)
        lost += (3 * moves @ np.linalg.solve(mobility, moves) + np.sum(inner * step**2)) / (2 * np.pi * 0.01)
    stored = np.sum(springs * (course[-1] ** 2 - course[0] ** 2)) / 2
    assert abs(stored) > 0.001 * work
    assert lost + stored == pytest.approx(work, rel=5e-4)


@pytest.mark.parametrize("stiffness", [None, 1e7])
def test_a_far_pair_locks_at_the_rate_of_first_order_perturbation_theory(many_body, stiffness):
    """To first order Γij = −fi·M·fj, for the forces f of lone cilia, and φi' = 1 − η Γij/Γii."""
    pair, lag, rates = Tissue([[0, 0], [0, 30]]), 1.2, []
    rigid = many_body.as_filaments(pair)
    for phase in np.arange(40) * np.pi / 20:
        beads = rigid.beads(State.unbent(np.array([phase + lag, phase])))
        between = bead_matrix(beads.points.reshape(-1, 3), 0.5)[:30, 30:]
        speeds = (
            0.2 * (beads.isolated_forces[0].ravel() @ between @ beads.isolated_forces[1].ravel()) / beads.self_friction
        )
        rates.append(speeds[0] - speeds[1])
    _, phases = simulate(Carpet(pair, many_body, mechanics=replace(SOFT, stiffness_pn_um2=stiffness)), [lag, 0], 4)
    assert (phases[4] - phases[1]) @ [1, -1] / 3 == pytest.approx(2 * np.pi * np.mean(rates), rel=0.03)


def test_the_stiff_limit_is_the_rigid_model_in_as_many_steps(many_body):
    def end(stiffness):
        cilia = replace(many_body.as_filaments(TISSUE, replace(SOFT, stiffness_pn_um2=stiffness)), tolerance=1e-4)
        assert time_stepper(cilia).steps == 40
        return after_a_cycle(cilia, State.unbent(START)).phases

    stiffnesses = [1e4, 1e5]
    assert fitted_order(stiffnesses, [rms(end(one) - end(None)) for one in stiffnesses]) == pytest.approx(-1, abs=0.15)
    assert rms(end(1e12) - end(None)) < 1e-4


def test_turning_or_mirroring_cilia_that_bend_and_touch_changes_nothing(many_body):
    def end(tissue, model):
        cilia = replace(model.as_filaments(tissue, replace(SOFT, contact_um=1)), tolerance=1e-4)
        return after_a_cycle(cilia, State.unbent(START)).phases

    flat, mirror = TISSUE.positions @ [1, 1j] * np.exp(2j), ManyBody(many_body.beat.scaled(-1, 1), panels=(16, 4))
    turned = Tissue(np.column_stack([flat.real, flat.imag]), TISSUE.stroke_deg + np.degrees(2))
    assert end(turned, many_body) == pytest.approx(end(TISSUE, many_body), abs=2e-3)
    mirrored = Tissue(TISSUE.positions * [-1, 1], 180 - TISSUE.stroke_deg)
    assert end(mirrored, mirror) == pytest.approx(end(TISSUE, many_body), abs=2e-3)


def test_the_steps_of_bending_cilia_are_of_fourth_order(many_body):
    cilia, start = replace(many_body.as_filaments(TISSUE, SOFT), tolerance=1e-5), State.unbent(0.2 * START)
    steps, limit = [40, 56, 80], after_a_cycle(cilia, start, 400).coordinates(4)
    errors = [rms(after_a_cycle(cilia, start, count).coordinates(4) - limit) for count in steps]
    assert fitted_order(steps, errors) == pytest.approx(-4, abs=0.7)


def test_contact_keeps_cilia_apart_and_its_forces_cancel(many_body):
    lattice = Lattice(size=4, spacing_um=3.4, boundary="open")
    start = State.unbent(np.random.default_rng(0).uniform(0, 7, 16))
    free, held = (many_body.as_filaments(lattice, replace(SOFT, contact_um=reach)) for reach in (None, 1))
    with_contact, without = (Free(one, after_a_cycle(one, start), 1).averages for one in (held, free))
    assert encounters(with_contact)["overlap"].value < encounters(without)["overlap"].value / 2
    assert not without.recording["backwards"].any()
    pushes = held.contact.on_points(held.beads(start))[0]
    assert np.abs(pushes.sum(axis=(0, 1))).max() < 1e-4 * np.abs(pushes).sum()


@pytest.mark.slow
def test_the_default_steps_of_contact_miss_by_under_a_twentieth_of_a_radian(many_body):
    cilia = many_body.as_filaments(Lattice(size=4, spacing_um=3.4), replace(SOFT, contact_um=1))
    starts = [State.unbent(np.random.default_rng(seed).uniform(0, 7, 16)) for seed in range(15)]
    errors = [rms(after_a_cycle(cilia, one).phases - after_a_cycle(cilia, one, 1000).phases) for one in starts]
    assert np.median(errors) < 0.05


def test_a_friction_that_the_beads_cannot_match_gives_a_warning(many_body):
    filament = many_body.as_filaments(TISSUE, SOFT).filaments[0]
    with pytest.warns(UserWarning, match="cannot match the friction"):
        Filament(
            filament.beat, filament.mesh, filament.smoothing_um, np.full(12, 5 * filament.mean_friction), bead_matrix
        )


def test_the_compiled_repulsion_is_a_plain_sum(many_body):
    cilia = many_body.as_filaments(TISSUE, replace(SOFT, contact_um=2))
    contact, beads = cilia.contact, cilia.beads(State.unbent(START))
    steps = beads.points[:, :, None, None] - beads.points  # at this range its points are the beads
    distances = np.linalg.norm(steps, axis=-1, keepdims=True) + 9 * np.eye(6)[:, None, :, None, None]
    plain = contact._spring * np.sum((2 - distances).clip(0) * steps / distances, axis=(2, 3))
    assert rms(contact.on_points(beads)[0] - plain) < 1e-4 * rms(plain)


def test_what_has_no_meaning_is_refused_with_the_reason(table, many_body):
    with pytest.raises(InputError, match="runs away"):
        Mechanics(stiffness_pn_um2=800)
    with pytest.raises(InputError, match="cannot give way"):
        Mechanics(efficiency=0.2, contact_um=1)
    for model, reason in ((table, "cannot bend"), (Kuramoto(0.02), "no shape")):
        with pytest.raises(InputError, match=reason):
            Carpet(Lattice(size=4), model, mechanics=SOFT)
    with pytest.raises(InputError, match="cannot bend"):
        find_waves(Carpet(Lattice(size=4), many_body, mechanics=SOFT))
