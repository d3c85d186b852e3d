"""How a pattern of phases drifts in time. A phase that is common to all places plays no part."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.measures.local import mean_lags
from metachron.measures.mesh import Mesh

LOCKED_STEP = 2e-4  # rad a cycle: the paper's test
_LOCKED_TOTAL = 0.05  # rad over all records, since slow change is not locking


@dataclass(frozen=True)
class PhaseDrift:
    """The rms change of the phases in rad: the `net` one from the first record to the last, and the `path`, which
    adds up all steps between records. `duration` is in cycles."""

    net: float
    path: float
    duration: float

    @classmethod
    def of(cls, cycles: Array, signals: Array) -> "PhaseDrift":
        net, path = np.zeros(signals.shape[1]), 0.0
        for before, after in pairwise(signals):
            turns = after * before.conj()
            step = np.angle(turns * turns.sum().conj())
            step -= step.mean()
            net += step
            path += rms(step)
        return cls(rms(net), path, float(cycles[-1] - cycles[0]))

    @property
    def drift(self) -> float:
        """In rad a cycle."""
        return self.net / self.duration if self.duration else np.nan

    @property
    def is_locked(self) -> bool:
        return self.path <= LOCKED_STEP * self.duration and self.net < _LOCKED_TOTAL

    @property
    def goes_one_way(self) -> bool:
        return self.net > 0.5 * self.path

    def state(self, is_wave: bool, defects: float) -> str:
        if not is_wave:
            return "disordered"
        if self.duration and not (self.is_locked or self.goes_one_way):
            return "fluctuating"
        if self.duration and not self.is_locked:
            return "drifting"
        if defects:
            return "defects"
        return "locked" if self.duration else "one record"


def has_growing_lags(mesh: Mesh, signals: Array) -> bool:
    """Whether the lags between neighbours move on steadily, by a tenth of their size or more.

    That is what unequal frequencies do to cilia that are not coupled: any wave that they show is a passing one.
    """
    third = len(signals) // 3
    if not third:
        return False
    first, middle, last = (mean_lags(signals[n * third : (n + 1) * third], mesh.bonds) for n in range(3))
    early, late = np.angle(middle * first.conj()), np.angle(last * middle.conj())
    change = 1.5 * np.quantile(np.abs(early + late), 0.75)
    across_all = change * np.ptp(mesh.places, axis=0).max() / np.median(mesh.lengths(mesh.bonds))
    is_large = change > 0.1 * np.quantile(np.abs(np.angle(middle)), 0.75) and across_all > 0.5
    return bool(is_large and early @ late > 0.6 * max(early @ early, late @ late))
