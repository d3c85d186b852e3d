"""Films with a known beat and wave, and what could fool their measurement."""

import numpy as np
import pytest
from films import FPS, SHAPE, assert_wave, disc, in_memory, measured, texture, wave
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage, signal

from metachron import (
    Carpet,
    InputError,
    Kuramoto,
    Lattice,
    jitter,
    measure_video,
    read_beat,
    read_video,
    render_video,
    simulate,
)
from metachron.analysis.tissue.placing import place_cilia
from metachron.video.phases import _welch
from metachron.video.spectra import Series


@settings(max_examples=4)
@given(st.floats(6, 32), st.floats(4, 16), st.floats(-180, 180))
def test_a_wave_is_found_with_its_mask(hertz, wavelength_um, direction_deg):
    found = measured(texture() + disc() * wave(hertz, wavelength_um, direction_deg))
    assert_wave(found, hertz, wavelength_um, direction_deg)
    assert found.mask[disc(radius=18)].all() and not found.mask[~disc(radius=22)].any()
    assert np.nanmedian(found.wavelength_um) == pytest.approx(wavelength_um, rel=0.05)
    assert 0 < found.summary["wavelength_error_um"] < 0.1 * wavelength_um


def _flicker(light):
    return light * (1 + 0.1 * np.sin(2 * np.pi * 8 * np.arange(len(light)) / FPS))[:, None, None]


def _clock(light):
    light[:, 0, :4] = np.arange(len(light))[:, None] * [16, 64, 32, 8] % 256
    return light


def _drift(light):
    return np.array([ndimage.shift(frame, (n / 150, n / 100), order=1, mode="mirror") for n, frame in enumerate(light)])


def _shake(light):
    shifts = 0.3 * np.sin(2 * np.pi * 13 * np.arange(len(light)) / FPS)
    return np.array([ndimage.shift(frame, (s, -s), mode="nearest") for s, frame in zip(shifts, light, strict=True)])


@pytest.mark.parametrize("fault", [lambda light: light, _flicker, _clock, _drift, _shake])
def test_a_fault_neither_makes_a_beat_nor_hides_one(fault):
    still = measured(fault(texture() + 0 * wave()))
    assert not still.mask.any() and np.isnan(still.summary["frequency_hz"]) and "nothing beats" in str(still)
    found = measured(fault(texture() + disc() * wave()))
    assert_wave(found)
    assert not found.mask[~disc(radius=27)].any()


@pytest.mark.filterwarnings("ignore:.*Nyquist")
@pytest.mark.parametrize(("hertz", "harmonics"), [(11, (3, 9)), (7, (3, 2, 9)), (31, (3, 9))])
@pytest.mark.filterwarnings("ignore:.*taken for a harmonic")
def test_a_harmonic_stronger_than_the_beat_is_not_taken_for_it(hertz, harmonics):
    found = measured(texture() + disc() * wave(hertz, harmonics=harmonics))
    assert_wave(found, hertz)
    assert found.summary["harmonic_share"] > 0.9


def test_a_picture_that_never_changes_has_no_beat():
    for picture in (texture().astype(np.uint8), texture(), np.zeros(SHAPE)):
        assert not measure_video(in_memory(np.tile(picture, (64, 1, 1)))).mask.any()


@pytest.mark.parametrize("smoothing", [0.1, 2, 5])
def test_unrelated_phases_have_a_beat_but_no_wave(smoothing):
    for seed in range(3):
        field = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal((2, *SHAPE)), (0, *[smoothing] * 2))
        phase = 2 * np.pi * 21 * np.arange(300)[:, None, None] / FPS + np.arctan2(*field)
        summary = measured(texture() + 8 * np.cos(phase)).summary
        assert summary["frequency_hz"] == pytest.approx(21, abs=0.1)
        assert summary["wave"] == "none" and np.isnan(summary["wavelength_um"])


def test_each_patch_has_its_own_frequency_and_wave_and_they_are_not_coherent():
    is_left = np.arange(SHAPE[1]) < 38
    found = measured(texture() + np.where(is_left, wave(18, 6, 90, 600), wave(25, 8, -60, 600)))
    rows = found.patches[["frequency_hz", "wavelength_um", "direction_deg"]].to_numpy()
    np.testing.assert_allclose(rows, [[18, 6, 90], [25, 8, -60]], rtol=0.04)
    assert found.coherence["coherence"].iloc[0] > 0.9
    assert found.coherence["coherence"].iloc[-1] < 2 * found.coherence["coherence_floor"].iloc[0]


