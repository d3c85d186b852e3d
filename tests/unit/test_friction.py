from dataclasses import replace

import numpy as np
import pytest
import tolerances

from metachron import InputError, Lattice, tabulate_friction
from metachron.base.arrays import rms
from metachron.base.fourier import basis, on_grid, phase_grid
from metachron.friction.checks import compare_tables, distances, pairwise_error
from metachron.friction.convergence import extrapolate
from metachron.friction.method import Method
from metachron.friction.responses import solve_responses
from metachron.friction.samples import choose_order, fit_table, residuals, strength
from metachron.friction.scene import ring
from metachron.friction.tabulate import sample_friction
from metachron.geometry.bravais import Bravais
from metachron.mesh.tube import TubeMesh
from metachron.stokes.cilium import Rank
from metachron.stokes.many import screen
from metachron.stokes.walls import Group

pytestmark = pytest.mark.xdist_group("friction")
METHOD = Method(TubeMesh(along=20, around=4), phases=12)
GRID = phase_grid(12)


@pytest.fixture(scope="module")
def responses(beat):
    return solve_responses(beat, METHOD.mesh, GRID, "exact", 4)


@pytest.fixture(scope="module")
def samples(responses):
    return sample_friction(responses, Bravais(), METHOD)


def test_the_ring_is_every_nearest_neighbour_of_either_cilium():
    assert [len(ring(Bravais(), np.array(sites))) for sites in ([[0, 0]], [[0, 0], [0, 1]], [[0, 0], [-1, 2]])] == [
        6,
        8,
        10,
    ]


def test_automatic_neighbours_are_the_papers_eight(samples):
    assert sorted(Bravais().offsets_of(samples.offsets_um[samples.used]).tolist()) == [[-1, 1], [-1, 2], [0, 1], [1, 0]]


def test_both_directions_are_solved_and_agree(samples):
    assert 0 < residuals(samples, fit_table(samples))["asymmetry"].max() < tolerances.RECIPROCITY


def test_the_fit_is_the_least_squares_series_through_all_backgrounds(samples):
    design = np.tile(np.kron(basis(GRID, 4), basis(GRID, 4)), (4, 1))
    plain = np.linalg.lstsq(design, samples.pairs[1, :, 1].ravel())[0]
    np.testing.assert_allclose(fit_table(samples).pairs[1].ravel(), plain, atol=1e-8)


def test_a_mirrored_beat_gives_mirrored_tables(beat, samples):
    responses = solve_responses(beat.scaled(-1, 1), METHOD.mesh, GRID, "exact", 4)
    mirrored = fit_table(sample_friction(responses, Bravais(), METHOD, [[1, 0], [0, 1]]))
    flipped = replace(mirrored, offsets_um=mirrored.offsets_um * [-1, 1])
    table = fit_table(samples)
    differences = distances(table, flipped, Bravais())["difference"]
    assert len(differences) == 3
    assert differences.max() < 1e-4
    assert distances(table, mirrored, Bravais())["difference"].max() > 0.1
    np.testing.assert_allclose(mirrored.own_flux, table.own_flux * [[-1], [1]], atol=1e-3)


def test_a_comparison_reports_each_shared_offset_and_each_background(samples):
    table = fit_table(samples).select(samples.used)
    rows = compare_tables(samples, 4, replace(table, pairs=table.pairs / 1.1), Bravais())
    assert rows["difference"].to_numpy() == pytest.approx([0, 0.1, 0.1, 0.1, 0.1])
    assert rows["resting_at_90_deg"][1] != pytest.approx(0.1, rel=0.01)


def test_pairwise_phase_speeds_follow_a_full_solve(responses, samples):
    rows = pairwise_error(responses, samples, fit_table(samples).select(samples.used), Bravais(), draws=4, seed=1)
    assert rms(rows["full"] - rows["pairwise"]) < 0.2 * rms(rows["full"] - 1)


def test_the_flux_tables_follow_a_solve_among_neighbours_at_unequal_phases(responses, samples):
    table, shapes = fit_table(samples), [response.reduced(Rank(8, 3)) for response in responses]
    around, random = table.offsets_um[:3], np.random.default_rng(0)
    solved, own, tabulated = [], [], []
    for i, *others in random.integers(12, size=(12, 7)):
        resting = Group([shapes[j].at(base) for j, base in zip(others, [*around, *-around], strict=True)])
        solved.append(screen([Group([shapes[i]])], resting)[0].own_flux[:, 0])
        own.append(samples.own_flux.mean(axis=0)[:, i])
        changes = on_grid(table.pair_flux, GRID)
        tabulated.append(
            own[-1] + sum(changes[d, 0, :, i, others[d]] + changes[d, 1, :, others[d + 3], i] for d in range(3))
        )
    assert rms(np.subtract(solved, tabulated)) < 0.25 * rms(np.subtract(solved, own))


def test_the_order_rises_for_a_beat_that_all_but_stops():
    phases = phase_grid(20)
    assert choose_order(2 + np.cos(phases)) == 4
    halting = 0.02 + (np.cos(phases) + 0.8 * np.cos(3 * phases)) ** 2
    assert choose_order(halting) == 6
    with pytest.raises(InputError, match="turns negative"):
        choose_order(halting, 4)


def test_richardson_finds_the_limit_of_a_power_law():
    assert extrapolate(*(np.array([3 + h**1.5]) for h in (0.4, 0.2, 0.1))) == pytest.approx(3)


def test_touching_cilia_are_refused_before_any_solve(beat, monkeypatch):
    monkeypatch.delattr("metachron.friction.tabulate.solve_responses")
    with pytest.raises(InputError, match=r"smallest lattice\.spacing_um"):
        tabulate_friction(beat, Lattice(spacing_um=11))


@pytest.mark.slow
def test_the_automatic_neighbours_drop_no_coupling_for_a_weaker_one(many_body):
    """On these rows the second neighbour along the stroke lies beyond a whole shell of weak ones."""
    responses, method = many_body.responses[::2], Method(background="none", tolerance=0.1)
    for lattice, count in ((Lattice(type="custom", basis=[[1.5, 0], [0, 1]], spacing_um=16), 5), (Lattice(), 4)):
        chosen = sample_friction(responses, lattice, method)
        every = sample_friction(responses, lattice, method, np.vstack(lattice.shells[:8]).tolist())
        strongest = np.argsort([-strength(every.own, pair) for pair in every.pairs])[:count]
        assert sorted(chosen.offsets_um[chosen.used].tolist()) == sorted(every.offsets_um[strongest].tolist())
