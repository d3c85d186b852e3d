"""What a measurement of a video says beside its results: the flaws that it found, and the doubts that remain."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.video.beating import MIN_CYCLES
from metachron.video.flaws.flicker import is_mains
from metachron.video.patches import RegionWave
from metachron.video.reading import Video
from metachron.video.rhythm import Rhythm

_MIN_SHAKE, _MIN_DRIFT, _MIN_FLICKER = 0.04, 1.0, 1e-3  # worth a remark: in pixels, and over the brightness
_NOTABLE_DEBRIS, _NOTABLE_DOPPLER = 0.01, 0.02  # as shares of the field and of the frequency
_SUBHARMONIC_TOLERANCE, _NOTABLE_SUBHARMONIC = 0.015, 0.05  # as shares of the frequency and of the beating pixels
_ROUGH_LENGTH, _ROUGH_DEG = 0.05, 7  # errors that are half of what counts as a wrong wave
_SHUTTER_LENGTH, _SHUTTER_DEG = 0.08, 12  # changes by a rolling shutter that come near to a wrong wave
_MIN_FRAMES_A_CYCLE = 3  # with fewer, a peak's alias is less than twice as fast
_HARMONIC_RATIO = 1.7  # from which the strongest peak is a harmonic of the beat


def flaws_of(rhythm: Rhythm) -> dict[str, Any]:
    """The summary's numbers on what was taken out. A flaw that was not found has the size 0."""
    steadied, video = rhythm.steadied, rhythm.steadied.video
    (shake_hz, shake), (flicker_hz, flicker) = steadied.vibration(), steadied.flicker()
    drift = float(np.linalg.norm(steadied.drift - steadied.drift[0], axis=1).max())
    return {
        "drift_um": drift * video.um_per_pixel if drift > _MIN_DRIFT else 0.0,
        "vibration_hz": shake_hz if shake > _MIN_SHAKE else rhythm.artefacts.get("vibration", math.nan),
        "vibration_um": shake * video.um_per_pixel if shake > _MIN_SHAKE else 0.0,
        "flicker_hz": flicker_hz if flicker > _MIN_FLICKER else math.nan,
        "flicker_share": flicker if flicker > _MIN_FLICKER else 0.0,
    }


def _flicker_in_words(rhythm: Rhythm, hertz: float, share: float) -> str:
    """Cilia can brighten a whole field too, at a harmonic of their beat or at a sideband of a fluctuating wave."""
    if is_mains(hertz, rhythm.steadied.video.fps, rhythm.spectra.bin_hz):
        return (
            f"Flicker of {share:.1%} at {hertz:.3g} Hz, where this camera would see the mains, was taken out. "
            "A beat that brightens the whole field alike would look the same."
        )
    return (
        f"The brightness of the whole field changes by {share:.1%} at {hertz:.3g} Hz, which was taken out as flicker. "
        "The mains would not show there, so it may come from the cilia themselves."
    )


def flaws_in_words(rhythm: Rhythm, flaws: dict[str, Any]) -> Iterator[str]:
    steadied = rhythm.steadied
    if flaws["drift_um"] and not steadied.glides:
        yield f"The picture drifted by {flaws['drift_um']:.1f} µm, which was taken out."
    if flaws["vibration_um"]:
        yield f"A vibration of {flaws['vibration_um']:.2g} µm at {flaws['vibration_hz']:.3g} Hz was taken out."
    elif "vibration" in rhythm.artefacts:
        yield f"A peak at {flaws['vibration_hz']:.3g} Hz follows the picture's edges, so it was taken for vibration."
    if flaws["flicker_share"]:
        yield _flicker_in_words(rhythm, flaws["flicker_hz"], flaws["flicker_share"])
    if "key frames" in rhythm.artefacts:
        yield (
            f"The picture jumps in single frames, as it does at the key frames of a compressed movie. That gives a "
            f"peak at {rhythm.artefacts['key frames']:.3g} Hz and its multiples, which were left out."
        )
    if steadied.overlay.any():
        yield f"Changing letters or digits cover {steadied.overlay.mean():.1%} of the picture, and were left out."
    if steadied.passing.any():
        speed = speed_um_per_s(steadied.passing, steadied.video)
        yield f"Something passes over the picture at {speed:.0f} µm/s, and was taken for debris."
    elif (irregular := rhythm.beating.irregular.mean()) > _NOTABLE_DEBRIS:
        yield f"{irregular:.0%} of the field changes without a lasting rhythm, as debris does, and was left out."


def speed_um_per_s(velocity: Array, video: Video) -> float:
    return float(np.linalg.norm(velocity)) * video.um_per_pixel * video.fps


def doppler_hz(wave: RegionWave, velocity: Array, video: Video) -> float:
    """By how much the frequency of a wave seems higher if its cilia move at this velocity, in pixels a frame."""
    return float(wave.mean_k @ [velocity[1], -velocity[0]]) * video.um_per_pixel * video.fps / (2 * np.pi)


