"""Means over time against plain sums and closed forms, and nothing reported that is only noise or our set-up."""

from dataclasses import replace

import numpy as np
import pytest

from metachron import (
    Carpet,
    Flow,
    InputError,
    Lattice,
    ManyBody,
    Sphere,
    State,
    Tissue,
    free_beating,
    impose,
    integrate,
    measure_waves,
    read_beat,
)
from metachron.analysis.fluid.fields import profile_and_tracers
from metachron.analysis.fluid.words import beating_in_words, fields_in_words
from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints, read_run
from metachron.analysis.tissue.measured import measure_start, measured_beating
from metachron.base.arrays import integer_grid
from metachron.base.display import quoted
from metachron.carpet.filaments.dynamics import free_snapshots

pytestmark = pytest.mark.xdist_group("many-body")
LONE, BOX = Tissue([[0, 0]]), Lattice(size=4, spacing_um=3.4)
WAVE = 2 * np.pi * BOX.positions[:, 0] / 13.6
OMEGA0 = 2 * np.pi * 32


def random_phases(count):
    return np.random.default_rng(1).uniform(0, 2 * np.pi, count)


def vector(summary, size, angle):
    return summary[size] * np.exp(1j * np.radians(summary[angle]))


def agree(one, other, name):
    return abs(one.summary[name] - other.summary[name]) < 3 * np.hypot(one.errors[name], other.errors[name])


@pytest.fixture(scope="module")
def planar():
    return ManyBody(read_beat("fulford-blake"), panels=(16, 4))


@pytest.mark.slow
def test_the_transport_in_an_oscillating_shear_is_that_of_a_plain_long_sum_at_any_length(many_body):
    carpet = Carpet(BOX, many_body, flow=Flow(shear_per_s=200, frequency_hz=5))
    end, cilia, above = integrate(carpet, WAVE, 30).final, carpet.coupling.cilia, carpet.layout.positions
    sample, times = cilia.flow_sampler(0.01), (np.arange(3200) + 0.5) / 50  # ten periods of the flow
    flows = [sample(np.c_[above, np.full(16, 12)], now).mean(axis=0) for now in free_snapshots(cilia, end, times)]
    plain = OMEGA0 * complex(*np.average(flows, axis=0, weights=np.sin(np.pi * times / 64) ** 2)[:2])
    assert abs(plain) == pytest.approx(799, rel=0.015)
    for cycles in (10, 12, None):
        beating = free_beating(carpet, end, cycles)
        with pytest.warns(UserWarning, match="too short") if cycles else np.errstate():
            found = vector(beating.summary, "transport_um_per_s", "transport_deg")
        assert abs(found - plain) < 2 * beating.errors["transport_um_per_s"] < 0.06 * abs(plain)
        assert ("too short" in str(beating)) == bool(cycles)


def test_a_run_that_holds_no_period_of_the_flow_gives_no_mean(many_body):
    carpet = Carpet(LONE, many_body, flow=Flow(shear_per_s=100, frequency_hz=0.02))
    beating = free_beating(carpet, [0], 3)
    with pytest.warns(UserWarning, match="too short for a mean, so none is given"):
        assert np.isnan(beating.summary["transport_um_per_s"]) and "transport" not in str(beating)
    with pytest.raises(InputError, match="too short for a mean"):
        beating.flow([0, 0, 12])


@pytest.mark.parametrize("hertz", [1, 5, 20, 32.5])
def test_an_oscillating_flow_leaves_the_means_of_an_imposed_beat_as_in_still_water(many_body, hertz):
    held = Sphere(12, 8, 20, free=False)
    for layout, flow in ((LONE, Flow(shear_per_s=100)), (held, Flow(speed_um_per_s=900, elevation_deg=-60))):
        phases, point = random_phases(layout.count), [3, 2, 25]
        still, moving = (
            impose(Carpet(layout, many_body, flow=one), phases) for one in (None, replace(flow, frequency_hz=hertz))
        )
        assert {name: moving.summary[name] for name in still.summary} == pytest.approx(still.summary, rel=1e-4)
        assert moving.flow(point) == pytest.approx(still.flow(point), abs=0.01)


def test_a_flow_at_the_beats_own_frequency_keeps_its_effect_on_the_cilium_that_shares_it(many_body):
    flow = Flow(shear_per_s=100, frequency_hz=32)
    lone = impose(Carpet(LONE, many_body, flow=flow), [1])
    plain = np.mean([now.points[:, 2] @ now.forces for now in lone.course.at(np.arange(50) / 50)], axis=0)
    parts = [vector(lone.summary, f"{part}flux_per_cilium_um3_per_s", f"{part}flux_deg") for part in ("", "drag_")]
    assert sum(parts) == pytest.approx(OMEGA0 / np.pi * complex(*plain[:2]), rel=0.005)
    pair = impose(Carpet(Tissue([[0, 0], [900, 0]], frequencies=[1, 1.3]), many_body, flow=flow), [1, 2]).summary
    assert pair["drag_flux_per_cilium_um3_per_s"] == pytest.approx(abs(parts[1]) / 2, rel=0.005)


