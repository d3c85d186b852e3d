"""Surfaces and forces of one's own. The two examples are those of docs/examples."""

import ast
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT, plain_loads, plain_terms
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag
from scipy.spatial.transform import Rotation

import metachron
from metachron import (
    Carpet,
    FlatWall,
    Flow,
    InputError,
    Kuramoto,
    Lattice,
    Mechanics,
    PlacedCilia,
    Plane,
    RigidBody,
    Sphere,
    State,
    Surface,
    Tissue,
    calibrate_drive,
    find_waves,
    free_beating,
    impose,
    integrate,
    jitter,
    measure_waves,
    phase_speeds,
)  # fmt: skip
from metachron.base.arrays import rms
from metachron.carpet.drive import Drive
from metachron.carpet.filaments import coupling
from metachron.carpet.filaments.dynamics import solve, time_stepper
from metachron.stokes.beads.tensor import bead_matrix
from metachron.stokes.bodies.sphere_surface import SphereSurface
from metachron.stokes.bodies.tensor import open_matrix, sphere_matrix

pytestmark = pytest.mark.xdist_group("many-body")
SOFT = Mechanics(efficiency=0.2, stiffness_pn_um2=800, viscosity_mpa_s=2)
TOUCHING = replace(SOFT, contact_um=1)
TISSUE = jitter(Lattice(size=(3, 2), spacing_um=2, boundary="open"), 0.3, 20)
TURN, SHIFT = Rotation.from_rotvec([0.9, -1.3, 0.4]).as_matrix(), np.array([3.0, -20, 7])
RANDOM = np.random.default_rng(3)
PHASES, BENDS = RANDOM.uniform(0, 7, 6), RANDOM.normal(0, 1, (6, 4))


def example(heading):
    return (
        ROOT / "docs" / "examples" / {"force": "basal_springs.py", "surface": "tilted_wall.py"}[heading]
    ).read_text()


@pytest.fixture(scope="module")
def manual(many_body):
    """The names that the examples leave. Their model is the one that the other tests have solved."""
    names = {}
    for heading in ("force", "surface"):
        model = 'ManyBody(read_beat("paramecium"), panels=(16, 4))'
        assert model in example(heading)
        exec(example(heading).replace(model, "solved"), names := names | {"solved": many_body})
    return SimpleNamespace(**names)


@pytest.mark.parametrize("heading", ["force", "surface"])
def test_the_examples_use_public_names_alone(heading):
    nodes = list(ast.walk(ast.parse(example(heading))))
    ours = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("metachron")]
    assert [node.module for node in ours] == ["metachron"]
    assert {alias.name for alias in ours[0].names} <= set(metachron.__all__)
    assert not [node.attr for node in nodes if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)]


def on_both_walls(manual, model, tissue=TISSUE, **options):
    wall = manual.TiltedWall(Plane(tissue, TURN, SHIFT))
    return Carpet(tissue, model, **options), Carpet(wall.placement, model, surface=wall, **options)


@pytest.mark.filterwarnings("ignore:At some time")  # a bend may reach through the wall
def test_cilia_that_bend_and_touch_move_alike_on_a_wall_that_is_tilted_in_space(manual, many_body):
    level, tilted = (one.coupling.cilia for one in on_both_walls(manual, many_body, mechanics=TOUCHING))
    state = State(PHASES, BENDS)
    assert level.contact.on_points(level.beads(state))[0].sum(axis=(0, 1))[2] > 0  # some touch the wall
    expected = solve(level, state).rates
    assert rms(solve(tilted, state).rates - expected) < 1e-3 * rms(expected)


@pytest.mark.parametrize("periods", [None, [[7, 0], [1, 5]]])
def test_a_tilted_wall_pumps_as_a_level_one_does(manual, many_body, periods):
    carpets = on_both_walls(manual, many_body, replace(TISSUE, periods_um=periods), flow=Flow(shear_per_s=30))
    level, tilted = (impose(carpet, PHASES) for carpet in carpets)
    assert tilted.summary == pytest.approx(level.summary, rel=1e-3, nan_ok=True)
    assert tilted.profile([3, 12]).to_numpy() == pytest.approx(level.profile([3, 12]).to_numpy(), rel=1e-2, abs=0.1)
    point = np.array([[1, 2, 12]])
    assert tilted.flow(point @ TURN.T + SHIFT, 0.3) @ TURN == pytest.approx(level.flow(point, 0.3), rel=1e-2)


