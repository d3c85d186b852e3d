"""Artefacts that give a patch a spectral peak although nothing beats there: key frames and vibration."""

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array

_STEP_TOLERANCE, _STEP_TOLERANCE_A_CYCLE = 0.1, 0.01  # in cycles, of a peak that keeps step with the key frames
_JUMP_OVER_MEDIAN, _JUMP_OVER_NEIGHBOUR = 5, 4  # a stroke builds up over frames, and a key frame does not
_MIN_GAPS, _MIN_JUMP_SHARE = 3, 0.5  # between jumps, and their share of all change, to tell a period
_MIN_EVEN_GAPS = 0.6  # the share of the gaps that are exactly the period, as a codec's are
_MIN_PERIOD_CYCLES, _MIN_PERIOD_FRAMES = 0.95, 6  # jumps that come faster may be an undersampled beat
_MIN_EXTENT = 0.5  # of the field, over which a vibration shows
_MIN_EXPLAINED = 0.45  # of a patch's power by the picture's gradient, beyond what any fit explains


def is_codec(changes: Array, frames: Array, key_frames: Array | None, frames_a_cycle: float) -> bool:
    """Whether a patch changes in the single frames in which a codec renews the picture, and little in between.

    `changes` are its squared differences from the frame before, at the `frames`.
    """
    if key_frames is not None and (is_key := np.isin(frames, key_frames)).sum() > 1 and not is_key.all():
        cycles_between = np.median(np.diff(key_frames)) / frames_a_cycle
        keeps_step = (
            abs(cycles_between - round(cycles_between)) < _STEP_TOLERANCE + _STEP_TOLERANCE_A_CYCLE * cycles_between
        )
        if keeps_step and changes[is_key].mean() > 2 * changes[~is_key].mean():
            return True
    # The file may have been converted since, and then it no longer marks those frames.
    is_jump = changes > _JUMP_OVER_MEDIAN * np.median(changes)
    is_sudden = is_jump[1:-1] & (changes[1:-1] > _JUMP_OVER_NEIGHBOUR * np.minimum(changes[:-2], changes[2:]))
    gaps = np.diff(frames[1:-1][is_sudden & (changes[1:-1] >= np.maximum(changes[:-2], changes[2:]))])
    if len(gaps) < _MIN_GAPS or changes[1:-1][is_sudden].sum() < _MIN_JUMP_SHARE * (
        changes.sum() - len(changes) * changes.min()
    ):
        return False
    period = np.median(gaps)
    return bool(
        np.mean(gaps == period) > _MIN_EVEN_GAPS
        and period > _MIN_PERIOD_CYCLES * frames_a_cycle
        and period >= _MIN_PERIOD_FRAMES
    )


def is_vibration(amplitudes: Array, patch: Array, picture: Array) -> bool:
    """Whether a patch's complex `amplitudes` (records, rows, columns) follow the gradient of the still `picture`.

    A small shift changes a pixel by that gradient. Under a rolling shutter the shift differs from row to row. A cilium
    that sweeps over a few pixels does the same, so the patch must lie all over the field, as the texture does.
    """
    rows, columns = np.nonzero(patch)
    if np.ptp(rows) < _MIN_EXTENT * patch.shape[0] and np.ptp(columns) < _MIN_EXTENT * patch.shape[1]:
        return False
    slopes = [ndimage.correlate1d(picture, np.array([1, -8, 0, 8, -1]) / 12, axis)[patch] for axis in (0, 1)]
    places = [(values - values.mean()) / (np.ptp(values) + 1) for values in (rows, columns)]
    delays = [1, *places, *(place**2 for place in places)]
    patterns = np.column_stack([slope * delay for slope in slopes for delay in delays])
    values = amplitudes[:, patch].T
    fitted = patterns @ np.linalg.lstsq(patterns, values, rcond=1e-6)[0]
    return bool(
        np.sum(np.abs(fitted) ** 2) > (_MIN_EXPLAINED + patterns.shape[1] / len(rows)) * np.sum(np.abs(values) ** 2)
    )
