"""The drive, calibrated among neighbours.

A beat is traced on a cell, where each cilium feels the flow of the others. The drive that makes a cilium follow the
trace there is the drag Kᵀf that it meets when that beating is imposed, and not the drag on a lone cilium.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metachron.analysis.fluid.courses import Imposed
from metachron.base.arrays import Array
from metachron.base.fourier import basis
from metachron.base.seeds import generator
from metachron.base.values import checked
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import DriveCorrection
from metachron.carpet.model import NO_FORCES, Forceable
from metachron.errors import InputError
from metachron.geometry.kinds import checked_phases
from metachron.geometry.layout import PlacedCilia

_HARMONICS = 16
_AVERAGED, _MAX_DRAWS = 512, 32  # cilia that a calibration at random phases averages over, and its draws


def random_draws(count: int) -> Array:
    """Enough rows of random phases that their mean drive hardly depends on the draw."""
    return generator(0, "drive").uniform(0, 2 * np.pi, (min(math.ceil(_AVERAGED / count), _MAX_DRAWS), count))


@checked
def calibrate_drive(carpet: Carpet, phases: ArrayLike) -> Carpet:
    """The carpet with the drive under which these `phases` (N,) would advance evenly.

    All cilia of one beat get the same drive as a function of their phase, which is the mean of what each of them needs.
    That is exact for a plane wave in a periodic box. `phases` may also have several rows, whose drives are averaged.
    Like that of a lone cilium, the drive is found in still water, without contact, and is scaled by each cilium's
    frequency.
    """
    if not isinstance(carpet.model, Forceable):
        raise InputError(NO_FORCES.format("A calibrated drive"))
    cilia, layout = carpet.coupling.cilia, carpet.layout
    rows: Any = phases
    has_rows = np.iterable(rows) and any(np.ndim(row) for row in rows)
    starts = [checked_phases("calibrate_drive: phases", row, layout) for row in (rows if has_rows else [rows])]
    in_step = PlacedCilia(cilia.placement.bases, cilia.placement.frames, cilia.is_motile)
    cilia = replace(cilia, placement=in_step, flow=None)
    members = (cilia.beat_numbers == np.arange(cilia.beat_numbers.max() + 1)[:, None]) & cilia.is_motile
    weights = members / members.sum(axis=1, keepdims=True).clip(1)  # (beats, N)
    sums, samples = np.zeros((len(members), 2 * _HARMONICS + 1, 1 + carpet.mechanics.mode_count)), 0
    for start in starts:
        for now in Imposed(cilia, start).midpoint_samples():
            extra = now.extra_drag
            if cilia.own_friction is not None:  # whose part of it the drive has already
                beads = cilia.beads(now.state)
                extra = extra - cilia.own_friction.extra_drag(beads, now.state.phases) / beads.self_friction[:, None]
            sums += basis(now.state.phases, _HARMONICS).T @ (weights[:, :, None] * extra)
            samples += 1
    squared_norms = np.where(np.arange(-_HARMONICS, _HARMONICS + 1) == 0, 1, 0.5)  # of the basis functions
    return replace(carpet, drive=DriveCorrection(sums / samples / squared_norms[:, None]))