def test_in_a_steady_shear_pumping_is_told_from_drag_and_each_has_its_direction(many_body):
    still, sheared = (impose(Carpet(BOX, many_body, flow=flow), WAVE) for flow in (None, Flow(shear_per_s=200)))
    net, pumped, drag = (
        vector(sheared.summary, f"{part}clearance_um_per_s", f"{part}clearance_deg")
        for part in ("", "pumped_", "drag_")
    )
    assert net == pytest.approx(163 - 630j, abs=3) and net == pytest.approx(pumped + drag)
    assert net == pytest.approx(complex(*sheared.flow([0, 0, 40])[0, :2]) - 8000j, abs=3)
    assert pumped == pytest.approx(vector(still.summary, "clearance_um_per_s", "clearance_deg"), rel=0.003)
    assert "Their drag in the outside flow adds" in str(sheared) and "move the fluid" not in str(sheared)
    for layout, phases, shear in ((BOX, WAVE, 200), (LONE, [0], 200), (LONE, [0], -200)):
        expected, found = (
            impose(Carpet(layout, many_body, flow=flow), phases).summary["pumping_efficiency"]
            for flow in (None, Flow(shear_per_s=shear))
        )
        assert found == pytest.approx(expected, rel=0.01)


def test_a_free_cilium_pumps_the_same_volume_in_each_beat_whatever_the_shear(many_body):
    """The volume depends on the cycle of shapes alone, not on how fast they are passed."""
    still = impose(Carpet(LONE, many_body), [0]).summary
    found = free_beating(Carpet(LONE, many_body, flow=Flow(shear_per_s=200)), [0], 8).summary
    volumes = [one["flux_per_cilium_um3_per_s"] / one["frequency_hz"] for one in (still, found)]
    assert found["frequency_hz"] < 25 and volumes[1] == pytest.approx(volumes[0], rel=0.01)


def test_the_force_in_open_fluid_has_three_components(many_body):
    stream = Flow(speed_um_per_s=2000, elevation_deg=90)
    found = impose(Carpet(replace(LONE, wall=False), many_body, flow=stream), [0]).summary
    assert found["force_pn"] == pytest.approx(45.5, abs=0.2) and found["force_elevation_deg"] < -80


def test_a_stalled_cilium_is_called_stalled_and_has_nothing_per_beat(many_body):
    carpet = Carpet(Tissue(BOX.positions[:4] * 30), many_body, flow=Flow(shear_per_s=2000))
    beating = free_beating(carpet, np.zeros(4), 1)
    assert (beating.summary["frequency_hz"], beating.summary["stalled"]) == (0, 1)
    assert np.isnan([beating.summary[name] for name in ("transport_per_beat_um", "pumping_efficiency")]).all()
    assert "stalled" in str(beating) and "in a beat" not in str(beating)
    run = integrate(carpet, np.zeros(4), 4)[1:]
    assert "stalled" in str(measure_waves(carpet.layout, run.times, run.phases))


def test_a_periodic_chain_has_no_clearance_and_opposed_strokes_no_direction(many_body, planar):
    chain = impose(Carpet(Lattice(type="chain", size=[6], spacing_um=4), many_body), random_phases(6))
    assert not any("clearance" in name for name in chain.summary)
    assert chain.profile([12])["flow_y_um_per_s"].item() == pytest.approx(chain.flow_above[:, 1].mean(), rel=0.01)
    opposed = impose(Carpet(Tissue([[0, -8], [0, 8]], [270, 90]), planar), [0, 0])
    assert np.isnan(opposed.summary["transport_deg"]) and "in no measurable direction" in str(opposed)


def test_a_symmetric_swimmer_goes_straight(many_body):
    latitudes, longitudes = np.meshgrid(np.radians([-40, 0, 40]), np.arange(6) * np.pi / 3)
    rows = np.column_stack([(np.cos(latitudes) * f(longitudes)).ravel() for f in (np.cos, np.sin)])
    for sphere in (Sphere(20, 30, latitudes_deg=[0, 0]), Sphere(20, np.c_[rows, np.sin(latitudes).ravel()])):
        beating = impose(Carpet(sphere, many_body), 2 * sphere.polar_angles)
        assert (beating.summary["handedness"], beating.summary["helix_radius_um"]) == ("none", 0)
        assert "path is straight" in str(beating) and "helix" not in str(beating)


