"""What beating does to the fluid, and what a flow does to the beat, against answers that do not share the code."""

import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from helpers import plain_mobility
from scipy.integrate import solve_ivp

from metachron import (
    Carpet,
    Flow,
    InputError,
    Kuramoto,
    Lattice,
    Mechanics,
    State,
    Tissue,
    Trajectory,
    calibrate_drive,
    calibrate_efficiency,
    free_beating,
    impose,
    integrate,
    locking_range,
    measure_video,
    phase_speeds,
    render_video,
    tabulate_friction,
)
from metachron.analysis.pumping import wave_pumping
from metachron.analysis.tissue import checkpoints
from metachron.base.arrays import rms, wrap
from metachron.base.fourier import phase_grid, series
from metachron.carpet.filaments.dynamics import solve
from metachron.geometry.patchy import patchy
from metachron.stokes.green import green

pytestmark = pytest.mark.xdist_group("many-body")
OMEGA0 = 2 * np.pi * 32
LONE, PATCH, BOX = Tissue([[0, 0]]), Lattice(size=3, spacing_um=4, boundary="open"), Lattice(size=4, spacing_um=3.4)
SOFT = Mechanics(efficiency=0.5, stiffness_pn_um2=800)
WAVE = 2 * np.pi * BOX.positions[:, 0] / 13.6


def random_phases(count):
    return np.random.default_rng(1).uniform(0, 2 * np.pi, count)


@pytest.fixture(scope="module")
def tables(beat):
    """By boundary elements, with no beads."""
    return tabulate_friction(beat, Lattice(spacing_um=30), background="none", panels=(16, 4))


def shear_response(tables, phases):
    """δφ'/γ in a shear along y. By the reciprocal theorem it is π times the volume pumped in a radian, over Γii."""
    return np.pi * series(tables.own_flux[1], phases) / series(tables.own, phases)


def test_imposed_power_and_far_flow_are_those_of_a_dense_solve_and_blakes_tensor(many_body):
    carpet, phases = Carpet(PATCH, many_body), random_phases(9)
    far, powers, flows = np.array([[40.0, 70, 50]]), [], []
    for shift in phase_grid(30):
        beads = carpet.coupling.cilia.beads(State.unbent(phases + shift))
        velocities = OMEGA0 * beads.motions.ravel()
        forces = np.linalg.solve(plain_mobility(carpet.coupling.cilia, beads), velocities)
        powers.append(1e-9 * forces @ velocities)
        tensors = green(far[:, None], beads.points.reshape(-1, 3), wall=True)
        flows.append(np.einsum("ijab,jb->ia", tensors, forces.reshape(-1, 3)))
    beating = impose(carpet, phases)
    assert beating.summary["power_pw"] == pytest.approx(np.mean(powers), rel=2e-3)
    assert rms(beating.flow(far) - np.mean(flows, axis=0)) < 0.01 * rms(np.mean(flows, axis=0))


@pytest.mark.parametrize("layout", [PATCH, BOX], ids=["open", "periodic"])
def test_the_flow_has_no_slip_and_no_divergence(many_body, layout):
    beating, step = impose(Carpet(layout, many_body), random_phases(layout.count)), 0.05
    assert not beating.flow([[1, 2, 0], [300, 0, 0]]).any()
    for time in (None, 0.3):
        for point in ([3.0, 4, 5], [-2.0, 9, 11]):
            ahead, behind = beating.flow(np.vstack([np.eye(3), -np.eye(3)]) * step + point, time).reshape(2, 3, 3)
            gradient = max(np.linalg.norm(ahead - behind) / (2 * step), np.linalg.norm(ahead[0]) / 10)
            assert abs(np.trace(ahead - behind)) / (2 * step) < 0.02 * gradient
    with pytest.raises(InputError, match="point 2 lies 1 µm inside the wall"):
        beating.flow([[0, 0, 1], [0, 0, -1]])