def test_a_drive_is_calibrated_alike_on_a_tilted_wall(manual, many_body):
    carpets = on_both_walls(manual, many_body)
    level, tilted = (phase_speeds(calibrate_drive(carpet, PHASES), PHASES) for carpet in carpets)
    assert tilted == pytest.approx(level, abs=1e-3)


def test_cilia_and_a_surface_that_do_not_belong_together_are_refused(manual, many_body, table):
    level, tilted = on_both_walls(manual, many_body)
    lifted = manual.TiltedWall(Plane(TISSUE))
    lifted.distance_and_normal = lambda points: (points[:, 2] + 1, np.array([0, 0, 1]))
    periodic = manual.TiltedWall(Plane(replace(TISSUE, periods_um=[[7, 0], [1, 5]]), TURN))
    touching = Carpet(periodic.placement, many_body, surface=periodic, mechanics=TOUCHING)
    for attempt, reason in [
        (lambda: replace(tilted, lattice=TISSUE), "made for other bases"),
        (lambda: replace(tilted, surface=None), "does not say what its cilia stand on"),
        (lambda: replace(level, surface=lifted), "cilium 1 does not stand upright"),
        (lambda: replace(level, surface=FlatWall), "instance of a subclass"),
        (lambda: Carpet(Lattice(size=4), table, surface=level.coupling.cilia.surface), "A surface of your own needs"),
        (lambda: phase_speeds(touching, PHASES), "contact needs open edges"),
        (lambda: Plane(TISSUE, np.diag([1, -1, 1])), "no mirror"),
        (lambda: RigidBody(-np.eye(6), None, True, 5), "positive definite"),
        (lambda: PlacedCilia(TISSUE.bases, -TISSUE.frames), "no mirror"),
        (lambda: measure_waves(tilted.layout, [0], PHASES), "on a Lattice, a Tissue, a Sphere or a Body"),
    ]:
        with pytest.raises(InputError, match=reason):
            attempt()


class Dense(Surface):
    """A dense matrix from a function of the beads' places and their radius. It is its own mobility."""

    outside_flow_key = "speed_um_per_s"

    def __init__(self, placement, matrix, isolated, **pumping):
        super().__init__(placement, **pumping)
        self.matrix, self.isolated_mobilities = matrix, isolated

    def mobility(self, chains, tolerance):
        def at(points_um, reuse_buffers_of=None):
            matrix = self.matrix(points_um, chains.radius_um).astype(np.float32)
            flows = lambda forces: (matrix @ forces.ravel()).reshape(-1, 3)  # noqa: E731
            return SimpleNamespace(flows=flows, approximate_flows=flows)

        return SimpleNamespace(at=at)

    def distance_and_normal(self, points_um):
        return np.full(points_um.shape[:-1], np.inf), 0 * points_um


def test_each_cilium_is_driven_as_the_table_of_its_own_kind_says(many_body):
    """The middle cilium has a wall under it. With the other kind's drive it would not keep its pace."""

    def matrix(points, radius):
        first, second, third = np.split(points, 3)
        return block_diag(open_matrix(first, radius), bead_matrix(second, radius), open_matrix(third, radius))

    tissue = Tissue([[0, 0], [20, 0], [0, 20]], wall=False)
    surface = Dense(tissue, matrix, [open_matrix, bead_matrix], plane=Plane(tissue))
    with pytest.raises(InputError, match="use every one"):
        Carpet(tissue, many_body, surface=surface)
    surface.kinds = [0, 1, 0]
    carpet = Carpet(tissue, many_body, surface=surface, mechanics=SOFT)
    frictions = carpet.coupling.cilia.beads(State.unbent(np.ones(3))).self_friction
    assert frictions[1] > 1.05 * frictions[0]
    assert phase_speeds(replace(carpet, mechanics=Mechanics()), PHASES[:3]) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("matrix", "isolated", "wall", "reason"),
    [
        (open_matrix, lambda *beads: 1e3 * open_matrix(*beads), False, "Take the viscosity as 1"),
        (open_matrix, bead_matrix, False, "times the isolated one"),
        (lambda points, _: open_matrix(points, 0.125), open_matrix, False, "times the isolated one"),
        (open_matrix, open_matrix, True, "no no-slip wall"),
    ],
)
def test_mobilities_that_would_give_plausible_wrong_numbers_are_refused(many_body, matrix, isolated, wall, reason):
    tissue = replace(TISSUE, wall=wall)
    with pytest.raises(InputError, match=reason):
        Carpet(tissue, many_body, surface=Dense(tissue, matrix, [isolated], plane=Plane(tissue)))