def motion_doubts(rhythm: Rhythm, wave: RegionWave, hertz: float, shift: float, is_decided: bool) -> Iterator[str]:
    """`hertz` is reported once the Doppler `shift` is taken out. With video.drift set, the motion `is_decided`."""
    steadied, video = rhythm.steadied, rhythm.steadied.video
    if steadied.glides:
        glide = f"the sample glides through the field at {speed_um_per_s(steadied.velocity, video):.0f} µm/s"
        if wave.mean_k.any() and not shift:
            yield (
                f"it seems that {glide}. That is about as fast as its wave, and may be only the wave's own pattern, so "
                "the frequency was left as it shows. If the sample stands still, set video.drift to debris."
            )
        elif shift:
            yield (
                f"{glide}, so that its beat of {hertz:.3g} Hz shows as {hertz + shift:.3g} Hz. If only debris moves, "
                "the latter is right: set video.drift to debris."
            )
        else:
            yield f"{glide}. Its frequency could not be corrected for that, and a wave may be missed. Hold it still."
    elif not is_decided and abs(shift := doppler_hz(wave, steadied.passing, video)) > _NOTABLE_DOPPLER * hertz:
        yield (
            f"something moves at {speed_um_per_s(steadied.passing, video):.0f} µm/s, and was taken for debris. If it "
            f"is the sample, its beat has {hertz - shift:.3g} Hz and not {hertz:.3g}: set video.drift to sample."
        )


def kept_flaw_doubts(rhythm: Rhythm) -> Iterator[str]:
    if rhythm.kept_flaw is not None:
        flaw, hertz, rest_hz = rhythm.kept_flaw
        otherwise = f"they beat at {rest_hz:.3g} Hz: set video.band_hz"
        if abs(rest_hz - hertz) <= 2 * rhythm.spectra.bin_hz:
            otherwise = "it hides their wave: record again on a steadier stage"
        yield (
            f"the whole picture changes at {hertz:.3g} Hz as {flaw} would make it, but the cilia keep step with that, "
            f"so it was taken for their beat. If it is {flaw}, {otherwise}."
        )


def subharmonic_doubts(rhythm: Rhythm, hertz: float) -> Iterator[str]:
    """Of a part of the field that beats at exactly a half or a third of the frequency that is reported."""
    beating = rhythm.frequency_hz[np.isfinite(rhythm.frequency_hz)]
    for lower in (hertz / 2, hertz / 3):
        if (share := np.mean(np.abs(beating / lower - 1) < _SUBHARMONIC_TOLERANCE)) > _NOTABLE_SUBHARMONIC:
            yield (
                f"{share:.0%} of the beating pixels show {lower:.3g} Hz, of which its {hertz:.3g} Hz may be only a "
                "harmonic. Record faster, or choose with video.band_hz."
            )


def wave_doubts(wave: RegionWave, hertz: float, video: Video, knows_readout: bool) -> Iterator[str]:
    yield from wave.doubts
    if wave.kind != "travelling" or wave.geometry == "ring":
        return
    if wave.geometry == "plane" and (
        wave.wavelength_error_um > _ROUGH_LENGTH * wave.wavelength_um or wave.direction_error_deg > _ROUGH_DEG
    ):
        yield "its wave differs from place to place, or fits only about once, so its length and direction are rough."
    # A shutter that rolls for a whole frame delays the last row by hertz/fps of a cycle.
    share = hertz / video.fps * wave.wavelength_um / (video.shape[0] * video.um_per_pixel)
    sine, cosine = abs(math.sin(math.radians(wave.direction_deg))), abs(math.cos(math.radians(wave.direction_deg)))
    turn_deg = math.degrees(math.atan(share * cosine)) if wave.geometry == "plane" else 0
    if not knows_readout and (share * sine > _SHUTTER_LENGTH or turn_deg > _SHUTTER_DEG):
        yield (
            f"a rolling shutter could have changed so long a wave by up to {share * sine:.0%} and {turn_deg:.0f}°. Set "
            "video.readout_ms to the time from the top row to the bottom one, or to 0 for a global shutter."
        )


def sampling_doubts(video: Video, hertz: float, peak_hz: float, bin_hz: float) -> Iterator[str]:
    """Refuses a beat that the frames cannot resolve. `peak_hz` is the highest peak of most pixels."""
    path, frames_a_cycle = video.account.path, video.fps / hertz
    if hertz < MIN_CYCLES * bin_hz:
        raise InputError(
            f"{path}: it seems to beat at {hertz:.2g} Hz, which makes too few cycles, {hertz / bin_hz:.1f} in "
            f"{1 / bin_hz:.2g} s. It takes {MIN_CYCLES}. Record for longer, or check video.fps; if that is drift, "
            "set video.band_hz."
        )
    alias = f"one of {video.fps - hertz:.3g} Hz would look the same, with its wave reversed"
    if hertz > video.fps / 2 - 2 * bin_hz:
        raise InputError(
            f"{path}: its beat of {hertz:.3g} Hz lies at the Nyquist rate, where it has no phase, and {alias}. Record "
            "at four or more frames a cycle."
        )
    if frames_a_cycle < _MIN_FRAMES_A_CYCLE:
        yield (
            f"its beat of {hertz:.3g} Hz is near the Nyquist rate, with {frames_a_cycle:.1f} frames a cycle: {alias}. "
            "Record faster to be sure."
        )
    elif peak_hz > video.fps / _MIN_FRAMES_A_CYCLE:
        yield (
            f"its strongest peak, at {peak_hz:.3g} Hz, is near the Nyquist rate. It was taken for a harmonic of "
            f"{hertz:.3g} Hz, but that may be its alias instead. Record faster, or choose with video.band_hz."
        )
    elif peak_hz > _HARMONIC_RATIO * hertz:
        yield (
            f"in most pixels the strongest peak is at {peak_hz:.3g} Hz. It was taken for a harmonic of a weaker one at "
            f"{hertz:.3g} Hz, but it may be the beat itself. Choose with video.band_hz."
        )
