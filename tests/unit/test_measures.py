"""`measure_waves` on phase fields whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metachron import Carpet, InputError, Kuramoto, Lattice, Sphere, Tissue, jitter, measure_waves, simulate
from metachron.base.arrays import integer_grid, wrap
from metachron.geometry.tissue_file import bundle
from metachron.measures.coherence import coherence, coherence_summary, sampled_pairs
from metachron.measures.words import travelling_wave_in_words
from metachron.video.measuring import _coherence_summary
from metachron.video.words import coherence_in_words

TIMES = np.arange(41.0)
PATCH = jitter(Lattice(size=12, spacing_um=3, boundary="open"), 0.3).positions
CENTRES = Lattice(size=6, spacing_um=14, boundary="open").positions
CELLS = (CENTRES[:, None] + bundle(19, 0.7)).reshape(-1, 2)
CELL_OF = np.repeat(np.arange(36), 19)
ROWS = integer_grid(np.arange(80) * 0.5, np.arange(10) * 4.0)


def wave_vector(wavelength, left_of_stroke, stroke=90):
    angle = np.radians(stroke + left_of_stroke)
    return 2 * np.pi / wavelength * np.array([np.cos(angle), np.sin(angle)])


def turned(places, degrees):
    flat = places @ [1, 1j] * np.exp(1j * np.radians(degrees))
    return np.column_stack([flat.real, flat.imag])


def summary(layout, phases, times=TIMES):
    layout = Tissue(layout) if isinstance(layout, np.ndarray) else layout
    return measure_waves(layout, times, phases + np.zeros((len(times), 1))).summary


def assert_wave(found, wavelength, direction, rel=1e-3):
    assert found["wavelength_um"] == pytest.approx(wavelength, rel=rel)
    assert abs(wrap(np.radians(found["direction_deg"] - direction))) < rel


def random_layout(kind, random):
    if kind == "lattice":
        return Lattice(
            type=random.choice(["square", "triangular"]), size=random.integers(5, 12, 2), spacing_um=3
        ).positions
    if kind == "rows":
        return ROWS + random.uniform(-0.1, 0.1, ROWS.shape) * [1, 0]
    if kind == "cells":
        centres = CENTRES + random.uniform(-3, 3, CENTRES.shape)
        return (centres[:, None] + bundle(random.integers(5, 25), 0.7)).reshape(-1, 2)
    return np.unique(random.integers(0, 150, (random.integers(30, 200), 2)), axis=0) * 0.2


LAYOUTS = st.sampled_from(["lattice", "rows", "cells", "scattered"])


@settings(max_examples=30)
@given(LAYOUTS, st.integers(0, 999), st.floats(9, 80), st.floats(-180, 180), st.floats(0, 360))
def test_a_plane_wave_is_found_on_any_layout_however_the_picture_is_turned(kind, seed, wavelength, direction, turn):
    places = turned(random_layout(kind, np.random.default_rng(seed)), turn) + 500
    found = summary(Tissue(places, 90 + turn), -places @ wave_vector(wavelength, direction, 90 + turn))
    assert_wave(found, wavelength, direction)
    assert (found["state"], found["coherence_length_um"]) == ("locked", np.inf)
    assert (found["order"], found["local_order"]) == pytest.approx((1, 1), abs=0.01)


def test_the_error_bars_cover_the_error_of_a_noisy_wave():
    random, misses = np.random.default_rng(0), []
    for _ in range(40):
        found = summary(PATCH, -PATCH @ wave_vector(15, 70) + random.normal(0, 0.6, 144))
        misses.append((found["wavelength_um"] - 15) / found["wavelength_error_um"])
        misses.append((found["direction_deg"] - 70) / found["direction_error_deg"])
    assert 0.6 < np.std(misses) < 1.3


@pytest.mark.slow
def test_random_phases_get_a_name_about_once_in_a_hundred_draws_at_most():
    random, named = np.random.default_rng(1), 0
    small = [Lattice(size=n, spacing_um=3, boundary="open").positions for n in (2, 3, 4)]
    for draw in range(140):
        frozen = draw % 2
        places = [*small, *(random_layout(kind, random) for kind in LAYOUTS.elements)][draw % 7]
        found = summary(places, random.uniform(0, 7, (1 if frozen else 6, len(places))), TIMES[:6])
        named += found["kind"] != "none"
        assert found["kind"] != "none" or np.isnan([found["wavelength_um"], found["direction_deg"]]).all()
    assert named <= 2


@pytest.mark.parametrize("labels", [None, CELL_OF])
@pytest.mark.parametrize("inner_wavelength", [np.inf, 4])
def test_order_between_cells_is_told_from_order_within_them(labels, inner_wavelength):
    tissue, inner = Tissue(CELLS, cells=labels), -(CELLS - CENTRES[CELL_OF]) @ wave_vector(inner_wavelength, 0)
    found = summary(tissue, inner - (CENTRES @ wave_vector(60, 100))[CELL_OF])
    assert_wave(found, 60, 100)
    assert found["between"] == "cells"
    apart = summary(tissue, inner + np.random.default_rng(0).uniform(0, 7, 36)[CELL_OF])
    assert (apart["kind"], apart["state"]) == ("none", "disordered")
    assert apart["local_order"] < 0.4 and apart["within_cell_order"] == pytest.approx(1)
    assert np.nan_to_num(apart["within_cell_wavelength_um"], nan=np.inf) == pytest.approx(inner_wavelength)


def test_labels_tell_cells_that_touch():
    places = integer_grid(np.arange(30.0), np.arange(30.0))
    labels = (places // 5 @ [1, 6]).astype(int)
    assert summary(Tissue(places, cells=labels), np.random.default_rng(0).uniform(0, 7, 36)[labels])["kind"] == "none"


def test_a_wave_on_scattered_cells_two_millimetres_wide_has_the_order_one():
    centres = np.random.default_rng(2).uniform(0, 2000, (60, 2))
    places = (centres[:, None] + bundle(12, 0.7)).reshape(-1, 2)
    found = summary(places, -places @ wave_vector(25, -60))
    assert_wave(found, 25, -60)
    assert found["order"] == pytest.approx(1)


@pytest.mark.parametrize("turn", [0, 5, 30, 90])
def test_a_single_row_gives_the_wave_along_it_and_says_so(turn):
    row = np.column_stack([np.arange(40) * 0.8, np.zeros(40)])
    found = measure_waves(Tissue(turned(row, turn), 90 + turn), TIMES, np.tile(-row @ wave_vector(10, 30), (41, 1)))
    assert_wave(found.summary, 20, 90)
    assert "along the row only" in str(found)


def test_rows_at_random_phases_give_only_the_wave_along_them():
    offsets = np.repeat(np.random.default_rng(3).uniform(0, 7, 10), 80)
    found = summary(ROWS, offsets - ROWS @ wave_vector(20, 30))
    assert_wave(found, 40, 90)
    assert found["known"] == "along the row only"
    assert summary(ROWS, offsets)["kind"] == "none"


@pytest.mark.parametrize("places", [PATCH, CELLS, ROWS, PATCH[:2]])
@pytest.mark.parametrize("noise", [0, 1e-7])
def test_equal_phases_are_in_phase(places, noise):
    found = summary(places, 2 + np.random.default_rng(0).normal(0, noise, len(places)))
    assert (found["kind"], found["state"]) == ("in-phase", "locked")
    assert np.isnan(found["wavelength_um"])


@pytest.mark.parametrize("gradient", [0.0005, 0.003, 0.02])
def test_a_frequency_gradient_without_coupling_is_not_steady(gradient):
    found = measure_waves(Tissue(PATCH), TIMES, np.outer(TIMES + 40, -gradient * PATCH[:, 0]))
    assert (found.summary["state"], found.summary["kind"]) == ("unsteady", "none")
    assert "not steady" in str(found)


def test_a_wave_that_fluctuates_or_has_defects_is_a_wave():
    random, plane = np.random.default_rng(0), -PATCH @ wave_vector(14, 110)
    found = summary(PATCH, plane + random.normal(0, 1, (41, 144)))
    assert_wave(found, 14, 110, rel=0.01)
    assert found["state"] == "fluctuating"
    places = Lattice(size=60, spacing_um=2, boundary="open").positions
    cores = random.uniform(0, 110, (24, 2))
    vortices = np.angle((places[:, None] - cores) @ [1, 1j]) @ np.resize([1, -1], 24)
    found = summary(places, vortices - places @ wave_vector(10, 90))
    assert_wave(found, 10, 90, rel=0.12)
    assert (found["state"], found["defects"] * 3600) == ("defects", pytest.approx(24, abs=2))
    assert 3 < found["correlation_length_um"] < 60


def test_a_slight_bias_of_noise_gets_no_name():
    phases = -PATCH @ wave_vector(12, 150) + np.random.default_rng(0).normal(0, 1.5, (41, 144))
    assert summary(PATCH, phases)["kind"] == "none"


def test_the_papers_short_wave_is_found_on_its_periodic_lattice():
    lattice, k = Lattice(), 2 * np.pi / 18 * np.array([-7 / 16, 3**0.5 / 6])
    assert_wave(summary(lattice, -lattice.positions @ k), 34.34, 56.58)


def test_two_halves_at_different_frequencies_drift_and_have_their_own_waves():
    left = PATCH[:, 0] < 17
    phases = np.where(left, -0.3, 0.5) * PATCH[:, 0] + np.outer(TIMES, np.where(left, 0.2, -0.2))
    found = measure_waves(Tissue(PATCH), TIMES, phases)
    assert list(found.cilia["direction_deg"].iloc[[60, 71]]) == pytest.approx([-90, 90], abs=0.1)
    assert found.summary["state"] == "drifting"
    assert found.summary["direction_agreement"] < 0.3


def test_phases_that_wander_in_space_have_a_known_coherence_length():
    """Steps of variance σ² between neighbours a apart give the coherence exp(−σ² d/2a)."""
    row = Tissue(np.column_stack([2.0 * np.arange(60), np.zeros(60)]))
    found = measure_waves(row, np.arange(3000), np.cumsum(np.random.default_rng(0).normal(0, 0.5, (3000, 60)), axis=1))
    bands = found.coherence[:10]
    assert bands["coherence"].to_numpy() == pytest.approx(np.exp(-bands["distance_um"] / 16), abs=0.02)
    assert found.summary["coherence_length_um"] == pytest.approx(16, rel=0.05)


@pytest.mark.parametrize(
    ("times", "phases", "message"),
    [([0, 1], np.zeros((144, 2)), "shape"), ([1, 0], np.zeros((2, 144)), "rise"), ([0], [[np.nan] * 144], "finite")],
)
def test_records_that_do_not_fit_are_refused(times, phases, message):
    with pytest.raises(InputError, match=message):
        measure_waves(Tissue(PATCH), times, phases)


@pytest.mark.parametrize("boundary", ["periodic", "open"])
def test_a_noisy_wave_on_the_zones_edge_is_antiphase_and_one_beside_it_travels(boundary):
    lattice = Lattice(size=12, spacing_um=18, boundary=boundary)
    for seed in range(8):
        noise = np.random.default_rng(seed).normal(0, 0.3, lattice.count)
        found = summary(lattice, noise - lattice.positions @ wave_vector(18 * 3**0.5, -120))
        assert (found["wavelength_um"], found["row_axis_deg"]) == pytest.approx((18 * 3**0.5, -30), rel=0.03)
        assert (found["kind"], found["known"]) == ("antiphase", "up to an alias")
        inside = summary(lattice, noise - lattice.positions @ wave_vector(18 * 3**0.5 * 6 / 5, -120))
        assert (inside["kind"], inside["known"]) == ("laeoplectic", "in the plane")


def test_drift_is_counted_by_the_cycle_however_long_that_takes():
    lattice = Lattice(size=6)
    drift = 5e-4 * np.random.default_rng(0).standard_normal(36)
    phases = np.arange(11)[:, None] * (drift - drift.mean()) / drift.std() * 5e-4
    slow = measure_waves(lattice, 10.0 * np.arange(11), phases, every=1).summary
    assert slow["drift"] == pytest.approx(5e-4, rel=0.01) and slow["state"] == "drifting"


def test_the_records_of_a_simulation_know_their_cycles():
    lattice, start = Lattice(size=6), np.random.default_rng(0).normal(0, 0.3, 36)
    drifts = []
    for every in (1, 5):
        times, phases = simulate(Carpet(lattice, Kuramoto()), start, 20, every=every)
        drifts.append(measure_waves(lattice, times[10 // every :], phases[10 // every :]).summary["drift"])
        assert type(times.mean()) is np.float64 and type(times * 2) is np.ndarray
    assert drifts[0] == pytest.approx(drifts[1], rel=1e-3)
    times, phases = simulate(Carpet(lattice, Kuramoto()), start, 10, frequencies=0.2)
    assert times[-1] > 40
    assert measure_waves(lattice, times, phases).summary["drift"] == pytest.approx(
        np.std(phases[-1] - phases[0]) / 10, rel=1e-3
    )


@pytest.mark.parametrize("periods", [[[30, 0], [15, 26]], [[30, 0], [97, 20]]])
def test_coherence_takes_the_nearest_image_in_a_skewed_box(periods):
    places = np.random.default_rng(0).random((30, 2)) @ periods
    references, distances = sampled_pairs(Tissue(places, periods_um=periods))
    shifts = integer_grid(range(-9, 10), range(-9, 10)) @ periods
    steps = places[references, None, None] - places[:, None] - shifts
    assert distances == pytest.approx(np.linalg.norm(steps, axis=-1).min(axis=-1))


def coherence_of(layout, phases):
    found = measure_waves(layout, np.arange(len(phases)), phases).summary
    return found["coherence_length_um"], found["coherence_falls"]


@pytest.mark.parametrize("layout", [Lattice(size=8, spacing_um=1.5), Sphere(10, 60)], ids=["flat", "sphere"])
@pytest.mark.parametrize("records", [1, 2, 5, 9, 200])
def test_unrelated_phases_have_no_coherence_length(layout, records):
    length, falls = coherence_of(layout, np.random.default_rng(0).uniform(0, 2 * np.pi, (records, layout.count)))
    assert np.isnan(length) and falls == ("unknown" if records < 9 else "below the spacing")


def test_a_few_records_show_a_locked_pattern_but_one_does_not():
    lattice = Lattice(size=4)
    assert coherence_of(lattice, np.zeros((3, 16))) == (np.inf, "beyond the tissue")
    assert coherence_of(lattice, np.zeros((1, 16)))[1] == "unknown"


def test_two_unrelated_cilia_are_not_coherent_by_chance():
    pair, draws = Tissue([[0, 0], [2, 0]]), np.random.default_rng(0).uniform(0, 2 * np.pi, (15, 10, 2))
    assert all(np.isnan(coherence_of(pair, phases)[0]) for phases in draws)


def test_the_chance_floor_does_not_lengthen_the_coherence():
    """As above, the length is 2a/σ² = 16 µm, but here it comes from twelve records."""
    row = Tissue(np.column_stack([2.0 * np.arange(1500), np.zeros(1500)]))
    phases = np.random.default_rng(0).normal(0, 0.5, (12, 1500)).cumsum(axis=1)
    length = coherence_summary(row, coherence(row, np.exp(1j * phases)), 12)["coherence_length_um"]
    assert length == pytest.approx(16, rel=0.1)


def test_a_video_whose_blocks_are_unrelated_has_no_coherence_length():
    bands = pd.DataFrame({"distance_um": [2, 4], "coherence": [0.2, 0.1], "coherence_floor": 0.1})
    assert coherence_in_words(_coherence_summary(bands)) == "below the spacing of the blocks"


def test_a_length_or_a_direction_within_its_error_is_not_stated():
    row = {"kind": "dexioplectic", "wavelength_um": 30.0, "direction_deg": 70.0}
    assert travelling_wave_in_words(row, 2, 5).startswith("dexioplectic, 30.0 ± 2.0 µm long, travelling 70 ± 5°")
    vague = travelling_wave_in_words(row, 35, 80)
    assert vague.count("not resolved") == 2 and not any(word in vague for word in ("dexioplectic", "30", "left"))
