"""No default replaces the length or the frequency that a file states."""

import copy
import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from scipy.io import savemat
from tracks import Formula, airway_table, steady, timed, timed_table

import metachron as m
from metachron.beat.series import write_beat
from metachron.beat.sources import centreline_rows
from metachron.errors import InputError, ScaleWarning
from metachron.geometry.patchy import patchy
from metachron.pipeline import inputs
from metachron.pipeline.job import Job
from metachron.pipeline.loading import load_config
from metachron.pipeline.plan import Plan
from metachron.pipeline.preflight import preflight

pytestmark = pytest.mark.filterwarnings("error::metachron.errors.ScaleWarning")

TIMES, LINES = timed(7.5, 14, frames=20)
FRAMES, POINTS = LINES.shape[:2]
X, Y = LINES[..., 0], LINES[..., 1]
S = np.linspace(0, 7.5, POINTS)
PSI = np.pi / 2 - Formula().angles(steady(FRAMES, 16), S / 7.5)
ROW = {
    "frame": np.repeat(np.arange(FRAMES), POINTS),
    "t": np.repeat(TIMES, POINTS),
    "s": np.tile(S, FRAMES),
    "x": X.ravel(),
    "y": Y.ravel(),
}
frame, t, s, x, y = ROW.values()
BOTH, LENGTH_ONLY, FREQUENCY_ONLY, NEITHER = (7.5, 14), (7.5, None), (10, 14), (10, None)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(columns, *under_the_header, name="beat.csv"):
    header, *rows = pd.DataFrame(columns).to_csv(index=False).splitlines()
    Path(name).write_text("\n".join([header, *under_the_header, *rows]), encoding="utf-8")
    return name


def wide(time, name):
    columns = {name.format(axis, n): LINES[:, n, index] for index, axis in enumerate("xy") for n in range(POINTS)}
    return table({time: TIMES * 1e3} | columns)


def trackmate(length_unit, times):
    columns = {"TRACK_ID": np.tile(np.arange(POINTS), FRAMES), "POSITION_X": x, "POSITION_Y": -y, "POSITION_Z": 0}
    units = f",{length_unit},{length_unit},{length_unit},(sec),"
    return table(columns | {"POSITION_T": times, "FRAME": frame}, "Track ID,X,Y,Z,T,Frame", units)


def npz(**arrays):
    np.savez("beat.npz", **arrays)
    return "beat.npz"


def mat(**arrays):
    savemat("beat.mat", arrays)
    return "beat.mat"


FILES = {
    "um and s": (lambda: table({"time_s": t, "x_um": x, "y_um": y}), BOTH),
    "brackets": (lambda: table({"Time (ms)": 1e3 * t + 500, "X (µm)": x, "Y [um]": y}), BOTH),
    "nm": (lambda: table({"t_ms": 1e3 * t, "x_nm": 1e3 * x, "y_nm": 1e3 * y}), BOTH),
    "mm": (lambda: table({"time [sec]": t, "x_mm": x / 1e3, "y_mm": y / 1e3}), BOTH),
    "microns": (lambda: table({"frame": frame, "x_microns": x, "y_microns": y, "x_min": 0, "y_min": 0}), LENGTH_ONLY),
    "times beside frames": (
        lambda: table({"frame": 3 * frame + 7, "t_s": t, "x_px": 9 * x, "y_px": 9 * y}),
        FREQUENCY_ONLY,
    ),
    "um beside pixels": (lambda: table({"frame": frame, "x": 9 * x, "y": 9 * y, "x_um": x, "y_um": y}), LENGTH_ONLY),
    "arclength beside pixels": (lambda: table({"frame": frame, "s_um": s, "x": 9 * x, "y": 9 * y}), LENGTH_ONLY),
    "a row of units": (lambda: table({"time": t, "x": x, "y": y}, "s,µm,µm"), BOTH),
    "no units": (lambda: table({"time": t, "x": x, "y": y}), NEITHER),
    "angles in rows": (lambda: table({"time_s": t, "s_um": s, "psi": PSI.ravel()}), BOTH),
    "a matrix of angles": (lambda: table({"time_s": TIMES} | dict(enumerate(PSI.T)), name="psi.csv"), FREQUENCY_ONLY),
    "wide": (lambda: wide("t_ms", "{}{} (µm)"), BOTH),
    "wide, with the number last": (lambda: wide("time_ms", "{}_um_{}"), BOTH),
    "wide, without units": (lambda: wide("t", "{}_{}"), NEITHER),
    "TrackMate": (lambda: trackmate("(micron)", t), BOTH),
    "TrackMate, not calibrated": (lambda: trackmate("(pixel)", frame), NEITHER),
    "one array": (lambda: mat(xy_in_micron=LINES, tangent_angle_psi_in_rad=PSI, t_ms=1e3 * TIMES), BOTH),
    "matrices": (lambda: npz(x_nm=1e3 * X.T, y_nm=1e3 * Y.T, frame=np.arange(FRAMES), time_in_s=TIMES), BOTH),
    "vectors": (lambda: npz(time_s=t, x_um=x, y_um=y), BOTH),
    "angles": (lambda: npz(psi=PSI, s_um=S, t_s=TIMES), BOTH),
    "arrays without units": (lambda: npz(x=X, y=Y, t=TIMES, s=S), NEITHER),
}


