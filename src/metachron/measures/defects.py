"""Topological defects: loops of neighbouring cilia around which the phase winds."""

import numpy as np

from metachron.base.arrays import Array, wrap


def defects_per_cilium(phases: Array, loops: Array, wave_lags: Array) -> Array:
    """For phases (..., N): the number of loops around which φ + k·x winds by ±2π, divided by N.

    `loops` (count, corners) numbers the cilia of each loop in turn, and `wave_lags` is k·x at those corners. Taking the
    wave k out first keeps the steps between neighbours small, even in a short wave.
    """
    residual = phases[..., loops] + wave_lags
    winding = wrap(np.roll(residual, -1, axis=-1) - residual).sum(axis=-1)
    return np.sum(np.abs(winding) > np.pi, axis=-1) / phases.shape[-1]
