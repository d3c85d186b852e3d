"""Several beats and immotile cilia, against plain solves and against their limits."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import plain_mobility

from metachron import (
    Carpet,
    Flow,
    InputError,
    Lattice,
    ManyBody,
    Mechanics,
    Sphere,
    State,
    Tissue,
    calibrate_drive,
    free_beating,
    impose,
    integrate,
    phase_speeds,
    simulate,
)
from metachron.base.fourier import phase_grid
from metachron.friction.responses import solve_responses
from metachron.mesh.tube import TubeMesh

pytestmark = pytest.mark.xdist_group("many-body")

PATCH = Lattice(size=(3, 2), spacing_um=3, boundary="open").positions
NAMES = ["long", "short", "immotile", "short", "long", "weak"]
PHASES = np.random.default_rng(2).uniform(0, 2 * np.pi, 6)
BENDING = Mechanics(efficiency=0.7, stiffness_pn_um2=2000)


@pytest.fixture(scope="module")
def solved(beat, many_body):
    others = {"short": replace(beat, length_um=6.0), "weak": beat.edited(amplitude=0.01)}
    mesh = TubeMesh(along=16, around=4)
    return {"long": many_body.responses} | {
        name: solve_responses(one, mesh, phase_grid(12), "exact", 4) for name, one in others.items()
    }


@pytest.fixture(scope="module")
def model(solved):
    return ManyBody.from_responses(solved)


def test_mixed_cilia_have_the_speeds_of_a_plain_solve_with_fixed_obstacles(model):
    names = [name.replace("weak", "long") for name in NAMES]
    carpet = Carpet(Tissue(PATCH, beats=names), model)
    cilia, beating = carpet.coupling.cilia, [n for n, name in enumerate(names) if name != "immotile"]
    beads, motions = cilia.beads(State.unbent(PHASES)), np.zeros((6, 10, 3, 6))
    for n in beating:
        motions[n, :, :, n] = model.beats[names[n]].velocities(PHASES[n], (np.arange(10) + 0.5) / 10)[0]
    motions = motions.reshape(-1, 6)[:, beating]
    friction = motions.T @ np.linalg.solve(plain_mobility(cilia, beads), motions)
    speeds = phase_speeds(carpet, PHASES)
    assert speeds[beating] == pytest.approx(np.linalg.solve(friction, beads.self_friction[beating]), rel=2e-3)
    assert speeds[2] == 0
    without = phase_speeds(Carpet(carpet.layout.part(np.array(beating)), model), PHASES[beating])
    assert np.abs(without - speeds[beating]).max() > 0.02


def test_a_short_cilium_among_long_ones_pumps_as_it_does_with_beads_of_its_own(model, solved):
    pair = Tissue([[0, 0], [4, 0], [2000, 0]], beats=["short", "short", "long"])
    mixed = impose(Carpet(pair, model), [0, 2, 0]).kinds.set_index("beat").loc["short"]
    own = impose(Carpet(Tissue(pair.positions[:2]), ManyBody.from_responses(solved["short"])), [0, 2]).summary
    assert mixed["power_per_cilium_pw"] == pytest.approx(own["power_per_cilium_pw"], rel=0.02)
    along = own["flux_per_cilium_um3_per_s"] * np.sin(np.radians(own["flux_deg"]))
    assert mixed["stroke_flux_um3_per_s"] == pytest.approx(along, rel=0.03)


@pytest.mark.parametrize("whole", [Tissue(PATCH), Sphere(9, 6)], ids=["wall", "sphere"])
def test_an_immotile_cilium_is_the_limit_of_a_small_amplitude(model, whole):
    def power_and_effect(name):
        found = impose(Carpet(replace(whole, beats=["long", name] * 3), model), PHASES).summary
        return [found["power_pw"], found.get("transport_um_per_s") or found["speed_um_per_s"]]

    assert power_and_effect("immotile") == pytest.approx(power_and_effect("weak"), rel=0.015)


def test_the_kinds_add_up_to_the_whole_and_obstacles_brake_the_flow(model):
    beating = impose(Carpet(Tissue(PATCH, beats=NAMES), model), PHASES)
    kinds, whole = beating.kinds.set_index("beat"), beating.summary
    assert kinds["cilia"] @ kinds["power_per_cilium_pw"] == pytest.approx(whole["power_pw"], rel=1e-4)
    along = 5 * whole["flux_per_cilium_um3_per_s"] * np.sin(np.radians(whole["flux_deg"]))
    assert kinds["cilia"] @ kinds["stroke_flux_um3_per_s"] == pytest.approx(along, rel=1e-3)
    assert kinds.loc["immotile", "stroke_flux_um3_per_s"] < 0 == kinds.loc["immotile", "power_per_cilium_pw"]
    assert kinds["frequency_hz"].to_dict() == pytest.approx({"long": 32, "short": 32, "weak": 32, "immotile": 0})


@pytest.mark.parametrize("mechanics", [Mechanics(), BENDING], ids=["rigid", "bending"])
def test_the_entry_of_an_immotile_cilium_changes_nothing_and_stays(model, mechanics):
    carpet = Carpet(Tissue(PATCH[:5], beats=NAMES[:5]), model, mechanics=mechanics)
    first, second = (integrate(carpet, [*PHASES[:2], entry, *PHASES[3:5]], 3, noise=1e-3) for entry in (np.nan, 5))
    assert np.delete(first.phases, 2, axis=1) == pytest.approx(np.delete(second.phases, 2, axis=1), abs=1e-4)
    assert second.phases[:, 2] == pytest.approx(5)
    assert np.abs(first.bends[-1, 2]).sum() > 1e-3 or not mechanics.bends


def test_far_immotile_cilia_change_no_mean_of_a_free_run(many_body):
    alone = Tissue(PATCH[:3])
    among = Tissue([*PATCH[:3], [3000, 0], [0, 3000]], frequencies=[1, 1, 1, 0, 0])
    own, found = (free_beating(Carpet(one, many_body), PHASES[: one.count], 9).summary for one in (alone, among))
    for name in ("frequency_hz", "power_per_cilium_pw", "flux_per_cilium_um3_per_s", "pumping_efficiency", "stalled"):
        assert found[name] == pytest.approx(own[name], rel=3e-3)


def test_immotile_cilia_hold_a_shear_back_without_pumping(many_body):
    tissue = Tissue([[0, 0], [3000, 0]], frequencies=[1, 0])
    steady, slow = (
        impose(Carpet(tissue, many_body, flow=Flow(shear_per_s=100, frequency_hz=f)), [0, 0]) for f in (0, 5)
    )
    assert steady.kinds["stroke_flux_um3_per_s"].iloc[1] < -100
    assert slow.kinds["stroke_flux_um3_per_s"].iloc[1] == pytest.approx(0, abs=1)


def test_beats_that_state_their_frequencies_keep_them_unless_the_layout_is_in_hertz(beat):
    beats = {"fast": replace(beat, frequency_hz=20.0), "slow": replace(beat, frequency_hz=8.0)}
    model = ManyBody(beats, panels=(8, 4), phases=8)
    far = Tissue([[0, 0], [3000, 0]], beats=["slow", "fast"])
    for tissue, hertz in ((far, [8, 20]), (replace(far, frequency_hz=11), [11, 11])):
        carpet = Carpet(tissue, model)
        assert carpet.mechanics.frequency_hz * phase_speeds(carpet, [1, 2]) == pytest.approx(hertz, rel=2e-3)


def test_each_beat_gets_the_drive_under_which_it_keeps_its_pace(model):
    carpet = Carpet(Tissue(PATCH[:3], beats=NAMES[:3]), model)
    own, calibrated = (simulate(one, PHASES[:3], 2)[1][-1] for one in (carpet, calibrate_drive(carpet, PHASES[:3])))
    assert np.abs(calibrated - PHASES[:3]).max() < 0.1 * np.abs(own - PHASES[:3]).max()


def test_a_layout_must_name_the_beats_of_its_model(model, many_body):
    with pytest.raises(InputError, match="does not say which cilium has which"):
        Carpet(Tissue(PATCH), model)
    with pytest.raises(InputError, match="the beat 'shrot'"):
        Carpet(Tissue(PATCH, beats="shrot"), model)
    with pytest.raises(InputError, match="model has only one"):
        Carpet(Tissue(PATCH, beats=NAMES), many_body)


def test_the_flux_and_the_power_among_the_features_are_those_of_the_boundary_elements(beat):
    mesh = TubeMesh(along=40, around=6, panels="matched")
    lone = Carpet(Tissue([[0, 0]]), ManyBody.from_responses(solve_responses(beat, mesh, phase_grid(12), "exact", 4)))
    found = impose(lone, [0]).summary
    assert beat.features.power_pw == pytest.approx(found["power_pw"], rel=0.04)
    assert beat.features.flux_um3_per_s == pytest.approx(found["flux_per_cilium_um3_per_s"], rel=0.03)
    assert beat.features.pumping_efficiency == pytest.approx(found["pumping_efficiency"], rel=0.05)
