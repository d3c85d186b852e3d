"""A rigid carpet in a fluid other than water.

A rigid cilium with friction inside it obeys (μΓ + C) φ' = Q. That is the equation of the paper's cilium, with a larger
Γii, in a time that runs slower by the lone cilium's period. The models solve that, and this module restores the time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Coupling, Frequencies, Integrator, Slots, WaveSolver
from metachron.carpet.state import State
from metachron.carpet.wave import Wave


def in_real_time(coupling: Coupling, mechanics: Mechanics) -> Coupling:
    if mechanics.viscosity_mpa_s == 1:
        return coupling
    return _Slowed(coupling, mechanics.lone_period, mechanics.viscosity_mpa_s)


@dataclass(frozen=True, eq=False)
class _Slowed:
    fast: Coupling
    period: float
    viscosity: float

    def speeds(self, phases: Array, frequencies: Frequencies = 1.0) -> Array:
        return self.fast.speeds(phases, frequencies) / self.period

    def integrator(self, single: bool = False, steps: int | None = None) -> Integrator:
        return _SlowedIntegrator(self.fast.integrator(single, steps), self.period)

    @cached_property
    def waves(self) -> WaveSolver:
        return _SlowedWaves(self.fast.waves, self.period, self.viscosity)

    def random_flux(self) -> Array:
        return self.fast.random_flux() / self.period


class _SlowedIntegrator:
    def __init__(self, fast: Integrator, period: float) -> None:
        self._fast, self._period, self.capacity, self.steps = fast, period, fast.capacity, fast.steps

    def load(self, slots: Slots, states: State, frequencies: Frequencies = 1.0) -> None:
        self._fast.load(slots, states, frequencies)

    def add_noise(self, slot: int, diffusion: float, random: np.random.Generator) -> None:
        self._fast.add_noise(slot, diffusion * self._period, random)

    def advance(self, cycles: int) -> None:
        self._fast.advance(cycles)

    @property
    def states(self) -> State:
        return self._fast.states

    @property
    def times(self) -> Array:
        return self._fast.times * self._period


@dataclass(frozen=True, eq=False)
class _SlowedWave(Wave):
    fast: Wave


@dataclass(frozen=True, eq=False)
class _SlowedWaves:
    fast: WaveSolver
    period: float
    viscosity: float

    def wave(self, k: Array) -> _SlowedWave:
        wave = self.fast.wave(k)
        return _SlowedWave(wave.omega / self.period, wave.phase, wave.rates / self.period, wave)

    def spectrum(self, wave: _SlowedWave) -> Array:
        return self.fast.spectrum(wave.fast)  # it is for each cycle, however long that takes

    def long_waves(self, wave: _SlowedWave) -> tuple[Array, float]:
        diffusion, growth = self.fast.long_waves(wave.fast)
        return diffusion / self.period, growth

    def pumping(self, wave: _SlowedWave) -> Array:
        return self.fast.pumping(wave.fast) * np.array([1, 1, self.viscosity / self.period]) / self.period
