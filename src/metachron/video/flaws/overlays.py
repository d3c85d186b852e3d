"""Clocks and counters that were drawn into the picture."""

import numpy as np
from scipy import ndimage

from metachron.base.arrays import Array

_FEWEST_PIXELS = 12
_MOST_SHARE = 0.15  # of the picture. More is no lettering, but a picture that was thresholded.
_MARGIN = 5  # pixels, into which compression smears an edge


def find_overlay(frames: Array) -> Array:
    """Where some frames (count, rows, columns) switch between the ink of a letter and the picture behind it.

    Ink is the brightest or the darkest value of all, and a pixel is either inked or not. A cilium passes gradually.
    """
    lowest, highest = frames.min(axis=0).astype(np.float32), frames.max(axis=0).astype(np.float32)
    black, white = lowest.min(), highest.max()
    is_extreme = (highest > white - 0.04 * (white - black)) | (lowest < black + 0.04 * (white - black))
    candidates = is_extreme & (highest - lowest > 0.3 * (white - black))
    switches = np.zeros(candidates.shape, dtype=bool)
    if 0 < candidates.mean() < 4 * _MOST_SHARE:
        levels = (frames[:, candidates] - lowest[candidates]) / (highest - lowest)[candidates]
        low, high = np.mean(levels < 0.2, axis=0), np.mean(levels > 0.8, axis=0)
        is_ink_flat = np.maximum(np.mean(levels < 0.03, axis=0) / low, np.mean(levels > 0.97, axis=0) / high) > 0.7
        switches[candidates] = (low + high > 0.9) & (np.minimum(low, high) > 0.12) & is_ink_flat
    letters, _ = ndimage.label(ndimage.maximum_filter(switches, 2 * _MARGIN + 1))
    words = []  # the box of each, and the share of its candidates that switch
    for number, box in enumerate(ndimage.find_objects(letters), 1):
        inked = np.sum(switches[box] & (letters[box] == number))
        if inked >= _FEWEST_PIXELS:
            words.append((box, inked / candidates[box].sum()))
    # Where cilia saturate the camera, only a few of the pixels that they darken switch so cleanly. The same holds for
    # the fastest digits of a clock, so those count only in a picture that has clear lettering too.
    overlay = np.zeros(switches.shape, dtype=bool)
    if any(share >= 0.25 for _, share in words):
        for box, share in words:
            overlay[box] |= share >= 0.05
    return overlay & (switches.mean() < _MOST_SHARE)