@pytest.mark.parametrize("count, k", [(99, 0), (100, 0), (101, 4), (102, 4)])
def test_the_spiral_of_evenly_spread_cilia_gives_no_helix_and_no_spin(planar, count, k):
    sphere = Sphere(30, count)
    beating = impose(Carpet(sphere, planar), k * sphere.polar_angles)
    assert (beating.summary["handedness"], beating.summary["helix_radius_um"]) == ("none", 0)
    assert "does not spin measurably" in str(beating)
    as_given = impose(Carpet(Sphere(30, sphere.directions), planar), k * sphere.polar_angles)
    assert as_given.summary["helix_radius_um"] > 1  # which these very bases do give


def test_a_helix_that_the_beating_itself_gives_survives_another_placement(many_body):
    found = []
    for count in (100, 103):
        sphere = Sphere(30, count, 30)
        lopsided = replace(sphere, frequencies=1 + 0.4 * sphere.directions[:, 0])
        found.append(impose(Carpet(lopsided, many_body), 3 * sphere.polar_angles))
    assert found[0].summary["handedness"] == found[1].summary["handedness"] != "none"
    assert agree(*found, "helix_radius_um") and found[0].summary["helix_radius_um"] > 3


def test_the_helix_is_that_of_the_path_even_if_the_body_rocks(many_body):
    beating = impose(Carpet(Sphere(3, [[1, 0, 1]], 25), many_body), [0.7])
    path, found = beating.path(40), beating.summary
    places, turns = path[["x_um", "y_um", "z_um"]].to_numpy(), path.filter(like="turn_").to_numpy()
    axis = turns[64] / np.linalg.norm(turns[64])  # of the turn in one beat
    centres = places[:-1].reshape(40, 64, 3).mean(axis=1)
    advance, angle = (centres[-1] - centres[0]) @ axis / 39, np.linalg.norm(turns[64])
    chord = np.linalg.norm(np.cross(np.diff(centres, axis=0), axis), axis=1).mean()
    assert np.linalg.norm(turns[:64], axis=1).max() > 0.2
    assert found["helix_pitch_um"] == pytest.approx(2 * np.pi * abs(advance) / angle, rel=0.01)
    assert found["helix_radius_um"] == pytest.approx(chord / (2 * np.sin(angle / 2)), rel=0.02)
    assert found["handedness"] == ("right" if advance > 0 else "left")


def test_the_words_give_the_net_motion_of_a_body_that_a_wave_around_its_axis_rocks(many_body):
    sphere = Sphere(4, 8, 20, latitudes_deg=[0, 0])
    beating = impose(Carpet(sphere, many_body), np.arctan2(*sphere.directions.T[:2]))
    found, path = beating.summary, beating.path(9)
    first, last = path[:64].mean(), path[-65:-1].mean()  # over a beat
    rates = (last - first) / (last["time_s"] - first["time_s"])
    assert found["net_speed_um_per_s"] == pytest.approx(rates[["x_um", "y_um", "z_um"]].pow(2).sum() ** 0.5, rel=0.01)
    turn = path.filter(like="turn_").iloc[64] / path["time_s"][64]
    assert abs(found["net_spin_rad_per_s"]) == pytest.approx(np.linalg.norm(turn), rel=0.02)
    assert found["spin_rad_per_s"] < 0 < turn["turn_z_rad"] and found["speed_um_per_s"] < 0 < rates["z_um"]
    net = quoted(abs(found["net_spin_rad_per_s"]), beating.errors["net_spin_rad_per_s"])
    assert all(words in str(beating) for words in ("swims forwards", f"{net} rad/s, anticlockwise", "rocks"))


def test_a_body_whose_speed_is_within_its_error_does_not_swim():
    still = {"speed_um_per_s": -0.02, "spin_rad_per_s": 1e-4, "progress_um_per_s": 0.02, "helix_radius_um": 0.0}
    still |= {"frequency_hz": 32.0, "swimming_efficiency": 1e-9}
    words = " ".join(beating_in_words(still | {"handedness": "none"}, dict.fromkeys(still, 0.1)))
    assert "does not swim" in words and not any(word in words for word in ("wards", "clockwise", "straight"))


def test_far_from_a_spinning_swimmer_a_camera_sees_still_water(many_body):
    sphere = Sphere(15, 14, stroke_deg=40)
    beating, far = impose(Carpet(sphere, many_body), random_phases(14)), [[200, 0, 0]]
    assert np.linalg.norm(beating.flow(far, frame="lab")) < 1 < 200 < np.linalg.norm(beating.flow(far, frame="body"))
    assert np.linalg.norm(beating.flow(far, 0.3, frame="lab")) < 5
    lab, body = (np.ptp(beating.tracers(far, 2, frame=frame)[1], axis=0).max() for frame in ("lab", "body"))
    assert lab < 0.05 < 10 < body
    with pytest.raises(InputError, match="frame"):
        beating.flow(far, frame="camera")


