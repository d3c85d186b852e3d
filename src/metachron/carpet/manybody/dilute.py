"""Cilia on a lattice that never touch, by the method of reflections (Happel & Brenner 1965).

Each cilium responds to the flow of the others as its boundary-element solve says. That flow is a convolution over the
lattice, and is iterated until it no longer changes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from metachron.base.arrays import Array, rms
from metachron.base.fourier import phase_grid
from metachron.base.seeds import generator
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.manybody import local
from metachron.carpet.manybody.convolution import Convolution
from metachron.carpet.manybody.lattice_sum import LatticeSum
from metachron.carpet.manybody.reduced import Reduced
from metachron.carpet.manybody.stepper import TURN, Stepper
from metachron.carpet.manybody.torus import Torus
from metachron.carpet.manybody.waves import Waves
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.sites import LatticeSites

_MAX_REFLECTIONS = 300
_UNRESOLVED = "The cilia come too close for the reflections between them to converge. Raise lattice.spacing_um."


@dataclass(frozen=True, eq=False)
class Dilute:
    """A `model.Coupling`. `error` is that of the basis, measured on a cilium and its neighbours."""

    lattice: Lattice
    reduced: Reduced
    sums: LatticeSum
    tolerance: float
    error: float
    fluid_share: float
    as_bead_chains: Callable[[], Cilia]

    @cached_property
    def cilia(self) -> Cilia:
        """The reduced basis holds no shapes, so those and the flow come from chains of beads at the same phases."""
        return self.as_bead_chains()

    @cached_property
    def cilium(self) -> Reduced:
        """With its inner friction, of which the fluid's is the `fluid_share`."""
        return replace(self.reduced, own=self.reduced.own / self.fluid_share)

    @cached_property
    def grid(self) -> tuple[Torus, Array]:
        """The grid that holds the cilia, and Ĝ at its wave vectors."""
        return self.sums.periodic(self.lattice) if self.lattice.periodic else self.sums.open(self.lattice)

    @cached_property
    def sites(self) -> LatticeSites:
        return LatticeSites.whole(self.lattice)

    @cached_property
    def places(self) -> Array:
        """Of the cilia on the grid."""
        return self.grid[0].sites(self.lattice.coordinates)

    def _flows(self, forces: Array) -> Array:
        torus, symbols = self.grid
        field = np.zeros((torus.count, self.cilium.rank))
        field[self.places] = forces
        spectrum = fft.fft2(field.reshape(*torus.shape, -1), axes=(0, 1)).reshape(field.shape)
        spectrum = np.einsum("qab,qb->qa", symbols, spectrum).reshape(*torus.shape, -1)
        return fft.ifft2(spectrum, axes=(0, 1)).real.reshape(field.shape)[self.places]

    def solve(self, phases: Array, drive: Drive = UNIFORM, free: bool = True) -> tuple[Array, Array]:
        """The speeds and the flows, in float64 and with all reflections. Unless `free`, the speeds are prescribed."""
        own, unit_force, resistance = self.cilium.at(phases)
        flows = np.zeros_like(unit_force)
        for _ in range(_MAX_REFLECTIONS):
            speeds = drive.isolated_speeds(len(phases))
            if free:
                speeds += np.sum(unit_force * flows, axis=1) / own
            forces = unit_force * speeds[:, None] - np.einsum("nab,nb->na", resistance, flows)
            before, flows = flows, self._flows(forces)
            if rms(flows - before) <= 1e-11 * rms(flows):
                return speeds, flows
        raise InputError(_UNRESOLVED)

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        return self.solve(phases, drive)[0]

    @cached_property
    def contraction(self) -> float:
        """The factor by which a reflection shrinks a typical error of the flows: one that a change of phase makes."""
        phases = generator(0, "basis", 2).uniform(0, TURN, self.lattice.count)
        own, unit_force, resistance = self.cilium.at(phases)
        error = self._flows(self.cilium.at(phases, derivative=True)[1])
        response = unit_force * (np.sum(unit_force * error, axis=1) / own)[:, None] - np.einsum(
            "nab,nb->na", resistance, error
        )
        return rms(self._flows(response)) / rms(error)

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Stepper:
        steps = max(steps or 0, self._steps())
        return Stepper(_Reflections(self, steps), self.lattice.count, steps)

    def _steps(self) -> int:
        """32 a cycle, or more if a speed changes so sharply with the cilium's own phase that they would be unstable."""
        phases = generator(0, "basis", 3).uniform(0, TURN, self.lattice.count)
        own, unit_force, _ = self.cilium.at(phase_grid(256))
        flows = self.solve(phases)[1][:1024]
        stiffness = np.abs(np.diff(flows @ (unit_force / own[:, None]).T)).max() * 256 / TURN
        return 4 * int(np.ceil(max(32, TURN * stiffness / 0.3) / 4))

    @cached_property
    def waves(self) -> Waves:
        return Waves(self.cilium, self.lattice, *self.grid)

    def random_flux(self) -> Array:
        """Averaged over about 4,000 cilia, whose phases are an even grid in random order."""
        count, fluxes = self.lattice.count, []
        draws = math.ceil(4096 / count)
        for phases in generator(0, "basis", 4).permutation(phase_grid(draws * count)).reshape(draws, count):
            fluxes.append(self.cilium.flux(phases, *self.solve(phases, free=False)))
        return np.mean(fluxes, axis=(0, 1))


class _Reflections:
    """The fast solver, in float32. Each step starts from flows extrapolated from the same step of the last two cycles.

    Phase differences change slowly, so one or two reflections reach the tolerance. On a wave the start is exact.
    """

    def __init__(self, coupling: Dilute, steps: int) -> None:
        torus, symbols = coupling.grid
        cilium, count = coupling.cilium, coupling.lattice.count
        self._convolution = Convolution(torus.shape, symbols.reshape(*torus.shape, cilium.rank, cilium.rank))
        self._forces_in_flow, self._speeds_in_flow = local.kernels(cilium.rank)
        self._own, self._unit_force, self._resistance = map(local.table, cilium.at(phase_grid(local.ROWS)))
        self._sites = coupling.places
        self._guesses, self._last = np.zeros((2, steps, count, cilium.rank), dtype=np.float32)
        self._speeds = np.zeros(count)
        # With one reflection the extrapolation is stable only while the strongest, about four typical ones, is weak.
        self._fewest_reflections = 1 if coupling.contraction < 0.07 else 2
        # What the next reflection would change is within half the tolerance.
        self._converged_below = coupling.tolerance / 2 * (1 - coupling.contraction) / coupling.contraction

    def forget(self) -> None:
        self._guesses[0] = 0

    def speeds(self, turns: Array, frequencies: Array, step: int | None) -> Array:
        convolution, sites, own, unit_force = self._convolution, self._sites, self._own, self._unit_force
        slot = 0 if step is None else step % len(self._last)  # the step's place in the cycle
        first_cycle = step is None or step < len(self._last)
        flows = self._guesses[slot]
        if first_cycle and slot:
            flows[:] = self._guesses[slot - 1]
        for done in range(1, _MAX_REFLECTIONS):
            self._forces_in_flow(
                turns, frequencies, flows, sites, own, unit_force, self._resistance, convolution.forces
            )
            change = self._speeds_in_flow(
                turns, frequencies, flows, sites, own, unit_force, convolution.flows(), self._speeds
            )
            if change < self._converged_below and done >= self._fewest_reflections:
                local.extrapolate(flows.ravel(), self._last[slot].ravel(), 0.0 if first_cycle else 1.0)
                return self._speeds
        raise InputError(_UNRESOLVED)