@pytest.mark.parametrize("name", FILES)
def test_traces_have_the_length_and_the_frequency_that_their_units_give(name):
    write, expected = FILES[name]
    beat = m.digitize(write())
    assert (beat.length_um, beat.frequency_hz or 0) == pytest.approx((expected[0], expected[1] or 0), rel=0.005)
    assert ("assumed: a planar beat, since there is no top view; a length of 10" in str(beat.account)) == (
        expected[0] == 10
    )


def test_units_count_in_the_names_of_columns_and_of_files():
    np.savetxt("bare.txt", np.column_stack([t, x, y]))
    assert m.digitize(m.read_traces("bare.txt", columns=["t_s", "x_um", "y_um"])).frequency_hz == pytest.approx(
        14, 1e-3
    )
    np.savetxt("x_nm.txt", 1e3 * X), np.savetxt("y_nm.txt", 1e3 * Y)
    assert m.digitize(m.read_traces("x_nm.txt", y_path="y_nm.txt")).length_um == pytest.approx(7.5, rel=0.005)


def test_axes_in_different_units_are_refused():
    with pytest.raises(InputError, match="y_nm differs from x_um in its unit"):
        m.read_traces(table({"frame": frame, "x_um": x, "y_nm": 1e3 * y}))


def test_an_implausible_value_is_pointed_out_and_an_impossible_one_is_not_used():
    with pytest.warns(ScaleWarning) as caught:
        beat = m.digitize(table({"time_s": frame, "x_um": 20 * x, "y_um": 20 * y}))
    assert (beat.length_um, beat.frequency_hz) == pytest.approx((150, 1 / 16), rel=0.005)
    assert ["length" in str(one.message) for one in caught] == [True, False]
    with pytest.warns(ScaleWarning, match="not used"):
        assert m.digitize(table({"frame": frame, "x_m": x, "y_m": y})).length_um == 10


@pytest.fixture(scope="module")
def six(tmp_path_factory):
    path = tmp_path_factory.mktemp("six") / "six.csv"
    timed_table().to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def model(six):
    return m.ManyBody(m.digitize(six), panels=(16, 4), phases=12)


def test_a_given_length_wins_with_a_warning_if_it_differs(six):
    assert m.digitize(six, 6.03).length_um == 6.03
    with pytest.warns(ScaleWarning, match="length_um: 10 µm is used"):
        assert m.digitize(six, 10).length_um == 10
    assert m.read_beat("volvox", 19.9).length_um == 19.9


def test_stored_beats_and_centrelines_keep_their_scales(model, beat, stored):
    write_beat(Path("six.json"), model.beat)
    again = m.read_beat("six.json")
    assert (again.length_um, again.frequency_hz) == (model.beat.length_um, model.beat.frequency_hz)
    write_beat(Path("bundled.json"), beat)
    assert m.read_beat("bundled.json").frequency_hz is m.read_beat(stored / "beat.json").frequency_hz is None

    rows = centreline_rows(model.beat, phases=12, points=9)
    assert m.read_beat(table(rows)).length_um == model.beat.length_um
    numbered = m.read_beat(table(rows.assign(s_um=rows.index % 9, time_ms=rows["phase"] / (2 * np.pi) * 50)))
    assert (numbered.length_um, numbered.frequency_hz) == pytest.approx((6, 20), rel=0.01)


def test_a_cilium_of_six_um_at_ten_hz_pumps_at_its_own_rate():
    airway_table().to_csv("airway.csv", index=False)
    carpet = m.Carpet(m.Lattice(size=4, spacing_um=2), m.ManyBody(m.digitize("airway.csv"), panels=(16, 4)))
    summary = m.impose(carpet, np.random.default_rng(0).uniform(0, 2 * np.pi, 16)).summary
    assert (summary["transport_um_per_s"], summary["power_pw"]) == pytest.approx((83, 0.0051), rel=0.03)


