"""Waves on carpets, along edges and round rings, and in the place that a user chooses."""

import numpy as np
import pytest
from films import assert_wave, cilia, disc, measured, texture, wave
from roifile import ROI_TYPE, ImagejRoi

from metachron import InputError

WIDE, SQUARE = (48, 180), (130, 130)


@pytest.mark.parametrize(("wavelength_um", "block_um"), [(1.3, 1), (2, 1), (2, 2), (4, 3)])
def test_no_wave_is_aliased_by_the_blocks(wavelength_um, block_um):
    assert_wave(measured(texture() + wave(21, wavelength_um, 10), block_um=block_um), 21, wavelength_um, 10)


@pytest.mark.parametrize("waves", [[(8, 90), (8, -90)], [(5, 0), (9, 0)], [(6, 45), (6, 135), (7, -90)]])
def test_regions_with_different_waves_are_reported_apart(waves):
    shape = (64, 48 * len(waves))
    parts = [wave(21, length, direction, 200, (64, 48)) for length, direction in waves]
    found = measured(texture(shape) + np.concatenate(parts, axis=2))
    rows = found.patches.query("wave == 'travelling'").sort_values("x_px")[["wavelength_um", "direction_deg"]]
    np.testing.assert_allclose(rows, waves, rtol=0.03, atol=0.5)
    assert "Patch 2" in str(found)


@pytest.mark.parametrize("radius_um", [3, 6, 9, 40])
def test_cilia_that_beat_together_make_no_wave(radius_um):
    bases = np.random.default_rng(0).uniform(-40, 40, (2500, 2))
    bases = bases[np.linalg.norm(bases, axis=1) < radius_um] + 20
    light = texture((80, 80)) + cilia(bases, [0, 1], np.zeros(len(bases)), 18, shape=(80, 80), sweep_um=(5, 2))
    found = measured(light).summary
    assert found["frequency_hz"] == pytest.approx(18, rel=0.01)
    assert found["wave"] in (["in-phase"] if radius_um > 6 else ["none", "in-phase"])


def edge(wavelength_um, angle_deg=0, shape=WIDE, scatter=0, seed=0):
    """Cilia along a line through the middle. A positive wavelength runs towards the angle."""
    along = np.array([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))])
    places, normal = np.arange(-60, 60, 0.8), along[::-1] * [-1, 1]
    bases = np.array(shape[::-1]) / 4 + np.outer(places, along) - 4 * normal
    phases = -2 * np.pi * places / wavelength_um + scatter * np.random.default_rng(seed).standard_normal(len(places))
    return texture(shape) + cilia(bases, 8 * normal, phases, 12, 160, shape, sweep_um=4 * along)


def arc(waves, turn=1.0, radius_um=20):
    angles = np.linspace(0, 2 * np.pi * turn, round(160 * turn), endpoint=False)
    outwards = np.column_stack([np.cos(angles), np.sin(angles)])
    bases, sweep = 32.5 + radius_um * outwards, 3 * outwards[:, ::-1] * [-1, 1]
    return texture(SQUARE) + cilia(bases, 7 * outwards, -waves * angles, 15, 160, SQUARE, sweep_um=sweep)


@pytest.mark.parametrize(("wavelength_um", "angle_deg", "shape"), [(20, 0, WIDE), (-45, 0, WIDE), (14, 55, SQUARE)])
def test_the_wave_along_an_edge_has_no_part_of_the_bend_from_base_to_tip(wavelength_um, angle_deg, shape):
    found = measured(edge(wavelength_um, angle_deg, shape))
    assert_wave(found, 12, abs(wavelength_um), angle_deg + 180 * (wavelength_um < 0))
    assert found.summary["geometry"] == "band"
    assert found.summary["wave_speed_um_per_s"] == pytest.approx(12 * abs(wavelength_um), rel=0.03)
    # The kymograph's stripes have the same period.
    stripes = np.abs(np.fft.rfft(found.kymograph, 4096, axis=1)).mean(axis=0)
    assert 0.5 * 4096 / stripes.argmax() == pytest.approx(abs(wavelength_um), rel=0.1)