@pytest.mark.slow
def test_the_words_on_a_swimmers_flow_and_tracers_drift_in_an_oscillating_flow_are_true_means(many_body):
    sphere = Sphere(15, 14, stroke_deg=40)
    profile = profile_and_tracers(impose(Carpet(sphere, many_body), random_phases(14)), 1)[0]
    assert abs(profile["lab_flow_eastward_um_per_s"].iloc[-1]) < 0.1 * abs(profile["flow_eastward_um_per_s"].iloc[-1])
    assert "Relative to the distant fluid" in fields_in_words(profile)
    swaying = impose(Carpet(BOX, many_body, flow=Flow(shear_per_s=100, frequency_hz=9)), WAVE)
    top = profile_and_tracers(swaying, 1)[0].iloc[-1]  # where the flow is uniform, so that tracers have no Stokes drift
    assert top["drift_y_um_per_s"] == pytest.approx(top["flow_y_um_per_s"], rel=0.02)


@pytest.mark.parametrize("size, spacing_um", [(4, 18), (8, 40)])
def test_the_profile_of_a_sparse_lattice_is_the_plain_mean_over_a_plane(many_body, size, spacing_um):
    beating = impose(Carpet(Lattice(type="square", size=size, spacing_um=spacing_um), many_body), np.zeros(size**2))
    side, heights = np.arange(0, spacing_um, spacing_um / 36), [2, 5, 8, 10.5]
    flows = beating.flow(integer_grid(side, side, heights)).reshape(len(heights), -1, 3).mean(axis=1)
    profile = beating.profile(heights)[["flow_x_um_per_s", "flow_y_um_per_s"]].to_numpy()
    assert profile == pytest.approx(flows[:, :2], abs=0.01 * flows[-1, 1])


def test_far_from_cilia_out_of_step_tracers_drift_at_the_mean_flow(many_body):
    sphere = Sphere(25, 5, 20, frequencies=[0.8, 0.9, 1, 1.1, 1.2])
    profile = profile_and_tracers(free_beating(Carpet(sphere, many_body), random_phases(5), 8), 1)[0]
    flow, drift = (profile[f"{name}_rearward_um_per_s"].iloc[-1] for name in ("flow", "drift"))
    assert drift == pytest.approx(flow, rel=0.05)


@pytest.mark.parametrize("shear_per_s", [1500, 50_000])
def test_a_stalled_cilium_stands_still_and_neither_pumps_nor_works(many_body, shear_per_s):
    free, held = (
        Carpet(Tissue([[0, 0]]), many_body, flow=flow)
        for flow in (None, Flow(shear_per_s=shear_per_s, direction_deg=270))
    )
    beats, stalled = impose(free, [0]).summary, free_beating(held, integrate(held, [0], 1), 2).summary
    assert stalled["stalled"] == 1 and stalled["backwards"] < 0.03
    assert all(abs(stalled[name]) < 0.02 * beats[name] for name in ("power_pw", "flux_per_cilium_um3_per_s"))


@pytest.mark.slow
def test_a_run_that_samples_few_steps_has_the_means_of_one_that_samples_all(many_body, tmp_path):
    tissue = Tissue(Lattice(size=3, spacing_um=2.5).positions, frequencies=np.linspace(0.8, 1.2, 9))
    carpet = Carpet(tissue, many_body, flow=Flow(shear_per_s=50))
    integrate_with_checkpoints(carpet, State.unbent(random_phases(9)), 90, tmp_path / "run.npz", "")
    trajectory, recording = read_run(tmp_path / "run.npz")
    assert len(recording.sampled) < 0.2 * len(recording.times)
    sampled, whole = (measured_beating(carpet, trajectory.second_half, one) for one in (recording, None))
    assert all(agree(sampled, whole, name) for name in ("transport_um_per_s", "flux_per_cilium_um3_per_s", "power_pw"))
    assert sampled.errors["transport_um_per_s"] < 0.01 * sampled.summary["transport_um_per_s"]
    assert np.abs(sampled.flow_above - whole.flow_above).max() < 0.03 * np.abs(whole.flow_above).max()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The flow still changes")  # their lags take hundreds of beats to settle
def test_cilia_that_stand_far_apart_are_measured_in_cycles_across_the_whole_half(many_body):
    carpet = Carpet(Lattice(size=4, spacing_um=18), many_body)
    stretch = integrate(carpet, random_phases(16), 40).second_half
    found, whole = measure_start(carpet, stretch).results, free_beating(carpet, stretch.states[0], 20)
    for name in ("transport_um_per_s", "clearance_um_per_s", "power_pw"):
        assert found[name] == pytest.approx(whole.summary[name], abs=3 * found[f"{name}_error"])
        assert found[f"{name}_error"] < 0.05 * found[name]
