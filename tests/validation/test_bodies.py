"""Cilia on bodies of any shape, against closed forms, the sphere's images, boundary elements and symmetries."""

from dataclasses import replace
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
import trimesh
from helpers import grooved

from metachron import (
    Beat,
    Body,
    Carpet,
    Flow,
    InputError,
    Lattice,
    ManyBody,
    Mechanics,
    Sphere,
    State,
    Tissue,
    digitize,
    free_beating,
    impose,
    measure_waves,
    phase_speeds,
    plot,
    read_beat,
)
from metachron.base.arrays import rms, unit
from metachron.experiments.real_cells import read_cell
from metachron.measures.waves import wave_phases
from metachron.stokes.bodies import layer_mobility, sphere_surface
from metachron.stokes.bodies.summation import Summation
from metachron.stokes.bodies.tensor import open_matrix, open_tensor

pytestmark = pytest.mark.xdist_group("many-body")

EGG = (9.0, 9.0, 18.0)
AT_50_HZ = Mechanics(frequency_hz=50)


def random_phases(count):
    return np.random.default_rng(0).uniform(0, 2 * np.pi, count)


@cache
def grooved_body():
    return Body(grooved(), 24, stroke_deg=20)


def spheroid_resistances(a, b):
    """Along and across the long axis a: the two forces, and then the two torques (Oberbeck 1876; Jeffery 1922)."""
    e = np.sqrt(1 - b**2 / a**2)
    log = np.log((1 + e) / (1 - e))
    forces = (
        6 * np.pi * a * e**3 * np.array([8 / 3 / (-2 * e + (1 + e**2) * log), 16 / 3 / (2 * e + (3 * e**2 - 1) * log)])
    )
    torques = [(1 - e**2) / (2 * e - (1 - e**2) * log), (2 - e**2) / (-2 * e + (1 + e**2) * log)]
    return np.append(forces, 8 * np.pi * a**3 * 4 / 3 * e**3 * np.array(torques))


@pytest.mark.parametrize("given", ["semi-axes", "slender", "outline", "mesh"])
def test_a_spheroid_has_its_four_resistances(given):
    a, b, angles = 60 if given == "slender" else 20, 10, np.linspace(0, np.pi, 30)
    shape = {
        "outline": np.column_stack([a * np.cos(angles) + 7, b * np.sin(angles)]),
        "mesh": trimesh.creation.icosphere(5).apply_scale([b, b, a]),
    }.get(given, (b, b, a))
    found = Body(shape, [[b, 0, 7 * (given == "outline")]]).resistance
    expected = np.diag(spheroid_resistances(a, b)[[1, 1, 0, 3, 3, 2]])
    scale = np.sqrt(np.outer(*[expected.diagonal()] * 2))
    assert np.abs((found - expected) / scale).max() < 0.005


@pytest.mark.slow
def test_a_grooved_body_has_the_resistance_that_regularised_stokeslets_give():
    """They are found on two meshes of the unsmoothed surface, and extrapolated to a fine one."""

    def plainly(subdivisions):
        ball = trimesh.creation.icosphere(subdivisions)
        points = grooved().vertices[: len(ball.vertices)]
        radius = 0.25 * np.sqrt(grooved().area / len(points))
        rigid = np.stack(
            [np.broadcast_to(axis, points.shape) for axis in np.eye(3)] + [np.cross(axis, points) for axis in np.eye(3)]
        )
        motions = rigid.reshape(6, -1).T
        return motions.T @ np.linalg.solve(open_matrix(points, radius), motions)

    body = grooved_body()
    shift = np.block([[np.eye(3), np.cross(np.eye(3), body.shape.origin_um)], [np.zeros((3, 3)), np.eye(3)]])
    coarse, fine = plainly(3), plainly(4)
    expected = shift.T @ (2 * fine - coarse) @ shift
    assert not body.shape.is_convex
    assert np.abs((body.resistance - expected) / np.sqrt(np.outer(*[expected.diagonal()] * 2))).max() < 0.01


