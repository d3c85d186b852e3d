"""The active force that drives each cilium round its beat cycle."""

from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import basis, order_of
from metachron.errors import InputError


@dataclass(frozen=True, eq=False)
class Drive:
    """The generalised force Q = ω Γii(φ) of Solovev & Friedrich (2022), which does not depend on the load.

    Γii is the friction of an isolated cilium, so that this force moves such a cilium at the constant phase speed ω. The
    intrinsic `frequencies` ω are in units of ω0. There is one for all cilia, one for each, or a row of such.
    """

    frequencies: float | Array = 1.0

    def __init_subclass__(cls) -> None:
        raise TypeError("The models take only a Drive's frequencies. For another force, give Carpet(forces=[...]).")

    def force(self, self_friction: Array) -> Array:
        """Q, from the friction (..., N) of each cilium if it were isolated."""
        return self.frequencies * self_friction

    def isolated_speeds(self, *shape: int) -> Array:
        """Q/Γii, as a new array of this shape. It is the drive of a model that has divided its equation by Γii."""
        return self.force(np.ones(shape))

    def scaled(self, factors: Array) -> "Drive":
        return Drive(self.frequencies * factors)


UNIFORM = Drive()


@dataclass(frozen=True, eq=False)
class DriveCorrection:
    """What a cilium among neighbours needs beyond the drive of an isolated one, in units of its Γii.

    `coefficients` (beats, harmonics, coordinates) give it as a Fourier series in the phase, for the phase and for each
    bend, and for each of the model's beats.
    """

    coefficients: Array

    def at(self, phases: Array, coordinates: int, beat_numbers: Array) -> Array:
        """(N, coordinates). Cilia with fewer modes than at the calibration take the leading ones."""
        if coordinates > self.coefficients.shape[2]:
            raise InputError("The drive was calibrated with fewer bending modes. Call calibrate_drive again.")
        if beat_numbers.max() >= len(self.coefficients):
            raise InputError("The drive was calibrated for fewer beats. Call calibrate_drive again.")
        of_each_beat = basis(phases, order_of(self.coefficients, 1)) @ self.coefficients[..., :coordinates]
        return of_each_beat[beat_numbers, np.arange(len(phases))]
