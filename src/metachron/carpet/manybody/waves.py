"""Exact waves of the many-body model and their Floquet exponents, by collocation.

Harmonic m of a wave k feels Ĝ(−mk), and harmonic m of its perturbation with the Bloch vector q feels Ĝ(q − mk). All
of these are wave vectors of the box. Each iteration makes one reflection, and solves the cilium's own equation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.carpet.manybody.reduced import Reduced
from metachron.carpet.manybody.torus import Torus
from metachron.carpet.wave import HARMONIC_TAIL, NO_DIFFUSION, Wave, derivative_matrix, harmonics, warn_unconverged
from metachron.errors import InputError
from metachron.geometry.lattice import Lattice
from metachron.geometry.zone import Zone

_POINTS = (41, 61, 91, 135, 203)
_ITERATIONS = 300


@dataclass(frozen=True, eq=False)
class FlowWave(Wave):
    """`flows` (θ, rank) are those at the cilium, and `term` is the place of k in the grid's transform."""

    flows: Array
    term: Array


def _bordered(operator: Array, column: Array) -> Array:
    """A bordered matrix: the operator with one more unknown, which multiplies `column`, and the equation that fixes the
    mean.
    """
    return np.block([[operator, column[:, None]], [np.ones(len(column)), 0]])


def _diverged(what: str) -> InputError:
    return InputError(f"{what} did not converge: the coupling is too strong. Raise lattice.spacing_um.")


@dataclass(frozen=True, eq=False)
class Waves:
    """A `model.WaveSolver` for the waves that fit a periodic box."""

    cilium: Reduced
    lattice: Lattice
    torus: Torus
    symbols: Array

    def _local(self, phase: Array, flows: Array) -> tuple[Array, Array, Array, Array, Array]:
        """At each θ: the speed and the force, the mobility g = unit_force/own, and how speed and force change with
        φ."""
        own, unit_force, resistance = self.cilium.at(phase)
        d_own, d_unit_force, d_resistance = self.cilium.at(phase, derivative=True)
        mobility = unit_force / own[:, None]
        speed = 1 + np.sum(mobility * flows, axis=1)
        force = unit_force * speed[:, None] - np.einsum("pab,pb->pa", resistance, flows)
        d_speed = (np.sum(d_unit_force * flows, axis=1) - d_own * (speed - 1)) / own
        d_force = (
            d_unit_force * speed[:, None] + unit_force * d_speed[:, None] - np.einsum("pab,pb->pa", d_resistance, flows)
        )
        return speed, force, mobility, d_speed, d_force

    def _solve(self, term: Array, points: int) -> FlowWave:
        theta, derivative = phase_grid(points), derivative_matrix(points)
        symbols = self.symbols[self.torus.flat(-np.outer(harmonics(points).round().astype(int), term))]
        p, omega, flows = np.zeros(points), 1.0, np.zeros((points, self.cilium.rank))
        for _ in range(_ITERATIONS):
            speed, force, mobility, d_speed, _ = self._local(theta + p, flows)
            reflected = np.fft.ifft(np.einsum("mab,mb->ma", symbols, np.fft.fft(force, axis=0)), axis=0).real
            speed, flows = speed + np.sum(mobility * (reflected - flows), axis=1), reflected
            slope = 1 + derivative @ p
            residual = omega * slope - speed
            if np.abs(residual).max() < 1e-9:
                return FlowWave(omega, theta + p, speed, flows, term)
            if not np.abs(residual).max() < 1e3:
                break
            change = np.linalg.solve(_bordered(omega * derivative - np.diag(d_speed), slope), np.append(residual, 0))
            p, omega = p - change[:-1], omega - change[-1]
        raise _diverged("The search for a periodic wave")

    def wave(self, k: Array) -> FlowWave:
        """On as many points as make the highest harmonics of p negligible."""
        for points in _POINTS:
            wave = self._solve(self.torus.terms(k), points)
            if wave.highest_harmonics < HARMONIC_TAIL:
                return wave
        warn_unconverged(
            f"{points} collocation points, its highest harmonics are", wave.highest_harmonics, HARMONIC_TAIL
        )
        return wave

    @cached_property
    def _modes(self) -> Array:
        return self.torus.terms(Zone(self.lattice).k)

    def spectrum(self, wave: FlowWave) -> Array:
        """A perturbation exp(λt + i q·x) u(θ) obeys ω u' + λu = ∂speed/∂φ · u + g·δc, with δc = Ĝ δF.

        Arrays are (θ, mode, rank), in single precision, which gives λ to about 1e-8.
        """
        points, count = len(wave.phase), self.lattice.count
        _, _, mobility, d_speed, d_force = self._local(wave.phase, wave.flows)
        _, unit_force, resistance = self.cilium.at(wave.phase)
        answer = (mobility[:, :, None] * unit_force[:, None] - resistance).astype(np.complex64)
        mobility, d_force = mobility.astype(np.complex64)[..., None], d_force.astype(np.complex64)[:, None]
        shift = wave.rates / wave.omega  # the solution for q = 0, a shift in time
        solve = np.linalg.inv(_bordered(wave.omega * derivative_matrix(points) - np.diag(d_speed), shift))
        forward = np.fft.fft(np.eye(points), axis=0).astype(np.complex64)
        backward = forward.conj() / points
        steps = np.outer(harmonics(points).round().astype(int), wave.term)
        felt = (self.torus.flat(self._modes - steps[:, None]) * points + np.arange(points)[:, None]).ravel()
        by_term = np.argsort(felt)  # for each term of the grid and each harmonic, the mode that feels it
        u, value = np.tile(shift[:, None] + 0j, count), np.zeros(count, dtype=complex)
        flows = np.zeros((points, count, self.cilium.rank), dtype=np.complex64)
        for _ in range(_ITERATIONS):
            forces = flows @ answer + u.astype(np.complex64)[..., None] * d_force
            spectrum = (forward @ forces.reshape(points, -1)).reshape(points * count, -1).take(by_term, axis=0)
            spectrum = spectrum.reshape(count, points, -1) @ self.symbols.swapaxes(1, 2)
            spectrum = spectrum.reshape(points * count, -1).take(felt, axis=0)
            flows = (backward @ spectrum.reshape(points, -1)).reshape(flows.shape)
            forcing = (flows @ mobility)[..., 0] - value * (u - shift[:, None])
            solution = solve @ np.vstack([forcing, np.full(count, shift.sum())])
            change = np.abs(solution[-1] - value).max() + 0.01 * np.abs(solution[:-1] - u).max()
            u, value = solution[:-1], solution[-1]
            if change < 5e-8:
                value[0] = 0  # the neutral shift in time
                return value * 2 * np.pi / wave.omega
        raise _diverged("The Floquet spectrum")

    def long_waves(self, wave: FlowWave) -> tuple[Array, float]:
        raise InputError(NO_DIFFUSION)

    def pumping(self, wave: FlowWave) -> Array:
        flux = self.cilium.flux(wave.phase, wave.rates, wave.flows)
        return np.append(flux.mean(axis=0), np.mean(self.cilium.at(wave.phase)[0] * wave.rates))
