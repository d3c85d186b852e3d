"""The time integrator of pair couplings: the fourth-order Adams–Bashforth method of `multistep`.

In each step, Γ·φ' = Q is solved by Jacobi iteration.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.seeds import generator
from metachron.base.simd import LANES
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.pairs.kernel import DEPTH, stepper
from metachron.carpet.pairs.layout import lane_layout
from metachron.carpet.pairs.multistep import TURN, History, Multistep, in_kernel_order, rows_of_lanes
from metachron.carpet.pairs.terms import PairTerms
from metachron.carpet.state import Slots, State
from metachron.geometry.sites import LatticeSites

RESIDUAL = 1e-4
STEP_ERROR = 3e-4  # rad, rms, in a cycle from random phases: that of the Paramecium beat with 32 steps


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
    small = replace(coupling, sites=LatticeSites.whole(replace(coupling.lattice, size=6, boundary="periodic")))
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
    """What the kernel knows of the model. As in the next one, the fields are in the order of its arguments."""

    own: Array
    pairs: Array
    neighbours: Array
    ghosts: Array
    present: Array


class _Workspace(NamedTuple):
    """For the kernel to work in."""

    waves: Array
    features: Array
    mobility: Array
    pairs: Array
    rates: Array
    weights: Array
    sums: Array


class PairIntegrator(Multistep):
    """Carries `capacity` trajectories, cycle by cycle: 16 of a small carpet, or one of a large or `tiled` one."""

    def __init__(self, coupling: PairTerms, tiled: bool = False, steps: int | None = None) -> None:
        layout = lane_layout(coupling.sites, coupling.offsets, tiled)
        super().__init__(layout, steps or step_count(coupling), DEPTH)
        self._sweeps, self._frequencies = sweep_count(coupling), coupling.sites.frequencies
        sites, rows, parts = layout.sites, layout.rows, layout.parts
        links, order = len(coupling.offsets), coupling.order
        count = links // 2 if coupling.implicit else links  # of tables: Γji is the transpose of Γij

        present = rows_of_lanes(rows)
        present[:sites] = layout.cilia >= 0
        present[sites + 1 :] = present.ravel()[layout.ghosts]
        terms = in_kernel_order(order)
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
            waves=rows_of_lanes(rows * 2 * order),
            features=rows_of_lanes(rows * len(features)),
            mobility=rows_of_lanes(sites),
            pairs=rows_of_lanes(rows * count),
            rates=rows_of_lanes(2, rows),
            weights=rows_of_lanes(DEPTH + 2),
            sums=rows_of_lanes(parts),
        )
        self._detuning = rows_of_lanes(sites)

    def _run(self, history: History, steps: int, stride: float, clock: float, newest: int, kicks: Array) -> None:
        self._kernel(
            steps, stride, clock, newest, self._sweeps, self.layout.count, self.layout.tiled,
            *self._model, *history, self._detuning, kicks, *self._workspace,
        )  # fmt: skip

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        speeds = drive.scaled(self._frequencies).isolated_speeds(*states.phases.shape)
        self._detuning[:, self.layout.lanes(slots)] = self.layout.packed(speeds - 1.0)
        self.start(slots, states)
