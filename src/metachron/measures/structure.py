"""The structure factor S(k) = ⟨|Σ z_j exp(i k·x_j)|²⟩/N² of signals z = exp(iφ), its peak, and what chance gives.

The mean is over the records. S is 1 at the k of a plane wave, keeps its peak while a wave fluctuates, and is about 1/N
for random phases.
"""

from dataclasses import dataclass
from functools import cached_property

import finufft
import numpy as np
from scipy.ndimage import maximum_filter

from metachron.base.arrays import Array
from metachron.base.seeds import generator

MAX_POINTS = 1024  # of the map along each side
_DRAWS = 1000  # of chance, so that it is beaten in one case of so many
_ALIASES = 40


@dataclass(frozen=True, eq=False)
class StructureFactor:
    """`values` (kx, ky) on the grid of `kx_per_um` and `ky_per_um`."""

    kx_per_um: Array
    ky_per_um: Array
    values: Array

    def has_grid_of(self, other: "StructureFactor") -> bool:
        return np.array_equal(self.kx_per_um, other.kx_per_um) and np.array_equal(self.ky_per_um, other.ky_per_um)

    def vectors(self) -> Array:
        """The k of each value, flattened."""
        return np.stack(np.meshgrid(self.kx_per_um, self.ky_per_um, indexing="ij"), axis=-1).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class PeakSearch:
    """The search for a plane wave on `places` (N, 2), over wave vectors within `reach` of `centre`."""

    places: Array
    reach: float
    centre: Array

    @cached_property
    def _offsets(self) -> Array:
        return self.places - self.places.mean(axis=0)

    @cached_property
    def inverse_spread(self) -> Array:
        """The inverse covariance of the places, which is zero across a row."""
        return np.linalg.pinv(np.cov(self.places.T, bias=True), rcond=1e-9)

    @cached_property
    def _grid(self) -> tuple[Array, Array]:
        """The step and the number of points along each axis. A peak is 2π/extent wide, and few places need it finer."""
        fineness = 2 if len(self.places) > 50 else 4
        steps = 2 * np.pi / (fineness * np.maximum(np.ptp(self.places, axis=0), 2 * np.pi / self.reach))
        halves = np.minimum(np.ceil(self.reach / steps), MAX_POINTS // 2).astype(int)
        return steps, 2 * halves + 1

    @property
    def is_whole(self) -> bool:
        """Whether the grid covers the whole reach."""
        return bool(self._grid[1].max() <= MAX_POINTS)

    def map(self, signals: Array) -> StructureFactor:
        steps, counts = self._grid
        plan = self._plan
        values = np.zeros(counts)
        for record in signals * np.exp(1j * (self._offsets @ self.centre)):
            values += np.abs(plan.execute(record.astype(np.complex64))) ** 2
        kx, ky = (self.centre[axis] + steps[axis] * (np.arange(counts[axis]) - counts[axis] // 2) for axis in (0, 1))
        return StructureFactor(kx, ky, values / (len(signals) * len(self.places) ** 2))

    @cached_property
    def _plan(self) -> finufft.Plan:
        steps, counts = self._grid
        plan = finufft.Plan(1, tuple(counts), eps=1e-3, isign=1, dtype="complex64", nthreads=1, upsampfac=1.25)
        plan.setpts(*np.ascontiguousarray((self._offsets * steps).T, dtype=np.float32))
        return plan

    def value(self, signals: Array, k: Array) -> float:
        return float(np.mean(np.abs(signals @ np.exp(1j * (self._offsets @ k))) ** 2)) / len(self.places) ** 2

    def refine_peak(self, signals: Array, k: Array) -> Array:
        """The top of the peak near k, by Newton's method with the curvature that a plane wave's peak has."""
        for _ in range(12):
            turned = np.exp(1j * (self._offsets @ k))
            sums, slopes = signals @ turned, signals @ (1j * turned[:, None] * self._offsets)
            move = self.inverse_spread @ (sums.conj() @ slopes).real / max(np.sum(np.abs(sums) ** 2), 1e-300)
            k = k + move
            if np.abs(self._offsets @ move).max() < 1e-6:
                break
        return k

    def aliases(self, signals: Array, found: StructureFactor) -> Array:
        """The k of the highest peaks, the nearest to the centre first. On regular places several are equally high."""
        is_top = (found.values == maximum_filter(found.values, 3)) & (found.values >= 0.5 * found.values.max())
        tops, heights = found.vectors()[is_top.ravel()], found.values[is_top]
        highest = np.array([self.refine_peak(signals, k) for k in tops[np.argsort(-heights)[:3]]])
        best = max(highest, key=lambda k: self.value(signals, k))
        nearest = tops[np.argsort(np.linalg.norm(tops - self.centre, axis=1))[:_ALIASES]]
        flat = np.ones((1, len(self.places)))  # an alias differs by a k that the places cannot tell from zero
        tops = np.array([best, *(self.refine_peak(signals, k) for k in nearest if self.value(flat, k - best) > 0.3)])
        heights = np.array([self.value(signals, k) for k in tops])
        aliases = tops[heights >= 0.97 * heights.max()]
        return aliases[np.argsort(np.linalg.norm(aliases - self.centre, axis=1))]

    def is_significant(self, signals: Array, height: float, groups: Array | None = None) -> bool:
        """A randomisation test: whether a peak is higher than any in 1,000 surrogates of the signals.

        A surrogate gives each place, or each of the `groups` of places, one random phase offset for the whole run.
        Repeated records of a steady state therefore add no significance.
        """
        groups = np.arange(len(self.places)) if groups is None else groups
        sizes = np.bincount(groups)
        independent = sizes.sum() ** 2 / np.sum(sizes**2)
        # By chance S exceeds s at one k with a probability of at most exp(−s · independent).
        if height * independent > np.log(np.prod(self._grid[1]) * _DRAWS):
            return True
        if height * independent < 2 and height < 0.9:
            return False
        random = generator(0, "chance")
        for _ in range(_DRAWS):
            shifted = signals * np.exp(2j * np.pi * random.random(len(sizes)))[groups]
            found = self.map(shifted)
            if found.values.max() > 0.6 * height:  # the grid may miss the very top
                top = self.refine_peak(shifted, found.vectors()[found.values.argmax()])
                if self.value(shifted, top) >= height - 1e-9:
                    return False
        return True


def is_in_phase_significant(height: float, count: int) -> bool:
    """The same test at k = 0 alone, for `count` independent phases."""
    if height * count > np.log(_DRAWS):
        return True
    draws = np.exp(2j * np.pi * generator(0, "chance").random((_DRAWS, min(count, 200))))
    return bool(height * count > np.max(np.abs(draws.sum(axis=1)) ** 2) / draws.shape[1])


def centre_of_broad_peak(found: StructureFactor, k: Array, count: int) -> tuple[Array, float, float]:
    """The centre of a peak that defects have broken into speckles, its rms width, and the centre's error.

    It is found by mean shift: the mean of k under S, less the level of chance, in a Gaussian window that follows the
    centre.
    """
    vectors, excess = found.vectors(), found.values.ravel() - 1 / count
    step = max(found.kx_per_um[1] - found.kx_per_um[0], found.ky_per_um[1] - found.ky_per_um[0])
    window = max(np.linalg.norm(k) / 3, 2 * step)
    near = np.linalg.norm(vectors - k, axis=1) < 5 * window
    vectors, excess = vectors[near], excess[near].clip(0)
    for _ in range(20):
        weights = excess * np.exp(-np.sum((vectors - k) ** 2, axis=1) / (2 * window**2))
        weights /= weights.sum()
        k = weights @ vectors
    width = np.sqrt(weights @ np.sum((vectors - k) ** 2, axis=1) / 2)
    # About four points of the grid make one speckle.
    return k, float(width), float(2 * width * np.sqrt(np.sum(weights**2)))


def correlation_length(is_wave: bool, width: float) -> float:
    """In µm, from the `width` of a broad peak. It is infinite for a sharp one, whose width is given as 0."""
    if not is_wave:
        return np.nan
    return 1 / width if width else np.inf