def test_the_flow_far_above_a_periodic_carpet_is_the_moment_of_its_forces_over_the_area(many_body):
    beating = impose(Carpet(BOX, many_body), WAVE)
    area = 16 * 3.4**2 * 3**0.5 / 2
    moment = np.mean([now.points[:, 2] @ now.forces for now in beating.snapshots()], axis=0) * [1, 1, 0]
    assert rms(beating.flow([[0, 0, 40], [900, -70, 1e5]]) - OMEGA0 * moment / area) < 0.005 * rms(
        OMEGA0 * moment / area
    )
    assert beating.summary["clearance_um_per_s"] == pytest.approx(beating.summary["transport_um_per_s"], rel=0.02)
    assert beating.profile([30])["flow_y_um_per_s"].item() == pytest.approx(OMEGA0 * moment[1] / area, rel=0.005)


def test_widely_spaced_cilia_pump_as_the_pair_tables_say(many_body, tables):
    lattice = Lattice(size=4, spacing_um=30)
    carpet = Carpet(lattice, tables)
    expected = wave_pumping(carpet, OMEGA0 / 1e3, 10).iloc[5]
    found = impose(Carpet(lattice, many_body), -lattice.positions @ carpet.zone.k[5]).summary
    assert found["flux_per_cilium_um3_per_s"] == pytest.approx(1e3 * expected["rate_um3_per_ms"], rel=0.04)
    assert found["power_per_cilium_pw"] == pytest.approx(1e-3 * expected["power_fw"], rel=0.01)
    assert found["pumping_efficiency"] == pytest.approx(expected["efficiency"], rel=0.08)


def test_frequency_and_viscosity_scale_an_imposed_beat_and_every_cilium_makes_a_whole_one(many_body):
    one = impose(Carpet(LONE, many_body), [1]).summary
    thick = impose(Carpet(LONE, many_body, mechanics=replace(SOFT, viscosity_mpa_s=3)), [1]).summary
    assert (thick["power_pw"], thick["transport_um_per_s"]) == pytest.approx(
        (3 * one["power_pw"], one["transport_um_per_s"]), 1e-3
    )
    two = impose(Carpet(Tissue([[0, 0], [900, 0]], frequencies=[1, 1.4]), many_body), [1, 4]).summary
    assert two["power_pw"] == pytest.approx((1 + 1.4**2) * one["power_pw"], rel=1e-3)
    assert two["transport_per_beat_um"] == pytest.approx(one["transport_per_beat_um"], rel=1e-3)


def test_the_work_of_the_drive_goes_into_the_fluid_and_the_inner_friction(many_body):
    carpet = Carpet(PATCH, many_body, mechanics=Mechanics(efficiency=0.5))
    beating, works = free_beating(carpet, random_phases(9)), []
    for now in beating.snapshots():
        friction = carpet.coupling.cilia.beads(
            now.state
        ).self_friction  # the drive is twice this, the inner friction once
        works.append(friction @ (2 * now.phase_speeds - now.phase_speeds**2))
    assert beating.summary["power_pw"] == pytest.approx(1e-9 * OMEGA0**2 * np.mean(works), rel=2e-3)


