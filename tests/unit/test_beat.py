import json

import numpy as np
import pytest
import tolerances
from hypothesis import given
from hypothesis import strategies as st

from metachron import InputError, digitize, read_beat, read_traces
from metachron.base.fourier import basis, phase_grid, projector, series
from metachron.beat.digitize import fit_traces, recovery_start
from metachron.beat.polyline import arclength
from metachron.beat.series import NODES, fit_beat, load_beat
from metachron.beat.sources import BUNDLED, centreline_rows
from metachron.beat.spacecurve import side_view, top_view
from metachron.beat.views import draw_views, view_rows

S = np.linspace(0, 1, 25)


def traced(tmp_path, frames, side, top=None):
    view_rows(np.array(frames), list(side), top and list(top)).to_csv(tmp_path / "traces.csv", index=False)
    return read_traces(tmp_path / "traces.csv")


def same_but_for_phase_origin(beat, other):
    return beat.shifted(recovery_start(beat)).distance(other)


@given(st.integers(1, 8), st.integers(0, 5), st.integers(0, 999))
def test_a_series_is_recovered_from_its_samples(order, extra, seed):
    coefficients, count = np.random.default_rng(seed).normal(size=2 * order + 1), 2 * order + 1 + extra
    assert projector(count, order) @ series(coefficients, phase_grid(count)) == pytest.approx(coefficients)


def test_the_basis_has_cosines_at_negative_n():
    assert basis(0.3, 2) == pytest.approx([np.cos(0.6), np.cos(0.3), 1, np.sin(0.3), np.sin(0.6)])


@given(phase=st.floats(-7, 7))
def test_the_beat_is_inextensible_and_its_velocity_is_the_phase_derivative(beat, phase):
    assert arclength(beat.positions(phase, np.linspace(0, 1, 2001))[0])[-1] == pytest.approx(10, rel=1e-6)
    difference = (beat.positions(phase + 1e-5, S) - beat.positions(phase - 1e-5, S)) / 2e-5
    assert np.abs(beat.velocities(phase, S) - difference).max() < 1e-7


def test_a_rod_on_a_cone_is_fitted_exactly_from_uneven_phases():
    phases = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, 15))
    tangents = np.column_stack([0.6 * np.cos(phases), 0.6 * np.sin(phases), 0.8 + 0 * phases])
    rod = fit_beat(phases, np.repeat(tangents[:, None], len(NODES), axis=1), 5, 2, 3)
    assert rod.positions(np.pi / 2, [1.0]).ravel() == pytest.approx([0, 3, 4], abs=1e-10)
    assert (rod.handedness, rod.scaled(-1, 1).handedness) == ("anticlockwise", "clockwise")


def test_the_bundled_fit_is_compact_and_credited():
    content = json.loads(BUNDLED["paramecium"].read_text())
    assert np.size(content["coefficients"]) <= 250
    assert "Solovev" in content["credit"]


def test_drawn_views_digitise_back_to_the_fit(beat, tmp_path):
    draw_views(beat).to_csv(tmp_path / "views.csv", index=False)
    fit = fit_traces(read_traces(tmp_path / "views.csv"))
    assert beat.distance(fit.beat) < tolerances.ROUND_TRIP
    assert fit.notes["view_scale"] == pytest.approx(200 / 160, rel=1e-3)


def test_untidy_tracing_gives_the_same_beat(beat, tmp_path):
    """Uneven frames over 1.6 periods, unequal point counts, tip first, a wandering base, y down, stroke to the left."""
    random = np.random.default_rng(1)
    frames = np.sort(random.choice(80, 36, replace=False))
    curves = [beat.positions(2 * np.pi * f / 50, np.linspace(1, 0, random.integers(15, 30)))[0] for f in frames]
    side, top = (
        [view(c * [-1, -1, 1]) * [9, -9] + random.normal(50, 3, 2) for c in curves] for view in (side_view, top_view)
    )
    fit = fit_traces(traced(tmp_path, frames, side, top), y_axis="down")
    assert fit.notes["period"] == pytest.approx(50, rel=0.01)
    assert fit.notes["turned"]
    assert beat.distance(fit.beat) < 0.015


@pytest.mark.parametrize(
    ("angle", "given_angle", "tolerance"), [(35, 35, 0.01), (-110, -110, 0.01), (160, "auto", 0.05)]
)
def test_one_view_of_a_planar_beat_above_a_tilted_wall(tmp_path, angle, given_angle, tolerance):
    planar = read_beat("fulford-blake")
    points = side_view(planar.positions(phase_grid(16), S)) @ [1, 1j] * np.exp(1j * np.radians(angle))
    found = digitize(traced(tmp_path, range(16), np.stack([points.real, points.imag], -1)), wall_angle_deg=given_angle)
    assert found.handedness == "planar"
    assert same_but_for_phase_origin(planar, found) < tolerance


def test_an_upside_down_image_is_refused_rather_than_mirrored(beat, tmp_path):
    curves = beat.positions(phase_grid(12), S)
    with pytest.raises(InputError, match=r"beat\.y_axis: down"):
        digitize(traced(tmp_path, range(12), side_view(curves) * [1, -1], list(top_view(curves) * [1, -1])))


def test_a_wrong_period_is_refused(beat, tmp_path):
    with pytest.raises(InputError, match=r"beat\.period"):
        digitize(traced(tmp_path, range(20), side_view(beat.positions(phase_grid(20), S))), period=11.3)


def test_the_fulford_blake_tip_follows_the_published_series():
    """At φ = 0 the tip is the sum of the cosine coefficients; the beat is scaled to constant length."""
    tip = read_beat("fulford-blake", 0.975).positions(0.0, [1.0]).ravel()
    assert tip == pytest.approx([0, -0.5035, 0.7745], abs=0.035)


def test_centrelines_written_by_a_run_read_back(beat, tmp_path):
    centreline_rows(beat).sample(frac=1, random_state=0).to_csv(tmp_path / "lines.csv", index=False)
    assert beat.distance(read_beat(tmp_path / "lines.csv")) < 2e-3


def test_a_stored_beat_of_format_1_opens(stored, beat):
    assert beat.distance(load_beat(stored / "beat.json")) < 0.01


def test_a_beat_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "beat.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="Upgrade"):
        read_beat(tmp_path / "beat.json")
