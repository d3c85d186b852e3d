"""The filaments' equations at one instant. Each cilium has the coordinates q = (φ, bends), and its beads move at K q'.

    A f = K q'            the beads move with the fluid, on which they exert the forces f
    C q' + Kᵀ f = g       on each coordinate, inner friction and the fluid's drag balance the load

A is the beads' mobility M with their slip. The load g holds the drive, the springs and contact. Everything is divided
by the viscosity. For the paper's rigid cilium q = φ and C = 0.

The first equation says that (f, q') dissipates least, ½ f·Af + ½ q'·Cq', among all that meet the second. A and C are
positive, so conjugate gradients find that minimum. Their unknown x holds f and then q'.
"""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.base.gradients import Correction, minimise
from metachron.carpet.filaments import equation_kernel as kernel
from metachron.carpet.filaments.loads import Loads
from metachron.carpet.filaments.shape import Beads
from metachron.errors import InputError
from metachron.stokes.beads.mobility import Operator

_CAUTION = 3  # the residual is about so many times the error that it leaves in the speeds
_ROUGH = 2e-3  # from this tolerance on, corrections to the forces take the rough product
_ROUNDING = 1e-6  # of the speeds, in ω0


@dataclass(frozen=True, eq=False)
class Motion:
    """The `rates` q' (N, coordinates) in ω0, and the `forces` f (N, beads, 3) of the `beads`, in μω0·µm²."""

    beads: Beads
    rates: Array
    forces: Array


class Equation:
    """A `gradients.Problem`. `tolerance` bounds the error of the phase speeds, relative to the coupling's effect."""

    def __init__(self, beads: Beads, mobility: Operator, loads: Loads, tolerance: float) -> None:
        self._beads, self._mobility, self._loads, self._tolerance = beads, mobility, loads, tolerance
        self._cilia, coordinates = loads.force.shape
        self._motions = beads.motions.reshape(self._cilia, coordinates, -1)
        self._answers, self._inverses = np.empty_like(self._motions), np.empty_like(loads.friction)
        self._floor = _ROUNDING**2 * float(beads.own.sum())
        self._weight, self._weighted_rates = 0.0, np.zeros_like(loads.force)

    def _parts(self, x: Array) -> tuple[Array, Array]:
        """Views of f and of q', each with a row for each cilium."""
        split = self._beads.lone.size
        return x[:split].reshape(self._cilia, -1), x[split:].reshape(self._cilia, -1)

    def _dissipating(self, x: Array, rough: bool) -> Array:
        """(A f, C q')"""
        forces, rates = self._parts(x)
        gradient = np.empty_like(x)
        flows, losses = self._parts(gradient)
        product = self._mobility.rough_flows if rough else self._mobility.flows
        shared = product(forces.reshape(-1, 3)).reshape(forces.shape)
        kernel.add_own_terms(
            self._beads.tangents, self._beads.slip, self._loads.friction, forces, rates, shared, flows, losses
        )
        return gradient

    def gradient(self, x: Array) -> Array:
        return self._dissipating(x, rough=False)

    def change(self, direction: Array) -> Array:
        return self._dissipating(direction, rough=self._tolerance >= _ROUGH)

    def correction(self, x: Array, gradient: Array) -> Correction:
        beads, loads, step = self._beads, self._loads, np.empty_like(x)
        _, rates = self._parts(x)
        flows, losses = self._parts(gradient)
        force_steps, rate_steps = self._parts(step)
        error, effect = kernel.answer_alone(
            beads.resistances, beads.resistance_rows, beads.turns, self._motions, loads.friction, self._answers,
            self._inverses, loads.lone_speeds, loads.sensitivity, rates, flows, losses, force_steps, rate_steps,
        )  # fmt: skip
        # The residuals of all iterations are orthogonal, so their rates averaged by 1/error are better than any one's.
        weight = 1 / max(error, self._floor)
        self._weight += weight
        self._weighted_rates += weight * (rates + rate_steps).astype(float)
        allowed = (_CAUTION * self._tolerance) ** 2 * effect + 2 * self._floor
        return Correction(step, error, is_small=1 / self._weight <= allowed)

    def solve(self, guessed_forces: Array, guessed_rates: Array) -> Motion:
        beads, loads = self._beads, self._loads
        x = np.concatenate([guessed_forces.ravel(), guessed_rates.ravel()], dtype=np.float32)
        forces, rates = self._parts(x)
        kernel.prepare(
            beads.resistances, beads.resistance_rows, beads.turns, self._motions, loads.friction, loads.force,
            self._answers, self._inverses, forces, rates,
        )  # fmt: skip
        if not minimise(self, x):
            raise InputError("The forces on the cilia did not converge. Raise coupling.smoothing_um.")
        return Motion(beads, self._weighted_rates / self._weight, forces.reshape(beads.lone.shape))
