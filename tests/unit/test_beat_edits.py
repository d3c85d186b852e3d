"""Edits and features of a beat, against beats that are known in closed form."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid
from tracks import FINE, GRID, Formula, steady, tidy

from metachron import Beat, InputError, digitize, read_beat
from metachron.beat.resampling import refitted
from metachron.beat.series import NODES, fit_beat
from metachron.mesh.contact import wall_approach
from metachron.mesh.tube import TubeMesh


def beat_of(formula, length_um=10):
    angles = formula.angles(GRID, NODES)
    return fit_beat(GRID, np.stack([0 * angles, np.sin(angles), np.cos(angles)], axis=-1), length_um, 12, 16)


def traced(path, lines):
    tidy(lines).to_csv(path, index=False)
    return digitize(path, 10, y_axis="down")


FORMULA = beat_of(Formula())


@pytest.mark.parametrize(("own", "factor"), [(Formula(), 0.4), (Formula(), 1.3), (Formula(swing=1.2, curl=0), 0.5)])
def test_the_amplitude_scales_the_swing_of_a_formula_and_keeps_its_curl(own, factor):
    assert beat_of(own).edited(amplitude=factor).distance(beat_of(replace(own, swing=factor * own.swing))) < 3e-4


def test_the_amplitude_scales_the_angle_to_the_mean_direction_in_three_dimensions(beat):
    own, found = (one.tangents(GRID, FINE[::20]) for one in (beat, beat.edited(amplitude=0.6)))
    mean = own.mean(axis=0) / np.linalg.norm(own.mean(axis=0), axis=-1, keepdims=True)
    before, after = (np.arccos(np.sum(one * mean, axis=-1)) for one in (own, found))
    assert np.abs(after - 0.6 * before).max() < 2e-3


def test_sideways_mirrors_and_flattens_a_beat(beat):
    assert beat.edited(sideways=-1).distance(beat.scaled(-1, 1)) == 0
    assert (beat.handedness, beat.edited(sideways=-1).handedness) == ("anticlockwise", "clockwise")
    planar = beat.edited(sideways=0)
    assert (planar.handedness, planar.features.out_of_plane_um) == ("planar", 0)


def test_a_lean_adds_its_angle_to_every_tangent():
    _, y, z = np.moveaxis(FORMULA.edited(lean_deg=12).tangents(GRID, FINE), -1, 0)
    assert np.abs(np.arctan2(y, z) - Formula().angles(GRID, FINE) - np.radians(12)).max() < 1e-5


@pytest.mark.parametrize("share", [0.2, 0.65])
def test_retiming_sets_the_share_and_keeps_the_shapes_and_what_a_beat_pumps(beat, share):
    found = beat.edited(effective_share=share)
    forward = found.positions(np.linspace(0, 2 * np.pi, 2000, endpoint=False), [1])[:, 0, 1]
    assert (forward.argmax() - forward.argmin()) % 2000 / 2000 == pytest.approx(share, abs=2e-3)
    assert np.abs(found.positions(0, FINE) - beat.positions(0, FINE)).max() < 0.01
    for name in ("tip_swing_um", "swept_area_um2", "flux_um3_per_s", "mean_tip_speed_um_per_s"):
        assert found.features[name] == pytest.approx(beat.features[name], rel=3e-3)


@settings(max_examples=10)
@given(st.floats(0.05, 1), st.floats(-1.2, 1.2), st.floats(-20, 3), st.floats(0.25, 0.7))
def test_an_edited_cilium_keeps_its_length(beat, amplitude, sideways, lean, share):
    try:
        lines = beat.edited(amplitude, sideways, lean, share).positions(GRID[::20], FINE)
    except InputError as error:
        assert "into the wall" in str(error)
    else:
        assert np.linalg.norm(np.diff(lines, axis=1), axis=-1).sum(axis=1) == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "value", "step"), [("amplitude", 2, 0.02), ("lean_deg", 30, 0.2), ("lean_deg", -60, -0.2)]
)
def test_an_edit_through_the_wall_is_refused_with_the_largest_value_that_works(beat, name, value, step):
    with pytest.raises(InputError, match=f"largest beat.{name} that works") as refusal:
        beat.edited(**{name: value})
    works = float(re.search(r"works is (-?\d+(\.\d+)?)", str(refusal.value))[1])
    assert wall_approach(beat.edited(**{name: works}), TubeMesh()).gap_um > 0
    with pytest.raises(InputError, match="into the wall"):
        beat.edited(**{name: works + step})


@pytest.mark.parametrize("edit", [{"amplitude": 0}, {"amplitude": np.nan}, {"effective_share": 30}, {"sideways": "x"}])
def test_an_impossible_edit_names_its_key(beat, edit):
    with pytest.raises(InputError, match=f"beat.{next(iter(edit))}"):
        beat.edited(**edit)


def test_a_written_beat_comes_back_as_it_was(beat, tmp_path):
    own = replace(beat.edited(0.7, -0.5, -5, 0.3).scaled(1, -1), length_um=7.5, frequency_hz=11.0)
    own.write(tmp_path / "mine.json")
    again = read_beat(tmp_path / "mine.json")
    assert (again.length_um, again.frequency_hz, again.distance(own)) == (7.5, 11, 0)
    with pytest.raises(InputError, match=r"\.json"):
        own.write(tmp_path / "mine.csv")


def test_the_features_of_a_traced_formula_are_those_of_the_formula(tmp_path):
    found = replace(traced(tmp_path / "t.csv", Formula().pixels(steady(16, 16))), frequency_hz=20.0).features
    phases = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    angles, rates = Formula().angles(phases, FINE), -0.8 * np.sin(phases[:, None] - 2.5 * FINE)
    y, z, dy, dz = (
        10 * cumulative_trapezoid(part, FINE, initial=0)
        for part in (np.sin(angles), np.cos(angles), np.cos(angles) * rates, -np.sin(angles) * rates)
    )
    speeds, share = 40 * np.pi * np.hypot(dy, dz)[:, -1], (y[:, -1].argmax() - y[:, -1].argmin()) % 2000 / 2000
    expected = {
        "tip_swing_um": 10.67,
        "swept_area_um2": 3.49,
        "swing_deg": np.degrees(np.ptp(np.arctan2(y, z)[:, -1])),
        "tip_area_um2": 2 * np.pi * np.mean(z[:, -1] * dy[:, -1]),
        "mean_tip_speed_um_per_s": speeds.mean(),
        "peak_tip_speed_um_per_s": speeds.max(),
        "effective_stroke_ms": 50 * share,
        "recovery_stroke_ms": 50 * (1 - share),
        "out_of_plane_um": 0,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.015)
    assert np.isnan(list(found.errors.values())).all() and "no errors" in str(found)


def test_the_errors_of_the_features_are_those_of_the_scatter_between_cycles(tmp_path):
    swings = 0.8 + 0.03 * np.array([1, -1, 0.5, -1.5, 0, 1.3, -0.6, 0.3])
    cycles = [Formula(swing=swing) for swing in swings]
    beat = traced(tmp_path / "t.csv", np.concatenate([one.pixels(steady(16, 16)) for one in cycles]))
    each = [10 * np.ptp(one.curves(GRID, 2)[:, -1, 1]) for one in cycles]
    error = np.std(each, ddof=1) / 8**0.5
    assert beat.features.cycles == 8
    assert beat.features.errors["tip_swing_um"] == pytest.approx(error, rel=0.15)
    beat.edited(amplitude=0.5).write(tmp_path / "half.json")
    assert 0.5 * error < read_beat(tmp_path / "half.json").features.errors["tip_swing_um"] < 0.7 * error


def test_the_error_of_the_frequency_is_that_of_the_periods(tmp_path):
    frames = [18, 23, 20, 22, 17, 21]
    beat = traced(tmp_path / "t.csv", np.concatenate([Formula().pixels(steady(n, n)) for n in frames]))
    relative = beat.features.errors["frequency_hz"] / beat.features.frequency_hz
    assert relative == pytest.approx(np.std(frames, ddof=1) / np.mean(frames) / 6**0.5, rel=0.3)


def test_a_refit_moves_a_beat_by_its_error_and_leaves_a_planar_one_planar(beat):
    first, second = (refitted(beat, 0.02, number, lambda one: True) for number in (1, 2))
    assert [beat.distance(first), beat.distance(second)] == pytest.approx([0.02, 0.02], rel=0.01)
    assert first.distance(second) > 0.01
    assert refitted(FORMULA, 0.02, 1, lambda one: True).features.out_of_plane_um == 0
    with pytest.raises(InputError, match=r"beat\.tracing_error"):
        refitted(FORMULA, 0.02, 1, lambda one: False)


def test_a_beat_that_pumps_backwards_says_so():
    beat = read_beat("fulford-blake")
    backwards = Beat(
        beat.coefficients
        * np.where(np.arange(len(beat.coefficients)) > len(beat.coefficients) // 2, -1, 1)[:, None, None],
        10,
    )
    assert backwards.features.forward_flux_um3_per_s == pytest.approx(-beat.features.flux_um3_per_s, rel=1e-6)
    assert "against its effective stroke" in str(backwards.features) and "against" not in str(beat.features)


@pytest.mark.filterwarnings("error:.*the shape jumps")
@pytest.mark.filterwarnings("ignore:.*(swept|sweeps|reciprocal|stroke)")
def test_a_rod_that_turns_round_between_two_frames_has_no_jump(tmp_path):
    angles = 0.7 * np.sin(2 * np.pi * 13 * np.arange(154) / 400)
    rows = [f"{n},{s * np.sin(angle):.5f},{s * np.cos(angle):.5f}" for n, angle in enumerate(angles) for s in range(8)]
    (tmp_path / "rod.csv").write_text("\n".join(["frame,x,y", *rows]))
    assert digitize(tmp_path / "rod.csv", 7).features.swing_deg == pytest.approx(np.degrees(1.4), rel=0.01)
