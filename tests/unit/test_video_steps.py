"""The decisions between the steps in which a video's beat is found, each by itself."""

import numpy as np
import pytest

from metachron.video.rhythm import artefact_lines, flaws_in_step, frames_to_average, leaves_a_harmonic

NO_BEAT = np.empty(0)


def test_key_frames_mask_every_harmonic_and_a_vibration_two_even_if_one_is_folded():
    assert artefact_lines("key frames", [12.0], 100) == pytest.approx([12, 24, 36, 48, 40])
    assert artefact_lines("vibration", [30.0], 100) == pytest.approx([30, 40])


@pytest.mark.parametrize(("rest_hz", "is_beat"), [(36, True), (46, True), (28, True), (18, False), (11, False)])
def test_a_shake_was_a_beat_if_one_of_its_harmonics_is_left(rest_hz, is_beat):
    assert leaves_a_harmonic(18, rest_hz, fps=100, bin_hz=0.4) == is_beat


@pytest.mark.parametrize(
    ("flaws", "found_hz", "band_hz", "suspects"),
    [
        ({"flicker": (17, 0.02)}, 34, None, ["flicker"]),
        ({"flicker": (17, 0.02)}, 25, None, []),
        ({"flicker": (17, 0.0)}, 34, None, []),
        ({"flicker": (17, 0.02)}, 34, [25, 50], []),
        ({"flicker": (12, 0.02), "vibration": (12, 0.5)}, 24, None, ["vibration"]),  # 120 Hz shows as 12
    ],
)
def test_a_flaw_is_suspected_of_being_the_beat_only_if_the_beat_keeps_step(flaws, found_hz, band_hz, suspects):
    assert [flaw for flaw, _ in flaws_in_step(flaws, found_hz, 108, 0.4, band_hz)] == suspects


@pytest.mark.parametrize(
    ("bins", "segments", "lowest_bin", "frames"),
    [([40], 8, 0, 1), ([5], 8, 0, 2), ([5], 1, 0, 1), (NO_BEAT, 8, 0, 4), (NO_BEAT, 3, 0, 2), (NO_BEAT, 8, 20, 1)],
)
def test_frames_are_averaged_only_while_a_slow_beat_could_gain_from_it(bins, segments, lowest_bin, frames):
    assert frames_to_average(np.array(bins), segments, lowest_bin) == frames
