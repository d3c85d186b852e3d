"""The time integrator of the averaged model: the third-order Adams–Bashforth method of `pairs.multistep`.

Phase differences change little in a cycle, so one step in each is usually enough.
"""

import math
import warnings

import numpy as np
from scipy import fft

from metachron.base.arrays import Array, integer_grid
from metachron.base.fourier import phase_grid
from metachron.base.simd import LANES
from metachron.carpet.averaged import kernel
from metachron.carpet.averaged.interaction import AveragedTerms, Interaction
from metachron.carpet.averaged.lane_fft import passes_for
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.manybody.torus import Torus
from metachron.carpet.pairs.layout import TILED_FROM, LaneLayout, lane_layout
from metachron.carpet.pairs.multistep import TURN, History, Multistep, in_kernel_order, rows_of_lanes
from metachron.carpet.state import Slots, State
from metachron.errors import InputError
from metachron.geometry.sites import LatticeSites

MAX_DECAY = 0.5  # |λ|·h, where the method is stable up to 0.55
MAX_SLIP_RAD = 0.25  # between any two cilia in a step
MAX_FREQUENCY_RATIO = 1.25  # of two cilia. From 5:4 on, they can lock at ratios that the mean over the beat drops.
MAX_DIFFUSION = 0.005  # in ω0: a quality factor of 100, at which a phase diffuses by 0.25 rad in one cycle
_PROBED_SIDES = {1: 64, 2: 16, 3: 8}


def _symbols(whole: Interaction, torus: Torus) -> Array:
    """Σ_d (a_n − i b_n) exp(i q·d), for each harmonic n and at each wave vector q of the torus."""
    cos, sin = (
        whole.coefficients[:, whole.order :: -1],
        np.pad(whole.coefficients[:, whole.order + 1 :], ((0, 0), (1, 0))),
    )
    terms = np.zeros((torus.count, whole.order + 1), dtype=complex)
    np.add.at(terms, torus.sites(whole.offsets), cos - 1j * sin)
    symbols = fft.ifft2(terms.T.reshape(-1, *torus.shape), norm="forward")
    return np.ascontiguousarray(symbols.reshape(len(symbols), -1), dtype=np.complex64)


class _OverNeighbours(Multistep):
    """With a cut-off. The `frequencies` of each trajectory have the mean 1."""

    def __init__(self, sites: LatticeSites, whole: Interaction, one_trajectory: bool, steps: int) -> None:
        layout = lane_layout(sites, whole.offsets, one_trajectory)
        super().__init__(layout, steps, kernel.DEPTH)
        self.frequencies = rows_of_lanes(layout.sites)
        self._kernel = kernel.stepper(whole.order, len(whole.offsets), layout.parts > 1)
        self._model = (
            whole.coefficients[:, in_kernel_order(whole.order)].astype(np.float32).ravel(),
            layout.neighbours.astype(np.uint32).ravel(),
            np.ascontiguousarray(layout.ghosts, dtype=np.uint32),
        )
        fields = rows_of_lanes(layout.rows * (2 * whole.order + 1))
        self._workspace = fields, rows_of_lanes(kernel.DEPTH + 2), rows_of_lanes(layout.parts)

    def _run(self, history: History, steps: int, stride: float, clock: float, newest: int, kicks: Array) -> None:
        self._kernel(
            steps, stride, clock, newest, self.layout.count, self.layout.tiled,
            *self._model, *history, self.frequencies, kicks, *self._workspace,
        )  # fmt: skip


class _OverTorus(Multistep):
    """Without a cut-off. The sites are the points of the torus: one in each row, or 16 if there is one trajectory."""

    def __init__(self, sites: LatticeSites, whole: Interaction, torus: Torus, one_trajectory: bool, steps: int) -> None:
        tiled = one_trajectory or torus.count >= TILED_FROM
        cilia = np.full(LANES * math.ceil(torus.count / LANES) if tiled else torus.count, -1)
        cilia[torus.sites(sites.coordinates)] = np.arange(sites.count)
        cilia = cilia.reshape(-1, LANES) if tiled else np.repeat(cilia[:, None], LANES, axis=1)
        super().__init__(LaneLayout.without_links(cilia, tiled), steps, kernel.DEPTH)
        self._order, self._torus, width = whole.order, torus, 2 * whole.order + 1
        self.frequencies = rows_of_lanes(len(cilia))
        self._fields, self._sums = rows_of_lanes(2, len(cilia), width)
        self._weights, self._totals = rows_of_lanes(kernel.DEPTH + 2), rows_of_lanes(self.layout.parts)
        self._symbols = _symbols(whole, torus)
        if not tiled:
            in_parts = (self._symbols[1:] / torus.count).view(np.float32).reshape(whole.order, -1, 2)
            self._batch = (*passes_for(torus.shape), in_parts, self._fields, rows_of_lanes(2, 2 * torus.count))

    def _convolved(self, field: Array, harmonic: int) -> Array:
        """Of a field (sites, lanes), by the library's transform."""
        grid, shape = field.reshape(-1, self.capacity)[: self._torus.count], (*self._torus.shape, -1)
        spectrum = fft.fft2(grid.reshape(shape), axes=(0, 1)) * self._symbols[harmonic].reshape(shape)
        grid[:] = fft.ifft2(spectrum, axes=(0, 1), overwrite_x=True).reshape(grid.shape)
        return field

    def start(self, slots: Slots, states: State) -> None:
        self._sums[:, 0] = self._convolved(self.frequencies.astype(np.complex64), 0).real  # C_0 never changes
        super().start(slots, states)

    def _sum_harmonics(self) -> None:
        if not self.layout.tiled:
            kernel.convolve_batch(*self._batch, self._sums)
            return
        for n in range(1, self._order + 1):
            sums = self._convolved(self._fields[:, 2 * n - 1] + 1j * self._fields[:, 2 * n], n)
            self._sums[:, 2 * n - 1], self._sums[:, 2 * n] = sums.real, sums.imag

    def _run(self, history: History, steps: int, stride: float, clock: float, newest: int, kicks: Array) -> None:
        """The equation holds only differences of phases, so the clock plays no part."""
        order, fields, layout = self._order, self._fields, self.layout
        for step in range(steps):
            kernel.step_to_fields(step, stride, newest, order, *history, self.frequencies, kicks, fields, self._weights)
            self._sum_harmonics()
            slot = (newest + step + 1) % kernel.DEPTH
            excess, mean = history.excess[slot], history.means[slot]
            kernel.excess_from_sums(order, layout.count, layout.tiled, fields, self._sums, excess, self._totals, mean)