@pytest.mark.parametrize("free", [True, False])
def test_a_body_of_ones_own_gets_its_recoil_and_its_stream(many_body, free):
    sphere, stream = Sphere(5, 4, free=free), Flow(speed_um_per_s=200)
    ours = SphereSurface(sphere)
    own = Dense(sphere, lambda *beads: sphere_matrix(*beads, 5), ours.isolated_mobilities, body=ours.body)
    expected = phase_speeds(Carpet(sphere, many_body, flow=stream), PHASES[:4])
    found = phase_speeds(Carpet(sphere, many_body, flow=stream, surface=own), PHASES[:4])
    assert found == pytest.approx(expected, abs=2e-3)


def test_a_tissues_frequency_holds_on_a_surface_of_ones_own(manual, many_body):
    _, tilted = on_both_walls(manual, many_body, replace(TISSUE, frequency_hz=10))
    assert tilted.mechanics.frequency_hz == 10


def energy_pn_um(springs, cilia, q):
    points = cilia.beads(State.from_coordinates(q)).points[:, 1]
    lengths = np.linalg.norm(points[springs.second] - points[springs.first], axis=1)
    return springs.stiffness / 2 * np.sum((lengths - springs.rest_um) ** 2)


@pytest.mark.parametrize("mechanics", [Mechanics(frequency_hz=10), SOFT], ids=["rigid", "bending"])
def test_a_springs_force_is_the_gradient_of_its_energy(manual, many_body, mechanics):
    springs = manual.BasalSprings(TISSUE.bases, 3, 300)
    cilia = Carpet(TISSUE, many_body, mechanics=mechanics, forces=[springs]).coupling.cilia
    state = State(PHASES, 0.1 * BENDS[:, : mechanics.mode_count])
    q = state.coordinates(mechanics.mode_count)
    steps = 0.01 * np.eye(q.size).reshape(-1, *q.shape)
    gradient = (
        np.array([energy_pn_um(springs, cilia, q + h) - energy_pn_um(springs, cilia, q - h) for h in steps]) / 0.02
    )
    (mobility, motions), (drive, bending, inner) = plain_terms(cilia, state), plain_loads(cilia, state)
    friction = mechanics.viscosity_mpa_s * motions.T @ np.linalg.solve(mobility, motions) + np.diag(inner.ravel())
    without = np.linalg.solve(friction, (drive - bending * q).ravel())
    effect = np.linalg.solve(friction, -gradient / cilia.mechanics.omega0)
    assert rms(effect) > 0.1 * rms(without)
    assert rms(solve(cilia, state).rates.ravel() - without - effect) < 0.01 * rms(effect)


def test_without_a_drive_the_springs_energy_is_lost_in_the_fluid(manual, many_body):
    springs = manual.BasalSprings(TISSUE.bases, 3, 100)
    cilia = Carpet(TISSUE, many_body, forces=[springs]).coupling.cilia
    stepper, seen = time_stepper(replace(cilia, tolerance=1e-4), 400), []
    vars(stepper._dynamics._cilia)["force_terms"] = [springs]
    stepper.load([0], State.unbent(PHASES)[None])
    stepper.watch(seen.append)
    stepper.state_at(0.2)
    lost = np.trapezoid([now.power for now in seen], [2 * np.pi * now.state.time for now in seen])
    first, last = (energy_pn_um(springs, cilia, now.state.coordinates(0)) for now in (seen[0], seen[-1]))
    assert last < 0.7 * first
    assert cilia.mechanics.omega0 * lost == pytest.approx(first - last, rel=0.01)