def test_tracers_follow_the_instantaneous_flow_and_do_not_drift_at_the_mean_flow(many_body):
    beating, start = impose(Carpet(LONE, many_body), [0]), np.array([2.5, 1, 7])
    exact = solve_ivp(lambda time, x: beating.flow(x, time)[0] / 32, (0, 1), start, rtol=1e-5, atol=1e-4).y[:, -1]
    times, places = beating.tracers([start], cycles=2)
    drift = places[len(times) // 2, 0] - start
    assert times[-1] == pytest.approx(2) and np.linalg.norm(drift - (exact - start)) < 0.01 * np.linalg.norm(drift)
    assert np.linalg.norm(32 * drift - beating.flow(start)[0]) > 0.05 * np.linalg.norm(32 * drift)


def test_the_series_for_paraview_holds_the_cilia_and_the_flow(many_body, tmp_path):
    beating = impose(Carpet(LONE, many_body), [0])
    beating.write_paraview(tmp_path)
    time_ms, name = re.findall(r'timestep="(.*?)".*file="(.*?)"', (tmp_path / "flow.pvd").read_text())[5]
    grid = meshio.read(tmp_path / name)
    expected = beating.flow(grid.points[::97], float(time_ms) * 0.032)
    assert rms(grid.point_data["flow_um_per_s"][::97] - expected) < 0.01 * rms(expected)
    cilium = meshio.read(tmp_path / "cilia_05.vtu")
    assert np.linalg.norm(np.diff(cilium.points[cilium.cells[0].data], axis=1), axis=-1).sum() == pytest.approx(
        10, 0.01
    )


def test_a_lone_cilium_answers_a_shear_as_it_pumps(many_body, tables):
    carpet, phases = Carpet(LONE, many_body, flow=Flow(shear_per_s=20)), phase_grid(12)
    found = np.array([phase_speeds(carpet, [phase])[0] - 1 for phase in phases])
    expected = 20 / OMEGA0 * shear_response(tables, phases)
    assert rms(found - expected) < 0.04 * rms(expected)


@pytest.mark.slow
def test_the_tongue_is_as_wide_as_phase_reduction_says_and_ends_where_a_long_run_slips(many_body, tables):
    flow, phases = Flow(shear_per_s=10), phase_grid(64)
    found = locking_range(Carpet(LONE, many_body, flow=flow))
    first_order = 10 / (2 * np.pi) * abs(np.mean(shear_response(tables, phases) * np.exp(1j * phases)))
    assert found.half_width_hz == pytest.approx(first_order, rel=0.04)
    for share, slips in ((0.95, False), (1.05, True)):
        hertz = 32 + share * found.highest_hz
        run = integrate(Carpet(LONE, many_body, flow=replace(flow, frequency_hz=hertz)), [0], 170)
        assert (hertz / 32 * run.times[-1] - 170 > 1) == slips


@pytest.mark.slow
def test_the_efficiency_is_found_again_from_its_locking_range(many_body):
    carpet = Carpet(LONE, many_body, flow=Flow(shear_per_s=60), mechanics=Mechanics(efficiency=0.5))
    width = locking_range(carpet).half_width_hz
    guess = replace(carpet, mechanics=Mechanics(efficiency=0.9))
    assert calibrate_efficiency(guess, width) == pytest.approx(0.5, abs=0.01)
    with pytest.raises(InputError, match="no efficiency from"):
        calibrate_efficiency(guess, 100 * width)


def test_a_run_in_an_oscillating_flow_that_is_killed_and_resumed_gives_the_same_numbers(
    many_body, tmp_path, monkeypatch
):
    carpet = Carpet(Tissue([[0, 0], [5, 0]]), many_body, mechanics=SOFT, flow=Flow(shear_per_s=60, frequency_hz=27))
    start, path = State.unbent(np.array([0.0, 1])), tmp_path / "run.npz"
    monkeypatch.setattr(checkpoints, "SEGMENT", 2)
    checkpoints.integrate_with_checkpoints(carpet, start, 5, path, "same")
    whole = Trajectory.read(path)
    whole[:3].write(tmp_path / "run.checkpoint.npz", identity="same")
    checkpoints.integrate_with_checkpoints(carpet, State.unbent(np.zeros(2)), 5, path, "same")
    assert np.array_equal(Trajectory.read(path).phases, whole.phases)
    unbroken = integrate(carpet, start, 5)  # so the flow's clock has run on across the segments
    assert unbroken.times[-1] == pytest.approx(whole.times[-1], abs=2e-3)
    assert (
        abs(integrate(carpet, replace(whole.states[2], time=0), 3).times[-1] + whole.times[2] - whole.times[-1]) > 0.02
    )


@pytest.mark.parametrize("mechanics", [Mechanics(), SOFT], ids=["rigid", "bending"])
def test_under_its_calibrated_drive_a_wave_advances_evenly(many_body, mechanics):
    carpet = Carpet(BOX, many_body, mechanics=mechanics)
    calibrated = calibrate_drive(carpet, WAVE)
    for shift in (0.0, 0.7):
        rates, before = (solve(one.coupling.cilia, State.unbent(WAVE + shift)).rates for one in (calibrated, carpet))
        rates[:, 0], before[:, 0] = rates[:, 0] - 1, before[:, 0] - 1
        assert rms(rates) < 0.05 * rms(before)
    lone = calibrate_drive(Carpet(LONE, many_body, mechanics=mechanics), [0])
    assert np.abs(lone.drive.coefficients).max() < 1e-3


def test_what_cannot_take_a_flow_says_why(many_body, table):
    shear, stream = Flow(shear_per_s=1), Flow(speed_um_per_s=1)
    refusals = {
        "by its phase alone": lambda: Carpet(Lattice(size=4), table, flow=shear),
        "An outside flow needs": lambda: Carpet(Lattice(size=4), Kuramoto(), flow=shear),
        "A calibrated drive needs": lambda: calibrate_drive(Carpet(Lattice(size=4), table), np.zeros(16)),
        "know no shapes": lambda: impose(Carpet(Lattice(size=4), table), np.zeros(16)),
        "give flow.shear_per_s": lambda: Carpet(LONE, many_body, flow=stream),
        "give flow.speed_um_per_s": lambda: Carpet(replace(LONE, wall=False), many_body, flow=shear),
        "give either": lambda: Flow(shear_per_s=1, speed_um_per_s=1),
        "flow.shear_per_s": lambda: Flow(shear_per_s=np.nan),
        "over 10 times": lambda: Carpet(LONE, many_body, flow=replace(shear, frequency_hz=500)),
        "endless flow": lambda: replace(Tissue.of(BOX), wall=False),
        "or with two cilia": lambda: locking_range(Carpet(LONE, many_body)),
        "one finite number for each of the 16": lambda: calibrate_drive(Carpet(BOX, many_body), [0, 1]),
    }
    for message, attempt in refusals.items():
        with pytest.raises(InputError, match=message):
            attempt()


def test_a_draw_of_few_cells_that_misses_the_scatter_is_reported(recwarn):
    few, many = (Tissue.of(Lattice(type="square", size=size, spacing_um=1.5)) for size in (24, 160))
    assert np.std(patchy(many, 1, 60, 6, seed=1).stroke_deg) == pytest.approx(60, rel=0.1) and not recwarn
    with pytest.warns(UserWarning, match="tissue.scatter_deg: .* by 42°, not 60°"):
        assert np.std(patchy(few, 1, 60, 6, seed=1).stroke_deg) == pytest.approx(42, abs=0.5)


@pytest.mark.filterwarnings("ignore:tissue.scatter_deg")
def test_cells_keep_or_lose_their_cilia_together_and_share_their_stroke():
    whole = Tissue.of(Lattice(type="square", size=24, spacing_um=1.5))
    half, quarter = (patchy(whole, coverage, 30, 6, seed=1) for coverage in (0.5, 0.25))
    assert (half.count, quarter.count) == (288, 144) and set(quarter.stroke_deg) < set(half.stroke_deg)
    assert len(set(half.stroke_deg)) == len(np.unique(half.positions // 6, axis=0)) == 18


@pytest.mark.slow
def test_the_phases_of_a_video_are_those_of_its_wave_and_not_of_its_mirror_image(beat):
    lattice, k = Lattice(size=14, spacing_um=2.5, boundary="open"), np.array([-0.3, 0.2])
    phases = np.tile(-lattice.positions @ k, (21, 1))
    video = render_video(lattice, beat, np.arange(21), phases, field_um=[32, 28], um_per_pixel=0.5)
    places = np.random.default_rng(0).uniform(8, 22, (60, 2))
    lags = np.exp(1j * (measure_video(video).phases_at(places) + places @ k))
    assert rms(wrap(np.angle(lags / lags.mean()))) < 0.4
