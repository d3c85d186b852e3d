"""Clocks and counters that were drawn into the picture."""

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array

_MIN_PIXELS = 12
_MAX_SHARE = 0.15  # of the picture. More is no lettering, but a picture that was thresholded.
_MARGIN = 5  # pixels, into which compression smears an edge
_INK_TOLERANCE, _MIN_CONTRAST = 0.04, 0.3  # of ink, as shares of the picture's range
_CANDIDATES_A_SWITCH = 4  # at most, among lettering
_LOW, _HIGH = 0.2, 0.8  # a pixel's two states, as shares of its own range
_FLAT_LOW, _FLAT_HIGH, _MIN_FLAT_SHARE = 0.03, 0.97, 0.7  # drawn ink has no noise, so it nearly always has one value
_MIN_IN_STATES, _MIN_IN_EACH = 0.9, 0.12  # the shares of the frames in either state, and in each
_CLEAR_WORD, _FAINT_WORD = 0.25, 0.05  # the shares of a word's candidates that switch


def find_overlay(frames: Array) -> Array:
    """Where some frames (count, rows, columns) switch between the ink of a letter and the picture behind it.

    Ink is the brightest or the darkest value of all, and a pixel is either inked or not. A cilium passes gradually.
    """
    lowest, highest = frames.min(axis=0).astype(np.float32), frames.max(axis=0).astype(np.float32)
    black, white = lowest.min(), highest.max()
    is_extreme = (highest > white - _INK_TOLERANCE * (white - black)) | (
        lowest < black + _INK_TOLERANCE * (white - black)
    )
    candidates = is_extreme & (highest - lowest > _MIN_CONTRAST * (white - black))
    switches = np.zeros(candidates.shape, dtype=bool)
    if 0 < candidates.mean() < _CANDIDATES_A_SWITCH * _MAX_SHARE:
        levels = (frames[:, candidates] - lowest[candidates]) / (highest - lowest)[candidates]
        low, high = np.mean(levels < _LOW, axis=0), np.mean(levels > _HIGH, axis=0)
        is_ink_flat = (
            np.maximum(np.mean(levels < _FLAT_LOW, axis=0) / low, np.mean(levels > _FLAT_HIGH, axis=0) / high)
            > _MIN_FLAT_SHARE
        )
        switches[candidates] = (low + high > _MIN_IN_STATES) & (np.minimum(low, high) > _MIN_IN_EACH) & is_ink_flat
    letters, _ = ndimage.label(ndimage.maximum_filter(switches, 2 * _MARGIN + 1))
    words = []  # the box of each, and the share of its candidates that switch
    for number, box in enumerate(ndimage.find_objects(letters), 1):
        inked = np.sum(switches[box] & (letters[box] == number))
        if inked >= _MIN_PIXELS:
            words.append((box, inked / candidates[box].sum()))
    # Where cilia saturate the camera, only a few of the pixels that they darken switch so cleanly. The same holds for
    # the fastest digits of a clock, so those count only in a picture that has clear lettering too.
    overlay = np.zeros(switches.shape, dtype=bool)
    if any(share >= _CLEAR_WORD for _, share in words):
        for box, share in words:
            overlay[box] |= share >= _FAINT_WORD
    return overlay & (switches.mean() < _MAX_SHARE)
