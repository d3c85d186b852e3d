"""A faulty track gives the right beat or a refusal that names the cause, and never a wrong beat."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tracks import Formula, diffusing, steady, tidy

from metachron import InputError, read_beat, read_traces
from metachron.beat.digitize import fit_traces
from metachron.beat.series import NODES, fit_beat
from metachron.beat.spacecurve import side_view, top_view
from metachron.beat.views import view_rows

BEAT, SOLID = Formula(), Formula(sideways=0.35)
pytestmark = pytest.mark.filterwarnings("ignore:.*hangs down")


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    path = tmp_path_factory.mktemp("tracks") / "track.csv"

    def fitted(lines, cilium=None, **options):
        (lines if isinstance(lines, pd.DataFrame) else tidy(lines)).to_csv(path, index=False)
        return fit_traces(read_traces(path, cilium=cilium), **options)

    return fitted


def noisy(lines, size=0.4):
    return lines + np.random.default_rng(0).normal(0, size, np.shape(lines))


@pytest.mark.parametrize(
    ("frames", "period"), [(16, 16), (17, 16), (15, 16), (40, 4.7), (60, 4.1), (9, 6.3), (70, 23.7)]
)
def test_the_period_of_a_regular_beat_is_found(fit, frames, period):
    found = fit(noisy(BEAT.pixels(steady(frames, period)), 0.2))
    assert found.notes["period"] == pytest.approx(period, rel=0.015)
    assert found.notes["traced_length"] == pytest.approx(120, rel=0.01)
    assert BEAT.error(found.beat) < 0.012


def test_cycles_of_unequal_length_give_one_stroke(fit):
    found = fit(BEAT.pixels(np.append(steady(12, 12), steady(19, 24))))
    assert found.notes["period"] == pytest.approx(30 / 1.75, rel=0.06)
    assert found.beat.swept_areas()[1] / 100 == pytest.approx(0.0349, rel=0.03)
    assert BEAT.error(found.beat) < 0.015


@pytest.mark.parametrize(("quality", "period"), [(20, 4.3), (20, 15), (200, 9)])
def test_phase_noise_gives_the_beat_and_its_quality_factor(fit, quality, period):
    phases = diffusing(int(70 * period), period, quality, np.random.default_rng(2))
    found = fit(noisy(BEAT.pixels(phases, 8)))
    assert found.notes["period"] == pytest.approx(2 * np.pi * (len(phases) - 1) / (phases[-1] - phases[0]), rel=0.005)
    assert found.notes["quality_factor"] == pytest.approx(quality, rel=0.3)
    assert BEAT.error(found.beat) < 0.012


def test_a_beat_keeps_its_uneven_speed_under_drift(fit, beat):
    """The Paramecium beat, whose strokes differ in speed, in two views and slowing by a third."""
    times = np.arange(120)
    curves = beat.positions(2 * np.pi * (times / 13 - times**2 / 9000), np.linspace(0, 1, 15))
    assert fit(view_rows(times, list(side_view(curves)), list(top_view(curves)))).beat.distance(beat) < 0.015


@pytest.mark.parametrize(
    ("phases", "options", "message"),
    [
        (steady(18, 24), {}, "does not close"),
        (steady(12, 24), {}, "does not close"),
        (steady(48, 16), {"period": 32}, "more than once.*suggest 16"),
        (steady(48, 16), {"period": 14}, "do not repeat.*suggest 16"),
        (steady(40, 4), {}, "too thinly"),
        (np.zeros(12), {"order": "base_first"}, "does not move"),
    ],
)
def test_a_track_that_is_no_single_whole_cycle_is_refused(fit, phases, options, message):
    with pytest.raises(InputError, match=message):
        fit(BEAT.pixels(phases), **options)


def test_a_given_period_sets_the_phases(fit):
    found = fit(BEAT.pixels(steady(20, 24)), period=24)
    assert np.diff(found.frames["phase"]) == pytest.approx(2 * np.pi / 24)
    assert BEAT.error(found.beat) < 0.01


def test_a_short_frame_has_lost_its_tip(fit):
    lines = [
        line[: 12 if frame % 5 == 2 else 20] for frame, line in enumerate(noisy(BEAT.pixels(steady(50, 23.7), 20)))
    ]
    with pytest.warns(match="tip was lost.*frames 2, 7, 12"):
        found = fit(lines)
    assert found.notes["traced_length"] == pytest.approx(120, rel=0.01)
    assert found.beat.swept_areas()[1] / 100 == pytest.approx(0.0349, rel=0.03)


def test_bad_points_and_frames_are_dropped_counted_and_named(fit):
    lines, likelihood = BEAT.pixels(steady(32, 16)), np.ones((32, 12))
    lines[2, -1] = lines[6, 0] = lines[9, 4] = lines[11] = np.nan
    lines[5, -2:], likelihood[5, -2:] = 20, 0.1
    lines[20, -1] = [400, 20]
    with pytest.warns() as messages:
        found = fit(tidy(lines, likelihood=likelihood.ravel()))
    text = " ".join(str(warning.message) for warning in messages)
    assert "17 missing or unlikely points were dropped, in frames 2, 5, 6, 9, 11." in text
    assert list(found.frames["frame"][np.isnan(found.frames["phase"])]) == [11, 20]
    assert "frame 11." in text and "frame 20." in text
    assert BEAT.error(found.beat) < 0.008


def test_points_sorted_by_x_are_put_in_order(fit):
    with pytest.warns(match="put in order"):
        found = fit([line[np.argsort(line[:, 0])] for line in BEAT.pixels(steady(16, 16), 20)])
    assert found.notes["traced_length"] == pytest.approx(120, rel=0.01)
    assert BEAT.error(found.beat) < 0.008


def test_of_two_cilia_the_user_chooses_one(fit):
    other = Formula(swing=0.5)
    both = pd.concat(
        [tidy(BEAT.pixels(steady(16, 16)), cilium=1), tidy(other.pixels(steady(16, 16)) + [60, 0], cilium=2)]
    )
    with pytest.raises(InputError, match=r"several cilia.*beat\.cilium to one of '1', '2'"):
        fit(both)
    for unlabelled in (both.drop(columns="cilium"), both.drop(columns=["cilium", "point"])):
        with pytest.raises(InputError, match="several cilia"):
            fit(unlabelled)
    assert other.error(fit(both, cilium=2).beat) < 0.008


@pytest.mark.parametrize("wall", [0, "auto"])
def test_two_views_of_an_upside_down_image_are_never_mirrored(fit, wall):
    curves = SOLID.curves(steady(12, 12), 10) * [120, 120, 120]
    rows = view_rows(np.arange(12), list(side_view(curves) * [1, -1]), list(top_view(curves) * [1, -1]))
    with pytest.raises(InputError, match=r"set beat\.y_axis: down") as refusal:
        fit(rows, wall_angle_deg=wall)
    assert "wall_angle" not in str(refusal.value)
    assert fit(rows, wall_angle_deg=wall, y_axis="down").beat.handedness == "clockwise"


@pytest.mark.parametrize(("formula", "angle"), [(BEAT, -90), (BEAT, 8), (BEAT, 140), (SOLID, 60), (SOLID, 180)])
@pytest.mark.parametrize("degrees", [False, True])
def test_centrelines_are_turned_so_that_the_stroke_runs_along_y(tmp_path, formula, angle, degrees):
    phases = steady(12, 12)
    curves = formula.curves(phases, 15)
    flat = (curves[..., :2] @ [1, 1j] * np.exp(1j * np.radians(angle))).ravel()
    columns = {"phase": np.repeat(np.degrees(phases) if degrees else phases, 15), "s_um": np.tile(np.arange(15), 12)}
    table = pd.DataFrame(columns | {"x_um": flat.real, "y_um": flat.imag, "z_um": curves[..., 2].ravel()})
    table.to_csv(tmp_path / "lines.csv", index=False)
    with warnings.catch_warnings(record=True, action="always") as messages:
        assert formula.error(read_beat(tmp_path / "lines.csv")) < 0.02
    assert any("turned about z" in str(warning.message) for warning in messages) == (angle != 180)


@pytest.mark.filterwarnings("ignore:.*the tip (was|is) lost")
def test_the_coral_track_has_one_stroke(reference):
    traces = read_traces(reference("coral-traces/trace_realunits_1.csv"), columns=["point", "x", "y", "frame"])
    assert fit_traces(traces, wall_angle_deg="auto").notes["period"] == pytest.approx(
        13 * 4, abs=2
    )  # frames count in fours


def test_a_tip_that_turns_right_round_between_frames_does_not_crack_like_a_whip():
    def angles(phases, s):
        return 0.5 * np.cos(phases)[:, None] + 3.2 * s**2 * np.cos(3 * phases)[:, None]

    phases, fine = np.arange(10) * np.pi / 5, np.linspace(0, 2 * np.pi, 200)
    lean = angles(phases, NODES)
    beat = fit_beat(phases, np.stack([0 * lean, np.sin(lean), np.cos(lean)], axis=-1), 10, 4, 9)
    _, y, z = beat.tangents(fine, [1.0])[:, 0].T
    assert np.abs(np.angle((z + 1j * y) * np.exp(-1j * angles(fine, 1.0)[:, 0]))).max() < 0.2


def faulty_track(seed):
    """A random beat, its track with random faults, and the refusal that would be true of it, if any."""
    random = np.random.default_rng(seed)
    formula = Formula(*random.uniform([0.5, 1.5, 0.2, -0.15], [0.9, 3.5, 0.6, 0.15]))
    period, points, cause = random.uniform(4.2, 30), random.integers(8, 25), None
    timing = random.choice(["steady", "short", "drift", "noise"])
    if timing == "short":
        period = random.uniform(14, 30)
        phases = steady(max(9, round(period * random.uniform(0.6, 1.3))), period)
        cause = "does not close" if len(phases) < period - 0.5 else None
    else:
        frames = max(30, int(period * random.uniform(*((2, 6) if timing == "steady" else (8, 12)))))
        phases = steady(frames, period)
        if timing == "drift":
            phases = phases * (1 - random.uniform(0, 0.15) * phases / phases[-1])
        if timing == "noise":
            phases = diffusing(frames, period, random.choice([20, 50, 300]), random)
        cause = "too thinly" if period < 9 and timing == "steady" else None
    pixels = formula.pixels(phases + random.uniform(0, 7), points)
    pixels = pixels + random.normal(0, random.uniform(0, 0.8), pixels.shape)
    faults = random.random(6) < 0.3
    lines = []
    for line in pixels * [random.choice([-1, 1]), random.choice([-1, 1])]:
        if faults[0] and random.random() < 0.2:
            line = line[: round(points * random.uniform(0.55, 0.9))]
        if faults[1]:
            line = np.where(random.random((len(line), 1)) < 0.04, np.nan, line)
        if faults[2] and len(phases) > 40 and random.random() < 0.03:
            line[random.integers(len(line))] += random.uniform(40, 90, 2)
        if faults[3] and not faults[1]:
            line = line[np.argsort(line[:, 0])]
        lines.append(line[::-1] if faults[4] else line)
    if faults[5] and not faults[:5].any():
        return formula, tidy([np.vstack([line, line + [50, 0]]) for line in lines]), "several cilia"
    return formula, tidy(lines), cause


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6))
def test_a_random_faulty_track_gives_the_beat_or_its_true_cause(fit, seed):
    formula, table, cause = faulty_track(seed)
    try:
        found = fit(table).beat  # some of these beats pump along −y, and are turned
        assert min(formula.error(found), formula.error(found.turned(180))) < 0.03
    except InputError as error:
        assert cause and cause in str(error)