@pytest.mark.parametrize("given", ["semi-axes", "mesh"])
def test_a_round_body_has_the_phase_speeds_the_swimming_and_the_flow_of_a_sphere(many_body, given):
    sphere, phases = Sphere(12, Sphere(12, 30).bases, stroke_deg=20), random_phases(30)
    body = Body(trimesh.creation.icosphere(5, 12) if given == "mesh" else (12, 12, 12), sphere.bases, stroke_deg=20)
    carpets = Carpet(sphere, many_body), Carpet(body, many_body)
    own, found = (phase_speeds(carpet, phases) for carpet in carpets)
    assert rms(found - own) < 0.01 * own.std()
    own, found = (impose(carpet, phases) for carpet in carpets)
    for name in ("speed_um_per_s", "power_pw"):
        assert found.summary[name] == pytest.approx(own.summary[name], rel=0.003)
    assert found.summary["spin_rad_per_s"] == pytest.approx(own.summary["spin_rad_per_s"], abs=0.02)
    points = np.vstack([radius * Sphere(12, 9).directions for radius in (15, 25, 60)])
    assert rms(found.flow(points, 0.3) - own.flow(points, 0.3)) < 0.01 * rms(own.flow(points, 0.3))


@pytest.mark.filterwarnings("ignore:.*stand in a hollow")
@pytest.mark.parametrize("shape", ["egg", "grooved"])
def test_the_fluid_does_not_slip_on_the_surface_even_next_to_a_cilium(many_body, shape):
    """The flow of the beads and the layer is added up plainly, at points that are none of the layer's own."""
    body = replace(grooved_body() if shape == "grooved" else Body(EGG, 24), free=False)
    beating = impose(Carpet(body, many_body), random_phases(24))
    (now,), layer, radius = beating.course.at(np.array([0.3])), beating.cilia.surface.layer, many_body.smoothing_um

    def flow(points, sources, forces, smoothing):
        return np.einsum("psab,sb->pa", open_tensor(points[:, None] - sources, smoothing), forces) / (8 * np.pi)

    incident = flow(layer.quadrature.points, now.points, now.forces, radius / 2**0.5)
    answer = layer.forces(-layer.inverse @ layer.weighted(incident))
    for points, allowed in (
        (body.shape.vertices[::41], 0.05),
        (body.shape.projected(body.bases + body.frames[:, :, 1])[0], 0.1),
    ):
        of_beads = flow(points, now.points, now.forces, radius / 2**0.5)
        slip = of_beads + flow(points, layer.quadrature.points, answer, 0.19 * layer.quadrature.areas.mean() ** 0.5)
        assert rms(slip) < allowed * rms(of_beads)
    assert (
        np.abs(beating.flow(body.bases, 0.3)).max()
        < 0.01 * np.abs(beating.flow(body.bases + 3 * body.normals, 0.3)).max()
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:body.resolution")
def test_short_cilia_swim_and_spin_as_a_slip_on_a_spheroid_does(many_body):
    """The slip v is the flow above a flat carpet. By the reciprocal theorem, a stroke that is turned by α gives the
    speed 0.8959 v cos α at an aspect ratio of 2, and the spin (3π/8) v sin α/b. The miss falls as 1/b."""
    spacing, ratios = 25.0, []
    flat = impose(Carpet(Tissue.of(Lattice(size=(2, 2), spacing_um=spacing)), many_body), np.zeros(4)).summary
    slip, alpha = flat["clearance_um_per_s"], np.radians(30 + flat["clearance_deg"] - 90)
    for b in (30.0, 60.0):
        count = round(Body((b, b, 2 * b), 1).shape.area_um2 / (spacing**2 * 3**0.5 / 2))
        body = Body((b, b, 2 * b), Body((b, b, 2 * b), count).bases, stroke_deg=30, resolution=0.8)
        found = impose(Carpet(body, many_body), np.zeros(count)).summary
        ratios.append(
            [
                found["speed_um_per_s"] / (0.8959 * np.cos(alpha)),
                found["spin_rad_per_s"] / (-3 * np.pi / 8 * np.sin(alpha) / b),
            ]
        )
    longer, shorter = np.array(ratios) / slip
    assert 2 * shorter - longer == pytest.approx(1, abs=0.04) and np.abs(shorter - 1).max() < 0.15


@pytest.mark.filterwarnings("ignore:.*stand in a hollow")
def test_a_reciprocal_beat_takes_a_grooved_body_nowhere_until_its_cilia_lag():
    coefficients = np.zeros((3, 1, 3))
    coefficients[1, 0, 2], coefficients[0, 0, 1], coefficients[1, 0, 1] = 1, 0.7, 0.3  # a rod that swings with cos φ
    body = replace(grooved_body(), cilia=grooved_body().bases)
    carpet = Carpet(body, ManyBody(Beat(coefficients, 10).shifted(0.1), panels=(16, 4), phases=8))
    scallop, wave = (impose(carpet, k * body.polar_angles).summary for k in (0, 3))
    assert scallop["progress_um_per_s"] < 1e-3 * scallop["most_speed_um_per_s"] and scallop["handedness"] == "none"
    assert abs(wave["speed_um_per_s"]) > 10 * scallop["progress_um_per_s"]


@pytest.mark.filterwarnings("ignore:.*stand in a hollow")
def test_the_mirror_image_of_a_grooved_body_swims_as_fast_along_a_helix_of_the_other_hand(many_body):
    mesh, bases, phases = grooved(), grooved_body().bases + grooved_body().shape.origin_um, random_phases(24)
    image = Body(trimesh.Trimesh(mesh.vertices * [-1, 1, 1], mesh.faces), bases * [-1, 1, 1], stroke_deg=-20)
    own = impose(Carpet(Body(mesh, bases, stroke_deg=20), many_body), phases)
    other = impose(Carpet(image, ManyBody(many_body.beat.scaled(-1, 1), panels=(16, 4))), phases)
    assert {own.summary["handedness"], other.summary["handedness"]} == {"left", "right"}
    for name, sign in {"speed_um_per_s": 1, "power_pw": 1, "spin_rad_per_s": -1, "helix_radius_um": 1}.items():
        assert abs(sign * other.summary[name] - own.summary[name]) < 2 * own.errors[name]


def test_lone_cilia_beat_at_their_own_frequency_wherever_they_stand_on_a_body(many_body):
    """Each has its own curvature and its own place among the nodes. Six are enough for them to share tables."""
    body = Body((25, 25, 60), 6, free=False)
    for lone in (0, 2, 5):
        carpet = Carpet(replace(body, frequencies=np.eye(6)[lone], resolution=0.7), many_body)
        speeds = [phase_speeds(carpet, np.full(6, phase))[lone] for phase in np.linspace(0, 6, 9)]
        assert np.abs(np.array(speeds) - 1).max() < 0.003


def test_the_grid_gives_the_direct_sum_and_a_crowded_sphere_its_images(many_body, monkeypatch):
    sphere = Sphere(14, 500, free=False)
    monkeypatch.setattr(sphere_surface, "_IMAGE_COST", 100)
    cilia = Carpet(sphere, many_body).coupling.cilia
    beads = cilia.beads(State.unbent(random_phases(500)))
    points, forces = beads.points.reshape(-1, 3), beads.isolated_forces.reshape(-1, 3).astype(np.float32)
    on_grid = cilia.mobility
    monkeypatch.setattr(layer_mobility, "_NODE_COST", 1e9)
    directly = layer_mobility.LayerMobility(on_grid.layer, sphere, cilia.chains, 0.01, is_free=False)
    assert on_grid.grid is not None and directly.grid is None
    by_images, *others = (
        one.at(points).flows(forces) for one in (Summation(sphere.bases, cilia.chains, 14, 1e-5), on_grid, directly)
    )
    assert all(rms(one - by_images) < 0.01 * rms(by_images) for one in others)


def test_a_held_body_in_a_stream_has_its_drag_and_a_free_one_bends_and_touches(many_body):
    stream, body = Flow(speed_um_per_s=100, elevation_deg=-90), Body(EGG, [[9, 0, 0]], free=False)
    upstream = impose(Carpet(body, many_body, flow=stream), [0]).flow([[0, 0, 2000], [0, 0, 18]], frame="body")
    stokeslet = 100 * spheroid_resistances(18, 9)[0] / (4 * np.pi * 2000)
    assert upstream[0, 2] + 100 == pytest.approx(stokeslet, rel=0.05) and abs(upstream[1, 2]) < 1
    soft = Mechanics(efficiency=0.7, stiffness_pn_um2=2000, contact_um=0.5)
    found = free_beating(
        Carpet(Body((5, 5, 8), 8, resolution=0.6), many_body, mechanics=soft), random_phases(8), 9
    ).summary
    assert found["speed_um_per_s"] > 0 and found["bend"] > 0.01 and not found["out_of_range"]


@pytest.mark.parametrize("options", [{}, {"rows": 30}, {"latitudes_deg": [[60, 20], [-10, -50]]}])
def test_a_wave_that_is_laid_on_a_body_is_measured_again(options):
    body = Body((15, 15, 40), 900, stroke_deg=10, **options)
    with pytest.warns(UserWarning, match="around"):
        phases = wave_phases("tissue.imposed", body, 17, 70)
    found = measure_waves(body, [0], phases).summary
    assert found["wavelength_um"] == pytest.approx(17, rel=0.1) and found["direction_deg"] == pytest.approx(70, abs=4)
    assert found["order"] > 0.99 and found["defects"] == 0


def test_an_imposed_wave_has_its_length_along_the_meridian_of_a_long_body():
    body = Body((15, 15, 60), 200, rows=1)
    steps = np.abs(np.diff(np.unwrap(wave_phases("tissue.imposed", body, 20, 0))))
    assert steps / np.linalg.norm(np.diff(body.bases, axis=0), axis=1) == pytest.approx(2 * np.pi / 20, rel=0.02)


def test_the_plots_show_a_swimmers_body_its_flow_and_its_path(many_body):
    beating = impose(Carpet(Body((5, 5, 8), [[5, 0, 0], [-5, 0, 0]], stroke_deg=40), many_body), [0, 0])
    assert len(plot.body(beating, longitude_deg=90).collections[0].get_segments()) == 2
    assert "in the lab's frame" in plot.flow(beating, 0.25).get_title("left")
    centre = plot.path(beating, 5).lines[0].get_data_3d()
    plt.close("all")
    assert centre[2][-1] == pytest.approx(5 / 32 * beating.summary["net_speed_um_per_s"], rel=0.01)


def alga(points=40, frames=32):
    """The traces of a flagellum that reaches behind its base, with x along the surface and y outwards."""
    s, phases = (np.arange(points) + 0.5) / points, np.linspace(0, 2 * np.pi, frames + 1)[:, None]
    return 1.15 - np.radians(10) + 1.5 * s + (0.2 + 0.7 * s) * np.cos(phases - 4.5 * s)


def test_a_flagellum_that_reaches_behind_its_base_is_kept_as_traced_and_checked_on_its_own_surface(tmp_path):
    """Two other bead models gave 19.7 and 20.6 µm/s."""
    angles = alga()
    curves = np.pad(np.cumsum(np.sin(angles) + 1j * np.cos(angles), axis=1), ((0, 0), (1, 0))) / 4
    rows = [f"{frame},{z.real:.5f},{z.imag:.5f}" for frame, curve in enumerate(curves) for z in curve]
    (tmp_path / "alga.csv").write_text("\n".join(["frame,x,y", *rows]))
    np.savez(tmp_path / "angles.npz", psi=np.pi / 2 - angles)
    with pytest.raises(InputError, match=r"beat\.upright: false"):
        digitize(tmp_path / "alga.csv", 10, y_axis="up")
    for name in ("alga.csv", "angles.npz"):
        digitize(tmp_path / name, 10, upright=False).write(tmp_path / "beat.json")
        model = ManyBody(read_beat(tmp_path / "beat.json"), panels=(24, 4), phases=12)
        found = impose(Carpet(Sphere(3.5, 2, latitudes_deg=(80, 80)), model, mechanics=AT_50_HZ), [0, 0]).summary
        assert found["speed_um_per_s"] == pytest.approx(20.1, rel=0.04)
    with pytest.raises(InputError, match="cannot stand on a flat wall"):
        Carpet(Lattice(size=2, spacing_um=30), model)
    with pytest.raises(InputError, match="would pass into the body"):
        Carpet(Body((30, 30, 40), 2), model)


def test_the_bundled_chlamydomonas_swims_as_two_other_bead_models_do():
    """They gave 71 and 71.8 µm/s."""
    body = Body((2.776, 2.776, 3.727), [[0.479, 0, 3.681], [-0.479, 0, 3.681]])
    model = ManyBody(read_beat("chlamydomonas", 9.66), panels=(24, 4), phases=12)
    found = impose(Carpet(body, model, mechanics=AT_50_HZ), [0, 0]).summary
    assert found["speed_um_per_s"] == pytest.approx(71.4, rel=0.03) and found["least_speed_um_per_s"] < 0


def test_the_bundled_chlamydomonas_is_our_fit_to_its_cell(reference):
    cell = read_cell(reference("chlamydomonas/20150602_092953_01.csv"), reference("chlamydomonas/cells.csv"))
    assert read_beat("chlamydomonas").coefficients == pytest.approx(cell.beat.coefficients, abs=1e-5)
    assert unit(cell.body.bases[0]) == pytest.approx(unit(np.array([0.479, 0, 3.681])), abs=0.002)