def test_a_region_that_beats_in_phase_is_no_flicker():
    found = measured(texture() + disc() * wave(wavelength_um=1e9))
    assert found.summary["wave"] == "in-phase" and not found.mask[~disc(radius=22)].any()


@pytest.mark.filterwarnings("ignore:.*rolling shutter")
def test_too_few_cycles_and_the_nyquist_rate_are_named():
    with pytest.raises(InputError, match="too few cycles"):
        measured(texture() + disc() * wave(5.4, count=64))
    with pytest.raises(InputError, match="Nyquist"):
        measured(texture() + disc() * wave(53.8))
    with pytest.warns(UserWarning, match="Nyquist"):
        assert_wave(measured(texture() + disc() * wave(49)), 49)
    with pytest.warns(UserWarning, match="48 Hz is near the Nyquist"):  # its second harmonic shows at a quarter of it
        assert_wave(measured(texture() + disc() * wave(48, harmonics=(8, 4))), 48)


def test_the_squared_coherence_is_scipys():
    random, series = np.random.default_rng(1), Series((1, 2))
    values = random.standard_normal((500, 1)) + random.standard_normal((500, 2))
    series.append(values)
    squared, _ = _welch(series, np.arange(2), np.full(2, 0.2), np.arange(1))
    expected = signal.coherence(*values.T, window=np.hamming(100), noverlap=80)[1][20]
    assert squared[0, 1] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("wavelength_um", "direction_deg"), [(11, 180), (12, -50)])
def test_the_wave_of_rendered_cilia_is_recovered(beat, wavelength_um, direction_deg):
    cilia = jitter(Lattice(size=(20, 22), spacing_um=2, boundary="open"), 0.3)
    k = 2 * np.pi / wavelength_um * np.array([np.cos(np.radians(direction_deg)), np.sin(np.radians(direction_deg))])
    phases = np.tile(-cilia.positions @ k, (17, 1))
    found = measure_video(render_video(cilia, beat, np.arange(17), phases, fps=200, um_per_pixel=0.5))
    assert_wave(found, 32, wavelength_um, direction_deg, within=0.08)


def test_rendered_cilia_at_random_phases_show_no_wave(beat):
    cilia = Lattice(size=12, spacing_um=3.4)
    phases = np.tile(np.random.default_rng(0).uniform(0, 2 * np.pi, cilia.count), (17, 1))
    assert measure_video(render_video(cilia, beat, np.arange(17), phases, fps=200)).summary["wave"] == "none"


def test_cilia_are_placed_where_the_picture_beats_and_at_its_frequencies():
    hertz = np.full((100, 200), np.nan)
    hertz[:40, :100], hertz[:40, 100:] = 20, 30  # the top of the picture
    tissue = place_cilia(hertz, 0.5, 0.25, 45, 25)
    x, y = tissue.positions.T
    assert tissue.count == pytest.approx(500, rel=0.08) and y.min() > 30 and not tissue.periodic
    np.testing.assert_allclose(tissue.frequencies, np.where(x < 50, 0.8, 1.2))
    assert place_cilia(hertz[:40], 0.5, 0.25, 45, 25).periodic


def test_the_airway_recording_beats_at_its_fundamental(reference):
    found = measure_video(read_video(reference("videos/airway_side_view.tif"), fps=300.6, um_per_pixel=0.2))
    assert found.summary["frequency_hz"] == pytest.approx(6.2, abs=0.2)
    assert np.mean(np.abs(found.frequency_hz[found.mask] - 6.2) < 1) > 0.9
    assert 0.05 < found.summary["beating_share"] < 0.8


def test_a_film_has_the_beats_frequency_however_seldom_it_was_recorded():
    lattice, beat = Lattice(type="square", size=3, spacing_um=4), read_beat("paramecium")
    films = []
    for every in (1, 5):
        times, phases = simulate(Carpet(lattice, Kuramoto()), np.zeros(9), 10, every=every)
        films.append(np.array(list(render_video(lattice, beat, times, phases, um_per_pixel=1, noise=0).frames())))
    assert films[0] == pytest.approx(films[1], rel=1e-3)
    with pytest.warns(UserWarning, match="5 T0 apart.*every="):
        render_video(lattice, beat, np.array(times), phases)