def stiffness(terms: AveragedTerms) -> float:
    """The largest |λ| in a cycle, over a grid of plane waves and of their disturbances."""
    dimension = terms.near.offsets.shape[1]
    lags = integer_grid(*[phase_grid(_PROBED_SIDES[dimension])] * dimension) @ terms.near.offsets.T
    return float(TURN * np.abs(terms.near.at(-lags, derivative=True) @ (np.exp(1j * lags) - 1).T).max())


class AveragedIntegrator:
    """A `model.Integrator`. An isolated cilium has the `period`, in T0.

    Each trajectory runs in the time of its own mean frequency. Cilia that slip past each other quickly need more
    steps, so trajectories are put into batches by their steps, and none depends on the others that are carried.
    """

    def __init__(
        self, sites: LatticeSites, terms: AveragedTerms, period: float, one_trajectory: bool, steps: int | None
    ) -> None:
        self._sites, self._terms, self._period, self._one_trajectory = sites, terms, period, one_trajectory
        self.steps = max(steps or 1, math.ceil(stiffness(terms) / MAX_DECAY))
        self._batches: dict[int, _OverNeighbours | _OverTorus] = {}
        self.capacity = self._batch(self.steps).capacity
        self._steps_of, self._paces = np.full(self.capacity, self.steps), np.ones(self.capacity)

    def _batch(self, steps: int) -> _OverNeighbours | _OverTorus:
        if steps not in self._batches:
            whole, torus = self._terms.whole, self._terms.torus
            self._batches[steps] = (
                _OverNeighbours(self._sites, whole, self._one_trajectory, steps)
                if torus is None
                else _OverTorus(self._sites, whole, torus, self._one_trajectory, steps)
            )
        return self._batches[steps]

    def _steps_for(self, frequencies: Array) -> Array:
        lowest, highest = frequencies.min(axis=1), frequencies.max(axis=1)
        if np.any(highest > MAX_FREQUENCY_RATIO * lowest) or lowest.min() <= 0:
            worst = np.argmax(highest - lowest)
            raise InputError(
                f"The cilia's frequencies range from {lowest[worst]:.3g} to {highest[worst]:.3g} times the beat's own. "
                f"Averaging over the beat needs them within a factor of {MAX_FREQUENCY_RATIO:g}. Narrow their range, "
                "or set coupling.model to an exact one."
            )
        slip_rad = TURN * (highest - lowest) / frequencies.mean(axis=1)
        doublings = np.ceil(np.log2(np.maximum(slip_rad / (MAX_SLIP_RAD * self.steps), 1)))
        return self.steps * 2 ** doublings.astype(int)

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        slots, frequencies = (
            np.asarray(slots),
            drive.scaled(self._sites.frequencies).isolated_speeds(*states.phases.shape),
        )
        self._steps_of[slots], means = self._steps_for(frequencies), frequencies.mean(axis=1)
        self._paces[slots] = means / self._period
        own_states = State.unbent(states.phases, states.time * self._paces[slots])
        for steps in np.unique(self._steps_of[slots]):
            batch, chosen = self._batch(int(steps)), self._steps_of[slots] == steps
            relative = frequencies[chosen] / means[chosen, None]
            batch.frequencies[:, batch.layout.lanes(slots[chosen])] = batch.layout.packed(relative)
            batch.start(slots[chosen], own_states[chosen])

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        if diffusion / self._paces[slot] > MAX_DIFFUSION * (1 + 1e-9):
            warnings.warn(
                f"At a quality factor below {0.5 / MAX_DIFFUSION:g}, noise changes the phases so much within one cycle "
                "that the mean over the beat is doubtful. Check those levels in the exact model.",
                stacklevel=2,
            )
        self._batch(self._steps_of[slot]).add_noise(slot, diffusion / self._paces[slot], random)

    def _in_use(self) -> list[tuple[Array, Multistep]]:
        return [(slots, batch) for steps, batch in self._batches.items() if (slots := self._steps_of == steps).any()]

    def advance(self, cycles: int) -> None:
        for _, batch in self._in_use():
            batch.advance(cycles)

    @property
    def states(self) -> State:
        phases = np.empty((self.capacity, self._sites.count))
        for slots, batch in self._in_use():
            phases[slots] = batch.states.phases[slots]
        return State.unbent(phases, self.times)

    @property
    def times(self) -> Array:
        times = np.empty(self.capacity)
        for slots, batch in self._in_use():
            times[slots] = batch.times[slots]
        return times / self._paces
