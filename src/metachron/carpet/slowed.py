"""A rigid carpet in a fluid other than water, by a rescaling of time.

A rigid cilium with friction inside it obeys (μΓ + C) φ' = Q. That is the equation of the paper's cilium with a larger
Γii, in a time that runs slower by the period of an isolated cilium. The models solve that equation, and this module
restores the time.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.drive import UNIFORM, Drive
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Coupling, Integrator, WaveSolver
from metachron.carpet.state import Slots, State
from metachron.carpet.wave import Wave
from metachron.geometry.sites import LatticeSites

if TYPE_CHECKING:
    from metachron.carpet.filaments.cilia import Cilia


def with_viscosity(coupling: Coupling, mechanics: Mechanics) -> Coupling:
    if mechanics.viscosity_mpa_s == 1:
        return coupling
    return _Slowed(coupling, mechanics.lone_period, mechanics.viscosity_mpa_s)


@dataclass(frozen=True, eq=False)
class _Slowed:
    in_water: Coupling
    period: float
    viscosity: float

    def speeds(self, phases: Array, drive: Drive = UNIFORM) -> Array:
        return self.in_water.speeds(phases, drive) / self.period

    def integrator(self, one_trajectory: bool = False, steps: int | None = None) -> Integrator:
        return _SlowedIntegrator(self.in_water.integrator(one_trajectory, steps), self.period)

    @cached_property
    def waves(self) -> WaveSolver:
        return _SlowedWaves(self.in_water.waves, self.period, self.viscosity)

    @property
    def cilia(self) -> "Cilia":
        return self.in_water.cilia

    @property
    def sites(self) -> LatticeSites:
        return self.in_water.sites

    def random_flux(self) -> Array:
        return self.in_water.random_flux() / self.period


class _SlowedIntegrator:
    def __init__(self, in_water: Integrator, period: float) -> None:
        self._in_water, self._period, self.capacity, self.steps = in_water, period, in_water.capacity, in_water.steps

    def load(self, slots: Slots, states: State, drive: Drive = UNIFORM) -> None:
        self._in_water.load(slots, replace(states, time=states.time / self._period), drive)

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._in_water.add_noise(slot, diffusion * self._period, random)

    def advance(self, cycles: int) -> None:
        self._in_water.advance(cycles)

    @property
    def states(self) -> State:
        return replace(self._in_water.states, time=self.times)

    @property
    def times(self) -> Array:
        return self._in_water.times * self._period


@dataclass(frozen=True, eq=False)
class _SlowedWave(Wave):
    in_water: Wave


@dataclass(frozen=True, eq=False)
class _SlowedWaves:
    in_water: WaveSolver
    period: float
    viscosity: float

    def wave(self, k: Array) -> _SlowedWave:
        wave = self.in_water.wave(k)
        return _SlowedWave(wave.omega / self.period, wave.phase, wave.rates / self.period, wave)

    def spectrum(self, wave: _SlowedWave) -> Array:
        return self.in_water.spectrum(wave.in_water)  # it is for each cycle, however long that takes

    def long_waves(self, wave: _SlowedWave) -> tuple[Array, float]:
        diffusion, growth = self.in_water.long_waves(wave.in_water)
        return diffusion / self.period, growth

    def pumping(self, wave: _SlowedWave) -> Array:
        return self.in_water.pumping(wave.in_water) * np.array([1, 1, self.viscosity / self.period]) / self.period
