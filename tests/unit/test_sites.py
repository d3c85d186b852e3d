"""Tissues on the points of a lattice, with vacancies and unequal frequencies."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from metachron import Carpet, InputError, Kuramoto, Lattice, Tissue, find_basins, find_waves, phase_speeds, simulate
from metachron.analysis.phase_gradients import local_rows
from metachron.base.arrays import rms
from metachron.base.fourier import basis, series
from metachron.friction.samples import weakest_kept
from metachron.geometry.fitting import sites_of, sites_on

LATTICES = st.one_of(
    st.builds(
        Lattice,
        type=st.sampled_from(["triangular", "square"]),
        size=st.tuples(st.integers(4, 9), st.integers(4, 9)),
        spacing_um=st.floats(5, 40),
        rotation_deg=st.floats(-180, 180),
        boundary=st.sampled_from(["periodic", "open"]),
    ),
    st.builds(
        lambda x, y, **keys: Lattice(type="custom", basis=[[1, 0], [x, y]], size=(6, 5), **keys),
        st.floats(-1, 1),
        st.floats(0.7, 1.6) | st.floats(-1.6, -0.7),
        boundary=st.sampled_from(["periodic", "open"]),
    ),
)


def turned(points, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return None if points is None else points @ [[cos, sin], [-sin, cos]]


def thinned(lattice, seed, turn_deg=0, decimals=9):
    """Without a fifth of its cilia, in another order, turned with its strokes, moved and rounded."""
    random = np.random.default_rng(seed)
    kept = random.permutation(lattice.count)[lattice.count // 5 :]
    positions = (turned(lattice.positions[kept], turn_deg) + random.uniform(-50, 50, 2)).round(decimals)
    periods = turned(Tissue.of(lattice).periods_um, turn_deg)
    return kept, Tissue(positions, 90 + turn_deg, 1 + 0.01 * random.random(len(kept)), periods_um=periods)


@given(LATTICES, st.integers(0, 99), st.floats(-180, 180), st.booleans())
def test_each_cilium_gets_the_neighbours_that_it_had_on_the_lattice(lattice, seed, turn_deg, from_table):
    kept, tissue = thinned(lattice, seed, turn_deg, decimals=2)
    sites = sites_of(tissue, lattice.nearest @ lattice.vectors if from_table else None)
    for offset in lattice.nearest:
        own = sites.lattice.nearest_points((offset @ lattice.vectors)[None])[0][0]
        assert own @ sites.lattice.vectors == pytest.approx(offset @ lattice.vectors, abs=0.01)
        expected = [kept.tolist().index(n) if n in kept else -1 for n in lattice.neighbour(offset)[kept]]
        assert sites.neighbour(own).tolist() == expected
    assert sites.lattice.count == lattice.count or not lattice.periodic


def plain_speeds(table, tissue, phases):
    """A dense Γ from the distances between the bases, periodic images included."""
    both, friction = table.with_opposites(), np.diag(series(table.own, phases))
    b = basis(phases, table.order)
    for shift in tissue.shifts(100):
        steps = turned(tissue.positions + shift - tissue.positions[:, None], 90 - tissue.stroke_deg[0])
        for offset, pair in zip(both.offsets_um, both.pairs, strict=True):
            friction += (np.linalg.norm(steps - offset, axis=-1) < 0.01) * (b @ pair @ b.T)
    return np.linalg.solve(friction, tissue.frequencies * series(table.own, phases))


@pytest.mark.parametrize("boundary", ["periodic", "open"])
def test_pair_tables_follow_a_plain_dense_solve_of_a_tissue_with_defects(table, boundary):
    _, tissue = thinned(Lattice(size=(6, 4), boundary=boundary), 1, turn_deg=37)
    carpet, start = Carpet(tissue, table), np.random.default_rng(0).uniform(0, 6, tissue.count)
    assert phase_speeds(carpet, start) == pytest.approx(plain_speeds(table, tissue, start), abs=1e-12)
    times, phases = simulate(carpet, start, 2, steps=128)
    plain = solve_ivp(lambda _, now: phase_speeds(carpet, now), (0, 2 * np.pi * times[-1]), start, rtol=1e-9, atol=1e-9)
    assert rms(plain.y[:, -1] - 4 * np.pi - phases[-1]) < 2e-4
    batch = carpet.integrator(steps=128)
    batch.load([3], type(batch.states).unbent(start[None]))
    batch.advance(2)
    assert batch.states.phases[3] == pytest.approx(phases[-1], abs=1e-5)


def test_a_whole_lattice_as_a_tissue_has_the_same_basins(table, carpet):
    own, same = find_basins(carpet, 16), find_basins(Carpet(Tissue.of(carpet.lattice), table), 16)
    assert len(own) and own[["n1", "n2", "count", "kind"]].equals(same[["n1", "n2", "count", "kind"]])


def test_frequencies_act_alike_in_the_tissue_and_as_an_argument(table, carpet):
    frequencies = 1 + 0.003 * (np.arange(64) % 3 == 0)
    tissue = Tissue(carpet.lattice.positions, 90, frequencies, periods_um=Tissue.of(carpet.lattice).periods_um)
    given, own = find_basins(carpet, 16, frequencies=frequencies), find_basins(Carpet(tissue, table), 16)
    assert len(given) and given[["n1", "n2", "count"]].equals(own[["n1", "n2", "count"]])
    assert not len(find_basins(carpet, 16, max_cycles=500, frequencies=1 + 0.2 * np.random.default_rng(0).random(64)))


def test_cilia_that_are_not_coupled_or_few_reach_no_wave(table):
    positions = Lattice(size=8).positions
    with pytest.warns(UserWarning, match="separate patches .* holds 2%"):
        assert find_basins(Carpet(Tissue(2 * positions), table), 8, max_cycles=100).empty
    few = positions[np.random.default_rng(0).permutation(64)[:9]]
    for periods in (None, Tissue.of(Lattice(size=8)).periods_um):
        with pytest.warns(UserWarning, match="separate patches"):
            assert find_basins(Carpet(Tissue(few, periods_um=periods), table), 32, max_cycles=500).empty


@pytest.mark.parametrize("boundary", ["periodic", "open"])
def test_two_halves_that_keep_their_own_frequencies_share_no_wave(boundary):
    carpet = Carpet(Lattice(size=8, boundary=boundary), Kuramoto())
    is_right = np.arange(64) % 8 > 3
    assert find_basins(carpet, 16, max_cycles=1000, frequencies=1 + 0.1 * is_right).empty
    assert find_basins(carpet, 16, max_cycles=1000, frequencies=1 + 0.0005 * is_right)["kind"][0] == "in-phase"


def test_one_row_of_a_lattice_has_a_wave_along_itself_only(table):
    row = Tissue(Lattice(size=(16, 2)).positions[:16])
    carpet, start = Carpet(row, table), np.random.default_rng(0).uniform(0, 6, 16)
    assert phase_speeds(carpet, start) == pytest.approx(plain_speeds(table, row, start), abs=1e-12)
    assert not carpet.zone.k[:, 1].any()
    sites = sites_on(Lattice().vectors, row)
    found = find_basins(Carpet(sites, Kuramoto(-0.05)), 4).iloc[0]
    assert (found["kind"], found["wavelength_um"], found["row_axis_deg"]) == ("antiphase", pytest.approx(36), 0)


def test_a_locked_antiphase_pattern_with_a_vacancy_is_antiphase_everywhere():
    lattice = Lattice(type="square", size=6)
    tissue = Tissue(lattice.positions[1:], 90, 1 + 1e-3 * np.sin(np.arange(35)), periods_um=108 * np.eye(2))
    chequered = np.pi * lattice.coordinates[1:].sum(axis=1)
    assert set(local_rows(Carpet(tissue, Kuramoto(-0.05)), chequered)["kind"]) == {"antiphase"}


def test_a_tissue_that_is_not_on_the_lattice_is_refused_with_the_cilium(table):
    positions = Lattice(size=4).positions.copy()
    with pytest.raises(InputError, match="strokes of this tissue differ by up to 5°"):
        Carpet(Tissue(positions, 90 + 5 * (np.arange(16) == 3)), table)
    with pytest.raises(InputError, match="periods_um must be vectors of the lattice"):
        Carpet(Tissue(positions, periods_um=[[80, 0], [0, 80]]), table)
    with pytest.raises(InputError, match="not points of the lattice"):
        Carpet(Tissue(positions, 0), table)  # the table knows this lattice with the stroke along +y only
    with pytest.raises(InputError, match="no exact waves"):
        find_waves(Carpet(Tissue(positions), table))
    positions[5] += [1, 0]
    with pytest.raises(InputError, match=r"1 of the 16 bases .* Cilium 6, at \(28, 15.5885\) µm, is 0.94 µm from"):
        Carpet(Tissue(positions), table)


@given(st.lists(st.floats(1e-5, 1), min_size=3, max_size=20))
def test_the_automatic_neighbours_include_the_strong_ones_and_the_nearest(strengths):
    strengths = np.array(strengths)
    kept = strengths >= weakest_kept(strengths, 2)
    assert kept[strengths > strengths.max() / 4].all() and kept[:2][strengths[:2] > strengths.max() / 50].all()