def cilia(*hertz):
    return table({"x_um": 20 * np.arange(len(hertz)), "y_um": 0, "frequency_hz": hertz}, name="cilia.csv")


def bases(*hertz):
    columns = {"latitude_deg": 0, "longitude_deg": 90 * np.arange(len(hertz)), "frequency_hz": hertz}
    return table(columns, name="bases.csv")


def hertz_of(carpet):
    return carpet.layout.frequencies * carpet.mechanics.frequency_hz


@pytest.mark.parametrize("hertz", [(2, 3), (1, 60, 60), (80, 90)])
def test_a_tables_frequencies_reach_the_carpet(model, hertz):
    for layout in (m.read_tissue(cilia(*hertz)), m.read_sphere(bases(*hertz), 30)):
        assert hertz_of(m.Carpet(layout, model, mechanics=m.Mechanics(efficiency=0.5))) == pytest.approx(hertz)


@pytest.mark.filterwarnings("ignore:tissue.scatter_deg")
def test_a_tables_frequencies_outlast_its_unit_and_changes_of_the_tissue(model):
    tissue = m.read_tissue(cilia(20, 24), frequency_hz=32)
    assert tissue.frequencies == pytest.approx([20 / 32, 24 / 32])
    assert hertz_of(m.Carpet(patchy(m.jitter(tissue, 0.1), 1, 5, None, 1), model)) == pytest.approx([20, 24])
    with pytest.warns(ScaleWarning, match="the layout's table gives a frequency of 32 Hz"):
        assert hertz_of(m.Carpet(tissue, model, mechanics=m.Mechanics(frequency_hz=16))) == pytest.approx([10, 12])
    with pytest.raises(InputError, match=r"remove beat\.frequency_hz"):
        m.read_tissue(cilia(2, 3), frequency_hz=32)
    with pytest.warns(UserWarning, match="most cilia beat at"):
        m.read_tissue(cilia(600, 700))


def test_a_frequency_that_was_not_set_follows_the_carpets_parts(model):
    own, lone = model.beat.frequency_hz, m.Tissue([[0, 0]])
    carpet = m.Carpet(m.read_tissue(cilia(5, 5)), model)
    for mechanics in (carpet.mechanics, pickle.loads(pickle.dumps(carpet.mechanics)), copy.deepcopy(carpet.mechanics)):
        changed = replace(carpet, mechanics=replace(mechanics, efficiency=0.5))
        assert (changed.mechanics.frequency_hz, replace(changed, lattice=lone).mechanics.frequency_hz) == (5, own)
    assert m.Carpet(lone, model).refined().mechanics.frequency_hz == own
    assert m.calibrate_drive(carpet, [0, 0]).mechanics.frequency_hz == 5
    assert replace(carpet, lattice=m.Lattice(size=4), friction=m.Kuramoto()).mechanics.frequency_hz == 32


def test_a_frequency_that_was_set_stays_even_if_it_is_the_default(model):
    default = m.Mechanics()
    assert (type(default.frequency_hz), default.frequency_hz, default.omega0) == (
        float,
        32,
        pytest.approx(0.20106, 1e-4),
    )
    assert default == m.Mechanics(frequency_hz=32)
    for mechanics in (replace(default, frequency_hz=32.0), m.Mechanics(frequency_hz=default.frequency_hz)):
        mechanics = replace(pickle.loads(pickle.dumps(mechanics)), efficiency=0.5)
        with pytest.warns(ScaleWarning, match="32 Hz is used, although the beat's file gives"):
            assert m.Carpet(m.Tissue([[0, 0]]), model, mechanics=mechanics).mechanics.frequency_hz == 32


def test_friction_tables_and_films_keep_the_beats_frequency(model):
    lattice, own = m.Lattice(size=4, spacing_um=17), model.beat.frequency_hz
    solved = m.tabulate_friction(model.beat, lattice, background="none", neighbours=[[1, 0]], panels=(8, 4), phases=12)
    m.write_friction(solved, "tables")
    assert m.Carpet(lattice, m.read_friction("tables")).mechanics.frequency_hz == own
    assert plan(friction={"tables": "tables"}, lattice={"spacing_um": 17}).config.beat.frequency_hz == own
    video = m.render_video(lattice, model.beat, np.arange(11), np.zeros((11, 16)), fps=100, um_per_pixel=2)
    assert video.count == pytest.approx(100, abs=2)


