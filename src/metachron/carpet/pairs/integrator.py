"""The time integrator of pair couplings: the fourth-order Adams–Bashforth method, with the mean phase φ̄ as the clock.

Whole cycles therefore end on the Poincaré section. Each cilium's lead φ − φ̄ is kept in float64. The coupling is
evaluated in float32, and Γ·φ' = Q is solved by Jacobi iteration. Vector lanes never mix, so a trajectory does not
depend on its batch.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.seeds import generator
from metachron.base.simd import LANES, aligned_zeros
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.pairs.kernel import DEPTH, stepper
from metachron.carpet.pairs.layout import batch_layout, tiled_layout
from metachron.carpet.pairs.terms import PairTerms
from metachron.carpet.state import Slots, State
from metachron.errors import InputError

TURN = 2 * np.pi
TILED_FROM = 2048  # cilia; beyond this a batch of 16 carpets outgrows the processor's cache
_PART = 512  # sites in one unit of threaded work; fixed, so that sums do not depend on the number of threads
RESIDUAL = 1e-4
STEP_ERROR = 3e-4  # rad, rms, in a cycle from random phases: that of the Paramecium beat with 32 steps


def _rows(*shape: int, dtype: Any = np.float32) -> Array:
    return aligned_zeros(*shape, LANES, dtype=dtype)


def sweep_count(coupling: PairTerms) -> int:
    """Jacobi sweeps after which the residual of Γ·φ' = Q, relative to Q, is below RESIDUAL at any phases.

    The guess φ' = ω0 leaves a residual of at most ρ, and each sweep multiplies it by at most ρ.
    """
    bound = coupling.contraction
    if not coupling.implicit or bound < RESIDUAL:
        return 1
    return math.ceil(math.log(RESIDUAL) / math.log(bound)) - 1


def _step_error(coupling: PairTerms, steps: int, fine: int) -> float:
    """The rms error in rad of one cycle from random phases, on a small box."""
    small = replace(coupling, lattice=replace(coupling.lattice, size=6, boundary="periodic"))
    starts, ends = generator(0, "starts").uniform(0, TURN, (LANES, small.lattice.count)), []
    for count in (steps, fine):
        integrator = PairIntegrator(small, steps=count)
        integrator.load(np.arange(LANES), State.unbent(starts))
        integrator.advance(1)
        ends.append(integrator.states.phases)
    return rms(ends[0] - ends[1])


def step_count(coupling: PairTerms) -> int:
    """Steps a cycle: eight for each period of the highest harmonic, and more if a stiff coupling needs them.

    A planar beat is stiff only while it all but stops. It passes there too quickly for errors to grow, so it gets the
    steps that make it as accurate as other beats, which are far fewer than its stiffest moment would need.
    """

    def whole(steps: float) -> int:
        return DEPTH * math.ceil(max(32, 8 * coupling.order, steps) / DEPTH)

    # The method is stable for |λ|·h < 0.3.
    fewest = whole(TURN * coupling.stiffness.mean() / 0.25)
    most = whole(TURN * coupling.stiffness.max() / 0.25)
    if most < 2 * fewest:
        return most
    trial = whole(most / 2)
    too_large = _step_error(coupling, trial, 2 * most) / STEP_ERROR
    accurate = whole(trial * too_large ** (1 / 4))
    return min(most, max(fewest, accurate))


class _Tables(NamedTuple):
    """What the kernel knows of the model. As in the next two, the fields are in the order of its arguments."""

    own: Array
    pairs: Array
    neighbours: Array
    ghosts: Array
    present: Array


class _History(NamedTuple):
    """Each cilium's `lead` in turns; its last steps' `excess` over the speed 1, and their `means`; and the `time`."""

    lead: Array
    excess: Array
    means: Array
    time: Array

    @classmethod
    def empty(cls, sites: int) -> "_History":
        return cls(_rows(sites, dtype=np.float64), _rows(DEPTH, sites), _rows(DEPTH), _rows(1, dtype=np.float64))


class _Workspace(NamedTuple):
    """For the kernel to work in."""

    waves: Array
    features: Array
    mobility: Array
    pairs: Array
    rates: Array
    weights: Array
    sums: Array


class PairIntegrator:
    """Carries `capacity` trajectories, cycle by cycle: 16 of a small carpet, or one of a large or `tiled` one."""

    def __init__(self, coupling: PairTerms, tiled: bool = False, steps: int | None = None) -> None:
        self._cilia = coupling.lattice.count
        self._tiled = tiled or self._cilia >= TILED_FROM
        self.capacity = 1 if self._tiled else LANES
        self.steps, self._sweeps = steps or step_count(coupling), sweep_count(coupling)
        if self.steps % DEPTH:
            raise ValueError(f"steps must be a multiple of {DEPTH}")
        layout = (tiled_layout if self._tiled else batch_layout)(coupling)
        self._real, self._order = layout.cilia >= 0, layout.cilia
        sites, links, order = len(layout.cilia), len(coupling.offsets), coupling.order
        rows = sites + 1 + len(layout.ghosts)
        count = links // 2 if coupling.implicit else links  # of tables: Γji is the transpose of Γij
        parts = math.ceil(sites / _PART) if self._tiled else 1

        present = _rows(rows)
        present[:sites] = self._real
        present[sites + 1 :] = present.ravel()[layout.ghosts]
        terms = [order]  # in the kernel's order: the constant, then the cosine and the sine of each harmonic
        for harmonic in range(1, order + 1):
            terms += [order - harmonic, order + harmonic]
        if coupling.compressed is None:
            features, tables = np.empty((0, len(terms))), coupling.tables[:, terms][:, :, terms]
        else:
            features, tables = coupling.compressed
        self._kernel = stepper(order, len(features), count, links, parts > 1)
        self._model = _Tables(
            np.vstack([coupling.own, features])[:, terms].astype(np.float32).ravel(),
            tables[:count].astype(np.float32).ravel(),
            layout.neighbours.astype(np.uint32).ravel(),
            np.ascontiguousarray(layout.ghosts, dtype=np.uint32),
            present,
        )
        self._workspace = _Workspace(
            waves=_rows(rows * 2 * order),
            features=_rows(rows * len(features)),
            mobility=_rows(sites),
            pairs=_rows(rows * count),
            rates=_rows(2, rows),
            weights=_rows(DEPTH + 2),
            sums=_rows(parts),
        )
        self._history, self._trial = _History.empty(sites), _History.empty(sites)
        self._detuning, self._no_noise = _rows(sites), _rows(0, sites)
        self._noise: dict[int, tuple[float, np.random.Generator]] = {}

    def _lanes(self, slots: Any) -> Any:
        return slice(None) if self._tiled else slots

    def _packed(self, values: Array) -> Array:
        """(trajectories, N) to (sites, lanes)."""
        if self._tiled:
            return np.where(self._real, values[0][self._order], 0)
        return values.T

    def _unpacked(self, rows: Array) -> Array:
        if not self._tiled:
            return np.ascontiguousarray(rows.T)
        values = np.empty((1, self._cilia), dtype=rows.dtype)
        values[0, self._order[self._real]] = rows[self._real]
        return values

    def _run(self, history: _History, steps: int, stride: float, clock: float, kicks: Array) -> None:
        self._kernel(
            steps, stride, clock, 0, self._sweeps, self._cilia, self._tiled,
            *self._model, *history, self._detuning, kicks, *self._workspace,
        )  # fmt: skip

    def _evaluate(self, lead: Array, clock: float) -> tuple[Array, Array, Array]:
        """The excess rates, their mean, and d(lead)/dφ̄: a step of length zero."""
        self._trial.lead[:] = lead
        self._run(self._trial, 1, 0.0, clock, self._no_noise)
        excess, mean = self._trial.excess[1], self._trial.means[1]
        return excess, mean, (excess - mean).astype(float) / (1 + mean)

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        lanes, phases = self._lanes(slots), states.phases
        lead, excess, means, time = self._history
        lead[:, lanes], time[:, lanes] = self._packed(phases) / TURN, states.time
        self._detuning[:, lanes] = self._packed(drive.isolated_speeds(*phases.shape) - 1.0)
        # The multistep method needs a past: make one by Runge–Kutta steps backwards.
        past, h = lead, -1 / self.steps
        for age in range(DEPTH):
            now, mean, k1 = self._evaluate(past, age * h)
            excess[-age][:, lanes], means[-age, lanes] = now[:, lanes], mean[lanes]
            if age < DEPTH - 1:
                k2 = self._evaluate(past + h / 2 * k1, (age + 0.5) * h)[2]
                k3 = self._evaluate(past + h / 2 * k2, (age + 0.5) * h)[2]
                k4 = self._evaluate(past + h * k3, (age + 1) * h)[2]
                past = past + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._noise[slot] = (math.sqrt(2 * diffusion / TURN), random)

    def advance(self, cycles: int) -> None:
        if self._noise:
            kicks = _rows(self.steps, len(self._detuning))
            for _ in range(cycles):
                for slot, (size, random) in self._noise.items():
                    target = kicks[..., self._lanes(slot)]
                    target[:] = size * random.standard_normal(target.shape, dtype=np.float32)
                self._run(self._history, self.steps, 1 / self.steps, 0.0, kicks)
        else:
            self._run(self._history, cycles * self.steps, 1 / self.steps, 0.0, self._no_noise)
        if not np.all(np.abs(self._history.means) < 0.9):
            raise InputError(
                "The carpet's mean phase speed left the range 0.1 to 1.9 ω0 that the integrator can follow. "
                "Give any frequencies as multiples of the beat's own and not in Hz. If they are, weaken the coupling "
                "or the frequency spread."
            )

    @property
    def states(self) -> State:
        return State.unbent(self._unpacked(self._history.lead) * TURN, self.times)

    @property
    def rates(self) -> Array:
        """Phase speeds in ω0, (capacity, N)."""
        return 1 + self._unpacked(self._history.excess[0]).astype(float)

    @property
    def times(self) -> Array:
        return self._history.time[0, : self.capacity].copy()