def test_an_edge_of_unrelated_cilia_has_no_wave():
    assert {measured(edge(np.inf, scatter=99, seed=seed)).summary["wave"] for seed in range(5)} == {"none"}


@pytest.mark.parametrize("waves", [9, -4])
def test_a_ring_has_its_number_of_waves_its_sense_and_its_wavelength_at_the_bases(waves):
    found = measured(arc(waves))
    assert (found.summary["geometry"], found.summary["waves_around"]) == ("ring", waves)
    assert found.summary["wavelength_um"] == pytest.approx(2 * np.pi * 20 / abs(waves), rel=0.06)
    assert f"running {'anti' * (waves > 0)}clockwise" in str(found)
    assert measured(arc(waves)[:, ::-1]).summary["waves_around"] == -waves


def test_a_curved_band_is_followed():
    found = measured(arc(10, turn=0.6))
    assert_wave(found, 15, 2 * np.pi * 2, 90 + 0.3 * 360, within=0.07)
    assert found.summary["geometry"] == "band"


def test_a_strip_of_carpet_can_be_measured_from_above():
    light = texture(WIDE) + wave(21, 12, 35, 200, WIDE) * (np.abs(np.arange(48) - 24) < 10)[:, None]
    assert "set video.view to top" in str(measured(light))
    assert_wave(measured(light, view="top"), 21, 12, 35)


def roi(folder, kind, points):
    selection = ImagejRoi.frompoints(points)
    selection.roitype = kind
    if kind == ROI_TYPE.LINE:
        (selection.x1, selection.y1), (selection.x2, selection.y2) = points
    selection.tofile(folder / "mine.roi")
    return folder / "mine.roi"


@pytest.mark.parametrize("kind", [None, ROI_TYPE.POLYGON, ROI_TYPE.RECT, ROI_TYPE.OVAL])
def test_a_region_chooses_its_wave(tmp_path, kind):
    light = texture((96, 64)) + np.concatenate([wave(21, 5, 0, 200), wave(21, 6, 120, 200)], axis=1)
    corners = [[2, 50], [62, 50], [62, 94], [2, 94]]
    found = measured(light, region=corners[::2] if kind is None else roi(tmp_path, kind, corners))
    assert_wave(found, 21, 6, 120)
    assert not found.mask[:48].any() and found.summary["beating_share"] > 0.95


@pytest.mark.parametrize("kind", [None, ROI_TYPE.LINE, ROI_TYPE.POLYLINE])
def test_a_line_gives_the_wave_along_itself(tmp_path, kind):
    ends = [[60, 24], [4, 24]]
    found = measured(texture() + wave(21, 6, 60), line=ends if kind is None else roi(tmp_path, kind, ends))
    assert_wave(found, 21, 12, 0)


def test_a_closed_line_is_a_ring_of_its_own_length():
    angles = np.linspace(0, 2 * np.pi, 41)
    points = np.round(65 + 50 * np.column_stack([np.cos(angles), np.sin(angles)]), 6)
    found = measured(arc(9), line=points.tolist()).summary
    assert found["waves_around"] == 9 and found["wavelength_um"] == pytest.approx(2 * np.pi * 25 / 9, rel=0.02)


def test_a_selection_that_cannot_be_used_is_refused(tmp_path):
    (tmp_path / "text.roi").write_text("x,y")
    light = texture() + disc() * wave(count=64)
    for options, message in [
        ({"region": [[100, 100], [200, 200]]}, "video.region: should span"),
        ({"line": tmp_path / "text.roi"}, "no ImageJ selection"),
        ({"region": roi(tmp_path, ROI_TYPE.POLYLINE, [[1, 1], [40, 9]])}, "Give it as video.line"),
    ]:
        with pytest.raises(InputError, match=message):
            measured(light, **options)
