import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metachron import InputError, Lattice
from metachron.base.arrays import integer_grid, wrap
from metachron.geometry.zone import Zone, outline
from metachron.measures.naming import describe


@st.composite
def lattices(draw):
    kind = draw(st.sampled_from(["triangular", "square", "custom", "chain", "cubic"]))
    size = [draw(st.integers(2 if axis == 0 else 1, 7)) for axis in range({"chain": 1, "cubic": 3}.get(kind, 2))]
    basis = [[1, 0], [draw(st.floats(-1.5, 1.5)), draw(st.floats(0.6, 2))]] if kind == "custom" else None
    return Lattice(
        type=kind, size=size, basis=basis, spacing_um=draw(st.floats(1, 50)), rotation_deg=draw(st.floats(-180, 180))
    )


@given(lattices(), st.lists(st.integers(-9, 9), min_size=3, max_size=3))
def test_every_wave_advances_by_k_dot_d_to_every_periodic_neighbour(lattice, offset):
    offset = np.array(offset[: lattice.dimension])
    neighbours, k = lattice.neighbour(offset), Zone(lattice).k
    assert sorted(neighbours) == list(range(lattice.count))
    steps = lattice.positions[neighbours] - lattice.positions - offset @ lattice.vectors
    assert np.abs(wrap(steps @ k.T)).max() < 1e-8


@given(lattices())
def test_the_waves_are_orthogonal_and_lie_in_the_first_zone(lattice):
    k = Zone(lattice).k
    waves = np.exp(1j * k @ lattice.positions.T)
    np.testing.assert_allclose(waves @ waves.conj().T, lattice.count * np.eye(lattice.count), atol=1e-8)
    images = k[:, None] - integer_grid(*[range(-3, 4)] * lattice.dimension) @ lattice.reciprocal
    assert np.all(np.linalg.norm(k, axis=1) <= np.linalg.norm(images, axis=-1).min(axis=1) + 1e-7)


@given(lattices(), st.integers(0, 999))
def test_order_parameters_equal_the_plain_sum(lattice, seed):
    zone, phases = Zone(lattice), np.random.default_rng(seed).uniform(0, 7, lattice.count)
    plain = np.abs(np.exp(1j * (phases + zone.k @ lattice.positions.T)).mean(axis=1))
    np.testing.assert_allclose(zone.order_parameters(phases), plain, atol=1e-10)


@given(lattices().filter(lambda lattice: lattice.dimension == 2))
def test_the_zone_has_the_area_of_the_reciprocal_cell(lattice):
    x, y = outline(lattice).T
    assert (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 == pytest.approx(abs(np.linalg.det(lattice.reciprocal)))


def test_the_papers_waves_have_the_papers_labels():
    zone = Zone(Lattice())
    assert zone.labels[zone.wave_at([8, -4])].tolist() == [-8, 4]
    assert zone.k[zone.wave_at([-7, 4])] * 18 / (2 * np.pi) == pytest.approx([-7 / 16, 3**0.5 / 6])


def test_rotation_turns_the_lattice_anticlockwise():
    assert Lattice(rotation_deg=90).positions[1] == pytest.approx([0, 18])


def test_open_edges_have_no_neighbours():
    assert Lattice(type="square", size=(3, 2), boundary="open").neighbour(np.array([1, 0])).tolist() == [
        1,
        2,
        -1,
        4,
        5,
        -1,
    ]


def test_waves_are_named_by_their_direction_against_the_stroke():
    kinds = describe(Lattice(), 0.1 * np.array([[0, 1.0], [0.1, -1], [-1, 0.2], [1, 0], [0, 0]]))["kind"]
    assert list(kinds) == ["symplectic", "antiplectic", "dexioplectic", "laeoplectic", "in-phase"]


@pytest.mark.parametrize(
    "keys", [{"size": (16,)}, {"size": (9999, 9999)}, {"type": "custom"}, {"type": "custom", "basis": [[1, 0], [2, 0]]}]
)
def test_an_impossible_lattice_is_refused(keys):
    with pytest.raises(InputError, match=r"lattice\.(size|basis)"):
        Lattice(**keys)


def test_rounding_does_not_turn_an_antiplectic_wave_by_a_full_circle():
    k = np.array([[across, -0.1] for across in (0.0, -0.0, 3e-17, -3e-17)])
    assert list(describe(Lattice(), k)["direction_deg"]) == [-180] * 4