def plan(**keys):
    config = load_config(keys)
    preflight(config, Path("results/default"))
    return Plan(config, "results/default", ROOT / "scripts")


def scales(config):
    return config.beat.length_um, config.beat.frequency_hz


def said(plan):
    return " ".join([*plan.scales.in_words(["beat.length_um", "beat.frequency_hz"]), *plan.scales.notes()])


def test_a_run_takes_the_configs_values_then_the_files_and_says_what_it_assumed(six):
    default = plan()
    assert scales(default.config) == (10, 32)
    assert "A length of 10 µm and a frequency of 32 Hz were assumed" in said(default)
    from_file = plan(beat={"path": str(six)}, scan={"key": "beat.length_um", "values": [5, 7]})
    assert scales(from_file.config) == pytest.approx((6, 10), rel=0.002)
    assert [scales(point) for point in from_file.scan.values()] == [(5, 10), (7, 10)]
    assert "assumed" not in said(from_file) and scales(from_file.given) == (None, None)
    overridden = plan(beat={"path": str(six), "length_um": 6, "frequency_hz": 32})
    assert scales(overridden.config) == (6, 32)
    assert said(overridden).startswith("beat.frequency_hz: 32 Hz is used, although six.csv gives a frequency of 10 Hz")


def test_a_run_follows_its_file_and_judges_limits_by_the_files_length():
    keys = {"beat": {"path": "beat.csv"}, "coupling": {"model": "many-body"}}
    timed_table(30, 5).to_csv("beat.csv", index=False)
    assert scales(plan(**keys, mesh={"radius_um": 1.5}).config) == pytest.approx((30, 5), rel=0.002)
    timed_table(3, 8).to_csv("beat.csv", index=False)
    with pytest.raises(InputError, match=r"mesh\.radius_um.*tenth"):
        plan(**keys, mesh={"radius_um": 0.5})
    timed_table(170, 8).to_csv("beat.csv", index=False)
    assert "that of most cilia is 1 to 100 µm" in plan(**keys).scales.doubts()[0]


def test_a_run_takes_a_slow_tables_frequencies(six):
    common = {"beat": {"path": str(six)}, "coupling": {"model": "many-body"}}
    for keys in ({"tissue": {"path": cilia(1, 3)}}, {"sphere": {"path": bases(1, 3), "radius_um": 30}}):
        config = plan(**common, **keys).config
        assert (config.beat.frequency_hz, *inputs.layout(config).frequencies) == (2, 0.5, 1.5)
    in_other_unit = plan(**common | {"beat": {"frequency_hz": 5}}, tissue={"path": cilia(1, 3)})
    assert "only sets the unit" in said(in_other_unit)


def test_a_script_that_is_run_by_hand_gets_the_scales_of_its_beat(model, six):
    write_beat(Path("beat.json"), replace(model.beat, length_um=7.0))
    files = {"model": [Path("responses.npz"), Path("beat.json")]}
    assert scales(Job(load_config(), files, "", "").config) == (7, 10)
    written = {"beat": [Path("beat.json")], "traced": [Path("traced.csv")]}
    assert scales(Job(load_config(), written, "", "").config) == (10, 32)
    assert scales(Job(load_config({"beat": {"path": str(six)}}), written, "", "").config) == pytest.approx(
        (6, 10), 2e-3
    )


def test_a_stored_frequency_must_be_one(beat):
    write_beat(Path("beat.json"), beat)
    Path("beat.json").write_text(json.dumps(json.loads(Path("beat.json").read_text()) | {"frequency_hz": -1}))
    with pytest.raises(InputError, match="frequency_hz"):
        m.read_beat("beat.json")


def test_traces_print_briefly(six):
    assert repr(m.read_traces(six)) == "<Traces: 32 frames in one view, from six.csv>"


def test_an_unknown_name_lists_the_bundled_beats():
    with pytest.raises(InputError, match="paramecium, fulford-blake, volvox"):
        m.read_beat("airway")


@pytest.mark.parametrize("method", ["positions", "velocities", "tangents", "tangent_rates"])
@pytest.mark.parametrize("fraction", [10, -0.1, np.nan])
def test_a_point_beyond_the_cilium_is_refused(beat, method, fraction):
    with pytest.raises(InputError, match="from 0 at the base to 1 at the tip"):
        getattr(beat, method)([0], [0.5, fraction])