@pytest.mark.parametrize("stiffness", [20, 10_000])
def test_the_steps_follow_a_stiff_spring_as_a_stiff_solver_does(manual, many_body, stiffness):
    pair = Tissue([[0, 0], [0, 12]])
    carpet, start = Carpet(pair, many_body, forces=[manual.BasalSprings(pair.bases, 13, stiffness)]), [0.3, 0]
    end = integrate(carpet, start, 1).final
    exact = solve_ivp(
        lambda _, phases: phase_speeds(carpet, phases), (0, 2 * np.pi * end.time), start, "LSODA", rtol=1e-4
    )
    assert end.phases + 2 * np.pi == pytest.approx(exact.y[:, -1], abs=0.02)


def test_a_term_too_stiff_to_follow_is_refused(manual, many_body):
    pair = Tissue([[0, 0], [0, 12]])
    with pytest.raises(InputError, match="so stiff"):
        integrate(Carpet(pair, many_body, forces=[manual.BasalSprings(pair.bases, 13, 1e6)]), [0.01, 0], 1)


@pytest.mark.filterwarnings("ignore:The run is too short")
def test_a_term_that_is_changed_later_leaves_an_earlier_beating_alone(manual, many_body):
    springs = manual.BasalSprings(TISSUE.bases, 3, 0)
    beating = free_beating(Carpet(TISSUE, many_body, forces=[springs]), PHASES, 1)
    springs.stiffness = 300
    plain = free_beating(Carpet(TISSUE, many_body), PHASES, 1)
    assert beating.summary["frequency_hz"] == pytest.approx(plain.summary["frequency_hz"], rel=1e-6)


def test_a_term_is_taken_or_refused_but_never_dropped(manual, many_body, table):
    lattice = Lattice(size=2, boundary="open")
    forces = [manual.BasalSprings(Tissue.of(lattice).bases, 19, 50)]
    for model in (table, Kuramoto()):
        with pytest.raises(InputError, match="A force term needs the forces along each cilium"):
            Carpet(lattice, model, forces=forces)
    plain, sprung = Carpet(lattice, many_body), Carpet(lattice, many_body, forces=forces)
    assert rms(phase_speeds(sprung, PHASES[:4]) - phase_speeds(plain, PHASES[:4])) > 0.05
    with pytest.raises(InputError, match="no force term"):
        find_waves(Carpet(replace(lattice, boundary="periodic"), many_body, forces=forces))
    with pytest.raises(InputError, match="a list of objects"):
        replace(plain, forces=forces[0])
    with pytest.raises(TypeError, match="returns a value"):
        phase_speeds(replace(plain, forces=[SimpleNamespace(apply=lambda loads: loads.points_um)]), PHASES[:4])
    with pytest.raises(TypeError, match="forces="):
        type("Stronger", (Drive,), {})


def test_a_swimmer_takes_forces_between_its_cilia_but_none_from_outside(manual, many_body):
    sphere = Sphere(5, 6)
    sprung = Carpet(sphere, many_body, forces=[manual.BasalSprings(sphere.bases, 8, 5)])
    assert rms(phase_speeds(sprung, PHASES) - phase_speeds(replace(sprung, forces=[]), PHASES)) > 0.01
    pull = SimpleNamespace(apply=lambda loads: loads.add_bead_forces(np.ones(loads.points_um.shape)))
    with pytest.raises(InputError, match="pull the free body"):
        integrate(replace(sprung, forces=[pull]), PHASES, 1)


def test_a_lone_cilium_is_tried_once_for_each_mechanics(many_body, monkeypatch):
    steppers = []
    monkeypatch.setattr(coupling, "time_stepper", lambda cilia: steppers.append(1) or time_stepper(cilia))
    carpet = Carpet(TISSUE, many_body, mechanics=replace(SOFT, stiffness_pn_um2=801))
    replace(carpet, flow=Flow(shear_per_s=5), lattice=Tissue([[0, 0]]))
    assert len(steppers) == 2  # with a nudge and without
