"""Cilia on a sphere and in open fluid, against closed forms, a second solver, symmetries and other simulations."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from metachron import (
    Beat,
    Carpet,
    Flow,
    InputError,
    Lattice,
    ManyBody,
    Mechanics,
    Sphere,
    State,
    Tissue,
    impose,
    integrate,
    phase_speeds,
    read_beat,
)
from metachron.analysis.fluid.rigid_motion import poses
from metachron.analysis.fluid.swimming import advance, pitch, to_axis
from metachron.base.arrays import rms, unit
from metachron.carpet.filaments.dynamics import solve
from metachron.stokes.beads.tensor import bead_matrix
from metachron.stokes.bodies.sphere_surface import SphereSurface, relative_flows
from metachron.stokes.bodies.summation import direct_flow
from metachron.stokes.bodies.tensor import image_tensor, open_matrix, open_tensor, sphere_matrix

pytestmark = pytest.mark.xdist_group("many-body")


def oseen(x, source):
    x, source = np.array(x, dtype=float), np.array(source, dtype=float)
    return open_tensor(x - source, 1e-9) + image_tensor(x, source)


def random_phases(count):
    return np.random.default_rng(1).uniform(0, 2 * np.pi, count)


def test_oseens_tensor_has_its_known_values_and_vanishes_on_the_sphere():
    expected = [[1.232941, 0, -0.559407], [0, 0.568950, 0], [-0.374346, 0, 0.335822]]
    assert oseen([1, 0, 1.5], [0, 0, 2]) == pytest.approx(np.array(expected), abs=1e-6)
    assert np.abs(oseen(unit(np.random.default_rng(0).normal(size=(20, 3))), [0.3, 1, 1.2])).max() < 1e-10
    assert oseen([0, 0, -3], [0, 0, 2]) == pytest.approx(oseen([1e-7, 0, -3], [0, 0, 2]), abs=1e-7)


def test_a_fixed_sphere_takes_the_known_share_of_a_force():
    c, far = 0.6, np.array([3e5, 4e5, 0])
    taken = np.diag([(3 * c + c**3) / 4] * 2 + [(3 * c - c**3) / 2])
    assert np.linalg.solve(open_tensor(far, 1e-9), oseen(far, [0, 0, 1 / c])) == pytest.approx(
        np.eye(3) - taken, abs=1e-4
    )
    assert relative_flows(np.array([[0, 0, 1 / c]]), 1e-9, 1)[:3, 0] == pytest.approx(taken - np.eye(3))


def test_a_very_large_sphere_is_the_flat_wall(many_body):
    points = np.random.default_rng(0).uniform(0, 3, (8, 3))
    assert sphere_matrix(points + [0, 0, 1e5], 0.5, 1e5) == pytest.approx(bead_matrix(points, 0.5), abs=1e-5)
    places, phases = Lattice(size=3, spacing_um=3.4).positions, random_phases(9)
    ball = Sphere(2e4, np.column_stack([np.full(9, 2e4), places[:, 0], places[:, 1]]), stroke_deg=180, free=False)
    flat = phase_speeds(Carpet(Tissue(places), many_body), phases)
    assert rms(phase_speeds(Carpet(ball, many_body), phases) - flat) < 0.01 * rms(flat - 1)


def test_a_shell_of_beads_gives_the_same_mobility_held_and_free():
    """642 touching beads on an icosahedral shell act as a sphere of 1.0239 times its radius."""
    mesh = trimesh.creation.icosphere(3)
    shell, bead, radius = np.array(mesh.vertices), mesh.edges_unique_length.min() / 2, 1.0239
    probes = np.array([[0, 0.2, 1.5], [0.6, -0.1, 1.3], [-1.2, 1, -0.4]])
    matrix = open_matrix(np.vstack([probes, shell]), bead)
    rigid = np.concatenate(
        [np.broadcast_to(np.eye(3)[:, None], (3, *shell.shape)), np.cross(np.eye(3)[:, None], shell)]
    )
    moves = rigid.reshape(6, -1).T
    answers = np.linalg.solve(matrix[9:, 9:], np.hstack([matrix[9:, :9], moves]))
    held = matrix[:9, :9] - matrix[:9, 9:] @ answers[:, :9]
    assert rms(sphere_matrix(probes, bead, radius) - held) < 0.01 * rms(held - matrix[:9, :9])
    own = np.concatenate([np.broadcast_to(np.eye(3)[:, None], (3, 3, 3)), np.cross(np.eye(3)[:, None], probes)])
    swims = np.linalg.solve(moves.T @ answers[:, 9:], moves.T @ answers[:, :9] - own.reshape(6, 9))
    found = SphereSurface(Sphere(radius, 1)).body.mobility @ relative_flows(probes, bead, radius).reshape(6, 9)
    assert rms(found - swims) < 0.01 * rms(swims)


@pytest.mark.parametrize("radius_um, count", [(2, 2), (40, 80), (250, 60), (None, 64)])
def test_the_fast_sum_gives_the_speeds_of_the_dense_one(many_body, radius_um, count):
    open_patch = Tissue(Lattice(size=8, spacing_um=8).positions, wall=False)
    cilia = many_body.as_filaments(Sphere(radius_um, count, 20, free=False) if radius_um else open_patch)
    phases = random_phases(count)
    beads = cilia.beads(State.unbent(phases))
    points, tangents = beads.points.reshape(-1, 3), beads.tangents.reshape(-1, 3)
    mobility = sphere_matrix(points, 0.5, radius_um) if radius_um else open_matrix(points, 0.5)
    forces = beads.isolated_forces.reshape(-1, 3)
    assert rms(direct_flow(points, points, forces, 0.5, radius_um).ravel() - mobility @ forces.ravel()) < 1e-4 * rms(
        forces
    )
    for n, (tangent, slip) in enumerate(zip(tangents, np.repeat(beads.slip, 10), strict=True)):
        mobility[3 * n : 3 * n + 3, 3 * n : 3 * n + 3] += slip * (np.eye(3) + np.outer(tangent, tangent))
    motions = (np.eye(count)[:, None] * beads.motions.reshape(count, -1, 1)).reshape(-1, count)
    exact = np.linalg.solve(motions.T @ np.linalg.solve(mobility, motions), beads.self_friction)
    assert rms(solve(cilia, State.unbent(phases)).rates[:, 0] - exact) < 0.01 * rms(exact - 1) + 2e-6


def test_a_reciprocal_beat_goes_nowhere_until_its_cilia_lag():
    coefficients = np.zeros((3, 1, 3))
    coefficients[1, 0, 2], coefficients[0, 0, 1], coefficients[1, 0, 1] = 1, 0.7, 0.3  # a rod that swings with cos φ
    sphere = Sphere(12, 12, stroke_deg=25)
    carpet = Carpet(sphere, ManyBody(Beat(coefficients, 10).shifted(0.1), panels=(16, 4), phases=8))
    scallop, wave = (impose(carpet, k * sphere.polar_angles).summary for k in (0, 2))
    assert scallop["progress_um_per_s"] < 1e-3 * scallop["most_speed_um_per_s"] and scallop["handedness"] == "none"
    assert abs(wave["speed_um_per_s"]) > 10 * scallop["progress_um_per_s"]


def test_turning_the_body_changes_nothing_and_its_mirror_image_spins_the_other_way(many_body):
    sphere, phases = Sphere(15, Sphere(15, 14).directions, stroke_deg=20), random_phases(14)
    turned = replace(sphere, cilia=Rotation.from_rotvec([0, 0, 1.1]).apply(sphere.directions))
    mirrored = replace(sphere, cilia=sphere.directions * [-1, 1, 1], stroke_deg=-20)
    mirror_model = ManyBody(many_body.beat.scaled(-1, 1), panels=(16, 4))
    own, same, image = (
        impose(Carpet(*parts), phases).summary
        for parts in ((sphere, many_body), (turned, many_body), (mirrored, mirror_model))
    )
    hand, same_hand, other_hand = (summary.pop("handedness") for summary in (own, same, image))
    assert hand == same_hand and {hand, other_hand} == {"left", "right"} and own["speed_um_per_s"] > 0
    assert same == pytest.approx(own, rel=2e-3)
    assert image | {name: -image[name] for name in ("spin_rad_per_s", "net_spin_rad_per_s")} == pytest.approx(
        own, rel=5e-3
    )


def test_the_fluid_moves_with_a_swimmers_surface_and_feels_no_force_far_away(many_body):
    sphere, phases = Sphere(15, 14, stroke_deg=20), random_phases(14)
    free, held = (impose(Carpet(replace(sphere, free=is_free), many_body), phases) for is_free in (True, False))
    assert free.flow([[0, 0, 15]])[0, 2] == pytest.approx(free.summary["speed_um_per_s"], rel=1e-4)
    assert np.abs(held.flow(15 * sphere.directions)).max() < 1e-6
    far = np.outer([400, 800], [0.6, 0, 0.8])
    falls = [np.divide(*np.linalg.norm(beating.flow(far), axis=1)) for beating in (held, free)]
    assert falls[0] == pytest.approx(2, abs=0.1) and falls[1] > 3.6
    # The pipette's force is all that the distant fluid feels, and here it points to the rear.
    stokeslet = -1e3 * held.summary["thrust_pn"] / (4 * np.pi * 2000)
    assert held.flow([[0, 0, 2000], [0, 0, -2000]])[:, 2].mean() == pytest.approx(stokeslet, rel=0.01)
    with pytest.raises(InputError, match="inside the sphere"):
        free.flow([[0, 0, 14]])


def test_a_stream_passes_a_held_sphere_as_stokes_says_and_only_carries_a_free_one(many_body):
    stream, sphere = Flow(speed_um_per_s=1000, elevation_deg=-90), Sphere(200, 1, free=False)
    still, moving = (impose(Carpet(sphere, many_body, flow=flow), [0]) for flow in (None, stream))
    added = (moving.flow([[0, 0, 400], [0, 400, 0]]) - still.flow([[0, 0, 400], [0, 400, 0]]))[:, 2]
    assert added == pytest.approx(-1000 * np.array([1 - 3 / 4 + 1 / 16, 1 - 3 / 8 - 1 / 32]), rel=1e-3)
    still, moving = (impose(Carpet(Sphere(8, 2), many_body, flow=flow), [0, 1]).path(1) for flow in (None, stream))
    assert (moving - still)["z_um"].to_numpy() == pytest.approx(-1000 * still["time_s"].to_numpy())


def test_a_body_that_repeats_one_move_follows_the_helix_that_is_reported():
    move = np.array([0.3, 0, 0.4, 0, 0, -0.05])
    places = poses(np.tile(move, (1260, 1)) / 10)[:, :3, 3]  # a little more than one turn
    assert np.linalg.norm(to_axis(move)) == pytest.approx(np.ptp(places[:, 0]) / 2, rel=1e-3)
    assert pitch(move) == pytest.approx(places[-1, 2], rel=5e-3)
    first, second, third = np.diff(places[:400:100], axis=0)
    assert advance(move) < 0 and np.cross(first, second) @ third < 0  # the torsion's sign


def test_cilia_that_bend_are_kept_apart_on_a_sphere_and_in_open_fluid(many_body):
    touching = Mechanics(efficiency=0.5, stiffness_pn_um2=800, contact_um=1)
    for layout in (Sphere(2, 24), Tissue(Lattice(size=3, spacing_um=2).positions, wall=False)):
        carpet = Carpet(layout, many_body, mechanics=touching)
        start, cilia = State.unbent(random_phases(layout.count)), carpet.coupling.cilia
        assert cilia.contact.on_points(cilia.beads(start))[0].any()
        lines = cilia.centrelines(integrate(carpet, start, 1).final, 10)
        assert cilia.surface.distance_and_normal(lines)[0].min() > 0


@pytest.mark.slow
@pytest.mark.parametrize("count, radius, published", [(160, 3, (-0.90, 2.86, None)), (636, 10, (-0.52, 1.81, 5940))])
def test_the_extreme_speeds_and_the_power_are_those_of_ito_and_omori(count, radius, published):
    length, hertz = 12.5, 32  # so that the cilium's radius is a hundredth of its length
    carpet = Carpet(Sphere(radius * length, count), ManyBody(read_beat("fulford-blake", length), panels=(30, 8)))
    found = impose(carpet, np.zeros(count)).summary
    extremes = np.array([found["least_speed_um_per_s"], found["most_speed_um_per_s"]]) / (length * hertz)
    assert extremes == pytest.approx(published[:2], rel=0.1)
    assert published[2] is None or found["power_pw"] * 1e9 / (length**3 * hertz**2) == pytest.approx(
        published[2], rel=0.1
    )
